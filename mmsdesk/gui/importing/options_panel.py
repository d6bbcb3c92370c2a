"""The controls for an import's options."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QPushButton, QWidget

from mmsdesk.files.options import ImportOptions, expand_ages
from mmsdesk.files.reading import Findings
from mmsdesk.files.series.key_matching import Unmatched
from mmsdesk.files.views.schedules import SCHEDULES
from mmsdesk.files.views.view import SPECIAL_OPTIONS, View
from mmsdesk.gui.text import tooltip, tr
from mmsdesk.gui.widgets.file_dialogs import ask_open
from mmsdesk.gui.widgets.inputs import Choice
from mmsdesk.gui.widgets.layouts import Fold, column, fill, form
from mmsdesk.gui.widgets.messages import plain_label
from mmsdesk.model.errors import InputError
from mmsdesk.model.intervals import MOST_YEARS
from mmsdesk.model.schedule import Schedule
from mmsdesk.study.opening import Import

_MOST_LISTED = 400
_ENCODINGS = (
    "utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874",
    "cp932", "cp949", "gb18030", "big5", "cp850", "mac_roman",
)  # fmt: skip


class _NamedChoices(QWidget):
    """A heading, and under it a drop-down list for each of some names of the user's."""

    def __init__(self, title: str, on_choice: Callable[[str, Any], None]) -> None:
        super().__init__()
        self._on_choice = on_choice
        self.choices: dict[str, Choice] = {}
        self._form = QFormLayout(self, verticalSpacing=4)
        self._form.setContentsMargins(0, 6, 0, 0)
        self._form.addRow(plain_label(title, bold=True))
        self.hide()

    def present(self, rows: dict[str, tuple[dict[Any, str], Any]]) -> None:
        if list(rows) != list(self.choices):
            while self._form.rowCount() > 1:
                self._form.removeRow(1)
            self.choices = {name: Choice(name) for name in rows}
            for name, choice in self.choices.items():
                label = plain_label(self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, 130))
                label.setToolTip(tooltip(name))
                choice.chosen.connect(partial(self._on_choice, name))
                self._form.addRow(label, choice)
        for name, (options, value) in rows.items():
            self.choices[name].set_options(options)
            self.choices[name].set_value(value)
        self.setVisible(bool(rows))


def _show_row(control: QWidget, visible: bool) -> None:
    """Show or hide a control of a form, together with its label."""
    holder = control.parentWidget()
    layout = holder.layout() if holder else None
    assert isinstance(layout, QFormLayout)
    layout.setRowVisible(control, visible)


def _idle_options(found: Import[Any]) -> set[str]:
    """Name the rare options that are not set and could change nothing in this file."""
    reading, question = found.examination.reading, found.examination.question
    parts = found.view.preview(reading.content) if reading else ()
    applies = {
        "population_unit": any(not isinstance(each, Schedule) or each.population is not None for each in parts),
        "absent": any(note.mentions("series.absent_are_zero") for note in (reading.notes if reading else ())),
    }
    asked = {name for answer in question.answers for name in answer.changes} if question else set()
    return {name for name in applies.keys() - asked if not applies[name] and getattr(found.options, name) is None}


class OptionsPanel(QWidget):
    """Shows the options that the import's view takes. With `kinds`, the view can be chosen too."""

    changed = Signal(object)  # The new ImportOptions.
    refused = Signal(object)  # An InputError.

    def __init__(self, kinds: Mapping[View[Any], str]) -> None:
        super().__init__()
        self.options = ImportOptions()
        # What the file offered when it was last read that far. A wrong choice must not empty the
        # lists that can mend it.
        self._findings = Findings()
        self.kind = Choice(tr("Read as"), kinds)
        guess: dict[Any, str] = {None: tr("Automatic")}
        per: dict[Any, str] = {
            None: tr("1, or as headed"),
            **{base: f"{base:,}" for base in (100, 1000, 10_000, 100_000)},
        }
        units = {**guess, 1: tr("People"), 100: tr("Hundreds"), 1000: tr("Thousands"), 1_000_000: tr("Millions")}
        zero_or_missing = {**guess, "zero": tr("Zero"), "missing": tr("Missing")}
        years = {1: tr("1 year"), **{n: tr("{0} years").format(n) for n in range(2, MOST_YEARS + 1)}}
        self.fields = {
            "sheet": Choice(tr("Sheet")),
            "migrants": Choice(tr("Migrants")),
            "rate": Choice(tr("Rates")),
            "net": Choice(tr("Net migration")),
            "population_unit": Choice(tr("Population is in"), units),
            "absent": Choice(tr("An age with no row is"), zero_or_missing),
            "rate_per": Choice(tr("Rates are per"), per),
            "interval": Choice(tr("Moves are over"), years),
            "dash": Choice(tr("A dash is"), zero_or_missing),
            "decimal": Choice(tr("Decimal mark"), {**guess, ".": tr("Point: 1,234.5"), ",": tr("Comma: 1.234,5")}),
            "encoding": Choice(tr("Encoding"), {**guess, **{name: name for name in _ENCODINGS}}),
        }
        for name, choice in self.fields.items():
            choice.chosen.connect(lambda value, name=name: self._set(**{name: value}))
        about = tr("A census may ask where people lived five years ago. Curves are always for one year.")
        self.fields["interval"].setToolTip(tooltip(about))
        self.age_at_end = QCheckBox(tr("Age is recorded at the end"))
        about = tr("The ages are those at the end of the interval, as in a census, and not at the move.")
        self.age_at_end.setToolTip(tooltip(about))
        self.age_at_end.clicked.connect(lambda at_end: self._set(age_at_end=at_end))
        self.population = Choice(tr("Population"))
        self.population.chosen.connect(self._choose_population)
        self.file_button = QPushButton(tr("Population from Another File…"), autoDefault=False)
        self.file_button.clicked.connect(self.ask_population_file)
        self.population_column = QLineEdit(placeholderText=tr("Automatic"))
        self.population_column.setAccessibleName(tr("Population's heading"))
        self.population_column.setToolTip(tooltip(tr("Where the other file or sheet has several kinds of values.")))
        self.population_column.editingFinished.connect(self._name_population)
        self.ages = QLineEdit(placeholderText=tr("For a table without: 20..29"))
        self.ages.setAccessibleName(tr("Ages"))
        self.ages.setToolTip(tooltip(tr("List them, as in 0, 1-4, 5-9, or give a run: 20..29, or 0..80 by 5, 85+.")))
        self.ages.editingFinished.connect(self._type_ages)
        self.keys = _NamedChoices(tr("Keys"), self._choose_for_key)
        self.pairs = _NamedChoices(tr("Pair names with the population's"), self._pair)

        def labelled(*widgets: QWidget) -> QWidget:
            return form(*((each.accessibleName(), each) for each in widgets))

        f = self.fields
        quantities = f["migrants"], self.population, self.file_button, f["rate"], f["rate_per"]
        timing = f["interval"], self.age_at_end
        main = labelled(self.kind, f["sheet"], *quantities, f["dash"], f["absent"], self.ages, *timing)
        rare = f["net"], self.population_column, f["population_unit"], f["decimal"], f["encoding"]
        more = Fold(tr("More options"), labelled(*rare))
        _show_row(self.kind, bool(kinds))
        fill(self, column(main, more, self.pairs, self.keys, None, margin=4))

    def present(self, found: Import[Any]) -> None:
        options = self.options = found.options
        findings = found.examination.findings
        if found.examination.reading or findings.keys or not self._findings.tables:
            self._findings = findings
        self._show_options_of(found)
        sheets = [grid.sheet for grid in found.cells.grids if grid.sheet]
        columns = {name: name for name in self._findings.columns[:_MOST_LISTED]}
        unnamed = tr("All that have ages") if found.view.reads_every_sheet else tr("The first that has ages")
        self.fields["sheet"].set_options({None: unnamed, **{name: name for name in sheets}})
        self.fields["sheet"].setEnabled(len(sheets) > 1)
        self.fields["encoding"].setEnabled(found.path is not None and not sheets)
        for name in ("migrants", "rate", "net"):
            chosen = getattr(options, name)
            self.fields[name].set_options({None: tr("Automatic"), **columns, **({chosen: chosen} if chosen else {})})
        for name, choice in self.fields.items():
            choice.set_value(getattr(options, name))
        self.age_at_end.setChecked(options.age_at_end)
        self._present_population(columns, sheets if len(sheets) > 1 else [])
        if not self.ages.text():
            self.ages.setText(", ".join(options.typed_ages))
        self._present_keys(self._findings.keys)
        self._present_pairs(self._findings.unmatched)

    def ask_population_file(self) -> None:
        if path := ask_open(self, tr("Population File")):
            self._choose_population(("population_file", str(path)))

    def _show_options_of(self, found: Import[Any]) -> None:
        view, idle = found.view, _idle_options(found)
        if self.kind.count():
            self.kind.set_value(view)
        controls: list[tuple[str, QWidget]] = [
            *self.fields.items(),
            ("population", self.population),
            ("population", self.population_column),
            ("population_file", self.file_button),
        ]
        for name, control in controls:
            is_taken = name in view.special_options or name not in SPECIAL_OPTIONS
            _show_row(control, is_taken and name not in idle)
        for control in (self.fields["interval"], self.age_at_end):
            _show_row(control, view is SCHEDULES)

    def _present_population(self, columns: dict[str, str], sheets: list[str]) -> None:
        options = self.options
        places: dict[Any, str] = {None: tr("Automatic")}
        places |= {("population_sheet", name): tr("Sheet: {0}").format(name) for name in sheets}
        places |= {("population", name): tr("Labelled {0}").format(name) for name in columns}
        fields = ("population_file", "population_sheet", "population")
        current = next(((name, getattr(options, name)) for name in fields if getattr(options, name)), None)
        if current and current not in places:
            places[current] = Path(current[1]).name if current[0] == "population_file" else current[1]
        self.population.set_options(places)
        self.population.set_value(current)
        self.population_column.setEnabled(current is not None and current[0] != "population")
        self.population_column.setText(options.population or "")

    def _present_keys(self, keys: Mapping[str, tuple[str, ...]]) -> None:
        rows = {}
        for key, values in keys.items():
            kept = tuple(value for name, value in self.options.where if name == key)
            if len(values) > 1 or kept:
                choices: dict[Any, str] = {(): tr("Each of the {0}").format(len(values)), "sum": tr("Add them up")}
                for only in filter(None, (kept, *((value,) for value in values[:_MOST_LISTED]))):
                    choices[only] = tr("Only {0}").format(", ".join(only))
                rows[key] = choices, "sum" if key in self.options.sum_over else kept
        self.keys.present(rows)

    def _present_pairs(self, unmatched: Unmatched) -> None:
        paired = dict(self.options.pairs)
        partners: dict[Any, str] = {
            None: tr("No population"),
            **{name: name for name in sorted({*unmatched.spare, *paired.values()})},
        }
        names = sorted({*unmatched.labels[:60], *paired}) if len(partners) > 1 else []
        self.pairs.present({name: (partners, paired.get(name)) for name in names})

    def _set(self, **changes: Any) -> None:
        if (options := replace(self.options, **changes)) != self.options:
            self.options = options
            self.changed.emit(options)

    def _choose_population(self, place: Any) -> None:
        blank = {"population_file": None, "population_sheet": None, "population": None}
        self._set(**{**blank, **dict([place] if place else [])})

    def _name_population(self) -> None:
        self._set(population=self.population_column.text().strip() or None)

    def _type_ages(self) -> None:
        try:
            self._set(typed_ages=expand_ages(self.ages.text()))
        except InputError as error:
            self.refused.emit(error)

    def _choose_for_key(self, key: str, choice: Any) -> None:
        where = [pair for pair in self.options.where if pair[0] != key]
        sums = [name for name in self.options.sum_over if name != key]
        if choice == "sum":
            sums.append(key)
        else:
            where += [(key, value) for value in choice]
        self._set(where=tuple(where), sum_over=tuple(sums))

    def _pair(self, name: str, partner: str | None) -> None:
        pairs = {**dict(self.options.pairs), name: partner}
        self._set(pairs=tuple((own, other) for own, other in pairs.items() if other))
