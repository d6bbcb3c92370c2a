"""Finding the rows and columns of data, once it is known where the ages are."""

import numpy as np

from mmsdesk.files.cells.age_labels import age_label
from mmsdesk.files.formats.grid import Cell, Codes, Grid, Mask, as_text
from mmsdesk.files.layouts.age_axis import AgeAxis, AgeLine, first_ages_of
from mmsdesk.files.layouts.blocks import Frame, Table, find_tables, is_value
from mmsdesk.files.layouts.given_roles import GivenRoles
from mmsdesk.files.layouts.key_labels import is_period
from mmsdesk.files.layouts.layout import VALUE_ROLES, Layout, RowRole, texts
from mmsdesk.files.layouts.nested_labels import with_ages_filled_down, with_headed_runs
from mmsdesk.files.layouts.table_layout import ages_across, ages_down

_SAMPLE_ROWS = 2000


def tables_along(grid: Grid, axis: AgeAxis, choices: GivenRoles) -> list[Layout]:
    """Return the tables that have their ages on this axis."""
    if axis.across:
        return tables_across(grid, axis, choices)
    return tables_down(grid, axis, choices, axis.line(grid))


def tables_down(grid: Grid, axis: AgeAxis, choices: GivenRoles, line: AgeLine) -> list[Layout]:
    """Return the tables whose ages run down this column, given what its cells say."""
    cells = grid.filled.sum(axis=1)
    rows = np.flatnonzero(line.is_age & (cells > 1))
    if not len(rows):  # Each age has a line of its own, above its values.
        rows = 1 + np.flatnonzero(line.is_age[:-1] & (line.labels[1:] == ""))
    numeric = _numeric_columns(grid, rows)
    numeric[axis.position] = False
    if numeric[axis.position :].any():
        numeric[: axis.position] = False
    if not numeric.any():
        numeric = grid.filled[line.is_age].any(axis=0) & (np.arange(len(numeric)) != axis.position)
    line = with_ages_filled_down(grid, line, numeric, axis.position)
    line = with_headed_runs(grid, line, numeric)
    has_values = grid.filled[:, numeric].any(axis=1)
    # An age with no values belongs to a table if it touches one; a footnote's number does not.
    runs = np.cumsum(~line.is_age)
    is_data = line.is_age & np.isin(runs, runs[line.is_age & has_values])
    for row in np.flatnonzero(line.is_special & has_values).tolist():
        is_data[row] = any(is_value(grid.contents[code]) for code in grid.codes[row, numeric].tolist())
    # A total that was left blank is no heading, if it goes on from the rows above.
    for row in np.flatnonzero(line.is_special & ~has_values & (cells > 1)).tolist():
        is_data[row] = row > 0 and is_data[row - 1]
    # "All ages" may also be the corner of a header.
    first = int(has_values.argmax())
    is_data[first] &= line.is_age[first] or not all(map(is_period, texts(grid, grid.codes[first, numeric])))
    if not numeric.any():
        return []
    ages = np.full(len(is_data), -1)
    ages[is_data] = first_ages_of(line.labels[is_data])
    tables = find_tables(grid, Frame(is_data, np.flatnonzero(numeric), axis.position, ages), choices.rows)
    return [ages_down(grid, table, line.labels[table.rows], choices, axis.position, line) for table in tables]


def tables_across(grid: Grid, axis: AgeAxis, choices: GivenRoles) -> list[Layout]:
    """Return the tables whose ages run across this row, or across others like it."""
    line = axis.line(grid)
    columns = np.flatnonzero(line.is_age)
    block = grid.codes[:, columns]
    is_data = grid.map(is_value, block, bool).any(axis=1)
    is_age_row = (grid.codes == grid.codes[axis.position]).all(axis=1)
    is_age_row |= grid.map(lambda cell: not is_value(cell) and bool(age_label(cell)), block, bool).mean(axis=1) > 0.5
    is_data &= ~is_age_row & (grid.filled.sum(axis=1) > 1)
    is_data[: min(axis.position, int(is_age_row.argmax()))] = False
    unlabelled = grid.filled[:, : columns[0]].sum(axis=1) == 0
    is_near = np.logical_or.reduce([np.roll(is_age_row, shift) for shift in range(-2, 6)])
    for row in np.flatnonzero(is_data & is_near).tolist():
        # Years in a header come over and over, or have no label beside them; counts near 2000 do neither.
        cells = [text for text in texts(grid, grid.codes[row, columns[0] : columns[-1] + 1]) if text]
        is_data[row] = not (all(map(is_period, cells)) and (unlabelled[row] or 2 * len(set(cells)) <= len(columns)))
    age_rows = dict.fromkeys(np.flatnonzero(is_age_row).tolist(), RowRole.AGES)
    span = np.arange(columns[0], columns[-1] + 1)
    layouts = []
    for table in find_tables(grid, Frame(is_data, span), age_rows | choices.rows):
        if (age_row := next((row for row in reversed(table.header) if row in age_rows), None)) is None:
            age_row = max((row for row in age_rows if row < table.rows[0]), default=axis.position)
            table.header = sorted({age_row, *table.header})
        layouts.append(ages_across(grid, table, age_row, choices, split=axis.split))
    return layouts


def tables_without_ages(grid: Grid, choices: GivenRoles) -> tuple[list[Table], Codes]:
    """The tables, and their columns of values: the numbers to the right of all labels."""
    cells = grid.filled.sum(axis=1)
    rows = np.flatnonzero(cells >= 0.75 * cells.max())
    numeric = _numeric_columns(grid, rows)
    if len(labels := np.flatnonzero(~numeric & grid.filled[rows].any(axis=0))) and numeric[labels[-1] :].any():
        numeric[: labels[-1]] = False
    for column in np.flatnonzero(numeric)[:-1].tolist():
        if not all(map(is_period, texts(grid, grid.codes[rows[1:_SAMPLE_ROWS], column]))):
            break
        numeric[column] = False
    for column, role in choices.columns.items():
        numeric[column] = role in VALUE_ROLES
    if not numeric.any():
        return [], np.flatnonzero(numeric)
    block = grid.codes[:, numeric]
    values = grid.map(_is_figure, block, bool).sum(axis=1)
    is_data = (values > 0) & (2 * values >= (block != 0).sum(axis=1))
    if numeric.sum() > 1:
        periods = grid.map(lambda cell: is_period(as_text(cell)), block, bool).sum(axis=1)
        is_data &= ~((periods == values) & ((values == 1) | (np.cumsum(is_data) == 1)))
    return find_tables(grid, Frame(is_data, np.flatnonzero(numeric)), choices.rows), np.flatnonzero(numeric)


def _is_figure(cell: Cell) -> bool:
    """Tell whether the cell is a value. A lone capital letter is taken to be a label here."""
    return is_value(cell) and not (isinstance(cell, str) and len(cell) == 1 and cell.isupper())


def _numeric_columns(grid: Grid, rows: Codes) -> Mask:
    sample = grid.codes[rows[:: len(rows) // _SAMPLE_ROWS + 1]]
    values = grid.map(_is_figure, sample, bool).sum(axis=0)
    return np.asarray((values > 0) & (2 * values >= (sample != 0).sum(axis=0)))
