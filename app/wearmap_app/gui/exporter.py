"""All the ways in which results leave the window."""

from pathlib import Path

from PySide6.QtCore import QPoint, QRectF, QSize
from PySide6.QtGui import QColor, QGuiApplication, QImage, QPainter
from PySide6.QtWidgets import QDockWidget, QWidget

from wearmap.atomic import atomic_file
from wearmap.errors import SettingError, WearmapError
from wearmap.export.wording import SIMULATED
from wearmap_app.gui.dialogs.paths import PathAsker
from wearmap_app.gui.drawing.brushwork import RIGHT, write
from wearmap_app.gui.preferences import Preferences
from wearmap_app.gui.state.events import Value
from wearmap_app.gui.state.exports import Export
from wearmap_app.gui.state.request import command_line
from wearmap_app.gui.state.workspace import Workspace
from wearmap_app.gui.theme import Theme

PICTURES = {".png": "PNG", ".jpg": "JPEG"}

_PRINT_SCALE = 3
_STAMP = 20


class Exporter:
    def __init__(
        self, window: QWidget, workspace: Workspace, preferences: Preferences, theme: Value[Theme]
    ) -> None:
        self._window, self._workspace, self._theme = window, workspace, theme
        self._ask = PathAsker(window, preferences, "export")

    def ask(self, export: Export) -> None:
        def start(path: Path) -> None:
            export.start(self._workspace, path)

        if export.formats:
            self._ask.new_file(export.title, export.stem, export.formats, start)
        else:
            self._ask.folder(export.title, start)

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
        self._ask.new_file("Export a picture", stem, PICTURES, start)

    def copy_command_line(self) -> None:
        scene = self._workspace.scene
        if request := self._workspace.request:
            track = scene.track.now if scene.tracks[:1] != [scene.track.now] else None
            command = command_line(request, track)
            QGuiApplication.clipboard().setText(command)
            self._workspace.told.tell(f"Copied: {command}")

    def _picture(self, widget: QWidget, stamped: bool) -> QImage:
        """Drawn anew at a resolution for print."""
        size = widget.size() + QSize(0, _STAMP * stamped)
        image = QImage(size * _PRINT_SCALE, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(_PRINT_SCALE)
        image.fill(QColor(self._theme.now.paper))
        with QPainter(image) as painter:
            widget.render(painter, QPoint())
            if stamped:
                box = QRectF(0, widget.height(), widget.width() - 10, _STAMP)
                write(painter, box, SIMULATED, self._theme.now.warning, RIGHT)
        return image


def require_picture_name(path: Path) -> None:
    if path.suffix.lower() not in (*PICTURES, ".jpeg"):
        raise SettingError(f"Cannot tell a format from {path.name}. Use {' or '.join(PICTURES)}.")


def save_picture(image: QImage, path: Path) -> None:
    require_picture_name(path)
    with atomic_file(path) as scratch:
        if not image.save(str(scratch)):
            raise WearmapError(f"Cannot write {path}. The disk may be full.")
