"""Parting tables that stand side by side, each with its own column of ages."""

from collections.abc import Iterator, Mapping
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from mmsdesk.files.cells.headings import names_age
from mmsdesk.files.cells.numbers import is_number
from mmsdesk.files.formats.grid import BLANK, Cell, Grid
from mmsdesk.files.layouts.age_axis import HEADER_DEPTH, first_ages
from mmsdesk.files.layouts.given_roles import GivenRoles
from mmsdesk.files.layouts.key_labels import PERIOD, name_from_values
from mmsdesk.files.layouts.layout import ColumnRole, blanked, texts
from mmsdesk.files.limits import MOST_CELLS


class Part(NamedTuple):
    """A grid with all but one of its tables blanked, and the keys that the lines above it give."""

    grid: Grid
    choices: GivenRoles
    keys: Mapping[str, str]


def parts_of(grid: Grid, choices: GivenRoles) -> list[Part]:
    """Return each of the tables that stand side by side, or else the whole grid."""
    whole = [Part(grid, choices, {})]
    if choices.options.typed_ages or ColumnRole.AGE in choices.columns.values():
        return whole
    row, ages = _age_columns(grid, choices)
    if len(ages) < 2 or len(ages) * grid.codes.size > MOST_CELLS:
        return whole
    starts = [0, *(at - _own_stubs(grid, row, ages[0], at) for at in ages[1:])]
    spans = list(map(range, starts, [*starts[1:], grid.codes.shape[1]]))
    if _read_as_one(grid, row, ages, spans):
        return whole
    keys = _keys_above(grid, row, spans)
    named = list(keys.values())
    corners = [grid.text(row, at) for at in ages]
    if len(set(corners)) > 1 and (name := name_from_values(corners)):
        named.append((name, corners))
    parts = []
    for index, (age, span) in enumerate(zip(ages, spans, strict=True)):
        # Labels to the left of the first table serve the tables that have none.
        own = {*span, *range(ages[0] if age == span.start else 0)}
        others = [column for column in range(grid.codes.shape[1]) if column not in own]
        given = {at: role for at, role in choices.columns.items() if at in own}
        labels = {name: values[index] for name, values in named}
        parts.append(Part(blanked(grid, list(keys), others), choices._replace(columns=given), labels))
    return parts


def _age_columns(grid: Grid, choices: GivenRoles) -> tuple[int, list[int]]:
    """Return the row of headings, and the columns of ages that each have numbers after them."""
    for row, found in chain(_headed_as_ages(grid), _labelled_as_ages(grid)):
        below = grid.codes[row + 1 : row + HEADER_DEPTH]
        columns = [at for at in found if at not in choices.columns]
        between = (below[:, at + 1 : end] for at, end in pairwise([*columns, below.shape[1]]))
        if len(columns) > 1 and all(grid.map(is_number, cells, bool).any() for cells in between):
            return row, columns
    return 0, []


def _headed_as_ages(grid: Grid) -> Iterator[tuple[int, list[int]]]:
    """Yield the rows that have the same heading of ages over several columns."""
    top = grid.codes[:HEADER_DEPTH]
    is_heading = grid.map(lambda cell: _is_worded(cell) and names_age(str(cell)), top, bool)
    for row in np.flatnonzero(is_heading.sum(axis=1) > 1).tolist():
        same = np.flatnonzero(top[row] == top[row, is_heading[row].argmax()]).tolist()
        below = grid.codes[row + 1 : row + HEADER_DEPTH]
        yield row, [at for at in same if (first_ages(grid, below[:, at]) >= 0).sum() >= 3]


def _labelled_as_ages(grid: Grid) -> Iterator[tuple[int, list[int]]]:
    """Yield the columns of rising groups such as “5-9”, if they repeat or continue the first."""
    top = grid.codes[:HEADER_DEPTH]
    ages = first_ages(grid, np.where(grid.map(_is_worded, top, bool), top, BLANK))
    rises = ((ages[1:] > ages[:-1]) & (ages[:-1] >= 0)).sum(axis=0)
    columns = np.flatnonzero(rises >= np.maximum(0.7 * (ages >= 0).sum(axis=0), 3)).tolist()
    if len(columns) < 2:
        return
    first, second = columns[:2]
    rows = np.flatnonzero((ages[:, first] >= 0) & (ages[:, second] >= 0))
    repeats = (top[rows, first] == top[rows, second]).all()
    if len(rows) and rows[0] and (repeats or ages[:, first].max() < ages[rows, second].min()):
        yield int(rows[0]) - 1, columns


def _is_worded(cell: Cell) -> bool:
    return not is_number(cell)


def _own_stubs(grid: Grid, row: int, first: int, later: int) -> int:
    """Count the columns before a later table's ages that are headed as the first table's are."""
    count = 0
    while count < first and grid.filled[row, first - count - 1]:
        if grid.codes[row, first - count - 1] != grid.codes[row, later - count - 1]:
            break
        count += 1
    return count


def _read_as_one(grid: Grid, row: int, ages: list[int], spans: list[range]) -> bool:
    """Tell whether the rows line up and the headings over the values tell the tables apart."""
    labels = grid.codes[row + 1 :, ages]
    is_age = first_ages(grid, labels) >= 0
    if (labels != labels[:, :1])[is_age.any(axis=1)].any():
        return False
    lines = [at for at in range(row + 1) if not grid.filled[at, ages[1]] or at == row]
    lines += [row + 1 + at for at in range(int(is_age[:, 0].argmax()))]
    headers = set()
    for age, span in zip(ages, spans, strict=True):
        header = grid.codes[lines, age + 1 : span.stop]
        headers.add(tuple(header[header != BLANK].tolist()))
    return len(headers) == len(ages)


def _keys_above(grid: Grid, row: int, spans: list[range]) -> dict[int, tuple[str, list[str]]]:
    """Return, by row, the name and labels of each line that differs from table to table."""
    keys: dict[int, tuple[str, list[str]]] = {}
    for at in range(row):
        cells = [[text for text in texts(grid, grid.codes[at, span]) if text] for span in spans]
        lines = [" ".join(own) for own in cells]
        if all(0 < len(own) <= 2 for own in cells) and len(set(lines)) > 1:
            labels = _differences(lines)
            name = name_from_values(labels) or "section"
            is_taken = any(name == other for other, _ in keys.values())
            keys[at] = f"{name} {len(keys) + 1}" if is_taken else name, labels
    return keys


def _differences(lines: list[str]) -> list[str]:
    """Return only the year of each line, if they differ in nothing else."""
    years = [PERIOD.search(line) for line in lines]
    if len({PERIOD.sub("", line, count=1) for line in lines}) > 1 or not all(years):
        return lines
    return [year[0] for year in years if year]
