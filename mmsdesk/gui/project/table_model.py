"""What the grids of both models share: rows of labels and then numbers, each edit undoable."""

import math
from collections.abc import Mapping
from typing import Any, ClassVar, Generic, TypeVar

from PySide6.QtCore import Qt

from mmsdesk.gui.session import Session
from mmsdesk.gui.text import parse_number, short_text
from mmsdesk.gui.widgets.grids import GridModel, Place
from mmsdesk.gui.widgets.tables import Index
from mmsdesk.model.table import Value
from mmsdesk.projection.regions import RegionTable
from mmsdesk.projection.yearly.table import InputTable
from mmsdesk.study.state import State

Edited = TypeVar("Edited", RegionTable, InputTable)


class TableModel(GridModel, Generic[Edited]):
    labels: ClassVar[int]  # How many columns come before the numbers.

    def __init__(self, session: Session, empty: Edited) -> None:
        super().__init__(session)
        self._table: Edited = empty

    def with_table(self, state: State, table: Edited) -> State:
        raise NotImplementedError

    def present(self, table: Edited) -> None:
        self._table = table
        self.set_rows(table.to_table().columns, range(len(table.rows)))

    def value(self, row: int, column: int) -> Value:
        return self._table.rows[row][column]

    def text(self, row: int, column: int) -> str:
        return short_text(self.value(row, column), 7)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def is_label(self, column: int) -> bool:
        return column < self.labels

    def parsed(self, text: str, column: int) -> Value:
        if self.is_label(column):
            return " ".join(text.split()) or None
        return None if math.isnan(number := parse_number(text)) else number

    def with_cells(self, state: State, cells: Mapping[Place, Any]) -> State:
        return self.with_table(state, self._table.with_cells(cells))

    def with_row_after(self, state: State, row: int) -> State:
        return self.with_table(state, self._table.with_row_after(row))

    def without_rows(self, state: State, rows: set[int]) -> State:
        return self.with_table(state, self._table.without_rows(rows))
