"""Message boxes: errors, questions, help and About."""

import html
import traceback
from collections.abc import Callable, Iterable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import (
    QAbstractButton,
    QDialog,
    QDialogButtonBox,
    QLabel,
    QMessageBox,
    QWidget,
)

from wearmap import __version__
from wearmap.errors import WearmapError
from wearmap_app.gui.icons import program_icon
from wearmap_app.gui.state.errors import error_message
from wearmap_app.gui.widgets import vbox

_GESTURES = {
    "Move the cursor": "Click the channels",
    "Pan": "Drag the channels, or Shift+wheel",
    "Zoom the signals or the graph": "Wheel",
    "Mark a stretch to label": "Drag on the ribbons, or Shift+drag",
    "Mark a whole stay": "Double-click it on a ribbon",
    "Move a border": "Drag it on the context ribbon",
    "Select": "Click a context, node, unit or cell",
    "Select several contexts": "Ctrl+click",
    "Scroll the channels": "Wheel over their names",
    "Reorder a channel": "Drag its name",
    "Change a channel's gain": "Ctrl+wheel over it",
    "Fit the graph": "Double-click it",
}


def open_dialog(dialog: QDialog) -> None:
    """Show a dialog over its window without a nested event loop, and delete it afterwards."""
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()


def show_error(
    parent: QWidget, title: str, error: Exception, actions: Mapping[str, Callable[[], object]]
) -> None:
    """Give the cause, and a button for each thing that may help."""
    box = QMessageBox(QMessageBox.Icon.Warning, title, error_message(error), parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Close))
    for text, action in actions.items():
        button = box.addButton(text, QMessageBox.ButtonRole.ActionRole)
        button.clicked.connect(lambda _=False, action=action: action())
    if not isinstance(error, WearmapError | MemoryError):
        box.setDetailedText("".join(traceback.format_exception(error)))
    open_dialog(box)


def ask(
    parent: QWidget,
    question: str,
    explanation: str,
    answers: Mapping[str, Callable[[], object]],
    cancel: tuple[str, Callable[[], object]] = ("Cancel", lambda: None),
) -> None:
    """Ask with a button for each answer. The first is the default, and Esc cancels."""
    box = QMessageBox(QMessageBox.Icon.Question, "wearmap", question, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setInformativeText(explanation)
    roles = QMessageBox.ButtonRole
    callbacks: dict[QAbstractButton, Callable[[], object]] = {}
    for text, callback in answers.items():
        role = roles.DestructiveRole if callbacks else roles.AcceptRole
        callbacks[button := box.addButton(text, role)] = callback
        if role == roles.AcceptRole:
            box.setDefaultButton(button)
    box.setEscapeButton(box.addButton(cancel[0], roles.RejectRole))
    box.finished.connect(lambda: callbacks.get(box.clickedButton(), cancel[1])())
    open_dialog(box)


def show_shortcuts(parent: QWidget, actions: Iterable[QAction]) -> None:
    keys = {
        action.iconText(): action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        for action in actions
        if not action.shortcut().isEmpty()
    }
    cells = [
        f"<td>{html.escape(what)}&nbsp;&nbsp;</td><td><b>{html.escape(how)}</b>&nbsp;&nbsp;&nbsp;</td>"
        for what, how in (_GESTURES | keys).items()
    ]
    half = (len(cells) + 1) // 2
    rows = "".join(f"<tr>{''.join(cells[at::half])}</tr>" for at in range(half))
    dialog = QDialog(parent)
    dialog.setWindowTitle("Keys and mouse")
    table = QLabel(f"<table style='white-space: nowrap' cellspacing='3'>{rows}</table>")
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close, dialog)
    buttons.rejected.connect(dialog.reject)
    dialog.setLayout(vbox(table, buttons, margins=(16, 14, 16, 14)))
    open_dialog(dialog)


def show_about(parent: QWidget) -> None:
    text = (
        f"<h3>wearmap {__version__}</h3>"
        "<p>Finds the contexts in a wearable recording without labels, and learns how they follow "
        "one another.</p><p>After Krause, Siewiorek, Smailagic and Farringdon, “Unsupervised, "
        "Dynamic Identification of Physiological and Activity Context in Wearable Computing”, "
        "ISWC 2003.</p>"
    )
    box = QMessageBox(QMessageBox.Icon.NoIcon, "About wearmap", text, parent=parent)
    box.setIconPixmap(program_icon().pixmap(64))
    open_dialog(box)
