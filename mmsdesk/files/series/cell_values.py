"""The numbers of a table, and notes on the cells that were not plain numbers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mmsdesk.files.cells.numbers import decimal_mark, flag_of, is_dash, is_missing, parse_number
from mmsdesk.files.formats.grid import Codes, Grid, Mask, as_text
from mmsdesk.files.layouts.column_roles import is_formula
from mmsdesk.files.options import ImportOptions
from mmsdesk.files.series.values_by_age import Series
from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.names import listing


class Values(NamedTuple):
    """By data row and column of values: the number, and whether the cell is text that means nothing."""

    numbers: Floats
    unreadable: Mask
    notes: tuple[Message, ...]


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
    notes = []
    if marked := [text for at in markers if (text := as_text(cells[at]))]:
        notes.append(Message.note("cells.missing", markers=listing(marked)))
    if dashes:
        has_zeros = bool((numbers == 0).any())
        is_zero = options.dash == "zero" if options.dash else not has_zeros
        numbers[dashes] = 0 if is_zero else np.nan
        notes.append(_dash_note(is_zero, is_chosen=options.dash is not None))
    texts = (
        cell
        for cell, number in zip(cells, numbers.tolist(), strict=True)
        if number == number and isinstance(cell, str) and not cell[-1].isdecimal()
    )
    if flags := list(filter(None, map(flag_of, texts))):
        notes.append(Message.note("cells.flags", flags=listing(flags)))
    if formulas := [at for at in others if is_formula(cells[at])]:
        places = np.argwhere(np.isin(inverse, formulas))
        first = grid.place(rows[places[0, 0]], columns[places[0, 1]])
        notes.append(Message.warning("cells.formulas", cells=and_more([first], len(places))))
    if doubtful:
        value = as_text(parse_number(doubtful, mark))
        notes.append(Message.warning("cells.doubtful_mark", text=doubtful, value=value))
    return Values(numbers[inverse], unreadable[inverse], tuple(notes))


def and_more(shown: Sequence[str | Message], total: int) -> Message:
    """List the first few of `total` items, and say how many more there are."""
    if total > len(shown):
        return Message("names.some", names=shown, count=total - len(shown))
    return Message("names.all", names=shown)


def _dash_note(is_zero: bool, is_chosen: bool) -> Message:
    if is_chosen:
        return Message.note("cells.dash_zero" if is_zero else "cells.dash_missing")
    return Message.warning("cells.dash_guessed_zero" if is_zero else "cells.dash_guessed_missing")


def check_complete(series: Series, name: str) -> None:
    """Refuse a series that lacks a number at any age, naming the first such cell."""
    for row in np.flatnonzero(np.isnan(series.values)).tolist():
        cell, age = series.cell(row), series.ages[row].label
        if cell is None:
            raise InputError.of("cells.no_value", name=name, age=age)
        if row in series.unreadable:
            raise InputError.of("cells.not_a_number", text=series.unreadable[row], cell=cell)
        raise InputError.of("cells.no_value_in_cell", name=name, age=age, cell=cell)
