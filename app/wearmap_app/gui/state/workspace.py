"""Takes the user's requests, has them worked on in the background, and shows what comes back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from wearmap.errors import ReadError, WearmapError
from wearmap.methods import method_for
from wearmap.readers.tables.preview import TablePreview
from wearmap_app.gui.state.analysis import (
    Analysis,
    Loaded,
    abstracted,
    analyse,
    load,
)
from wearmap_app.gui.state.derived import Agreement, GraphState
from wearmap_app.gui.state.events import Event
from wearmap_app.gui.state.lanes import Job, Lane, Post
from wearmap_app.gui.state.learning import follow, replay
from wearmap_app.gui.state.naming import Naming
from wearmap_app.gui.state.opening import Example, table_preview, with_default_recordings
from wearmap_app.gui.state.request import Request, Source
from wearmap_app.gui.state.scene import Scene
from wearmap_app.gui.state.summary import without_flags


@dataclass(frozen=True)
class Failure:
    """Why work has stopped.

    Attributes:
        request: The analysis that was asked for, if it was one.
        loaded: Its data, if that could be read.
        preview: Its first rows, if it is a table that could not be read.
    """

    error: Exception
    request: Request | None = None
    loaded: Loaded | None = None
    preview: TablePreview | None = None


class Workspace:
    """One window's worth of state. A request that fails or is cancelled changes nothing."""

    def __init__(self, post: Post) -> None:
        self.scene = Scene()
        self.failed: Event[Failure] = Event()
        self.told: Event[str] = Event()
        lane = partial(Lane, post, lambda error: self.failed.tell(Failure(error)))
        self.opening, self.fitting, self.abstracting = lane(), lane(), lane()
        self.exporting = lane(queues=True)
        self._drawing, self._scoring = lane(), lane()
        self.graph = GraphState(self.scene, self._drawing)
        self.agreement = Agreement(self.scene, self._scoring)
        self.long_lanes = (self.exporting, self.opening, self.fitting)
        self._lanes = (*self.long_lanes, self.abstracting, self._drawing, self._scoring)
        # Every level of abstraction starts from here, so that names survive a trip up and down.
        self._anchor: Analysis | None = None
        self._changes: dict[str, Any] = {}
        self._namings: dict[Source, Naming] = {}

    @property
    def request(self) -> Request | None:
        """The request behind what is shown."""
        return self.scene.analysis.now.request if self.scene.analysis.now else None

    @property
    def busy(self) -> bool:
        return any(lane.busy for lane in self._lanes)

    @property
    def can_abstract(self) -> bool:
        """Whether alpha or the number of contexts can be changed just now."""
        analysis = self.scene.analysis.now
        if analysis is None or analysis.found is None:
            return False
        if analysis.online:
            method = method_for(analysis.request.settings)
            return method.level in method.uses_online
        refits = analysis.request.model is None
        return not self.fitting.busy and (refits or bool(analysis.found.context_map.cuts))

    def open(self, request: Request) -> None:
        """Look into a path, and analyse what a user would want to see first."""
        if request.mode == "follow":
            self.run(request)
            return
        self.opening.start(
            f"Opening {request.source.path.name}",
            lambda job: with_default_recordings(request),
            partial(self.run, reread=True),
            lambda error: self.failed.tell(Failure(error, request)),
        )

    def open_example(self, example: Example, folder: Path) -> None:
        self.opening.start(
            "Simulating",
            lambda job: example.written(folder, job.progress),
            lambda path: self.open(Request(Source(path))),
        )

    def run(self, request: Request, *, reread: bool = False) -> None:
        """Analyse in the background. Data that is open already is used again, unless `reread`."""
        old = self.scene.analysis.now
        reusable = old and old.loaded.source == request.source and old.request.mode != "follow"
        loaded = old.loaded if old and reusable and not reread else None
        preview, shown = None, False
        if old and (naming := Naming.of(old)):
            self._namings[old.loaded.source] = naming
        naming = self._namings.get(request.source)

        def work(job: Job[Analysis]) -> Analysis:
            nonlocal loaded, preview
            if request.mode == "follow":
                follow(request, job, lambda: self._names if shown else {})
            try:
                loaded = loaded or load(request.source, job.progress)
            except ReadError:
                preview = table_preview(request.source)
                raise
            if request.mode == "replay":
                return replay(request, loaded, job)
            new = analyse(request, loaded, job.progress)
            return naming.passed_to(new) if naming and not request.model else new

        def deliver(analysis: Analysis) -> None:
            nonlocal shown
            self._show(analysis, grown=shown)
            shown = True

        self.opening.cancel()
        self.abstracting.cancel()
        self.fitting.start(
            "Analysing" if loaded else f"Reading {request.source.path.name}",
            work,
            deliver,
            lambda error: self.failed.tell(Failure(error, request, loaded, preview)),
        )

    def reread(self) -> None:
        if request := self.request:
            self.run(request, reread=True)

    def use_model(self, path: Path) -> None:
        """Label the open data with a saved model."""
        if request := self.request:
            self.run(replace(request, model=path, mode="offline"))

    def learn_online(self, online: bool) -> None:
        """Replay the recording in view through the online learner, or go back to one fit."""
        analysis, traces = self.scene.analysis.now, self.scene.traces.now
        if analysis and traces:
            request = replace(analysis.request, mode="replay" if online else "offline", model=None)
            if online and len(analysis.loaded.traces) > 1:
                request = replace(request, source=request.source.only(traces.recording.name))
            self.run(request)

    def go_to_recording(self, name: str) -> None:
        """Show another recording of the data set, which is first analysed if it was not read."""
        if analysis := self.scene.analysis.now:
            if any(each.name == name for each in analysis.loaded.recordings):
                self.scene.show(analysis, name)
            else:
                self.run(replace(analysis.request, source=analysis.request.source.only(name)))

    def show_signals(self, request: Request, loaded: Loaded) -> None:
        """Show data that could not be analysed, so that other settings can be tried on it."""
        self._show(Analysis(replace(request, mode="offline", model=None), loaded))

    def abstract(self, **changes: Any) -> None:
        """Change `alpha` or `n_contexts`. Offline, the map is not trained again."""
        if not self.can_abstract or (anchor := self._anchor) is None:
            return
        if anchor.online:
            self.run(replace(anchor.request, settings=replace(anchor.request.settings, **changes)))
        else:
            self._changes = changes
            self.abstracting.start(
                "Finding the contexts",
                lambda job: abstracted(anchor, changes, job.progress),
                self.scene.show,
            )

    def rename(self, context: int, name: str) -> None:
        self.scene.rename(context, name)
        self._anchor = self.scene.analysis.now
        if self.abstracting.busy:
            self.abstract(**self._changes)

    def export(self, path: Path, write: Callable[[Job[Any]], object]) -> None:
        """Write in the background, after any export that is still under way."""
        self.exporting.start(
            f"Writing {path.name}", write, lambda _: self.told.tell(f"Wrote {path}")
        )

    def cancel(self) -> None:
        """Stop the work that the user is waiting for."""
        if lane := next((each for each in self.long_lanes if each.busy), None):
            lane.cancel()
            if lane is self.fitting and self.scene.online:
                self.scene.timeline.play(False)
            self.told.tell("Cancelled")

    def close(self) -> None:
        """Stop all work but the exports, which are finished first."""
        self.scene.timeline.play(False)
        for lane in self._lanes:
            if lane is not self.exporting:
                lane.cancel()
        for lane in self._lanes:
            lane.close()

    @property
    def _names(self) -> Mapping[int, str]:
        return self.scene.analysis.now.names if self.scene.analysis.now else {}

    def _show(self, analysis: Analysis, *, grown: bool = False) -> None:
        old, timeline = self.scene.analysis.now, self.scene.timeline
        if old and grown:
            analysis = replace(analysis, names=old.names)
        self._anchor = analysis
        self.scene.show(analysis, grown=grown)
        if grown:
            return
        if analysis.request.mode == "follow":
            timeline.seek(timeline.duration_s.now)
        elif analysis.online and not (old and old.online and old.loaded is analysis.loaded):
            timeline.seek(0)
            timeline.show(0, min(timeline.width_s, timeline.duration_s.now / 4))
            timeline.play(True)


def explain(error: Exception) -> str:
    """An error in words for the user. Only a `WearmapError` was written for them."""
    if isinstance(error, WearmapError):
        return without_flags(str(error))
    if isinstance(error, MemoryError):
        return "There is not enough memory. Choose fewer recordings or channels."
    return f"This is a fault in wearmap, not in your data: {type(error).__name__}: {error}"
