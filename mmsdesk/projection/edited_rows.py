"""Typing into the rows of either model's table."""

from collections.abc import Mapping, Sequence

from mmsdesk.model.table import Value

Row = Sequence[Value]


def with_cells_set(rows: Sequence[Row], cells: Mapping[tuple[int, int], Value], new_row: Row) -> list[Row]:
    """Return the rows with these cells, by row and column. Rows past the end start as `new_row`."""
    needed = 1 + max((row for row, _ in cells), default=-1)
    rows = [*rows, *(list(new_row) for _ in range(needed - len(rows)))]
    changed = {row: list(rows[row]) for row, _ in cells}
    for (row, column), value in cells.items():
        changed[row][column] = value
    return [changed.get(at, row) for at, row in enumerate(rows)]
