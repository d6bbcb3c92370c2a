"""Rates by single year of age, whether from a model, a smoother, a standard or an assumption."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mmsdesk.model.ages import OLDEST_AGE, AgeGroup, averaging
from mmsdesk.model.arrays import Floats, frozen
from mmsdesk.model.curve import Curve

EVERY_AGE = frozen(np.arange(OLDEST_AGE + 1))
# The share of births alive at each age under Gompertz's law, with a life expectancy of about 80.
# It stands in for a population where the data give none by single year.
SURVIVORS = frozen(np.exp(-np.exp((EVERY_AGE + 0.5 - 86) / 10)))


@dataclass(frozen=True, eq=False)
class RatesByAge:
    """A value for every single year from 0 to the oldest age, with 95% limits where they are known.

    For migrants without a population, the values are shares of the migrants per year of age.
    """

    values: Floats
    lower: Floats | None = None
    upper: Floats | None = None

    @classmethod
    def of_curve(cls, curve: Curve) -> "RatesByAge":
        """Evaluate a model schedule at every age."""
        return cls(frozen(curve.by_age(EVERY_AGE)))

    def by_age(self, ages: ArrayLike) -> Floats:
        """Return the values at these whole years of age, and NaN outside the span of life."""
        return np.interp(np.asarray(ages, dtype=float), EVERY_AGE, self.values, np.nan, np.nan)

    def by_group(self, groups: Iterable[AgeGroup]) -> Floats:
        """Return the mean of each closed group's single ages."""
        ages, means = averaging(tuple(groups))
        return self.by_age(ages) @ means

    def from_age(self, first: int) -> float:
        """Return the rate of the open group that starts at this age, for a standard population."""
        return float(np.average(self.values[first:], weights=SURVIVORS[first:]))
