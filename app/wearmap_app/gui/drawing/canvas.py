"""A picture in two layers: a still one that is kept, and a live one that follows the cursor."""

from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, QTimer
from PySide6.QtGui import QColor, QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QSizePolicy, QToolTip, QWidget

from wearmap_app.gui.drawing.brushwork import CENTRE
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.scene import Scene
from wearmap_app.gui.state.selection import Selection
from wearmap_app.gui.theme import Theme
from wearmap_app.gui.widgets import tip

_TREMOR = 4


class Canvas(QWidget):
    """A subclass draws the layers, and says what lies under a point. Clicks then select it."""

    lag_ms = 0
    """How long the still layer waits after a change. Panels take turns, so no frame has all."""

    def __init__(self, scene: Scene, theme: Value[Theme]) -> None:
        super().__init__()
        self.scene, self.theme = scene, theme
        self._still: QPixmap | None = None
        self._held_at: QPointF | None = None
        self._dragging = False
        self.setMouseTracking(True)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self._turn = QTimer(self, singleShot=True, timerType=Qt.TimerType.PreciseTimer)
        self._turn.timeout.connect(self.redraw)
        watch(self.redraw, theme)
        watch(self.redraw_in_turn, scene.generation, scene.selection)

    def excuse(self) -> str:
        """Why there is nothing to draw, or "" if there is something."""
        return "" if self.scene.learnt else no_model(self.scene)

    def draw_still(self, painter: QPainter) -> None:
        raise NotImplementedError

    def draw_live(self, painter: QPainter) -> None:
        """Draw what changes from row to row."""

    def under(self, point: QPointF) -> tuple[Selection | None, str] | None:
        """What a click at that point selects, and its tooltip."""
        return None

    def click(self, point: QPointF) -> None:
        hit = self.under(point)
        self.scene.toggle(hit[0] if hit else None)

    def press(self, point: QPointF) -> None:
        """The button has gone down, for a click or for a drag."""

    def drag(self, point: QPointF, by: QPointF) -> None:
        """The pointer has moved to `point` with the button down."""

    def redraw(self) -> None:
        self._still = None
        self.update()

    def redraw_in_turn(self) -> None:
        if not self.lag_ms:
            self.redraw()
        elif not self._turn.isActive():
            self._turn.start(self.lag_ms)

    def minimumSizeHint(self) -> QSize:
        return QSize(150, 110)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            ratio = painter.deviceTransform().m11()
            if self._still is None or self._still.size() != self.size() * ratio:
                self._still = self._drawn_still(ratio)
            painter.drawPixmap(0, 0, self._still)
            if not self.excuse():
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self.draw_live(painter)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and not self.excuse():
            self._held_at, self._dragging = event.position(), False
            self.press(event.position())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held_at is None:
            hit, shapes = self._hit(event), Qt.CursorShape
            self.setCursor(shapes.PointingHandCursor if hit and hit[0] else shapes.ArrowCursor)
            return
        by = event.position() - self._held_at
        if (self._dragging or by.manhattanLength() > _TREMOR) and not self.excuse():
            self._held_at, self._dragging = event.position(), True
            self.drag(event.position(), by)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        clicked, self._held_at = self._held_at is not None and not self._dragging, None
        if clicked and not self.excuse():
            self.click(event.position())

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            hit = self._hit(event)
            QToolTip.showText(event.globalPos(), tip(hit[1] if hit else ""), self)
            return True
        return super().event(event)

    def _hit(self, event: QMouseEvent | QHelpEvent) -> tuple[Selection | None, str] | None:
        point = event.position() if isinstance(event, QMouseEvent) else QPointF(event.pos())
        return None if self.excuse() else self.under(point)

    def _drawn_still(self, ratio: float) -> QPixmap:
        still = QPixmap(self.size() * ratio)
        still.setDevicePixelRatio(ratio)
        still.fill(QColor(self.theme.now.paper))
        with QPainter(still) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(self.font())
            if excuse := self.excuse():
                write_excuse(painter, self, excuse, self.theme.now)
            else:
                self.draw_still(painter)
        return still


def write_excuse(painter: QPainter, widget: QWidget, excuse: str, theme: Theme) -> None:
    painter.setPen(QColor(theme.muted))
    box = QRectF(widget.rect()).adjusted(24, 8, -24, -8)
    painter.drawText(box, int(CENTRE) | Qt.TextFlag.TextWordWrap, excuse)


def no_model(scene: Scene) -> str:
    """What a panel says in place of a model."""
    if scene.online:
        return "The first model comes when the buffer is full."
    return "There is no model yet. Change the settings, and apply them."
