"""Poisson regression of log rates on splines with a penalty, for P-TOPALS and P-splines."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mmsdesk.model.arrays import Floats
from mmsdesk.smoothing.observations import Observations, from_hazard, spans
from mmsdesk.smoothing.standards import Stretch

KNOT_SPACING = 2.5  # Years.
# From the stiffest down, so that each fit starts from a smoother one.
PENALTIES = tuple(np.logspace(5, -0.5, 12).tolist())
_MOST_STEPS = 40
_ROUGHLY, _EXACTLY = 1e-2, 1e-8  # The last step of a candidate, and of the chosen fit.
_TINY = 1e-12


def deviances(counts: Floats, expected: Floats) -> Floats:
    """Return each count's share of the Poisson deviance."""
    expected = np.maximum(expected, _TINY)
    return 2 * (counts * np.log(np.maximum(counts, _TINY) / expected) - counts + expected)


def knot_positions(ages: range, spacing: float) -> tuple[Floats, int]:
    """Return each age's distance from the first in knots, and the number of gaps between knots."""
    positions = np.arange(len(ages)) / spacing
    return positions, math.ceil(positions[-1] - _TINY)


class _Solution(NamedTuple):
    coefficients: Floats
    covariance: Floats
    expected: Floats
    dimension: float


class PenalisedSplines:
    """Log rates as `offset + basis @ coefficients`, at the single ages that the data cover.

    The penalty is on the coefficients' differences of the given order. Each row of the basis must
    add up to 1, which leaves the level free.
    """

    def __init__(self, observed: Observations, offset: Floats, basis: Floats, order: int) -> None:
        self._observed, self._offset, self._basis = observed, offset, basis
        ages = observed.ages
        self._spans = spans(observed.groups, observed.interval, ages.stop)[:, ages.start :]
        differences = np.diff(np.eye(basis.shape[1]), order, axis=0)
        self._roughness = differences.T @ differences

    def fit(self, penalties: Sequence[float]) -> Stretch:
        """Fit with each penalty, and return the fit that is expected to predict best."""
        observed = self._observed
        level = observed.counts.sum() / (observed.exposure @ self._spans @ np.exp(self._offset))
        coefficients = np.full(self._basis.shape[1], np.log(level))
        candidates = {}
        for penalty in penalties:
            candidates[penalty] = self._solve(coefficients, penalty, _ROUGHLY)
            coefficients = candidates[penalty].coefficients
        chosen = min(candidates, key=lambda penalty: self._score(candidates[penalty]))
        found = self._solve(candidates[chosen].coefficients, chosen, _EXACTLY)
        dispersion = self._dispersion(found)
        variances = dispersion * ((self._basis @ found.covariance) * self._basis).sum(axis=1)
        return Stretch(self._offset + self._basis @ found.coefficients, variances, dispersion)

    def _solve(self, coefficients: Floats, penalty: float, tolerance: float) -> _Solution:
        """Maximise the penalised likelihood by Fisher scoring."""
        observed, stiffness = self._observed, penalty * self._roughness
        for _ in range(_MOST_STEPS):
            expected, slopes = self._expected(coefficients)
            weighted = slopes.T * (observed.weights / expected)
            information = weighted @ slopes
            pull = weighted @ (observed.counts - expected) - stiffness @ coefficients
            step = np.linalg.solve(information + stiffness, pull)
            size = np.abs(step).max()
            coefficients = coefficients + step / max(1.0, size)
            if size < tolerance:
                break
        covariance = np.linalg.inv(information + stiffness)
        dimension = float((covariance * information).sum())
        return _Solution(coefficients, covariance, self._expected(coefficients)[0], dimension)

    def _expected(self, coefficients: Floats) -> tuple[Floats, Floats]:
        """Return each group's expected count, and its derivatives by the coefficients."""
        observed = self._observed
        parts = self._spans * np.exp(self._offset + self._basis @ coefficients)
        rates = from_hazard(parts.sum(axis=1), observed.interval)
        at_risk = observed.exposure * (1 if observed.interval == 1 else 1 - rates)
        return np.maximum(observed.exposure * rates, _TINY), at_risk[:, None] * (parts @ self._basis)

    def _score(self, found: _Solution) -> float:
        """Return AIC, or for rates alone, whose noise is unknown, generalised cross-validation."""
        observed = self._observed
        deviance = float(observed.weights @ deviances(observed.counts, found.expected))
        if observed.counted:
            return deviance + 2 * found.dimension
        return deviance / self._freedom(found) ** 2

    def _dispersion(self, found: _Solution) -> float:
        observed = self._observed
        deviance = float(observed.weights @ deviances(observed.counts, found.expected))
        return max(deviance / self._freedom(found), 1.0 if observed.counted else _TINY)

    def _freedom(self, found: _Solution) -> float:
        return max(len(self._observed.groups) - found.dimension, 1.0)
