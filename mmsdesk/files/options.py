"""What the user can say about a file, where the reader's own guess is not wanted."""

import re
from dataclasses import dataclass
from typing import Literal, NamedTuple

from mmsdesk.model.ages import AgeGroup


class RoleChoice(NamedTuple):
    """A role, by its value, for a row or column counted from 0. A text file's sheet is ""."""

    sheet: str
    position: int
    role: str


@dataclass(frozen=True)
class ImportOptions:
    """The user's choices for reading one file. Names match whatever their case and spacing.

    `where` keeps the values that have, for each key that it names, any of the labels given.
    """

    sheet: str | None = None
    age: str | None = None
    migrants: str | None = None
    population: str | None = None
    rate: str | None = None
    population_file: str | None = None
    where: tuple[tuple[str, str], ...] = ()
    sum_over: tuple[str, ...] = ()
    # The sheet that holds the population: of `population_file` if there is one, else of the file itself.
    population_sheet: str | None = None
    # A label of the migrants and the label that the population has for the same thing.
    pairs: tuple[tuple[str, str], ...] = ()
    # Rates are per this many people, such as 100 or 1,000.
    rate_per: float | None = None
    dash: Literal["zero", "missing"] | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    # Age labels, in order, for a table that has none.
    typed_ages: tuple[str, ...] = ()
    # Roles that the user gave in place of the guesses. See `layout.ColumnRole` and `layout.RowRole`.
    column_roles: tuple[RoleChoice, ...] = ()
    row_roles: tuple[RoleChoice, ...] = ()
    # The years over which moves were observed, and whether age was recorded at their end. These two
    # change no value that is read: they become settings of the imported schedules.
    interval: int = 1
    age_at_end: bool = False
    net: str | None = None  # The column of net migration.
    # What an age with no row means, in a list that has a row only where somebody moved.
    absent: Literal["zero", "missing"] | None = None
    population_unit: float | None = None  # The population is in these units, such as 1,000.
    layout: str | None = None  # Chooses between readings of the layout. A question gives the names.
    # For a file with a row for each person: the column of weights, the (column, value) pairs that
    # mark a mover, and the columns that become keys.
    weight: str | None = None
    moved: tuple[tuple[str, str], ...] = ()
    keys: tuple[str, ...] = ()

    @property
    def population_elsewhere(self) -> bool:
        """Whether the population comes from another file or sheet."""
        return self.population_file is not None or self.population_sheet is not None


NO_OPTIONS = ImportOptions()


def expand_ages(text: str) -> tuple[str, ...]:
    """Turn typed ages into labels. Commas part the items; `20..29` and `0..80 by 5` are runs."""
    items = [item.strip() for item in re.split(r"[,;\t\n]", text) if item.strip()]
    labels: list[str] = []
    for item in items:
        # One range by itself cannot be a schedule's only age, so it is a run too.
        link = r"\.\.\.?|…|to|-|–" if len(items) == 1 else r"\.\.\.?|…"
        if run := re.fullmatch(rf"(\d+)\s*(?:{link})\s*(\d+)(?:\s*by\s*([1-9]\d?))?", item):
            first, last, width = AgeGroup.parse(f"{run[1]}-{run[2]}").first, int(run[2]), int(run[3] or 1)
            labels += [AgeGroup(age, age + width - 1).label for age in range(first, last + 1, width)]
        else:
            labels += [
                AgeGroup.parse(each).label for each in (item.split() if item.replace(" ", "").isdigit() else [item])
            ]
    return tuple(labels)
