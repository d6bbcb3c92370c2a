"""A table of results, on its way to a screen, a file or a pandas frame."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

Value = str | float | int | None
# The columns of the first release, and the user's keys.
FIRST_EDITION = 1


@dataclass(frozen=True)
class Table:
    """Named columns and rows of text and numbers. None and NaN are both blank."""

    columns: tuple[str, ...]
    rows: Sequence[Sequence[Value]]

    @classmethod
    def from_records(cls, records: Iterable[Mapping[str, Value]]) -> "Table":
        records = list(records)
        columns = tuple(dict.fromkeys(name for record in records for name in record))
        return cls(columns, [tuple(map(record.get, columns)) for record in records])

    def column(self, name: str) -> list[Value]:
        index = self.columns.index(name)
        return [row[index] for row in self.rows]

    def without_blank_columns(self) -> "Table":
        """The first column always stays."""
        filled = (any(not is_blank(row[at]) and row[at] != "" for row in self.rows) for at in range(len(self.columns)))
        kept = [at for at, has_values in enumerate(filled) if has_values or at == 0]
        return Table(tuple(self.columns[at] for at in kept), [[row[at] for at in kept] for row in self.rows])

    def in_edition_order(self, editions: Mapping[str, int]) -> "Table":
        """Return the table with its columns arranged as `by_edition` arranges them."""
        columns = by_edition(self.columns, editions)
        positions = [self.columns.index(name) for name in columns]
        return Table(columns, [[row[at] for at in positions] for row in self.rows])

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd  # Slow to import, and only Python callers need it.

        return pd.DataFrame(list(self.rows), columns=list(self.columns))


def is_blank(value: Value) -> bool:
    return value is None or value != value


def by_edition(columns: Iterable[str], editions: Mapping[str, int]) -> tuple[str, ...]:
    """Put each edition's columns after all those of earlier editions, and otherwise keep the order.

    Scripts may find a column by its position, so new columns take a higher edition than any that
    has been released. A name that `editions` lacks, such as a key's, is of the first edition.
    """
    return tuple(sorted(columns, key=lambda name: editions.get(name, FIRST_EDITION)))


def key_columns(keys: Iterable[str], taken: Iterable[str]) -> tuple[str, ...]:
    """Headings for the user's keys that cannot be mistaken for the table's own columns."""
    keys, used = list(keys), set(taken)
    headings = []
    for key in keys:
        heading = key
        while heading in used or (heading != key and heading in keys):
            heading += "_key"
        used.add(heading)
        headings.append(heading)
    return tuple(headings)
