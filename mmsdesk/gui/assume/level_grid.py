"""The levels of the series in view, with a row for each year and a column for each variant."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import Qt

from mmsdesk.assumptions.focus import Focus
from mmsdesk.assumptions.plan import Measure, Scope
from mmsdesk.gui import theme
from mmsdesk.gui.assume.figures import measure_label
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import number_text, parse_number, short_text, tr
from mmsdesk.gui.widgets.grids import EDIT, GridModel, Place
from mmsdesk.gui.widgets.tables import Index, Role
from mmsdesk.model.errors import InputError
from mmsdesk.model.table import Value
from mmsdesk.study.sections.assume.inputs import change_plan, plan_of, with_values
from mmsdesk.study.state import State

_FOREGROUND = Role.ForegroundRole


class LevelModel(GridModel):
    """Given levels are in ink. Those that follow from them are grey, and typing replaces them."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._scope: Scope = ()
        self._measure: Measure = "total"
        self._years: Sequence[int] = ()
        self._variants: Sequence[str] = ()
        self._given: dict[tuple[str, int], float] = {}
        self._implied: dict[str, dict[int, float]] = {}

    def present(self, scope: Scope, measure: Measure, years: range, focus: Focus | None) -> None:
        """Show the given levels, and with a `focus` also those that follow."""
        plan = plan_of(self.session.state)
        self._scope, self._measure, self._variants = scope, measure, plan.variant_names
        self._given = {
            (variant, level.year): level.value
            for variant in self._variants
            for level in plan.levels_of(variant)
            if set(level.scope) == set(scope) and level.measure == measure
        }
        self._years = sorted({*years, *(year for _, year in self._given)})
        self._implied = {}
        if focus is not None:
            self._implied = {
                each: dict(zip(years, focus.assumed(each).tolist(), strict=True)) for each in self._variants
            }
        self.set_rows(
            [tr("Year"), *(each or measure_label(measure) for each in self._variants)], range(len(self._years))
        )

    def value(self, row: int, column: int) -> Value:
        if column == 0:
            return self._years[row]
        variant, year = self._variants[column - 1], self._years[row]
        return self._given.get((variant, year), self._implied.get(variant, {}).get(year))

    def text(self, row: int, column: int) -> str:
        value = self.value(row, column)
        return short_text(value, 7) if self._is_given(row, column) else number_text(value, 3)

    def extra(self, row: int, column: int, role: int) -> Any:
        if column and not self._is_given(row, column) and role in (_FOREGROUND, EDIT):
            return "" if role == EDIT else theme.colour("muted", 0.75)
        return super().extra(row, column, role)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | (Qt.ItemFlag.ItemIsEditable if index.column() > 0 else Qt.ItemFlag.NoItemFlags)

    def is_label(self, column: int) -> bool:
        return column == 0

    def parsed(self, text: str, column: int) -> float:
        return parse_number(text)

    def with_cells(self, state: State, cells: Mapping[Place, Any]) -> State:
        """A block that is pasted with its years goes to those years, wherever it is put."""
        values = {}
        for (row, column), value in cells.items():
            year = cells.get((row, 0), self._years[row] if row < len(self._years) else math.nan)
            if not (year % 1 == 0 and 1000 <= year <= 9999):
                raise InputError(
                    tr("Row {0} has no year. Paste the years with the levels, or add future years.").format(row + 1)
                )
            if column:
                values[self._variants[column - 1], int(year)] = value
        return change_plan(state, levels=with_values(plan_of(state), self._scope, self._measure, values).levels)

    def _is_given(self, row: int, column: int) -> bool:
        return column > 0 and (self._variants[column - 1], self._years[row]) in self._given
