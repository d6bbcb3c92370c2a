"""Find the schedules that are one series observed at several times."""

import re
from collections import defaultdict
from collections.abc import Hashable, Sequence

from mmsdesk.model.schedule import Schedule, key_names

# A year by itself, or one that starts a period such as 2013/14, 2010-2015 or 2013Q1.
_PERIOD = re.compile(r"(?<!\d)(?:18|19|20|21)\d\d(?:\s*[-–/_]\s*\d{2,4}|[- ]?[QMKH]\d\d?)?(?!\d)")


def time_key(schedules: Sequence[Schedule]) -> str | None:
    """Return the key whose values are all years or periods, if there is one with several values.

    Where several keys qualify, the one with the most values is taken.
    """
    counts = {}
    for key in key_names(schedules):
        values = {schedule.keys[key] for schedule in schedules if key in schedule.keys}
        rests = {_PERIOD.sub("", value) for value in values}
        # Codes that come with a name, such as “2021 Vansbro”, differ in more than the number.
        if len(values) > 1 and len(rests) <= 4 and all(map(_PERIOD.search, values)):
            counts[key] = len(values)
    return max(counts, key=counts.__getitem__, default=None)


def series_over_time(schedules: Sequence[Schedule]) -> list[dict[str, int]]:
    """Group the schedules that differ only in their time.

    The time is the time key, or else a year in the name. Each series maps its times, in order, to
    positions in `schedules`. A schedule with no time is a series by itself, at the time "".
    """
    key = time_key(schedules)
    found: dict[Hashable, dict[str, int]] = defaultdict(dict)
    for position, schedule in enumerate(schedules):
        identity, time = _identity_and_time(schedule, key)
        if not time or time in found[identity]:
            identity = position
        found[identity][time] = position
    return [dict(sorted(series.items())) for series in found.values()]


def _identity_and_time(schedule: Schedule, key: str | None) -> tuple[Hashable, str]:
    others = frozenset(item for item in schedule.keys.items() if item[0] != key)
    if key is not None and others:
        return others, schedule.keys.get(key, "")
    if key is not None and key in schedule.keys:
        return schedule.name.replace(schedule.keys[key], ""), schedule.keys[key]
    return name_and_period(schedule.name)


def name_and_period(name: str) -> tuple[str, str]:
    """Split a name into its last year or period, which may be "", and the rest."""
    periods = list(_PERIOD.finditer(name))
    if not periods:
        return name, ""
    last = periods[-1]
    return " ".join(f"{name[: last.start()]} {name[last.end() :]}".split()), last[0]
