"""The fields of forms."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from PySide6.QtCore import QRegularExpression, QSize, Qt, Signal
from PySide6.QtGui import QRegularExpressionValidator, QWheelEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QListWidget, QListWidgetItem


class NumberField(QLineEdit):
    """A number that may be left empty. Either decimal mark is taken."""

    def __init__(self, *, whole: bool = False) -> None:
        super().__init__(placeholderText="auto")
        pattern = r"[0-9]{0,10}" if whole else r"[0-9]{0,10}([.,][0-9]{0,9})?"
        self.setValidator(QRegularExpressionValidator(QRegularExpression(pattern), self))

    @property
    def amount(self) -> float | None:
        return float("0" + self.text().replace(",", ".")) if self.text() else None

    @property
    def count(self) -> int | None:
        return int(self.text()) if self.text() else None

    def show_number(self, number: float | None) -> None:
        self.setText("" if number is None else f"{number:.9f}".rstrip("0").rstrip("."))

    def suggest(self, number: float | None) -> None:
        """Show, in grey, what an empty field stands for."""
        self.setPlaceholderText("auto" if number is None else f"{number:.5g}")

    def sizeHint(self) -> QSize:
        return QSize(44, super().sizeHint().height())


class ChoiceBox(QComboBox):
    """A drop-down list of values, each with its own text."""

    def __init__(self, texts: Mapping[Any, str]) -> None:
        super().__init__()
        self._values = list(texts)
        self.addItems(list(texts.values()))
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    @property
    def chosen(self) -> Any:
        return self._values[self.currentIndex()]

    def choose(self, value: Any) -> None:
        self.setCurrentIndex(self._values.index(value) if value in self._values else 0)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling through a form must not change it."""
        event.ignore()


class Checklist(QListWidget):
    """Names with a tick each. Ticking one of several selected names ticks them all."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setUniformItemSizes(True)
        self.setSelectionMode(self.SelectionMode.ExtendedSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemChanged.connect(self._tick_selected)

    @property
    def ticked(self) -> tuple[str, ...]:
        items = map(self.item, range(self.count()))
        return tuple(each.text() for each in items if each.checkState() == Qt.CheckState.Checked)

    def offer(self, names: Iterable[str], ticked: Collection[str]) -> None:
        self.clear()
        for name in names:
            item = QListWidgetItem(name)
            item.setCheckState(_state(name in ticked))
            self.addItem(item)

    def tick_all(self, ticked: bool) -> None:
        self._set(list(map(self.item, range(self.count()))), _state(ticked))

    def sizeHint(self) -> QSize:
        return QSize(120, 64)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def _tick_selected(self, item: QListWidgetItem) -> None:
        self._set(self.selectedItems() if item.isSelected() else [], item.checkState())

    def _set(self, items: list[QListWidgetItem], state: Qt.CheckState) -> None:
        self.blockSignals(True)
        for each in items:
            each.setCheckState(state)
        self.blockSignals(False)
        self.changed.emit()


def _state(ticked: bool) -> Qt.CheckState:
    return Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked
