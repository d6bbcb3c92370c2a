"""Smoothed rates as a table. The column names are part of the public interface."""

from collections.abc import Sequence

import numpy as np

from mmsdesk.model.schedule import key_names
from mmsdesk.model.table import Table, Value, key_columns
from mmsdesk.smoothing.result import Smoothed

MEANINGS = {
    "schedule": "The schedule's name.",
    "age": "The single year of age, in completed years.",
    "rate": "The smoothed rate. For migrants without a population, their share per year of age.",
    "lower": "The lower 95% limit of the rate.",
    "upper": "The upper 95% limit of the rate.",
    "extended": "yes where the age lies outside the closed age groups of the data.",
}
*_BEFORE_KEYS, _AFTER_KEYS = MEANINGS


def smoothed_table(results: Sequence[Smoothed]) -> Table:
    """Return a row for each single year of age of each schedule that has rates."""
    keys = key_names(each.schedule for each in results)
    rows: list[Sequence[Value]] = []
    for each in results:
        if each.rates is None:
            continue
        ages, labels = each.job.curve_ages, [each.schedule.keys.get(key) for key in keys]
        curves = each.rates.values, each.rates.lower, each.rates.upper
        columns = [[np.nan] * len(ages) if curve is None else curve[ages].tolist() for curve in curves]
        for age, *values in zip(ages, *columns, strict=True):
            rows.append((each.schedule.name, age, *values, *labels, "no" if age in each.observed_ages else "yes"))
    return Table((*_BEFORE_KEYS, *key_columns(keys, MEANINGS), _AFTER_KEYS), rows)
