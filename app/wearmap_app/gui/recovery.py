"""Automatic copies of unsaved work, and finding those that a crash has left."""

import secrets
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from wearmap.errors import WearmapError
from wearmap.project import SUFFIX
from wearmap_app.gui.state.errors import error_message
from wearmap_app.gui.state.events import watch
from wearmap_app.gui.state.project import Project
from wearmap_app.gui.state.workspace import Workspace

DELAY_MS = 5000


class RecoveryFile:
    """One copy. The window that writes it holds its lock, which a crash leaves free to take."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock = QLockFile(str(path.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)  # Only the end of its process makes a lock stale.

    @property
    def description(self) -> str:
        saved = datetime.fromtimestamp(self.path.stat().st_mtime)
        return f"“{self.path.stem.rpartition('.')[0]}”, from {saved.day} {saved:%b at %H:%M}"

    def lock(self) -> bool:
        return self._lock.tryLock(0)

    def unlock(self) -> None:
        self._lock.unlock()

    def delete(self) -> None:
        self.path.unlink(missing_ok=True)
        self.unlock()


class Autosave(QObject):
    """Writes a copy a few seconds after each change, and deletes it once the work is saved."""

    def __init__(
        self, parent: QObject, folder: Path, project: Project, workspace: Workspace
    ) -> None:
        super().__init__(parent)
        self._folder, self._project, self._workspace = folder, project, workspace
        self._file: RecoveryFile | None = None
        self.timer = QTimer(self, singleShot=True, interval=DELAY_MS)
        self.timer.timeout.connect(self._write)
        watch(self._on_change, project.version, project.unsaved)

    def abandoned(self) -> RecoveryFile | None:
        """The newest copy that no running window holds. It is returned locked."""
        with suppress(OSError):
            paths = sorted(self._folder.glob(f"[!.]*{SUFFIX}"), key=lambda p: -p.stat().st_mtime)
            return next(filter(RecoveryFile.lock, map(RecoveryFile, paths)), None)
        return None

    def adopt(self, file: RecoveryFile) -> None:
        """Go on writing to a copy that has been recovered."""
        self._delete()
        self._file = file

    def close(self, *, keep: bool) -> None:
        """Call after the workspace has closed. With `keep`, unsaved work stays recoverable."""
        self.timer.stop()
        if keep and self._project.unsaved.now:
            with suppress(WearmapError, OSError):
                self._project.writer(self._own_file().path)()
            self._own_file().unlock()
        elif self._file:
            self._file.delete()
        self._file = None

    def _on_change(self) -> None:
        if not self._project.unsaved.now:
            self.timer.stop()
            self._delete()
        elif not self.timer.isActive():
            self.timer.start()

    def _own_file(self) -> RecoveryFile:
        if self._file is None:
            with suppress(OSError):  # Writing the copy then fails, and says why.
                self._folder.mkdir(parents=True, exist_ok=True)
            name = f"{self._project.stem.lstrip('.')[:60]}.{secrets.token_hex(4)}{SUFFIX}"
            self._file = RecoveryFile(self._folder / name)
            self._file.lock()
        return self._file

    def _write(self) -> None:
        write = self._project.writer(self._own_file().path)
        self._workspace.saving.start("Saving a copy", lambda job: write(), _ignore, self._warn)

    def _delete(self) -> None:
        """In the same queue as the writes, so that no write can follow it."""
        file, self._file = self._file, None
        if file:
            self._workspace.saving.start("Saving", lambda job: file.delete(), _ignore, self._warn)

    def _warn(self, error: Exception) -> None:
        self._workspace.message_sent.emit(f"No automatic copy was saved. {error_message(error)}")


def _ignore(result: object) -> None:
    pass
