"""Age groups in completed years."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mmsdesk.model.arrays import Floats, frozen
from mmsdesk.model.errors import InputError

OLDEST_AGE = 130
_LABEL = re.compile(r"(\d{1,3})(?:\s*[-–]\s*(\d{1,3})|\s*(\+))?")


class AgeGroup(NamedTuple):
    """The ages from `first` to `last` inclusive. An open group, such as 85+, has no `last`."""

    first: int
    last: int | None

    @classmethod
    def parse(cls, label: "str | int | AgeGroup") -> "AgeGroup":
        """Read one of the three forms that `label` writes: 20, 20-24 or 85+."""
        if isinstance(label, AgeGroup):
            return label
        match = _LABEL.fullmatch(str(label).strip().removesuffix(".0"))
        if match:
            first, last = int(match[1]), int(match[2] or match[1])
            if first <= last <= OLDEST_AGE:
                return cls(first, None if match[3] else last)
        raise InputError.of("model.not_an_age", label=str(label))

    @property
    def label(self) -> str:
        if self.last is None:
            return f"{self.first}+"
        return str(self.first) if self.last == self.first else f"{self.first}-{self.last}"

    @property
    def end(self) -> int:
        """The first age past the group."""
        return (OLDEST_AGE if self.last is None else self.last) + 1

    @property
    def order(self) -> tuple[int, int]:
        return self.first, self.end

    def closed_at(self, closing_age: int | None) -> "AgeGroup":
        """An open group ended at `closing_age`; any other group unchanged."""
        if self.last is None and closing_age is not None and closing_age >= self.first:
            return AgeGroup(self.first, closing_age)
        return self


@lru_cache(maxsize=64)
def single_years(first: int, last: int) -> tuple[AgeGroup, ...]:
    return tuple(AgeGroup(age, age) for age in range(first, last + 1))


def first_ages(groups: Iterable[AgeGroup]) -> Floats:
    return np.array([group.first for group in groups], dtype=float)


def widths(groups: Iterable[AgeGroup]) -> Floats:
    """Years in each group; NaN for an open one."""
    return np.array([np.nan if last is None else last - first + 1 for first, last in groups], dtype=float)


@lru_cache(maxsize=64)
def averaging(groups: tuple[AgeGroup, ...]) -> tuple[Floats, Floats]:
    """The single ages that closed groups cover, and the (ages × groups) matrix that takes group means."""
    first, width = first_ages(groups), widths(groups)
    ages = np.arange(first.min(), (first + width).max())[:, None]
    inside = (ages >= first) & (ages < first + width)
    return frozen(ages[:, 0]), frozen(inside / width)
