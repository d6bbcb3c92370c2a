"""The table of inputs, to edit, paste into and copy."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt

from mmsdesk.gui.session import Session
from mmsdesk.gui.text import parse_number, short_text
from mmsdesk.gui.widgets.grids import GridModel, Place
from mmsdesk.gui.widgets.tables import Index
from mmsdesk.model.table import Value
from mmsdesk.projection.yearly.table import LABELS, InputTable
from mmsdesk.study.sections.project.inputs import change_yearly
from mmsdesk.study.state import State


class InputsModel(GridModel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._table = InputTable()

    def present(self, table: InputTable) -> None:
        if table is not self._table:
            self._table = table
            self.set_rows(table.to_table().columns, range(len(table.rows)))

    def value(self, row: int, column: int) -> Value:
        return self._table.rows[row][column]

    def text(self, row: int, column: int) -> str:
        return short_text(self.value(row, column), 6)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def is_label(self, column: int) -> bool:
        return column < len(LABELS)

    def parsed(self, text: str, column: int) -> Value:
        if self.is_label(column):
            return " ".join(text.split()) or None
        return None if math.isnan(number := parse_number(text)) else number

    def with_cells(self, state: State, cells: Mapping[Place, Any]) -> State:
        return _with_table(state, self._table.with_cells(cells))

    def with_row_after(self, state: State, row: int) -> State:
        return _with_table(state, self._table.with_row_after(row))

    def without_rows(self, state: State, rows: set[int]) -> State:
        return _with_table(state, self._table.without_rows(rows))


def _with_table(state: State, table: InputTable) -> State:
    return change_yearly(state, lambda yearly: replace(yearly, table=table))
