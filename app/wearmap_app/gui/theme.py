"""The light and the dark look."""

from dataclasses import asdict, dataclass
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette


@dataclass(frozen=True)
class Theme:
    """Colours as "#RRGGBB": `paper` is behind the pictures, and `frame` around the panels."""

    frame: str
    paper: str
    ink: str
    muted: str
    line: str
    trace: str
    accent: str
    on_accent: str
    wash: str
    warning: str
    cursor: str


LIGHT = Theme(
    frame="#ECEEF2",
    paper="#FFFFFF",
    ink="#1D2330",
    muted="#5F6979",
    line="#D3D8E0",
    trace="#3A4556",
    accent="#1F62D0",
    on_accent="#FFFFFF",
    wash="#DFE9FA",
    warning="#9A4A00",
    cursor="#E0245E",
)
DARK = Theme(
    frame="#15171C",
    paper="#21242C",
    ink="#E7E9EE",
    muted="#9BA4B3",
    line="#3A404D",
    trace="#BCC5D3",
    accent="#74ABFF",
    on_accent="#10141B",
    wash="#2C3A55",
    warning="#FFB866",
    cursor="#FF5C8A",
)

CHOICES = ("system", "light", "dark")

_STYLE = Template("""
QMainWindow::separator { background: $frame; width: 6px; height: 6px; }
QMainWindow::separator:hover { background: $wash; }
QMenuBar, QStatusBar { background: $frame; }
QDialogButtonBox { dialogbuttonbox-buttons-have-icons: 0; }
QStatusBar::item { border: none; }
QToolBar { background: $frame; border: none; padding: 2px 6px; spacing: 5px; }
QToolBar::separator { background: $line; width: 1px; margin: 5px 5px; }
QToolButton { border: none; border-radius: 5px; padding: 4px; }
QToolButton:hover { background: $line; }
QToolButton:checked, QToolButton:pressed { background: $wash; }
QToolButton::menu-indicator { image: none; }
#title, #panel { background: $paper; }
#title QToolButton { padding: 2px; }
#title QCheckBox { margin-right: 6px; }
#heading { font-weight: 600; }
#link { color: $accent; }
#muted { color: $muted; }
#warning { color: $warning; }
#badge { color: $warning; border: 1px solid $warning; border-radius: 4px; padding: 0 4px; }
QTabBar { qproperty-drawBase: 0; }
QTabBar::tab { color: $muted; padding: 4px 12px; border-top: 2px solid transparent; }
QTabBar::tab:selected { color: $ink; background: $paper; border-top-color: $accent; }
QTabBar::tab:hover { color: $ink; }
QHeaderView::section {
    background: $paper; color: $muted; border: none; border-bottom: 1px solid $line;
    padding: 3px 7px 3px 5px;
}
QScrollBar { background: $paper; border: none; }
QScrollBar:vertical { width: 10px; }
QScrollBar:horizontal { height: 10px; }
QScrollBar::handle { background: $line; border-radius: 3px; margin: 2px; }
QScrollBar::handle:vertical { min-height: 24px; }
QScrollBar::handle:horizontal { min-width: 24px; }
QScrollBar::handle:hover { background: $muted; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; }
QScrollBar::add-page, QScrollBar::sub-page { background: none; }
QSlider::groove:horizontal { background: $line; height: 4px; border-radius: 2px; }
QSlider::sub-page:horizontal { background: $accent; border-radius: 2px; }
QSlider::handle:horizontal { background: $accent; width: 14px; margin: -5px 0; border-radius: 7px; }
QSlider::sub-page:horizontal:disabled, QSlider::handle:horizontal:disabled { background: $line; }
QProgressBar { background: $line; border: none; border-radius: 3px; max-height: 6px; }
QProgressBar::chunk { background: $accent; border-radius: 3px; }
QCheckBox::indicator:unchecked, QListView::indicator:unchecked {
    width: 12px; height: 12px; border: 1px solid $muted; border-radius: 2px; background: $paper;
}
QCheckBox::indicator:unchecked:disabled { border-color: $line; }
QToolTip { background: $paper; color: $ink; border: 1px solid $line; padding: 4px; }
#card { background: $paper; border: 1px solid $line; border-radius: 8px; text-align: left; }
#card:hover, #card:focus { border-color: $accent; }
#drop { border: 2px dashed $line; border-radius: 12px; }
#primary, #secondary { border-radius: 6px; padding: 7px 18px; }
#primary { background: $accent; color: $on_accent; border: 1px solid $accent; font-weight: 600; }
#panel #primary, #panel #secondary { padding: 3px 14px; }
#primary:disabled { background: $frame; color: $muted; border-color: $line; }
#secondary { background: $paper; border: 1px solid $line; }
#secondary:hover, #secondary:focus { border-color: $accent; }
#primary:hover, #primary:focus { border-color: $ink; }
""")


def theme_for(choice: str) -> Theme:
    """The theme for one of `CHOICES`."""
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    return DARK if choice == "dark" or (choice == "system" and system_is_dark) else LIGHT


def style_sheet(theme: Theme) -> str:
    return _STYLE.substitute(asdict(theme))


def palette(theme: Theme) -> QPalette:
    role, colours = QPalette.ColorRole, QPalette(QColor(theme.paper), QColor(theme.frame))
    for colour, roles in (
        (theme.paper, (role.Base, role.ToolTipBase)),
        (theme.frame, (role.AlternateBase,)),
        (theme.ink, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)),
        (theme.muted, (role.PlaceholderText,)),
        (theme.accent, (role.Highlight, role.Link, role.Accent)),
        (theme.on_accent, (role.HighlightedText,)),
    ):
        for each in roles:
            colours.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        colours.setColor(QPalette.ColorGroup.Disabled, each, faded(theme.muted, 0.6))
    return colours


def faded(colour: str, opacity: float) -> QColor:
    translucent = QColor(colour)
    translucent.setAlphaF(opacity)
    return translucent
