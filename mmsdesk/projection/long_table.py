"""Tables with a row for each combination of labels. The rows are made when they are asked for."""

from collections.abc import Iterator, Mapping, Sequence
from math import prod
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from mmsdesk.model.table import Table, Value

_ROWS_AT_ONCE = 10_000
_Row = tuple[Value, ...]


def long_table(
    labels: Mapping[str, Sequence[Value]], values: Mapping[str, ArrayLike], columns: Sequence[str] = ()
) -> Table:
    """Make a row for each combination of the labels, the last changing fastest. `columns` sets their order."""
    columns = tuple(columns or (*labels, *values))
    return Table(columns, _LongRows(labels, values, columns))


class _LongRows(Sequence[_Row]):
    def __init__(
        self, labels: Mapping[str, Sequence[Value]], values: Mapping[str, ArrayLike], columns: Sequence[str]
    ) -> None:
        self._shape = tuple(map(len, labels.values()))
        keys = np.meshgrid(*(np.array(each, dtype=object) for each in labels.values()), indexing="ij", sparse=True)
        arrays = {**dict(zip(labels, keys, strict=True)), **values}
        self._columns = [np.broadcast_to(arrays[name], self._shape) for name in columns]

    def __len__(self) -> int:
        return prod(self._shape)

    @overload
    def __getitem__(self, index: int) -> _Row: ...

    @overload
    def __getitem__(self, index: slice) -> list[_Row]: ...

    def __getitem__(self, index: int | slice) -> _Row | list[_Row]:
        if not isinstance(index, slice):
            position = range(len(self))[index]
            return self[position : position + 1][0]
        cells = np.unravel_index(np.arange(*index.indices(len(self))), self._shape)
        return list(zip(*(column[cells].tolist() for column in self._columns), strict=True))

    def __iter__(self) -> Iterator[_Row]:
        for start in range(0, len(self), _ROWS_AT_ONCE):
            yield from self[start : start + _ROWS_AT_ONCE]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)
