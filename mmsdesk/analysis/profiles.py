"""Schedules side by side, by age."""

from collections.abc import Sequence

import numpy as np

from mmsdesk.analysis.common import OBSERVED, Analysis, CurveName, Material, Request
from mmsdesk.analysis.curves import curves_of, with_curves
from mmsdesk.model.ages import OLDEST_AGE
from mmsdesk.model.arrays import Floats, ratio
from mmsdesk.model.schedule import Schedule
from mmsdesk.model.table import Table, Value, key_columns
from mmsdesk.smoothing.result import BEST


def last_age(schedules: Sequence[Schedule]) -> int:
    layouts = {schedule.ages for schedule in schedules}
    return max((group.last for ages in layouts for group in ages if group.last is not None), default=0)


def observed_by_age(schedule: Schedule, last: int) -> Floats:
    """A value for each single age up to `last`: its closed group's, or NaN."""
    values = np.full(OLDEST_AGE + 1, np.nan)
    for group, value in zip(schedule.ages, schedule.observed.tolist(), strict=True):
        if group.last is not None:
            values[group.first : group.end] = value
    return values[: last + 1]


def by_age(material: Material, curve: CurveName | None, unit_gmr: bool) -> tuple[list[Schedule], Floats]:
    """The schedules that can be shown, and a row of values for each, from age 0."""
    last = last_age(material.schedules)
    if curve != OBSERVED:
        pairs = with_curves(material, curve)
        schedules = [schedule for schedule, _ in pairs]
        values = np.array([rates.by_age(np.arange(last + 1)) for _, rates in pairs])
    else:
        schedules = list(material.schedules)
        values = np.array([observed_by_age(schedule, last) for schedule in schedules])
    return schedules, ratio(values, np.nansum(values, axis=1, keepdims=True)) if unit_gmr else values


def table(material: Material, request: Request) -> Analysis:
    last = last_age(material.schedules)
    curves, label = curves_of(material, request.curve), "best estimate" if request.curve == BEST else "fitted"
    rows: list[Sequence[Value]] = []
    for schedule in material.schedules:
        material.checkpoint()
        leading = schedule.name, *(schedule.keys.get(key) for key in request.by)
        rows.append((*leading, "observed", *observed_by_age(schedule, last).tolist()))
        if rates := curves.get(schedule.name):
            rows.append((*leading, label, *rates.by_age(np.arange(last + 1)).tolist()))
    ages = tuple(map(str, range(last + 1)))
    return Analysis(Table(("schedule", *key_columns(request.by, ["schedule", "values", *ages]), "values", *ages), rows))
