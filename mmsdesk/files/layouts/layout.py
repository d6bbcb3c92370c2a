"""What each row and column of a table is for. A layout is a plain value, so a guess can be overridden."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum

import numpy as np
from numpy.typing import NDArray

from mmsdesk.files.formats.grid import BLANK, Codes, Grid, as_text
from mmsdesk.model.messages import Message

Texts = NDArray[np.object_]


class RowRole(Enum):
    IGNORED = "ignored"
    HEADER = "header"
    # A header row that holds the ages.
    AGES = "ages"
    DATA = "data"


class ColumnRole(Enum):
    IGNORED = "ignored"
    AGE = "age"
    # The years in each age group, beside its first age.
    WIDTH = "width"
    NAME = "name"
    KEY = "key"
    # Numbers of which the heading does not say what they are.
    VALUES = "values"
    MIGRANTS = "migrants"
    POPULATION = "population"
    RATE = "rate"


VALUE_ROLES = (ColumnRole.VALUES, ColumnRole.MIGRANTS, ColumnRole.POPULATION, ColumnRole.RATE)


@dataclass(frozen=True)
class Layout:
    """One table of a grid, from its row `top` and its first column."""

    # The sheet after its rewrites. Every cell is still in its place.
    grid: Grid
    top: int
    rows: tuple[RowRole, ...]
    columns: tuple[ColumnRole, ...]
    # The age label of each column of values if the ages run across, else of each data row. Totals are among them.
    ages: tuple[str, ...] = ()
    across: bool = False
    # What else each of those cells says, where the age is fused with another key.
    beside_ages: tuple[str, ...] = ()
    # The header rows that label the columns. Any others repeat them.
    header: tuple[int, ...] = ()
    # The keys that captions give to the data from each of these rows on.
    captions: Mapping[int, Mapping[str, str]] = field(default_factory=dict)
    # Key columns in which a blank cell repeats the label above it.
    filled_down: frozenset[int] = frozenset()
    # The right label for each (row, column) that a spreadsheet turned into a date or a time.
    repairs: Mapping[tuple[int, int], str] = field(default_factory=dict)
    notes: tuple[Message, ...] = ()
    # The rows, and the columns with their headings, that have values but no readable age.
    ageless_rows: tuple[int, ...] = ()
    ageless_columns: Mapping[int, str] = field(default_factory=dict)
    # The columns of flags and remarks, which are set aside.
    annotations: tuple[int, ...] = ()
    # What the sheet says of all the values, a line for each title, unit or shared label.
    title: str = ""
    # Which it is of the tables that stand side by side, and the keys that tell it from the others.
    part: int = 0
    keys: Mapping[str, str] = field(default_factory=dict)
    name: str = ""  # That of the proposal which it came from.

    def rows_with(self, role: RowRole) -> Codes:
        return self.top + np.flatnonzero([found is role for found in self.rows])

    def columns_with(self, *roles: ColumnRole) -> list[int]:
        return [column for column, role in enumerate(self.columns) if role in roles]


def blanked(grid: Grid, rows: Sequence[int] = (), columns: Sequence[int] = ()) -> Grid:
    """Return the grid with these rows and columns empty."""
    if not rows and not columns:
        return grid
    codes = grid.codes.copy()
    codes[list(rows)] = codes[:, list(columns)] = BLANK
    return replace(grid, codes=codes)


def texts(grid: Grid, codes: Codes) -> Texts:
    return grid.map(lambda cell: " ".join(as_text(cell).split()), codes, object)


def numbered(labels: Iterable[object]) -> Codes:
    """A number from 0 for each distinct label, in the order in which they first come."""
    numbers: dict[object, int] = {}
    return np.array([numbers.setdefault(label, len(numbers)) for label in labels], dtype=int)


def headings(grid: Grid, header_rows: Sequence[int]) -> list[str]:
    """Each column's own heading: the lowest label in the header rows."""
    lowest = np.zeros(grid.codes.shape[1], int)
    for row in header_rows:
        lowest = np.where(grid.filled[row], grid.codes[row], lowest)
    return list(texts(grid, lowest))


def repeat_into_blanks(line: Codes) -> Codes:
    return line[np.maximum.accumulate(np.where(line != BLANK, np.arange(len(line)), 0))]


def labels_down(grid: Grid, rows: Codes, column: int) -> Codes:
    """A column's cells in these rows, each blank one repeating the label above it."""
    start = max(int(rows[0]) - 1, 0)
    while start and not grid.filled[start, column] and not grid.filled[rows[0], column]:
        start -= 1
    return repeat_into_blanks(grid.codes[start : rows[-1] + 1, column])[rows - start]
