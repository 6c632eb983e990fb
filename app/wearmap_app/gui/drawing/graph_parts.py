"""Where a laid-out graph's nodes and labels fall on the screen, and its arrows."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPainterPath, QPolygonF, QTransform

from wearmap.export.graph_shapes import LABEL_PT, GraphLayout, PlacedEdge, PlacedNode
from wearmap_app.gui.drawing.painting import box_around, pen

MIN_FONT_PX = 9

_MIN_RADIUS = 8


def node_circle(transform: QTransform, node: PlacedNode) -> tuple[QPointF, float]:
    return transform.map(QPointF(node.x, node.y)), max(node.radius * transform.m11(), _MIN_RADIUS)


def node_boxes(transform: QTransform, layout: GraphLayout) -> list[QRectF]:
    circles = (node_circle(transform, node) for node in layout.nodes)
    return [box_around(centre, 2 * radius - 1, 2 * radius - 1) for centre, radius in circles]


def area(box: QRectF) -> float:
    return box.width() * box.height()


def tag_box(centre: QPointF, text: str, metrics: QFontMetricsF) -> QRectF:
    width = min(metrics.horizontalAdvance(text), 12 * metrics.height())
    return box_around(centre, width + 6, metrics.height())


def label_box(transform: QTransform, edge: PlacedEdge, metrics: QFontMetricsF) -> QRectF:
    """A label that is larger than the layout allowed for is moved away from its arrow."""
    at = transform.map(QPointF(*edge.label_at))
    box = box_around(at, metrics.horizontalAdvance(edge.label) + 1, metrics.ascent())
    nearest = edge.curve[np.hypot(*(edge.curve - edge.label_at).T).argmin()]
    away = at - transform.map(QPointF(*nearest))
    excess = max(1 - LABEL_PT * transform.m11() / MIN_FONT_PX, 0) / 2
    if abs(away.x()) > abs(away.y()):
        return box.translated(np.sign(away.x()) * excess * box.width(), 0)
    return box.translated(0, np.sign(away.y()) * excess * box.height())


def draw_arrow(
    painter: QPainter, transform: QTransform, edge: PlacedEdge, colour: str, bolder: float = 0
) -> None:
    first, *others = (QPointF(*each) for each in edge.curve.tolist())
    curve = QPainterPath(first)
    for at in range(0, len(others), 3):
        curve.cubicTo(others[at], others[at + 1], others[at + 2])
    painter.strokePath(
        transform.map(curve), pen(colour, max(edge.width * transform.m11(), 0.8) + bolder)
    )
    painter.setPen(pen(colour, 0.8 + bolder))
    painter.setBrush(QColor(colour))
    painter.drawPolygon(transform.map(QPolygonF([QPointF(*each) for each in edge.head.tolist()])))
