"""Projection, the stable population and zero growth. All work age by age, with no growth matrix."""

import math
from typing import NamedTuple

import numpy as np

from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError
from mmsdesk.projection.life_table import LifeTable, carried

# How near the limit of a generating function is approached. The error is of about this size.
_NEAR = 1e-9
_FASTEST = 600.0  # Of the logarithm of growth over a whole life: the most that a float can hold.


class Stable(NamedTuple):
    growth: float  # The logarithm of the growth in one step.
    population: Floats  # Today's stable equivalent: it grows into the same population in the long run.


class Growth:
    """One step of the projection, as long as an age group is wide. The open group is not carried forward."""

    def __init__(self, life: LifeTable, fertility: Floats) -> None:
        self._life, self._fertility = life, fertility
        self._survivorship, self._infants = life.survivorship, life.person_years[0]
        # The births of a step, to one person of each age and region at its start, per year of the step.
        self._bearing = fertility[:, :, None] * np.eye(fertility.shape[1]) / 2
        self._bearing[:-1] += fertility[1:, :, None] * life.survivorship / 2
        self._stationary = carried(self._infants, life.survivorship)
        self._maternity = self._bearing @ self._stationary

    @property
    def reproduction(self) -> Floats:
        """The NRR matrix of the projection itself, which is what must balance for it to become stationary."""
        return self._maternity.sum(axis=0)

    def with_fertility_times(self, factors: Floats) -> "Growth":
        return Growth(self._life, self._fertility * factors)

    def project(self, population: Floats, steps: int) -> Floats:
        """By step, age and region, starting with `population`."""
        path = np.empty((steps + 1, *population.shape))
        path[0] = population
        with np.errstate(over="ignore", invalid="ignore"):
            for step in range(steps):
                path[step + 1] = self._aged(path[step])
                path[step + 1, 0] = self._infants @ self._births(path[step])
        if not path.max() < 1e250:
            raise InputError.of("projection.overflow")
        return path

    def stable(self, population: Floats) -> Stable:
        """By the renewal equation: births, discounted by their own growth, settle to a limit.

        The limit comes from their generating function. Unlike an eigenvector, that also serves regions that
        exchange nobody.
        """
        growth = self._intrinsic_growth()
        discount = self._discount(growth + _NEAR)
        inherited = np.zeros(population.shape[1])  # The discounted births to those alive today.
        for factor in discount:
            inherited += factor * self._births(population)
            population = self._aged(population)
        renewal = np.eye(len(inherited)) - np.tensordot(discount, self._maternity, 1)
        births = _NEAR * np.linalg.solve(renewal, inherited)
        stable = np.exp(-growth * np.arange(len(discount)))[:, None] * (self._stationary @ births)
        return Stable(growth, np.maximum(stable, 0))

    def replacing_factors(self) -> Floats | None:
        """Alternative A: factors on each region's fertility by which the births of each replace themselves."""
        balance, ones = self.reproduction.T, np.ones(self._fertility.shape[1])
        factors = np.linalg.lstsq(balance, ones, rcond=1e-13)[0]
        return factors if (factors > 0).all() and np.allclose(balance @ factors, ones, rtol=0, atol=1e-11) else None

    def common_factors(self) -> Floats:
        """Alternative B: one factor for all."""
        return np.full(self._fertility.shape[1], 1 / self._positive_root())

    def _positive_root(self) -> float:
        if (root := dominant_root(self.reproduction)) <= 0:
            raise InputError.of("projection.no_births")
        return root

    def _intrinsic_growth(self) -> float:
        from scipy.optimize import brentq  # Slow to import.

        def surplus(growth: float) -> float:
            return math.log(dominant_root(np.tensordot(self._discount(growth), self._maternity, 1)))

        # A generation is at least one step long.
        reach = min(abs(math.log(self._positive_root())) + 0.01, _FASTEST / len(self._maternity))
        if surplus(-reach) * surplus(reach) > 0:
            raise InputError.of("projection.no_stable_state")
        return brentq(surplus, -reach, reach, xtol=1e-17)

    def _discount(self, growth: float) -> Floats:
        return np.exp(-growth * np.arange(1, len(self._maternity) + 1))

    def _births(self, population: Floats) -> Floats:
        return np.einsum("aij,aj->i", self._bearing, population)

    def _aged(self, population: Floats) -> Floats:
        """The survivors a step later, without the newborn."""
        aged = np.zeros_like(population)
        aged[1:] = np.einsum("aij,aj->ai", self._survivorship, population[:-1])
        return aged


def dominant_root(matrix: Floats) -> float:
    return float(np.abs(np.linalg.eigvals(matrix)).max())
