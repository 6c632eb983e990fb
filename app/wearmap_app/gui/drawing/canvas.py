"""A widget painted in two layers: a cached static one, and an overlay that follows the cursor."""

from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, QTimer
from PySide6.QtGui import QColor, QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QSizePolicy, QToolTip, QWidget

from wearmap_app.gui.drawing.painting import CENTRE
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.scene import Scene
from wearmap_app.gui.state.selection import Selection
from wearmap_app.gui.theme import Theme
from wearmap_app.gui.widgets import plain_tooltip

_DRAG_THRESHOLD_PX = 4


class Canvas(QWidget):
    """A subclass draws the layers, and says what lies under a point. Clicks then select it."""

    redraw_delay_ms = 0
    """Each panel has a different delay, so that they are not all redrawn in the same frame."""

    def __init__(self, scene: Scene, theme: Value[Theme]) -> None:
        super().__init__()
        self.scene, self.theme = scene, theme
        self._static: QPixmap | None = None
        self._pressed_at: QPointF | None = None
        self._dragging = False
        self.setMouseTracking(True)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self._redraw_timer = QTimer(self, singleShot=True, timerType=Qt.TimerType.PreciseTimer)
        self._redraw_timer.timeout.connect(self.redraw)
        watch(self.redraw, theme)
        watch(self.redraw_later, scene.generation, scene.selection)

    def placeholder(self) -> str:
        """The text to show in place of the picture, or "" if there is a picture."""
        return "" if self.scene.model else no_model_text(self.scene)

    def draw_static(self, painter: QPainter) -> None:
        raise NotImplementedError

    def draw_overlay(self, painter: QPainter) -> None:
        """Draw what changes from row to row."""

    def hit_test(self, point: QPointF) -> tuple[Selection | None, str] | None:
        """What a click at that point selects, and its tooltip."""
        return None

    def click(self, point: QPointF, add: bool) -> None:
        """With `add`, Ctrl was held, so other contexts stay selected."""
        hit = self.hit_test(point)
        self.scene.toggle(hit[0] if hit else None, add=add)

    def drag(self, point: QPointF, by: QPointF) -> None:
        """The pointer has moved to `point` with the button down."""

    def redraw(self) -> None:
        self._static = None
        self.update()

    def redraw_later(self) -> None:
        if not self.redraw_delay_ms:
            self.redraw()
        elif not self._redraw_timer.isActive():
            self._redraw_timer.start(self.redraw_delay_ms)

    def minimumSizeHint(self) -> QSize:
        return QSize(150, 110)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            ratio = painter.deviceTransform().m11()
            if self._static is None or self._static.size() != self.size() * ratio:
                self._static = self._render_static(ratio)
            painter.drawPixmap(0, 0, self._static)
            if not self.placeholder():
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self.draw_overlay(painter)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and not self.placeholder():
            self._pressed_at, self._dragging = event.position(), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed_at is None:
            hit, shapes = self._hit(event), Qt.CursorShape
            self.setCursor(shapes.PointingHandCursor if hit and hit[0] else shapes.ArrowCursor)
            return
        by = event.position() - self._pressed_at
        if (self._dragging or by.manhattanLength() > _DRAG_THRESHOLD_PX) and not self.placeholder():
            self._pressed_at, self._dragging = event.position(), True
            self.drag(event.position(), by)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        clicked, self._pressed_at = self._pressed_at is not None and not self._dragging, None
        if clicked and not self.placeholder():
            self.click(
                event.position(), bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
            )

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            hit = self._hit(event)
            QToolTip.showText(event.globalPos(), plain_tooltip(hit[1] if hit else ""), self)
            return True
        return super().event(event)

    def _hit(self, event: QMouseEvent | QHelpEvent) -> tuple[Selection | None, str] | None:
        point = event.position() if isinstance(event, QMouseEvent) else QPointF(event.pos())
        return None if self.placeholder() else self.hit_test(point)

    def _render_static(self, ratio: float) -> QPixmap:
        static = QPixmap(self.size() * ratio)
        static.setDevicePixelRatio(ratio)
        static.fill(QColor(self.theme.now.base))
        with QPainter(static) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(self.font())
            if placeholder := self.placeholder():
                draw_placeholder(painter, self, placeholder, self.theme.now)
            else:
                self.draw_static(painter)
        return static


def draw_placeholder(painter: QPainter, widget: QWidget, placeholder: str, theme: Theme) -> None:
    painter.setPen(QColor(theme.muted))
    box = QRectF(widget.rect()).adjusted(24, 8, -24, -8)
    painter.drawText(box, int(CENTRE) | Qt.TextFlag.TextWordWrap, placeholder)


def no_model_text(scene: Scene) -> str:
    """The placeholder of a panel when there is no model."""
    if scene.online:
        return "The first model comes when the buffer is full."
    return "There is no model yet. Change the settings, and apply them."
