"""Whole recordings through the online learner, as `discover --online` runs them."""

import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

import numpy as np

from wearmap.arrays import Floats, Ints, blocks
from wearmap.discovery import Discovery, as_list
from wearmap.errors import WearmapError
from wearmap.features import Rows, choose_plan
from wearmap.features.rows import seconds_after_midnight
from wearmap.labelling import Labelling
from wearmap.model.context_map import ContextMap, Placement
from wearmap.online.buffer import Buffer
from wearmap.online.learner import Update
from wearmap.online.stream import ContextStream, Verdicts
from wearmap.progress import Progress, silent
from wearmap.recording import Recording
from wearmap.settings import FeatureSettings, ModelSettings, OnlineSettings

_SAMPLES_PER_CHUNK = 20_000


@dataclass(frozen=True, eq=False)
class OnlineDiscovery(Discovery):
    """A discovery whose model is the learner's last, and whose rows were labelled as they came.

    Attributes:
        updates: The record of each update.
        live_labels: For each recording, the id that each row got at the time. In `labellings`,
            an id that was retired later has given way to its heir.
    """

    updates: tuple[Update, ...] = ()
    live_labels: tuple[Ints, ...] = ()

    @property
    def notes(self) -> list[str]:
        failures = [f"An update failed: {each.failure}" for each in self.updates if each.failure]
        return [*super().notes, *dict.fromkeys(failures)]


def discover_online(
    recordings: Recording | Iterable[Recording],
    settings: ModelSettings | None = None,
    *,
    features: FeatureSettings | None = None,
    online: OnlineSettings | None = None,
    progress: Progress = silent,
    **changes: Any,
) -> OnlineDiscovery:
    """Play the recordings, one after another, through one learner."""
    started = time.perf_counter()
    recordings = as_list(recordings)
    settings = replace(settings or ModelSettings(), **changes)
    shared = choose_plan(recordings, features, settings.method).channels
    features = replace(features or FeatureSettings(), channels=shared)
    slowest = min(recordings, key=lambda each: each.rate_hz)
    stream = ContextStream.for_recording(slowest, settings, features=features, online=online)
    stream.simulated = any(each.simulated for each in recordings)

    firsts = np.cumsum([0, *(each.n_samples for each in recordings)])
    verdicts: list[Verdicts] = []
    for recording in recordings:
        if features.time_of_day:
            seconds_after_midnight(recording)  # Refuses a recording that has no clock.
        for time_s, samples, breaks in chunks_of(recording, _SAMPLES_PER_CHUNK):
            progress("Learning online", stream.n_samples / firsts[-1])
            runs = stream.push(samples, time_s, channels=recording.channels, breaks=breaks)
            verdicts += [replace(each, context_map=None) for each in runs]
    updates = tuple(filter(None, [*(each.update for each in verdicts), stream.settle()]))

    learnt = _require_model(stream, updates)
    live = _labellings(recordings, firsts, verdicts)
    return OnlineDiscovery(
        context_map=learnt,
        labellings=tuple(_with_heirs(each, updates) for each in live),
        fit_s=time.perf_counter() - started,
        online=True,
        updates=updates,
        live_labels=tuple(each.placement.labels for each in live),
    )


def chunks_of(recording: Recording, size: int) -> Iterator[tuple[Floats, Floats, Ints]]:
    """The times, samples and breaks to push, on the wearer's clock where it is known."""
    first_s = recording.origin.first_time_s if recording.origin else 0.0
    if recording.start is not None:
        first_s = (recording.start.replace(tzinfo=None) - datetime(1970, 1, 1)).total_seconds()
    starts = np.append(0, recording.breaks)
    for block in blocks(recording.n_samples, size):
        breaks = starts[(starts >= block.start) & (starts < block.stop)] - block.start
        yield first_s + recording.time_s[block], recording.samples[block], breaks


def _require_model(stream: ContextStream, updates: Sequence[Update]) -> ContextMap:
    if stream.context_map is not None:
        return stream.context_map
    if updates:
        raise WearmapError(f"Every update failed. The last: {updates[-1].failure}")
    rules = stream.rules
    raise WearmapError(
        f"The data fills only {stream.filled:.0%} of the first buffer, which holds "
        f"{rules.buffer_rows:,} rows, so nothing is learnt. Give a shorter --buffer."
    )


def _labellings(
    recordings: Sequence[Recording], firsts: Ints, verdicts: Sequence[Verdicts]
) -> list[Labelling]:
    """A row speaks for the samples from the one that completed it until the next row is due."""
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
        stop = np.minimum(stop, np.append(first[1:], recording.n_samples)[: len(first)])
        labelled = Rows(rows.rows[own], time_s, lengths, first, stop)
        labellings.append(Labelling(recording, labelled, placement[own]))
    return labellings


def _with_heirs(labelling: Labelling, updates: Sequence[Update]) -> Labelling:
    labels = labelling.placement.labels.copy()
    for each in updates:
        for gone, heir in each.heirs.items():
            labels[labels == gone] = heir
    return replace(labelling, placement=replace(labelling.placement, labels=labels))
