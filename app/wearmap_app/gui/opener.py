"""All the ways in which data and models come into the window, and what to offer if they fail."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from wearmap.errors import WearmapError
from wearmap.readers import preview_table
from wearmap.readers.tables.preview import TablePreview
from wearmap_app.gui.dialogs.messages import present, show_error
from wearmap_app.gui.dialogs.paths import PathAsker
from wearmap_app.gui.dialogs.recordings import RecordingsDialog
from wearmap_app.gui.dialogs.table import TableDialog
from wearmap_app.gui.preferences import Preferences
from wearmap_app.gui.state.events import Value
from wearmap_app.gui.state.request import Mode, Request, Source
from wearmap_app.gui.state.workspace import Failure, Workspace
from wearmap_app.gui.theme import Theme

_RECORDINGS = "Recordings (*.csv *.tsv *.txt *.dat *.xls *.xlsx *.parquet *.gz *.zip)"


class Opener:
    def __init__(
        self, window: QWidget, workspace: Workspace, preferences: Preferences, theme: Value[Theme]
    ) -> None:
        self._window, self._workspace, self._theme = window, workspace, theme
        self._ask = PathAsker(window, preferences, "open")

    def open(self, path: Path, mode: Mode = "offline") -> None:
        """Analyse a recording or, given a saved model, label the open one with it."""
        if path.suffix.lower() != ".npz":
            self._workspace.open(Request(Source(path), mode=mode))
        elif self._workspace.request:
            self._workspace.use_model(path)
        else:
            cause = f"{path.name} is a model. Open a recording first, for it to label."
            self.report(Failure(WearmapError(cause)))

    def ask_for_file(self) -> None:
        self._ask.existing_file("Open a recording", [_RECORDINGS], self.open)

    def ask_for_folder(self) -> None:
        self._ask.folder("Open a data set's folder", self.open)

    def ask_for_growing_file(self) -> None:
        follow = partial(self.open, mode="follow")
        self._ask.existing_file("Follow a growing file", ["Tables (*.csv *.tsv *.txt)"], follow)

    def ask_for_model(self) -> None:
        use = self._workspace.use_model
        self._ask.existing_file("Open a model", ["wearmap models (*.npz)"], use)

    def choose_recordings(self) -> None:
        if analysis := self._workspace.scene.analysis.now:
            request, loaded = analysis.request, analysis.loaded
            chosen = [each.name for each in loaded.recordings]
            dialog = RecordingsDialog(self._window, loaded.on_offer, chosen)
            dialog.accepted.connect(
                lambda: self._workspace.run(
                    replace(request, source=request.source.only(*dialog.chosen), mode="offline")
                )
            )
            present(dialog)

    def correct_columns(self) -> None:
        if request := self._workspace.request:
            self._workspace.opening.start(
                "Reading the first rows",
                lambda job: preview_table(request.source.path, request.source.options),
                partial(self._show_columns, request),
            )

    def report(self, failure: Failure) -> None:
        """Say why work has stopped. A table whose columns are in doubt is shown instead."""
        request, preview = failure.request, failure.preview
        remedies: dict[str, Callable[[], object]] = {}
        if request and preview:
            if preview.problem:
                self._show_columns(request, preview)
                return
            remedies["Correct the columns…"] = partial(self._show_columns, request, preview)
        shown = self._workspace.scene.analysis.now
        if request and failure.loaded and not (shown and shown.loaded is failure.loaded):
            show = partial(self._workspace.show_signals, request, failure.loaded)
            remedies["Show the signals"] = show
        title = f"Cannot analyse {request.source.path.name}" if request else "wearmap"
        show_error(self._window, title, failure.error, remedies)

    def _show_columns(self, request: Request, preview: TablePreview) -> None:
        workspace = self._workspace
        dialog = TableDialog(
            self._window, request.source, preview, workspace.opening, self._theme.now
        )
        features = replace(request.features, channels=None)
        dialog.accepted.connect(
            lambda: workspace.run(replace(request, source=dialog.source, features=features))
        )
        present(dialog)
