"""Standard errors and 95% intervals by the delta method, allowing for overdispersion.

Whatever the weighting, a value's variance is taken to be dispersion × model / population. The covariance is
the sandwich of that with the objective's own weights, which for Poisson is the usual inverse information.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mmsdesk.fitting.result import Interval
from mmsdesk.fitting.space import Space
from mmsdesk.fitting.target import Target
from mmsdesk.model.arrays import Floats, frozen, ratio
from mmsdesk.model.curve import component_values
from mmsdesk.model.measures import MEASURES, stacked_measures

_STEP = 1e-5


class Noise(NamedTuple):
    dispersion: float
    freedom: float  # Degrees of freedom.


class Uncertainty(NamedTuple):
    intervals: dict[str, Interval]
    band: Floats | None


def unit_variance(target: Target, modelled: Floats) -> Floats:
    """Each value's variance at a dispersion of 1."""
    return modelled / target.user_weights / (1.0 if target.exposure is None else target.exposure)


def noise(target: Target, modelled: Floats, parameters: float) -> Noise:
    """Pearson's estimate of the dispersion. Counts are never taken to be steadier than Poisson."""
    freedom = len(target.y) - parameters
    pearson = float(((target.y - modelled) ** 2 / unit_variance(target, modelled)).sum())
    estimate = pearson / freedom if freedom >= 1 else math.nan
    return Noise(estimate if target.exposure is None else float(np.fmax(1.0, estimate)), freedom)


def covariance(space: Space, point: Floats, target: Target, dispersion: float, prior: Floats | None = None) -> Floats:
    """Of the coordinates of `point`, in a space of this target alone. `prior` is a pool's precision."""
    batch = space.batch
    model, jacobian = (each[0][..., batch.weights[0] > 0] for each in space.jacobian(np.zeros(1, int), point[None]))
    model = np.maximum(model, 1e-3)
    weights = batch.weights[0, batch.weights[0] > 0] * batch.weighting.terms(model, model)[2]
    variance = max(dispersion, 1e-300) * unit_variance(target, model) / batch.scale[0]
    weights = weights / (weights * variance).mean()
    # Knowing only a shape's allowed range is some knowledge, and keeps an undetermined one finite.
    span = np.where(space.is_height, 1e3, np.maximum(space.upper[0] - space.lower[0], 1e-6))
    known = np.diag(12 / span**2) + (0 if prior is None else prior)
    free = np.ix_(space.is_free, space.is_free)
    bread = ((jacobian * weights) @ jacobian.T + known)[free]
    meat = ((jacobian * weights * (weights * variance)) @ jacobian.T + known)[free]
    size = np.sqrt(np.outer(np.diag(bread), np.diag(bread)))
    inverse = np.linalg.inv(bread / size + 1e-12 * np.eye(len(size))) / size
    result = np.zeros((space.size, space.size))
    result[free] = inverse @ meat @ inverse
    return result


def reported(space: Space, points: Floats, ages: Sequence[int]) -> Floats:
    """For each point: the classic parameters, the measures, and the curve at `ages`."""
    classic = space.classic(points)
    return side_by_side(space, classic, stacked_measures(space.family, classic, space.batch.offset), ages)


def side_by_side(space: Space, classic: Floats, measures: Floats, ages: Sequence[int]) -> Floats:
    """The same, where the measures are known already."""
    family, offset = space.family, space.batch.offset
    curve = np.sum(list(component_values(family, classic, np.add(ages, offset), offset).values()), axis=0)
    return np.concatenate([classic, measures, curve], axis=1)


def neighbours(point: Floats) -> Floats:
    """The point, and then a small step from it along each coordinate."""
    return point + _STEP * np.eye(len(point) + 1, len(point), -1)


def collected(space: Space, lower: Floats, upper: Floats, se: Floats) -> Uncertainty:
    """Name the limits of the values that `reported` lists."""
    names = [*(each.name for each in space.family.classic), *MEASURES]
    rows = np.stack([lower, upper, se], axis=1)[: len(names)]
    intervals = {
        name: Interval(*row) for name, row in zip(names, rows.tolist(), strict=True) if math.isfinite(sum(row))
    }
    return Uncertainty(intervals, frozen([lower[len(names) :], upper[len(names) :]]))


def delta_method(space: Space, values: Floats, spread: Floats, freedom: float, ages: Sequence[int]) -> Uncertainty:
    """`values` are reported at a point's `neighbours`, and `spread` is the covariance of its coordinates."""
    from scipy.special import stdtrit  # Slow to import.

    centre = values[0]
    slopes = np.where(space.is_free[:, None], values[1:] - centre, 0) / _STEP
    se = np.sqrt(np.maximum(((spread @ slopes) * slopes).sum(axis=0), 0)) + 0 * centre
    multiple = stdtrit(freedom if freedom >= 1 else math.inf, 0.975)
    reach = se * multiple

    in_logs, least, most = _scales(space, len(ages))
    in_logs &= centre > 0
    factor = np.exp(np.minimum(ratio(reach, np.abs(centre)), 20))
    lower = np.where(in_logs, centre / factor, centre - reach)
    upper = np.where(in_logs, centre * factor, centre + reach)
    low, shift = (len(space.family.classic) + list(MEASURES).index(name) for name in ("x_low", "x_shift"))
    if se[low] == 0:  # At a corner of the curve, a small change does not move the low point.
        curve = slice(-len(ages), None)
        at = int(np.abs(np.add(ages, space.batch.offset) - centre[low]).argmin())
        before, after = _as_low(at, centre[curve], slopes[:, curve], multiple**2 * spread)
        lower[low], upper[low] = centre[low] - before, centre[low] + after
        lower[shift] = centre[shift] - math.hypot(reach[shift], after)
        upper[shift] = centre[shift] + math.hypot(reach[shift], before)
        se[[low, shift]] = (upper - lower)[[low, shift]] / (2 * multiple)
    return collected(
        space, np.minimum(np.maximum(lower, least), centre), np.maximum(np.minimum(upper, most), centre), se
    )


def _as_low(at: int, curve: Floats, slopes: Floats, spread: Floats) -> list[float]:
    """Return the years before and after an age over which the curve is not clearly higher."""
    gaps = slopes - slopes[:, at, None]
    higher = curve - curve[at] > np.sqrt(np.maximum(((spread @ gaps) * gaps).sum(axis=0), 0))
    sides = higher[:at][::-1], higher[at + 1 :]
    return [np.append(side, True).argmax() + 0.5 for side in sides]


def _scales(space: Space, ages: int) -> tuple[np.ndarray, Floats, Floats]:
    """For each reported value: whether its error is symmetric in logarithms, and its least and greatest."""
    rows = []
    for classic, searched, limits in zip(space.family.classic, space.parameters, space.limits.T, strict=True):
        direct = classic == searched
        in_logs = classic.role == "rate" or (classic.role == "height" and not direct)
        rows.append((in_logs, *(limits if direct else classic.limits)))
    rows += [(each.positive, 0, 100 if name.startswith("pct_") else math.inf) for name, each in MEASURES.items()]
    rows += [(False, 0, math.inf)] * ages
    in_logs, least, most = np.array(rows, dtype=float).T
    return in_logs > 0, least, most
