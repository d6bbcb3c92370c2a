"""Bounded Levenberg-Marquardt on many starts of many schedules at once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mmsdesk.fitting.batch import blocks
from mmsdesk.fitting.objectives import Terms
from mmsdesk.fitting.space import Space
from mmsdesk.fitting.systems import Solver, solve_singly, solve_together
from mmsdesk.fitting.target import FLOOR
from mmsdesk.model.arrays import Floats

Checkpoint = Callable[[], None]  # Called often; raises Cancelled to stop.
_FIRST_DAMPING = 3e-3  # Bold first steps find the best fit more often than careful ones.
# With less damping than this, rounding makes systems indefinite.
_LEAST_DAMPING_SINGLE, _LEAST_DAMPING_DOUBLE = 1e-6, 1e-12
_EASE, _STIFFEN = 0.2, 10  # What the damping is multiplied by after the best of steps, and after a failed one.
_RIDGE = 5e-4
_RIGID = 1e24  # On a system's diagonal, this holds a coordinate still.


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
    precision: type[np.floating] = np.float64
    # A run is dropped when its distance from a better one is worth less than this share of its loss.
    crowding: float = 0
    # For this many steps, enough runs are usually left for their systems to be solved together.
    crowded_steps: int = 0
    # A run is dropped when this many times the gain promised for its next step would not catch the leader.
    foresight: float = np.inf
    # The share of a step's gain that still counts after the next, so that one poor step does not end a run.
    memory: float = 0.2


def linearise(space: Space, owners: np.ndarray, points: Floats) -> tuple[Floats, Floats, Floats]:
    """The loss at each point, with half its gradient and half its Gauss-Newton Hessian."""
    losses, products = _products(space, owners, points)
    return losses, products[:, -1, :-1], products[:, :-1, :-1]


def _products(space: Space, owners: np.ndarray, points: Floats) -> tuple[Floats, Floats]:
    """The loss at each point, and the Hessian with the gradient as a last row and column."""
    size, batch = space.size, space.batch
    y, weights = batch.y.astype(points.dtype), batch.weights.astype(points.dtype)
    losses, products = np.empty(len(points)), np.empty((len(points), size + 1, size + 1), points.dtype)
    for block in blocks(len(points)):
        model, rows = space.jacobian(owners[block], points[block], spare_rows=1)
        loss, slope, curvature = batch.weighting.terms(y.take(owners[block], 0), model.clip(FLOOR, np.inf))
        weight = weights.take(owners[block], 0)
        losses[block] = np.einsum("bg,bg->b", loss, weight)
        np.divide(slope, curvature, out=rows[:, size])
        rows *= np.sqrt(curvature * weight)[:, None]
        np.matmul(rows, rows.transpose(0, 2, 1), out=products[block])
    return losses, products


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

    def measure(owners: np.ndarray, points: Floats) -> tuple[Floats, Floats]:
        loss, products = _products(space, owners, points)
        if penalty is not None:
            added, pull, precision = penalty(owners, points)
            loss += added
            products[:, -1, :-1] += pull
            products[:, :-1, :-1] += precision
        unsound = ~np.isfinite(loss + np.einsum("bii->b", products))
        if unsound.any():
            loss[unsound], products[unsound] = np.inf, 0
        return loss, products

    leaders = np.full(len(space.batch), np.inf) if leaders is None else leaders.copy()
    with np.errstate(all="ignore"):
        stepper = _Stepper(space, number_type)
        points = starts.astype(number_type)
        losses, products = measure(owners, points)
        ended = Runs(owners, starts.copy(), losses.copy())
        alive = np.arange(len(points))
        damping, pace = np.full(len(points), _FIRST_DAMPING), np.full(len(points), np.inf)
        least_damping = _LEAST_DAMPING_DOUBLE if number_type is np.float64 else _LEAST_DAMPING_SINGLE
        for turn in range(effort.steps):
            checkpoint()
            # The solvers round differently, so the choice goes by the turn and never by how many runs there are.
            solve = solve_together if turn < effort.crowded_steps else solve_singly
            trial, promised = stepper.step(owners, points, products, damping, solve)
            hopeless = (promised > 0) & (losses - effort.foresight * promised > leaders[owners])
            if hopeless.all():
                break
            alive, owners, points, losses, products, damping, pace, trial, promised = _only(
                ~hopeless, alive, owners, points, losses, products, damping, pace, trial, promised
            )
            new_losses, new_products = measure(owners, trial)
            gain = losses - new_losses
            better = gain > 0
            surprise = 2 * gain / np.maximum(promised, 1e-30) - 1
            damping *= np.where(better, (1 - surprise * surprise * surprise).clip(_EASE, 2), _STIFFEN)
            damping = np.maximum(damping, least_damping)
            worse = (~better).nonzero()[0]
            trial[worse], new_losses[worse], new_products[worse] = points[worse], losses[worse], products[worse]
            points, losses, products = trial, new_losses, new_products
            ended.points[alive], ended.losses[alive] = points, losses

            np.minimum.at(leaders, owners, losses)
            # The recent gain per step.
            remembered = np.where(np.isinf(pace), 0, pace * effort.memory)
            pace = np.where(better, np.maximum(gain, remembered), pace * 0.7)
            going = (pace > effort.tolerance * losses + 1e-22) & (damping < 1e7) & np.isfinite(losses)
            going &= ~(losses - effort.patience * pace > leaders[owners])
            if effort.crowding:
                going &= ~_followers(owners, points, losses, products, effort.crowding)
            if not going.any():
                break
            alive, owners, points, losses, products, damping, pace = _only(
                going, alive, owners, points, losses, products, damping, pace
            )
    return ended if number_type is np.float64 else _exact_on_bounds(space, ended)


def _exact_on_bounds(space: Space, runs: Runs) -> Runs:
    """Put back on its bound any coordinate that single precision has rounded to either side of it."""
    lower, upper = space.lower[runs.owners], space.upper[runs.owners]
    points = np.where(runs.points >= upper.astype(np.float32), upper, runs.points)
    return runs._replace(points=np.where(points <= lower.astype(np.float32), lower, points).clip(lower, upper))


def _only(wanted: np.ndarray, *arrays: np.ndarray) -> Sequence[np.ndarray]:
    """The wanted rows of each array."""
    rows = wanted.nonzero()[0]
    return arrays if len(rows) == len(wanted) else [each.take(rows, 0) for each in arrays]


def _diagonal(products: Floats) -> Floats:
    return products.diagonal(0, 1, 2)[:, :-1]


def _followers(owners: np.ndarray, points: Floats, losses: Floats, products: Floats, crowding: float) -> np.ndarray:
    """Runs so near the next better run of their schedule that they would only follow it."""
    # One key sorts by schedule and then by loss: the bits of a number that is not negative rise with it.
    order = (owners.astype(np.int64) << 32 | losses.astype(np.float32).view(np.uint32)).argsort(kind="stable")
    ahead = order.copy()
    ahead[order[1:]], ahead[order[0]] = order[:-1], order[0]
    apart = points - points.take(ahead, 0)
    distance = np.einsum("bi,bi->b", apart * apart, _diagonal(products).copy())
    near = (owners == owners[ahead]) & (losses > losses[ahead])
    return near & (distance < crowding * losses)


class _Stepper:
    """Takes damped steps that stay within a space's bounds."""

    def __init__(self, space: Space, number_type: type[np.floating]) -> None:
        self._lower, self._upper = space.lower.astype(number_type), space.upper.astype(number_type)
        # The ridge keeps the shape of a faint component from leaping.
        ridge = _RIDGE * np.where(space.is_log | space.is_height, 1, 0.04) * len(space.batch.y[0])
        self._ridge = ridge.astype(number_type)

    def step(
        self, owners: np.ndarray, points: Floats, products: Floats, damping: Floats, solve: Solver
    ) -> tuple[Floats, Floats]:
        """Return the new points, and the gain that the quadratic model promises for each."""
        lower, upper = self._lower.take(owners, 0), self._upper.take(owners, 0)
        hessian, downhill = products[:, :-1, :-1], -products[:, -1, :-1]
        held = ((points <= lower) & (downhill <= 0)) | ((points >= upper) & (downhill >= 0))
        rigid = points.dtype.type(_RIGID)
        added = damping.astype(points.dtype)[:, None] * (_diagonal(products) + self._ridge) + held * rigid
        wanted = points + solve(hessian, added, downhill) * ~held
        trial = np.minimum(np.maximum(wanted, lower), upper)
        # Where a bound cut the step short, the other coordinates must make up for it.
        cut = trial != wanted
        again = cut.any(axis=1).nonzero()[0]
        if len(again):
            start, first, cut = points.take(again, 0), trial.take(again, 0), cut.take(again, 0)
            pinned = cut * rigid
            right = pinned * (first - start) + downhill.take(again, 0)
            moved = start + solve(hessian[again], added.take(again, 0) + pinned, right)
            moved = np.minimum(np.maximum(moved, lower.take(again, 0)), upper.take(again, 0))
            trial[again] = np.where(cut | held.take(again, 0), first, moved)
        step = trial - points
        return trial, np.einsum("bi,bi->b", step, 2 * downhill - (hessian @ step[:, :, None])[:, :, 0])
