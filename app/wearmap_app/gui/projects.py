"""The dialogs around project files: saving, asking before work is lost, opening and recovering."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from wearmap.project import SUFFIX, MissingDataError
from wearmap_app.gui.dialogs.messages import ask, show_error
from wearmap_app.gui.dialogs.paths import PathDialogs
from wearmap_app.gui.preferences import Preferences
from wearmap_app.gui.recovery import Autosave, RecoveryFile
from wearmap_app.gui.state.project import Project
from wearmap_app.gui.state.workspace import Workspace

Callback = Callable[[], object]


class ProjectFiles:
    def __init__(self, window: QWidget, workspace: Workspace, preferences: Preferences) -> None:
        self._window, self._workspace = window, workspace
        self._dialogs = PathDialogs(window, preferences, "project")
        self.project = Project(workspace)
        self.autosave = Autosave(window, preferences.recovery, self.project, workspace)

    def save(self, on_saved: Callback = lambda: None) -> None:
        if path := self.project.path.now:
            self.project.save(path, on_saved)
        else:
            self.save_as(on_saved)

    def save_as(self, on_saved: Callback = lambda: None) -> None:
        save = partial(self.project.save, on_saved=on_saved)
        formats = {SUFFIX: "wearmap project"}
        self._dialogs.new_file("Save the project", self.project.stem, formats, save)

    def confirm_leaving(self, proceed: Callback, cancelled: Callback = lambda: None) -> None:
        """Call `proceed` once the work is saved, or the user has agreed to lose it."""

        def check() -> None:
            if not self.project.unsaved.now:
                proceed()
                return
            cancelled()  # Until the question is answered, what is open stays in view.
            ask(
                self._window,
                f"Save your work on “{self.project.stem}”?",
                "Names, examples and edits that are not saved will be lost.",
                {"Save": partial(self.save, proceed), "Discard": proceed},
            )

        self._workspace.editor.when_idle(check)

    def open(
        self, path: Path, data: Path | None = None, recovered: RecoveryFile | None = None
    ) -> None:
        """If its recordings have moved, offer to look for them."""

        def report(error: Exception) -> None:
            actions: dict[str, Callback] = {}
            if isinstance(error, MissingDataError):
                again = partial(self.open, path, recovered=recovered)
                actions = {
                    "Find the file…": lambda: self._dialogs.existing_file("Find it", [], again),
                    "Find its folder…": lambda: self._dialogs.folder("Find its folder", again),
                }
            show_error(self._window, f"Cannot open {path.name}", error, actions)

        on_recovered = partial(self.autosave.adopt, recovered) if recovered else None
        self.project.open(path, report, data=data, on_recovered=on_recovered)

    def offer_recovery(self) -> None:
        """Ask about the newest unsaved work that a window left when it ended unexpectedly."""
        if file := self.autosave.abandoned():

            def discard() -> None:
                file.delete()
                self.offer_recovery()

            ask(
                self._window,
                f"Recover your work on {file.description}?",
                "wearmap ended before that work was saved.",
                {"Recover": partial(self.open, file.path, recovered=file), "Discard": discard},
                cancel=("Not now", file.unlock),
            )
