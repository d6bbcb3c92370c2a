"""Tables with a row for each combination of labels. The rows are made when they are asked for."""

from collections.abc import Mapping, Sequence
from math import prod

import numpy as np
from numpy.typing import ArrayLike

from mmsdesk.model.lazy_rows import LazyRows, Row
from mmsdesk.model.table import Table, Value


def long_table(
    labels: Mapping[str, Sequence[Value]], values: Mapping[str, ArrayLike], columns: Sequence[str] = ()
) -> Table:
    """Make a row for each combination of the labels, the last changing fastest. `columns` sets their order."""
    columns = tuple(columns or (*labels, *values))
    return Table(columns, _LongRows(labels, values, columns))


class _LongRows(LazyRows):
    def __init__(
        self, labels: Mapping[str, Sequence[Value]], values: Mapping[str, ArrayLike], columns: Sequence[str]
    ) -> None:
        self._shape = tuple(map(len, labels.values()))
        keys = np.meshgrid(*(np.array(each, dtype=object) for each in labels.values()), indexing="ij", sparse=True)
        arrays = {**dict(zip(labels, keys, strict=True)), **values}
        self._columns = [np.broadcast_to(arrays[name], self._shape) for name in columns]

    def __len__(self) -> int:
        return prod(self._shape)

    def between(self, start: int, stop: int) -> Sequence[Row]:
        cells = np.unravel_index(np.arange(start, stop), self._shape)
        return list(zip(*(column[cells].tolist() for column in self._columns), strict=True))
