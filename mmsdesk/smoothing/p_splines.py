"""P-splines (Eilers and Marx 1996): log rates as a penalised cubic spline, with no standard."""

import numpy as np

from mmsdesk.smoothing.observations import Observations
from mmsdesk.smoothing.penalised import KNOT_SPACING, PENALTIES, PenalisedSplines, knot_positions
from mmsdesk.smoothing.standards import Stretch


def p_splines(observed: Observations) -> Stretch:
    """Smooth with a penalty on second differences, whose size the data choose."""
    positions, gaps = knot_positions(observed.ages, KNOT_SPACING)
    distances = np.abs(np.subtract.outer(positions, np.arange(-1, gaps + 2)))
    # The cubic B-spline on evenly spaced knots.
    basis = (np.maximum(2 - distances, 0) ** 3 - 4 * np.maximum(1 - distances, 0) ** 3) / 6
    return PenalisedSplines(observed, np.zeros(len(positions)), basis, order=2).fit(PENALTIES)
