"""Values that change by year."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from mmsdesk.model.arrays import Floats


class ByYear(NamedTuple):
    """Arrays for some years, in order. Between them values are interpolated, and the last is held."""

    years: Sequence[int]
    values: Floats

    def at(self, year: int) -> Floats:
        before = max(bisect_right(self.years, year) - 1, 0)
        if year <= self.years[before] or before == len(self.years) - 1:
            return self.values[before]
        progress = (year - self.years[before]) / (self.years[before + 1] - self.years[before])
        return self.values[before] + progress * (self.values[before + 1] - self.values[before])
