"""Find the values that look like typing errors, by their neighbours and not by any fitted curve."""

from functools import cache
from typing import NamedTuple

import numpy as np

from mmsdesk.fitting.target import Target
from mmsdesk.model.arrays import Floats
from mmsdesk.model.curve import Curve
from mmsdesk.model.family import Family

# A stray value is this many times what its neighbours imply, or this share of it.
_TOO_HIGH, _TOO_LOW = 3.5, 0.2
# Leaving home can raise a real rate several times over in one year.
_LEAVING_HOME, _TOO_HIGH_WHEN_LEAVING = range(17, 22), 5.5
# It also lies this many standard deviations away.
_HIGH_SCORE, _LOW_SCORE = 5, 6
_FEWEST_AGES, _MOST_FOUND = 6, 5
_NOMINAL_MOVERS = 100  # At a typical age of a schedule of rates, which has no counts.


class Stray(NamedTuple):
    row: int  # Among the target's groups.
    ratio: float  # To what the neighbouring ages imply.


def stray_values(target: Target) -> list[Stray]:
    """Return the values that are far beyond chance and far from their neighbours, in order of age."""
    exposure = _nominal_exposure(target.y) if target.exposure is None else target.exposure
    counts = target.y * exposure
    # Neighbours are compared after taking out a part of the usual slope between them.
    sizes = exposure * _standard().by_group(target.groups) ** 0.6
    leaving = np.array([age.first < _LEAVING_HOME.stop and age.end > _LEAVING_HOME.start for age in target.groups])
    too_high = np.where(leaving, _TOO_HIGH_WHEN_LEAVING, _TOO_HIGH)

    rows, found = np.arange(len(counts)), list[Stray]()
    # One at a time, because a stray value makes its neighbours look odd too.
    while len(rows) >= _FEWEST_AGES and len(found) < _MOST_FOUND:
        implied = _implied(counts[rows], sizes[rows], 2 if target.single_years else 1)
        ratios = counts[rows] / implied
        scores = 2 * (np.sqrt(counts[rows]) - np.sqrt(implied)) / _noise(counts[rows], sizes[rows])
        high = (ratios > too_high[rows]) & (scores > _HIGH_SCORE)
        low = (ratios < _TOO_LOW) & (scores < -_LOW_SCORE)
        if not (high | low).any():
            break
        worst = int(np.argmax(np.abs(scores) * (high if high.any() else low)))
        found.append(Stray(int(rows[worst]), float(ratios[worst])))
        rows = np.delete(rows, worst)
    return sorted(found)


@cache
def _standard() -> Curve:
    return Curve.standard(Family.parse("reduced"))


def _nominal_exposure(rates: Floats) -> Floats:
    """Where some rates are zero, the smallest of the others is taken to be one mover."""
    people = _NOMINAL_MOVERS / rates.mean()
    if not rates.all():
        people = min(people, 1 / rates[rates > 0].min())
    return np.full(len(rates), people)


def _implied(counts: Floats, sizes: Floats, reach: int) -> Floats:
    """Return the count that the `reach` rows on each side imply. An end row looks further inwards."""
    rows = np.arange(len(counts))
    windows = np.clip(rows - reach, 0, len(rows) - 2 * reach - 1)[:, None] + np.arange(2 * reach + 1)
    neighbours = windows[windows != rows[:, None]].reshape(len(rows), -1)
    movers, people = counts[neighbours], sizes[neighbours]
    typical = np.exp(np.median(np.log((movers + 0.5) / people), axis=1))
    pooled = (movers.sum(axis=1) + 0.5) / people.sum(axis=1)
    # A median resists a second odd value, but small counts need adding up.
    return sizes * np.where(movers.mean(axis=1) > 10, typical, pooled)


def _noise(counts: Floats, sizes: Floats) -> float:
    """Return the counts' standard deviation as a multiple of Poisson's, from their roughness."""
    roots = np.sqrt((counts + 0.375) / sizes)
    bends = (roots[1:-1] - (roots[2:] + roots[:-2]) / 2) * 2 * np.sqrt(sizes[1:-1] / 1.5)
    return max(1.0, 1.483 * float(np.median(np.abs(bends))))
