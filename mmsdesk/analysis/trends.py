"""One measure over the years, for each series of schedules that differ in their year alone."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mmsdesk.analysis.common import Analysis, Material, Request
from mmsdesk.analysis.measured import LABOUR_PEAK, measured, varying_keys
from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.schedule import Schedule
from mmsdesk.model.table import Table, key_columns

_YEAR = re.compile(r"(?<!\d)(1[89]|2[01])\d\d(?!\d)")


class Series(NamedTuple):
    """A value for each period, with NaN and no name where there is none."""

    keys: tuple[str, ...]
    values: Floats
    schedules: list[str]


class Trends(NamedTuple):
    """The series, the keys that tell them apart, and the periods with their places in years."""

    time: str
    periods: list[str]
    years: Floats
    keys: tuple[str, ...]
    series: list[Series]
    notes: list[Message]


def time_key(schedules: Sequence[Schedule]) -> str | None:
    """Find the key whose values are two or more years."""
    for key, values in varying_keys(schedules).items():
        if len(given := [value for value in values if value]) > 1 and all(map(_YEAR.search, given)):
            return key
    return None


def trends(material: Material, request: Request) -> Trends:
    """Follow the requested measure, or else the age of the labour peak. Schedules with the same keys are averaged."""
    if (time := time_key(material.schedules)) is None:
        raise InputError.of("analysis.needs_years")
    dated = [each for each in material.schedules if each.keys.get(time)]
    periods, years = _in_order({each.keys[time] for each in dated})
    keys = tuple(key for key in varying_keys(dated) if key != time)
    pairs, notes = measured(material, request.measure or LABOUR_PEAK)
    cells: dict[tuple[str, ...], dict[str, list[tuple[str, float]]]] = defaultdict(lambda: defaultdict(list))
    for schedule, value in pairs:
        if period := schedule.keys.get(time):
            cells[tuple(schedule.keys.get(key, "") for key in keys)][period].append((schedule.name, value))
    if not cells:
        raise InputError.of("analysis.measure_lacking")
    series = []
    for own, found in cells.items():
        values = [np.mean([value for _, value in found[each]]) if each in found else np.nan for each in periods]
        series.append(Series(own, np.array(values), [found[each][0][0] if each in found else "" for each in periods]))
    if any(len(cell) > 1 for found in cells.values() for cell in found.values()):
        notes.append(Message.note("analysis.twins_averaged"))
    mixed = sum(len({material.fits[name].family for name in each.schedules if name}) > 1 for each in series)
    if mixed and request.measure != "gmr":
        notes.append(Message.note("analysis.family_changes"))
    return Trends(time, periods, years, keys, series, notes)


def table(material: Material, request: Request) -> Analysis:
    """Make a row for each series: its change from the first value to the last, and its value in each period."""
    found = trends(material, request)
    rows = []
    for each in found.series:
        known = each.values[np.isfinite(each.values)].tolist()
        rows.append((*each.keys, known[-1] - known[0] if len(known) > 1 else None, *each.values.tolist()))
    own = "change", *found.periods
    return Analysis(Table((*key_columns(found.keys, own), *own), rows), tuple(found.notes))


def _in_order(labels: set[str]) -> tuple[list[str], Floats]:
    """Sort periods by their year. Those that share one, such as quarters, are spread evenly over it."""
    by_year = defaultdict(list)
    for label in sorted(labels, key=lambda text: re.sub(r"\d+", lambda digits: digits[0].zfill(8), text)):
        if match := _YEAR.search(label):
            by_year[int(match[0])].append(label)
    places = {label: year + n / len(some) for year, some in sorted(by_year.items()) for n, label in enumerate(some)}
    return list(places), np.array(list(places.values()))
