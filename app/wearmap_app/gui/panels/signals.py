"""The channels, stacked on one time axis under the ribbons of contexts and annotations."""

from functools import partial

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPolygonF, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QScrollBar

from wearmap.model.context import context_colour
from wearmap_app.gui.drawing.brushwork import RIGHT, around, image_of, pen, scaled_font, write
from wearmap_app.gui.drawing.canvas import Canvas
from wearmap_app.gui.drawing.ribbons import (
    TimeScale,
    annotation_colour,
    caption_ribbon,
    paint_ribbon,
)
from wearmap_app.gui.drawing.waves import paint_waves
from wearmap_app.gui.state.clock import Clock
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.scene import Scene
from wearmap_app.gui.state.selection import Selection
from wearmap_app.gui.state.traces import Traces
from wearmap_app.gui.theme import Theme, faded

RIGHT_MARGIN = 14

_RIBBON, _AXIS, _LEAST_LANE, _GAP = 18, 20, 21, 2
_WIDEST_NAME = 150
_ROOM_PER_TICK = 90
_GRIP = 5
_ZOOM_PER_NOTCH = 1.3


def gutter(canvas: Canvas, traces: Traces) -> int:
    """The width of the names, left of the time axis."""
    names = (*traces.recording.channels, "annotation")
    return min(max(map(canvas.fontMetrics().horizontalAdvance, names)), _WIDEST_NAME) + 14


class SignalsPanel(Canvas):
    """A click moves the cursor, a drag pans, and the wheel zooms."""

    def __init__(self, scene: Scene, theme: Value[Theme]) -> None:
        super().__init__(scene, theme)
        self.scroll_bar = QScrollBar(Qt.Orientation.Vertical, self)
        self.scroll_bar.valueChanged.connect(lambda: self.redraw())
        self._gutter, self._scrubbing = 0, False
        watch(self._arrange, scene.traces, scene.labelling, scene.track)
        watch(self.redraw, scene.timeline.span_s, scene.lit)
        watch(self.update, scene.timeline.cursor_s)

    @property
    def scale(self) -> TimeScale:
        width = max(self.width() - self._gutter - RIGHT_MARGIN, 1)
        return TimeScale(*self.scene.timeline.span_s.now, self._gutter, width)

    @property
    def ribbons(self) -> dict[str, QRectF]:
        """The band of each ribbon that there is something to show on."""
        scene, labelling = self.scene, self.scene.labelling.now
        heights = {"context": _RIBBON}
        if labelling and labelling.placement.confidence is not None:
            heights["confidence"] = _RIBBON - 4
        if scene.traces.now and scene.track.now in scene.traces.now.annotations:
            heights["annotation"] = _RIBBON
        bands, top = {}, _GAP
        for name, height in heights.items():
            bands[name] = self.scale.band(top, height)
            top += height + _GAP
        return bands

    @property
    def plot(self) -> QRectF:
        top = list(self.ribbons.values())[-1].bottom() + 2 * _GAP
        return self.scale.band(top, max(self.height() - top - _AXIS, 1))

    @property
    def channels(self) -> range:
        """Those in view."""
        return range(self.scroll_bar.value(), self.scroll_bar.value() + self.scroll_bar.pageStep())

    def excuse(self) -> str:
        return "" if self.scene.traces.now else "No recording is open."

    def draw_still(self, painter: QPainter) -> None:
        assert self.scene.traces.now
        traces, theme, scale, plot = self.scene.traces.now, self.theme.now, self.scale, self.plot
        painter.setFont(scaled_font(self.font(), 0.92))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        self._draw_ribbons(painter, traces)
        self._draw_axis(painter, traces)
        self._draw_channels(painter, traces)
        if (lit := self.scene.lit.now) is not None:
            band = scale.band(0, plot.top())
            scale.shade(painter, band, lit, faded(theme.paper, 0), faded(theme.paper, 0.7))
            scale.shade(painter, plot, lit, faded(theme.accent, 0.16), faded(theme.paper, 0.62))

    def draw_live(self, painter: QPainter) -> None:
        theme, plot = self.theme.now, self.plot
        x = self.scale.x(self.scene.timeline.cursor_s.now)
        if self.scene.online and x < plot.right():
            # The learner has not seen what lies ahead, so it has no contexts there.
            ahead = QRectF(QPointF(max(x, plot.left()), 0), plot.bottomRight())
            painter.fillRect(ahead, faded(theme.paper, 0.7))
            for name, band in self.ribbons.items():
                if name != "annotation":
                    painter.fillRect(band & ahead, QColor(theme.frame))
        if plot.left() - 1 <= x <= plot.right() + 1:
            foot = plot.bottom()
            painter.setPen(pen(theme.cursor, 1.5))
            painter.setBrush(QColor(theme.cursor))
            painter.drawLine(QLineF(x, _GAP, x, foot))
            corners = [QPointF(x, foot - 3), QPointF(x - 4, foot + 3), QPointF(x + 4, foot + 3)]
            painter.drawPolygon(QPolygonF(corners))

    def under(self, point: QPointF) -> tuple[Selection | None, str] | None:
        assert self.scene.traces.now
        traces, labelling, plot = self.scene.traces.now, self.scene.labelling.now, self.plot
        recording, time_s = traces.recording, self.scale.time_s(point.x())
        sample = traces.sample_at(time_s) if point.x() >= plot.left() else None
        if plot.top() <= point.y() < plot.bottom():
            lane = int((point.y() - plot.top()) / plot.height() * len(self.channels))
            return None, traces.describe(self.channels[lane], sample)
        ribbon = next((name for name, band in self.ribbons.items() if band.contains(point)), None)
        if ribbon is None or sample is None:
            return None
        if ribbon == "annotation" and (track := recording.track(self.scene.track.now)):
            name = track.names[track.codes[sample]] if track.codes[sample] >= 0 else None
            return None if name is None else (Selection(annotation=name), name)
        unseen = self.scene.online and time_s > self.scene.timeline.cursor_s.now
        if labelling is None or unseen or (context := int(labelling.labels[sample])) < 0:
            return None
        return Selection(context=context), self.scene.title(context)

    def click(self, point: QPointF) -> None:
        if point.y() < self.plot.top():
            super().click(point)
        elif point.x() >= self.plot.left():
            self.scene.timeline.seek(self.scale.time_s(point.x()))

    def press(self, point: QPointF) -> None:
        on_cursor = abs(point.x() - self.scale.x(self.scene.timeline.cursor_s.now)) <= _GRIP
        self._scrubbing = on_cursor or point.y() > self.plot.bottom()

    def drag(self, point: QPointF, by: QPointF) -> None:
        scale, timeline = self.scale, self.scene.timeline
        if self._scrubbing:
            timeline.seek(min(max(scale.time_s(point.x()), scale.start_s), scale.end_s))
        else:
            timeline.pan(-by.x() * scale.pixel_s)

    def wheelEvent(self, event: QWheelEvent) -> None:
        across, up = event.angleDelta().x() / 120, event.angleDelta().y() / 120
        timeline, x = self.scene.timeline, event.position().x()
        if x < self._gutter:
            self.scroll_bar.event(event)
        elif abs(across) > abs(up) or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            timeline.pan(-0.1 * (across + up) * timeline.width_s)
        else:
            timeline.zoom(_ZOOM_PER_NOTCH**up, self.scale.time_s(x))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        if traces := self.scene.traces.now:
            self._gutter, plot = gutter(self, traces), self.plot.toRect()
            count = len(traces.recording.channels)
            in_view = min(max(plot.height() // _LEAST_LANE, 1), count)
            self.scroll_bar.setPageStep(in_view)
            self.scroll_bar.setRange(0, count - in_view)
            self.scroll_bar.setGeometry(self.width() - 12, plot.top(), 10, plot.height())
            self.scroll_bar.setVisible(in_view < count)
        self.redraw()

    def _draw_ribbons(self, painter: QPainter, traces: Traces) -> None:
        scene, theme, scale, bands = self.scene, self.theme.now, self.scale, self.ribbons
        for name, band in bands.items():
            painter.fillRect(band, QColor(theme.frame))
            write(painter, self._name_box(band.top(), band.height()), name, theme.muted, RIGHT)
        if labelling := scene.labelling.now:
            contexts = scale.labels(labelling.stays)
            paint_ribbon(painter, bands["context"], contexts, context_colour)
            caption_ribbon(painter, bands["context"], contexts, context_colour, self._context_words)
            if (confidence := labelling.placement.confidence) is not None and len(confidence):
                band = bands["confidence"]
                rows = np.searchsorted(labelling.rows.time_s[:-1], scale.edges_s)
                levels = np.linspace(1, 0, int(band.height()), endpoint=False)[:, None] - 0.03
                filled = (levels < np.minimum.reduceat(confidence, rows)[:-1]) & (contexts >= 0)
                ink = np.uint32(faded(theme.accent, 0.4).rgba())
                painter.drawImage(band, image_of(filled * ink))
        if "annotation" in bands and (track := scene.track.now) is not None:
            codes = scale.labels(traces.annotations[track])
            names = traces.recording.annotations[track].names
            colour_of = partial(annotation_colour, theme=theme)
            paint_ribbon(painter, bands["annotation"], codes, colour_of)
            caption_ribbon(
                painter, bands["annotation"], codes, colour_of, lambda at: (names[at], "")
            )

    def _context_words(self, context: int) -> tuple[str, str]:
        known = self.scene.context(context)
        return (
            (known.name, "") if known and known.name else (self.scene.title(context), str(context))
        )

    def _draw_axis(self, painter: QPainter, traces: Traces) -> None:
        theme, scale, plot = self.theme.now, self.scale, self.plot
        clock = Clock.of(traces.recording)
        for time_s, text in clock.ticks(scale.start_s, scale.end_s, scale.width // _ROOM_PER_TICK):
            x = scale.x(time_s)
            painter.setPen(faded(theme.line, 0.6))
            painter.drawLine(QLineF(x, plot.top(), x, plot.bottom() + 3))
            width = painter.fontMetrics().horizontalAdvance(text) + 2
            if x + width / 2 < self.width():
                box = around(QPointF(x, plot.bottom() + _AXIS / 2 + 2), width, _AXIS)
                write(painter, box, text, theme.muted)
        painter.setPen(QColor(theme.line))
        painter.drawLine(plot.bottomLeft(), plot.bottomRight())

    def _draw_channels(self, painter: QPainter, traces: Traces) -> None:
        theme, plot, learnt = self.theme.now, self.plot, self.scene.learnt
        channels = slice(self.channels.start, self.channels.stop)
        names = traces.recording.channels[channels]
        used = [learnt is None or name in learnt.plan.channels for name in names]
        lane = plot.height() / len(names)
        for at, name in enumerate(names):
            ink = theme.ink if used[at] else faded(theme.muted, 0.7)
            write(painter, self._name_box(plot.top() + at * lane, lane), name, ink, RIGHT)
        paint_waves(painter, plot, self.scale, traces, channels, used, theme.trace)

    def _name_box(self, top: float, height: float) -> QRectF:
        return QRectF(4, top, self._gutter - 12, height)
