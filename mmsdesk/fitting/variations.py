"""Ways out of a local minimum: new starts made by varying the best fit so far.

Each takes rows of search parameters, and gives (rows × copies × parameters).
"""

from collections.abc import Iterator

import numpy as np

from mmsdesk.fitting import starts
from mmsdesk.fitting.space import Space
from mmsdesk.model.arrays import Floats
from mmsdesk.model.forms import Hump

_BANDS, _NARROW_BANDS = 2, 5  # Of age, each giving two starts.
_REDRAWN = 4
_ABRUPT = 2.8  # An ascent that is over within a year or two.
_EARLIER = (-4, -2.5, -1)  # Years by which a peak comes forward when its ascent is made abrupt.
_HAND_OVER_AGES = (19, 21, 23, 25, 27)
_LAGS = (-3, -1, 1, 2, 4)


def for_smooth(space: Space, owners: np.ndarray, values: Floats, turn: int) -> Iterator[Floats]:
    """The variations that every schedule gets."""
    slots = {component.name: slot for component, slot in space.family.slots.items()}
    for component, slot in space.family.slots.items():
        if len(component.search) > 1:
            yield starts.promising(space, owners, values, component, _BANDS)
        if isinstance(component.form, Hump):
            yield _nudged(space, values, slot)
    if "retirement" in slots:
        yield _flattened(space, values, slots["retirement"])
        yield _plateau(space, values, slots["retirement"])
    if "labour" in slots:
        yield _made_abrupt(space, values, slots["labour"])
    if "labour" in slots and "student" in slots:
        yield _swapped(space, values, slots["labour"], slots["student"])
        yield _handed_over(space, values, slots["labour"], slots["student"], turn)
        yield _put_later(space, values, slots["labour"], slots["student"])


def for_rough(space: Space, owners: np.ndarray, values: Floats, turn: int) -> Iterator[Floats]:
    """Those, and others that pay only where the data are rough."""
    yield from for_smooth(space, owners, values, turn)
    slots = {component.place: slot for component, slot in space.family.slots.items()}
    for component in space.family.components:
        if component.peak:
            yield starts.promising(space, owners, values, component, _NARROW_BANDS)
    for neighbours in (("child", "labour"), ("labour", "student"), ("retirement", "elderly")):
        if neighbours[0] in slots:
            yield _redrawn(space, values, [slots[each] for each in neighbours if each in slots], turn)
    if "labour" in slots and "student" in slots:
        yield _overlapped(space, values, slots["labour"], slots["student"])


def _copies(values: Floats, count: int) -> Floats:
    return np.repeat(values[:, None], count, axis=1)


def _redrawn(space: Space, values: Floats, slots: list[slice], turn: int) -> Floats:
    """Scattered shapes in these slots: other shapes at each turn."""
    fresh = starts.scattered(space, _REDRAWN * (turn + 1) + 1)[-_REDRAWN:]
    result = _copies(values, _REDRAWN)
    for slot in slots:
        result[:, :, slot] = fresh[:, slot]
    return result


def _nudged(space: Space, values: Floats, hump: slice) -> Floats:
    """One peak a year earlier and a year later: a steep ascent has a local minimum at every age."""
    result = _copies(values, 2)
    result[:, :, hump.start + 1] += [-1, 1]
    return starts.within_ranges(space, result)


def _made_abrupt(space: Space, values: Floats, hump: slice) -> Floats:
    """One hump rising all at once, at several ages on its ascent."""
    result = _copies(values, len(_EARLIER))
    result[:, :, hump.start + 1] += _EARLIER
    result[:, :, hump.stop - 1] = _ABRUPT
    return starts.within_ranges(space, result)


def _flattened(space: Space, values: Floats, hump: slice) -> Floats:
    """One hump as early and as broad as it can be, where it may take over from the constant."""
    result = _copies(values, 1)
    result[:, :, hump.start + 1 : hump.stop] = -np.inf
    return starts.within_ranges(space, result)


def _plateau(space: Space, values: Floats, hump: slice) -> Floats:
    """The flattened hump with an abrupt ascent, so that it makes a step; and the same ten years later."""
    result = _copies(_flattened(space, values, hump)[:, 0], 2)
    result[:, :, hump.start + 1] += [0, 10]
    result[:, :, hump.stop - 1] = _ABRUPT / 2
    return starts.within_ranges(space, result)


def _swapped(space: Space, values: Floats, here: slice, there: slice) -> Floats:
    """Two humps in each other's places, as far as their ranges allow."""
    result = _copies(values, 1)
    result[:, 0, here], result[:, 0, there] = values[:, there], values[:, here]
    return starts.within_ranges(space, result)


def _handed_over(space: Space, values: Floats, labour: slice, student: slice, turn: int) -> Floats:
    """A slow student peak makes the ascent, and the labour curve sets in abruptly: at other ages in each turn."""
    ages = np.add(_HAND_OVER_AGES, (0, 1, 0.5)[turn % 3])
    result = _copies(values, len(ages))
    result[:, :, labour.start + 1], result[:, :, labour.stop - 1] = ages, _ABRUPT
    result[:, :, student.start + 1] = ages - 2.5
    result[:, :, student.start + 2 : student.stop] = 1, 0.35
    return starts.within_ranges(space, result)


def _overlapped(space: Space, values: Floats, labour: slice, student: slice) -> Floats:
    """A broad student peak where the labour peak was, and the labour curve setting in abruptly near it."""
    result = _copies(values, len(_LAGS))
    result[:, :, student.start + 1] = values[:, None, labour.start + 1] - np.sign(_LAGS)
    result[:, :, student.start + 2 : student.stop] = 0.5
    result[:, :, labour.start + 1] += _LAGS
    result[:, :, labour.stop - 1] = 2
    return starts.within_ranges(space, result)


def _put_later(space: Space, values: Floats, labour: slice, student: slice) -> Floats:
    """The labour peak three years later, behind a student peak with a long descent."""
    shapes = (18.5, 0.35, 1.5), (19.5, 0.35, 2.5), (20, 0.35, 1), (22, 0.35, 0.5)
    result = _copies(values, len(shapes))
    result[:, :, labour.start + 1] += 3
    result[:, :, student.start + 1 : student.stop] = shapes
    return starts.within_ranges(space, result)
