"""The top of a plain table, where its time, labels, rate and channels can be corrected."""

from dataclasses import replace
from typing import Any

from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from wearmap.errors import SettingError
from wearmap.readers import preview_table
from wearmap.readers.options import NO_COLUMN, SECONDS_PER
from wearmap.readers.tables.preview import TablePreview
from wearmap_app.gui.dialogs.reading import DATE_ORDERS
from wearmap_app.gui.drawing.painting import RIGHT
from wearmap_app.gui.fields import Checklist, ChoiceBox, NumberField
from wearmap_app.gui.state.errors import error_message, without_flags
from wearmap_app.gui.state.request import Source
from wearmap_app.gui.state.workers import Worker
from wearmap_app.gui.theme import Theme
from wearmap_app.gui.widgets import hbox, label, plain_tooltip, vbox

_MAX_COLUMNS_SHOWN = 200


class TableDialog(QDialog):
    """Each change is tried on the first rows, by `worker`. `source` holds the latest choice."""

    def __init__(
        self, parent: QWidget, source: Source, first: TablePreview, worker: Worker, theme: Theme
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Columns of {source.path.name}")
        self.source, self._worker, self._theme = source, worker, theme
        self._ticked_by_user = source.options.channels
        options = source.options
        auto: dict[Any, str] = {None: "auto"}
        columns = {**auto, NO_COLUMN: "none", **{name: name for name in first.names}}
        self.time_column, self.label_column = ChoiceBox(columns), ChoiceBox(columns)
        self.time_unit = ChoiceBox({**auto, **{unit: unit for unit in SECONDS_PER}})
        self.date_order = ChoiceBox(DATE_ORDERS)
        self.rate, self.channels = NumberField(), Checklist()
        self.cells = QTableWidget()
        self.cells.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.problem = label(look="warning", wrap=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, self)
        self.analyse = buttons.addButton("Analyse", QDialogButtonBox.ButtonRole.AcceptRole)

        form = QFormLayout()
        for name, choice, value in (
            ("Time column", self.time_column, options.time_column),
            ("Time unit", self.time_unit, options.time_unit),
            ("Date order", self.date_order, options.date_order),
            ("Label column", self.label_column, options.label_column),
        ):
            choice.choose(value)
            choice.setFixedWidth(170)
            choice.activated.connect(self._preview)
            form.addRow(name, choice)
        form.addRow("Rate (Hz)", self.rate)
        self.rate.show_number(options.rate_hz)
        self.cells.verticalHeader().hide()
        self.cells.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        middle = hbox(vbox(form, label("Channels"), self.channels), self.cells, spacing=14)
        middle.setStretch(1, 1)
        self.setLayout(vbox(middle, self.problem, buttons, margins=(14, 14, 14, 14)))
        self.resize(900, 480)

        self.rate.textEdited.connect(self._preview)
        self.channels.changed.connect(self._tick)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.rejected.connect(worker.cancel)
        self._show(first)

    def _tick(self) -> None:
        self._ticked_by_user = self.channels.ticked
        self._preview()

    def _preview(self) -> None:
        self.analyse.setEnabled(False)
        time_column, label_column = self.time_column.chosen, self.label_column.chosen
        channels = self._ticked_by_user and tuple(
            name for name in self._ticked_by_user if name not in (time_column, label_column)
        )
        try:
            options = replace(
                self.source.options,
                time_column=time_column,
                label_column=label_column,
                time_unit=self.time_unit.chosen,
                date_order=self.date_order.chosen,
                rate_hz=self.rate.amount,
                channels=channels,
            )
        except SettingError as error:
            self._worker.cancel()
            self._show_error(error)
            return
        self.source = source = replace(self.source, options=options)
        self._worker.start(
            "Reading the first rows",
            lambda job: preview_table(source.path, source.options),
            self._show,
            self._show_error,
        )

    def _show_error(self, error: Exception) -> None:
        self.problem.setText(error_message(error))

    def _show(self, preview: TablePreview) -> None:
        self.problem.setText(without_flags(preview.problem or ""))
        self.analyse.setEnabled(preview.problem is None)
        self.rate.suggest(preview.rate_hz)
        if preview.problem is None or not self.channels.count():
            offered = [each.name for each in preview.columns if each.role not in ("time", "label")]
            self.channels.offer(
                offered, [each.name for each in preview.columns if each.role == "channel"]
            )
        columns, theme = preview.columns[:_MAX_COLUMNS_SHOWN], self._theme
        colours = {
            "time": theme.accent,
            "label": theme.warning,
            "channel": theme.text,
            "ignored": theme.muted,
        }
        self.cells.setColumnCount(len(columns))
        self.cells.setRowCount(len(preview.rows))
        for at, column in enumerate(columns):
            heading = QTableWidgetItem(f"{column.name}\n{column.role}")
            heading.setToolTip(plain_tooltip(column.reason))
            self.cells.setHorizontalHeaderItem(at, heading)
            for number, row in enumerate(preview.rows):
                cell = QTableWidgetItem(row[at])
                cell.setForeground(QColor(colours[column.role]))
                cell.setTextAlignment(RIGHT)
                self.cells.setItem(number, at, cell)
        self.cells.resizeColumnsToContents()
