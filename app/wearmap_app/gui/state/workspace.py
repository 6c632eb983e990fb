"""Takes the user's requests, runs them in the background, and shows the results."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from wearmap.errors import ReadError
from wearmap.methods import method_for
from wearmap_app.gui.state.analysis import Analysis, analyse, load
from wearmap_app.gui.state.derived import DerivedResults, GraphState
from wearmap_app.gui.state.editing import Editor
from wearmap_app.gui.state.errors import Failure
from wearmap_app.gui.state.events import Event
from wearmap_app.gui.state.learning import follow, replay
from wearmap_app.gui.state.online_names import OnlineNames
from wearmap_app.gui.state.opening import SimulatedExample, table_preview, with_default_recordings
from wearmap_app.gui.state.request import Request
from wearmap_app.gui.state.scene import Scene
from wearmap_app.gui.state.workers import Job, Post, Worker


class Workspace:
    """The state of one window. A request that fails or is cancelled changes nothing.

    Attributes:
        offline, online: The latest analysis of the open data in each mode. One of them is shown.
        online_names: The names last given in online mode.
        data_opened: Emitted when other data has taken the place of what was open.
    """

    def __init__(self, post: Post) -> None:
        self.scene = Scene()
        self.offline: Analysis | None = None
        self.online: Analysis | None = None
        self.online_names: OnlineNames | None = None
        self.failed: Event[Failure] = Event()
        self.message_sent: Event[str] = Event()
        self.data_opened: Event[Analysis] = Event()
        self._post = post
        self._workers: list[Worker] = []
        self.scene.analysis.watchers.append(self._remember_analysis)

        worker = self._new_worker
        self.opening, self.fitting, self.editing = worker(), worker(), worker()
        self.exporting, self.saving = worker(queues=True), worker(queues=True)
        self.studying = worker()
        self.cancellable_workers = (self.exporting, self.opening, self.fitting, self.studying)
        self.editor = Editor(self.scene, self.editing, self.fitting, self.message_sent)
        self.graph = GraphState(self.scene, worker())
        self.derived = DerivedResults(self.scene, worker)

    @property
    def request(self) -> Request | None:
        """The request behind what is shown."""
        return self.scene.analysis.now.request if self.scene.analysis.now else None

    @property
    def busy(self) -> bool:
        return any(worker.busy for worker in self._workers)

    @property
    def can_change_level(self) -> bool:
        """Whether alpha or the number of contexts can be changed just now."""
        analysis = self.scene.analysis.now
        if analysis is None or analysis.found is None:
            return False
        if analysis.online:
            method = method_for(analysis.request.settings)
            return method.level in method.uses_online
        return self.editor.can_edit and analysis.found.can_abstract

    def open(self, request: Request) -> None:
        """Open a path as new data. A data set opens at its first recording."""
        if request.mode == "follow":
            self.run(request, reread=True, as_new=True)
            return
        self.opening.start(
            f"Opening {request.source.path.name}",
            lambda job: with_default_recordings(request),
            partial(self.run, reread=True, as_new=True),
            lambda error: self.failed.emit(Failure(error, request)),
        )

    def open_example(
        self, example: SimulatedExample, folder: Path, request_for: Callable[[Path], Request]
    ) -> None:
        self.opening.start(
            "Simulating",
            lambda job: example.written(folder, job.progress),
            lambda path: self.open(request_for(path)),
        )

    def run(self, request: Request, *, reread: bool = False, as_new: bool = False) -> None:
        """Analyse in the background, once the waiting edits are done.

        Args:
            request: What to analyse, and how.
            reread: Whether to read the files again although they are open.
            as_new: Whether this is other data. If not, names and examples are carried over.
        """
        self.editor.when_idle(partial(self._run, request, reread, as_new))

    def show_as_new(self, analysis: Analysis) -> None:
        """Replace what is open, with its history and its layout of channels."""
        self.offline = self.online = self.online_names = None
        self.editor.reset()
        old = self.scene.analysis.now
        if old and old.loaded.source.path != analysis.loaded.source.path:
            self.scene.channels.reset()
        self.scene.show(analysis)
        self.data_opened.emit(analysis)

    def reread(self) -> None:
        if request := self.request:
            self.run(request, reread=True)

    def use_model(self, path: Path) -> None:
        """Label the open data with a saved model."""
        if analysis := self.offline or self.online:
            self.run(replace(analysis.request, model=path, mode="offline"))

    def use_method(self, method: str) -> None:
        """Fit again with another method. Choosing the one in view cancels such a fit."""
        if (request := self.request) and method == request.settings.method:
            if not self.scene.online:
                self.fitting.cancel()
        elif request:
            level = method_for(request.settings).level
            default: dict[str, Any] = {level: getattr(method_for(method).settings, level)}
            settings = replace(request.settings, method=method, **default)
            self.run(replace(request, settings=settings, model=None))

    def attach_diary(self, path: Path) -> None:
        """Read the data again with a diary as its annotations. The contexts stay as they are."""
        old = self.scene.analysis.now
        if old is None:
            return
        options = replace(old.request.source.options, annotations=str(path.absolute()))
        request = replace(old.request, source=replace(old.request.source, options=options))
        if old.online or (found := old.found) is None:
            self.run(request)
            return

        def work(job: Job[Analysis]) -> Analysis:
            loaded = load(request.source, job.progress)
            return Analysis.of(request, loaded, found.with_recordings(loaded.recordings))

        def deliver(new: Analysis) -> None:
            self.editor.show_refit("attaching the diary", old, new)
            self.scene.track.set(next(iter(self.scene.tracks), None))

        self.fitting.start(f"Reading {path.name}", work, deliver)

    def learn_online(self, online: bool) -> None:
        """Replay the recording in view through the online learner, or go back to the one fit."""
        analysis, traces = self.scene.analysis.now, self.scene.traces.now
        if analysis is None or traces is None:
            return
        if not online and self.offline:
            self.fitting.cancel()
            self.scene.timeline.play(False)
            self.scene.show(self.offline)
            return
        request = replace(analysis.request, mode="replay" if online else "offline", model=None)
        if online and len(analysis.loaded.traces) > 1:
            request = replace(request, source=request.source.only(traces.recording.name))
        self.run(request)

    def set_level(self, **level: Any) -> None:
        """Change `alpha` or `n_contexts`. Offline, the map is not trained again."""
        if not self.can_change_level or (request := self.request) is None:
            return
        if self.scene.online:
            self.run(replace(request, settings=replace(request.settings, **level)))
        else:
            self.editor.set_level(**level)

    def export(self, path: Path, write: Callable[[Job[Any]], object]) -> None:
        """Write in the background, after any export that is still running."""
        self.exporting.start(
            f"Writing {path.name}", write, lambda _: self.message_sent.emit(f"Wrote {path}")
        )

    def cancel(self) -> None:
        """Stop the work whose progress is shown."""
        if worker := next((each for each in self.cancellable_workers if each.busy), None):
            worker.cancel()
            if worker is self.fitting and self.scene.online:
                self.scene.timeline.play(False)
            self.message_sent.emit("Cancelled")

    def close(self) -> None:
        """Finish writing files, and stop all other work."""
        self.scene.timeline.play(False)
        self.editor.drop_waiting_edits()
        for worker in self._workers:
            if worker not in (self.exporting, self.saving):
                worker.cancel()
        for worker in self._workers:
            worker.close()

    def _new_worker(self, *, queues: bool = False) -> Worker:
        worker = Worker(self._post, lambda error: self.failed.emit(Failure(error)), queues=queues)
        self._workers.append(worker)
        return worker

    def _remember_analysis(self) -> None:
        analysis = self.scene.analysis.now
        if analysis and analysis.online:
            self.online = analysis
            if analysis.names:
                self.online_names = OnlineNames.of(analysis)
        else:
            self.offline = analysis

    def _run(self, request: Request, reread: bool, as_new: bool) -> None:
        shown = self.scene.analysis.now
        reusable = shown and shown.request.mode != "follow" and not reread
        loaded = shown.loaded.part(request.source) if shown and reusable else None
        earlier = None if as_new else self.offline
        preview, is_shown = None, False

        def work(job: Job[Analysis]) -> Analysis:
            nonlocal loaded, preview
            if request.mode == "follow":
                follow(request, job, lambda: self.online.names if is_shown and self.online else {})
            try:
                loaded = loaded or load(request.source, job.progress)
            except ReadError:
                preview = table_preview(request.source)
                raise
            if request.mode == "replay":
                return replay(request, loaded, job)
            found = analyse(request, loaded, job.progress)
            if earlier and earlier.found and not request.model:
                found = found.following(earlier.found)
            return Analysis.of(request, loaded, found)

        def deliver(analysis: Analysis) -> None:
            nonlocal is_shown
            if is_shown and self.online:
                self.scene.show(replace(analysis, names=self.online.names), grown=True)
            else:
                self._show_first(analysis, as_new)
            is_shown = True

        self.opening.cancel()
        self.fitting.start(
            "Analysing" if loaded else f"Reading {request.source.path.name}",
            work,
            deliver,
            lambda error: self.failed.emit(Failure(error, request, loaded, preview)),
        )

    def _show_first(self, analysis: Analysis, as_new: bool) -> None:
        """Show the first result of a request. Online, more follow as the learner goes on."""
        old, timeline = self.scene.analysis.now, self.scene.timeline
        if as_new:
            self.show_as_new(analysis)
        elif not analysis.online and self.offline and self.offline.found:
            self.editor.show_refit("the new fit", self.offline, analysis)
        elif analysis.online and self.online_names and self.online_names.apply_to(analysis):
            self.scene.show(replace(analysis, names=self.online_names.names))
        else:
            self.scene.show(analysis)
        if analysis.request.mode == "follow":
            timeline.seek(timeline.duration_s.now)
        elif analysis.online and not (old and old.online and old.loaded is analysis.loaded):
            timeline.seek(0)
            timeline.show(0, min(timeline.width_s, timeline.duration_s.now / 4))
            timeline.play(True)
