"""Fit schedules with a penalty for straying from what is known of their shapes beforehand."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from mmsdesk.fitting.descent import Checkpoint, Effort, descend, linearise
from mmsdesk.fitting.objectives import Terms
from mmsdesk.fitting.space import Space
from mmsdesk.fitting.target import FLOOR, Target
from mmsdesk.model.arrays import Floats
from mmsdesk.model.curve import Curve

_EFFORT = Effort(steps=60, tolerance=1e-8)


class Leaning(NamedTuple):
    """How one schedule leaned on a pool, or on the published schedules."""

    # Sets up the same kind of fit for other targets, as the bootstrap needs.
    again: Callable[[Space, Sequence[Target]], "PenalisedFit"]
    precision: Floats  # The prior's, in the schedule's own coordinates.
    share: float  # Of its shape that came from the prior.
    parameters: float  # How many the fit is worth.
    common: Curve | None = None  # A pool's curve, at the schedule's own level.
    members: int = 0  # Of the pool.


class PenalisedFit(ABC):
    """The penalised fit of one batch. `points` starts at the prior's own shape."""

    points: Floats

    def __init__(self, space: Space, targets: Sequence[Target], checkpoint: Checkpoint) -> None:
        self.space, self._checkpoint = space, checkpoint
        self._everyone = np.arange(len(targets))
        counted = [target.weighting.by_population and target.exposure is not None for target in targets]
        self._least_noise = np.where(counted, 1 / space.batch.unit, 1e-12)
        self._ages = np.array([len(target.y) for target in targets])
        self.parameters = np.ones(len(targets))

    @abstractmethod
    def penalty(self, owners: np.ndarray, points: Floats) -> Terms:
        """Return the squared distance from the prior, half its gradient and half its Hessian."""

    @abstractmethod
    def scatter_centres(self, random: np.random.Generator) -> None:
        """Pull each schedule towards a shape of its own, drawn from the prior."""

    @abstractmethod
    def leanings(self) -> list[Leaning]:
        """Describe how each schedule leaned, once it is solved."""

    def solve(self, starts: Sequence[Floats], rounds: int) -> None:
        """Estimate the noise from the residuals and fit, in turns. The first start seeds both."""
        self.points = starts[0]
        for _ in range(rounds):
            noise = self._noise()
            penalty = partial(self._weighted_penalty, noise)
            runs = [
                descend(self.space, self._everyone, each, _EFFORT, self._checkpoint, None, penalty) for each in starts
            ]
            best = np.argmin([run.losses for run in runs], axis=0)
            self.points = np.array([run.points for run in runs])[best, self._everyone]
            starts = [run.points for run in runs]
            self.distances, _, self.precision_here = self.penalty(self._everyone, self.points)
            information = linearise(self.space, self._everyone, self.points)[2] / noise[:, None, None]
            held = np.diag(np.where(self.space.is_free, 1e-9, 1e30))
            self.covariance = np.linalg.inv(information + self.precision_here + held)
            self.parameters = (self.covariance * information).sum(axis=(1, 2))

    @property
    def shares(self) -> Floats:
        """The share of each schedule's shape that came from the prior."""
        shapes = max(1, self.space.is_free.sum() - 1)
        return np.clip((self.covariance * self.precision_here).sum(axis=(1, 2)) / shapes, 0, 1)

    def _weighted_penalty(self, noise: Floats, owners: np.ndarray, points: Floats) -> Terms:
        loss, gradient, hessian = self.penalty(owners, points)
        weight = noise[owners]
        return loss * weight, gradient * weight[:, None], hessian * weight[:, None, None]

    def _noise(self) -> Floats:
        """Return the loss that one degree of freedom is worth."""
        batch = self.space.batch
        model = np.maximum(self.space.jacobian(self._everyone, self.points)[0], FLOOR)
        squares = batch.weights * batch.weighting.terms(model, np.maximum(model, 0.02))[2] * (batch.y - model) ** 2
        return np.maximum(squares.sum(axis=1) / np.maximum(self._ages - self.parameters, 1), self._least_noise)


def level_of(target: Target, shape: Curve) -> float:
    """Return the multiple of `shape` that has about the target's total."""
    weights = target.user_weights * (1.0 if target.exposure is None else target.exposure)
    implied = (weights * shape.by_group(target.groups)).sum() * target.interval
    return float((weights * target.y).sum() / max(implied, 1e-300))
