"""Bounded Levenberg-Marquardt on many starts of many schedules at once."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mmsdesk.fitting.objectives import Terms
from mmsdesk.fitting.space import Space
from mmsdesk.fitting.target import FLOOR
from mmsdesk.model.arrays import Floats

Checkpoint = Callable[[], None]  # Called often; raises Cancelled to stop.
_BLOCK = 256  # Rows whose Jacobians fit the processor's cache.
_FIRST_DAMPING = 3e-3  # Bold first steps find the best fit more often than careful ones.


class Runs(NamedTuple):
    """Points of a space, each for one schedule of the batch."""

    owners: np.ndarray
    points: Floats
    losses: Floats

    def take(self, rows: np.ndarray) -> "Runs":
        return Runs(self.owners[rows], self.points[rows], self.losses[rows])


# Given schedules and their points: what is added to each loss, half its gradient and half its Hessian.
Penalty = Callable[[np.ndarray, Floats], Terms]


@dataclass(frozen=True)
class Effort:
    steps: int
    # A run ends when a step gains less than this share of its loss.
    tolerance: float
    # A run is dropped when this many steps like its latest would not catch its schedule's leader.
    patience: float = np.inf
    precision: type = np.float64
    # A run is dropped when its distance from a better one is worth less than this share of its loss.
    crowding: float = 0


def linearise(space: Space, owners: np.ndarray, points: Floats) -> tuple[Floats, Floats, Floats]:
    """The loss at each point, with half its gradient and half its Gauss-Newton Hessian."""
    size, batch = space.size, space.batch
    y, weights = batch.y.astype(points.dtype), batch.weights.astype(points.dtype)
    losses, products = np.empty(len(points)), np.empty((len(points), size, size + 1))
    for start in range(0, len(points), _BLOCK):
        block = slice(start, start + _BLOCK)
        model, rows = space.jacobian(owners[block], points[block], spare_rows=1)
        loss, slope, curvature = batch.weighting.terms(y[owners[block]], np.maximum(model, FLOOR))
        weight = weights[owners[block]]
        losses[block] = (loss * weight).sum(axis=1)
        # One product gives the Hessian and, in its last column, the gradient.
        rows[:, size] = slope / curvature
        products[block] = (rows[:, :size] * (curvature * weight)[:, None]) @ rows.transpose(0, 2, 1)
    return losses, products[:, :, size], products[:, :, :size]


def descend(
    space: Space,
    owners: np.ndarray,
    starts: Floats,
    effort: Effort,
    checkpoint: Checkpoint,
    leaders: Floats | None = None,
    penalty: Penalty | None = None,
) -> Runs:
    """Where each start ends up. `leaders` are the losses that each schedule has reached before."""
    # Classic parameters can lie outside the range of single precision.
    number_type = np.float64 if space.stands_in.any() else effort.precision

    def measure(owners: np.ndarray, points: Floats) -> tuple[Floats, Floats, Floats]:
        loss, gradient, hessian = linearise(space, owners, points.astype(number_type))
        if penalty is not None:
            added, pull, precision = penalty(owners, points)
            loss, gradient, hessian = loss + added, gradient + pull, hessian + precision
        sound = np.isfinite(loss + np.einsum("bii->b", hessian) + gradient.sum(axis=1))
        gradient[~sound], hessian[~sound] = 0, 0
        return np.where(sound, loss, np.inf), gradient, hessian

    leaders = np.full(len(space.batch), np.inf) if leaders is None else leaders.copy()
    with np.errstate(all="ignore"):
        points = starts.copy()
        losses, gradient, hessian = measure(owners, points)
        ended = Runs(owners, points.copy(), losses.copy())
        alive = np.arange(len(points))
        damping, pace = np.full(len(points), _FIRST_DAMPING), np.full(len(points), np.inf)
        for _ in range(effort.steps):
            checkpoint()
            trial, promised = _step(space, owners, points, gradient, hessian, damping)
            new_losses, new_gradient, new_hessian = measure(owners, trial)
            gain = losses - new_losses
            better = gain > 0
            quality = gain / np.maximum(promised, 1e-300)
            damping *= np.where(better, np.clip(1 - (2 * quality - 1) ** 3, 0.2, 2), 6)
            damping = np.clip(damping, 1e-12, None)
            worse = np.flatnonzero(~better)
            trial[worse], new_losses[worse] = points[worse], losses[worse]
            new_gradient[worse], new_hessian[worse] = gradient[worse], hessian[worse]
            points, losses, gradient, hessian = trial, new_losses, new_gradient, new_hessian
            ended.points[alive], ended.losses[alive] = points, losses

            np.minimum.at(leaders, owners, losses)
            # The recent gain per step, which remembers a large one for a while.
            pace = np.where(better, np.where(np.isinf(pace), gain, np.maximum(gain, pace * 0.2)), pace * 0.7)
            going = (pace > effort.tolerance * losses + 1e-22) & (damping < 1e7) & np.isfinite(losses)
            going &= ~(losses - effort.patience * pace > leaders[owners])
            if effort.crowding:
                going &= ~_followers(owners, points, losses, hessian, effort.crowding)
            if not going.all():
                alive, owners, points, losses = alive[going], owners[going], points[going], losses[going]
                gradient, hessian, damping, pace = (
                    gradient[going],
                    hessian[going],
                    damping[going],
                    pace[going],
                )
                if not len(alive):
                    break
    return ended


def _followers(owners: np.ndarray, points: Floats, losses: Floats, hessian: Floats, crowding: float) -> np.ndarray:
    """Runs so near the next better run of their schedule that they would only follow it."""
    order = np.lexsort((losses, owners))
    ahead = np.empty_like(order)
    ahead[order] = np.roll(order, 1)
    apart = points - points[ahead]
    distance = (apart * apart * np.einsum("bii->bi", hessian)).sum(axis=1)
    near = (owners == owners[ahead]) & (losses > losses[ahead])
    return near & (distance < crowding * losses)


def _step(
    space: Space, owners: np.ndarray, points: Floats, gradient: Floats, hessian: Floats, damping: Floats
) -> tuple[Floats, Floats]:
    """A damped step that stays in bounds, and the gain that the quadratic model promises for it."""
    lower, upper = space.lower[owners], space.upper[owners]
    held = ((points <= lower) & (gradient >= 0)) | ((points >= upper) & (gradient <= 0))
    diagonal = np.einsum("bii->bi", hessian)
    # The ridge keeps the shape of a faint component from leaping.
    ridge = 1e-4 * np.where(space.is_log | space.is_height, 1, 0.04) * len(space.batch.y[0])
    system = hessian.copy()
    np.einsum("bii->bi", system)[:] += damping[:, None] * (diagonal + ridge) + held * 1e30
    step = -np.linalg.solve(system, gradient[:, :, None])[:, :, 0]
    step[held] = 0
    trial = np.clip(points + step, lower, upper)
    # Where a bound cut the step short, the other coordinates must make up for it.
    cut = trial != points + step
    again = np.flatnonzero(cut.any(axis=1))
    if len(again):
        system, cut, forced = system[again], cut[again], (trial - points)[again]
        np.einsum("bii->bi", system)[:] += cut * 1e30
        step = np.linalg.solve(system, (cut * 1e30 * forced - gradient[again])[:, :, None])[:, :, 0]
        moved = np.clip(points[again] + step, lower[again], upper[again])
        trial[again] = np.where(cut | held[again], trial[again], moved)
    step = trial - points
    promised = -(step * (2 * gradient + (hessian @ step[:, :, None])[:, :, 0])).sum(axis=1)
    return trial, promised
