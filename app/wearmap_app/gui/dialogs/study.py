"""Choosing the folders of a study or a batch, starting it, and opening its report."""

import os
from functools import partial
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QPushButton,
    QWidget,
)

from wearmap.settings import FeatureSettings
from wearmap_app.gui.dialogs.paths import PathDialogs
from wearmap_app.gui.preferences import Preferences
from wearmap_app.gui.state.studies import Study, StudyRequest, run_study
from wearmap_app.gui.state.workspace import Workspace
from wearmap_app.gui.widgets import hbox, label, vbox


class StudyDialog(QDialog):
    """A batch uses the settings of the analysis in view."""

    def __init__(
        self, parent: QWidget, study: Study, workspace: Workspace, preferences: Preferences
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(study.title)
        self._study, self._workspace = study, workspace
        self._dialogs = PathDialogs(self, preferences, "study")
        request = workspace.request
        self._settings = request.settings if request else preferences.model_settings()
        self._features = request.features if request else FeatureSettings()
        hint = "A folder" if study.is_batch else "A folder, or leave it empty for simulated data"
        self.data = QLineEdit(placeholderText=hint)
        self.out = QLineEdit(str(preferences.folder("export") / f"wearmap-{study.module}"))
        self.problem = label(look="warning", wrap=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, self)
        self.start = buttons.addButton("Start", QDialogButtonBox.ButtonRole.AcceptRole)
        self.start.setDefault(True)

        form = QFormLayout()
        for name, field in (("Recordings", self.data), ("Results", self.out)):
            browse = QPushButton("Choose…", autoDefault=False)
            browse.clicked.connect(partial(self._browse, name, field))
            field.textChanged.connect(self._check)
            form.addRow(name, hbox(field, browse))
        text = study.description
        if study.is_batch:
            text += f" It uses the {self._settings.method} method"
            text += ", with the settings in view." if request else "."
        parts = (label(text, wrap=True), form, self.problem, buttons)
        self.setLayout(vbox(*parts, margins=(16, 16, 16, 14), spacing=12))
        self.setMinimumWidth(600)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.accepted.connect(self._run)
        self.data.setFocus()
        self._check()

    def _browse(self, title: str, field: QLineEdit) -> None:
        self._dialogs.folder(title, lambda path: field.setText(str(path)))

    def _check(self) -> None:
        data, out = _path_in(self.data), _path_in(self.out)
        missing = data is not None and not data.exists()
        self.problem.setText(f"There is nothing at {data}." if missing else "")
        self.start.setEnabled(bool(out and not missing and (data or not self._study.is_batch)))

    def _run(self) -> None:
        out, workspace = _path_in(self.out), self._workspace
        assert out
        request = StudyRequest(
            self._study, _path_in(self.data), out, self._settings, self._features
        )

        def open_report(report: Path) -> None:
            workspace.message_sent.emit(f"Wrote {report}")
            QDesktopServices.openUrl(QUrl.fromLocalFile(report))

        stage = f"{request.study.title}: starting"
        workspace.studying.start(stage, partial(run_study, request), open_report)


def _path_in(field: QLineEdit) -> Path | None:
    return Path(os.path.expanduser(field.text())).absolute() if field.text().strip() else None  # noqa: PTH111
