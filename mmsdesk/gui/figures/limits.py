"""How far the user can move and zoom out of a pane."""

import numpy as np

from mmsdesk.gui.figures.spec import Axis, Pane, Range
from mmsdesk.model.arrays import Floats


def reach(pane: Pane) -> tuple[Range, Range]:
    """The pane's own ranges, widened towards whatever is drawn outside them, by at most their own size."""
    extents = [layer.extent() for layer in pane.layers]
    xs, ys = (np.concatenate([[], *(np.ravel(each[side]) for each in extents)]) for side in (0, 1))
    x, y = pane.spans()
    return _widened(x, pane.x, xs), _widened(y, pane.y, ys)


def _widened(span: Range, axis: Axis, values: Floats) -> Range:
    low, high = sorted(span)
    placed = axis.placed(values[np.isfinite(values) & ((values > 0) | (not axis.log))])
    placed = np.clip(placed, 2 * low - high, 2 * high - low)
    return float(placed.min(initial=low)), float(placed.max(initial=high))
