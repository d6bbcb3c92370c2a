"""Totals by year from a table that has no ages, as values of the one age group 0+."""

import math

import numpy as np

from mmsdesk.files.cells.headings import names_age, names_time, year_in
from mmsdesk.files.cells.numbers import digits_of, is_missing, parse_number
from mmsdesk.files.cells.region_headings import HEADER_DEPTH
from mmsdesk.files.formats.grid import Grid
from mmsdesk.files.series.values_by_age import COLUMN_KEY, Series, ValuesByAge
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.places import Cells

_ALL_AGES = (AgeGroup(0, None),)


def totals_by_year(grid: Grid) -> ValuesByAge | None:
    """Read a table with a column of years and none of ages. Any other table gives None."""
    columns = range(grid.codes.shape[1])
    for header in range(min(HEADER_DEPTH, len(grid.codes))):
        headings = [grid.text(header, at) for at in columns]
        if any(map(names_age, headings)):
            return None
        if (year := next((at for at in columns if names_time(headings[at])), None)) is not None:
            break
    else:
        return None
    rows = [row for row in range(header + 1, len(grid.codes)) if year_in(grid.text(row, year))]
    cells = {at: [grid.contents[grid.codes[row, at]] for row in rows] for at in columns if headings[at]}
    digits = digits_of({cell for own in cells.values() for cell in own})
    # In doubt, “52.500” is a whole number of people.
    is_sure = digits.votes or not digits.doubtful or grid.separator == ","
    decimal = digits.voted if is_sure else {".": ",", ",": "."}[next(iter(digits.doubtful))]
    numbers = {at: [parse_number(cell, decimal) for cell in own] for at, own in cells.items() if at != year}
    # Codes, as for the sexes, are small.
    values = [at for at, own in numbers.items() if any(number > 9 for number in own)]
    if not values or any(headings[at][0].isdigit() for at in values):
        return None  # Its ages run across.

    series = []
    for index, row in enumerate(rows):
        keys = {headings[at]: grid.text(row, at) for at in cells if at not in values}
        for at in values:
            number, place = numbers[at][index], Cells(grid.sheet, np.array([row]), np.array([at]))
            is_text = math.isnan(number) and grid.text(row, at) and not is_missing(cells[at][index])
            own = {**keys, COLUMN_KEY: headings[at]} if len(values) > 1 else keys
            unreadable = {0: grid.text(row, at)} if is_text else {}
            series.append(Series(own, None, _ALL_AGES, np.array([number]), place, place, unreadable, "", headings[at]))
    return ValuesByAge(tuple(series))
