"""The U-matrix, with the borders of contexts, the current unit and its trail."""

from itertools import pairwise

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from wearmap.model.context import context_colour
from wearmap.model.umatrix import u_matrix
from wearmap_app.gui.drawing.canvas import Canvas
from wearmap_app.gui.drawing.hexagons import HexLayout, map_colours
from wearmap_app.gui.drawing.painting import LEFT, RIGHT, draw_text, image_of, pen, scaled_font
from wearmap_app.gui.state.current_row import TRAIL_ROWS
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.scene import Scene
from wearmap_app.gui.state.selection import Selection
from wearmap_app.gui.theme import Theme, faded

_COLOUR_MAP = "viridis"
_TOP_PERCENTILE = 97  # Otherwise one very large distance would darken all the others.
_TRAIL = "#FF5C8A"
_BAR_ROOM = 36


class UMatrixPanel(Canvas):
    """A click selects a unit."""

    redraw_delay_ms = 30

    def __init__(self, scene: Scene, theme: Value[Theme]) -> None:
        super().__init__(scene, theme)
        watch(self.update, scene.current_row)

    @property
    def hex_layout(self) -> HexLayout:
        assert self.scene.model
        room = QRectF(self.rect()).adjusted(10, 4, -10, -_BAR_ROOM - 6)
        return HexLayout.fitted(self.scene.model.som.grid, room)

    def draw_static(self, painter: QPainter) -> None:
        assert self.scene.model
        model, hex_layout, theme = self.scene.model, self.hex_layout, self.theme.now
        distances = u_matrix(model.som).values.ravel()
        least, most = float(distances.min()), float(np.percentile(distances, _TOP_PERCENTILE))
        hex_layout.fill(
            painter, map_colours((distances - least) / (most - least or 1), _COLOUR_MAP), fine=True
        )
        hex_layout.draw_borders(painter, model.unit_contexts, "#FFFFFF", 1.2)
        if selection := self.scene.selection.now:
            hex_layout.highlight(painter, selection.units(model), theme.base, theme.text)

        width = max(hex_layout.box.width(), min(self.width() - 20, 220))
        bar = QRectF((self.width() - width) / 2, hex_layout.box.bottom() + 9, width, 8)
        painter.drawImage(bar, image_of(map_colours(np.linspace(0, 1, 256), _COLOUR_MAP)[None]))
        words = QRectF(bar.left(), bar.bottom() + 2, width, 16)
        painter.setFont(scaled_font(self.font(), 0.88))
        draw_text(painter, words, f"{least:.2f}", theme.muted, LEFT)
        draw_text(painter, words, f"\N{GREATER-THAN OR EQUAL TO}{most:.3g}", theme.muted, RIGHT)
        title = "distance to neighbours" if width > 205 else "distance"
        draw_text(painter, words.adjusted(36, 0, -40, 0), title, theme.muted)

    def draw_overlay(self, painter: QPainter) -> None:
        if current_row := self.scene.current_row.now:
            hex_layout = self.hex_layout
            places = hex_layout.on_screen(
                hex_layout.grid.positions[list(current_row.trail)]
            ).tolist()
            for at, (one, other) in enumerate(pairwise(places), TRAIL_ROWS + 2 - len(places)):
                recency = at / TRAIL_ROWS
                if one != other:
                    painter.setPen(pen(faded(_TRAIL, 0.1 + 0.9 * recency**2), 1 + 1.4 * recency))
                    painter.drawLine(QPointF(*one), QPointF(*other))
            radius = min(max(0.5 * hex_layout.unit_width, 5), 9)
            hex_layout.draw_marker(
                painter, current_row.unit, context_colour(current_row.context), radius
            )

    def hit_test(self, point: QPointF) -> tuple[Selection, str] | None:
        assert self.scene.model
        if (unit := self.hex_layout.unit_at(point)) is None:
            return None
        context = int(self.scene.model.unit_contexts[unit])
        return Selection(unit=unit), f"Unit {unit}, in context {self.scene.title(context)}"
