"""What the window shows until a recording is open."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QFrame, QGridLayout, QLabel, QPushButton, QWidget

from wearmap_app.gui.drawing.painting import scaled_font
from wearmap_app.gui.icons import program_icon
from wearmap_app.gui.opener import Opener
from wearmap_app.gui.preferences import Preferences
from wearmap_app.gui.state.events import watch
from wearmap_app.gui.state.opening import EXAMPLES
from wearmap_app.gui.widgets import ElidedLabel, hbox, label, push_button, vbox

_WIDTH = 720
_RECENT_SHOWN = 4


class Welcome(QWidget):
    def __init__(self, opener: Opener, preferences: Preferences) -> None:
        super().__init__()
        self._opener, self._preferences = opener, preferences
        self.examples = [
            _card(each.title, each.description, partial(opener.open_example, each))
            for each in EXAMPLES
        ]
        self.recent: list[QPushButton] = []
        self._recent_heading, self._recent_grid = label("Recent", "heading"), _grid([])
        column = QWidget()
        column.setFixedWidth(_WIDTH)
        column.setLayout(
            vbox(
                None,
                self._header(),
                self._drop_zone(),
                vbox(label("Try it on simulated data", "heading"), _grid(self.examples)),
                vbox(self._recent_heading, self._recent_grid),
                None,
                margins=(0, 8, 0, 24),
                spacing=22,
            )
        )
        self.setLayout(hbox(None, column, None))
        watch(self._show_recent, preferences.recent)

    def _header(self) -> QWidget:
        icon, name, head = QLabel(), label("wearmap"), QWidget()
        icon.setPixmap(program_icon().pixmap(64))
        name.setFont(scaled_font(self.font(), 2.3, bold=True))
        tagline = label("Find the contexts in a wearable recording, without labels.", "muted")
        head.setLayout(hbox(icon, vbox(None, name, tagline, None, spacing=0), None, spacing=14))
        head.setFixedHeight(72)
        return head

    def _drop_zone(self) -> QFrame:
        opener = self._opener
        self.open_file = push_button("Open a file…", "primary", opener.ask_for_file)
        self.open_folder = push_button("Open a folder…", "secondary", opener.ask_for_folder)
        follow = push_button("Follow a growing file…", "secondary", opener.ask_for_growing_file)
        prompt = label("Drop a recording, a folder or a project here")
        prompt.setFont(scaled_font(self.font(), 1.3))
        formats = (
            "ActiGraph, Actiwatch, Axivity, GENEActiv, Empatica, SenseWear and more, or any table"
        )
        zone = QFrame()
        zone.setObjectName("drop")
        zone.setLayout(
            vbox(
                hbox(None, prompt, None),
                hbox(None, label(formats, "muted"), None),
                hbox(None, self.open_file, self.open_folder, follow, None, margins=(0, 10, 0, 0)),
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


def _card(title: str, subtitle: str, callback: Callable[[], object]) -> QPushButton:
    card = push_button("", "card", callback)
    card.setAccessibleName(title)
    card.setLayout(
        vbox(
            ElidedLabel(title, "heading"),
            ElidedLabel(subtitle, "muted"),
            margins=(14, 9, 14, 9),
            spacing=1,
        )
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
