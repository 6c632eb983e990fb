"""The transition graph, with the current context lit and the likeliest next one shown."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPolygonF,
    QTransform,
    QWheelEvent,
)

from wearmap.export.graph_shapes import LABEL_PT, GraphLayout, PlacedEdge, PlacedNode
from wearmap.export.wording import percent
from wearmap.model.context import ink_on
from wearmap_app.gui.drawing.brushwork import CENTRE, around, pen, scaled_font, write
from wearmap_app.gui.drawing.canvas import Canvas, no_model
from wearmap_app.gui.state.derived import GraphState, LaidOutGraph
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.scene import Scene
from wearmap_app.gui.state.selection import Selection
from wearmap_app.gui.theme import Theme, faded

_CAPTION = 28
_MOST_FITTED_SCALE, _MOST_ZOOM = 1.6, 16
_LEAST_RADIUS, _LEAST_LEGIBLE = 8, 9


class GraphPanel(Canvas):
    """The wheel zooms, a drag pans, and a double click fits the graph again."""

    lag_ms = 15

    def __init__(self, scene: Scene, theme: Value[Theme], graph: GraphState) -> None:
        super().__init__(scene, theme)
        self._graph = graph
        self._zoom, self._shift = 1.0, QPointF()
        self._nodes: list[int] = []
        watch(self._take_layout, graph.laid_out)
        watch(self.update, scene.moment)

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
        fitted = min(room.width() / layout.width, room.height() / layout.height, _MOST_FITTED_SCALE)
        scale, centre = self._zoom * fitted, room.center() + self._shift
        onto = QTransform().translate(centre.x(), centre.y()).scale(scale, -scale)
        return layout, onto.translate(-layout.width / 2, -layout.height / 2)

    def fit(self) -> None:
        self._zoom, self._shift = 1.0, QPointF()
        self.redraw()

    def excuse(self) -> str:
        if self.scene.learnt is None:
            return no_model(self.scene)
        return "" if self._graph.laid_out.now else "Laying out the graph…"

    def draw_still(self, painter: QPainter) -> None:
        theme, (layout, onto) = self.theme.now, self.view()
        chosen = {node.id for node in layout.nodes if self._is_selected(node.id)}
        meant = [e for e in layout.edges if not chosen or chosen & {e.origin, e.target}]
        for edge in layout.edges:
            painter.setOpacity(1 if edge in meant else 0.15)
            _arrow(painter, onto, edge, theme.muted)
        painter.setOpacity(1)
        self._draw_probabilities(painter, onto, layout, meant)
        for node in layout.nodes:
            painter.setOpacity(0.35 if chosen and node.id not in chosen else 1)
            self._draw_node(painter, onto, node)
        painter.setOpacity(1)
        for node in layout.nodes:
            if name := self.shown.names.get(node.id):
                centre, radius = _circle(onto, node)
                self._tag(painter, centre + QPointF(0, radius + 9), name, theme.ink)
        strip = QRectF(0, self.height() - _CAPTION - 2, self.width(), _CAPTION + 2)
        painter.fillRect(strip, QColor(theme.paper))
        painter.setFont(scaled_font(self.font(), 0.82))
        painter.setPen(QColor(theme.muted))
        wrapped = int(CENTRE) | Qt.TextFlag.TextWordWrap
        painter.drawText(strip.adjusted(8, 0, -8, -2), wrapped, self._caption)

    def draw_live(self, painter: QPainter) -> None:
        theme, (layout, onto), moment = self.theme.now, self.view(), self.scene.moment.now
        if moment is None:
            return
        painter.setClipRect(self.rect().adjusted(0, 0, 0, -_CAPTION - 2))
        current = self.shown.state_of(moment)
        following = self.shown.likeliest_after(current)
        for node in layout.nodes:
            if node.id in (current, following):
                centre, radius = _circle(onto, node)
                ring = pen(theme.cursor, 3 if node.id == current else 1.5)
                if node.id == following:
                    ring.setStyle(Qt.PenStyle.DotLine)
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.setPen(ring)
                painter.drawEllipse(centre, radius + 3.5, radius + 3.5)
        for edge in layout.edges:
            if (edge.origin, edge.target) == (current, following):
                _arrow(painter, onto, edge, theme.cursor, bolder=1)
                size = max(LABEL_PT * onto.m11(), _LEAST_LEGIBLE)
                at = _label_box(onto, edge, QFontMetricsF(self._font(size))).center()
                self._tag(painter, at, edge.label, theme.cursor, size)

    def under(self, point: QPointF) -> tuple[Selection | None, str] | None:
        (layout, onto), graph = self.view(), self.shown.graph
        if point.y() > self.height() - _CAPTION:
            return None, self._caption
        for node in layout.nodes:
            centre, radius = _circle(onto, node)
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
        zoom = min(max(self._zoom * 1.25 ** (event.angleDelta().y() / 120), 1), _MOST_ZOOM)
        about = event.position() - self.room.center()
        self._shift = about + (self._shift - about) * (zoom / self._zoom) if zoom > 1 else QPointF()
        self._zoom = zoom
        self.redraw()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.fit()

    def _take_layout(self) -> None:
        """A graph of other nodes is shown whole again."""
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
        return bool(selection.context == self.shown.graph.nodes[node]["context"])

    def _draw_probabilities(
        self, painter: QPainter, onto: QTransform, layout: GraphLayout, edges: list[PlacedEdge]
    ) -> None:
        """Words do not shrink below what can be read, so the least likely may have to give way."""
        painter.setFont(self._font(max(LABEL_PT * onto.m11(), _LEAST_LEGIBLE)))
        metrics, circles = QFontMetricsF(painter.font()), (_circle(onto, n) for n in layout.nodes)
        taken = [around(centre, 2 * radius - 1, 2 * radius - 1) for centre, radius in circles]
        for edge in sorted(edges, key=lambda each: -each.width):
            box = _label_box(onto, edge, metrics)
            if not any(map(box.intersects, taken)):
                taken.append(box)
                painter.fillRect(box, faded(self.theme.now.paper, 0.8))
                write(painter, box, edge.label, self.theme.now.ink)

    def _draw_node(self, painter: QPainter, onto: QTransform, node: PlacedNode) -> None:
        theme, held = self.theme.now, self.shown.graph.nodes[node.id]
        (centre, radius), colour = _circle(onto, node), held["colour"]
        outline = pen(faded(theme.ink, 0.7 if held["transient"] else 0.25))
        if held["transient"]:
            colour = theme.paper
            outline.setStyle(Qt.PenStyle.DashLine)
        painter.setPen(outline)
        painter.setBrush(QColor(colour))
        painter.drawEllipse(centre, radius, radius)
        painter.setFont(self._font(max(11 * onto.m11(), 9.5), bold=True))
        ink = ink_on(colour) if painter.opacity() == 1 else theme.ink
        painter.setOpacity(painter.opacity() ** 0.5)  # A faded node's number can still be read.
        write(painter, around(centre, 4 * radius, 2 * radius), str(node.id), ink)

    def _tag(self, painter: QPainter, at: QPointF, text: str, ink: str, size: float = 0) -> None:
        """Words that stay legible over arrows."""
        painter.setFont(self._font(max(size, 10.5), bold=True))
        metrics = QFontMetricsF(painter.font())
        width = min(metrics.horizontalAdvance(text), 12 * metrics.height())
        box = around(at, width + 6, metrics.height())
        if self.rect().contains(at.toPoint()):
            box.moveLeft(min(max(box.left(), 0), self.width() - box.width()))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(faded(self.theme.now.paper, 0.92))
        painter.drawRoundedRect(box, 4, 4)
        write(painter, box, text, ink)

    def _font(self, pixels: float, *, bold: bool = False) -> QFont:
        font = QFont(self.font())
        font.setPixelSize(round(pixels))
        font.setBold(bold)
        return font


def _circle(onto: QTransform, node: PlacedNode) -> tuple[QPointF, float]:
    return onto.map(QPointF(node.x, node.y)), max(node.radius * onto.m11(), _LEAST_RADIUS)


def _label_box(onto: QTransform, edge: PlacedEdge, metrics: QFontMetricsF) -> QRectF:
    """Words larger than the room that was left for them grow away from their arrow."""
    at = onto.map(QPointF(*edge.label_at))
    box = around(at, metrics.horizontalAdvance(edge.label) + 1, metrics.ascent())
    nearest = edge.curve[np.hypot(*(edge.curve - edge.label_at).T).argmin()]
    away = at - onto.map(QPointF(*nearest))
    excess = max(1 - LABEL_PT * onto.m11() / _LEAST_LEGIBLE, 0) / 2
    if abs(away.x()) > abs(away.y()):
        return box.translated(np.sign(away.x()) * excess * box.width(), 0)
    return box.translated(0, np.sign(away.y()) * excess * box.height())


def _arrow(
    painter: QPainter, onto: QTransform, edge: PlacedEdge, colour: str, bolder: float = 0
) -> None:
    first, *others = (QPointF(*each) for each in edge.curve.tolist())
    curve = QPainterPath(first)
    for at in range(0, len(others), 3):
        curve.cubicTo(others[at], others[at + 1], others[at + 2])
    painter.strokePath(onto.map(curve), pen(colour, max(edge.width * onto.m11(), 0.8) + bolder))
    painter.setPen(pen(colour, 0.8 + bolder))
    painter.setBrush(QColor(colour))
    painter.drawPolygon(onto.map(QPolygonF([QPointF(*each) for each in edge.head.tolist()])))
