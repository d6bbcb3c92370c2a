"""The current schedule's data, to edit, paste into and copy."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from PySide6.QtCore import Qt

from mmsdesk.gui import theme
from mmsdesk.gui.figures.fits import over_years
from mmsdesk.gui.figures.schedules import Observed
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import parse_number, short_text, tr
from mmsdesk.gui.widgets.earlier_fits import EarlierFits
from mmsdesk.gui.widgets.grids import EDIT, GridModel, Place
from mmsdesk.gui.widgets.tables import Index, Role
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.faults import faults
from mmsdesk.model.schedule import NET_QUANTITIES, Schedule
from mmsdesk.model.table import Value
from mmsdesk.study import edits
from mmsdesk.study.state import State

_CHECK, _FOREGROUND = Role.CheckStateRole, Role.ForegroundRole
_WORKED_OUT = ("observed", "fitted", "residual", "best")


def _editable_quantities(schedule: Schedule) -> tuple[str, ...]:
    if schedule.is_net:
        return *(name for name in NET_QUANTITIES if name in schedule.quantities), "population"
    return "rate" if schedule.kind == "rates" else "migrants", "population"


class DataModel(GridModel):
    """A row is the index of one of the schedule's ages."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._id = -1
        self.fields: list[str] = []
        self._values: dict[str, list[Any]] = {}
        self._earlier_fits = EarlierFits.of(session)
        self._ages: object = None
        self._earlier: dict[str, list[Any]] = {}  # Columns that are shown from before a change, but never copied.
        session.estimated.connect(self.refresh)

    def refresh(self) -> None:
        entry, fit = self.session.current, self.session.current_fit
        if entry is None:
            self.set_rows((), ())
            return
        is_same = (entry.id, entry.schedule.ages) == self._ages
        before = self._values | self._earlier if is_same else {}
        waiting = ["fitted", "residual"] if self._earlier_fits.fit(entry) else []
        waiting += ["best"] if self.session.current_best is None else []
        self._earlier = {name: before[name] for name in waiting if name in before}
        self._ages = entry.id, entry.schedule.ages
        self._id, (schedule, settings) = entry.id, entry.job
        observed = Observed(entry.job)
        blank = np.full(len(schedule.ages), np.nan)
        # Infants were then at risk for half of the year, so their rate is not the one given.
        is_adjusted = settings.age_at_end and settings.interval == 1 and not schedule.is_net
        given = _editable_quantities(schedule)
        columns = {name: schedule.quantities.get(name, blank) for name in given}
        best = self.session.current_best
        estimated = observed.implied(best.rates.by_age) if best and best.rates else blank
        if schedule.is_net:
            if schedule.net is not None and schedule.population is not None:
                columns["observed"] = observed.y
            # Beside counts stands the count of the whole group, not that of one of its years.
            years = 1 if schedule.has_rates else observed.right - observed.left
            columns["best"] = estimated * years
        else:
            if schedule.kind != "rates" or is_adjusted:
                columns["observed"] = np.where(observed.closed | schedule.has_rates, observed.y, np.nan)
            fitted = observed.modelled(fit.curve) if fit and fit.curve else blank
            columns |= {"fitted": fitted, "residual": observed.y - fitted, "best": estimated}
        self._values = {
            "age": [group.label for group in schedule.ages],
            **{name: values.tolist() for name, values in columns.items()},
            "weight": [settings.weights.get(group, 1.0) for group in schedule.ages],
            "use": [int(group not in settings.excluded) for group in schedule.ages],
        }
        for (name, row), text in schedule.unreadable.items():
            if name in self._values:
                self._values[name][row] = text
        self.fields = list(self._values)
        shown = (fault for fault in faults(schedule) if fault.quantity in self.fields)
        self.faults = {(fault.row, self.fields.index(fault.quantity)): fault.message for fault in shown}
        titles = {
            "age": tr("Age"),
            "migrants": tr("Migrants"),
            "population": tr("Population"),
            "rate": tr("Rate"),
            "net": tr("Net migrants"),
            "net_rate": tr("Net rate"),
            "observed": tr("Share") if schedule.kind == "proportions" else tr("Rate"),
            "fitted": over_years(tr("Model"), settings.interval),
            "best": over_years(tr("Best estimate"), settings.interval),
            "residual": tr("Residual"),
            "weight": tr("Weight"),
            "use": tr("Use"),
        }
        if is_adjusted:
            titles["observed"] = tr("Adjusted")
        self.set_rows([titles[name] for name in self.fields], range(len(schedule.ages)))

    def value(self, row: int, column: int) -> Value:
        return self._values[self.fields[column]][row]

    def shown_value(self, row: int, column: int) -> Value:
        name = self.fields[column]
        return self._earlier.get(name, self._values[name])[row]

    def text(self, row: int, column: int) -> str:
        name = self.fields[column]
        if name == "use":
            return ""
        return super().text(row, column) if name in _WORKED_OUT else short_text(self.value(row, column), 7)

    def sort_value(self, row: int, column: int) -> Value:
        value = self.value(row, column)
        return AgeGroup.parse(str(value)).first if self.fields[column] == "age" else value

    def extra(self, row: int, column: int, role: int) -> Any:
        name = self.fields[column]
        if role == _CHECK and name == "use":
            return Qt.CheckState.Checked if self.value(row, column) else Qt.CheckState.Unchecked
        if role == _FOREGROUND and name in _WORKED_OUT:
            return theme.colour("muted", 0.5 if name in self._earlier else 1.0)
        return super().extra(row, column, role)

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        if not index.isValid() or self.fields[index.column()] in _WORKED_OUT:
            return flags
        ticked = self.fields[index.column()] == "use"
        return flags | (Qt.ItemFlag.ItemIsUserCheckable if ticked else Qt.ItemFlag.ItemIsEditable)

    def setData(self, index: Index, value: Any, role: int = EDIT) -> bool:
        return super().setData(index, int(Qt.CheckState(value) == Qt.CheckState.Checked) if role == _CHECK else value)

    def is_label(self, column: int) -> bool:
        return self.fields[column] == "age"

    def parsed(self, text: str, column: int) -> edits.CellValue:
        if self.is_label(column):
            return AgeGroup.parse(text)
        number = math.nan if self.fields[column] in _WORKED_OUT else parse_number(text)
        return (number != 0 or math.isnan(number)) if self.fields[column] == "use" else number

    def with_cells(self, state: State, cells: Mapping[Place, Any]) -> State:
        named = {(self.fields[column], row): value for (row, column), value in cells.items()}
        return edits.set_cells(state, self._id, {cell: v for cell, v in named.items() if cell[0] not in _WORKED_OUT})

    def with_row_after(self, state: State, row: int) -> State:
        return edits.insert_row(state, self._id, row)

    def without_rows(self, state: State, rows: set[int]) -> State:
        return edits.delete_rows(state, self._id, rows)
