"""The texts on ribbons."""

from typing import Any, NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter

from wearmap_app.gui.plots.images import Columns


class Caption(NamedTuple):
    """`box` is in pixels from the top left of the view."""

    box: QRectF
    alignment: Qt.AlignmentFlag
    text: str
    colour: str


class Captions(pg.GraphicsObject):  # type: ignore[misc]
    """Many texts in one item. A TextItem for each is too slow (benchmarks/window_items.py)."""

    def __init__(self, font: QFont) -> None:
        super().__init__()
        self._font, self._columns, self._height = font, Columns(0, 1, 1), 0
        self._captions: list[Caption] = []

    def draw(self, captions: list[Caption], columns: Columns, height: int) -> None:
        self.prepareGeometryChange()
        self._captions, self._columns, self._height = captions, columns, height
        self.update()

    def boundingRect(self) -> QRectF:
        return self._columns.rect(0, self._height)

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.translate(self._columns.start_s, 0)
        painter.scale(self._columns.width_s, 1)
        painter.setFont(self._font)
        for box, alignment, text, colour in self._captions:
            painter.setPen(QColor(colour))
            painter.drawText(box, alignment, text)
