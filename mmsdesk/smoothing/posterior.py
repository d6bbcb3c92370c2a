"""The log rates of many schedules, given their counts and a normal prior around a base curve.

Counts are Poisson with a dispersion. The posterior is approximated by a normal distribution, and is
worked out among the observed groups rather than among the ages (Rasmussen and Williams 2006,
section 3.4). So no covariance is ever inverted, and missing ages cost nothing.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mmsdesk.model.arrays import Floats
from mmsdesk.smoothing.departures import standing_out
from mmsdesk.smoothing.observations import Observations, spans, to_hazard

_LEVEL_VARIANCE = 2.0  # So wide that each schedule's level is free.
_STRAY_VARIANCE = 4.0
_PANEL_SIZE = 100  # Keeps a panel's matrices within a few megabytes.
# Real rates jump at these ages, so their residuals say little about the noise.
_JUMPY_AGES = (0, *range(16, 24))
_MEDIAN_SQUARED_BEND = 6 * 0.455  # Of the second differences of standard normal noise.
_LEAST_NOMINAL_DISPERSION = 1e-4


class Prior(NamedTuple):
    """What is known of a schedule before its own counts are seen."""

    mean: Floats  # Of its departure from the base, by age.
    covariance: Floats
    doubt: Floats  # The covariance of the error in the base and the mean. It only widens the band.
    # The covariance is scaled to suit each schedule. This is how many ages the scale 1 is worth.
    scale_weight: float
    dispersion: float = 1.0
    dispersion_weight: float = 3.0  # Likewise, in degrees of freedom.


class Panel:
    """Schedules with the same age groups, as arrays. Each `step` brings their estimates closer."""

    def __init__(self, positions: Sequence[int], members: Sequence[Observations], bases: Floats) -> None:
        """`bases` holds each member's log rates, at any level, from age 0."""
        self.positions = positions
        first, ages = members[0], bases.shape[1]
        self._spans = None if first.by_single_year else spans(first.groups, first.interval, ages)
        size = ages if self._spans is None else len(first.groups)
        self._counts, self._exposure = np.zeros((2, len(members), size))
        for row, each in enumerate(members):
            columns = [group.first for group in each.groups] if self._spans is None else slice(None)
            self._exposure[row, columns] = each.weights * each.exposure
            self._counts[row, columns] = each.weights * each.exposure * to_hazard(each.rates, each.interval)
        self._bases = self._levelled(bases)
        self._shares = None if self._spans is None else _shares(self._spans, self._bases)
        self._calm = np.ones(size) if self._spans is not None else ~np.isin(np.arange(size), _JUMPY_AGES)
        self._least_dispersion = np.array(
            [1 if each.counted and not each.signed else _LEAST_NOMINAL_DISPERSION for each in members]
        )

        # A stray value is followed at its own age, and leaves the rest of the curve alone.
        self._strays = {row: standing_out(each.strays, ages) for row, each in enumerate(members) if each.strays}

        self.departures, self.variances = np.zeros((2, *bases.shape))
        self.scales = np.ones(len(members))
        self.dispersions = np.ones(len(members)) if self._spans is not None else self._roughness()

    @property
    def log_rates(self) -> Floats:
        """The logarithm of each rate's posterior mean, which lies above its median."""
        return self._bases + self.departures + np.minimum(self.variances, 1) / 2

    def start_from(self, prior: Prior) -> None:
        """Begin at the prior's own mean, which saves steps."""
        self.departures = self.departures + prior.mean
        # A dispersion that starts too low can stay there, with the noise taken for shape.
        self.dispersions = np.maximum(self.dispersions, prior.dispersion)

    def step(self, prior: Prior) -> float:
        """Take one step of Fisher scoring, and return the largest change in a log rate.

        It leaves `gradients` and `information`: the slope and the curvature of each schedule's
        marginal likelihood with respect to the prior's mean.
        """
        expected = self._expected(np.exp(self.log_rates))
        divisor = np.where(expected > 0, expected, 1)
        covariance = self._covariance(prior)
        across, precision, unexplained = self._conditioned(covariance, expected)
        working = _apply(self._shares, self.departures - prior.mean) + self._residuals(expected) / divisor
        pull = _apply(precision, working)

        change = prior.mean + (pull[:, None] @ across)[:, 0] - self.departures
        largest = np.abs(change).max(axis=1, keepdims=True)
        self.departures = self.departures + change / np.maximum(1, largest)
        self.variances = _remaining(covariance, across, precision)

        self.gradients, self.information = pull, precision
        if self._shares is not None:
            to_ages = self._shares.transpose(0, 2, 1)
            self.gradients, self.information = _apply(to_ages, pull), to_ages @ precision @ self._shares
        self.freedom = (unexplained * (expected > 0)) @ self._calm
        self.pearson = ((pull * self.dispersions[:, None]) ** 2 / divisor) @ self._calm
        self.sparseness = (unexplained**2 * (expected > 0) / np.maximum(divisor, 0.1)) @ self._calm
        return float(largest.max())

    def adapt_scales(self, prior: Prior) -> None:
        """Revise how far each schedule departs, from the last step (MacKay's update)."""
        seen = self.scales**2 * ((self.gradients @ prior.covariance) * self.gradients).sum(axis=1)
        determined = self.scales * (self.information * prior.covariance).sum(axis=(1, 2))
        self.scales = (prior.scale_weight + seen) / (prior.scale_weight + determined)

    def adapt_dispersions(self, prior: Prior) -> None:
        """Revise each schedule's dispersion from the residuals of the last step."""
        weight = prior.dispersion_weight
        dispersions = (self.pearson + weight * prior.dispersion) / (self.freedom + weight)
        self.dispersions = np.maximum(dispersions, self._least_dispersion)

    def follow_mean(self, change: Floats, prior: Prior) -> None:
        """Allow for a change in the prior's mean, without taking another step."""
        pull = self.information @ change
        self.gradients = self.gradients - pull
        self.departures = self.departures + change - self.scales[:, None] * (pull @ prior.covariance)

    def band_variances(self, prior: Prior) -> Floats:
        """Return the variance of each log rate, with the doubt about the prior included."""
        covariance = self._covariance(prior) + prior.doubt
        across, precision, _ = self._conditioned(covariance, self._expected(np.exp(self.log_rates)))
        return _remaining(covariance, across, precision)

    def _levelled(self, bases: Floats) -> Floats:
        """Bring each base to its schedule's total."""
        expected = self._expected(np.exp(bases)).sum(axis=1)
        return bases + np.log((self._counts.sum(axis=1) + 1e-9) / expected)[:, None]

    def _residuals(self, expected: Floats) -> Floats:
        return self._counts - expected

    def _roughness(self) -> Floats:
        """Guess each dispersion from how much neighbouring ages differ."""
        expected = self._expected(np.exp(self._bases))
        residuals = np.where(expected > 0, self._residuals(expected), np.nan) / np.sqrt(expected)
        bends = np.ma.masked_invalid(np.diff(residuals, 2))
        return np.maximum(1, np.ma.median(bends**2, axis=1).filled(0) / _MEDIAN_SQUARED_BEND)

    def _expected(self, rates: Floats) -> Floats:
        return self._exposure * (rates if self._spans is None else rates @ self._spans.T)

    def _covariance(self, prior: Prior) -> Floats:
        covariance = self.scales[:, None, None] * prior.covariance + _LEVEL_VARIANCE
        for row, matrix in self._strays.items():
            covariance[row] += _STRAY_VARIANCE * matrix
        return covariance

    def _conditioned(self, covariance: Floats, expected: Floats) -> tuple[Floats, Floats, Floats]:
        """Return three things about the groups' observed log rates.

        They are their covariance with the ages' true ones, their own precision, and the share of
        each one's noise that is left in its residual.
        """
        across = among = covariance
        if self._shares is not None:
            across = self._shares @ covariance
            among = across @ self._shares.transpose(0, 2, 1)
        root = np.sqrt(expected / self.dispersions[:, None])
        roots = root[:, :, None] * root[:, None]
        inverse = np.linalg.inv(among * roots + np.eye(root.shape[1]))
        return across, inverse * roots, np.einsum("ngg->ng", inverse)


class NetPanel(Panel):
    """Net counts. The bases are gross flows that stay fixed, and the departures are shares of them."""

    @property
    def log_rates(self) -> Floats:
        return self._bases

    def _levelled(self, bases: Floats) -> Floats:
        return bases

    def _residuals(self, expected: Floats) -> Floats:
        return self._counts - expected * _apply(self._shares, self.departures)


def panels(members: Sequence[Observations], bases: Sequence[Floats]) -> Iterator[Panel]:
    """Sort schedules into panels. Each panel's `positions` say which of `members` it holds."""
    alike: dict[Hashable, list[int]] = defaultdict(list)
    for position, each in enumerate(members):
        alike[None if each.by_single_year else each.groups].append(position)
    for positions in alike.values():
        for start in range(0, len(positions), _PANEL_SIZE):
            part = positions[start : start + _PANEL_SIZE]
            kind = NetPanel if members[0].signed else Panel
            yield kind(part, [members[at] for at in part], np.array([bases[at] for at in part]))


def _shares(spans: Floats, bases: Floats) -> Floats:
    """Return each age's share of each group's movers.

    The shares stay those of the base. Were they to follow the estimate, a large set could invent
    spikes inside a group to explain how its members differ.
    """
    parts = np.exp(bases)[:, None] * spans
    return parts / parts.sum(axis=2, keepdims=True)


def _apply(matrices: Floats | None, vectors: Floats) -> Floats:
    """Multiply each schedule's vector by its matrix. None is the identity."""
    return vectors if matrices is None else (matrices @ vectors[:, :, None])[:, :, 0]


def _remaining(covariance: Floats, across: Floats, precision: Floats) -> Floats:
    variances = np.einsum("naa->na", covariance) - ((precision @ across) * across).sum(axis=1)
    return np.maximum(variances, 0)
