"""The dialog that adds schedules up, over a key or a selection, with a preview of the sums."""

from collections import Counter
from collections.abc import Callable

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QWidget,
)

from mmsdesk.files.cells.headings import names_total
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import Text, count_text, in_words, tooltip, tr
from mmsdesk.gui.widgets.inputs import Choice
from mmsdesk.gui.widgets.layouts import column, fill, form, row, set_row_visible
from mmsdesk.gui.widgets.messages import Notes, plain_label
from mmsdesk.gui.widgets.tables import TableView
from mmsdesk.model.arrays import Floats
from mmsdesk.model.messages import Grade
from mmsdesk.model.sums import People
from mmsdesk.model.table import Table, Value
from mmsdesk.study.combining import Combined, Request, add_sums, combine, values_by_key
from mmsdesk.study.filtering import Filter

_LANE = "combine"
_TICKED, _UNTICKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked
_MOST_NOTES = 20


class CombineDialog(QDialog):
    """Works on the listed schedules, or on the selected ones."""

    def __init__(self, parent: QWidget, session: Session, split_names: Callable[[], object]) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(tr("Combine Schedules"))
        self._session = session
        self._sums: list[Combined] = []
        self._values: dict[str, list[str]] = {}
        self._make_controls()
        self._lay_out()
        self.over.chosen.connect(self._list_values)
        self.values.itemChanged.connect(self._work_out)
        self.people.chosen.connect(self._work_out)
        self.label.textChanged.connect(self._work_out)
        self.split_button.clicked.connect(lambda: split_names())
        session.changed.connect(self._offer)
        self._offer()

    def _make_controls(self) -> None:
        self.over = Choice(tr("Add up"))
        self.values = QListWidget()
        self.values.setAccessibleName(tr("Values to add up"))
        self.all_button = QPushButton(tr("A&ll"), autoDefault=False)
        self.none_button = QPushButton(tr("N&one"), autoDefault=False)
        self.all_button.clicked.connect(lambda: self.tick(lambda value: not names_total(value)))
        self.none_button.clicked.connect(lambda: self.tick(lambda _: False))
        whose = {
            People.AUTOMATIC: tr("Judge from the data"),
            People.DIFFERENT: tr("Different people, as of sexes or areas"),
            People.SAME: tr("The same people, as of reasons or destinations"),
        }
        self.people = Choice(tr("Whose moves"), whose)
        self.people.setToolTip(
            tooltip(tr("The populations of different people or years are added. One that flows share counts once."))
        )
        self.label = QLineEdit(placeholderText=tr("Automatic"))
        self.label.setAccessibleName(tr("Call it"))
        self.replacing = QCheckBox(tr("&Remove the schedules that are added up"))
        self.split_button = QPushButton(tr("&Split Names into Keys…"), autoDefault=False)
        self.preview, self.notes = TableView(tr("New schedules")), Notes(4)
        self.preview.horizontalHeader().setStretchLastSection(True)
        self._scope = plain_label(wrap=True)

    def _lay_out(self) -> None:
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.add_button = buttons.addButton(tr("Combine"), QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._ticks = column(self.values, row(self.all_button, self.none_button), stretch=self.values)
        self._ticks.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 26))
        self._fields = form(
            (tr("&Add up:"), self.over), (tr("&Whose moves:"), self.people), (tr("&Call it:"), self.label)
        )
        self._fields.setMaximumWidth(self.fontMetrics().horizontalAdvance("0" * 64))
        middle = row(self._ticks, self.preview, stretch=[self.preview])
        scope = row(self._scope, self.split_button, stretch=[self._scope])
        parts = self._fields, scope, middle, self.notes, row(self.replacing, None, buttons)
        fill(self, column(*parts, stretch=middle, margin=10))
        # Or Enter would cancel, since the other button is disabled while the sums are worked out.
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)
        self.add_button.setDefault(True)
        self.resize(1040, 540)

    def tick(self, is_wanted: Callable[[str], bool]) -> None:
        """Tick the key's values that are wanted, and no others."""
        self.values.blockSignals(True)
        for item in self._items():
            item.setCheckState(_TICKED if is_wanted(item.text()) else _UNTICKED)
        self.values.blockSignals(False)
        self._work_out()

    def done(self, result: int) -> None:
        session = self._session
        session.changed.disconnect(self._offer)
        session.worker.cancel(_LANE)
        made = [each.entry for each in self._sums if each.entry]
        if result == QDialog.DialogCode.Accepted and made:
            session.edit(tr("Combine Schedules"), lambda state: add_sums(state, self._sums, self.replacing.isChecked()))
            if not {entry.id for entry in made} <= {entry.id for entry in session.visible}:
                session.set_filter(Filter())
            session.select(made[-1].id)  # Scrolls the list so that the others show below the first.
            session.select(made[0].id)
            session.remarked.emit(tr("New schedules at the end of the list: {0}").format(len(made)))
        super().done(result)

    def _items(self) -> list[QListWidgetItem]:
        return [self.values.item(at) for at in range(self.values.count())]

    def _offer(self) -> None:
        self._values, selected = values_by_key(self._session.visible), len(self._session.selection)
        options: dict[str | None, str] = (
            {None: tr("The {0} selected schedules").format(selected)} if selected > 1 else {}
        )
        options |= {key: tr("Over {0} ({1} values)").format(key, len(each)) for key, each in self._values.items()}
        self.over.set_options(options)
        self.over.setEnabled(bool(options))
        self.split_button.setVisible(not values_by_key(self._session.state.entries))
        self._list_values()

    def _list_values(self) -> None:
        key, session = self.over.value, self._session
        self.values.clear()
        self.values.addItems(self._values.get(key, []))
        self._ticks.setVisible(key is not None)
        self.label.clear()
        entries = session.visible if key else session.selection
        set_row_visible(self._fields, self.people, any(entry.schedule.has_rates for entry in entries))
        if self.split_button.isVisibleTo(self):
            words = tr("These schedules have no keys to add over, such as year or sex. Their names may hold some.")
        elif (key or not self._values) and len(session.visible) < len(session.state.entries):
            words = tr("Only the schedules that the filter lists are used: {0}.").format(len(session.visible))
        else:
            words = ""
        self._scope.setText(words)
        self._scope.setVisible(bool(words))
        self.tick(lambda value: not names_total(value))

    def _work_out(self) -> None:
        session, key = self._session, self.over.value
        values = tuple(item.text() for item in self._items() if item.checkState() == _TICKED)
        state, entries = session.state, list(session.visible if key else session.selection)
        self._sums = []
        self.add_button.setEnabled(False)  # What is on show is no longer what was asked for.
        if len(values if key else entries) < 2:
            session.worker.cancel(_LANE)
            self._show([])
            hint = tr("Tick two or more values.") if key else tr("To add up a few, first select them in the list.")
            self.notes.present([], [hint])
            return
        request = Request(key, values, self.label.text(), self.people.value)
        session.worker.submit(_LANE, lambda task: combine(state, entries, request, task.checkpoint), self._show)

    def _show(self, sums: list[Combined]) -> None:
        self._sums = sums
        columns = tr("New schedule"), tr("Parts"), tr("Migrants"), tr("Population"), tr("How")
        self.preview.show_table(Table(columns, list(map(_preview_row, sums))), least=4)
        made = sum(each.entry is not None for each in sums)
        self.add_button.setEnabled(made > 0)
        self.add_button.setText(tr("Make {0} Schedules").format(count_text(made)) if made > 1 else tr("Combine"))
        warnings, notes = _remarks(sums)
        self.notes.present(warnings, notes, failed=not made)


def _preview_row(combined: Combined) -> tuple[Value, ...]:
    name, count = combined.name, len(combined.parts)
    if combined.entry is None or combined.how is None:
        return name, count, None, None, tr("Cannot be made: see below")
    schedule = combined.entry.schedule
    movers = schedule.net if schedule.is_net else schedule.migrants
    return name, count, _total(movers), _total(schedule.population), in_words(combined.how)


def _total(values: Floats | None) -> float | None:
    return None if values is None else float(np.nansum(values))


def _remarks(sums: list[Combined]) -> tuple[list[Text], list[Text]]:
    """Return the warnings and the notes, each once, with the sums that it concerns unless that is all."""
    counts = Counter(note for each in sums for note in each.notes)
    first = {note: each.name for each in reversed(sums) for note in each.notes}
    warnings: list[Text] = []
    notes: list[Text] = []
    for note in sorted(counts, key=lambda note: note.grade is not Grade.ERROR)[:_MOST_NOTES]:
        words = in_words(note)
        if counts[note] < len(sums):
            place = tr("{0}: {1}") if counts[note] == 1 else tr("{0} and {2} more: {1}")
            words = place.format(first[note], words, counts[note] - 1)
        (notes if note.grade is Grade.NOTE else warnings).append(words)
    return warnings, notes
