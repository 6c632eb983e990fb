"""The map's hexagons on the screen."""

from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Self

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPolygonF

from wearmap.arrays import Bools, Floats, Ints
from wearmap.model.grid import ROW_HEIGHT, HexGrid, hexagons
from wearmap.model.som import SelfOrganizingMap
from wearmap.model.umatrix import u_matrix
from wearmap_app.gui.drawing.painting import Pixels, image_of, pen
from wearmap_app.gui.theme import faded

_CORNER = 3**-0.5
_FINEST_PIXELS = 700


@dataclass(frozen=True)
class HexLayout:
    """A grid fitted into a box, with its first row at the bottom as in the report."""

    grid: HexGrid
    box: QRectF

    @classmethod
    def fitted(cls, grid: HexGrid, room: QRectF) -> Self:
        width, height = _extent(grid)
        scale = max(min(room.width() / width, room.height() / height), 0.01)
        box = QRectF(0, 0, width * scale, height * scale)
        box.moveCenter(room.center())
        return cls(grid, box)

    @property
    def unit_width(self) -> float:
        return self.box.width() / _extent(self.grid)[0]

    def on_screen(self, positions: Floats) -> Floats:
        corner = np.array([self.box.left(), self.box.bottom()])
        placed: Floats = corner + (positions + np.array([0.5, _CORNER])) * [1, -1] * self.unit_width
        return placed

    def centre(self, unit: int) -> QPointF:
        return QPointF(*self.on_screen(self.grid.positions[unit]))

    def unit_at(self, point: QPointF) -> int | None:
        distances = np.hypot(*(self.on_screen(self.grid.positions) - (point.x(), point.y())).T)
        return int(distances.argmin()) if distances.min() < _CORNER * self.unit_width else None

    def fill(self, painter: QPainter, colours: Pixels, *, fine: bool = False) -> None:
        """Colour each unit or, with `fine`, each cell of the U-matrix.

        Looking up each pixel's hexagon is many times faster than drawing thousands of polygons.
        """
        size = (self.box.size() * painter.deviceTransform().m11()).toSize()
        oversampling = 2 if size.width() <= _FINEST_PIXELS / 2 else 1
        width, height = max(size.width(), 1), max(size.height(), 1)
        cells = _cells_of_pixels(self.grid, fine, width * oversampling, height * oversampling)
        image = image_of(np.append(colours, np.uint32(0))[cells]).scaled(
            width, height, mode=Qt.TransformationMode.SmoothTransformation
        )
        painter.drawImage(self.box, image)

    def draw_borders(
        self, painter: QPainter, labels: Ints | Bools, colour: str, width: float
    ) -> None:
        """Draw the borders between differently labelled units."""
        sides = self.on_screen(self.grid.borders(labels.astype(np.int64))).reshape(-1, 4)
        painter.setPen(pen(colour, width))
        painter.drawLines([QLineF(*each) for each in sides.tolist()])

    def highlight(
        self, painter: QPainter, units: Bools, background: str, outline_colour: str
    ) -> None:
        """Outline some units and, unless it is only one, fade the others."""
        if units.sum() == 1:
            corners = self.on_screen(hexagons(self.grid.positions[units], 1.15)[0])
            outline = QPolygonF([QPointF(*each) for each in corners.tolist()])
            painter.setBrush(Qt.BrushStyle.NoBrush)
            for colour, width in ((background, 4.5), (outline_colour, 2)):
                painter.setPen(pen(colour, width))
                painter.drawPolygon(outline)
        elif not units.all():
            self.fill(painter, np.where(units, 0, faded(background, 0.62).rgba()).astype(np.uint32))
            self.draw_borders(painter, units, outline_colour, 1.8)

    def draw_marker(self, painter: QPainter, unit: int, colour: str, radius: float) -> None:
        """A dot that shows on any colour."""
        painter.setBrush(QColor(colour))
        for ring, width in (("#000000", 0.75 * radius), ("#FFFFFF", 0.4 * radius)):
            painter.setPen(pen(ring, width))
            painter.drawEllipse(self.centre(unit), radius, radius)


def map_colours(shares: Floats, colour_map: str) -> Pixels:
    """The colours of values from 0 to 1 on one of pyqtgraph's colour maps."""
    colours: Pixels = _colour_table(colour_map)[np.rint(255 * shares.clip(0, 1)).astype(np.intp)]
    return colours


@cache
def _colour_table(name: str) -> Pixels:
    red, green, blue = pg.colormap.get(name).getLookupTable(nPts=256, alpha=False).T.astype("u4")
    table: Pixels = np.uint32(0xFF000000) | red << 16 | green << 8 | blue
    return table


def _extent(grid: HexGrid) -> tuple[float, float]:
    return grid.columns + 0.5, (grid.rows - 1) * ROW_HEIGHT + 2 * _CORNER


@lru_cache(maxsize=8)
def _cells_of_pixels(grid: HexGrid, fine: bool, width: int, height: int) -> Ints:
    """(height, width) the hexagon that each pixel lies in, or -1."""
    centres = grid.positions
    if fine:  # The U-matrix is a lattice of the same kind at half the size, so double everything.
        blank = SelfOrganizingMap(grid, np.zeros((grid.n_units, 1)))
        centres = 2 * u_matrix(blank).positions.reshape(-1, 2)
    scale, (across, up) = 1 + fine, _extent(grid)
    x = (scale * ((np.arange(width) + 0.5) * across / width - 0.5)).astype(np.float32)
    y = (scale * (up - (np.arange(height) + 0.5) * up / height - _CORNER)).astype(np.float32)

    margin = 3
    table = np.full((scale * grid.rows + 2 * margin, scale * grid.columns + 2 * margin), -1, "i4")
    rows = np.rint(centres[:, 1] / ROW_HEIGHT).astype(int)
    columns = np.rint(centres[:, 0] - 0.5 * (rows % 2)).astype(int)
    table[rows + margin, columns + margin] = np.arange(len(centres))

    # The nearest centre lies in the nearest even row or in the nearest odd row.
    cells, distances = [], []
    for odd in (0, 1):
        row, column = 2 * np.rint((y / ROW_HEIGHT - odd) / 2) + odd, np.rint(x - 0.5 * odd)
        distances.append(((y - row * ROW_HEIGHT) ** 2)[:, None] + (x - column - 0.5 * odd) ** 2)
        cells.append(table[row.astype(int) + margin][:, column.astype(int) + margin])
    nearest: Ints = np.where(distances[0] <= distances[1], *cells)
    return nearest
