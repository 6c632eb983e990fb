"""Opening recordings, projects, models and diaries, and what to offer when that fails."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from wearmap.errors import ReadError, WearmapError
from wearmap.project import SUFFIX
from wearmap.readers import SUFFIXES, preview_table
from wearmap.readers.tables.preview import TablePreview
from wearmap_app.gui.dialogs.messages import open_dialog, show_error
from wearmap_app.gui.dialogs.paths import PathDialogs
from wearmap_app.gui.dialogs.reading import ReadingDialog
from wearmap_app.gui.dialogs.recordings import RecordingsDialog
from wearmap_app.gui.dialogs.table import TableDialog
from wearmap_app.gui.preferences import Preferences
from wearmap_app.gui.projects import ProjectFiles
from wearmap_app.gui.state.analysis import Analysis
from wearmap_app.gui.state.errors import Failure
from wearmap_app.gui.state.events import Value
from wearmap_app.gui.state.opening import SimulatedExample
from wearmap_app.gui.state.request import Mode, Request, Source
from wearmap_app.gui.state.workspace import Workspace
from wearmap_app.gui.theme import Theme

_PATTERNS = " ".join(f"*{each} *{each.upper()}" for each in SUFFIXES)
_FILTERS = [f"Recordings and projects ({_PATTERNS} *{SUFFIX})", f"Projects (*{SUFFIX})"]
_DIARIES = "Tables (*.csv *.tsv *.txt *.xls *.xlsx *.ods)"


class Opener:
    """Whatever would replace unsaved work asks first."""

    def __init__(
        self,
        window: QWidget,
        workspace: Workspace,
        projects: ProjectFiles,
        preferences: Preferences,
        theme: Value[Theme],
    ) -> None:
        self._window, self._workspace, self._theme = window, workspace, theme
        self._projects, self._preferences = projects, preferences
        self._dialogs = PathDialogs(window, preferences, "open")

    def open(self, path: Path, mode: Mode = "offline") -> None:
        """Open a recording or a project or, given a saved model, label the open data with it."""
        confirm, suffix = self._projects.confirm_leaving, path.suffix.lower()
        if suffix == SUFFIX:
            confirm(partial(self._projects.open, path))
        elif suffix != ".npz":
            confirm(partial(self._workspace.open, self._request_for(path, mode)))
        elif self._workspace.request:
            self._workspace.use_model(path)
        else:
            cause = f"{path.name} is a model. Open a recording first, for it to label."
            self.report(Failure(WearmapError(cause)))

    def open_example(self, example: SimulatedExample) -> None:
        arguments = (example, self._preferences.examples, self._request_for)
        self._projects.confirm_leaving(partial(self._workspace.open_example, *arguments))

    def go_to_recording(self, name: str, cancelled: Callable[[], object]) -> None:
        """Show another recording of the data set, which is analysed first if it was not read."""
        if analysis := self._workspace.scene.analysis.now:
            if any(each.name == name for each in analysis.loaded.recordings):
                self._workspace.scene.show(analysis, name)
            else:
                request = replace(analysis.request, source=analysis.request.source.only(name))
                self._run_as_new(request, cancelled)

    def ask_for_file(self) -> None:
        self._dialogs.existing_file("Open a recording or a project", _FILTERS, self.open)

    def ask_for_folder(self) -> None:
        self._dialogs.folder("Open a data set's folder", self.open)

    def ask_for_growing_file(self) -> None:
        follow = partial(self.open, mode="follow")
        self._dialogs.existing_file("Follow a growing file", ["Tables (*.csv *.tsv *.txt)"], follow)

    def ask_for_model(self) -> None:
        use = self._workspace.use_model
        self._dialogs.existing_file("Open a model", ["wearmap models (*.npz)"], use)

    def ask_for_diary(self) -> None:
        title = "Attach a diary: a table of start, end and label"
        self._dialogs.existing_file(title, [_DIARIES], self._workspace.attach_diary)

    def choose_recordings(self) -> None:
        if analysis := self._workspace.offline or self._workspace.online:
            request, loaded = replace(analysis.request, mode="offline"), analysis.loaded
            chosen = [each.name for each in loaded.recordings]
            dialog = RecordingsDialog(self._window, loaded.available, chosen, request.cohort)

            def run() -> None:
                source, cohort = request.source.only(*dialog.chosen), dialog.cohort.isChecked()
                self._run_as_new(replace(request, source=source, cohort=cohort))

            dialog.accepted.connect(run)
            open_dialog(dialog)

    def correct_columns(self) -> None:
        if request := self._workspace.request:
            self._workspace.opening.start(
                "Reading the first rows",
                lambda job: preview_table(request.source.path, request.source.options),
                partial(self._show_columns, request),
            )

    def correct_reading(self, request: Request | None = None) -> None:
        if wanted := request or self._workspace.request:
            dialog = ReadingDialog(self._window, wanted.source)
            dialog.accepted.connect(lambda: self._read_as(wanted, dialog.source))
            open_dialog(dialog)

    def report(self, failure: Failure) -> None:
        """Say why work has stopped. A table whose columns are in doubt is shown instead."""
        request, preview, loaded = failure.request, failure.preview, failure.loaded
        actions: dict[str, Callable[[], object]] = {}
        if request and preview:
            if preview.problem:
                self._show_columns(request, preview)
                return
            actions["Correct the columns…"] = partial(self._show_columns, request, preview)
        if request and not loaded and isinstance(failure.error, ReadError):
            if request.source.path.exists():
                actions["Reading options…"] = partial(self.correct_reading, request)
        elif request and loaded and not self._is_open(request):
            signals = Analysis(replace(request, mode="offline", model=None), loaded)
            actions["Show the signals"] = partial(self._workspace.show_as_new, signals)
        title = f"Cannot analyse {request.source.path.name}" if request else "wearmap"
        show_error(self._window, title, failure.error, actions)

    def _request_for(self, path: Path, mode: Mode = "offline") -> Request:
        return Request(Source(path), self._preferences.model_settings(), mode=mode)

    def _is_open(self, request: Request) -> bool:
        """Whether the request is for the data that is open, however it reads it."""
        both = (self._workspace.offline, self._workspace.online)
        sources = (each.loaded.source for each in both if each)
        return any(each.is_same_data(request.source) for each in sources)

    def _run_as_new(self, request: Request, cancelled: Callable[[], object] = lambda: None) -> None:
        request = replace(request, settings=replace(request.settings, n_contexts=None))
        run = partial(self._workspace.run, request, as_new=True)
        self._projects.confirm_leaving(run, cancelled)

    def _read_as(self, request: Request, source: Source) -> None:
        """Read in another way. If this is the open data, its names and examples are kept."""
        features = replace(request.features, channels=None)
        corrected = replace(request, source=source, features=features)
        if self._is_open(request):
            self._workspace.run(corrected)
        else:
            self._workspace.open(corrected)

    def _show_columns(self, request: Request, preview: TablePreview) -> None:
        worker = self._workspace.opening
        dialog = TableDialog(self._window, request.source, preview, worker, self._theme.now)
        dialog.accepted.connect(lambda: self._read_as(request, dialog.source))
        open_dialog(dialog)
