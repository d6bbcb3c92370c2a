"""Smoothed rates as a table. The column names are part of the public interface."""

from collections.abc import Sequence

import numpy as np

from mmsdesk.model.arrays import Floats
from mmsdesk.model.rates import SURVIVORS
from mmsdesk.model.schedule import Schedule, key_names
from mmsdesk.model.table import Table, Value, key_columns
from mmsdesk.smoothing.result import Smoothed

MEANINGS = {
    "schedule": "The schedule's name.",
    "age": "The single year of age, in completed years.",
    "rate": "The smoothed rate. For migrants without a population, their share per year of age.",
    "lower": "The lower 95% limit of the rate.",
    "upper": "The upper 95% limit of the rate.",
    "net": "Smoothed net migrants. Where they have no rate, the limits are theirs.",
    "extended": "yes where the age lies outside the closed age groups of the data.",
    "measure": "What the row holds: a rate or a share of one flow, a net rate, or net migrants.",
}
*_BEFORE_KEYS, _EXTENDED, _MEASURE = MEANINGS


def smoothed_table(results: Sequence[Smoothed]) -> Table:
    """Return a row for each single year of age of each schedule that has rates."""
    keys = key_names(each.schedule for each in results)
    with_net = any(each.schedule.net is not None for each in results)
    with_measure = any(each.schedule.is_net for each in results)
    rows: list[Sequence[Value]] = []
    for each in results:
        if each.rates is None:
            continue
        ages, labels = each.job.curve_ages, [each.schedule.keys.get(key) for key in keys]
        is_rate = each.schedule.has_rates or not each.schedule.is_net
        curves = [each.rates.values if is_rate else None, each.rates.lower, each.rates.upper]
        curves += [net_counts(each.schedule, each.rates.values)] * with_net
        columns = [[np.nan] * len(ages) if curve is None else curve[ages].tolist() for curve in curves]
        measure = [measure_of(each.schedule)] * with_measure
        for age, *values in zip(ages, *columns, strict=True):
            extended = "no" if age in each.observed_ages else "yes"
            rows.append((each.schedule.name, age, *values, *labels, extended, *measure))
    own = [name for name in _BEFORE_KEYS if with_net or name != "net"]
    after = [_EXTENDED, _MEASURE] if with_measure else [_EXTENDED]
    return Table((*own, *key_columns(keys, [*own, *after]), *after), rows)


def measure_of(schedule: Schedule) -> str:
    """Name what a schedule's smoothed values are, for a table that holds net migration."""
    if schedule.is_net:
        return "net rate" if schedule.has_rates else "net migrants"
    return "share" if schedule.kind == "proportions" else "rate"


def net_counts(schedule: Schedule, values: Floats) -> Floats | None:
    """Return net migrants by single year. A group's population is spread evenly over its ages."""
    if schedule.net is None:
        return None
    if schedule.population is None:
        return None if schedule.has_rates else values
    people = np.full(len(values), np.nan)
    for group, size in zip(schedule.ages, schedule.population.tolist(), strict=True):
        shares = SURVIVORS[group.first :] if group.last is None else np.ones(group.end - group.first)
        people[group.first : group.end] = size * shares / shares.sum()
    return values * people
