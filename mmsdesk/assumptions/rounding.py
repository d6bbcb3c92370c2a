"""Round to whole persons so that every total stays exact."""

from collections.abc import Sequence

import numpy as np

from mmsdesk.assumptions.levels import Path
from mmsdesk.model.arrays import Floats


def largest_remainders(values: Floats, totals: Floats) -> Floats:
    """Round each row up or down so that it adds up to its whole total."""
    floors = np.floor(values)
    ranks = np.argsort(np.argsort(floors - values, axis=1, kind="stable"), axis=1)
    return floors + (ranks < np.round(totals - floors.sum(axis=1))[:, None])


def whole_levels(values: Floats, paths: Sequence[Path]) -> Floats:
    """Round (series × years) totals, so that each path's series add up to its own rounded sum."""
    whole, sums = np.round(values), [path for path in paths if len(path.members) > 1]
    covered = np.bincount([at for path in sums for at in path.members], minlength=len(values))
    if covered.max(initial=0) > 1:
        return np.stack([_controlled(year, sums) for year in values.T], axis=1)
    for path in sums:
        own = values[path.members].T
        whole[path.members] = largest_remainders(own, np.round(own.sum(axis=1))).T
    return whole


def _controlled(values: Floats, sums: Sequence[Path]) -> Floats:
    """Round a year's totals where a series belongs to several sums, as for regions and sexes."""
    from scipy.optimize import Bounds, LinearConstraint, milp  # Slow to import, and seldom needed.

    values = np.round(values, 5)
    floors, belongs = np.floor(values), np.zeros((len(sums), len(values)))
    for row, path in enumerate(sums):
        belongs[row, path.members] = 1
    rests = np.round(belongs @ (values - floors), 2)
    rule = LinearConstraint(belongs, np.floor(rests), np.ceil(rests))
    raised = milp(0.5 - (values - floors), constraints=rule, integrality=1, bounds=Bounds(0, values > floors)).x
    return np.round(values) if raised is None else floors + np.round(raised)
