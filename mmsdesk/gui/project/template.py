"""Asking for the regions and ages of a blank table."""

import datetime

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QSpinBox, QWidget

from mmsdesk.gui.exporting import exporter_of
from mmsdesk.gui.text import tr
from mmsdesk.gui.widgets.inputs import Choice
from mmsdesk.gui.widgets.layouts import column, fill, form, set_row_visible
from mmsdesk.gui.widgets.messages import plain_label
from mmsdesk.projection.regions import RegionTable
from mmsdesk.projection.yearly.table import InputTable


class TemplateDialog(QDialog):
    started = Signal(object)  # The table, to fill in here.

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(tr("Blank Table of Regions"))
        self.names = QPlainTextEdit(tr("North\nSouth"), tabChangesFocus=True)
        self.names.setAccessibleName(tr("Regions, one on each line"))
        self.names.selectAll()
        models = {"yearly": tr("Yearly, with two sexes"), "rogers": tr("Rogers (1978), with one sex")}
        self.model = Choice(tr("Model"), models)
        self.year = QSpinBox(minimum=1, maximum=9999, value=datetime.date.today().year)
        self.year.setAccessibleName(tr("First year"))
        self.group = Choice(tr("Age groups"), {5: tr("Five years"), 1: tr("Single years")})
        self.oldest = Choice(tr("Open group"), {age: f"{age}+" for age in range(60, 111, 5)})
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.excel_button = buttons.addButton(tr("Save for Excel…"), QDialogButtonBox.ButtonRole.ActionRole)
        self.here_button = buttons.addButton(tr("Fill In Here"), QDialogButtonBox.ButtonRole.ActionRole)
        self._advice = plain_label(wrap=True)
        self._fields = form(
            *((each.accessibleName(), each) for each in (self.model, self.year, self.group, self.oldest))
        )
        parts = plain_label(self.names.accessibleName()), self.names, self._fields, self._advice, buttons
        fill(self, column(*parts, stretch=self.names, margin=10))
        self.resize(440, 380)
        self.excel_button.setDefault(True)
        self._follow_model()

        self.model.chosen.connect(self._follow_model)
        self.names.textChanged.connect(self._check)
        self.excel_button.clicked.connect(self._export)
        self.here_button.clicked.connect(self._start)
        buttons.rejected.connect(self.reject)

    def _regions(self) -> list[str]:
        names = (" ".join(name.split()) for name in self.names.toPlainText().replace("\t", "\n").splitlines())
        return list(dict.fromkeys(filter(None, names)))

    def _follow_model(self) -> None:
        is_yearly = self.model.value == "yearly"
        set_row_visible(self._fields, self.year, is_yearly)
        set_row_visible(self._fields, self.group, not is_yearly)
        self.oldest.set_value(100 if is_yearly else 85)
        yearly = tr(
            "Give the population of 1 January, and the rates of that year. Add rows for later years in which they "
            "change. Leave blank any migration that there is none of, or that the Assume page is to give."
        )
        rogers = tr(
            "Give the births, deaths and moves of one year, as counts or as rates. Births go by the mother's age. "
            "Leave a region's moves to itself blank, and any flow that a schedule is to give."
        )
        self._advice.setText(yearly if is_yearly else rogers)

    def _table(self) -> RegionTable | InputTable:
        if self.model.value == "yearly":
            return InputTable.blank(self._regions(), self.oldest.value, self.year.value())
        return RegionTable.blank(self._regions(), self.group.value, self.oldest.value)

    def _check(self) -> None:
        for button in (self.excel_button, self.here_button):
            button.setEnabled(0 < len(self._regions()) <= 500)

    def _export(self) -> None:
        blank, exporter = self._table(), exporter_of(self)
        table = blank.with_ages_down() if isinstance(blank, InputTable) else blank.to_table()
        self.accept()
        exporter.export_tables(tr("Regions"), lambda: {"Regions": table})

    def _start(self) -> None:
        self.started.emit(self._table())
        self.accept()
