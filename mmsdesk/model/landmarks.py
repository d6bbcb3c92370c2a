"""A curve's low point, peaks and parental shift, for a stack of parameter sets at once."""

import numpy as np

from mmsdesk.model.arrays import Floats, ratio
from mmsdesk.model.family import Family

_STEP = 0.5
_LIFE = np.arange(0, 95 + _STEP, _STEP)
# A child's rate can be matched again only far past the oldest age; the 1981 study searched on.
_BEYOND = np.concatenate([_LIFE, np.arange(97.0, 200, 3)])
_CHILD_AGES = np.arange(1.0, 16)


class Landmarks:
    """Turning points of the curve without its student peak. NaN where the curve has none."""

    def __init__(self, family: Family, classic: Floats) -> None:
        self._parts = [(c, own) for c, own in family.split(classic) if not c.narrow]
        self._count = len(classic)
        self._values = self.at(_BEYOND)
        rise = np.diff(self._values[:, : len(_LIFE)])
        tops = (rise[:, :-1] > 0) & (rise[:, 1:] <= 0)
        troughs = (rise[:, :-1] < 0) & (rise[:, 1:] >= 0)
        inner = _LIFE[1:-1]

        # Each top of the curve belongs to the component whose own peak is nearer.
        labour = np.abs(inner - self._own_peak("labour"))
        retirement = np.abs(inner - self._own_peak("retirement"))
        for place in {each.place for each, _ in self._parts if each.peak} - {"labour", "retirement"}:
            tops &= ~(np.abs(inner - self._own_peak(place)) < np.fmin(labour, retirement))
        high = _nearest(np.where(tops & ~(retirement < labour), labour, np.nan))
        late = _nearest(np.where(tops & ~(labour <= retirement), retirement, np.nan))
        low = _nearest(np.where(troughs & (inner < high[:, None]), high[:, None] - inner, np.nan))
        self.x_low, self.x_high, self.x_ret = self._refined(np.stack([low, high, late], axis=1)).T

    def at(self, x: Floats) -> Floats:
        total = np.zeros((self._count, x.shape[-1]))
        for component, own in self._parts:
            total += component.form.curve(x, own)
        return total

    @property
    def rise(self) -> Floats:
        """From the low point up to the labour peak."""
        low, high = self.at(np.stack([self.x_low, self.x_high], axis=1)).T
        return high - low

    @property
    def parental_shift(self) -> Floats:
        wanted = self.at(_CHILD_AGES)
        high = self.x_high[:, None]
        # Before the peak, pretend the curve is at its peak, so the first crossing is the one past it.
        peak = self.at(high)
        values = np.where(high < _BEYOND, self._values, peak)
        fallen = values[:, None, :] <= wanted[:, :, None]
        after = fallen.argmax(axis=2)
        counted = (after > 0) & (self.x_low[:, None] >= _CHILD_AGES)
        left, right = np.maximum(_BEYOND[after - 1], high), _BEYOND[after]
        above, below = (np.take_along_axis(values, index, axis=1) - wanted for index in (after - 1, after))
        for _ in range(3):  # False position.
            root = left + (right - left) * np.where(counted, ratio(above, above - below), 0)
            gap = self.at(root) - wanted
            left, above = np.where(gap > 0, root, left), np.where(gap > 0, gap, above)
            right, below = np.where(gap > 0, right, root), np.where(gap > 0, below, gap)
        return ratio(np.where(counted, root - _CHILD_AGES, 0).sum(axis=1), counted.sum(axis=1))

    def _own_peak(self, place: str) -> Floats:
        for component, own in self._parts:
            if component.place == place and component.peak:
                return np.where(own[0] > 0, component.form.to_search(own)[1], np.nan)
        return np.full((self._count, 1), np.nan)

    def _refined(self, x: Floats) -> Floats:
        """Move each point to the vertex of a parabola through ever closer neighbours."""
        for step in _STEP / np.array([1, 4, 10, 40, 100, 400]):
            before, here, after = np.split(self.at(np.concatenate([x - step, x, x + step], axis=1)), 3, axis=1)
            move = np.nan_to_num(ratio(before - after, 2 * (before - 2 * here + after)))
            x = x + np.clip(move * step, -_STEP, _STEP)
        return x


def _nearest(distances: Floats) -> Floats:
    """For each row, the inner grid age of least distance."""
    none = np.isnan(distances)
    ages = _LIFE[1:-1][np.where(none, np.inf, distances).argmin(axis=1)]
    return np.where(none.all(axis=1), np.nan, ages)
