"""Schedules as one tidy table, which reads back to the same schedules."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache

from mmsdesk.files.cells.age_labels import AgeLabel, age_groups
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.schedule import NET_QUANTITIES, QUANTITIES, Schedule, key_names
from mmsdesk.model.table import Table, Value, key_columns

OWN_COLUMNS = ("schedule", "age", *QUANTITIES)


def schedules_table(schedules: Iterable[Schedule]) -> Table:
    schedules = list(schedules)
    keys = key_names(schedules)
    net = net_columns(schedules)
    rows: list[tuple[Value, ...]] = []
    for schedule in schedules:
        labels = [schedule.keys.get(key) for key in keys]
        columns = [quantity_column(schedule, quantity) for quantity in QUANTITIES]
        columns += [[label] * len(schedule.ages) for label in labels]
        columns += [quantity_column(schedule, quantity) for quantity in net]
        rows += [(schedule.name, *cells) for cells in zip(age_labels(schedule.ages), *columns, strict=True)]
    return Table((*OWN_COLUMNS, *key_columns(keys, (*OWN_COLUMNS, *net)), *net), rows)


def net_columns(schedules: Iterable[Schedule]) -> tuple[str, ...]:
    """Return the columns that follow the keys. Only a table with net migration has them."""
    return NET_QUANTITIES if any(each.is_net for each in schedules) else ()


@lru_cache(maxsize=64)
def age_labels(ages: tuple[AgeGroup, ...]) -> Sequence[str]:
    """Single years that would pass for the first ages of groups are spelt out, as 5-5."""
    if age_groups([AgeLabel(age, age.first == age.last) for age in ages]) == ages:
        return [age.label for age in ages]
    return [age.label if age.last is None else f"{age.first}-{age.last}" for age in ages]


def quantity_column(schedule: Schedule, quantity: str) -> list[Value]:
    values = schedule.quantities.get(quantity)
    if quantity == "rate" and schedule.kind == "counts":
        values = schedule.observed
    if values is None:
        return [None] * len(schedule.ages)
    return [
        schedule.unreadable.get((quantity, row)) if math.isnan(value) else value
        for row, value in enumerate(values.tolist())
    ]
