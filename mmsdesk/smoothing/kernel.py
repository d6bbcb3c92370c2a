"""A schedule by single years of age, smoothed by Gaussian kernel regression."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mmsdesk.model.ages import AgeGroup, widths
from mmsdesk.model.arrays import Floats, frozen
from mmsdesk.model.errors import InputError
from mmsdesk.model.faults import faults
from mmsdesk.model.graduation import graduate
from mmsdesk.model.schedule import Schedule
from mmsdesk.smoothing.observations import Observations, to_hazard
from mmsdesk.smoothing.standards import Stretch

_CANDIDATES = tuple(np.arange(0.5, 6.01, 0.25).tolist())  # Bandwidths that cross-validation tries.
_LEAST_SHARE = 1e-4  # Of the mean rate. It keeps the logarithm finite where nobody moved.


class KernelCurve(NamedTuple):
    """Smoothed values, and how they were made."""

    ages: Floats  # Every age from the first with a value to the last.
    values: Floats
    bandwidth: float
    graduated: bool
    has_gaps: bool


def smooth(schedule: Schedule, bandwidth: float | None) -> KernelCurve:
    """Smooth a schedule's closed age groups.

    The bandwidth is the kernel's standard deviation in years: 0 for none, None to cross-validate.
    """
    if fault := next((each for each in faults(schedule) if each.fatal), None):
        raise InputError(fault.message)
    rows = np.flatnonzero(np.isfinite(schedule.observed * schedule.widths)).tolist()
    if len(rows) < 3:
        raise InputError.of("analysis.too_few_ages", name=schedule.name)
    rows.sort(key=lambda row: schedule.ages[row].first)
    return _curve([schedule.ages[row] for row in rows], schedule.observed[rows], bandwidth)


def kernel(observed: Observations) -> Stretch:
    """Return one-year log rates, with a cross-validated bandwidth. The kernel gives no band."""
    yearly = to_hazard(observed.rates, observed.interval) / observed.interval
    curve = _curve(observed.groups, yearly, None)
    # The mean over an interval belongs to its middle year.
    values = np.interp(observed.ages, curve.ages + (observed.interval - 1) / 2, curve.values)
    return Stretch(np.log(np.maximum(values, _LEAST_SHARE * values.mean())))


def _curve(groups: Sequence[AgeGroup], values: Floats, bandwidth: float | None) -> KernelCurve:
    known = tuple(group.first for group in groups)
    if graduated := bool((widths(groups) > 1).any()):
        years, values = graduate(groups, values)
        known = tuple(years.astype(int).tolist())
    if bandwidth is None:
        errors = ((_leaving_one_out(known) @ values - values) ** 2).sum(axis=1)
        bandwidth = _CANDIDATES[int(errors.argmin())]
    ages = np.arange(known[0], known[-1] + 1.0)
    values = _smoother(known, bandwidth) @ values if bandwidth else np.interp(ages, known, values)
    return KernelCurve(ages, values, bandwidth, graduated, len(ages) > len(known))


def _weights(distances: Floats, bandwidth: float) -> Floats:
    # Measured from each row's nearest age, so that a narrow kernel cannot underflow to no weight at all.
    excess = distances**2 - (distances**2).min(axis=1, keepdims=True)
    with np.errstate(over="ignore"):
        weights = np.exp(-excess / bandwidth / bandwidth / 2)
    return weights / weights.sum(axis=1, keepdims=True)


@lru_cache(maxsize=64)
def _smoother(known: tuple[int, ...], bandwidth: float) -> Floats:
    return frozen(_weights(np.subtract.outer(np.arange(known[0], known[-1] + 1.0), known), bandwidth))


@lru_cache(maxsize=4)
def _leaving_one_out(known: tuple[int, ...]) -> Floats:
    """For each candidate, the matrix that predicts every age from the others."""
    distances = np.subtract.outer(known, known).astype(float)
    np.fill_diagonal(distances, np.inf)
    return frozen([_weights(distances, bandwidth) for bandwidth in _CANDIDATES])
