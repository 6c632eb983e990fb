"""The geometric-decay buffer (the paper's Figure 9): what the online learner keeps, by age."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from wearmap.arrays import Floats
from wearmap.export.wording import duration, percent
from wearmap_app.gui.drawing.canvas import Canvas
from wearmap_app.gui.drawing.painting import LEFT, box_around, draw_text, pen, scaled_font
from wearmap_app.gui.state.analysis import BufferSchedule
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.scene import Scene
from wearmap_app.gui.theme import Theme, faded

_MIN_SLOTS, _MAX_SLOTS = 4, 8
_MAX_TICKS = 48


class BufferPanel(Canvas):
    """A bar for each past buffer, as high as the share of it that is kept, and one that fills."""

    def __init__(self, scene: Scene, theme: Value[Theme]) -> None:
        super().__init__(scene, theme)
        watch(self.redraw, scene.analysis)
        watch(self.update, scene.timeline.cursor_s)

    @property
    def buffer_schedule(self) -> BufferSchedule:
        assert self.scene.analysis.now
        assert self.scene.analysis.now.buffer_schedule
        return self.scene.analysis.now.buffer_schedule

    @property
    def ages(self) -> Floats:
        """The age of each kept row at the last update, in buffers."""
        generation = self.scene.generation.now
        if generation is None or generation.ages is None:
            return np.empty(0)
        return generation.ages / self.buffer_schedule.buffer_rows

    def slot(self, age: int) -> QRectF:
        """The full bar of the buffer of that age. The one being filled has age -1."""
        count = 1 + min(max(int(self.ages.max(initial=0)) + 1, _MIN_SLOTS), _MAX_SLOTS)
        room = QRectF(self.rect()).adjusted(12, 58, -12, -40)
        width = room.width() / count
        return QRectF(room.right() - (age + 2) * width + 2, room.top(), width - 4, room.height())

    def placeholder(self) -> str:
        if self.scene.analysis.now and self.scene.analysis.now.buffer_schedule:
            return ""
        return "Switch on Online to watch the model learn, and see what it keeps of the past."

    def draw_static(self, painter: QPainter) -> None:
        theme, buffer_schedule, ages = self.theme.now, self.buffer_schedule, self.ages
        for line, (words, ink) in enumerate(
            zip(self._summary_lines(), (theme.text, theme.muted), strict=True)
        ):
            draw_text(painter, QRectF(12, 2 + 18 * line, self.width() - 24, 18), words, ink, LEFT)
        painter.setFont(scaled_font(self.font(), 0.88))
        for age in range(-1, _MAX_SLOTS):
            slot, own = self.slot(age), ages[(ages >= age) & (ages < age + 1)]
            if slot.left() < 0:
                break
            painter.fillRect(slot, faded(theme.window, 0.7))
            below = box_around(QPointF(slot.center().x(), slot.bottom() + 11), slot.width() + 4, 16)
            draw_text(
                painter,
                below,
                "filling" if age < 0 else duration((age + 1) * buffer_schedule.buffer_s),
                theme.muted,
            )
            if len(own):
                self._draw_bar(painter, slot, len(own) / buffer_schedule.buffer_rows)
        foot = QRectF(0, self.height() - 20, self.width(), 16)
        draw_text(painter, foot, "share of rows kept, by age at the last update", theme.muted)

    def draw_overlay(self, painter: QPainter) -> None:
        theme, slot = self.theme.now, self.slot(-1)
        filled = self.buffer_schedule.filled(self.scene.timeline.cursor_s.now)
        painter.fillRect(slot.adjusted(0, (1 - filled) * slot.height(), 0, 0), QColor(theme.cursor))
        painter.setFont(scaled_font(self.font(), 0.88))
        draw_text(painter, _above(slot), percent(filled), theme.cursor)

    def _draw_bar(self, painter: QPainter, slot: QRectF, kept: float) -> None:
        """The fewer rows are kept, the fewer lines are drawn in the bar."""
        theme = self.theme.now
        bar = slot.adjusted(0, (1 - min(kept, 1)) * slot.height(), 0, 0)
        painter.fillRect(bar, faded(theme.accent, 0.35))
        count = max(round(kept * min(_MAX_TICKS, slot.width() / 2.5)), 1)
        places = bar.left() + bar.width() * (np.arange(count) + 0.5) / count
        painter.setPen(pen(theme.accent, 1.2))
        painter.drawLines([QLineF(x, bar.top(), x, bar.bottom()) for x in places.tolist()])
        draw_text(painter, _above(slot), percent(kept), theme.text)

    def _summary_lines(self) -> tuple[str, str]:
        generation, every = self.scene.generation.now, duration(self.buffer_schedule.buffer_s)
        if generation is None or generation.update is None:
            return "Waiting for the first update", f"An update comes every {every}."
        events = generation.update.describe().partition(": ")[2]
        return f"Update {generation.update.generation}", events[:1].upper() + events[1:]


def _above(slot: QRectF) -> QRectF:
    return box_around(QPointF(slot.center().x(), slot.top() - 9), slot.width() + 8, 16)
