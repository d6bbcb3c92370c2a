"""Where descents begin. Nothing here is random, and heights are linear, so a start needs only shapes."""

import itertools
from functools import cache, lru_cache

import numpy as np

from mmsdesk.fitting.space import Space
from mmsdesk.model.arrays import Floats
from mmsdesk.model.components import Component
from mmsdesk.model.parameters import Parameter

# The grid of shapes: a spike is missed unless a peak age lies within a quarter of a year of it.
_AGE_STEP, _AGE_COUNTS = 0.5, (24, 70)
# Rates are tried at a few levels, or at more where a rate is the whole shape. The top two of the few are steep.
_RATES, _LONE_RATES, _FIRST_STEEP = 5, 16, 3
_FAINT = 1e-8  # Of a peak's height: too little to change a ranking.
# A hand-over: the labour peak moves by these years, and the rates are those of a wide peak and a sudden ascent.
_LAGS, _BROAD_STUDENT, _ABRUPT = (-3, -1, 1, 2, 4), 0.5, 2.0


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
    bases: Floats = np.empty((len(values), len(space.family.components), len(batch.x)))
    for row, (component, (_, *shape)) in enumerate(space.family.split(values)):
        bases[:, row] = component.form.basis(batch.x, tuple(shape))[0]
    bases = batch.grouped(bases)
    y = batch.y[owners]
    level = (y + 1) / 2
    weighted = bases * (batch.weights[owners] * batch.weighting.terms(level, level)[2])[:, None]
    normal, pull = weighted @ bases.transpose(0, 2, 1), weighted @ y[:, :, None]
    diagonal = np.einsum("bii->bi", normal)
    diagonal += 1e-3 * diagonal + 1e-3
    heights = np.linalg.solve(normal, pull)[:, :, 0]
    # A component that would be negative is dropped, and the rest solved again.
    diagonal += (heights < 0) * 1e12
    heights = np.linalg.solve(normal, pull)[:, :, 0]
    values = values.copy()
    # A little height keeps a component's shape in play.
    values[:, space.is_height] = np.maximum(heights, 0.1)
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
    # Single precision is enough to rank shapes, and twice as fast.
    overlap = whitened.astype(np.float32) @ bases
    explained = (whitened @ residual[:, :, None]).transpose(0, 2, 1).astype(np.float32)
    score = ((weights * residual).astype(np.float32)[:, None] @ bases - explained @ overlap)[:, 0]
    information = (weights.astype(np.float32)[:, None] @ squares)[:, 0] - np.einsum("bps,bps->bs", overlap, overlap)
    gain = score / np.sqrt(np.maximum(information, 0) + 1e-3)

    best = np.stack([section[gain[:, section].argmax(axis=1)] for section in sections], axis=1)
    result = np.repeat(values[:, None], len(sections), axis=1)
    result[:, :, slot.start + 1 : slot.stop] = shapes[best]
    return result


def redrawn(space: Space, values: Floats, slots: list[slice], count: int, turn: int) -> Floats:
    """For each row of `values`, copies with scattered shapes in these slots: other shapes at each turn."""
    fresh = scattered(space, count * (turn + 1))[-count:]
    result = np.repeat(values[:, None], count, axis=1)
    for slot in slots:
        result[:, :, slot] = fresh[:, slot]
    return result


def nudged(space: Space, values: Floats, slot: slice) -> Floats:
    """Copies with one peak a year earlier and a year later: a steep ascent has a local minimum at every age."""
    result = np.repeat(values[:, None], 2, axis=1)
    result[:, :, slot.start + 1] += [-1, 1]
    return _within_ranges(space, result)


def flattened(space: Space, values: Floats, slot: slice) -> Floats:
    """A copy with one hump as early and as broad as it can be, where it may take over from the constant."""
    result = values[:, None].copy()
    result[:, :, slot.start + 1 : slot.stop] = -np.inf
    return _within_ranges(space, result)


def swapped(space: Space, values: Floats, here: slice, there: slice) -> Floats:
    """A copy in which two humps trade places, as far as their ranges allow."""
    result = values[:, None].copy()
    result[:, 0, here], result[:, 0, there] = values[:, there], values[:, here]
    return _within_ranges(space, result)


def handed_over(space: Space, values: Floats, labour: slice, student: slice) -> Floats:
    """Copies in which a broad student peak makes the ascent, and the labour curve sets in abruptly near it."""
    result = np.repeat(values[:, None], len(_LAGS), axis=1)
    result[:, :, student.start + 1] = values[:, None, labour.start + 1] - np.sign(_LAGS)
    result[:, :, student.start + 2 : student.stop] = _BROAD_STUDENT
    result[:, :, labour.start + 1] += _LAGS
    result[:, :, labour.stop - 1] = _ABRUPT
    return _within_ranges(space, result)


def _within_ranges(space: Space, values: Floats) -> Floats:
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
