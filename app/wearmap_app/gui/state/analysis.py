"""The result of a request, and the work that produces it."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.discovery import Discovery, classify, discover
from wearmap.labelling import Labelling
from wearmap.loading import load_context_map
from wearmap.model.context_map import ContextMap
from wearmap.online import Update
from wearmap.progress import Progress
from wearmap.readers import list_recordings, read_with
from wearmap.recording import Recording
from wearmap.remarks import unfamiliar
from wearmap_app.gui.state.request import Request, Source
from wearmap_app.gui.state.traces import Traces


@dataclass(frozen=True, eq=False)
class Loaded:
    """What was read from a source. `on_offer` names all its recordings, read or not."""

    source: Source
    on_offer: tuple[str, ...]
    traces: tuple[Traces, ...]
    read_s: float = 0.0

    @property
    def recordings(self) -> list[Recording]:
        return [each.recording for each in self.traces]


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
class Intake:
    """How the online learner's buffer fills. `rows_s` has the time at which each row came."""

    buffer_rows: int
    buffer_s: float
    rows_s: Floats

    def filled(self, time_s: float) -> float:
        n_rows = int(np.searchsorted(self.rows_s, time_s, side="right"))
        return n_rows % self.buffer_rows / self.buffer_rows


@dataclass(frozen=True, eq=False)
class Analysis:
    """Data with its contexts, as far as they are known.

    Attributes:
        found: None where there is no model, or none yet.
        labellings: What is drawn. Online, each row has the id that it got at the time, whereas
            in `found` a retired id has given way to its heir.
        names: What the user has called contexts, by id. They go before the models' own.
        known_until_s: How far the online learner has come, while it is still at work.
    """

    request: Request
    loaded: Loaded
    found: Discovery | None = None
    labellings: tuple[Labelling, ...] = ()
    generations: tuple[Generation, ...] = ()
    notes: tuple[str, ...] = ()
    names: Mapping[int, str] = field(default_factory=dict)
    intake: Intake | None = None
    known_until_s: float = np.inf

    @property
    def online(self) -> bool:
        return self.request.mode != "offline"

    @cached_property
    def named(self) -> Discovery | None:
        """The result with the user's names, as it is exported."""
        if self.found is None:
            return None
        return replace(self.found, context_map=_named(self.found.context_map, self.names))

    @cached_property
    def updates_s(self) -> Floats:
        return np.array([each.since_s for each in self.generations])


def load(source: Source, progress: Progress) -> Loaded:
    """Read a source, and make its recordings ready to draw."""
    started = time.perf_counter()
    on_offer = list_recordings(source.path, source.options).names
    recordings = read_with(source.path, source.options, progress)
    read_s = time.perf_counter() - started
    return Loaded(source, on_offer, tuple(Traces.of(each, progress) for each in recordings), read_s)


def analyse(request: Request, loaded: Loaded, progress: Progress) -> Analysis:
    """Fit a model, or apply the saved one."""
    if request.model is None:
        settings, features = request.settings, request.features
        found = discover(loaded.recordings, settings, features=features, progress=progress)
        return _of(request, loaded, found)
    learnt = load_context_map(request.model)
    request = replace(request, settings=learnt.settings)
    return _classified(request, loaded, learnt, progress)


def abstracted(analysis: Analysis, changes: dict[str, Any], progress: Progress) -> Analysis:
    """The same map at another `alpha` or `n_contexts`."""
    assert analysis.named
    request = replace(analysis.request, settings=replace(analysis.request.settings, **changes))
    if request.model is None:
        return _of(request, analysis.loaded, analysis.named.with_abstraction(**changes))
    learnt = analysis.named.context_map.cut(request.settings.n_contexts)
    return _classified(request, analysis.loaded, learnt, progress)


def _classified(
    request: Request, loaded: Loaded, learnt: ContextMap, progress: Progress
) -> Analysis:
    labellings = classify(learnt, loaded.recordings, progress=progress)
    analysis = _of(request, loaded, Discovery(learnt, labellings))
    return replace(analysis, notes=(*unfamiliar(learnt, labellings), *analysis.notes))


def _of(request: Request, loaded: Loaded, found: Discovery) -> Analysis:
    for labelling in found.labellings:
        _ = labelling.stays  # Cached now, so that the window's thread need not wait for it.
    only = Generation(found.context_map)
    return Analysis(request, loaded, found, found.labellings, (only,), tuple(found.notes))


def _named(learnt: ContextMap, names: Mapping[int, str]) -> ContextMap:
    own = {context: name for context, name in names.items() if context in learnt.ids}
    return learnt.renamed(own) if own else learnt
