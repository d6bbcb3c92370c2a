"""The observed years of a study, as series over time."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mmsdesk.assumptions.plan import Scope
from mmsdesk.fitting.result import Job
from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError
from mmsdesk.model.key_words import direction_in
from mmsdesk.model.messages import Message
from mmsdesk.model.names import find_name, find_value, listing
from mmsdesk.model.schedule import Schedule, key_names
from mmsdesk.model.series import name_and_period, time_key
from mmsdesk.model.sums import SUM_KEY

NAME_KEY = "schedule"  # It tells series apart where their keys do not.
_YEAR = re.compile(r"(?<!\d)\d{4}(?!\d)")


@dataclass(frozen=True, eq=False)
class Series:
    """The schedules that share all their keys but the time."""

    keys: Mapping[str, str]
    by_year: Mapping[int, Job]  # In order.

    @property
    def name(self) -> str:
        return " ".join(filter(None, self.keys.values()))

    @property
    def latest(self) -> Job:
        return self.by_year[max(self.by_year)]

    @property
    def is_net(self) -> bool:
        return self.latest.schedule.is_net

    @property
    def is_counted(self) -> bool:
        """Whether its level is a number of people. Otherwise it is a GMR."""
        return migrants_of(self.latest.schedule) is not None


@dataclass(frozen=True, eq=False)
class Past:
    """Every series of a study."""

    time_key: str | None  # None where the years are part of the names.
    series: tuple[Series, ...]
    notes: tuple[Message, ...] = ()

    @cached_property
    def keys(self) -> list[str]:
        return list(dict.fromkeys(key for each in self.series for key in each.keys))

    @cached_property
    def years(self) -> list[int]:
        return sorted({year for each in self.series for year in each.by_year})

    @cached_property
    def levels(self) -> Floats:
        """The observed totals, or GMRs for rates alone, as (series × years). NaN is not observed."""
        rows = ([each.by_year.get(year) for year in self.years] for each in self.series)
        return np.array([[level_of(job.schedule) if job else np.nan for job in row] for row in rows])

    @cached_property
    def direction_key(self) -> str | None:
        """The key that parts arrivals from departures."""
        return next((key for key in self.keys if {"in", "out"} <= set(map(direction_in, self._holders[key]))), None)

    @cached_property
    def _holders(self) -> dict[str, dict[str, set[int]]]:
        holders: dict[str, dict[str, set[int]]] = {key: defaultdict(set) for key in self.keys}
        for position, each in enumerate(self.series):
            for key, value in each.keys.items():
                holders[key][value].add(position)
        return holders

    def values_of(self, key: str) -> list[str]:
        return list(self._holders[key])

    def resolved(self, scope: Scope) -> Scope:
        """Spell a scope as the study does, or raise an error that lists the choices."""
        found = {}
        for name, value in scope:
            key = find_name(name, self.keys, "key")
            found[key] = value if value in self._holders[key] else find_value(value, self._holders[key], key)
        return tuple((key, found[key]) for key in self.keys if key in found)

    def members(self, scope: Scope) -> list[int]:
        """Return the positions of the series in a resolved scope."""
        sets = [self._holders[key].get(value, set()) for key, value in scope]
        return sorted(set.intersection(*sets)) if sets else list(range(len(self.series)))

    def base_years(self, wanted: Iterable[int] | None) -> tuple[int, ...]:
        """Check the user's base years. None stands for all."""
        years = tuple(self.years if wanted is None else sorted(set(wanted)))
        if absent := [str(year) for year in years if year not in self.years]:
            first, last = self.years[0], self.years[-1]
            raise InputError.of(
                "assumptions.absent_base", years=listing(absent), count=len(absent), first=first, last=last
            )
        if not years:
            raise InputError.of("assumptions.no_base")
        return years


def find_past(jobs: Sequence[Job], wanted_key: str | None = None) -> Past:
    """Sort schedules into series. Those without a year, and sums of the others, are left out with a note."""
    sums = [job.schedule.name for job in jobs if SUM_KEY in job.schedule.keys]
    notes = []
    if 0 < len(sums) < len(jobs):
        jobs = [job for job in jobs if SUM_KEY not in job.schedule.keys]
        notes.append(Message.note("combining.not_in_assumptions", names=listing(sums, 3), count=len(sums)))
    schedules = [job.schedule for job in jobs]
    keys = key_names(schedules)
    key = time_key(schedules)
    # A file whose years are in its names has no key to name, so any word for the year will do.
    if wanted_key is not None and (key is not None or keys or not any(_dated(each, None)[1] for each in schedules)):
        key = find_name(wanted_key, keys, "key")

    found: dict[Scope, dict[int, Job]] = defaultdict(dict)
    undated = []
    for job in jobs:
        scope, year = _dated(job.schedule, key)
        if year is None:
            undated.append(job.schedule.name)
        elif found[scope].setdefault(year, job) is not job:
            names = found[scope][year].schedule.name, job.schedule.name
            raise InputError.of("assumptions.same_year", first=names[0], second=names[1], year=year)
    if not found:
        raise InputError.of("assumptions.no_time_key" if key is None else "assumptions.not_years", key=key or "")
    series = tuple(Series(dict(scope), dict(sorted(years.items()))) for scope, years in found.items())
    notes += [Message.note("assumptions.undated", names=listing(undated, 3), count=len(undated))] if undated else []
    return Past(key, series, tuple(notes))


def migrants_of(schedule: Schedule) -> Floats | None:
    """Return the gross or net migrants by age, or None for rates without a population."""
    counts, rates = (schedule.net, schedule.net_rate) if schedule.is_net else (schedule.migrants, schedule.rate)
    if counts is None and rates is not None and schedule.population is not None:
        return rates * schedule.population
    return counts


def level_of(schedule: Schedule) -> float:
    """Return the total of migrants, or for rates alone the GMR. NaN if every value is missing."""
    migrants = migrants_of(schedule)
    values = schedule.observed * schedule.widths if migrants is None else migrants
    return float(np.nansum(values)) if np.isfinite(values).any() else np.nan


def _dated(schedule: Schedule, key: str | None) -> tuple[Scope, int | None]:
    """Return what identifies the schedule's series, and the first year of its period."""
    others = {name: value for name, value in schedule.keys.items() if name != key}
    rest, period = name_and_period(schedule.name)
    if key is not None:
        period = schedule.keys.get(key, "")
        rest = " ".join(schedule.name.replace(period, "").split())
    if (key is None or not others) and rest:
        others = {NAME_KEY: rest, **others}
    year = _YEAR.search(period)
    return tuple(others.items()), int(year[0]) if year else None
