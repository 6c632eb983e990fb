"""Choosing the recordings of a data set that share one model."""

from collections.abc import Collection, Sequence

from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QPushButton, QWidget

from wearmap_app.gui.fields import Checklist
from wearmap_app.gui.widgets import hbox, label, vbox


class RecordingsDialog(QDialog):
    def __init__(
        self, parent: QWidget, names: Sequence[str], chosen: Collection[str], cohort: bool
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Choose recordings")
        self.names, self._n_names = Checklist(), len(names)
        self.names.offer(names, chosen)
        self.all, self.none = QPushButton("All"), QPushButton("None")
        self.cohort = QCheckBox("Take out the differences between people")
        self.cohort.setToolTip("Each recording is taken as one person's")
        self.cohort.setChecked(cohort)
        self._count = label(look="muted")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, self)
        self.analyse = buttons.addButton("Analyse", QDialogButtonBox.ButtonRole.AcceptRole)
        self.setLayout(
            vbox(
                label("One model is fitted over all that are ticked."),
                self.names,
                hbox(self.all, self.none, None, self._count),
                self.cohort,
                buttons,
                margins=(14, 14, 14, 14),
            )
        )
        self.resize(380, 420)
        self.analyse.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.all.clicked.connect(lambda: self.names.tick_all(True))
        self.none.clicked.connect(lambda: self.names.tick_all(False))
        self.names.changed.connect(self._show_count)
        self._show_count()

    @property
    def chosen(self) -> tuple[str, ...]:
        """Empty for all of them, as in `ReadOptions`."""
        return () if len(self.names.ticked) == self._n_names else self.names.ticked

    def _show_count(self) -> None:
        self._count.setText(f"{len(self.names.ticked)} of {self._n_names}")
        self.cohort.setEnabled(len(self.names.ticked) > 1)
        self.analyse.setEnabled(bool(self.names.ticked))
