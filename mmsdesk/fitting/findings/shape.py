"""What the curve does where the data cannot hold it: inside age groups, and past the fitted ages."""

from collections.abc import Iterator

import numpy as np

from mmsdesk.fitting.target import Target
from mmsdesk.model.arrays import Floats, ratio
from mmsdesk.model.curve import Curve
from mmsdesk.model.messages import Grade, Message

# A spike stands this far above its own group and both neighbours. Beside a cliff, less will do.
_SPIKE, _SPIKE_AT_CLIFF = 2.0, 1.25
_CLIFF = 2.0  # The factor by which the curve changes from one year of age to the next.
_CLIFF_REACH = 4  # Years on each side of a spike.
# Where nothing is fitted, the curve has run away at these multiples of its fitted values.
_OVER_THE_HIGHEST, _OVER_THE_LAST = 2.0, 3.0
_HARMLESS = 0.5  # Of the highest fitted value. A rise that stays under it has not run away.
_NEGLIGIBLE = 0.1  # Of the curve's mean. Ratios of smaller values say nothing.


def inside_groups(target: Target, curve: Curve) -> Iterator[Message]:
    """Warn of the worst spike inside an age group, or else note the steepest rise."""
    if target.single_years:
        return
    values = curve.by_age(np.arange(target.groups[-1].end))
    means = curve.by_group(target.groups)
    raised = np.maximum(values, _NEGLIGIBLE * means.mean())
    rises = ratio(raised[1:], raised[:-1])
    spikes, cliffs = [], []
    for row, group in enumerate(target.groups):
        if group.first == group.last:
            continue
        cliffs += [(rises[age], age) for age in range(group.first, group.end - 1)]
        age = group.first + int(values[group.first : group.end].argmax())
        near = rises[max(age - _CLIFF_REACH, 0) : age + _CLIFF_REACH]
        at_cliff = near.max() > _CLIFF or near.min() < 1 / _CLIFF
        height = raised[age] / max(means[max(row - 1, 0) : row + 2].max(), raised.min())
        if height > (_SPIKE_AT_CLIFF if at_cliff else _SPIKE):
            spikes.append((height, age, means[row]))
    if spikes:
        _, age, level = max(spikes)
        yield Message("fitting.spike", Grade.DO_NOT_USE, age=age, value=values[age], level=level)
    elif max(cliffs)[0] > _CLIFF:
        rise, age = max(cliffs)
        yield Message.note("fitting.cliff", ratio=rise, age=age, next=age + 1)


def outside_data(target: Target, curve: Curve, reported: range) -> Iterator[Message]:
    """Warn if the curve runs away at reported ages that were not fitted."""
    end = target.groups[-1].end + target.interval - 1
    values = curve.by_age(np.arange(max(end, reported.stop)))
    fitted = np.zeros(len(values), dtype=bool)
    for group in target.groups:
        fitted[group.first : group.end + target.interval - 1] = True
    excess = np.where(fitted, 0, ratio(values, _ceilings(values, fitted, end)))[: reported.stop]
    if (excess > 1).any():
        age = int(np.nanargmax(excess))
        yield Message("fitting.runs_away", Grade.DO_NOT_USE, age=age, value=values[age])


def _ceilings(values: Floats, fitted: np.ndarray, end: int) -> Floats:
    """Return the most that the curve may reach at each age."""
    highest = values[fitted].max()
    ceilings = np.full(len(values), _OVER_THE_HIGHEST * highest)
    ceilings[end:] = np.clip(_OVER_THE_LAST * values[end - 1], _HARMLESS * highest, ceilings[0])
    return ceilings
