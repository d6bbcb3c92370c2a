"""The model curves from which best estimates depart."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from mmsdesk.fitting.descent import Checkpoint
from mmsdesk.fitting.result import Job
from mmsdesk.fitting.runner import stream_fits
from mmsdesk.fitting.settings import PUBLISHED, Constraint, Settings
from mmsdesk.model.arrays import Floats
from mmsdesk.model.curve import Curve
from mmsdesk.model.family import Family
from mmsdesk.model.rates import EVERY_AGE
from mmsdesk.model.schedule import Schedule
from mmsdesk.smoothing.observations import Observations, summed

_LEAST_SHARE = 0.002  # Of the mean rate. A base must leave room for a mover at every age.
# Past the data, a rise is at most this steep, and dies away over this many years.
_STEEPEST_RISE, _RISE_YEARS = 0.06, 8


# Age groups with this many movers show how steeply rates rise inside them better than the published
# schedules can. Only a leap is ruled out.
_MANY_MOVERS = 20_000
_NO_LEAPS = {"lambda2": Constraint(upper=1), "alpha3": Constraint(upper=1), "lambda3": Constraint(upper=0.5)}

# This fit is most of a small set's time, and Undo or a choice of base years asks for the same sum again.
_recent_bases: dict[Hashable, Floats] = {}
_MOST_REMEMBERED = 64


def own_bases(members: Sequence[Observations], processes: int, checkpoint: Checkpoint) -> list[Floats]:
    """Fit the model to each schedule, leaning on the published ones. Return log rates at every age."""
    return _bases(members, Settings(lean=PUBLISHED), processes, checkpoint)


def common_base(members: Sequence[Observations], checkpoint: Checkpoint) -> Floats:
    """Fit the model to the sum of a set. Return log rates at every age."""
    whole = summed(members)
    numbers = np.array([whole.counts, whole.exposure, whole.weights]).tobytes()
    key = whole.groups, whole.counted, whole.interval, numbers
    if (base := _recent_bases.get(key)) is None:
        if len(_recent_bases) >= _MOST_REMEMBERED:
            _recent_bases.clear()
        base = _recent_bases[key] = _base_of_sum(whole, checkpoint)
    return base.copy()


def _base_of_sum(whole: Observations, checkpoint: Checkpoint) -> Floats:
    is_ample = whole.counted and whole.counts.sum() >= _MANY_MOVERS
    covers_life = len(whole.groups) >= 12 and whole.ages.start <= 5 and whole.ages.stop >= 65
    needs_no_help = is_ample and covers_life and not whole.by_single_year
    settings = Settings(constraints=_NO_LEAPS) if needs_no_help else Settings(lean=PUBLISHED)
    return _bases([whole], settings, 1, checkpoint)[0]


def _bases(members: Sequence[Observations], settings: Settings, processes: int, checkpoint: Checkpoint) -> list[Floats]:
    jobs = [Job(_schedule(each), replace(settings, interval=each.interval)) for each in members]
    curves = {
        position: fit.curve
        for delivery in stream_fits(jobs, processes=processes, checkpoint=checkpoint)
        for position, fit in delivery.items()
    }
    standard = Curve.standard(Family.parse("reduced"))
    return [_log_rates(curves[position] or standard, each.ages) for position, each in enumerate(members)]


def _schedule(observations: Observations) -> Schedule:
    rows = _finest_rows(observations)
    groups = [observations.groups[row] for row in rows]
    exposure = (observations.weights * observations.exposure)[rows]
    rates = observations.rates[rows]
    if observations.counted:
        return Schedule(groups, migrants=rates * exposure, population=exposure)
    return Schedule(groups, rate=rates)


def _finest_rows(observations: Observations) -> list[int]:
    """Choose groups that do not overlap, since a sum of schedules can mix ways of grouping ages."""
    groups, taken, rows = observations.groups, set[int](), []
    for row in sorted(range(len(groups)), key=lambda row: groups[row].end - groups[row].first):
        ages = range(groups[row].first, groups[row].end)
        if observations.weights[row] > 0 and taken.isdisjoint(ages):
            taken.update(ages)
            rows.append(row)
    return sorted(rows)


def _log_rates(curve: Curve, observed: range) -> Floats:
    """Return the curve's logarithm, with any climb past the last observed age levelled off."""
    rates = curve.by_age(EVERY_AGE)
    logs = np.log(rates + _LEAST_SHARE * rates[observed].mean())
    last = observed[-1]
    slopes = np.diff(logs[last:])
    fading = np.exp(-np.arange(len(slopes)) / _RISE_YEARS)
    logs[last + 1 :] = logs[last] + np.cumsum(np.where(slopes > 0, np.minimum(slopes, _STEEPEST_RISE) * fading, slopes))
    return logs
