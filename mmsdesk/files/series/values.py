"""The numbers of a table, and notes on the cells that were not plain numbers."""

from typing import NamedTuple

import numpy as np

from mmsdesk.files.cells.numbers import decimal_mark, flag_of, is_dash, is_missing, parse_number
from mmsdesk.files.formats.grid import Codes, Grid, Mask, as_text
from mmsdesk.files.layouts.column_roles import is_formula
from mmsdesk.files.options import ImportOptions, Remark
from mmsdesk.model.arrays import Floats
from mmsdesk.model.names import listing


class Values(NamedTuple):
    """By data row and column of values: the number, and whether the cell is text that means nothing."""

    numbers: Floats
    unreadable: Mask
    notes: tuple[str, ...]


def read_values(grid: Grid, rows: Codes, columns: Codes, options: ImportOptions) -> Values:
    block = grid.codes[np.ix_(rows, columns)]
    codes, inverse = np.unique(block, return_inverse=True)
    inverse = inverse.reshape(block.shape)
    cells = [grid.contents[code] for code in codes.tolist()]
    mark, doubtful = (options.decimal, None) if options.decimal else decimal_mark(cells, grid.separator)
    numbers = np.array([parse_number(cell, mark) for cell in cells], float)
    others = np.flatnonzero(np.isnan(numbers)).tolist()
    dashes = [at for at in others if is_dash(cells[at])]
    markers = [at for at in others if is_missing(cells[at])]
    unreadable = np.isnan(numbers)
    unreadable[dashes + markers] = False
    notes: list[str] = []
    if listed := str(listing(as_text(cells[at]) for at in markers)):
        notes.append(Remark(f"Cells holding {listed} were read as missing values."))
    if dashes:
        has_zeros = bool((numbers == 0).any())
        is_zero = options.dash == "zero" if options.dash else not has_zeros
        numbers[dashes] = 0 if is_zero else np.nan
        said = f"A dash was read as {'zero' if is_zero else 'a missing value'}"
        reason = "also holds zeros" if has_zeros else "holds no zeros"
        notes.append(Remark(f"{said}.") if options.dash else f"{said}, since the table {reason}.")
    flagged = (cell for cell, number in zip(cells, numbers.tolist(), strict=True) if number == number)
    if flags := str(listing(flag_of(cell) for cell in flagged if isinstance(cell, str) and not cell[-1].isdecimal())):
        notes.append(Remark(f"The flags {flags} after numbers were dropped."))
    if formulas := [at for at in others if is_formula(cells[at])]:
        places = np.argwhere(np.isin(inverse, formulas))
        first = grid.place(rows[places[0, 0]], columns[places[0, 1]])
        more = f" and {len(places) - 1:,} more" * (len(places) > 1)
        notes.append(
            f"No value is stored for the formula in cell {first}{more}. Open the file in a spreadsheet and save it."
        )
    if doubtful:
        value = as_text(parse_number(doubtful, mark))
        notes.append(f"“{doubtful}” was read as {value}, and numbers like it in the same way.")
    return Values(numbers[inverse], unreadable[inverse], tuple(notes))
