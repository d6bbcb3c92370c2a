"""The link between one-year probabilities of moving and those over a longer interval."""

from collections.abc import Callable, Iterable

import numpy as np

from mmsdesk.model.ages import OLDEST_AGE, AgeGroup, averaging
from mmsdesk.model.arrays import Floats

MOST_YEARS = 20
HIGHEST_PROBABILITY = 0.99  # Of moving in one year. It keeps the link finite.


def over_interval(by_age: Callable[[Floats], Floats], groups: Iterable[AgeGroup], years: int) -> Floats:
    """Return each closed group's probability of moving within `years`, from one-year ones.

    Ages are those at the start. Return moves are ignored, as in Dyrting (2020).
    """
    ages, means = averaging(tuple(groups))
    if years == 1:
        return (by_age(ages)[:, None] * means).sum(axis=0)
    yearly = np.array([by_age(np.minimum(ages + year, OLDEST_AGE)) for year in range(years)])
    return (1 - np.prod(1 - np.minimum(yearly, HIGHEST_PROBABILITY), axis=0)) @ means
