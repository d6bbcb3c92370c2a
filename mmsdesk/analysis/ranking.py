"""Which regions, or values of any other key, differ most from the average."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from mmsdesk.analysis.common import Analysis, Material, Request
from mmsdesk.analysis.measured import measured, varying_keys
from mmsdesk.analysis.observed import is_total, left_out
from mmsdesk.analysis.profiles import by_age
from mmsdesk.analysis.trends import time_key
from mmsdesk.model.arrays import Floats, ratio
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.schedule import Schedule
from mmsdesk.model.table import Table, Value, key_columns

SHAPE = "shape"
PROFILES = "Mean profiles"


def rankable_keys(schedules: Sequence[Schedule]) -> list[str]:
    """List the keys that can be ranked. The likeliest to hold regions is first: most values, and not years."""
    keys, time = varying_keys(schedules), time_key(schedules)
    return sorted(keys, key=lambda key: (key == time, -len(keys[key])))


def table(material: Material, request: Request) -> Analysis:
    """Rank a key's values by their mean difference from the average, with the largest first.

    Each schedule is set against those that share its other keys, so a region that lacks a year is not marked out.
    """
    key = request.across or next(iter(rankable_keys(material.schedules)), None)
    measure = request.measure or SHAPE
    schedules, values, notes = _values(material, measure)
    labels = [each.keys.get(key, "") if key else each.name for each in schedules]
    notes += left_out("analysis.left_out_totals", list(dict.fromkeys(filter(is_total, labels))))
    others = [each for each in varying_keys(schedules) if each != key]
    # A key that only renames the ranked one, such as a region's code, would leave each schedule alone.
    others = [each for each in others if not _follows([one.keys.get(each, "") for one in schedules], labels)]
    alike: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for row, (schedule, label) in enumerate(zip(schedules, labels, strict=True)):
        if label and not is_total(label):
            alike[tuple(schedule.keys.get(each, "") for each in others)].append(row)
    averages = np.full_like(values, np.nan)
    members: dict[str, list[int]] = defaultdict(list)
    for rows in (rows for rows in alike.values() if len(rows) > 1):
        averages[rows] = values[rows].mean(axis=0)
        for row in rows:
            members[labels[row]].append(row)
    if len(members) < 2:
        raise InputError.of("analysis.too_few_to_rank")
    notes += left_out("analysis.left_out_alone", [schedules[rows[0]].name for rows in alike.values() if len(rows) == 1])
    if others:
        notes.append(Message.note("analysis.like_with_like", keys=others))

    gaps = 50 * np.abs(values - averages).sum(axis=1) if measure == SHAPE else (values - averages)[:, 0]
    mean_gaps = {label: float(gaps[rows].mean()) for label, rows in members.items()}
    order = sorted(members, key=lambda label: -round(abs(mean_gaps[label]), 10))
    own = ("dissimilarity_pct", "schedules") if measure == SHAPE else ("difference", "value", "average", "schedules")
    heading = key_columns([key], ["rank", *own]) if key else ("schedule",)
    ranked: list[Sequence[Value]] = []
    for rank, label in enumerate(order, start=1):
        rows = members[label]
        means: tuple[float, ...] = (
            () if measure == SHAPE else (float(values[rows].mean()), float(averages[rows].mean()))
        )
        ranked.append((label, rank, mean_gaps[label], *means, len(rows)))
    details = {}
    if measure == SHAPE:
        profiles: list[Sequence[Value]] = [(label, *values[members[label]].mean(axis=0).tolist()) for label in order]
        average = averages[[row for rows in members.values() for row in rows]].mean(axis=0)
        ages = map(str, range(values.shape[1]))
        details[PROFILES] = Table((*heading, *ages), [*profiles, ("average", *average.tolist())])
    return Analysis(Table((*heading, "rank", *own), ranked), tuple(notes), details)


def _values(material: Material, measure: str) -> tuple[list[Schedule], Floats, list[Message]]:
    """Return a row for each schedule: its model's profile at unit GMR, or its one measure."""
    if measure == SHAPE:
        schedules, rates = by_age(material, None, unit_gmr=False)
        return schedules, np.nan_to_num(ratio(rates, rates.sum(axis=1, keepdims=True))), []
    pairs, notes = measured(material, measure)
    return [each for each, _ in pairs], np.array([[value] for _, value in pairs]), notes


def _follows(values: Sequence[str], labels: Sequence[str]) -> bool:
    """Tell whether each label always comes with the same one of these values."""
    return len(set(zip(labels, values, strict=True))) == len(set(labels))
