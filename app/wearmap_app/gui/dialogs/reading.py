"""How a file is decoded, for when wearmap cannot tell by itself."""

from dataclasses import replace

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from wearmap.errors import SettingError
from wearmap.readers import DEVICE_FORMATS, FORMATS, ReadOptions
from wearmap_app.gui.fields import ChoiceBox, NumberField
from wearmap_app.gui.state.errors import error_message
from wearmap_app.gui.state.request import Source
from wearmap_app.gui.widgets import label, vbox

DATE_ORDERS = {None: "auto", "dmy": "day first", "mdy": "month first", "ymd": "year first"}


class ReadingDialog(QDialog):
    """`source` holds the latest valid choice."""

    def __init__(self, parent: QWidget, source: Source) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Reading options for {source.path.name}")
        self.source, options = source, source.options
        self.format = ChoiceBox({each: each for each in ("auto", *FORMATS, *DEVICE_FORMATS)})
        self.decimal = ChoiceBox({None: "auto", ".": "point", ",": "comma"})
        self.date_order = ChoiceBox(DATE_ORDERS)
        self.encoding = QLineEdit(options.encoding or "", placeholderText="auto")
        self.sheet = QLineEdit(options.sheet or "", placeholderText="auto")
        self.label_span = NumberField()
        self.format.choose(options.format)
        self.decimal.choose(options.decimal)
        self.date_order.choose(options.date_order)
        self.label_span.show_number(options.label_span_s)
        self.label_span.setToolTip("BBDC 2024: how long before its instant a label holds")
        self.problem = label(look="warning", wrap=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, self)
        self.read = buttons.addButton("Read", QDialogButtonBox.ButtonRole.AcceptRole)
        self.read.setDefault(True)

        form = QFormLayout()
        for name, choice in (
            ("Format", self.format),
            ("Decimal", self.decimal),
            ("Date order", self.date_order),
        ):
            choice.activated.connect(self._check)
            form.addRow(name, choice)
        for name, field in (
            ("Encoding", self.encoding),
            ("Sheet", self.sheet),
            ("Label span (s)", self.label_span),
        ):
            field.textEdited.connect(self._check)
            form.addRow(name, field)
        self.setLayout(vbox(form, self.problem, buttons, margins=(14, 14, 14, 14)))
        self.setMinimumWidth(380)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

    def _check(self) -> None:
        try:
            options = replace(
                self.source.options,
                format=self.format.chosen,
                decimal=self.decimal.chosen,
                date_order=self.date_order.chosen,
                encoding=self.encoding.text().strip() or None,
                sheet=self.sheet.text() or None,
                label_span_s=self.label_span.amount or ReadOptions.label_span_s,
            )
        except SettingError as error:
            self.problem.setText(error_message(error))
        else:
            self.source = replace(self.source, options=options)
            self.problem.setText("")
        self.read.setEnabled(not self.problem.text())
