"""One line that says what holds at the cursor."""

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from wearmap.export.wording import percent
from wearmap_app.gui.drawing.brushwork import LEFT, chip, write
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.scene import Scene
from wearmap_app.gui.theme import Theme

_CHIP = 20


class NowLine(QWidget):
    """The current context, its confidence, and the likeliest to follow it."""

    def __init__(self, scene: Scene, theme: Value[Theme]) -> None:
        super().__init__()
        self._scene, self._theme = scene, theme
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        watch(self.update, scene.moment, scene.generation, theme)

    def minimumSizeHint(self) -> QSize:
        return QSize(0, 18)

    def parts(self) -> list[tuple[str, int, str, str]]:
        """For now and for next: a lead-in, a context, its words, and a remark."""
        scene, moment = self._scene, self._scene.moment.now
        if moment is None or scene.learnt is None or moment.context not in scene.learnt.ids:
            return []
        sure = "" if moment.confidence is None else f"confidence {percent(moment.confidence)}"
        parts = [("Now", moment.context, scene.words(moment.context), sure)]
        if successor := scene.learnt.successor(moment.context):
            context, chance = successor
            parts.append(
                ("Likely next", context, scene.words(context), f"{percent(chance)} of exits")
            )
        return parts

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, height, room = self._theme.now, self.height(), self.width() / 2
        with QPainter(self) as painter:
            measure = painter.fontMetrics().horizontalAdvance
            for at, (lead, context, words, remark) in enumerate(self.parts()):
                x = at * room + 10
                spare = room - measure(lead + remark) - _CHIP - 34
                if spare < 0:
                    continue
                write(painter, QRectF(x, 0, room, height), lead, theme.muted, LEFT)
                x += measure(lead) + 6
                chip(painter, QRectF(x, height / 2 - 8, _CHIP, 16), context)
                x, width = x + _CHIP + 6, min(measure(words) + 2, spare)
                write(painter, QRectF(x, 0, width, height), words, theme.ink, LEFT)
                write(painter, QRectF(x + width + 8, 0, room, height), remark, theme.muted, LEFT)
