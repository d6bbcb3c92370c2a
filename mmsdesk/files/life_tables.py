"""Reading a life table: two columns, of age and l(x), with or without a row of headings."""

import math

import numpy as np

from mmsdesk.files.cells.age_labels import age_label
from mmsdesk.files.cells.numbers import decimal_mark, parse_number
from mmsdesk.files.formats.sources import Source
from mmsdesk.model.errors import InputError


def read_life_table(source: Source) -> list[list[float]]:
    """The ages and survivors of the source's first sheet."""
    grid = source.grids[0]
    rows, columns = (np.flatnonzero(grid.filled.any(axis=axis)).tolist() for axis in (1, 0))
    if len(columns) != 2 or len(rows) < 2:
        raise InputError("A life table needs just two columns, age and survivors l(x), with a row for each age.")
    decimal = decimal_mark(grid.contents, grid.separator).mark
    table = []
    for row in rows:
        age_cell, survivors_cell = (grid.contents[grid.codes[row, column]] for column in columns)
        age, survivors = age_label(age_cell), parse_number(survivors_cell, decimal)
        if age is not None and not math.isnan(survivors):
            table.append([age.group.first, survivors])
        elif row != rows[0] or age is not None:
            column, wanted = (columns[0], "an age") if age is None else (columns[1], "a number")
            raise InputError(f"“{grid.text(row, column)}” in {grid.place(row, column)} is not {wanted}.")
    return table
