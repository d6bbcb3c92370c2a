"""A curve's low point, peaks and parental shift, for a stack of parameter sets at once."""

import numpy as np

from mmsdesk.model.arrays import Floats, ratio
from mmsdesk.model.family import Family

_STEP = 0.5
_LIFE = np.arange(0, 95 + _STEP, _STEP)
# A child's rate can be matched again only far past the oldest age; the 1981 study searched on.
_BEYOND = np.concatenate([_LIFE, np.arange(97.0, 200, 3)])
_CHILD_AGES = np.arange(1.0, 16)
_FINE_STEP = _STEP / 16
_NEARBY = _FINE_STEP * np.arange(-16, 17)


class Landmarks:
    """The turning points of a curve, which are NaN where it has none.

    The labour and retirement peaks are sought without the student peak. All else is read off the
    whole curve, in which the student component runs straight between the observed ages.
    """

    def __init__(self, family: Family, classic: Floats, offset: float) -> None:
        parts = list(family.split(classic))
        self._parts = [(each, own) for each, own in parts if not each.narrow]
        self._narrow_parts = [(each, own) for each, own in parts if each.narrow]
        self._count, self._offset = len(classic), offset
        broad = self._broad(_BEYOND)
        self._values = broad + self._narrow(_BEYOND)
        peaks = self._peaks(broad[:, : len(_LIFE)])
        low = self._low_point(peaks[:, :1]) + _NEARBY
        low = np.take_along_axis(low, self.at(low).argmin(axis=1, keepdims=True), axis=1)
        near = self._broad((peaks[:, :, None] + _NEARBY).reshape(self._count, -1))
        peaks = peaks + _NEARBY[near.reshape(self._count, 2, -1).argmax(axis=2)]

        # The low point may be a corner, so each side is searched by itself. Within a side, the
        # student component only tilts the rest of the curve.
        around = low + _FINE_STEP * np.array([-1, 0, 1])
        found = self._refined(
            np.hstack([low, low, peaks]),
            tilt=np.hstack([np.diff(self._narrow(around)) / _FINE_STEP, np.zeros(peaks.shape)]),
            least=np.hstack([around[:, :2], peaks - _FINE_STEP]),
            most=np.hstack([around[:, 1:], peaks + _FINE_STEP]),
        )
        left, right, self.x_high, self.x_ret = found.T
        on_left, on_right = self.at(found[:, :2]).T
        self.x_low = np.where(on_left < on_right, left, right)

    def at(self, x: Floats) -> Floats:
        """Return the whole curve at these exact ages."""
        return self._broad(x) + self._narrow(x)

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

    def _broad(self, x: Floats) -> Floats:
        total = np.zeros((self._count, x.shape[-1]))
        for component, own in self._parts:
            total += component.form.curve(x, own)
        return total

    def _narrow(self, x: Floats) -> Floats:
        total = np.zeros((self._count, x.shape[-1]))
        for component, own in self._narrow_parts:
            below = np.floor(x - self._offset) + self._offset
            lower, upper = component.form.curve(below, own), component.form.curve(below + 1, own)
            total += lower + (x - below) * (upper - lower)
        return total

    def _peaks(self, values: Floats) -> Floats:
        """Return the grid ages of the labour and retirement peaks, as two columns."""
        rise = np.diff(values)
        tops = (rise[:, :-1] > 0) & (rise[:, 1:] <= 0)
        inner = _LIFE[1:-1]

        # Each top of the curve belongs to the component whose own peak is nearer.
        labour = np.abs(inner - self._own_peak("labour"))
        retirement = np.abs(inner - self._own_peak("retirement"))
        for place in {each.place for each, _ in self._parts if each.peak} - {"labour", "retirement"}:
            tops &= ~(np.abs(inner - self._own_peak(place)) < np.fmin(labour, retirement))
        high = _nearest(np.where(tops & ~(retirement < labour), labour, np.nan))
        late = _nearest(np.where(tops & ~(labour <= retirement), retirement, np.nan))
        return np.stack([high, late], axis=1)

    def _low_point(self, high: Floats) -> Floats:
        """Return the lowest grid age before the first of the student and labour peaks."""
        ages = _LIFE + self._offset % _STEP  # This grid holds every corner.
        whole = self._values[:, : len(ages)] if ages[0] == 0 else self.at(ages)
        student = self._narrow(ages).argmax(axis=1, keepdims=True)
        # A student component that does not lift the curve above its lowest so far is no peak.
        lifts = np.take_along_axis(whole > np.minimum.accumulate(whole, axis=1), student, axis=1)
        first_peak = np.fmin(high, np.where(lifts, ages[student], np.nan))
        lowest = np.where(ages < first_peak, whole, np.inf).argmin(axis=1, keepdims=True)
        return np.where(lowest > 0, ages[lowest], np.nan)

    def _refined(self, x: Floats, tilt: Floats, least: Floats, most: Floats) -> Floats:
        """Move each point to the vertex of a parabola through ever closer neighbours."""
        for step in _STEP / np.array([100, 400, 400]):
            values = self._broad(np.hstack([x - step, x, x + step]))
            before, here, after = values.reshape(self._count, 3, -1).swapaxes(0, 1)
            move = ratio(before - after - 2 * step * tilt, 2 * (before - 2 * here + after))
            x = np.minimum(np.maximum(x + np.where(np.isnan(move), 0, move * step), least), most)
        return x


def _nearest(distances: Floats) -> Floats:
    """For each row, the inner grid age of least distance."""
    none = np.isnan(distances)
    ages = _LIFE[1:-1][np.where(none, np.inf, distances).argmin(axis=1)]
    return np.where(none.all(axis=1), np.nan, ages)
