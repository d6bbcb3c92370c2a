"""One input as it was given: rows for places, years and variants, on its own ages."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.names import folded
from mmsdesk.projection.yearly.kinds import INPUTS, Input, Kind

BASE_VARIANT = "base"
# With so many named variants, the rows that they share are no variant by themselves.
_FULL_SET_OF_VARIANTS = 3
_SEX_WORDS = {"female": Message("yearly.females"), "male": Message("yearly.males")}


class Row(NamedTuple):
    """What a row is for. A blank stands for all: every region, both sexes, every year or variant."""

    region: str = ""
    destination: str = ""
    sex: str = ""
    year: int | None = None
    variant: str = ""


@dataclass(frozen=True, eq=False)
class Given:
    """Values are (rows × ages), with NaN for a blank. Rows may use different age groups."""

    kind: Kind
    ages: tuple[AgeGroup, ...]
    rows: Sequence[Row]
    values: Floats

    @property
    def label(self) -> Message:
        return INPUTS[self.kind.input]

    @property
    def variants(self) -> list[str]:
        return list(dict.fromkeys(row.variant for row in self.rows))

    def only(self, positions: Sequence[int]) -> "Given":
        """Keep the rows at these positions."""
        if len(positions) == len(self.rows):
            return self
        return replace(self, rows=[self.rows[at] for at in positions], values=self.values[list(positions)])

    def refuse(self, row: Row, problem: Message, age: AgeGroup | None = None) -> InputError:
        """Make the error that names a place in this input."""
        return InputError.of("common.at", place=place_of(self.kind.input, row, age), message=problem)

    def check_values(self) -> None:
        """Raise an error at the first value that cannot be right."""
        checks = [(np.isinf(self.values), "yearly.not_finite")]
        if self.kind.input != "net":
            checks.append((self.values < 0, "yearly.negative"))
        if self.kind.form == "probability":
            checks.append((self.values > 1, "yearly.above_one"))
        elif self.kind.form == "rate":
            # Death rates of the very old can pass 1.
            limits = [2 if self.kind.input == "mortality" and age.end > 90 else 1 for age in self.ages]
            checks.append((self.values > limits, "yearly.rate_above_one"))
        for is_wrong, id in checks:
            if is_wrong.any():
                at, age = np.argwhere(is_wrong)[0]
                raise self.refuse(self.rows[at], Message(id, value=self.values[at, age]), self.ages[age])

    def in_variant(self, variant: str) -> "Given":
        """Take a variant's own rows, and the shared rows of each place for the years before its own begin."""
        names = self.variants
        if len(names) == 1:
            return self
        own = {name for name in names if name and folded(name) == folded(variant)}
        if not own and "" not in names:
            raise InputError.of("yearly.variant_lacking", input=self.label, variant=variant, variants=names)
        starts: dict[tuple[str, ...], float] = {}
        for row in self.rows:
            if row.variant in own:
                starts[row[:3]] = min(starts.get(row[:3], np.inf), _when(row))
        is_shared = [not row.variant and _when(row) < starts.get(row[:3], np.inf) for row in self.rows]
        return self.only([at for at, row in enumerate(self.rows) if row.variant in own or is_shared[at]])


def variants_of(inputs: Sequence[Given]) -> list[str]:
    """Return the names of the variants, or the one name "" if there are none."""
    varied = [names for each in inputs if len(names := each.variants) > 1]
    named: dict[str, str] = {}
    for name in (name for names in varied for name in names if name):
        named.setdefault(folded(name), name)
    if varied and len(named) < _FULL_SET_OF_VARIANTS and all("" in names for names in varied):
        named = {BASE_VARIANT: BASE_VARIANT} | named
    return list(named.values()) or [""]


def place_of(input: Input | None, row: Row, age: AgeGroup | None = None) -> Message:
    """Name a place for a message, such as “Mortality, North, males, 2030, age 40”."""
    parts = [
        INPUTS[input] if input else "",
        Message("yearly.flow", origin=row.region, destination=row.destination) if row.destination else row.region,
        _SEX_WORDS.get(row.sex, ""),
        "" if row.year is None else str(row.year),
        row.variant,
        Message("yearly.age", age=age.label) if age else "",
    ]
    return Message("yearly.place", parts=[part for part in parts if part])


def _when(row: Row) -> float:
    return -np.inf if row.year is None else row.year
