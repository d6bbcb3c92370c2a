"""The table of regions as the user gave it. Bad cells are kept, so that they can be seen and mended."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.arrays import Floats
from mmsdesk.model.table import Table, Value, key_columns
from mmsdesk.projection.edited_rows import with_cells_set

Role = Literal["population", "births", "deaths", "moves", "ignored"]
REQUIRED: tuple[Role, ...] = ("population", "births", "deaths")
EVENTS: tuple[Role, ...] = ("births", "deaths", "moves")
LABELS = ("region", "age")  # The first two cells of a row.
COUNTS = 0.0


class Column(NamedTuple):
    heading: str
    role: Role
    destination: str | None = None  # Of moves: a region, or a name that has yet to be paired with one.
    per: float | None = None  # Rates are per this many people. COUNTS, or None to tell from the values.


@dataclass(frozen=True, eq=False)
class RegionTable:
    columns: tuple[Column, ...]
    # A region, an age label, and a number, None or unreadable text for each column.
    rows: Sequence[Sequence[Value]]

    @classmethod
    def blank(cls, regions: Sequence[str], width: int, open_age: int) -> "RegionTable":
        ages = [*(AgeGroup(age, age + width - 1) for age in range(0, open_age, width)), AgeGroup(open_age, None)]
        columns = (
            Column("population", "population"),
            Column("births", "births"),
            Column("deaths", "deaths"),
            *(Column(f"to_{region}", "moves", region) for region in regions),
        )
        return cls(columns, [[region, age.label, *[None] * len(columns)] for region in regions for age in ages])

    def to_table(self) -> Table:
        return Table((*LABELS, *key_columns((each.heading for each in self.columns), LABELS)), self.rows)

    @cached_property
    def regions(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(str(row[0]) for row in self.rows if row[0]))

    @cached_property
    def numbers(self) -> Floats:
        """Rows by columns, with NaN for a blank and for text."""
        cells = [[None if isinstance(cell, str) else cell for cell in row[len(LABELS) :]] for row in self.rows]
        return np.array(cells, dtype=float).reshape(len(self.rows), len(self.columns))

    def positions(self, role: Role) -> list[int]:
        return [at for at, column in enumerate(self.columns) if column.role == role]

    def region_named(self, name: str | None) -> str | None:
        """The region that a name means, whatever its case, spaces and underscores."""
        if name is None or name in self.regions:
            return name
        alike = [region for region in self.regions if bare_name(region) == bare_name(name)]
        return alike[0] if len(alike) == 1 else None

    @property
    def unpaired(self) -> list[Column]:
        return [each for each in self.columns if each.role == "moves" and not self.region_named(each.destination)]

    def with_columns(self, positions: Iterable[int], **changes: Any) -> "RegionTable":
        chosen = set(positions)
        columns = (each._replace(**changes) if at in chosen else each for at, each in enumerate(self.columns))
        return replace(self, columns=tuple(columns))

    def with_cells(self, cells: Mapping[tuple[int, int], Value]) -> "RegionTable":
        """Cells by row, and by column counted from the region's. Rows past the end are added."""
        rows = with_cells_set(self.rows, cells, self._new_row(len(self.rows) - 1))
        return replace(self, rows=rows)._with_every_destination(self)

    def with_row_after(self, row: int) -> "RegionTable":
        return replace(self, rows=[*self.rows[: row + 1], self._new_row(row), *self.rows[row + 1 :]])

    def without_rows(self, doomed: Iterable[int]) -> "RegionTable":
        gone = set(doomed)
        return replace(self, rows=[row for at, row in enumerate(self.rows) if at not in gone])

    def _new_row(self, above: int) -> list[Value]:
        return [self.rows[above][0] if self.rows else None, None, *[None] * len(self.columns)]

    def renamed_since(self, before: "RegionTable") -> dict[str, str]:
        """Each region that is gone because all its rows took one other name, with that name."""
        gone: dict[Value, set[Value]] = {region: set() for region in before.regions if region not in self.regions}
        for old, new in zip(before.rows, self.rows, strict=True) if gone and len(before.rows) == len(self.rows) else ():
            gone.get(old[0], set()).add(new[0] if new[1] == old[1] else None)
        return {str(old): str(*names) for old, names in gone.items() if len(names) == 1 and all(names)}

    def _with_every_destination(self, before: "RegionTable") -> "RegionTable":
        """Every region has one column of moves: the one that it had under another name, or else an empty one."""
        if self.regions == before.regions:
            return self
        renamed, best = self.renamed_since(before), dict[str | None, int]()
        columns = list(self.columns)
        is_filled = [any(row[at + len(LABELS)] is not None for row in self.rows) for at in range(len(columns))]
        moves = sorted(self.positions("moves"), key=lambda at: not is_filled[at])
        # A column that has values is its region's before any that a rename would bring.
        best |= {self.region_named(columns[at].destination): at for at in moves if is_filled[at]}
        for at in moves:
            name = renamed.get(before.region_named(columns[at].destination) or "")
            if name and name not in best:
                columns[at] = columns[at]._replace(heading=f"to_{name}", destination=name)
            best.setdefault(self.region_named(columns[at].destination), at)
        best.pop(None, None)
        kept = [at for at in range(len(columns)) if at not in moves or is_filled[at] or at in best.values()]
        new = [region for region in self.regions if region not in best and region not in before.regions]
        rows = [[*row[: len(LABELS)], *(row[at + len(LABELS)] for at in kept), *[None] * len(new)] for row in self.rows]
        return RegionTable(
            (*(columns[at] for at in kept), *(Column(f"to_{each}", "moves", each) for each in new)), rows
        )


def bare_name(name: str) -> str:
    """Return the form in which regions' names are compared: letters and digits, in lower case."""
    return "".join(sign for sign in name.casefold() if sign.isalnum()) or name
