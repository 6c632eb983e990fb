"""The light and the dark look."""

from dataclasses import asdict, dataclass
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette

from wearmap.labelling import UNWORN
from wearmap.model.context import context_colour

_GOLDEN_ANGLE = 0.381966  # In turns. Hues this far apart stay distinct, however many there are.


@dataclass(frozen=True)
class Theme:
    """Colours as "#RRGGBB": `base` is behind the plots, and `window` around the panels."""

    window: str
    base: str
    text: str
    muted: str
    border: str
    trace: str
    accent: str
    on_accent: str
    selected: str
    warning: str
    cursor: str
    faint: str


LIGHT = Theme(
    window="#ECEEF2",
    base="#FFFFFF",
    text="#1D2330",
    muted="#5F6979",
    border="#D3D8E0",
    trace="#3A4556",
    accent="#1F62D0",
    on_accent="#FFFFFF",
    selected="#DFE9FA",
    warning="#9A4A00",
    cursor="#E0245E",
    faint="#B9BFC9",
)
DARK = Theme(
    window="#15171C",
    base="#21242C",
    text="#E7E9EE",
    muted="#9BA4B3",
    border="#3A404D",
    trace="#BCC5D3",
    accent="#74ABFF",
    on_accent="#10141B",
    selected="#2C3A55",
    warning="#FFB866",
    cursor="#FF5C8A",
    faint="#4C5361",
)

CHOICES = ("system", "light", "dark")

_STYLE = Template("""
QMainWindow::separator { background: $window; width: 6px; height: 6px; }
QMainWindow::separator:hover { background: $selected; }
QMenuBar, QStatusBar { background: $window; }
QDialogButtonBox { dialogbuttonbox-buttons-have-icons: 0; }
QStatusBar::item { border: none; }
QToolBar { background: $window; border: none; padding: 2px 6px; spacing: 5px; }
QToolBar::separator { background: $border; width: 1px; margin: 5px 5px; }
QToolButton { border: none; border-radius: 5px; padding: 4px; }
QToolButton:hover { background: $border; }
QToolButton:checked, QToolButton:pressed { background: $selected; }
QToolButton::menu-indicator { image: none; }
#switch { background: $border; border-radius: 6px; }
#switch QToolButton { padding: 2px 4px; border-radius: 4px; color: $muted; }
#switch QToolButton:hover { color: $text; }
#switch QToolButton:checked { background: $base; color: $text; }
#title, #panel { background: $base; }
#title QToolButton { padding: 2px; }
#title QCheckBox { margin-right: 6px; }
#heading { font-weight: 600; }
#link { color: $accent; }
#link:disabled { color: $faint; }
#muted { color: $muted; }
#warning { color: $warning; }
#badge { color: $warning; border: 1px solid $warning; border-radius: 4px; padding: 0 4px; }
QTabBar { qproperty-drawBase: 0; }
QTabBar::tab { color: $muted; padding: 4px 9px; border-top: 2px solid transparent; }
QTabBar::tab:selected { color: $text; background: $base; border-top-color: $accent; }
QTabBar::tab:hover { color: $text; }
QHeaderView::section {
    background: $base; color: $muted; border: none; border-bottom: 1px solid $border;
    padding: 3px 7px 3px 5px;
}
QScrollBar { background: $base; border: none; }
QScrollBar:vertical { width: 10px; }
QScrollBar:horizontal { height: 10px; }
QScrollBar::handle { background: $border; border-radius: 3px; margin: 2px; }
QScrollBar::handle:vertical { min-height: 24px; }
QScrollBar::handle:horizontal { min-width: 24px; }
QScrollBar::handle:hover { background: $muted; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; }
QScrollBar::add-page, QScrollBar::sub-page { background: none; }
QSlider::groove:horizontal { background: $border; height: 4px; border-radius: 2px; }
QSlider::sub-page:horizontal { background: $accent; border-radius: 2px; }
QSlider::handle:horizontal { background: $accent; width: 14px; margin: -5px 0; border-radius: 7px; }
QSlider::sub-page:horizontal:disabled, QSlider::handle:horizontal:disabled { background: $border; }
QProgressBar { background: $border; border: none; border-radius: 3px; max-height: 6px; }
QProgressBar::chunk { background: $accent; border-radius: 3px; }
QCheckBox::indicator:unchecked, QListView::indicator:unchecked {
    width: 12px; height: 12px; border: 1px solid $muted; border-radius: 2px; background: $base;
}
QCheckBox::indicator:unchecked:disabled { border-color: $border; }
QToolTip { background: $base; color: $text; border: 1px solid $border; padding: 4px; }
#card { background: $base; border: 1px solid $border; border-radius: 8px; text-align: left; }
#card:hover, #card:focus { border-color: $accent; }
#drop { border: 2px dashed $border; border-radius: 12px; }
#primary, #secondary { border-radius: 6px; padding: 7px 18px; }
#primary { background: $accent; color: $on_accent; border: 1px solid $accent; font-weight: 600; }
#title #primary, #title #secondary { padding: 1px 10px; border-radius: 4px; }
#panel #primary, #panel #secondary { padding: 3px 14px; }
#primary:disabled { background: $window; color: $muted; border-color: $border; }
#secondary { background: $base; border: 1px solid $border; }
#secondary:hover, #secondary:focus { border-color: $accent; }
#primary:hover, #primary:focus { border-color: $text; }
""")


def theme_for(choice: str) -> Theme:
    """The theme for one of `CHOICES`."""
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    return DARK if choice == "dark" or (choice == "system" and system_is_dark) else LIGHT


def style_sheet(theme: Theme) -> str:
    return _STYLE.substitute(asdict(theme))


def palette(theme: Theme) -> QPalette:
    role, colours = QPalette.ColorRole, QPalette(QColor(theme.base), QColor(theme.window))
    for colour, roles in (
        (theme.base, (role.Base, role.ToolTipBase)),
        (theme.window, (role.AlternateBase,)),
        (theme.text, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)),
        (theme.muted, (role.PlaceholderText,)),
        (theme.accent, (role.Highlight, role.Link, role.Accent)),
        (theme.on_accent, (role.HighlightedText,)),
    ):
        for each in roles:
            colours.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        colours.setColor(QPalette.ColorGroup.Disabled, each, faded(theme.muted, 0.6))
    return colours


def label_colour(context: int, theme: Theme) -> str:
    """A context's colour, a grey for `UNWORN`, or the background's for -1."""
    if context == UNWORN:
        return theme.faint
    return context_colour(context) if context >= 0 else theme.window


def annotation_colour(code: int, theme: Theme) -> str:
    """Less saturated than any context's colour, so that the two are not confused."""
    if code < 0:
        return theme.window
    lightness = (0.30, 0.42, 0.36) if theme is DARK else (0.84, 0.68, 0.76)
    hue = (0.6 + code * _GOLDEN_ANGLE) % 1
    return QColor.fromHslF(hue, 0.28 if theme is DARK else 0.42, lightness[code % 3]).name()


def faded(colour: str, opacity: float) -> QColor:
    translucent = QColor(colour)
    translucent.setAlphaF(opacity)
    return translucent
