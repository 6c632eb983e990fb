"""Small QPainter routines that several panels use."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter, QPen

from wearmap.export.wording import one_line
from wearmap.model.context import context_colour, ink_on

Pixels = NDArray[np.uint32]
"""Colours as 0xAARRGGBB."""

CENTRE = Qt.AlignmentFlag.AlignCenter
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def pen(colour: str | QColor, width: float = 1.0) -> QPen:
    cap, join = Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin
    return QPen(QColor(colour), width, Qt.PenStyle.SolidLine, cap, join)


def scaled_font(font: QFont, scale: float, *, bold: bool = False) -> QFont:
    scaled = QFont(font)
    scaled.setPointSizeF(font.pointSizeF() * scale)
    scaled.setBold(bold)
    return scaled


def draw_text(
    painter: QPainter,
    box: QRectF,
    text: str,
    colour: str | QColor,
    align: Qt.AlignmentFlag = CENTRE,
) -> None:
    """Draw one line of text, shortened to fit the box."""
    metrics = QFontMetricsF(painter.font())
    painter.setPen(QColor(colour))
    text = metrics.elidedText(one_line(text), Qt.TextElideMode.ElideRight, box.width() + 0.5)
    painter.drawText(box, int(align) | Qt.TextFlag.TextDontClip, text)


def box_around(centre: QPointF, width: float, height: float) -> QRectF:
    return QRectF(centre.x() - width / 2, centre.y() - height / 2, width, height)


def draw_badge(painter: QPainter, box: QRectF, context: int) -> None:
    """A context's number on its colour."""
    colour = context_colour(context)
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colour))
    painter.drawRoundedRect(box, 4, 4)
    painter.setFont(scaled_font(painter.font(), 0.9 if box.width() > 19 else 0.75, bold=True))
    draw_text(painter, box.adjusted(-8, 0, 8, 0), str(context), ink_on(colour))
    painter.restore()


def pixels_of(colours: list[str]) -> Pixels:
    return np.array([QColor(each).rgba() for each in colours], dtype=np.uint32)


def image_of(pixels: Pixels) -> QImage:
    """A picture of (height, width) colours."""
    height, width = pixels.shape
    return QImage(pixels.tobytes(), width, height, QImage.Format.Format_ARGB32).copy()
