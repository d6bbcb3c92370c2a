"""The share l(x) who survive to each age: by Brass's logit system, or from the user's life table."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit, logit

from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError

LifeTable = Sequence[Sequence[float]]  # Rows of an exact age and its survivors, on any radix.

BRASS_SLOPE = 1.75  # As in Castro and Rogers (1984).
_STANDARD_AGES = np.array([1, 2, 3, 4, *range(5, 100, 5)], dtype=float)
_GENERAL_STANDARD = np.array([
    -0.8670, -0.7152, -0.6552, -0.6219, -0.6015, -0.5498, -0.5131, -0.4551, -0.3829, -0.3150, -0.2496, -0.1816,
    -0.1073, -0.0212, 0.0821, 0.2100, 0.3721, 0.5818, 0.8593, 1.2375, 1.7722, 2.5573, 3.7424,
])  # fmt: skip


class Survivorship(NamedTuple):
    """Straight lines between whole ages, from 1 at birth to 0 at the last."""

    ages: Floats
    shares: Floats

    @property
    def life_expectancy(self) -> float:
        return float(np.diff(self.ages) @ (self.shares[1:] + self.shares[:-1]) / 2)


def brass(level: float, slope: float = BRASS_SLOPE) -> Survivorship:
    """Brass's A and B on his general standard."""
    shares = expit(-2 * (level + slope * _GENERAL_STANDARD))
    return Survivorship(np.r_[0, _STANDARD_AGES, 100], np.r_[1, shares, 0])


def with_life_expectancy(years: float) -> Survivorship:
    if not 10 <= years <= 95:
        raise InputError.of("estimation.bad_life_expectancy", years=years)
    return brass(brentq(lambda level: brass(level).life_expectancy - years, -20, 20))


def from_life_table(table: LifeTable) -> Survivorship:
    """A table that still has survivors at its last age goes on parallel to the general standard's logits."""
    _check(table)
    ages, survivors = np.array(table, dtype=float).T
    shares = survivors / survivors[0]
    if shares[-1] > 0:
        later = ages[-1] < _STANDARD_AGES
        rise = _GENERAL_STANDARD[later] - np.interp(ages[-1], _STANDARD_AGES, _GENERAL_STANDARD)
        shares = np.r_[shares, expit(logit(shares[-1]) - 2 * rise), 0]
        ages = np.r_[ages, _STANDARD_AGES[later], max(100, ages[-1] + 5)]
    return Survivorship(ages, shares)


def _check(table: LifeTable) -> None:
    if not table or table[0][0] != 0 or not table[0][1] > 0:
        raise InputError.of("estimation.life_table_start")
    for age, survivors in table:
        if age % 1 or not 0 <= age <= 130:
            raise InputError.of("estimation.life_table_age", age=age)
        if not 0 <= survivors < math.inf:
            raise InputError.of("estimation.life_table_survivors", age=age)
    for (earlier, before), (age, survivors) in pairwise(table):
        if age <= earlier:
            raise InputError.of("estimation.life_table_order", age=age, earlier=earlier)
        if survivors > before:
            raise InputError.of("estimation.life_table_rises", earlier=earlier, age=age)
    if table[-1][0] < 60:
        raise InputError.of("estimation.life_table_short", age=table[-1][0])
