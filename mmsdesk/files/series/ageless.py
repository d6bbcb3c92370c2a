"""Totals by year from a table that has no ages, as values of the one age group 0+."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from mmsdesk.files.cells.headings import count_unit, names_age, names_time, year_in
from mmsdesk.files.cells.numbers import digits_of, is_missing, parse_number
from mmsdesk.files.cells.region_headings import HEADER_DEPTH
from mmsdesk.files.formats.grid import Grid
from mmsdesk.files.series.values_by_age import COLUMN_KEY, Series, ValuesByAge
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.places import Cells

_ALL_AGES = (AgeGroup(0, None),)


def totals_by_year(grid: Grid) -> ValuesByAge | None:
    """Read a table with years down or across, and no ages. Any other table gives None."""
    columns = range(grid.codes.shape[1])
    for header in range(min(HEADER_DEPTH, len(grid.codes))):
        headings = [grid.text(header, at) for at in columns]
        if any(map(names_age, headings)):
            return None
        if (year := next((at for at in columns if names_time(headings[at])), None)) is not None:
            break
        if len(years := [at for at in columns if year_in(headings[at]) == headings[at]]) > 1:
            return _years_across(grid, header, years)
    else:
        return None
    rows = [row for row in range(header + 1, len(grid.codes)) if year_in(grid.text(row, year))]
    cells = {at: [grid.contents[grid.codes[row, at]] for row in rows] for at in columns if headings[at]}
    decimal = _decimal_mark(grid, rows, list(cells))
    numbers = {at: [parse_number(cell, decimal) for cell in own] for at, own in cells.items() if at != year}
    # Codes, as for the sexes, are small.
    values = [at for at, own in numbers.items() if any(number > 9 for number in own)]
    if not values or any(headings[at][0].isdigit() for at in values):
        return None  # Its ages run across.

    series = []
    for row in rows:
        keys = {headings[at]: grid.text(row, at) for at in cells if at not in values}
        for at in values:
            own = {**keys, COLUMN_KEY: headings[at]} if len(values) > 1 else keys
            series.append(_total(grid, row, at, decimal, own, headings[at]))
    return ValuesByAge(tuple(series))


def _years_across(grid: Grid, header: int, years: Sequence[int]) -> ValuesByAge | None:
    rows = [row for row in range(header + 1, len(grid.codes)) if grid.filled[row, years].any()]
    labels = {at: grid.text(header, at) or f"column {at + 1}" for at in range(years[0])}
    if not rows or any(sign.isdigit() for row in rows for at in labels for sign in grid.text(row, at).split("(")[0]):
        return None  # Its ages run down, without a heading.
    decimal, series = _decimal_mark(grid, rows, years), []
    for row in rows:
        keys = {name: grid.text(row, at) for at, name in labels.items()}
        unit = next((text for text in (*labels.values(), *keys.values()) if count_unit(text)), "")
        series += [_total(grid, row, at, decimal, {**keys, "year": grid.text(header, at)}, unit) for at in years]
    return ValuesByAge(tuple(series))


def _decimal_mark(grid: Grid, rows: Sequence[int], columns: Sequence[int]) -> str:
    """In doubt, “52.500” is a whole number of people."""
    digits = digits_of({grid.contents[grid.codes[row, at]] for row in rows for at in columns})
    is_sure = digits.votes or not digits.doubtful or grid.separator == ","
    return digits.voted if is_sure else {".": ",", ",": "."}[next(iter(digits.doubtful))]


def _total(grid: Grid, row: int, column: int, decimal: str, keys: Mapping[str, str], heading: str) -> Series:
    cell, text = grid.contents[grid.codes[row, column]], grid.text(row, column)
    number, place = parse_number(cell, decimal), Cells(grid.sheet, np.array([row]), np.array([column]))
    unreadable = {0: text} if math.isnan(number) and text and not is_missing(cell) else {}
    return Series(keys, None, _ALL_AGES, np.array([number]), place, place, unreadable, "", heading)
