"""Small widgets that are tied to state, and that never take a user's text for HTML."""

import html
from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QSize, Qt
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QCheckBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from wearmap_app.gui.icons import line_icon
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.theme import Theme


def plain_tooltip(text: str) -> str:
    """A tooltip that shows this text as it is. Qt would take some text for HTML."""
    wrapping = "pre-wrap" if max(map(len, text.split("\n"))) > 70 else "pre"
    return text and f"<p style='white-space: {wrapping}'>{html.escape(text)}</p>"


def label(text: str = "", look: str = "", *, wrap: bool = False) -> QLabel:
    """A plain-text label. `look` is a name in the style sheet, such as "muted"."""
    made = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    made.setObjectName(look)
    return made


class ElidedLabel(QLabel):
    """A one-line label that shortens its text to fit."""

    def __init__(self, text: str = "", look: str = "") -> None:
        super().__init__(text, textFormat=Qt.TextFormat.PlainText)
        self.setObjectName(look)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), self.alignment(), text)


def bound_checkbox(text: str, explanation: str, value: Value[bool]) -> QCheckBox:
    box = QCheckBox(text)
    box.setToolTip(plain_tooltip(explanation))
    box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    box.clicked.connect(value.set)
    watch(lambda: box.setChecked(value.now), value)
    return box


def text_button(text: str, look: str, callback: Callable[[], object]) -> QToolButton:
    button = QToolButton()
    button.setText(text)
    button.setObjectName(look)
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    button.clicked.connect(lambda: callback())
    return button


def push_button(text: str, look: str, callback: Callable[[], object]) -> QPushButton:
    button = QPushButton(text)
    button.setObjectName(look)
    button.setCursor(Qt.CursorShape.PointingHandCursor)
    button.clicked.connect(lambda: callback())
    return button


def scrolled(content: QWidget) -> QScrollArea:
    """A panel's content, which scrolls when the panel is too small for it."""
    content.setObjectName("panel")
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidget(content)
    return area


class ShortcutBlocker(QObject):
    """While the focus is within a widget, these keys go to it, not to shortcuts."""

    def __init__(self, widget: QWidget, *keys: Qt.Key) -> None:
        super().__init__(widget)
        self._keys = keys
        widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.ShortcutOverride or not isinstance(event, QKeyEvent):
            return False
        event.setAccepted(event.key() in self._keys)
        return event.isAccepted()


def small_button(
    icon: str, explanation: str, theme: Value[Theme], callback: Callable[[], object]
) -> QToolButton:
    button = QToolButton()
    button.setIconSize(QSize(12, 12))
    button.setToolTip(explanation)
    button.setAccessibleName(explanation)
    button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    button.clicked.connect(lambda: callback())
    watch(lambda: button.setIcon(line_icon(icon, theme.now.muted)), theme)
    return button


Part = QWidget | QLayout | None


def hbox(*parts: Part, margins: tuple[int, ...] = (0, 0, 0, 0), spacing: int = 8) -> QBoxLayout:
    """Lay parts side by side. None adds a stretch."""
    return _filled(QHBoxLayout(), parts, margins, spacing)


def vbox(*parts: Part, margins: tuple[int, ...] = (0, 0, 0, 0), spacing: int = 8) -> QBoxLayout:
    """Lay parts one under another. None adds a stretch."""
    return _filled(QVBoxLayout(), parts, margins, spacing)


def _filled(
    box: QBoxLayout, parts: tuple[Part, ...], margins: tuple[int, ...], spacing: int
) -> QBoxLayout:
    box.setContentsMargins(*margins)
    box.setSpacing(spacing)
    for part in parts:
        if isinstance(part, QWidget):
            box.addWidget(part, int(isinstance(part, ElidedLabel)))
        elif part is None:
            box.addStretch(1)
        else:
            box.addLayout(part)
    return box
