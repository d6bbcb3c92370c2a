"""The measures of many fitted curves at once, and of the neighbouring curves that their intervals need.

Finding a curve's landmarks takes hundreds of array operations, which cost little more for a stack than for one.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mmsdesk.fitting import uncertainty
from mmsdesk.fitting.batch import Batch, blocks
from mmsdesk.fitting.descent import Checkpoint
from mmsdesk.fitting.result import Job
from mmsdesk.fitting.space import Space
from mmsdesk.fitting.target import Target
from mmsdesk.model.arrays import Floats
from mmsdesk.model.curve import Curve
from mmsdesk.model.family import Family
from mmsdesk.model.measures import MEASURES, stacked_measures

_AT_ONCE = 12  # Curves, whose stacks then fit the processor's cache.


class Derived(NamedTuple):
    """What follows from one curve."""

    curve: Curve
    space: Space  # Of its target alone.
    point: Floats
    measures: dict[str, float]
    nearby: Floats  # What `uncertainty.reported` gives at the point's `uncertainty.neighbours`.


def derive(
    jobs: Sequence[Job], targets: Sequence[Target], curves: Sequence[Curve], checkpoint: Checkpoint
) -> list[Derived]:
    """One for each curve, in order."""
    alike: dict[tuple[Family, float], list[int]] = defaultdict(list)
    for index, curve in enumerate(curves):
        alike[curve.family, curve.offset].append(index)
    found: dict[int, Derived] = {}
    for indices in alike.values():
        for block in blocks(len(indices), _AT_ONCE):
            checkpoint()
            cases = [(jobs[index], targets[index], curves[index]) for index in indices[block]]
            found.update(zip(indices[block], _of_one_family(cases), strict=True))
    return [found[index] for index in range(len(curves))]


def _of_one_family(cases: list[tuple[Job, Target, Curve]]) -> list[Derived]:
    jobs, _, curves = zip(*cases, strict=True)
    spaces = [Space(curve.family, job.settings.constraints, Batch([target])) for job, target, curve in cases]
    points = [space.points_of([curve])[0] for space, curve in zip(spaces, curves, strict=True)]
    # Each curve's own parameters come first, and then its neighbours'.
    classic = [
        np.vstack([curve.values, space.classic(uncertainty.neighbours(point))])
        for curve, space, point in zip(curves, spaces, points, strict=True)
    ]
    measured = np.split(stacked_measures(curves[0].family, np.vstack(classic), curves[0].offset), len(cases))
    return [
        Derived(
            curve,
            space,
            point,
            dict(zip(MEASURES, measures[0].tolist(), strict=True)),
            uncertainty.side_by_side(space, rows[1:], measures[1:], job.curve_ages),
        )
        for job, curve, space, point, rows, measures in zip(
            jobs, curves, spaces, points, classic, measured, strict=True
        )
    ]
