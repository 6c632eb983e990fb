"""The result of a request, and the work that produces it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.cohort_discovery import discover_cohort
from wearmap.discovery import Discovery, apply_model, discover
from wearmap.evaluation.correspondence import track_names
from wearmap.labelling import Labelling
from wearmap.loading import load_context_map
from wearmap.model.context_map import ContextMap
from wearmap.online import Update
from wearmap.progress import Progress
from wearmap.readers import list_recordings, read_with
from wearmap.recording import Recording
from wearmap_app.gui.state.request import Request, Source
from wearmap_app.gui.state.traces import Traces


@dataclass(frozen=True, eq=False)
class LoadedData:
    """What was read from a source.

    Attributes:
        available: The names of all the source's recordings, read or not.
        can_reread: False for a project whose recordings do not all come from this one source.
    """

    source: Source
    available: tuple[str, ...]
    traces: tuple[Traces, ...]
    can_reread: bool = True

    @property
    def recordings(self) -> list[Recording]:
        return [each.recording for each in self.traces]

    def part(self, source: Source) -> Self | None:
        """The data of a source, if that is this one or some of its recordings."""
        if source == self.source:
            return self
        wanted = source.options.recordings
        traces = tuple(each for each in self.traces if each.recording.name in wanted)
        if source.only() != self.source.only() or not 0 < len(traces) == len(wanted):
            return None
        return replace(self, source=source, traces=traces)


@dataclass(frozen=True, eq=False)
class Generation:
    """A model, in force from `since_s` until the next. An offline fit has only one.

    Attributes:
        update: Online, the record of the update that made it.
        ages: Online, the age in rows of each row that it was trained on.
    """

    context_map: ContextMap
    since_s: float = -np.inf
    update: Update | None = None
    ages: Ints | None = None

    def named(self, names: Mapping[int, str]) -> Self:
        return replace(self, context_map=_named(self.context_map, names))


@dataclass(frozen=True, eq=False)
class BufferSchedule:
    """How the online learner's buffer fills. `rows_s` has the time at which each row came."""

    buffer_rows: int
    buffer_s: float
    rows_s: Floats

    def filled(self, time_s: float) -> float:
        n_rows = int(np.searchsorted(self.rows_s, time_s, side="right"))
        return n_rows % self.buffer_rows / self.buffer_rows


@dataclass(frozen=True, eq=False)
class Analysis:
    """The loaded data with its contexts.

    Attributes:
        found: None where there is no model, or none yet.
        labellings: What is drawn. Online, each row has the id that it got at the time, whereas
            in `found` a retired id is replaced by that of the context that it joined.
        names: Online, what the user has called contexts, by id. Offline, names are in `found`.
        known_until_s: How far the online learner has come, while it is running.
    """

    request: Request
    loaded: LoadedData
    found: Discovery | None = None
    labellings: tuple[Labelling, ...] = ()
    generations: tuple[Generation, ...] = ()
    notes: tuple[str, ...] = ()
    names: Mapping[int, str] = field(default_factory=dict)
    buffer_schedule: BufferSchedule | None = None
    known_until_s: float = np.inf

    @classmethod
    def of(cls, request: Request, loaded: LoadedData, found: Discovery) -> Self:
        """An offline result, ready to show. Call it in the background."""
        for labelling in found.labellings:
            _ = labelling.stays  # Cached now, so that the window's thread need not compute it.
        request = replace(request, settings=found.context_map.settings)
        only = Generation(found.context_map)
        return cls(request, loaded, found, found.labellings, (only,), tuple(found.notes))

    @property
    def online(self) -> bool:
        return self.request.mode != "offline"

    @property
    def tracks(self) -> list[str]:
        return track_names(self.loaded.recordings)

    @cached_property
    def named(self) -> Discovery | None:
        """The result with the user's names, as it is exported."""
        if self.found is None or not self.names:
            return self.found
        return replace(self.found, context_map=_named(self.found.context_map, self.names))

    @cached_property
    def updates_s(self) -> Floats:
        return np.array([each.since_s for each in self.generations])

    def generation_at(self, time_s: float) -> Generation | None:
        at = int(np.searchsorted(self.updates_s, time_s, side="right"))
        return self.generations[at - 1] if at else None


def load(source: Source, progress: Progress) -> LoadedData:
    """Read a source, and make its recordings ready to draw."""
    available = list_recordings(source.path, source.options).names
    recordings = read_with(source.path, source.options, progress)
    return LoadedData(source, available, tuple(Traces.of(each, progress) for each in recordings))


def analyse(request: Request, loaded: LoadedData, progress: Progress) -> Discovery:
    """Fit a model, or apply the saved one."""
    recordings = loaded.recordings
    if request.model:
        return apply_model(load_context_map(request.model), recordings, progress=progress)
    if request.cohort and len(recordings) > 1:
        return discover_cohort(
            recordings, request.settings, features=request.features, progress=progress
        )
    return discover(recordings, request.settings, features=request.features, progress=progress)


def _named(model: ContextMap, names: Mapping[int, str]) -> ContextMap:
    own = {context: name for context, name in names.items() if context in model.ids}
    return model.renamed(own) if own else model
