"""Where descents begin. Nothing here is random, and heights are linear, so a start needs only shapes."""

import itertools
from functools import cache, lru_cache

import numpy as np

from mmsdesk.fitting.batch import blocks
from mmsdesk.fitting.space import Space
from mmsdesk.fitting.systems import solve_together
from mmsdesk.model.arrays import Floats
from mmsdesk.model.components import Component
from mmsdesk.model.parameters import Parameter

# The grid of shapes: a spike is missed unless a peak age lies within a quarter of a year of it.
_AGE_STEP, _AGE_COUNTS = 0.5, (24, 70)
# Rates are tried at a few levels, or at more where a rate is the whole shape. The top two of the few are steep.
_RATES, _LONE_RATES, _FIRST_STEEP = 5, 16, 3
_LEAST_HEIGHT = 0.1
_SCORED_AT_ONCE = 8  # Fits whose overlaps with a whole grid fit the processor's cache.
_FAINT = 1e-8  # Of a peak's height: too little to change a ranking.


def _range(space: Space, index: int) -> tuple[float, float]:
    """Where to look for a search parameter, even when a classic one stands in for it."""
    if space.stands_in[index]:
        return space.family.search[index].limits
    return space.limits[0, index], space.limits[1, index]


def _between(parameter: Parameter, ends: tuple[float, float], share: Floats) -> Floats:
    low, high = ends
    return low * (high / low) ** share if parameter.role == "rate" else low + (high - low) * share


@cache
def _even_sample(count: int, dimensions: int) -> Floats:
    """Points spread evenly over the unit cube: the additive recurrence of the generalised golden ratio."""
    root = 2.0
    for _ in range(50):
        root = (1 + root) ** (1 / (dimensions + 1))
    return (0.5 + np.arange(1, count + 1)[:, None] * root ** -np.arange(1.0, dimensions + 1)) % 1


def scattered(space: Space, count: int) -> Floats:
    """The standard shapes, then others spread over the allowed ranges."""
    values = np.array([[each.standard for each in space.family.search]] * count, dtype=float)
    shapes = np.flatnonzero(~space.is_height).tolist()
    for index, shares in zip(shapes, _even_sample(count - 1, max(1, len(shapes))).T, strict=False):
        values[1:, index] = _between(space.family.search[index], _range(space, index), shares)
    return values


def with_heights(space: Space, owners: np.ndarray, values: Floats) -> Floats:
    """Points with these shapes, and the heights that suit them by weighted least squares."""
    batch = space.batch
    # Single precision is enough for a start.
    x, shapes, y = (each.astype(np.float32) for each in (batch.x, values, batch.y))
    level = (batch.y + 1) / 2
    roots = np.sqrt(batch.weights * batch.weighting.terms(level, level)[2]).astype(np.float32)
    count = len(space.family.components)
    products = np.empty((len(values), count + 1, count + 1), np.float32)
    for block in blocks(len(values)):
        bases = np.zeros((count + 1, len(owners[block]), len(x)), np.float32)
        for row, (component, (_, *shape)) in enumerate(space.family.split(shapes[block])):
            bases[row] = component.form.basis(x, tuple(shape))[0]
        rows = batch.grouped(bases.transpose(1, 0, 2))
        rows[:, count] = y[owners[block]]
        rows *= roots[owners[block], None]
        np.matmul(rows, rows.transpose(0, 2, 1), out=products[block])
    normal, pull = products[:, :count, :count], products[:, count, :count].astype(float)
    ridge = 1e-3 * normal.diagonal(0, 1, 2) + 1e-3
    heights = solve_together(normal, ridge, pull)
    # A component that would be negative is dropped, and the rest solved again.
    heights = solve_together(normal, ridge + (heights < 0) * 1e12, pull)
    values = values.copy()
    # A little height keeps a component's shape in play.
    values[:, space.is_height] = np.fmax(heights, _LEAST_HEIGHT)
    return space.points(values, owners)


def promising(space: Space, owners: np.ndarray, values: Floats, component: Component, bands: int) -> Floats:
    """For each row of `values`, copies in which `component` takes the best broad and narrow shapes of each age band.

    Shapes are ranked by a score test: how much each would gain against the residuals of the other components,
    were those free to adjust. The result is (rows × copies × parameters).
    """
    batch, slot = space.batch, space.family.slots[component]
    ranges = tuple(_range(space, index) for index in range(slot.start + 1, slot.stop))
    shapes, sections = _shape_grid(component.search[1:], ranges, bands)
    bases = np.ascontiguousarray(batch.grouped(_grid_curves(component, ranges, tuple(batch.x))[None])[0].T)
    squares = bases * bases

    without = values.copy()
    without[:, slot.start] = 0
    model, jacobian = space.jacobian(owners, space.points(without, owners))
    jacobian[:, slot] = 0
    jacobian[:, ~space.is_free] = 0
    model = np.maximum(model, 0.05)
    _, slope, curvature = batch.weighting.terms(batch.y[owners], model)
    weights = batch.weights[owners] * curvature
    weighted = jacobian * weights[:, None]
    normal = weighted @ jacobian.transpose(0, 2, 1)
    diagonal = np.einsum("bii->bi", normal)
    diagonal += 1e-3 * diagonal + 1e-2
    whitened = np.linalg.inv(np.linalg.cholesky(normal)) @ weighted
    residual = -slope / curvature
    # The score is that of the residuals which the other components cannot take up.
    unexplained = weights * residual - ((whitened @ residual[:, :, None]).transpose(0, 2, 1) @ whitened)[:, 0]
    # Single precision is enough to rank shapes, and twice as fast.
    rows = np.concatenate([unexplained[:, None], np.delete(whitened, slot, axis=1)], axis=1, dtype=np.float32)
    gain = (weights.astype(np.float32)[:, None] @ squares)[:, 0]
    for block in blocks(len(values), _SCORED_AT_ONCE):
        overlap = rows[block] @ bases
        information = gain[block] - np.einsum("bps,bps->bs", overlap[:, 1:], overlap[:, 1:])
        gain[block] = overlap[:, 0] / np.sqrt(information.clip(0, np.inf) + 1e-3)

    best = np.stack([section[gain[:, section].argmax(axis=1)] for section in sections], axis=1)
    result = np.repeat(values[:, None], len(sections), axis=1)
    result[:, :, slot.start + 1 : slot.stop] = shapes[best]
    return result


def within_ranges(space: Space, values: Floats) -> Floats:
    """The nearest shapes that are allowed."""
    low, high = np.array([_range(space, index) for index in range(space.size)]).T
    return np.where(space.is_height, values, np.clip(values, low, high))


@lru_cache(maxsize=64)
def _shape_grid(
    parameters: tuple[Parameter, ...], ranges: tuple[tuple[float, float], ...], bands: int
) -> tuple[Floats, list[np.ndarray]]:
    """Shapes over a component's whole range, and their numbers in sections of like age and sharpness."""
    axes = []
    for parameter, (low, high) in zip(parameters, ranges, strict=True):
        count = _RATES if len(parameters) > 1 else _LONE_RATES
        if parameter.role == "age":
            count = int(np.clip((high - low) / _AGE_STEP + 1, *_AGE_COUNTS))
        axes.append(_between(parameter, (low, high), np.linspace(0, 1, count)))
    shapes = np.array(list(itertools.product(*axes)))
    if len(parameters) == 1:
        return shapes, np.array_split(np.arange(len(shapes)), 2)
    # Spikes gain most at first, and would crowd out the broad shapes that gain more in the end.
    steps = np.indices([len(axis) for axis in axes]).reshape(len(axes), -1)[1:]
    is_spike = (steps >= _FIRST_STEEP).all(axis=0)
    return shapes, [
        section for kind in (~is_spike, is_spike) for section in np.array_split(np.flatnonzero(kind), bands)
    ]


@lru_cache(maxsize=16)
def _grid_curves(component: Component, ranges: tuple[tuple[float, float], ...], ages: tuple[float, ...]) -> Floats:
    """Each shape of the grid at unit height (shapes × ages), in single precision."""
    shapes, _ = _shape_grid(component.search[1:], ranges, 1)
    curves = component.form.basis(np.array(ages), tuple(shapes.T[:, :, None]))[0]
    # Without their faint tails, whose products would be denormal and very slow.
    return np.asfortranarray(np.where(curves > _FAINT, curves, 0), np.float32)
