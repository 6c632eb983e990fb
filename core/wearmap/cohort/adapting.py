"""From one person's samples to rows that can be compared with everybody else's."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from wearmap.arrays import Bools, Floats, Ints, spaced
from wearmap.cohort.matching import States, find_shifts, fit_state_reference
from wearmap.cohort.orientation import degrees, find_rotation, rotated
from wearmap.cohort.sensors import take_windows
from wearmap.features import FeaturePlan, Rows, extract_rows
from wearmap.methods import method_for
from wearmap.model.cohort import CohortReference, SensorReference
from wearmap.model.context_map import ContextMap
from wearmap.model.projection import Projection, fit_scales, principal_axes, row_blocks
from wearmap.progress import Progress, silent
from wearmap.recording import Recording

LEAST_ROWS = 30
"""With fewer rows, a person's states cannot be found, and the rows are not shifted."""

_TEMPORAL = method_for("temporal")
_ROWS_PER_PERSON = 1000
_MOST_DIRECTIONS = 150
"""Rows with more features are compared along this many principal axes."""
_LEAST_CLIPS = 10
_WHOLE_DAY_S = 14 * 3600


@dataclass(frozen=True, eq=False)
class AdaptedRows(Rows):
    """Rows with a person's differences from the cohort taken out.

    Attributes:
        rotations_deg: By how much each sensor was rotated, by the name of its first channel.
        matched: The share of the rows whose state has a match in two or more people. It is 1 for
            clips, and None where there were too few rows to adapt.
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
    learnt, mapped = _TEMPORAL.fit(rows.values, rows.lengths, plan)
    return OwnRows(rows, np.unique(mapped.placed_by(learnt).labels, return_inverse=True)[1], angles)


def fit_reference(
    people: Sequence[OwnRows], plan: FeaturePlan, sensors: Sequence[SensorReference]
) -> CohortReference:
    """The reference that these people make. Each counts alike, however long their recording."""
    people = [each for each in people if len(each.rows)]
    fuller = [each for each in people if len(each.rows) * plan.hop_s >= _WHOLE_DAY_S]
    if whole_days := plan.daily and len(fuller) > 1:
        people = fuller
    per_person = min(_ROWS_PER_PERSON, max(len(each.rows) for each in people))
    taken = [spaced(len(each.rows), per_person) for each in people]
    samples = [each.rows.values[at] for each, at in zip(people, taken, strict=True)]
    pooled = np.concatenate(samples)
    # At the scale of days, the temporal method compresses skewed amounts before it standardises.
    unordered = np.ones(len(pooled), dtype=np.int64)
    knees = _TEMPORAL.project(pooled, unordered, plan).knees if plan.daily else None
    scales = fit_scales(pooled, knees)
    states, residuals = [], []
    for person, rows, at in zip(people, samples, taken, strict=True):
        if person.states is not None:
            states.append(States.of(person.rows.values, person.states, scales))
            residuals.append(scales.standardise(rows) - states[-1].means[person.states[at]])
    if len(states) < 2:
        return CohortReference(scales, tuple(sensors))
    axes: Floats = np.eye(pooled.shape[1])
    if len(axes) > _MOST_DIRECTIONS:
        axes = principal_axes(pooled, scales.standardise, _MOST_DIRECTIONS)[0]
    matched = fit_state_reference(states, np.concatenate(residuals), axes, whole_days=whole_days)
    return CohortReference(scales, tuple(sensors), matched)


def adapt(person: OwnRows, plan: FeaturePlan, reference: CohortReference) -> AdaptedRows:
    """Take a person's differences from the reference out of their rows."""
    rows, scales = person.rows, reference.scales
    values, matched = rows.values, None
    if plan.clips and len(rows) >= _LEAST_CLIPS:
        standard = fit_scales(values).standardise(values)
        values, matched = scales.unstandardise(standard).astype(np.float32), 1.0
    elif person.states is not None and reference.states is not None:
        shifts, matches = find_shifts(reference.states, States.of(values, person.states, scales))
        values = _shifted(values, person.states, shifts, scales, _shiftable(plan))
        # One match proves nothing: a person who is in the reference matches their own states.
        n_matches = np.bincount(matches.own, minlength=len(shifts))
        matched = float(np.mean(n_matches[person.states] > 1))
    parts = vars(replace(rows, values=values))
    return AdaptedRows(**parts, rotations_deg=person.rotations_deg, matched=matched)


def _shifted(
    values: Floats, states: Ints, shifts: Floats, scales: Projection, shiftable: Bools
) -> Floats:
    """The rows with the standardised shift of each one's state. What is missing stays so."""
    shifted = values.copy()
    for block in row_blocks(values):
        moved = scales.unstandardise(scales.standardise(values[block]) + shifts[states[block]])
        if scales.knees is not None:  # An amount, such as light, cannot fall below 0.
            moved = np.where((scales.knees > 0) & (values[block] >= 0), moved.clip(min=0), moved)
        changes = shiftable & ~scales.constant & np.isfinite(values[block])
        np.copyto(shifted[block], moved, where=changes, casting="same_kind")
    return shifted


def _shiftable(plan: FeaturePlan) -> Bools:
    """(n_features,) all but the clock and, at the scale of days, amounts of movement and postures.

    Those mean the same for everybody, and a person who moves less should be seen to.
    """
    kinds = dict(zip(plan.channels, plan.channel_kinds, strict=True))
    if not plan.daily:
        return np.array([each.measures != "clock" for each in plan.features])
    levels = [kinds[each.channel] if each.measures == "level" else None for each in plan.features]
    return np.array([kind not in (None, "activity", "posture") for kind in levels])
