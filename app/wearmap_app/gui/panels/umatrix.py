"""The U-matrix, with the borders of contexts, the current unit and its trail."""

from itertools import pairwise

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from wearmap.model.context import context_colour
from wearmap.model.umatrix import u_matrix
from wearmap_app.gui.drawing.brushwork import LEFT, RIGHT, image_of, pen, scaled_font, write
from wearmap_app.gui.drawing.canvas import Canvas
from wearmap_app.gui.drawing.hexagons import Honeycomb, shaded
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.scene import TRAIL_ROWS, Scene
from wearmap_app.gui.state.selection import Selection
from wearmap_app.gui.theme import Theme, faded

_COLOUR_MAP = "viridis"
_TOP_PERCENTILE = 97  # One steep ridge would leave all the others in the dark.
_TRAIL = "#FF5C8A"
_BAR_ROOM = 36


class UMatrixPanel(Canvas):
    """A click selects a unit."""

    lag_ms = 30

    def __init__(self, scene: Scene, theme: Value[Theme]) -> None:
        super().__init__(scene, theme)
        watch(self.update, scene.moment)

    @property
    def honeycomb(self) -> Honeycomb:
        assert self.scene.learnt
        room = QRectF(self.rect()).adjusted(10, 4, -10, -_BAR_ROOM - 6)
        return Honeycomb.fitted(self.scene.learnt.som.grid, room)

    def draw_still(self, painter: QPainter) -> None:
        assert self.scene.learnt
        learnt, honeycomb, theme = self.scene.learnt, self.honeycomb, self.theme.now
        distances = u_matrix(learnt.som).values.ravel()
        least, most = float(distances.min()), float(np.percentile(distances, _TOP_PERCENTILE))
        honeycomb.fill(
            painter, shaded((distances - least) / (most - least or 1), _COLOUR_MAP), fine=True
        )
        honeycomb.part(painter, learnt.unit_contexts, "#FFFFFF", 1.2)
        if selection := self.scene.selection.now:
            honeycomb.spotlight(painter, selection.units(learnt), theme.paper, theme.ink)

        width = max(honeycomb.box.width(), min(self.width() - 20, 220))
        bar = QRectF((self.width() - width) / 2, honeycomb.box.bottom() + 9, width, 8)
        painter.drawImage(bar, image_of(shaded(np.linspace(0, 1, 256), _COLOUR_MAP)[None]))
        words = QRectF(bar.left(), bar.bottom() + 2, width, 16)
        painter.setFont(scaled_font(self.font(), 0.88))
        write(painter, words, f"{least:.2f}", theme.muted, LEFT)
        write(painter, words, f"\N{GREATER-THAN OR EQUAL TO}{most:.3g}", theme.muted, RIGHT)
        title = "distance to neighbours" if width > 205 else "distance"
        write(painter, words.adjusted(36, 0, -40, 0), title, theme.muted)

    def draw_live(self, painter: QPainter) -> None:
        if moment := self.scene.moment.now:
            honeycomb = self.honeycomb
            places = honeycomb.on_screen(honeycomb.grid.positions[list(moment.trail)]).tolist()
            for at, (one, other) in enumerate(pairwise(places), TRAIL_ROWS + 2 - len(places)):
                recency = at / TRAIL_ROWS
                if one != other:
                    painter.setPen(pen(faded(_TRAIL, 0.1 + 0.9 * recency**2), 1 + 1.4 * recency))
                    painter.drawLine(QPointF(*one), QPointF(*other))
            radius = min(max(0.5 * honeycomb.unit_width, 5), 9)
            honeycomb.mark(painter, moment.unit, context_colour(moment.context), radius)

    def under(self, point: QPointF) -> tuple[Selection, str] | None:
        assert self.scene.learnt
        if (unit := self.honeycomb.unit_at(point)) is None:
            return None
        context = int(self.scene.learnt.unit_contexts[unit])
        return Selection(unit=unit), f"Unit {unit}, in context {self.scene.title(context)}"
