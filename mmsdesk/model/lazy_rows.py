"""Rows that are made when they are asked for, so that a table of millions takes little memory."""

from abc import abstractmethod
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from typing import overload

from mmsdesk.model.table import Value

Row = Sequence[Value]
_ROWS_AT_ONCE = 10_000


class LazyRows(Sequence[Row]):
    @abstractmethod
    def between(self, start: int, stop: int) -> Sequence[Row]:
        """Make the rows from `start` up to `stop`, which are within the table."""

    @overload
    def __getitem__(self, index: int) -> Row: ...

    @overload
    def __getitem__(self, index: slice) -> Sequence[Row]: ...

    def __getitem__(self, index: int | slice) -> Row | Sequence[Row]:
        wanted = range(len(self))[index]
        if isinstance(wanted, int):
            return self.between(wanted, wanted + 1)[0]
        return self.between(wanted.start, wanted.stop) if wanted and wanted.step == 1 else [self[at] for at in wanted]

    def __iter__(self) -> Iterator[Row]:
        for start in range(0, len(self), _ROWS_AT_ONCE):
            yield from self[start : start + _ROWS_AT_ONCE]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)


class RowsInParts(LazyRows):
    """Runs of rows of known lengths, each made by `make(its position)`."""

    def __init__(self, lengths: Sequence[int], make: Callable[[int], Sequence[Row]]) -> None:
        self._starts, self._make = list(accumulate(lengths, initial=0)), make

    def __len__(self) -> int:
        return self._starts[-1]

    def between(self, start: int, stop: int) -> Sequence[Row]:
        first, last = (bisect_right(self._starts, row) - 1 for row in (start, stop - 1))
        rows = [row for part in range(first, last + 1) for row in self._make(part)]
        return rows[start - self._starts[first] : stop - self._starts[first]]


class _Window(LazyRows):
    def __init__(self, rows: Sequence[Row], positions: range) -> None:
        self._rows, self._positions = rows, positions

    def __len__(self) -> int:
        return len(self._positions)

    def between(self, start: int, stop: int) -> Sequence[Row]:
        return self._rows[self._positions.start + start : self._positions.start + stop]


def window(rows: Sequence[Row], start: int, count: int) -> Sequence[Row]:
    """Return up to `count` rows from `start`, without making them."""
    return rows if start == 0 and len(rows) <= count else _Window(rows, range(len(rows))[start : start + count])
