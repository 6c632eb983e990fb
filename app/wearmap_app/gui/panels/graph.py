"""The transition graph, with rings on the current context and the likeliest next one."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QMouseEvent,
    QPainter,
    QTransform,
    QWheelEvent,
)

from wearmap.export.graph_shapes import LABEL_PT, GraphLayout, PlacedEdge, PlacedNode
from wearmap.export.wording import percent
from wearmap.model.context import ink_on
from wearmap_app.gui.drawing.canvas import Canvas, no_model_text
from wearmap_app.gui.drawing.graph_parts import (
    MIN_FONT_PX,
    area,
    draw_arrow,
    label_box,
    node_boxes,
    node_circle,
    tag_box,
)
from wearmap_app.gui.drawing.painting import CENTRE, box_around, draw_text, pen, scaled_font
from wearmap_app.gui.state.derived import GraphState, LaidOutGraph
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.scene import Scene
from wearmap_app.gui.state.selection import Selection
from wearmap_app.gui.theme import Theme, faded

_CAPTION = 28
_MAX_FITTED_SCALE, _MAX_ZOOM = 1.6, 16
_NAME_FONT_PX = 11
_LABEL_GAP = 6
_ARROW_COST = 20  # Covering one point of an arrow counts as much as this many square pixels.


class GraphPanel(Canvas):
    """The wheel zooms, a drag pans, and a double click fits the graph again.

    Where there is no room for every label, only each node's loop and likeliest exit have one.
    """

    redraw_delay_ms = 15

    def __init__(self, scene: Scene, theme: Value[Theme], graph: GraphState) -> None:
        super().__init__(scene, theme)
        self._graph = graph
        self._zoom, self._shift = 1.0, QPointF()
        self._nodes: list[int] = []
        watch(self._take_layout, graph.laid_out)
        watch(self.update, scene.current_row)

    @property
    def shown(self) -> LaidOutGraph:
        assert self._graph.laid_out.now
        return self._graph.laid_out.now

    @property
    def room(self) -> QRectF:
        return QRectF(self.rect()).adjusted(14, 8, -14, -_CAPTION - 8)

    def view(self) -> tuple[GraphLayout, QTransform]:
        """The layout that suits the panel's shape, and how its points become pixels."""
        room = self.room
        layout = self.shown.fitting(room.width(), room.height())
        fitted = min(room.width() / layout.width, room.height() / layout.height, _MAX_FITTED_SCALE)
        scale, centre = self._zoom * fitted, room.center() + self._shift
        transform = QTransform().translate(centre.x(), centre.y()).scale(scale, -scale)
        return layout, transform.translate(-layout.width / 2, -layout.height / 2)

    def fit(self) -> None:
        self._zoom, self._shift = 1.0, QPointF()
        self.redraw()

    def placeholder(self) -> str:
        if self.scene.model is None:
            return no_model_text(self.scene)
        return "" if self._graph.laid_out.now else "Laying out the graph…"

    def draw_static(self, painter: QPainter) -> None:
        theme, (layout, transform) = self.theme.now, self.view()
        chosen = {node.id for node in layout.nodes if self._is_selected(node.id)}
        selected = [e for e in layout.edges if not chosen or chosen & {e.origin, e.target}]
        crowded = not chosen and LABEL_PT * transform.m11() < MIN_FONT_PX
        if crowded:
            selected = [
                e for e in selected if e.target in (e.origin, self.shown.likeliest_after(e.origin))
            ]
        for edge in layout.edges:
            painter.setOpacity(1 if edge in selected else 0.35 if crowded else 0.15)
            draw_arrow(painter, transform, edge, theme.muted)
        painter.setOpacity(1)
        taken = node_boxes(transform, layout)
        names = self._place_names(transform, layout, taken)
        self._draw_probabilities(painter, transform, selected, taken)
        for node in layout.nodes:
            painter.setOpacity(0.35 if chosen and node.id not in chosen else 1)
            self._draw_node(painter, transform, node)
        painter.setOpacity(1)
        for centre, name in names:
            self._draw_tag(painter, centre, name, theme.text)
        strip = QRectF(0, self.height() - _CAPTION - 2, self.width(), _CAPTION + 2)
        painter.fillRect(strip, QColor(theme.base))
        painter.setFont(scaled_font(self.font(), 0.82))
        painter.setPen(QColor(theme.muted))
        wrapped = int(CENTRE) | Qt.TextFlag.TextWordWrap
        painter.drawText(strip.adjusted(8, 0, -8, -2), wrapped, self._caption)

    def draw_overlay(self, painter: QPainter) -> None:
        theme, (layout, transform), current_row = (
            self.theme.now,
            self.view(),
            self.scene.current_row.now,
        )
        if current_row is None:
            return
        painter.setClipRect(self.rect().adjusted(0, 0, 0, -_CAPTION - 2))
        current = self.shown.state_of(current_row)
        following = self.shown.likeliest_after(current)
        for node in layout.nodes:
            if node.id in (current, following):
                centre, radius = node_circle(transform, node)
                ring = pen(theme.cursor, 3 if node.id == current else 1.5)
                if node.id == following:
                    ring.setStyle(Qt.PenStyle.DotLine)
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.setPen(ring)
                painter.drawEllipse(centre, radius + 3.5, radius + 3.5)
        for edge in layout.edges:
            if (edge.origin, edge.target) == (current, following):
                draw_arrow(painter, transform, edge, theme.cursor, bolder=1)
                size = max(LABEL_PT * transform.m11(), MIN_FONT_PX)
                box = label_box(transform, edge, QFontMetricsF(self._font(size)))
                if not any(map(box.intersects, node_boxes(transform, layout))):
                    self._draw_tag(painter, box.center(), edge.label, theme.cursor, size)

    def hit_test(self, point: QPointF) -> tuple[Selection | None, str] | None:
        (layout, transform), graph = self.view(), self.shown.graph
        if point.y() > self.height() - _CAPTION:
            return None, self._caption
        for node in layout.nodes:
            centre, radius = node_circle(transform, node)
            if np.hypot(point.x() - centre.x(), point.y() - centre.y()) <= radius + 2:
                held = graph.nodes[node.id]
                lines = [f"{node.id}: {held['label']}", f"{percent(held['share'])} of the time"]
                lines += [
                    f"{'stays' if edge.target == node.id else f'to {edge.target}'}: {edge.label}"
                    for edge in layout.edges
                    if edge.origin == node.id
                ]
                return self._selection(node.id), "\n".join(lines)
        return None

    def drag(self, point: QPointF, by: QPointF) -> None:
        self._shift += by
        self.redraw()

    def wheelEvent(self, event: QWheelEvent) -> None:
        zoom = min(max(self._zoom * 1.25 ** (event.angleDelta().y() / 120), 1), _MAX_ZOOM)
        about = event.position() - self.room.center()
        self._shift = about + (self._shift - about) * (zoom / self._zoom) if zoom > 1 else QPointF()
        self._zoom = zoom
        self.redraw()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.fit()

    def _take_layout(self) -> None:
        """When the nodes change, the zoom is reset."""
        laid_out, nodes = self._graph.laid_out.now, self._nodes
        self._nodes = list(laid_out.graph) if laid_out else []
        if self._nodes != nodes:
            self.fit()
        self.redraw()

    @property
    def _caption(self) -> str:
        return str(self.shown.graph.graph["caption"])

    def _selection(self, node: int) -> Selection:
        return Selection(cluster=node) if self.shown.before else Selection(context=node)

    def _is_selected(self, node: int) -> bool:
        selection = self.scene.selection.now
        if selection is None:
            return False
        if selection.cluster is not None and self.shown.before:
            return selection.cluster == node
        return self.shown.graph.nodes[node]["context"] in selection.contexts

    def _place_names(
        self, transform: QTransform, layout: GraphLayout, taken: list[QRectF]
    ) -> list[tuple[QPointF, str]]:
        """Put each name on the side of its node where it covers least. Adds to `taken`."""
        metrics, placed = QFontMetricsF(self._font(_NAME_FONT_PX, bold=True)), []

        arrow_points = [
            transform.map(QPointF(*point))
            for edge in (layout.edges if any(self.shown.names.values()) else ())
            for point in (*edge.curve.tolist(), edge.label_at)
        ]

        def overlap(box: QRectF) -> float:
            outside = area(box) - area(box & QRectF(self.rect()).adjusted(0, 0, 0, -_CAPTION))
            on_arrows = _ARROW_COST * sum(map(box.contains, arrow_points))
            return outside + on_arrows + sum(area(box & each) for each in taken)

        for node in layout.nodes:
            if name := self.shown.names.get(node.id):
                centre, radius = node_circle(transform, node)
                box = tag_box(centre, name, metrics)
                dx, dy = radius + box.width() / 2 + 3, radius + box.height() / 2 + 3
                sides = ((0, dy), (dx, 0), (-dx, 0), (0, -dy))
                box = min((box.translated(*side) for side in sides), key=overlap)
                taken.append(box)
                placed.append((box.center(), name))
        return placed

    def _draw_probabilities(
        self, painter: QPainter, transform: QTransform, edges: list[PlacedEdge], taken: list[QRectF]
    ) -> None:
        """Text has a smallest size, so where labels would crowd, the least likely are left out."""
        painter.setFont(self._font(max(LABEL_PT * transform.m11(), MIN_FONT_PX)))
        metrics = QFontMetricsF(painter.font())
        for edge in sorted(edges, key=lambda each: -each.width):
            box = label_box(transform, edge, metrics)
            if not any(map(box.intersects, taken)):
                taken.append(box.adjusted(-_LABEL_GAP, -_LABEL_GAP, _LABEL_GAP, _LABEL_GAP))
                painter.fillRect(box, faded(self.theme.now.base, 0.8))
                draw_text(painter, box, edge.label, self.theme.now.text)

    def _draw_node(self, painter: QPainter, transform: QTransform, node: PlacedNode) -> None:
        theme, held = self.theme.now, self.shown.graph.nodes[node.id]
        (centre, radius), colour = node_circle(transform, node), held["colour"]
        outline = pen(faded(theme.text, 0.7 if held["transient"] else 0.25))
        if held["transient"]:
            colour = theme.base
            outline.setStyle(Qt.PenStyle.DashLine)
        painter.setPen(outline)
        painter.setBrush(QColor(colour))
        painter.drawEllipse(centre, radius, radius)
        painter.setFont(self._font(max(11 * transform.m11(), 9.5), bold=True))
        ink = ink_on(colour) if painter.opacity() == 1 else theme.text
        painter.setOpacity(painter.opacity() ** 0.5)  # A faded node's number can still be read.
        draw_text(painter, box_around(centre, 4 * radius, 2 * radius), str(node.id), ink)

    def _draw_tag(
        self, painter: QPainter, at: QPointF, text: str, ink: str, size: float = 0
    ) -> None:
        """Text on a background of its own, so that it can be read over arrows."""
        painter.setFont(self._font(max(size, _NAME_FONT_PX), bold=True))
        box = tag_box(at, text, QFontMetricsF(painter.font()))
        if self.rect().contains(at.toPoint()):
            box.moveLeft(min(max(box.left(), 0), self.width() - box.width()))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(faded(self.theme.now.base, 0.92))
        painter.drawRoundedRect(box, 4, 4)
        draw_text(painter, box, text, ink)

    def _font(self, pixels: float, *, bold: bool = False) -> QFont:
        font = QFont(self.font())
        font.setPixelSize(round(pixels))
        font.setBold(bold)
        return font
