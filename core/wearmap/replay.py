"""Whole recordings through the online learner, as `discover --online` runs them."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from wearmap.arrays import Ints
from wearmap.discovery import Discovery, as_list
from wearmap.errors import WearmapError
from wearmap.features import Rows
from wearmap.labelling import Labelling
from wearmap.model.context_map import ContextMap, Placement, as_context_map
from wearmap.online.buffer import Buffer
from wearmap.online.feeds import recording_chunks, template_recording
from wearmap.online.records import Update
from wearmap.online.stream import ContextStream
from wearmap.online.verdicts import Verdicts
from wearmap.profiles import described
from wearmap.progress import Progress, silent
from wearmap.readers.unused_columns import with_columns
from wearmap.recording import Recording
from wearmap.settings import FeatureSettings, ModelSettings, OnlineSettings

if TYPE_CHECKING:
    from wearmap.estimator import ContextModel


@dataclass(frozen=True, eq=False, repr=False)
class OnlineDiscovery(Discovery):
    """A discovery whose model is the learner's last, and whose rows were labelled as they came.

    Attributes:
        updates: The record of each update.
        live_labels: For each recording, the id that each row got at the time. In `labellings`,
            an id that was retired later has given way to its heir.
    """

    updates: tuple[Update, ...] = ()
    live_labels: tuple[Ints, ...] = ()
    _stream_notes: tuple[str, ...] = ()

    @property
    def notes(self) -> list[str]:
        failures = [each.describe() for each in self.updates if each.failure]
        return [*super().notes, *self._stream_notes, *dict.fromkeys(failures)]


def discover_online(
    recordings: Recording | Iterable[Recording],
    settings: ModelSettings | None = None,
    *,
    features: FeatureSettings | None = None,
    online: OnlineSettings | None = None,
    model: "ContextModel | ContextMap | None" = None,
    progress: Progress = silent,
    **changes: Any,
) -> OnlineDiscovery:
    """Play recordings, one after another, through one online learner.

    Args:
        recordings: One or several. Their annotations never reach the learner.
        settings: The method and its settings.
        features: How samples become rows.
        online: How the learner goes on learning.
        model: A model to start from. It brings its own settings, features, ids and names.
        progress: Is told how far the work is.
        **changes: Any field of `ModelSettings`.

    Returns:
        A `Discovery` whose rows were labelled from their past alone, with `updates` and
        `live_labels`.

    Example:
        >>> import wearmap
        >>> from wearmap.simulation import simulate_day
        >>> found = wearmap.discover_online(simulate_day(hours=12), map_shape=(6, 7))
        >>> [update.n_rows for update in found.updates]
        [240, 480, 720]
    """
    started = time.perf_counter()
    needed = () if model is None else as_context_map(model).plan.channels
    recordings = with_columns(as_list(recordings), needed)
    settings = replace(settings or ModelSettings(), **changes)
    like = template_recording(recordings, features)
    stream = ContextStream.for_recording(
        like, settings, features=features, online=online, model=model
    )
    stream.require_like(like)
    n_samples = sum(each.n_samples for each in recordings)
    verdicts: list[Verdicts] = []
    for chunk in recording_chunks(recordings, like):
        progress("Learning online", stream.n_samples / n_samples)
        # Months of data would otherwise keep every model alive.
        runs = chunk.pushed_to(stream)
        verdicts += [replace(each, context_map=None, forecasts=None) for each in runs]
    found = gather(stream, recordings, [*verdicts, *stream.finish()], stream.settle())
    learnt = described(found.context_map, found.labellings)
    return replace(found, context_map=learnt, fit_s=time.perf_counter() - started)


def gather(
    stream: ContextStream,
    recordings: Sequence[Recording],
    verdicts: Sequence[Verdicts],
    last: Update | None = None,
) -> OnlineDiscovery:
    """The result so far of a stream that began with these recordings, from all its verdicts.

    `last` is what `stream.settle()` gave, if it was called.
    """
    updates = tuple(filter(None, [*(each.update for each in verdicts), last]))
    learnt = _require_model(stream, updates)
    live = _labellings(recordings, verdicts, stream.n_samples)
    return OnlineDiscovery(
        context_map=learnt,
        labellings=tuple(_with_heirs(each, updates) for each in live),
        online=True,
        updates=updates,
        live_labels=tuple(each.placement.labels for each in live),
        _stream_notes=tuple(stream.notes),
    )


def _require_model(stream: ContextStream, updates: Sequence[Update]) -> ContextMap:
    if stream.latest is None:
        raise WearmapError(f"The data gives no rows ({stream.rules.plan.describe()}).")
    if learnt := stream.context_map:
        return learnt
    if updates:
        raise WearmapError(f"Every update failed. The last: {updates[-1].failure}")
    rules = stream.rules
    if rules.method.tracker:
        raise WearmapError(f"The data gives too few rows to learn from ({rules.plan.describe()}).")
    remedy = "Fit them offline" if rules.plan.clips else "Give a shorter --buffer"
    raise WearmapError(
        f"The data fills only {stream.filled:.0%} of the first buffer, which holds "
        f"{rules.buffer_rows:,} rows, so nothing is learnt. {remedy}."
    )


def _labellings(
    recordings: Sequence[Recording], verdicts: Sequence[Verdicts], n_taken: int
) -> list[Labelling]:
    """A row speaks for the samples from the one that completed it until the next row is due."""
    firsts = np.cumsum([0, *(each.n_samples for each in recordings)])
    rows = Buffer.joined([each.rows for each in verdicts])
    completing = np.concatenate([each.sample for each in verdicts])
    placement = Placement.joined([each.placement for each in verdicts])
    labellings = []
    for at, recording in enumerate(recordings):
        own = slice(*np.searchsorted(completing, firsts[at : at + 2]))
        first = completing[own] - firsts[at]
        edges = np.concatenate([[0], recording.breaks, [recording.n_samples]])
        stretch = np.searchsorted(edges, first, side="right")
        goes_on = np.append(~rows.begins[own][1:], False)[: len(first)]
        stop = np.where(goes_on, np.roll(first, -1), first + 1)
        is_last = stretch != np.append(stretch[1:], -1)[: len(first)]
        usable = ~np.isnan(recording.samples[edges[stretch] - 1]).all(axis=1)
        stop = np.where(is_last & usable, edges[stretch], stop)
        time_s = recording.time_s[first]
        if recording.clips:
            first = edges[stretch - 1]
        lengths = rows[own].lengths
        end = min(recording.n_samples, n_taken - firsts[at])
        stop = np.minimum(stop, np.append(first[1:], end)[: len(first)])
        labelled = Rows(rows.rows[own], time_s, lengths, first, stop)
        labellings.append(Labelling(recording, labelled, placement[own]))
    return labellings


def _with_heirs(labelling: Labelling, updates: Sequence[Update]) -> Labelling:
    labels = labelling.placement.labels.copy()
    for each in updates:
        for gone, heir in each.heirs.items():
            labels[labels == gone] = heir
    return replace(labelling, placement=replace(labelling.placement, labels=labels))
