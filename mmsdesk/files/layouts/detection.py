"""The detector, which is the second stage of reading: a grid goes in and layouts come out.

`find_layouts` is its only entrance. It knows nothing of the kind of table that is wanted, and
learns what the user or a view knows only through the options.
"""

import numpy as np

from mmsdesk.files.cells.age_labels import age_label
from mmsdesk.files.formats.grid import Cell, Codes, Grid, Mask, as_text
from mmsdesk.files.layouts.age_axis import HEADER_DEPTH, AgeAxis, age_line, column_axis, find_age_axis, find_headed_cell
from mmsdesk.files.layouts.blocks import Frame, Table, find_tables, is_value
from mmsdesk.files.layouts.key_labels import is_period, packed_names
from mmsdesk.files.layouts.layout import VALUE_ROLES, ColumnRole, Layout, RowRole, headings, texts
from mmsdesk.files.layouts.table_layout import GivenRoles, ages_across, ages_down, choices_for
from mmsdesk.files.options import ImportOptions
from mmsdesk.model.errors import InputError
from mmsdesk.model.names import folded, listing
from mmsdesk.model.places import column_letters

_SAMPLE_ROWS = 2000
_CERTAIN = 0.8


def find_layouts(grid: Grid, options: ImportOptions) -> tuple[Layout, ...]:
    """Return the layout of each table in the grid, or raise an error that says what is lacking."""
    if not grid.filled.any():
        raise InputError.of("layouts.empty")
    choices = choices_for(grid, options)
    axis = _age_axis(grid, choices)
    if options.typed_ages:
        return _with_typed_ages(grid, axis, choices)
    if (axis is None or axis.score < _CERTAIN) and (layouts := _with_captioned_ages(grid, choices)):
        return layouts
    if axis is None:
        raise InputError.of("layouts.no_ages")
    found = _tables_across(grid, axis, choices) if axis.across else _tables_down(grid, axis, choices)
    if layouts := tuple(layout for layout in found if layout.columns_with(*VALUE_ROLES) and layout.ages):
        return layouts
    if layouts := _with_captioned_ages(grid, choices):
        return layouts
    if axis.across:
        raise InputError.of("layouts.row_without_numbers", row=axis.position + 1)
    raise InputError.of("layouts.column_without_numbers", column=column_letters(axis.position))


def _age_axis(grid: Grid, choices: GivenRoles) -> AgeAxis | None:
    for column, role in reversed(list(choices.columns.items())):
        if role is ColumnRole.AGE:
            return _checked(grid, AgeAxis(False, column, column_axis(grid, column).part), choices)
    for row, row_role in choices.rows.items():
        if row_role is RowRole.AGES:
            return _checked(grid, AgeAxis(True, row), choices)
    if choices.options.age is not None:
        return _named_axis(grid, choices.options.age)
    return find_age_axis(grid, choices.rows, choices.columns)


def _checked(grid: Grid, axis: AgeAxis, choices: GivenRoles) -> AgeAxis:
    if choices.options.typed_ages or _holds_ages(grid, axis):
        return axis
    if axis.across:
        raise InputError.of("layouts.row_without_ages", row=axis.position + 1)
    raise InputError.of("layouts.column_without_ages", column=column_letters(axis.position))


def _holds_ages(grid: Grid, axis: AgeAxis) -> bool:
    line = grid.codes[axis.position] if axis.across else grid.codes[:, axis.position]
    return bool(age_line(grid, line, axis.part).is_age.sum() > axis.across)


def _named_axis(grid: Grid, heading: str) -> AgeAxis:
    cell = find_headed_cell(grid, heading)
    if cell is None:
        widths = grid.filled[:HEADER_DEPTH].sum(axis=1)
        row = int((widths >= 0.75 * widths.max()).argmax())
        present = headings(grid, [row])
        for column, name in enumerate(present):
            parts = list(map(folded, packed_names(name, texts(grid, grid.codes[row + 1 : row + 2, column]))))
            if folded(heading) in parts:
                return AgeAxis(False, column, parts.index(folded(heading)))
        raise InputError.of("layouts.no_heading", heading=heading.strip(), choices=listing(present, 40))
    for axis in (AgeAxis(False, cell[1]), AgeAxis(True, cell[0])):
        if _holds_ages(grid, axis):
            return axis
    raise InputError.of("layouts.heading_without_ages", heading=heading.strip())


def _is_figure(cell: Cell) -> bool:
    """Tell whether the cell is a value. A lone capital letter is taken to be a label here."""
    return is_value(cell) and not (isinstance(cell, str) and len(cell) == 1 and cell.isupper())


def _numeric_columns(grid: Grid, rows: Codes) -> Mask:
    sample = grid.codes[rows[:: len(rows) // _SAMPLE_ROWS + 1]]
    values = grid.map(_is_figure, sample, bool).sum(axis=0)
    return np.asarray((values > 0) & (2 * values >= (sample != 0).sum(axis=0)))


def _tables_down(grid: Grid, axis: AgeAxis, choices: GivenRoles) -> list[Layout]:
    line = age_line(grid, grid.codes[:, axis.position], axis.part)
    cells = grid.filled.sum(axis=1)
    numeric = _numeric_columns(grid, np.flatnonzero(line.is_age & (cells > 1)))
    numeric[axis.position] = False
    if numeric[axis.position :].any():
        numeric[: axis.position] = False
    if not numeric.any():
        numeric = grid.filled[line.is_age].any(axis=0) & (np.arange(len(numeric)) != axis.position)
    has_values = grid.filled[:, numeric].any(axis=1)
    # An age with no values belongs to a table if it touches one; a footnote's number does not.
    runs = np.cumsum(~line.is_age)
    is_data = line.is_age & np.isin(runs, runs[line.is_age & has_values])
    for row in np.flatnonzero(line.is_special & has_values).tolist():
        is_data[row] = any(is_value(grid.contents[code]) for code in grid.codes[row, numeric].tolist())
    # "All ages" may also be the corner of a header.
    first = int(has_values.argmax())
    is_data[first] &= line.is_age[first] or not all(map(is_period, texts(grid, grid.codes[first, numeric])))
    if not numeric.any():
        return []
    firsts = {text: label.group.first if (label := age_label(text)) else -1 for text in set(line.labels[is_data])}
    ages = np.array([firsts.get(text, -1) for text in line.labels.tolist()])
    tables = find_tables(grid, Frame(is_data, np.flatnonzero(numeric), axis.position, ages), choices.rows)
    return [ages_down(grid, table, line.labels[table.rows], choices, axis.position, line) for table in tables]


def _tables_across(grid: Grid, axis: AgeAxis, choices: GivenRoles) -> list[Layout]:
    line = age_line(grid, grid.codes[axis.position])
    columns = np.flatnonzero(line.is_age)
    block = grid.codes[:, columns]
    is_data = grid.map(is_value, block, bool).any(axis=1)
    is_age_row = (grid.codes == grid.codes[axis.position]).all(axis=1)
    is_age_row |= grid.map(lambda cell: not is_value(cell) and bool(age_label(cell)), block, bool).mean(axis=1) > 0.5
    is_data &= ~is_age_row & (grid.filled.sum(axis=1) > 1)
    is_data[: min(axis.position, int(is_age_row.argmax()))] = False
    unlabelled = grid.filled[:, : columns[0]].sum(axis=1) == 0
    is_near = np.logical_or.reduce([np.roll(is_age_row, shift) for shift in (-2, -1, 1, 2)])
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
        layouts.append(ages_across(grid, table, age_row, choices))
    return layouts


def _tables_without_ages(grid: Grid, choices: GivenRoles) -> tuple[list[Table], Codes]:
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


def _with_captioned_ages(grid: Grid, choices: GivenRoles) -> tuple[Layout, ...]:
    """Blocks that each hold one age group, which is named above them."""
    if (grid.filled.sum(axis=1) <= 2).sum() < 2:
        return ()
    layouts = []
    tables, columns = _tables_without_ages(grid, choices)
    for table in tables:
        captions = list(table.captions.values())
        for key in captions[0] if captions else ():
            labels = [caption[key] for caption in captions]
            if len(set(labels)) > 1 and sum(bool(age_label(label)) for label in labels) > len(labels) / 2:
                ages = np.array(labels, object)[np.searchsorted(list(table.captions), table.rows, "right") - 1]
                for caption in captions:
                    del caption[key]
                layouts.append(ages_down(grid, table, ages, choices.with_values(columns)))
                break
    return tuple(layouts)


def _with_typed_ages(grid: Grid, axis: AgeAxis | None, choices: GivenRoles) -> tuple[Layout, ...]:
    typed = np.array(choices.options.typed_ages, object)
    if unreadable := [label for label in typed if label and not age_label(label)]:
        raise InputError.of("layouts.typed_not_ages", labels=listing(unreadable))
    if axis and axis.score >= _CERTAIN:
        if axis.across:
            choices = choices._replace(rows={axis.position: RowRole.HEADER} | choices.rows)
        else:
            choices = choices._replace(columns={axis.position: ColumnRole.IGNORED} | choices.columns)
    tables, columns = _tables_without_ages(grid, choices)
    if not tables:
        raise InputError.of("layouts.typed_without_numbers")
    choices, layouts = choices.with_values(columns), []
    for table in tables:
        height = len(table.rows)
        if len(columns) == len(typed):
            layouts.append(ages_across(grid, table, None, choices, dict(zip(columns.tolist(), typed, strict=True))))
        elif height % len(typed) == 0:
            layouts.append(ages_down(grid, table, np.tile(typed, height // len(typed)), choices))
        else:
            raise InputError.of("layouts.typed_wrong_count", count=len(typed), columns=len(columns), rows=height)
    return tuple(layouts)
