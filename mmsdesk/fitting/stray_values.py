"""Find the values that look like typing errors, by their neighbours and not by any fitted curve."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mmsdesk.fitting.target import Target
from mmsdesk.model.arrays import Floats
from mmsdesk.model.curve import Curve
from mmsdesk.model.family import Family

# A stray value is this many times what its neighbours imply, or this share of it.
_TOO_HIGH, _TOO_LOW = 3.5, 0.2
# Leaving home can raise a real rate several times over in one year.
_LEAVING_HOME, _TOO_HIGH_WHEN_LEAVING = range(18, 21), 5.0
# Around those ages, a real peak or trough is shared with the next age on one side. A stray value
# differs from both by this factor.
_STEEP_AGES, _APART = range(15, 21), 2.0
# It also lies this many standard deviations away.
_HIGH_SCORE, _LOW_SCORE = 5, 6
_FEWEST_AGES, _MOST_FOUND = 6, 5
_NEARBY = 8  # Rows on each side that show how rough the data are there.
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
    too_high = np.where(_touching(target, _LEAVING_HOME), _TOO_HIGH_WHEN_LEAVING, _TOO_HIGH)
    steep = _touching(target, _STEEP_AGES)

    rows, found = np.arange(len(counts)), list[Stray]()
    # One at a time, because a stray value makes its neighbours look odd too.
    while len(rows) >= _FEWEST_AGES and len(found) < _MOST_FOUND:
        implied = _implied(counts[rows], sizes[rows], 2 if target.single_years else 1)
        ratios = counts[rows] / implied
        scores = 2 * (np.sqrt(counts[rows]) - np.sqrt(implied))
        noise = _noise(counts[rows], sizes[rows])
        # Weighted counts stand for few people, so a fall is also scored at the size that the
        # roughness of the ages around it implies.
        falls = 2 * (1 - np.sqrt(ratios)) / _roughness(counts[rows], sizes[rows])
        apart = ~steep[rows] | _stands_apart(counts[rows] / sizes[rows])
        high = apart & (ratios > too_high[rows]) & (scores > _HIGH_SCORE * noise)
        low = apart & (ratios < _TOO_LOW) & (scores < -_LOW_SCORE) & (falls > _HIGH_SCORE)
        if not (high | low).any():
            break
        worst = int(np.argmax(np.abs(scores) * (high if high.any() else low)))
        found.append(Stray(int(rows[worst]), float(ratios[worst])))
        rows = np.delete(rows, worst)
    return sorted(found)


def _touching(target: Target, ages: range) -> np.ndarray:
    """Tell for each group whether it holds any of these ages."""
    return np.array([group.first < ages.stop and group.end > ages.start for group in target.groups])


def _stands_apart(values: Floats) -> np.ndarray:
    """Tell for each value whether it is far above both of the next ones, or far below both."""
    padded = np.pad(values, 1, mode="reflect")
    beside = np.array([padded[:-2], padded[2:]])
    return (values > _APART * beside.max(axis=0)) | (values < beside.min(axis=0) / _APART)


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
    bends = _bends(np.sqrt((counts + 0.375) / sizes)) * 2 * np.sqrt(sizes[1:-1])
    return max(1.0, 1.483 * float(np.median(bends)))


def _roughness(counts: Floats, sizes: Floats) -> Floats:
    """Return the standard deviation of the log rates around each row. It grows where people are few."""
    bends = np.pad(_bends(np.log((counts + 0.5) / sizes)), _NEARBY + 1, mode="reflect")
    around = sliding_window_view(bends, 2 * _NEARBY + 1)
    return np.maximum(1.483 * np.median(around, axis=1), 1e-9)


def _bends(values: Floats) -> Floats:
    """Return each inner value's distance from the mean of the next two, on the scale of one value."""
    return np.abs(values[1:-1] - (values[2:] + values[:-2]) / 2) / np.sqrt(1.5)
