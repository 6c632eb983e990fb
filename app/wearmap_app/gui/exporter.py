"""Exporting results and pictures, and copying the command line."""

from pathlib import Path

from PySide6.QtCore import QPoint, QRectF, QSize
from PySide6.QtGui import QColor, QGuiApplication, QImage, QPainter
from PySide6.QtWidgets import QDockWidget, QWidget

from wearmap.atomic import atomic_file
from wearmap.errors import SettingError, WearmapError
from wearmap.export.wording import SIMULATED
from wearmap_app.gui.dialogs.paths import PathDialogs
from wearmap_app.gui.drawing.painting import RIGHT, draw_text
from wearmap_app.gui.preferences import Preferences
from wearmap_app.gui.state.events import Value
from wearmap_app.gui.state.exports import Export
from wearmap_app.gui.state.request import command_line
from wearmap_app.gui.state.workspace import Workspace
from wearmap_app.gui.theme import Theme

PICTURES = {".png": "PNG", ".jpg": "JPEG"}

_PRINT_SCALE = 3
_CAPTION_HEIGHT = 20


class Exporter:
    def __init__(
        self, window: QWidget, workspace: Workspace, preferences: Preferences, theme: Value[Theme]
    ) -> None:
        self._window, self._workspace, self._theme = window, workspace, theme
        self._dialogs = PathDialogs(window, preferences, "export")

    def ask(self, export: Export) -> None:
        def start(path: Path) -> None:
            self._workspace.editor.when_idle(lambda: export.start(self._workspace, path))

        if export.formats:
            self._dialogs.new_file(export.title, export.stem, export.formats, start)
        else:
            self._dialogs.folder(export.title, start)

    def ask_for_picture(self, dock: QDockWidget | None) -> None:
        """Save a panel or, for None, the whole window."""

        def start(path: Path) -> None:
            image = (
                self._picture(dock.widget(), self._workspace.scene.simulated)
                if dock
                else self._picture(self._window, False)
            )
            self._workspace.export(path, lambda job: save_picture(image, path))

        stem = dock.windowTitle().lower() if dock else "window"
        self._dialogs.new_file("Export a picture", stem, PICTURES, start)

    def copy_command_line(self) -> None:
        scene = self._workspace.scene
        if request := self._workspace.request:
            track = scene.track.now if scene.tracks[:1] != [scene.track.now] else None
            command = command_line(request, track)
            QGuiApplication.clipboard().setText(command)
            found = scene.analysis.now.found if scene.analysis.now else None
            caveat = ", without your edits" if found and found.edited else ""
            self._workspace.message_sent.emit(f"Copied{caveat}: {command}")

    def _picture(self, widget: QWidget, simulated: bool) -> QImage:
        """Drawn anew at a resolution for print."""
        size = widget.size() + QSize(0, _CAPTION_HEIGHT * simulated)
        image = QImage(size * _PRINT_SCALE, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(_PRINT_SCALE)
        image.fill(QColor(self._theme.now.base))
        with QPainter(image) as painter:
            widget.render(painter, QPoint())
            if simulated:
                box = QRectF(0, widget.height(), widget.width() - 10, _CAPTION_HEIGHT)
                draw_text(painter, box, SIMULATED, self._theme.now.warning, RIGHT)
        return image


def require_picture_name(path: Path) -> None:
    if path.suffix.lower() not in (*PICTURES, ".jpeg"):
        raise SettingError(f"Cannot tell a format from {path.name}. Use {' or '.join(PICTURES)}.")


def save_picture(image: QImage, path: Path) -> None:
    require_picture_name(path)
    with atomic_file(path) as scratch:
        if not image.save(str(scratch)):
            raise WearmapError(f"Cannot write {path}. The disk may be full.")
