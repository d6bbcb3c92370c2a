"""A sheet as a rectangle of cells, whatever format it came from."""

from array import array
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from mmsdesk.files.limits import check_size
from mmsdesk.model.places import cell_name

Cell = str | float
Codes = NDArray[np.integer]
Mask = NDArray[np.bool_]
# Top, left, bottom and right, all inclusive.
Span = tuple[int, int, int, int]
BLANK = 0
_ROWS_AT_ONCE = 20_000


@dataclass(frozen=True, eq=False)
class Grid:
    """`codes[row, column]` indexes `contents`, so that each distinct cell is stored and parsed once."""

    sheet: str
    codes: Codes
    contents: tuple[Cell, ...]
    # What stood between the cells of a text file. It hints at the decimal mark.
    separator: str = ""
    merged: tuple[Span, ...] = ()

    def text(self, row: int, column: int) -> str:
        return as_text(self.contents[self.codes[row, column]])

    def place(self, row: int, column: int) -> str:
        return cell_name(self.sheet, int(row), int(column))

    @cached_property
    def filled(self) -> Mask:
        return self.codes != BLANK

    def map(self, function: Callable[[Cell], Any], codes: Codes, dtype: DTypeLike) -> NDArray[Any]:
        """`function` of each of these cells, called once for each distinct one."""
        distinct, inverse = np.unique(codes, return_inverse=True)
        results = np.array([function(self.contents[code]) for code in distinct.tolist()], dtype=dtype)
        return results[inverse].reshape(codes.shape)


def as_text(cell: Cell) -> str:
    """A cell as its user would type it: 2013, not 2013.0."""
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


class _Codebook(dict[object, int]):
    """Gives each raw value the code of its cleaned form."""

    def __init__(self, clean: Callable[[Any], Cell]) -> None:
        self.clean = clean
        self.cleaned: dict[Cell, int] = {"": BLANK}

    def __missing__(self, raw: object) -> int:
        code = self[raw] = self.cleaned.setdefault(self.clean(raw), len(self.cleaned))
        return code


def make_grid(
    rows: Iterable[Sequence[object]],
    clean: Callable[[Any], Cell] = str.strip,
    *,
    sheet: str = "",
    separator: str = "",
    rows_done: Callable[[int], None] = lambda count: None,
) -> Grid:
    """Rows of any lengths as a grid. They are taken in batches, so that they are never all in memory."""
    book, rows = _Codebook(clean), iter(rows)
    flat, lengths = [np.empty(0, np.int32)], list[int]()
    width = 0
    while batch := list(islice(rows, _ROWS_AT_ONCE)):
        width = max(width, *map(len, batch))
        check_size(len(lengths) + len(batch), width, sheet)
        flat.append(np.array([book[raw] for row in batch for raw in row], dtype=np.int32))
        lengths.extend(map(len, batch))
        rows_done(len(lengths))
    height = len(lengths)
    codes = np.zeros((height, width), np.int32)
    codes[np.arange(width) < np.array(lengths, dtype=int)[:, None]] = np.concatenate(flat)
    codes.flags.writeable = False
    return Grid(sheet, codes, tuple(book.cleaned), separator)


class GridBuilder:
    """Makes a grid of cells that come one by one, each with its place."""

    def __init__(self, sheet: str) -> None:
        self.sheet = sheet
        self.merged: list[Span] = []
        self._codes: dict[Cell, int] = {"": BLANK}
        # Top, left, height, width and code of each block of equal cells.
        self._blocks = array("i")
        self._height = self._width = 0

    def put(self, row: int, column: int, cell: Cell, height: int = 1, width: int = 1) -> None:
        if cell == "":
            return
        if row + height > self._height or column + width > self._width:
            self._height, self._width = max(self._height, row + height), max(self._width, column + width)
            check_size(self._height, self._width, self.sheet)
        self._blocks.extend((row, column, height, width, self._codes.setdefault(cell, len(self._codes))))

    def merge(self, row: int, column: int, height: int, width: int) -> None:
        if height > 1 or width > 1:
            self.merged.append((row, column, row + height - 1, column + width - 1))

    def grid(self) -> Grid:
        codes = np.zeros((self._height, self._width), np.int32)
        blocks = np.asarray(self._blocks).reshape(-1, 5)
        codes[blocks[:, 0], blocks[:, 1]] = blocks[:, 4]
        for row, column, height, width, code in blocks[blocks[:, 2] * blocks[:, 3] > 1]:
            codes[row : row + height, column : column + width] = code
        codes.flags.writeable = False
        return Grid(self.sheet, codes, tuple(self._codes), merged=clipped(self.merged, codes))


def clipped(spans: Iterable[Span], codes: Codes) -> tuple[Span, ...]:
    """The parts of merged ranges that lie within the grid."""
    height, width = codes.shape
    return tuple(
        (top, left, min(bottom, height - 1), min(right, width - 1))
        for top, left, bottom, right in spans
        if top < height and left < width
    )


def combined(*columns: Codes) -> Codes:
    """A number from 0 for each distinct combination of the columns' values."""
    result: Codes = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        result = _renumbered(result * (int(column.max(initial=0)) + 1) + column)
    return result


def _renumbered(numbers: Codes) -> Codes:
    if numbers.max(initial=0) > 8 * len(numbers):
        return np.unique(numbers, return_inverse=True)[1]
    # Counting is many times quicker than sorting, where the numbers are small enough for it.
    return (np.cumsum(np.bincount(numbers) > 0) - 1)[numbers]
