"""The open work as a project file: whether it is saved, saving it, and opening it again."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from wearmap.discovery import Discovery, open_project
from wearmap_app.gui.state.analysis import Analysis
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.project_extra import WindowState, restored_analysis
from wearmap_app.gui.state.workers import Job
from wearmap_app.gui.state.workspace import Workspace


@dataclass(frozen=True)
class _Version:
    """The work at one time. Results are immutable, and compare equal only to themselves."""

    found: Discovery | None = None
    online_names: dict[int, str] = field(default_factory=dict)


class Project:
    """`unsaved` holds while there are names or edits, or a project file, that differ from what
    was last saved. A fit that the user has only looked at can be made again, and does not count.
    """

    def __init__(self, workspace: Workspace) -> None:
        self.path: Value[Path | None] = Value(None)
        self.unsaved = Value(False)
        self.version = Value(_Version())
        self._workspace, self._scene = workspace, workspace.scene
        self._saved, self._n_opened = _Version(), 0
        workspace.data_opened.connect(self._start_untitled)
        watch(self._refresh, self._scene.analysis)

    @property
    def can_save(self) -> bool:
        return self._analysis is not None

    @property
    def stem(self) -> str:
        """The name of the project, or else of the data."""
        request = self._workspace.request
        path = self.path.now or (request.source.path.absolute() if request else None)
        return path.stem if path else ""

    def save(self, path: Path, on_saved: Callable[[], object] = lambda: None) -> None:
        """Save in the background, once the waiting edits are done."""

        def start() -> None:
            write, deliver = self.writer(path), partial(finish, self.version.now)
            self._workspace.saving.start(f"Saving {path.name}", lambda job: write(), deliver)

        def finish(version: _Version, written: Path) -> None:
            if self._n_opened == n_opened:  # Other data may have been opened meanwhile.
                self._saved = version
                self.path.set(written)
                self._refresh()
            self._workspace.message_sent.emit(f"Saved {written}")
            on_saved()

        n_opened = self._n_opened
        self._workspace.editor.when_idle(start)

    def writer(self, path: Path) -> Callable[[], Path]:
        """A function for any thread that writes the work as it is now, and returns the path."""
        analysis = self._analysis
        assert analysis
        assert analysis.named
        state = WindowState.of(self._workspace, analysis, self.path.now)
        found = analysis.named.with_track(state.track if state.track in analysis.tracks else None)
        return partial(found.save, path, extra=state.as_extra())

    def open(
        self,
        path: Path,
        on_error: Callable[[Exception], object],
        *,
        data: Path | None = None,
        on_recovered: Callable[[], object] | None = None,
    ) -> None:
        """Open a project file.

        Args:
            path: The file.
            on_error: Called if it cannot be opened.
            data: Where its recordings are, if they have moved.
            on_recovered: Given for an automatic copy, which stands for the project that it was
                made from, and is not saved yet. Called once it is open.
        """
        workspace = self._workspace

        def work(job: Job[Any]) -> tuple[Analysis, WindowState]:
            found = open_project(path, data=data, progress=job.progress)
            state = WindowState.from_extra(found.extra)
            return restored_analysis(found, state, path, job.progress), state

        def deliver(opened: tuple[Analysis, WindowState]) -> None:
            analysis, state = opened
            assert analysis.found
            workspace.show_as_new(analysis)
            state.restore_view(workspace)
            if on_recovered:
                on_recovered()
            self.path.set(state.project if on_recovered else path)
            changed = on_recovered or data or analysis.found.changed_recordings
            self._saved = _Version() if changed else self._current()
            self._refresh()
            if names := analysis.found.changed_recordings:
                text = f"The data has changed since it was saved: {', '.join(names)}. See Details."
                workspace.message_sent.emit(text)

        workspace.opening.cancel()
        workspace.fitting.start(f"Opening {path.name}", work, deliver, on_error)

    @property
    def _analysis(self) -> Analysis | None:
        """The one that a project holds: the offline one, if there is any."""
        both = (self._workspace.offline, self._workspace.online)
        return next((each for each in both if each and each.found), None)

    def _current(self) -> _Version:
        offline, online_names = self._workspace.offline, self._workspace.online_names
        found = offline.found if offline else None
        return _Version(found, dict(online_names.names) if online_names else {})

    def _start_untitled(self, analysis: Analysis) -> None:
        self._saved, self._n_opened = self._current(), self._n_opened + 1
        self.path.set(None)
        self._refresh()

    def _refresh(self) -> None:
        version = self._current()
        found = version.found
        has_work = found and (found.edited or any(each.name for each in found.contexts))
        worth_saving = has_work or any(version.online_names.values()) or self.path.now
        self.unsaved.set(bool(worth_saving and self.can_save and version != self._saved))
        self.version.set(version)
