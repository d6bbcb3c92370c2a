"""P-TOPALS (Dyrting 2020): a standard schedule times a penalised linear spline."""

import numpy as np

from mmsdesk.model.arrays import Floats
from mmsdesk.smoothing.observations import Observations
from mmsdesk.smoothing.penalised import KNOT_SPACING, PENALTIES, PenalisedSplines, knot_positions
from mmsdesk.smoothing.standards import Stretch


def p_topals(
    observed: Observations,
    standard: Floats,
    knot_spacing: float | None = None,
    penalty: float | None = None,
) -> Stretch:
    """Smooth around a standard's log rates. Without a penalty, the data choose one."""
    positions, gaps = knot_positions(observed.ages, knot_spacing or KNOT_SPACING)
    basis = np.maximum(1 - np.abs(np.subtract.outer(positions, np.arange(gaps + 1))), 0)
    splines = PenalisedSplines(observed, standard[observed.ages], basis, order=1)
    return splines.fit(PENALTIES if penalty is None else [penalty])
