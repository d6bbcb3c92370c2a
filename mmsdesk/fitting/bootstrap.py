"""Intervals by a seeded parametric bootstrap, for where the delta method is poor."""

from dataclasses import replace

import numpy as np

from mmsdesk.fitting.batch import Batch
from mmsdesk.fitting.descent import Checkpoint, Effort, descend
from mmsdesk.fitting.penalised import Leaning
from mmsdesk.fitting.result import Job
from mmsdesk.fitting.space import Space
from mmsdesk.fitting.target import Target
from mmsdesk.fitting.uncertainty import Uncertainty, collected, reported, unit_variance
from mmsdesk.model.arrays import Floats
from mmsdesk.model.curve import Curve

_EFFORT = Effort(steps=80, tolerance=1e-6)
_AT_ONCE = 250


def bootstrap(
    job: Job, target: Target, curve: Curve, dispersion: float, leaning: Leaning | None, checkpoint: Checkpoint
) -> Uncertainty | None:
    """Percentile intervals from refits of data simulated from the curve. None if every sample was empty."""
    random = np.random.default_rng(job.settings.seed)
    samples = [replace(target, y=y) for y in _simulated(job, target, curve, dispersion, random) if y.any()]
    if not samples:
        return None
    refits = []
    for start in range(0, len(samples), _AT_ONCE):
        targets = samples[start : start + _AT_ONCE]
        space = Space(curve.family, job.settings.constraints, Batch(targets))
        points = space.points_of([curve] * len(targets))
        if leaning is None:
            points = descend(space, np.arange(len(targets)), points, _EFFORT, checkpoint).points
        else:
            penalised = leaning.again(space, targets)
            penalised.scatter_centres(random)  # Or the refits would all be too much alike.
            penalised.solve([points], rounds=1)
            points = penalised.points
        refits.append(reported(space, points, job.curve_ages))
    values = np.concatenate(refits)
    # A measure that most refits lack, such as a retirement peak, gets no interval.
    known = np.isfinite(values).mean(axis=0) > 0.5
    limits = np.full((3, values.shape[1]), np.nan)
    limits[:2, known] = np.nanpercentile(values[:, known], [2.5, 97.5], axis=0)
    limits[2, known] = np.nanstd(values[:, known], axis=0)
    return collected(space, *limits)


def _simulated(job: Job, target: Target, curve: Curve, dispersion: float, random: np.random.Generator) -> Floats:
    """Negative binomial counts, or gamma rates, with the variance that the fit found."""
    mean = target.modelled(curve)
    variance = dispersion * unit_variance(target, mean)
    if target.exposure is not None:
        variance = variance - mean / target.exposure  # What Poisson sampling does not supply.
    scale = np.maximum(variance / mean, 1e-12 * mean)
    rates = random.gamma(mean / scale, scale, (job.settings.bootstrap, len(mean)))
    if target.exposure is None:
        return rates
    return random.poisson(np.minimum(rates * target.exposure, 1e18)) / target.exposure
