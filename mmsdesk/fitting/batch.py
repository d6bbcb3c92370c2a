"""Targets on one grid of ages, stacked and scaled so that they can be searched together as arrays.

Every operation on a batch treats each row by itself, so no answer depends on its neighbours.
"""

from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from mmsdesk.fitting.target import Target
from mmsdesk.model.ages import AgeGroup, averaging, single_years
from mmsdesk.model.arrays import Floats
from mmsdesk.model.intervals import HIGHEST_PROBABILITY

_BLOCK = 256  # Rows whose Jacobians fit the processor's cache.


def blocks(count: int, size: int = _BLOCK) -> Iterator[slice]:
    """Cut `count` rows into pieces that are worked on one after another."""
    return (slice(start, start + size) for start in range(0, count, size))


def _grid(target: Target) -> tuple[AgeGroup, ...]:
    # Single years are padded to whole decades, so that schedules with a few ages missing share a grid.
    return single_years(0, target.groups[-1].first // 10 * 10 + 9) if target.single_years else target.groups


def batch_key(target: Target) -> Hashable:
    """Equal for targets that can share a batch."""
    return _grid(target), target.weighting.name, target.offset, target.interval


class Batch:
    """Values and weights are scaled to mean 1. Padding has no weight."""

    def __init__(self, targets: Sequence[Target]) -> None:
        grid = _grid(targets[0])
        ages, means = averaging(grid)
        self.weighting = targets[0].weighting
        self.offset = targets[0].offset
        self.is_rough = any(target.is_rough for target in targets)
        interval = targets[0].interval
        self.x = np.arange(ages[0], ages[-1] + interval) + self.offset
        # Adds up the years of age that an interval passes through, for each age at its start.
        years = np.arange(len(self.x))[:, None] - np.arange(len(ages))
        self._sums = None if interval == 1 else ((years >= 0) & (years < interval)).astype(float)
        self.means = None if targets[0].single_years else means
        self.scale = np.array([target.y.mean() for target in targets])
        self.y = np.ones((len(targets), len(grid)))
        self.weights = np.zeros_like(self.y)
        # Turns an objective of the scaled data into one on the data's scale.
        self.unit = self.scale**self.weighting.degree * [target.weights.mean() for target in targets]
        for row, target in enumerate(targets):
            columns = [group.first for group in target.groups] if self.means is None else slice(None)
            self.y[row, columns] = target.y / self.scale[row]
            self.weights[row, columns] = target.weights / target.weights.mean()

    def __len__(self) -> int:
        return len(self.y)

    def grouped(self, by_age: Floats) -> Floats:
        """Turn a stack of (curves × single ages) matrices into values by group, as a start needs.

        Over an interval the years are simply added up, which is near enough.
        """
        return self._means(by_age if self._sums is None else by_age @ self._sums.astype(by_age.dtype))

    def as_observed(self, owners: np.ndarray, model: Floats, jacobian: Floats) -> tuple[Floats, Floats]:
        """Turn one-year curves and their derivatives into those of the observed groups."""
        if self._sums is not None:
            scale, sums = self.scale[owners, None].astype(model.dtype), self._sums.astype(model.dtype)
            moving = np.minimum(model * scale, HIGHEST_PROBABILITY)
            log_staying = np.log1p(-moving) @ sums
            jacobian = (jacobian / (1 - moving)[:, None]) @ sums * np.exp(log_staying)[:, None]
            model = -np.expm1(log_staying) / scale
        return self._means(model[:, None])[:, 0], self._means(jacobian)

    def _means(self, by_age: Floats) -> Floats:
        return by_age if self.means is None else by_age @ self.means.astype(by_age.dtype)
