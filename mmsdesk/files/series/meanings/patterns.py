"""What a set of series looks like: whole or fractional, signed or not, flat or peaked."""

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import TypeVar

import numpy as np

from mmsdesk.files.series.values_by_age import Series
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.arrays import Floats

_Item = TypeVar("_Item")
_SAMPLE = 24
# Young adults move two to five times as often as the ages on either side of them.
_BEFORE_PEAK, _PEAK, _AFTER_PEAK = range(10, 15), range(20, 30), range(45, 60)
# Few populations, even of university towns, have a higher peak than this.
_PEAK_OF_POPULATION = 2.0
# Offices write these where a value is withheld.
_CODES = [-int(digit * length) for digit in "2356789" for length in range(2, 10)]


def sample(items: Sequence[_Item]) -> list[_Item]:
    """Return a few items from all over a list. The steps are uneven, since keys repeat in cycles."""
    if len(items) <= _SAMPLE:
        return list(items)
    places = {int(step * 0.618034 % 1 * len(items)) for step in range(_SAMPLE)}
    return [items[place] for place in sorted(places)]


class Pool:
    """Series whose values are looked at together."""

    def __init__(self, members: list[Series]) -> None:
        self.members = members

    @cached_property
    def values(self) -> Floats:
        """The values that say something: neither missing nor zero."""
        values = np.concatenate([series.values for series in self.members])
        return np.asarray(values[np.isfinite(values) & (values != 0)])

    @cached_property
    def size(self) -> float:
        return float(np.abs(self.values).mean()) if self.values.size else 0.0

    @cached_property
    def is_whole(self) -> bool:
        return bool(np.count_nonzero(self.values % 1) <= 0.25 * self.values.size)

    @cached_property
    def is_small(self) -> bool:
        return bool(np.count_nonzero(np.abs(self.values) < 1) > 0.75 * self.values.size)

    @cached_property
    def negatives(self) -> Floats:
        """The negative values, unless they are so few or so alike as to be slips or codes."""
        found = self.values[self.values < 0]
        if found.size > 2 and len(np.unique(found[~np.isin(found, _CODES)])) > 2:
            return found
        return found[:0]

    @cached_property
    def has_both_signs(self) -> bool:
        count = self.negatives.size
        return count > 0 and count >= (0.02 if count >= 10 else 0.1) * self.values.size

    @cached_property
    def peak(self) -> float:
        """How far the counts of young adults stand above the ages around them; NaN if unknown."""
        return self._peak(per_year=True)

    @cached_property
    def peak_of_rates(self) -> float:
        return self._peak(per_year=False)

    def could_be_population_of(self, others: Sequence["Pool"]) -> bool:
        """Tell whether these values are far larger than the others, and flatter."""
        movers = max(others, key=lambda pool: pool.size, default=None)
        return (
            movers is not None
            and self.size > 3 * movers.size
            and self.peak < _PEAK_OF_POPULATION
            and movers.peak > 1.2 * self.peak
        )

    def _peak(self, per_year: bool) -> float:
        levels = np.zeros(3)
        for series in sample(self.members):
            found = _bands(series.ages, per_year) @ np.nan_to_num(series.values, posinf=0, neginf=0)
            levels += found if np.isfinite(found).all() else 0
        before, peak, after = levels.tolist()
        return peak / math.sqrt(before) / math.sqrt(after) if min(before, after) > 0 else math.nan


@lru_cache(maxsize=256)
def _bands(ages: tuple[AgeGroup, ...], per_year: bool) -> Floats:
    """Return the weights that give the mean level before, at and after the peak."""
    closed = [row for row, age in enumerate(ages) if age.last is not None]
    closed.sort(key=lambda row: ages[row].first - ages[row].end)
    narrowest = {year: row for row in closed for year in range(ages[row].first, ages[row].end)}
    weights = np.zeros((3, len(ages)))
    for band, years in enumerate((_BEFORE_PEAK, _PEAK, _AFTER_PEAK)):
        rows = [narrowest[year] for year in years if year in narrowest]
        for row in rows:
            weights[band, row] += 1 / len(rows) / (ages[row].end - ages[row].first if per_year else 1)
        if not rows:
            weights[band] = np.nan
    return weights
