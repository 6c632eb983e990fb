"""A pyqtgraph plot with time across it and rows down it."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QHelpEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip

from wearmap_app.gui.drawing.canvas import draw_placeholder
from wearmap_app.gui.drawing.painting import scaled_font
from wearmap_app.gui.plots.axes import ClockAxis, RowAxis
from wearmap_app.gui.plots.images import Columns
from wearmap_app.gui.state.events import Value
from wearmap_app.gui.theme import Theme
from wearmap_app.gui.widgets import plain_tooltip

_RIGHT_MARGIN, _AXIS_HEIGHT = 20, 19

pg.setConfigOption("mouseRateLimit", 0)  # Qt already merges mouse moves that come too fast.


class _ViewBox(pg.ViewBox):  # type: ignore[misc]
    """Passes on the mouse events that reach it or its axes, in place of moving itself."""

    clicked, dragged, wheel_turned = Signal(object), Signal(object), Signal(object)

    def mouseClickEvent(self, event: Any) -> None:
        event.accept()
        self.clicked.emit(event)

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        event.accept()
        if event.button() == Qt.MouseButton.LeftButton:
            self.dragged.emit(event)

    def wheelEvent(self, event: Any, axis: int | None = None) -> None:
        event.accept()
        self.wheel_turned.emit(event)


class TimePlot(pg.GraphicsView):  # type: ignore[misc]
    """Its x is in seconds, and its y in pixels from the top.

    From the left it holds the axis of names, the axis of values and the view. A subclass adds
    items to the view, and connects to the view's `clicked`, `dragged` and `wheel_turned`.
    """

    def __init__(self, theme: Value[Theme]) -> None:
        super().__init__()
        self.theme = theme
        self.view = _ViewBox(enableMenu=False, invertY=True, defaultPadding=0)
        self.view.disableAutoRange()
        self.names, self.values, self.time_axis = RowAxis(), RowAxis(3), ClockAxis()
        self.small_font = scaled_font(self.font(), 0.92)
        grid = pg.GraphicsLayout()
        grid.setContentsMargins(0, 0, _RIGHT_MARGIN, 0)
        grid.setSpacing(0)
        grid.addItem(self.view, 0, 2)
        for axis, place in ((self.names, (0, 0)), (self.values, (0, 1)), (self.time_axis, (1, 2))):
            axis.linkToView(self.view)
            axis.setTickFont(self.small_font)
            grid.addItem(axis, *place)
        self.values.setTickFont(scaled_font(self.font(), 0.75))
        self.time_axis.setHeight(_AXIS_HEIGHT)
        self.setCentralItem(grid)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)

    @property
    def area(self) -> QRectF:
        """Where the view lies in the widget."""
        return QRectF(self.view.geometry())

    @property
    def columns(self) -> Columns:
        start_s, end_s = self.view.viewRange()[0]
        return Columns(start_s, end_s, max(round(self.view.width()), 1))

    def x_of(self, time_s: float) -> float:
        return self.area.left() + (time_s - self.columns.start_s) / self.columns.width_s

    def time_at(self, x: float) -> float:
        return self.columns.start_s + (x - self.area.left()) * self.columns.width_s

    def add(self, item: Any, z: int = 0) -> Any:
        """Put an item into the view, and return it."""
        item.setZValue(z)
        self.view.addItem(item, ignoreBounds=True)
        return item

    def show_span(self, start_s: float, end_s: float) -> None:
        self.view.setRange(xRange=(start_s, end_s), yRange=(0, max(self.view.height(), 1)))
        self.view.updateMatrix()  # Left until the paint, it would cause a second paint.

    def apply_theme(self) -> None:
        theme = self.theme.now
        self.setBackground(theme.base)
        for axis in (self.names, self.values, self.time_axis):
            axis.setPen(pg.mkPen(None))
            axis.setTickPen(theme.border if axis is self.time_axis else theme.muted)
            axis.setTextPen(theme.text if axis is self.names else theme.muted)

    def placeholder(self) -> str:
        """The text to show in place of the plot, or "" if there is something to plot."""
        return ""

    def tooltip_at(self, point: QPointF) -> str:
        return ""

    def minimumSizeHint(self) -> QSize:
        return QSize(150, 110)

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def paintEvent(self, event: QPaintEvent) -> None:
        if text := self.placeholder():
            with QPainter(self.viewport()) as painter:
                painter.fillRect(self.rect(), self.theme.now.base)
                draw_placeholder(painter, self, text, self.theme.now)
        else:
            super().paintEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            text = "" if self.placeholder() else self.tooltip_at(QPointF(event.pos()))
            QToolTip.showText(event.globalPos(), plain_tooltip(text), self)
            return True
        return bool(super().viewportEvent(event))
