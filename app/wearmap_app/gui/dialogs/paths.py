"""Asking for a file or a folder, where the last such question ended."""

from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from wearmap_app.gui.dialogs.messages import present
from wearmap_app.gui.preferences import Preferences

Then = Callable[[Path], object]


class PathAsker:
    def __init__(self, parent: QWidget, preferences: Preferences, purpose: str) -> None:
        self._parent, self._preferences, self._purpose = parent, preferences, purpose

    def existing_file(self, title: str, filters: list[str], then: Then) -> None:
        dialog = self._dialog(title, then)
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.setNameFilters([*filters, "All files (*)"])
        present(dialog)

    def folder(self, title: str, then: Then) -> None:
        dialog = self._dialog(title, then)
        dialog.setFileMode(QFileDialog.FileMode.Directory)
        present(dialog)

    def new_file(self, title: str, stem: str, formats: Mapping[str, str], then: Then) -> None:
        """`formats` names each suffix. A name typed without one gets that of the chosen format."""
        suffixes = {f"{name} (*{suffix})": suffix for suffix, name in formats.items()}
        dialog = self._dialog(title, then)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setNameFilters(list(suffixes))
        dialog.setDefaultSuffix(next(iter(formats)))
        dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(suffixes[chosen]))
        dialog.selectFile(stem + next(iter(formats)))
        present(dialog)

    def _dialog(self, title: str, then: Then) -> QFileDialog:
        def chosen(name: str) -> None:
            self._preferences.keep_folder(self._purpose, Path(name).parent)
            then(Path(name))

        dialog = QFileDialog(self._parent, title, str(self._preferences.folder(self._purpose)))
        dialog.fileSelected.connect(chosen)
        return dialog
