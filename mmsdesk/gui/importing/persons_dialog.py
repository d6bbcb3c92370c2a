"""The dialog that asks how to add up a file with a row for each person."""

from collections.abc import Iterable
from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QWidget,
)

from mmsdesk.files.microdata.recognition import ANY_VALUE, PersonsQuestion
from mmsdesk.files.options import ImportOptions
from mmsdesk.gui.text import tr
from mmsdesk.gui.widgets.layouts import column, fill, form, row
from mmsdesk.gui.widgets.messages import plain_label
from mmsdesk.gui.widgets.tables import TableView

_ROWS_SHOWN = 50
_MOST_VALUES = 300


class TickList(QListWidget):
    """Items with boxes to tick. Each has words to show, and a value."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)

    def offer(self, items: Iterable[tuple[str, str]], ticked: Iterable[str]) -> None:
        self.clear()
        ticked = set(ticked)
        for words, value in items:
            item = QListWidgetItem(words)
            item.setData(Qt.ItemDataRole.UserRole, value)
            item.setCheckState(Qt.CheckState.Checked if value in ticked else Qt.CheckState.Unchecked)
            self.addItem(item)

    def ticked(self) -> tuple[str, ...]:
        items = (self.item(at) for at in range(self.count()))
        chosen = (each for each in items if each.checkState() == Qt.CheckState.Checked)
        return tuple(each.data(Qt.ItemDataRole.UserRole) for each in chosen)


class PersonsDialog(QDialog):
    """Starts from the choices in `options`, or else from the question's first answer."""

    answered = Signal(object)  # The ImportOptions.

    def __init__(self, parent: QWidget, title: str, question: PersonsQuestion, options: ImportOptions) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(tr("Add Up the Persons in {0}").format(title))
        self._columns, records = question.columns, question.columns.records
        self._options = start = options if options.moved else question.answers[0].applied_to(options)
        self._named = [
            (f"{name}: {records.descriptions[at]}" if at in records.descriptions else name, name)
            for at, name in enumerate(records.headings)
        ]
        self.first_rows = TableView(tr("The first rows"))
        shown = records.first_rows[:_ROWS_SHOWN]
        labelled = [[records.label(at, cell) for at, cell in enumerate(cells)] for cells in shown]
        self.first_rows.rows_model.set_rows(records.headings, labelled)
        self.first_rows.fit_columns()
        age = start.age or records.headings[self._columns.ages[0]]
        self.age = self._chooser(None, age)
        self.weight = self._chooser(tr("None: each row counts 1"), start.weight)
        everyone = start.moved[0] == (age, ANY_VALUE)
        self.moved = self._chooser(tr("Every row is a move"), None if everyone else start.moved[0][0])
        self.values = TickList(tr("Values that mark a mover"))
        self.more_values = QLineEdit(placeholderText=tr("Other values, parted by semicolons"))
        self.more_values.setAccessibleName(tr("Other values that mark a mover"))
        self.keys = TickList(tr("Keys"))
        self.keys.offer(self._named, start.keys)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.add_button = buttons.addButton(tr("Add Up"), QDialogButtonBox.ButtonRole.AcceptRole)

        said = plain_label(tr("Each row of this file is a person. Say how to add the rows up by age."))
        fields = form((tr("&Age"), self.age), (tr("&Weight"), self.weight), (tr("Who &moved"), self.moved))
        choices = (
            column(fields, None),
            column(plain_label(tr("Values that mark a mover")), self.values, self.more_values),
            column(plain_label(tr("Keys: a schedule for each value of")), self.keys),
        )
        below = row(*choices, stretch=choices)
        below.setFixedHeight(12 * self.fontMetrics().height())
        fill(self, column(said, self.first_rows, below, buttons, stretch=self.first_rows, margin=10))
        self.resize(min(920, parent.width() - 50), min(560, parent.height() - 50))

        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.accepted.connect(lambda: self.answered.emit(self.options()))
        self.moved.currentIndexChanged.connect(self._offer_values)
        self.values.itemChanged.connect(self._allow_adding)
        self.more_values.textChanged.connect(self._allow_adding)
        self._offer_values()

    def options(self) -> ImportOptions:
        age, marking = self.age.currentData(), self.moved.currentData()
        typed = filter(None, map(str.strip, self.more_values.text().split(";")))
        moved = tuple((marking, value) for value in (*self.values.ticked(), *typed))
        return replace(
            self._options,
            age=age,
            weight=self.weight.currentData(),
            moved=((age, ANY_VALUE),) if marking is None else moved,
            keys=self.keys.ticked(),
        )

    def _chooser(self, none: str | None, chosen: str | None) -> QComboBox:
        box = QComboBox(minimumContentsLength=18)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        for words, name in [(none, None), *self._named] if none else self._named:
            box.addItem(words, name)
        box.setCurrentIndex(max(0, box.findData(chosen, flags=Qt.MatchFlag.MatchFixedString)))
        return box

    def _offer_values(self) -> None:
        name = self.moved.currentData()
        self.more_values.clear()
        self.values.clear()
        if name is not None:
            at = self._columns.records.headings.index(name)
            earlier = [value for heading, value in self._options.moved if heading == name]
            seen = sorted(self._columns.values(at), key=lambda each: (each.isdecimal() and len(each), each))
            values = [each for each in dict.fromkeys([*seen[:_MOST_VALUES], *earlier]) if each != ANY_VALUE]
            items = [*((each, each) for each in values), (tr("Any value that is not blank"), ANY_VALUE)]
            self.values.offer(items, earlier or (self._columns.movers(at) if at in self._columns.moves else ()))
        self.values.setEnabled(name is not None)
        self.more_values.setEnabled(name is not None)
        self._allow_adding()

    def _allow_adding(self) -> None:
        self.add_button.setEnabled(bool(self.options().moved))
