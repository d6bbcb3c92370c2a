"""Values by keys and age: what the reader makes of every file, and all that a view sees."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.arrays import Floats
from mmsdesk.model.messages import Message
from mmsdesk.model.places import Cells, Places

# The keys that stand for a value's column and sheet, where a file has several.
COLUMN_KEY = "series"
SHEET_KEY = "sheet"
# The key under which the name of a series can be asked for.
NAME_KEY = "schedule"
# The key in which a view may say what a series counts, so that a sum over another key keeps
# the quantities apart. It is never offered to the user or matched with a population's keys.
COUNTED_KEY = "what is counted"
# An age, and how often it came before in its series: repeated ages must stay apart.
Slot = tuple[AgeGroup, int]


@dataclass(frozen=True, eq=False)
class Series:
    """The values that share their keys and quantity, sorted by age, each with its cell."""

    keys: Mapping[str, str]
    # "migrants", "population", "rate", "net" or "net_rate"; None until it is known.
    quantity: str | None
    ages: tuple[AgeGroup, ...]
    values: Floats
    cells: Cells
    age_cells: Cells
    unreadable: Mapping[int, str] = field(default_factory=dict)
    # From a column called "schedule".
    name: str = ""
    heading: str = ""
    # Which of a file's tables it came from.
    table: int = 0
    # The file's own total over all ages, and its value for unknown ages; NaN where it gives none.
    total: float = math.nan
    unknown_age: float = math.nan
    # The oldest age, if the file gives it as a bare number, which may mean that age and over.
    bare_last_age: AgeGroup | None = None
    # The text above its table, or the title and units that its file declares.
    title: str = ""
    # The years that were added up in it while its population has only one.
    years_added: int = 1

    @property
    def is_rate(self) -> bool:
        return self.quantity in ("rate", "net_rate")

    @property
    def is_net(self) -> bool:
        return self.quantity in ("net", "net_rate")

    @property
    def is_blank(self) -> bool:
        return not self.unreadable and bool(np.isnan(self.values).all())

    @property
    def label(self) -> str:
        return self.name or " ".join(self.keys.values()) or self.heading

    @property
    def labels(self) -> list[str]:
        """Everything that may say what the values are."""
        return [self.heading, *self.keys.values()]

    @property
    def named_keys(self) -> Mapping[str, str]:
        return {NAME_KEY: self.name, **self.keys} if self.name else self.keys

    @property
    def slots(self) -> list[Slot]:
        seen: Counter[AgeGroup] = Counter()
        slots = []
        for age in self.ages:
            slots.append((age, seen[age]))
            seen[age] += 1
        return slots

    def cell(self, row: int) -> str | None:
        """Name the cell of a value, unless the file has no row for its age."""
        return Places({"value": self.cells}).name("value", row)

    def without(self, keys: Iterable[str]) -> "Series":
        dropped = set(keys)
        return replace(self, keys={key: value for key, value in self.keys.items() if key not in dropped})

    def at(self, slots: Sequence[Slot]) -> "Series":
        """Return the series on these ages, with missing values at those that it lacks."""
        own = {slot: row for row, slot in enumerate(self.slots)}
        rows = [own.get(slot, -1) for slot in slots]

        def taken(cells: Cells) -> Cells:
            return Cells(cells.sheet, np.append(cells.rows, -1)[rows], np.append(cells.columns, -1)[rows])

        return replace(
            self,
            ages=tuple(age for age, _ in slots),
            values=np.append(self.values, np.nan)[rows],
            cells=taken(self.cells),
            age_cells=taken(self.age_cells),
            unreadable={new: self.unreadable[old] for new, old in enumerate(rows) if old in self.unreadable},
        )


@dataclass(frozen=True)
class ValuesByAge:
    """Series that are told apart by their keys, with notes on what was set aside or assumed."""

    series: tuple[Series, ...]
    notes: tuple[Message, ...] = ()

    @property
    def keys(self) -> list[str]:
        return list(dict.fromkeys(key for series in self.series for key in series.keys))

    @property
    def flows(self) -> list[Series]:
        return [series for series in self.series if series.quantity != "population"]

    @property
    def populations(self) -> list[Series]:
        return [series for series in self.series if series.quantity == "population"]

    def then(self, series: Iterable[Series], notes: Iterable[Message] = ()) -> "ValuesByAge":
        """Return the result of a further step: new series, and its notes after those so far."""
        return ValuesByAge(tuple(series), (*self.notes, *notes))
