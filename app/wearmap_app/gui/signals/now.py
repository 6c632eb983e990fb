"""One line with the context at the cursor."""

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from wearmap.export.wording import percent
from wearmap_app.gui.drawing.painting import LEFT, draw_badge, draw_text
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.scene import Scene
from wearmap_app.gui.theme import Theme

_BADGE = 20


class NowLine(QWidget):
    """The current context, its confidence, and the likeliest to follow it."""

    def __init__(self, scene: Scene, theme: Value[Theme]) -> None:
        super().__init__()
        self._scene, self._theme = scene, theme
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        watch(self.update, scene.current_row, scene.generation, theme)

    def minimumSizeHint(self) -> QSize:
        return QSize(0, 18)

    def parts(self) -> list[tuple[str, int, str, str]]:
        """For now and for next: a heading, a context, its name or description, and a figure."""
        scene, current_row = self._scene, self._scene.current_row.now
        if current_row is None or scene.model is None or current_row.context not in scene.model.ids:
            return []
        sure = (
            ""
            if current_row.confidence is None
            else f"confidence {percent(current_row.confidence)}"
        )
        parts = [("Now", current_row.context, scene.name_or_description(current_row.context), sure)]
        if successor := scene.model.successor(current_row.context):
            context, chance = successor
            parts.append(
                (
                    "Likely next",
                    context,
                    scene.name_or_description(context),
                    f"{percent(chance)} of exits",
                )
            )
        return parts

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, height, room = self._theme.now, self.height(), self.width() / 2
        with QPainter(self) as painter:
            measure = painter.fontMetrics().horizontalAdvance
            for at, (lead, context, words, remark) in enumerate(self.parts()):
                x = at * room + 10
                spare = room - measure(lead + remark) - _BADGE - 34
                if spare < 0:
                    continue
                draw_text(painter, QRectF(x, 0, room, height), lead, theme.muted, LEFT)
                x += measure(lead) + 6
                draw_badge(painter, QRectF(x, height / 2 - 8, _BADGE, 16), context)
                x, width = x + _BADGE + 6, min(measure(words) + 2, spare)
                draw_text(painter, QRectF(x, 0, width, height), words, theme.text, LEFT)
                draw_text(
                    painter, QRectF(x + width + 8, 0, room, height), remark, theme.muted, LEFT
                )
