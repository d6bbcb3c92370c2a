"""Ages that the user has pointed out or typed."""

import numpy as np

from mmsdesk.files.cells.age_labels import age_label
from mmsdesk.files.formats.grid import Grid
from mmsdesk.files.layouts.age_axis import HEADER_DEPTH, AgeAxis, find_headed_cell
from mmsdesk.files.layouts.evidence import column_evidence
from mmsdesk.files.layouts.fused_labels import split_code, split_path
from mmsdesk.files.layouts.given_roles import GivenRoles
from mmsdesk.files.layouts.key_labels import packed_names
from mmsdesk.files.layouts.layout import ColumnRole, Layout, RowRole, headings, texts
from mmsdesk.files.layouts.table_layout import ages_across, ages_down
from mmsdesk.files.layouts.tables import tables_without_ages
from mmsdesk.model.errors import InputError
from mmsdesk.model.names import folded, listing
from mmsdesk.model.places import column_letters


def chosen_axis(grid: Grid, choices: GivenRoles) -> AgeAxis | None:
    """Return the row or column that the user has clicked or named, if there is one."""
    for column, role in reversed(list(choices.columns.items())):
        if role is ColumnRole.AGE:
            return _checked(grid, column_evidence(grid, column)[0], choices)
    for row, row_role in choices.rows.items():
        if row_role is RowRole.AGES:
            return _checked(grid, _row_axis(grid, row), choices)
    return None if choices.options.age is None else _named_axis(grid, choices.options.age)


def _row_axis(grid: Grid, row: int) -> AgeAxis:
    """Return a row with the way of parting its labels that finds the most ages."""
    plain = AgeAxis(True, row)
    axes = (plain, plain._replace(split=split_path), plain._replace(split=split_code))
    return max(axes, key=lambda axis: int(axis.line(grid).is_age.sum()))


def _checked(grid: Grid, axis: AgeAxis, choices: GivenRoles) -> AgeAxis:
    if choices.options.typed_ages or _holds_ages(grid, axis):
        return axis
    if axis.across:
        raise InputError.of("layouts.row_without_ages", row=axis.position + 1)
    raise InputError.of("layouts.column_without_ages", column=column_letters(axis.position))


def _holds_ages(grid: Grid, axis: AgeAxis) -> bool:
    return bool(axis.line(grid).is_age.sum() > axis.across)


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


def with_typed_ages(grid: Grid, axis: AgeAxis | None, choices: GivenRoles) -> list[Layout]:
    """Lay out the tables by the typed ages, which replace any that are on `axis`."""
    typed = np.array(choices.options.typed_ages, object)
    if unreadable := [label for label in typed if label and not age_label(label)]:
        raise InputError.of("layouts.typed_not_ages", labels=listing(unreadable))
    if axis:
        if axis.across:
            choices = choices._replace(rows={axis.position: RowRole.HEADER} | choices.rows)
        else:
            choices = choices._replace(columns={axis.position: ColumnRole.IGNORED} | choices.columns)
    tables, columns = tables_without_ages(grid, choices)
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
    return layouts
