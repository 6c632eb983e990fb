"""Finding the contexts in recordings, with no labels."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from wearmap.discovery.discovery import Discovery
from wearmap.errors import WearmapError
from wearmap.features import FeaturePlan, Rows, extract_rows
from wearmap.labelling import Labelling
from wearmap.methods import method_for
from wearmap.model.context_map import Placement
from wearmap.notes import counted
from wearmap.profiles import described
from wearmap.progress import Progress, silent
from wearmap.recording import Recording
from wearmap.settings import FeatureSettings, ModelSettings
from wearmap.teaching.structure import Structure

LEAST_ROWS = 30


def discover(
    recordings: Recording | Iterable[Recording],
    settings: ModelSettings | None = None,
    *,
    features: FeatureSettings | None = None,
    progress: Progress = silent,
    **changes: Any,
) -> Discovery:
    """Fit one model over all the recordings, and label them.

    Args:
        recordings: From `wearmap.read`, `Recording.from_array` or `Recording.from_dataframe`.
            Their annotations are scored against, and never learnt from.
        settings: How rows become contexts.
        features: How samples become rows. By default that follows from the sampling rate.
        progress: Told how far the work is.
        **changes: Any field of `ModelSettings`, such as `alpha=0.4` or `method="temporal"`.

    Returns:
        The model, and the context of every sample.

    Raises:
        WearmapError: The recordings are too short, constant, or too unlike to share a model.

    Examples:
        >>> import wearmap
        >>> from wearmap.simulation import simulate_day
        >>> found = wearmap.discover(simulate_day(), method="temporal", n_contexts=3)
        >>> sorted(set(found.labels.tolist()))
        [0, 1, 2]
    """
    started = time.perf_counter()
    recordings = as_list(recordings)
    method = method_for(replace(settings or ModelSettings(), **changes))
    plan = method.plan(recordings, features)
    rows = [extract_rows(recording, plan, progress) for recording in recordings]
    blanks = [
        Labelling(recording, own, Placement.nowhere(len(own)))
        for recording, own in zip(recordings, rows, strict=True)
    ]
    found = fit_rows(blanks, plan, method.settings, progress)
    return replace(found, fit_s=time.perf_counter() - started)


def fit_rows(
    blanks: Sequence[Labelling],
    plan: FeaturePlan,
    settings: ModelSettings,
    progress: Progress = silent,
) -> Discovery:
    """The second half of `discover`: fit one model to the rows of `blanks`, and place them."""
    recordings, rows = [each.recording for each in blanks], [each.rows for each in blanks]
    _require_rows(recordings, rows, plan)
    values = rows[0].values if len(rows) == 1 else np.concatenate([each.values for each in rows])
    lengths = np.concatenate([each.lengths for each in rows])
    learnt, mapped = method_for(settings).fit(values, lengths, plan, progress)
    if mapped.projection.constant[: len(plan.features) - 2 * plan.time_of_day].all():
        raise WearmapError(
            f"Every channel of {recordings[0].name} is constant or empty, so there are no "
            "contexts to find. Check the sensor, or choose other --channels."
        )
    labellings = _placed(blanks, mapped.placed_by(learnt))
    learnt = replace(learnt, simulated=any(each.simulated for each in recordings))
    return Discovery(described(learnt, labellings), labellings, _structure=Structure(mapped))


def as_list(recordings: Recording | Iterable[Recording]) -> list[Recording]:
    """One recording or several, as a list."""
    given = [recordings] if isinstance(recordings, Recording) else list(recordings)
    if not all(isinstance(each, Recording) for each in given):
        raise TypeError("Expected Recordings: use wearmap.read or Recording.from_array first.")
    return given


def _require_rows(recordings: Sequence[Recording], rows: Sequence[Rows], plan: FeaturePlan) -> None:
    n_rows = sum(map(len, rows))
    if n_rows < LEAST_ROWS:
        source = recordings[0].name if len(recordings) == 1 else "The data"
        remedy = "" if plan.kind == "raw" or plan.clips else ", or a shorter --window"
        unworn = " The rest was left out, as the device was not worn." * any(
            len(each.unworn) for each in rows
        )
        found = f"only {counted(n_rows, 'row')}" if n_rows else "no rows"
        raise WearmapError(
            f"{source} gives {found} ({plan.describe()}), and at least {LEAST_ROWS} "
            f"are needed.{unworn} Use a longer recording{remedy}."
        )


def _placed(labellings: Sequence[Labelling], placement: Placement) -> tuple[Labelling, ...]:
    ends = np.cumsum([len(each.rows) for each in labellings])
    return tuple(
        replace(each, placement=placement[end - len(each.rows) : end])
        for each, end in zip(labellings, ends, strict=True)
    )
