"""What the window shows until a recording is open."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QLabel, QPushButton, QWidget

from wearmap_app.gui.drawing.brushwork import scaled_font
from wearmap_app.gui.icons import program_icon
from wearmap_app.gui.opener import Opener
from wearmap_app.gui.preferences import Preferences
from wearmap_app.gui.state.events import watch
from wearmap_app.gui.state.opening import EXAMPLES, Example
from wearmap_app.gui.widgets import Line, across, down, label

_WIDTH = 720
_RECENT_SHOWN = 4


class Welcome(QWidget):
    def __init__(
        self, opener: Opener, preferences: Preferences, open_example: Callable[[Example], object]
    ) -> None:
        super().__init__()
        self._opener, self._preferences = opener, preferences
        self.examples = [
            _card(each.title, each.description, partial(open_example, each)) for each in EXAMPLES
        ]
        self.recent: list[QPushButton] = []
        self._recent_heading, self._recent_grid = label("Recent", "heading"), _grid([])
        column = QWidget()
        column.setFixedWidth(_WIDTH)
        column.setLayout(
            down(
                None,
                self._masthead(),
                self._drop_zone(),
                down(label("Try it on simulated data", "heading"), _grid(self.examples)),
                down(self._recent_heading, self._recent_grid),
                None,
                margins=(0, 8, 0, 24),
                spacing=22,
            )
        )
        self.setLayout(across(None, column, None))
        watch(self._show_recent, preferences.recent)

    def _masthead(self) -> QWidget:
        icon, name, head = QLabel(), label("wearmap"), QWidget()
        icon.setPixmap(program_icon().pixmap(64))
        name.setFont(scaled_font(self.font(), 2.3, bold=True))
        motto = label("Find the contexts in a wearable recording, without labels.", "muted")
        head.setLayout(across(icon, down(None, name, motto, None, spacing=0), None, spacing=14))
        head.setFixedHeight(72)
        return head

    def _drop_zone(self) -> QFrame:
        opener = self._opener
        self.open_file = _button("Open a file…", "primary", opener.ask_for_file)
        self.open_folder = _button("Open a folder…", "secondary", opener.ask_for_folder)
        follow = _button("Follow a growing file…", "secondary", opener.ask_for_growing_file)
        invitation = label("Drop a file, a folder or a zip here")
        invitation.setFont(scaled_font(self.font(), 1.3))
        formats = "Any CSV or Excel table, SenseWear, PAMAP2, BBDC 2019 and 2024, HAPT or MMASH"
        zone = QFrame()
        zone.setObjectName("drop")
        zone.setLayout(
            down(
                across(None, invitation, None),
                across(None, label(formats, "muted"), None),
                across(None, self.open_file, self.open_folder, follow, None, margins=(0, 10, 0, 0)),
                margins=(20, 26, 20, 26),
            )
        )
        return zone

    def _show_recent(self) -> None:
        for card in self.recent:
            self._recent_grid.removeWidget(card)
            card.hide()
            card.deleteLater()
        paths = self._preferences.recent.now[:_RECENT_SHOWN]
        self.recent = [_card(p.name, str(p.parent), partial(self._opener.open, p)) for p in paths]
        _place(self._recent_grid, self.recent)
        self._recent_heading.setVisible(bool(paths))


def _button(text: str, look: str, act: Callable[[], object]) -> QPushButton:
    button = QPushButton(text)
    button.setObjectName(look)
    button.setCursor(Qt.CursorShape.PointingHandCursor)
    button.clicked.connect(lambda: act())
    return button


def _card(title: str, words: str, act: Callable[[], object]) -> QPushButton:
    card = _button("", "card", act)
    card.setAccessibleName(title)
    card.setLayout(
        down(Line(title, "heading"), Line(words, "muted"), margins=(14, 9, 14, 9), spacing=1)
    )
    card.setFixedHeight(2 * card.fontMetrics().height() + 26)
    return card


def _grid(cards: list[QPushButton]) -> QGridLayout:
    grid = QGridLayout()
    grid.setSpacing(10)
    for column in range(2):
        grid.setColumnStretch(column, 1)
    _place(grid, cards)
    return grid


def _place(grid: QGridLayout, cards: list[QPushButton]) -> None:
    for at, card in enumerate(cards):
        grid.addWidget(card, *divmod(at, 2))
