"""The program's icon, and line icons in any colour."""

from functools import cache
from importlib.resources import files

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

_PATHS = {
    "open": "M3 19V5h6l2 3h10v11z",
    "export": "M12 15V4M8 8l4-4 4 4M4 14v6h16v-6",
    "play": "M7 4l13 8-13 8z",
    "pause": "M8 5v14M16 5v14",
    "previous": "M6 5v14M19 5l-9 7 9 7z",
    "next": "M18 5v14M5 5l9 7-9 7z",
    "online": "M2 12h4l3-7 5 14 3-7h5",
    "close": "M6 6l12 12M18 6L6 18",
    "recordings": "M4 6h1M9 6h11M4 12h1M9 12h11M4 18h1M9 18h11",
    "save": "M4 4h13l3 3v13H4zM8 4v5h7V4M8 20v-6h8v6",
    "undo": "M8 5l-4 4 4 4M4 9h10a5 5 0 0 1 0 10h-4",
    "redo": "M16 5l4 4-4 4M20 9H10a5 5 0 0 0 0 10h4",
    "reset": "M4 4v5h5M4.5 9a8 8 0 1 1 0 6",
    "channels": "M4 6h16M4 12h16M4 18h16M9 3v6M15 9v6M8 15v6",
    "fit": "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
    "zoom in": "M3 10a7 7 0 1 0 14 0a7 7 0 1 0-14 0M15 15l6 6M7 10h6M10 7v6",
    "zoom out": "M3 10a7 7 0 1 0 14 0a7 7 0 1 0-14 0M15 15l6 6M7 10h6",
}


@cache
def line_icon(name: str, colour: str) -> QIcon:
    icon = QIcon()
    for mode, opacity in ((QIcon.Mode.Normal, 1), (QIcon.Mode.Disabled, 0.3)):
        drawing = (
            '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24">'
            f'<path d="{_PATHS[name]}" fill="none" stroke="{colour}" opacity="{opacity}" '
            'stroke-width="2" stroke-linecap="round" stroke-linejoin="round"/></svg>'
        )
        _add_drawing(icon, drawing.encode(), (12, 18, 24, 36, 54), mode)
    return icon


@cache
def program_icon() -> QIcon:
    icon, drawing = QIcon(), files("wearmap_app.gui").joinpath("icon.svg").read_bytes()
    _add_drawing(icon, drawing, (16, 32, 64, 128, 256), QIcon.Mode.Normal)
    return icon


def _add_drawing(icon: QIcon, drawing: bytes, sizes: tuple[int, ...], mode: QIcon.Mode) -> None:
    renderer = QSvgRenderer(drawing)
    for size in sizes:
        picture = QPixmap(size, size)
        picture.fill(Qt.GlobalColor.transparent)
        with QPainter(picture) as painter:
            renderer.render(painter)
        icon.addPixmap(picture, mode)
