"""The cluster map, and the planes of the first five components."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from wearmap.arrays import Ints
from wearmap.export.wording import percent
from wearmap.model.context import context_colour, ink_on
from wearmap.model.context_map import ContextMap
from wearmap_app.gui.drawing.canvas import Canvas
from wearmap_app.gui.drawing.hexagons import HexLayout, map_colours
from wearmap_app.gui.drawing.painting import box_around, draw_text, pixels_of, scaled_font
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.scene import Scene
from wearmap_app.gui.state.selection import Selection
from wearmap_app.gui.theme import Theme

_MAX_PLANES = 5
_CAPTION = 16
_TRANSIENT = "#C9CDD4"


class ClustersPanel(Canvas):
    """Shows the states of the graph: the contexts or, while `before` is on, the clusters."""

    redraw_delay_ms = 60

    def __init__(self, scene: Scene, theme: Value[Theme], before: Value[bool]) -> None:
        super().__init__(scene, theme)
        self._before = before
        watch(self.redraw, before)
        watch(self.update, scene.current_row)

    def hex_layouts(self) -> tuple[HexLayout, list[HexLayout]]:
        """The map, and the planes: in a line below it, or beside it in a wide panel."""
        assert self.scene.model
        som = self.scene.model.som
        count = min(som.codebook.shape[1], _MAX_PLANES)
        room = QRectF(self.rect()).adjusted(10, 4, -10, -6)
        if room.width() < 1.35 * room.height():
            width = room.width() / _MAX_PLANES
            height = min(width, 0.22 * room.height()) + _CAPTION
            left, top = room.center().x() - count * width / 2, room.bottom() - height
            cells = [QRectF(left + at * width, top, width, height) for at in range(count)]
            room.setBottom(top - 6)
        else:
            width, height = min(0.2 * room.width(), 0.4 * room.height()), room.height() / 3
            room.setRight(room.right() - 2 * width - 6)
            left, top = room.right() + 6, room.top()
            places = (divmod(at, 2) for at in range(count))
            cells = [QRectF(left + x * width, top + y * height, width, height) for y, x in places]
        planes = [HexLayout.fitted(som.grid, each.adjusted(2, 0, -2, -_CAPTION)) for each in cells]
        return HexLayout.fitted(som.grid, room), planes

    def draw_static(self, painter: QPainter) -> None:
        assert self.scene.model
        model, theme = self.scene.model, self.theme.now
        hex_layout, planes = self.hex_layouts()
        labels = model.clustering.unit_clusters if self._before.now else model.unit_contexts
        colours = self._colours(model, int(labels.max()) + 1)
        hex_layout.fill(painter, pixels_of(colours)[labels])
        hex_layout.draw_borders(painter, labels, theme.base, 1.4)
        self._draw_numbers(painter, hex_layout, labels, colours)
        if selection := self.scene.selection.now:
            hex_layout.highlight(painter, selection.units(model), theme.base, theme.text)

        painter.setFont(scaled_font(self.font(), 0.88))
        for at, (plane, values) in enumerate(zip(planes, model.som.codebook.T, strict=False)):
            plane.fill(
                painter, map_colours(0.5 + 0.5 * values / (abs(values).max() or 1), "CET-D1")
            )
            below = QPointF(plane.box.center().x(), plane.box.bottom() + _CAPTION / 2 + 1)
            draw_text(painter, box_around(below, 60, _CAPTION), f"PC{at + 1}", theme.muted)

    def draw_overlay(self, painter: QPainter) -> None:
        if current_row := self.scene.current_row.now:
            hex_layout, planes = self.hex_layouts()
            radius = min(max(0.45 * hex_layout.unit_width, 4), 8)
            hex_layout.draw_marker(
                painter, current_row.unit, context_colour(current_row.context), radius
            )
            for plane in planes:
                plane.draw_marker(painter, current_row.unit, "#000000", 2.2)

    def hit_test(self, point: QPointF) -> tuple[Selection, str] | None:
        assert self.scene.model
        model, (hex_layout, planes) = self.scene.model, self.hex_layouts()
        for at, plane in enumerate(planes):
            if (unit := plane.unit_at(point)) is not None:
                share = percent(model.projection.explained_variance[at])
                words = f"Component {at + 1}, with {share} of the variance"
                return Selection(unit=unit), f"{words}\n{model.som.codebook[unit, at]:.2f} here"
        if (unit := hex_layout.unit_at(point)) is None:
            return None
        context, cluster = model.unit_contexts[unit], model.clustering.unit_clusters[unit]
        words = f"Cluster {cluster}, in context {self.scene.title(int(context))}"
        if self._before.now:
            return Selection(cluster=int(cluster)), words
        return Selection(context=int(context)), words

    def _draw_numbers(
        self, painter: QPainter, hex_layout: HexLayout, labels: Ints, colours: list[str]
    ) -> None:
        """Each as near to the middle of its region as the others allow. Small regions go first."""
        painter.setFont(scaled_font(self.font(), 0.92, bold=True))
        places, taken = hex_layout.on_screen(hex_layout.grid.positions), list[QRectF]()
        present, sizes = np.unique(labels, return_counts=True)
        for label in present[np.argsort(sizes)].tolist():
            own, middle = (
                places[labels == label],
                places[hex_layout.grid.deepest_unit(labels == label)],
            )
            width = max(painter.fontMetrics().horizontalAdvance(str(label)) + 3, 13)
            nearest_first = own[np.argsort(np.hypot(*(own - middle).T))]
            boxes = (box_around(QPointF(*each), width, 13) for each in nearest_first.tolist())
            if box := next((each for each in boxes if not any(map(each.intersects, taken))), None):
                taken.append(box)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(QColor(colours[label]))  # For regions thinner than the text.
                painter.drawRoundedRect(box, 5, 5)
                draw_text(painter, box, str(label), ink_on(colours[label]))

    def _colours(self, model: ContextMap, count: int) -> list[str]:
        if not self._before.now:
            return [context_colour(context) for context in range(count)]
        return [
            _TRANSIENT if cluster in model.transient else context_colour(context)
            for cluster, context in enumerate(model.cluster_contexts.tolist())
        ]
