"""The strip under the signals: the whole recording, with the span in view and the cursor."""

from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QWheelEvent

from wearmap.export.wording import duration
from wearmap.model.context import context_colour
from wearmap_app.gui.drawing.brushwork import RIGHT, pen, scaled_font, write
from wearmap_app.gui.drawing.canvas import Canvas
from wearmap_app.gui.drawing.ribbons import TimeScale, paint_ribbon
from wearmap_app.gui.panels.signals import RIGHT_MARGIN, gutter
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.scene import Scene
from wearmap_app.gui.theme import Theme, faded

_HEIGHT = 24


class OverviewStrip(Canvas):
    """The seek bar. A click or a drag moves the cursor, and the span with it."""

    def __init__(self, scene: Scene, theme: Value[Theme]) -> None:
        super().__init__(scene, theme)
        self.setFixedHeight(_HEIGHT)
        self._gutter = 0
        watch(self._arrange, scene.traces, scene.labelling, scene.lit, scene.timeline.duration_s)
        watch(self.update, scene.timeline.span_s, scene.timeline.cursor_s)

    @property
    def scale(self) -> TimeScale:
        width = max(self.width() - self._gutter - RIGHT_MARGIN, 1)
        return TimeScale(0, self.scene.timeline.duration_s.now, self._gutter, width)

    @property
    def band(self) -> QRectF:
        return self.scale.band(4, _HEIGHT - 11)

    def minimumSizeHint(self) -> QSize:
        return QSize(150, _HEIGHT)

    def excuse(self) -> str:
        return "" if self.scene.traces.now else " "

    def draw_still(self, painter: QPainter) -> None:
        theme, scale, band = self.theme.now, self.scale, self.band
        painter.setFont(scaled_font(self.font(), 0.92))
        words = QRectF(4, band.top(), scale.left - 12, band.height())
        write(painter, words, f"all {duration(scale.end_s)}", theme.muted, RIGHT)
        painter.fillRect(band, QColor(theme.frame))
        if labelling := self.scene.labelling.now:
            paint_ribbon(painter, band, scale.labels(labelling.stays), context_colour)
        if (lit := self.scene.lit.now) is not None:
            scale.shade(painter, band, lit, faded(theme.frame, 0), faded(theme.frame, 0.9))

    def draw_live(self, painter: QPainter) -> None:
        theme, scale, band, timeline = self.theme.now, self.scale, self.band, self.scene.timeline
        x, (left, right) = scale.x(timeline.cursor_s.now), map(scale.x, timeline.span_s.now)
        if self.scene.online:
            painter.fillRect(band.adjusted(x - band.left(), 0, 0, 0), QColor(theme.frame))
        painter.fillRect(band.adjusted(0, 0, left - band.right(), 0), faded(theme.paper, 0.45))
        painter.fillRect(band.adjusted(right - band.left(), 0, 0, 0), faded(theme.paper, 0.45))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(pen(theme.ink, 1.4))
        frame = QRectF(left - 1.5, band.top() - 2, right - left + 3, band.height() + 4)
        painter.drawRoundedRect(frame, 3, 3)
        painter.setPen(pen(theme.cursor, 2))
        painter.drawLine(QLineF(x, band.top() - 3, x, band.bottom() + 3))

    def press(self, point: QPointF) -> None:
        timeline = self.scene.timeline
        timeline.seek(self.scale.time_s(point.x()))
        timeline.pan(timeline.cursor_s.now - sum(timeline.span_s.now) / 2)

    def drag(self, point: QPointF, by: QPointF) -> None:
        self.press(point)

    def click(self, point: QPointF) -> None:
        """Pressing has done all, and the selection stays."""

    def wheelEvent(self, event: QWheelEvent) -> None:
        timeline, turn = self.scene.timeline, event.angleDelta()
        timeline.pan(-0.25 * timeline.width_s * (turn.x() + turn.y()) / 120)

    def _arrange(self) -> None:
        if traces := self.scene.traces.now:
            self._gutter = gutter(self, traces)
        self.redraw()
