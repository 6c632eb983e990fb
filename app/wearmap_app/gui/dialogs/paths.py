"""File dialogs that open in the folder last used for the same purpose."""

from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from wearmap_app.gui.dialogs.messages import open_dialog
from wearmap_app.gui.preferences import Preferences

OnChosen = Callable[[Path], object]


class PathDialogs:
    def __init__(self, parent: QWidget, preferences: Preferences, purpose: str) -> None:
        self._parent, self._preferences, self._purpose = parent, preferences, purpose

    def existing_file(self, title: str, filters: list[str], on_chosen: OnChosen) -> None:
        dialog = self._dialog(title, on_chosen)
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.setNameFilters([*filters, "All files (*)"])
        open_dialog(dialog)

    def folder(self, title: str, on_chosen: OnChosen) -> None:
        dialog = self._dialog(title, on_chosen)
        dialog.setFileMode(QFileDialog.FileMode.Directory)
        open_dialog(dialog)

    def new_file(
        self, title: str, stem: str, formats: Mapping[str, str], on_chosen: OnChosen
    ) -> None:
        """`formats` names each suffix. A name typed without one gets that of the chosen format."""
        suffixes = {f"{name} (*{suffix})": suffix for suffix, name in formats.items()}
        dialog = self._dialog(title, on_chosen)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setNameFilters(list(suffixes))
        dialog.setDefaultSuffix(next(iter(formats)))
        dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(suffixes[chosen]))
        dialog.selectFile(stem + next(iter(formats)))
        open_dialog(dialog)

    def _dialog(self, title: str, on_chosen: OnChosen) -> QFileDialog:
        def chosen(name: str) -> None:
            self._preferences.keep_folder(self._purpose, Path(name).parent)
            on_chosen(Path(name))

        dialog = QFileDialog(self._parent, title, str(self._preferences.folder(self._purpose)))
        dialog.fileSelected.connect(chosen)
        return dialog
