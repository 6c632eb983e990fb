"""Errors, help and the other things that need only be read."""

import html
import traceback
from collections.abc import Callable, Iterable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QDialog, QMessageBox, QWidget

from wearmap import __version__
from wearmap.errors import WearmapError
from wearmap_app.gui.icons import program_icon
from wearmap_app.gui.state.workspace import explain

_GESTURES = {
    "Move the cursor": "Click the signals",
    "Pan": "Drag, or Shift and the wheel",
    "Zoom the signals or the graph": "Wheel",
    "Scroll the channels": "Wheel over their names",
    "Select": "Click a context, node, unit or cell",
    "Fit the graph": "Double-click it",
}


def present(dialog: QDialog) -> None:
    """Show a dialog over its window without a nested event loop, and drop it afterwards."""
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()


def show_error(
    parent: QWidget, title: str, error: Exception, remedies: Mapping[str, Callable[[], object]]
) -> None:
    """Give the cause, and a button for each thing that may help."""
    box = QMessageBox(QMessageBox.Icon.Warning, title, explain(error), parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Close))
    for text, remedy in remedies.items():
        button = box.addButton(text, QMessageBox.ButtonRole.ActionRole)
        button.clicked.connect(lambda _=False, remedy=remedy: remedy())
    if not isinstance(error, WearmapError | MemoryError):
        box.setDetailedText("".join(traceback.format_exception(error)))
    present(box)


def show_shortcuts(parent: QWidget, actions: Iterable[QAction]) -> None:
    keys = {
        action.iconText(): action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        for action in actions
        if not action.shortcut().isEmpty()
    }
    rows = "".join(
        f"<tr><td>{html.escape(what)}&nbsp;&nbsp;&nbsp;</td><td><b>{html.escape(how)}</b></td></tr>"
        for what, how in (_GESTURES | keys).items()
    )
    text = f"<table style='white-space: nowrap'>{rows}</table>"
    present(QMessageBox(QMessageBox.Icon.NoIcon, "Keys and mouse", text, parent=parent))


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
    present(box)
