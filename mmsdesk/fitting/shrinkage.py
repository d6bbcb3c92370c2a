"""Fitting schedules with a penalty for straying from a common shape (empirical Bayes)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from mmsdesk.fitting.descent import Checkpoint
from mmsdesk.fitting.objectives import Terms
from mmsdesk.fitting.penalised import Leaning, PenalisedFit, level_of
from mmsdesk.fitting.result import Candidate
from mmsdesk.fitting.space import Space
from mmsdesk.fitting.target import Target
from mmsdesk.model.arrays import Floats
from mmsdesk.model.curve import Curve
from mmsdesk.model.family import Family


@dataclass(frozen=True, eq=False)
class Prior:
    """A pool's common shape, and how far its members vary around it, in plain search coordinates."""

    family: Family
    centre: Floats
    variances: Floats
    members: int
    candidates: tuple[Candidate, ...] = ()  # The families tried on the pool as a whole.

    @property
    def values(self) -> Floats:
        """The common shape's search parameters."""
        is_rate = np.array([each.role == "rate" for each in self.family.search])
        return np.where(is_rate, np.exp(self.centre * is_rate), self.centre)

    @property
    def precision(self) -> Floats:
        """Nothing is charged for scaling all heights together, so each member's level stays free."""
        level = self.centre * [each.role == "height" for each in self.family.search]
        pull = level / self.variances
        return np.diag(1 / self.variances) - np.outer(pull, pull) / (level @ pull)


class Shrinkage(PenalisedFit):
    """A batch whose shapes are pulled towards their pool's."""

    def __init__(self, space: Space, targets: Sequence[Target], prior: Prior, checkpoint: Checkpoint) -> None:
        super().__init__(space, targets, checkpoint)
        self._prior, batch = prior, space.batch
        shape = Curve.from_search(prior.family, prior.values, batch.offset)
        levels = np.array([level_of(target, shape) for target in targets])
        self.common = [shape.scaled(level) for level in levels]
        # Turns the prior's coordinates into each schedule's.
        self.stretch = np.where(space.is_height, (levels / batch.scale)[:, None], 1.0)
        self.centre = space.points_of(self.common)
        self.precision = prior.precision / self.stretch[:, :, None] / self.stretch[:, None, :]
        if space.stands_in.any():
            chain = space.chain(self.centre)
            self.precision = chain @ self.precision @ chain.transpose(0, 2, 1)
        # The pull is towards the common shape even where a bound of the user's keeps the fit from it.
        self.centre = np.where(space.stands_in.any(), self.centre, prior.centre * self.stretch)
        self.points = space.points_of(self.common)

    def penalty(self, owners: np.ndarray, points: Floats) -> Terms:
        precision, away = self.precision[owners], points - self.centre[owners]
        pull = (precision * away[:, None]).sum(axis=2)
        return (pull * away).sum(axis=1), pull, precision

    def scatter_centres(self, random: np.random.Generator) -> None:
        jitter = random.standard_normal(self.centre.shape) * np.sqrt(self._prior.variances) * self.stretch
        self.centre = self.centre + jitter * ~self.space.stands_in

    def leanings(self) -> list[Leaning]:
        members = self._prior.members
        again = partial(Shrinkage, prior=self._prior, checkpoint=self._checkpoint)
        columns = zip(self.precision, self.shares.tolist(), self.parameters.tolist(), self.common, strict=True)
        return [Leaning(again, precision, share, size, common, members) for precision, share, size, common in columns]
