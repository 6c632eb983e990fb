"""A fitted model on new recordings."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from wearmap.cohort import rows_for
from wearmap.discovery.discovery import Discovery
from wearmap.discovery.fitting import as_list
from wearmap.errors import WearmapError
from wearmap.labelling import Labelling
from wearmap.model.context_map import ContextMap, as_context_map
from wearmap.progress import Progress, silent
from wearmap.readers.unused_columns import with_columns
from wearmap.recording import Recording

if TYPE_CHECKING:
    from wearmap.estimator import ContextModel


def classify(
    model: "ContextModel | ContextMap",
    recordings: Recording | Iterable[Recording],
    *,
    progress: Progress = silent,
) -> tuple[Labelling, ...]:
    """Label new recordings with a fitted model, through the features that it was fitted on.

    Args:
        model: From `wearmap.load` or `Discovery.model`.
        recordings: They must have the model's channels. Any that their reader left unused, such
            as a battery, are read from their files.
        progress: Told how far the work is.

    Returns:
        A labelling for each recording.

    Examples:
        >>> import wearmap
        >>> from wearmap.simulation import simulate_day
        >>> learnt = wearmap.discover(simulate_day()).context_map
        >>> (labelling,) = wearmap.classify(learnt, simulate_day(seed=1))
        >>> labelling.labels.shape
        (1440,)
    """
    learnt = as_context_map(model)
    labellings = []
    for recording in with_columns(as_list(recordings), learnt.plan.channels):
        rows = rows_for(learnt, recording, progress)
        labellings.append(Labelling(recording, rows, learnt.place(rows.values, rows.lengths)))
    if not any(len(each.rows) for each in labellings):
        raise WearmapError(
            "There is nothing to classify: the model needs an unbroken "
            f"{learnt.plan.window_s:.4g} s of signal."
        )
    return tuple(labellings)


def apply_model(
    model: "ContextModel | ContextMap",
    recordings: Recording | Iterable[Recording],
    *,
    progress: Progress = silent,
) -> Discovery:
    """As `classify`, but give a whole result, which can be edited, taught and written.

    Args:
        model: From `wearmap.load` or `Discovery.model`.
        recordings: They must have the model's channels.
        progress: Told how far the work is.

    Returns:
        The model's contexts, with the shares, stays, descriptions and graph of these recordings.

    Examples:
        >>> import wearmap
        >>> from wearmap.simulation import simulate_day
        >>> learnt = wearmap.discover(simulate_day()).context_map
        >>> found = apply_model(learnt, simulate_day(hours=6, seed=1))
        >>> bool(found.contexts[0].share == (found.labels == 0).mean())
        True
    """
    learnt, labellings = as_context_map(model), classify(model, recordings, progress=progress)
    simulated = learnt.simulated or any(each.recording.simulated for each in labellings)
    return Discovery(replace(learnt, simulated=simulated), labellings)._recounted()
