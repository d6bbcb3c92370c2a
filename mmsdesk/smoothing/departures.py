"""The ways in which log rates can depart from a base curve, each as a covariance between ages."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.arrays import Floats


class Sizes(NamedTuple):
    """The standard deviation of each kind of departure, in log rates."""

    broad: float  # Over a whole stage of life.
    medium: float  # Over about fifteen years.
    short: float  # Over about five years.
    single: float  # At one age alone, such as a change of school.
    young: float  # Quick changes around age 20.
    old: float  # Growing from age 55.
    contrast: float  # The base's own peaks and troughs, made stronger or weaker.
    spike: float  # At the ages that stand out from their neighbours in many schedules.
    infant: float = 0.2  # At age 0, which offices count in different ways.

    @property
    def variances(self) -> Floats:
        return np.square(self)


# What is expected before the data are seen. A set revises these, so they matter only for thin data.
BETWEEN_PLACES = Sizes(0.2, 0.15, 0.05, 0.025, 0.1, 0.15, 0.12, 0.7)
BETWEEN_YEARS = Sizes(0.06, 0.045, 0.015, 0.025, 0.03, 0.045, 0.036, 0.15, 0.05)
# A schedule's own model has taken up its broad shape already.
FROM_OWN_MODEL = Sizes(0, 0.1, 0.1, 0.03, 0.25, 0.25, 0, 0)
# The error in that model itself.
OF_OWN_MODEL = BETWEEN_PLACES._replace(broad=0.35, medium=0.25, single=0.04, young=0.25, old=0.3)
# For net migration, as shares of a standard gross schedule. Students can turn its sign in one year.
# A way of counting infants scales net migration, which is about 0.3 of that standard.
NET_BETWEEN_PLACES = Sizes(0.15, 0.15, 0.05, 0.025, 0.4, 0.15, 0.1, 0.7, 0.06)
NET_BETWEEN_YEARS = Sizes(0.04, 0.04, 0.015, 0.01, 0.05, 0.04, 0.03, 0.15, 0.015)
# Rougher than this, and it is noise.
LARGEST = Sizes(*[np.inf] * len(Sizes._fields))._replace(single=0.08)


def kernels(base: Floats, spikes: Iterable[AgeGroup] = ()) -> Floats:
    """Return a matrix for each of the `Sizes`, at unit size. `base` is log rates from age 0."""
    ages = np.arange(len(base), dtype=float)
    young = np.exp(-0.5 * ((ages - 20) / 3.5) ** 2)
    old = np.clip((ages - 55) / 30, 0, 1.5)
    contrast = np.clip(base - base.mean(), -2, 2)
    return np.array(
        [
            _matern(ages, 45),
            _matern(ages, 15),
            _matern(ages, 5),
            np.eye(len(ages)),
            _matern(ages, 4) * np.outer(young, young),
            _matern(ages, 25) * np.outer(old, old),
            np.outer(contrast, contrast),
            standing_out(spikes, len(ages)),
            standing_out([AgeGroup(0, 0)], len(ages)),
        ]
    )


def standing_out(groups: Iterable[AgeGroup], ages: int) -> Floats:
    """Return the covariance by which each of these groups can differ from its neighbours."""
    matrix = np.zeros((ages, ages))
    for group in groups:
        matrix[group.first : group.end, group.first : group.end] = 1
    return matrix


def combined(matrices: Floats, variances: Floats) -> Floats:
    """Return the covariance of the sum of the departures."""
    return np.tensordot(variances, matrices, 1)


def _matern(ages: Floats, length: float) -> Floats:
    """Matérn's 3/2 correlation, with ages stretched near 19, where neighbours differ most."""
    stretched = ages + 6 * np.arctan((ages - 19.5) / 2)
    distance = np.sqrt(3) * np.abs(stretched[:, None] - stretched) / length
    return (1 + distance) * np.exp(-distance)
