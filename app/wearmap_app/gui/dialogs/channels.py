"""Choosing which channels the signals show, and in what order."""

from dataclasses import replace

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPushButton, QWidget

from wearmap_app.gui.fields import Checklist
from wearmap_app.gui.state.channels import Channels
from wearmap_app.gui.widgets import hbox, label, vbox


class ChannelsDialog(QDialog):
    """Each change shows at once."""

    def __init__(self, parent: QWidget, channels: Channels) -> None:
        super().__init__(parent)
        self.setWindowTitle("Channels in view")
        self._channels = channels
        self.names = Checklist()
        self.names.setDragDropMode(Checklist.DragDropMode.InternalMove)
        self.reset = QPushButton("Reset", autoDefault=False)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close, self)
        text = "Tick the channels to show, and drag them into order. The model does not change."
        parts = (label(text, wrap=True), self.names, hbox(self.reset, None, buttons))
        self.setLayout(vbox(*parts, margins=(14, 14, 14, 14)))
        self.resize(340, 440)
        self._fill()
        self.names.changed.connect(self._apply)
        self.names.model().rowsMoved.connect(self._apply)
        self.reset.clicked.connect(channels.reset)
        self.reset.clicked.connect(self._fill)
        buttons.rejected.connect(self.reject)

    def _fill(self) -> None:
        names = self._channels.names
        self.names.offer(names, self._channels.now.shown(names))

    def _apply(self) -> None:
        order = tuple(self.names.item(at).text() for at in range(self.names.count()))
        hidden = tuple(name for name in order if name not in self.names.ticked)
        self._channels.set(replace(self._channels.now, order=order, hidden=hidden))
