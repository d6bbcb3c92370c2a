"""Let a fit lean on the schedules that Rogers and Castro (1981) published in their Appendix C."""

from collections.abc import Sequence
from functools import cache, partial

import numpy as np

from mmsdesk.fitting.descent import Checkpoint
from mmsdesk.fitting.objectives import Terms
from mmsdesk.fitting.penalised import Leaning, PenalisedFit, level_of
from mmsdesk.fitting.space import Space
from mmsdesk.fitting.target import Target
from mmsdesk.model import published
from mmsdesk.model.arrays import Floats
from mmsdesk.model.components import PARAMETERS
from mmsdesk.model.curve import Curve
from mmsdesk.model.family import Family
from mmsdesk.model.parameters import Parameter

# The prior is normal in these: ages as they are, and the rest as logarithms, with heights as
# multiples of the labour peak's.
PUBLISHED_NAMES = ("a1", "alpha1", "peak2", "alpha2", "lambda2", "c")
_REFERENCE = "height2"
# The standard deviations of the other components' parameters, about their standard values.
_WIDE = {"height": 1.2, "age": 4.0, "rate": 0.5}
_NARROW_PEAK_AGE = 1.0
_FREE_LEVEL = 1e6  # The variance of a factor that all heights share.
_LEAST_HEIGHT = 1e-4  # For data of mean 1. It keeps a logarithm finite.


@cache
def published_moments() -> tuple[Floats, Floats, int]:
    """Return the mean and covariance of `PUBLISHED_NAMES`, and the number of curves behind them."""
    is_age = np.array([PARAMETERS[name].role == "age" for name in PUBLISHED_NAMES])
    is_height = np.array([PARAMETERS[name].role == "height" for name in PUBLISHED_NAMES])
    curves = [published.curve(row).search_parameters for row in published.rows("rr81_appendix_c")]
    values = np.array([[each[name] for name in PUBLISHED_NAMES] for each in curves])
    values = values / np.where(is_height, [[each[_REFERENCE]] for each in curves], 1)
    values = values[(values > 0).all(axis=1)]
    shapes = np.where(is_age, values, np.log(values))
    return shapes.mean(axis=0), np.cov(shapes.T), len(shapes)


@cache
def _moments(family: Family) -> tuple[Floats, Floats]:
    """Return the prior of a family's search parameters, for a labour peak of height 1."""
    mean = np.array([_standard(each) for each in family.search])
    spreads = [
        0 if each.name == _REFERENCE else _NARROW_PEAK_AGE if part.narrow and each.role == "age" else _WIDE[each.role]
        for part in family.components
        for each in part.search
    ]
    covariance = np.diag(np.square(spreads, dtype=float))
    names = [each.name for each in family.search]
    theirs = [at for at, name in enumerate(PUBLISHED_NAMES) if name in names]
    ours = [names.index(PUBLISHED_NAMES[at]) for at in theirs]
    published_mean, published_covariance, _ = published_moments()
    mean[ours] = published_mean[theirs]
    covariance[np.ix_(ours, ours)] = published_covariance[np.ix_(theirs, theirs)]
    return mean, covariance


def _standard(parameter: Parameter) -> float:
    if parameter.role == "age":
        return parameter.standard
    unit = PARAMETERS[_REFERENCE].standard if parameter.role == "height" else 1
    return float(np.log(parameter.standard / unit))


class PublishedFit(PenalisedFit):
    """A batch whose shapes are pulled towards the published ones. Each level stays free."""

    def __init__(self, space: Space, targets: Sequence[Target], checkpoint: Checkpoint) -> None:
        super().__init__(space, targets, checkpoint)
        mean, self._spread = _moments(space.family)
        self._centres = np.tile(mean, (len(targets), 1))
        self._is_age = ~(space.is_height | space.is_rate)
        # A fixed parameter is left out, or one that is far from usual would drag the others along.
        free = np.ix_(space.is_free, space.is_free)
        level = _FREE_LEVEL * np.outer(space.is_height, space.is_height)
        self._precision = np.zeros_like(self._spread)
        self._precision[free] = np.linalg.inv((self._spread + level)[free])
        shape = Curve.from_search(space.family, np.where(self._is_age, mean, np.exp(mean)), space.batch.offset)
        self.points = space.points_of([shape.scaled(level_of(target, shape)) for target in targets])

    def penalty(self, owners: np.ndarray, points: Floats) -> Terms:
        space = self.space
        values = space.values(points) + _LEAST_HEIGHT * space.is_height
        away = np.where(self._is_age, values, np.log(np.where(self._is_age, 1, values))) - self._centres[owners]
        # How the prior's coordinates move with the point's.
        plain = space.chain(points) if space.stands_in.any() else np.eye(space.size)
        slopes = plain / np.where(space.is_height, values, 1)[:, None]
        pull = away @ self._precision
        hessian = slopes @ self._precision @ slopes.transpose(0, 2, 1)
        return (pull * away).sum(axis=1), (slopes * pull[:, None]).sum(axis=2), hessian

    def scatter_centres(self, random: np.random.Generator) -> None:
        self._centres = random.multivariate_normal(self._centres[0], self._spread, len(self._centres))

    def leanings(self) -> list[Leaning]:
        again = partial(PublishedFit, checkpoint=self._checkpoint)
        columns = zip(self.precision_here, self.shares.tolist(), self.parameters.tolist(), strict=True)
        return [Leaning(again, *each) for each in columns]
