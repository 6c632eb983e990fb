"""From one person's samples to rows that can be compared with everybody else's."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields

import numpy as np

from wearmap.arrays import Bools, Floats, Ints, spaced
from wearmap.cohort.matching import States, find_shifts, fit_state_reference
from wearmap.cohort.orientation import degrees, find_rotation, rotated
from wearmap.cohort.sensors import take_windows
from wearmap.features import FeaturePlan, Rows, extract_rows
from wearmap.methods import method_for
from wearmap.model.cohort import CohortReference, SensorReference
from wearmap.model.context_map import ContextMap
from wearmap.model.projection import Projection, fit_projection
from wearmap.progress import Progress, silent
from wearmap.recording import Recording

LEAST_ROWS = 30
"""With fewer rows, a person's states cannot be found, and the rows are not shifted."""

_ROWS_PER_PERSON = 3000
_LEAST_CLIPS = 10


@dataclass(frozen=True, eq=False)
class AdaptedRows(Rows):
    """Rows with a person's differences from the cohort taken out.

    Attributes:
        rotations_deg: By how much each sensor was rotated, by the name of its first channel.
        matched: The share of the rows whose state has a match in the cohort. It is 1 for clips, and
            None where there were too few rows to adapt.
    """

    rotations_deg: dict[str, float] = field(kw_only=True)
    matched: float | None = field(kw_only=True)


@dataclass(frozen=True, eq=False)
class OwnRows:
    """A person's rows once their sensors are turned, and before they are shifted.

    Attributes:
        states: (n_rows,) what the temporal method finds in this person alone. None for clips, or
            with too few rows.
    """

    rows: Rows
    states: Ints | None
    rotations_deg: dict[str, float]


def rows_for(learnt: ContextMap, recording: Recording, progress: Progress = silent) -> Rows:
    """The rows by which a model labels a recording. A cohort's model adapts them to the person.

    Args:
        learnt: Any model.
        recording: It must have the model's channels. Its annotations are not used.
        progress: Told how far the work is.

    Returns:
        Rows for `learnt.place`: `AdaptedRows` for a cohort's model.

    Examples:
        >>> import wearmap
        >>> from wearmap.simulation import simulate_cohort
        >>> *others, upside_down = simulate_cohort(4)
        >>> rows = rows_for(wearmap.discover_cohort(others).context_map, upside_down)
        >>> rows.rotations_deg["acc_x"] > 150
        True
    """
    if learnt.cohort is None:
        return extract_rows(recording, learnt.plan, progress)
    own = own_rows(recording, learnt.plan, learnt.cohort.sensors, progress)
    return adapt(own, learnt.plan, learnt.cohort)


def own_rows(
    recording: Recording,
    plan: FeaturePlan,
    sensors: Sequence[SensorReference],
    progress: Progress = silent,
) -> OwnRows:
    """All that adapting needs of a person's samples."""
    plan.columns_in(recording.channels, recording.name)
    rotations = [
        (each.sensor, find_rotation(each, take_windows(recording, each.sensor))) for each in sensors
    ]
    rows = extract_rows(rotated(recording, rotations), plan, progress)
    angles = {sensor.accelerometer[0]: degrees(rotation) for sensor, rotation in rotations}
    if recording.clips or len(rows) < LEAST_ROWS:
        return OwnRows(rows, None, angles)
    learnt, mapped = method_for("temporal").fit(rows.values, rows.lengths, plan)
    return OwnRows(rows, np.unique(mapped.placed_by(learnt).labels, return_inverse=True)[1], angles)


def fit_reference(
    people: Sequence[OwnRows], plan: FeaturePlan, sensors: Sequence[SensorReference]
) -> CohortReference:
    """The reference that these people make. Each counts alike, however long their recording."""
    people = [each for each in people if len(each.rows)]
    taken = [spaced(len(each.rows), _ROWS_PER_PERSON) for each in people]
    samples = [each.rows.values[at] for each, at in zip(people, taken, strict=True)]
    scales = fit_projection(np.concatenate(samples), 1)
    states, within = [], np.zeros((len(plan.features), len(plan.features)))
    for person, at in zip(people, taken, strict=True):
        if person.states is not None:
            states.append(States.of(person.rows.values, person.states, scales))
            rest = scales.standardise(person.rows.values[at]) - states[-1].means[person.states[at]]
            within += rest.T @ rest / len(rest)
    matched = fit_state_reference(states, within / len(states)) if len(states) > 1 else None
    return CohortReference(scales, tuple(sensors), matched)


def adapt(person: OwnRows, plan: FeaturePlan, reference: CohortReference) -> AdaptedRows:
    """Take a person's differences from the reference out of their rows."""
    rows, scales = person.rows, reference.scales
    values, matched = rows.values, None
    if plan.kind.startswith("clip") and len(rows) >= _LEAST_CLIPS:
        values, matched = _standardised(values, scales), 1.0
    elif person.states is not None and reference.states is not None:
        shifts, matches = find_shifts(reference.states, States.of(values, person.states, scales))
        steps = (shifts * scales.scale * _shiftable(plan)).astype(np.float32)
        values, matched = values + steps[person.states], np.isin(person.states, matches.own).mean()
    parts = {each.name: getattr(rows, each.name) for each in fields(rows)} | {"values": values}
    return AdaptedRows(**parts, rotations_deg=person.rotations_deg, matched=matched)


def _shiftable(plan: FeaturePlan) -> Bools:
    return np.array([each.measures != "clock" for each in plan.features])


def _standardised(values: Floats, scales: Projection) -> Floats:
    """The rows with the cohort's mean and spread in each feature."""
    own = fit_projection(values, 1)
    return (scales.mean + scales.scale * own.standardise(values)).astype(np.float32)
