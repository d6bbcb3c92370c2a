"""Learn from a set of schedules what shape they share and how they vary (empirical Bayes)."""

from collections.abc import Sequence

import numpy as np

from mmsdesk.fitting.descent import Checkpoint
from mmsdesk.model.arrays import Floats
from mmsdesk.smoothing.departures import LARGEST, Sizes, combined, kernels
from mmsdesk.smoothing.observations import Observations
from mmsdesk.smoothing.posterior import Panel, Prior, panels

# More schedules than this tell little that is new about how shapes vary.
_MOST_CONSULTED = 400
# The rounds first settle the dispersion, lest noise be taken for shape. Then they find the size of
# each kind of departure, and last they free the covariance from those kinds.
_FIRST_SIZING_ROUND, _FIRST_FREEING_ROUND, _ROUNDS = 3, 8, 15
_KERNELS_WORTH = 20  # In schedules, against the covariance that the set shows.
_SCALE_WEIGHT = 8.0
_DOUBT_OF_SIZES = 1.5  # The standard deviation of the logarithm of each expected variance.
_EXPECTED_WORTH = 2  # In ages, against what the set shows of its mean's departure.


def learn(members: Sequence[Observations], bases: Sequence[Floats], sizes: Sizes, checkpoint: Checkpoint) -> Prior:
    """Return the prior that suits these schedules' departures from their bases.

    `sizes` are the departures to expect where the data are too thin to tell.
    """
    consulted = np.unique(np.linspace(0, len(members) - 1, _MOST_CONSULTED).round().astype(int))
    members, bases = [members[at] for at in consulted], [bases[at] for at in consulted]
    stacks = list(panels(members, bases))
    matrices = kernels(np.mean(bases, axis=0), members[0].spikes)
    own = common = expected = sizes.variances
    smooth = combined(matrices, own)
    prior = Prior(np.zeros(len(smooth)), smooth, 0 * smooth, _SCALE_WEIGHT)

    for turn in range(_ROUNDS):
        for panel in stacks:
            checkpoint()
            panel.step(prior)
        mean, doubt, common = _common_departure(stacks, prior.mean, matrices, common, expected)
        for panel in stacks:
            panel.follow_mean(mean - prior.mean, prior)
        prior = prior._replace(mean=mean, doubt=doubt)
        if turn == 0:  # The first step only gets near.
            continue
        prior = _with_dispersion(prior, stacks)
        covariance = prior.covariance
        if turn >= _FIRST_FREEING_ROUND:
            covariance = _freed(stacks, covariance, smooth, len(members))
        elif turn >= _FIRST_SIZING_ROUND:
            own = _revised_variances(stacks, matrices, own, expected)
            covariance = smooth = combined(matrices, own)
        for panel in stacks:
            if turn >= _FIRST_SIZING_ROUND:
                panel.adapt_scales(prior)
            panel.adapt_dispersions(prior)
        prior = prior._replace(covariance=covariance)
    return prior


def _common_departure(
    stacks: Sequence[Panel], mean: Floats, matrices: Floats, variances: Floats, expected: Floats
) -> tuple[Floats, Floats, Floats]:
    """Return the departure that the set shares, its covariance, and the variances of its kinds."""
    information = sum(panel.information.sum(axis=0) for panel in stacks)
    evidence = sum(panel.gradients.sum(axis=0) for panel in stacks) + information @ mean
    for _ in range(3):
        covariance = combined(matrices, variances)
        inverse = np.linalg.inv(np.eye(len(mean)) + information @ covariance)
        pull, precision = inverse @ evidence, inverse @ information
        seen = variances**2 * (matrices @ pull @ pull)
        determined = variances * (matrices * precision).sum(axis=(1, 2))
        variances = (seen + _EXPECTED_WORTH * expected) / (determined + _EXPECTED_WORTH)
    change = covariance @ pull - mean
    doubt = covariance - covariance @ precision @ covariance
    return mean + change / max(1, np.abs(change).max()), doubt, variances


def _covariance_slope(stacks: Sequence[Panel]) -> Floats:
    """Return twice the slope of the set's marginal likelihood with respect to the covariance."""
    slopes = [
        (panel.gradients.T * panel.scales) @ panel.gradients - np.tensordot(panel.scales, panel.information, 1)
        for panel in stacks
    ]
    return np.sum(slopes, axis=0)


def _revised_variances(stacks: Sequence[Panel], matrices: Floats, variances: Floats, expected: Floats) -> Floats:
    """Take a Newton step in the log variances, by average information (Gilmour et al. 1995)."""
    parts = matrices * variances[:, None, None]
    slope = (parts * _covariance_slope(stacks)).sum(axis=(1, 2)) / 2
    slope -= np.log(variances / expected) / _DOUBT_OF_SIZES**2
    # The second term shortens a step towards zero, where the likelihood flattens out.
    curvature = np.diag(1 / _DOUBT_OF_SIZES**2 + np.maximum(0, -slope) / 2)
    for panel in stacks:
        effects = (parts @ (panel.gradients.T * panel.scales)).transpose(2, 0, 1)
        curvature += (effects @ panel.information @ effects.transpose(0, 2, 1)).sum(axis=0) / 2
    step = np.clip(np.linalg.solve(curvature, slope), -1.5, 1.5)
    return np.minimum(variances * np.exp(step), LARGEST.variances)


def _freed(stacks: Sequence[Panel], covariance: Floats, smooth: Floats, count: int) -> Floats:
    """Take a step of EM towards the covariance that the set shows, steadied by the smooth one."""
    shown = count * covariance + covariance @ _covariance_slope(stacks) @ covariance
    return ((shown + shown.T) / 2 + _KERNELS_WORTH * smooth) / (count + _KERNELS_WORTH)


def _with_dispersion(prior: Prior, stacks: Sequence[Panel]) -> Prior:
    """Find the set's dispersion. It counts for more, the less its members' own differ."""
    pearson = np.concatenate([panel.pearson for panel in stacks])
    freedom = np.concatenate([panel.freedom for panel in stacks]) + 1e-6
    dispersion = max(pearson.sum() / freedom.sum(), 1e-12)
    # Pearson's statistic varies more where few movers are expected.
    chance = (2 * freedom + dispersion * np.concatenate([panel.sparseness for panel in stacks])) / freedom**2
    beyond_chance = np.average((pearson / freedom / dispersion - 1) ** 2 - chance, weights=freedom)
    return prior._replace(dispersion=dispersion, dispersion_weight=2 / max(beyond_chance, 0.01))
