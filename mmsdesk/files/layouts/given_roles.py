"""The roles that the user has given to the rows and columns of one sheet."""

from typing import NamedTuple

from mmsdesk.files.formats.grid import Codes, Grid
from mmsdesk.files.layouts.layout import (
    ColumnRole,
    RowRole,
)
from mmsdesk.files.options import ImportOptions
from mmsdesk.model.errors import InputError


class GivenRoles(NamedTuple):
    """What the user has said about one sheet."""

    options: ImportOptions
    rows: dict[int, RowRole]
    columns: dict[int, ColumnRole]
    # Columns that are known to hold values of some kind.
    values: frozenset[int] = frozenset()

    def with_values(self, columns: Codes) -> "GivenRoles":
        return self._replace(values=frozenset(columns.tolist()))


def choices_for(grid: Grid, options: ImportOptions) -> GivenRoles:
    height, width = grid.codes.shape
    try:
        rows = {at: RowRole(role) for sheet, at, role in options.row_roles if sheet == grid.sheet and 0 <= at < height}
        columns = {
            at: ColumnRole(role) for sheet, at, role in options.column_roles if sheet == grid.sheet and 0 <= at < width
        }
    except ValueError as error:
        raise InputError.of("layouts.unknown_role", cause=str(error)) from error
    return GivenRoles(options, rows, columns)
