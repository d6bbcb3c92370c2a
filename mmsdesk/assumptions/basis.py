"""What the base years say: each series' mean level, its age patterns and its population."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mmsdesk.assumptions.past import Past, Series, migrants_of
from mmsdesk.fitting.descent import Checkpoint
from mmsdesk.fitting.result import Job
from mmsdesk.fitting.runner import stream_fits
from mmsdesk.fitting.settings import Settings
from mmsdesk.model.ages import AgeGroup, single_years
from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError
from mmsdesk.model.faults import faults
from mmsdesk.model.graduation import graduate
from mmsdesk.model.rates import EVERY_AGE, RatesByAge
from mmsdesk.model.schedule import Schedule
from mmsdesk.smoothing.best import best_estimates


class Frame(NamedTuple):
    """The ages of a series' results, which are single years and any open group."""

    ages: tuple[AgeGroup, ...]
    population: Floats | None  # The last observed.


class Basis:
    """Holds the slow part of an assumption, so that changing a level costs almost nothing."""

    def __init__(self, past: Past, years: Sequence[int]) -> None:
        self.past, self.years = past, tuple(years)
        self._best: dict[int, RatesByAge] | None = None
        self._models: dict[int, RatesByAge] | None = None

    @cached_property
    def levels(self) -> Floats:
        """Each series' mean total or GMR over the base years. It is 0 for one that has none."""
        observed = self.past.levels[:, [self.past.years.index(year) for year in self.years]]
        return np.nansum(observed, axis=1) / np.maximum(np.isfinite(observed).sum(axis=1), 1)

    @cached_property
    def sums(self) -> dict[int, Job]:
        """The base years as one schedule, by the position of each series that has any."""
        chosen = ([each.by_year[year] for year in self.years if year in each.by_year] for each in self.past.series)
        return {at: _summed(self.past.series[at], jobs) for at, jobs in enumerate(chosen) if jobs}

    @cached_property
    def frames(self) -> list[Frame]:
        return [_frame(each) for each in self.past.series]

    @cached_property
    def observed(self) -> Mapping[int, RatesByAge]:
        """The summed base years as they are, for each series that has any migrants."""
        found = {at: _unsmoothed(job.schedule) for at, job in self.sums.items()}
        return {at: each for at, each in found.items() if each.values.any()}

    def best(self, checkpoint: Checkpoint) -> Mapping[int, RatesByAge]:
        """Return the best estimate of the summed base years, for each series that has one."""
        if self._best is None:
            found = best_estimates(list(self.sums.values()), checkpoint=checkpoint, by_years=False)
            self._best = {at: each.rates for at, each in zip(self.sums, found, strict=True) if each.rates}
        return self._best

    def models(self, checkpoint: Checkpoint) -> Mapping[int, RatesByAge]:
        """Return the model of the summed base years, with the settings of each series' last year."""
        if self._models is None:
            positions, deliveries = list(self.sums), stream_fits(list(self.sums.values()), checkpoint=checkpoint)
            fits = {positions[at]: fit for delivery in deliveries for at, fit in delivery.items()}
            self._models = {at: RatesByAge.of_curve(fit.curve) for at, fit in fits.items() if fit.curve}
        return self._models


def _summed(series: Series, jobs: Sequence[Job]) -> Job:
    """Add up the years. An age that a year lacks or leaves out takes its mean over the others."""
    latest, settings = jobs[-1]
    columns: dict[AgeGroup, list[tuple[float, float]]] = defaultdict(list)
    for schedule, own in jobs:
        _check(schedule, own, latest)
        migrants = migrants_of(schedule)
        values = schedule.observed if migrants is None else migrants
        people = np.ones(len(values)) if schedule.population is None else schedule.population
        for age, value, size in zip(schedule.ages, values.tolist(), people.tolist(), strict=True):
            if age not in own.excluded and np.isfinite(value + size):
                columns[age].append((value, size))
    ages = sorted(columns, key=lambda age: age.order) or list(latest.ages)
    sums = np.array([np.mean(columns[age] or [(np.nan, np.nan)], axis=0) for age in ages]) * len(jobs)
    if migrants_of(latest) is None:
        quantities = {"net_rate" if latest.is_net else "rate": sums[:, 0] / len(jobs)}
    else:
        quantities = {"net" if latest.is_net else "migrants": sums[:, 0]}
        quantities |= {} if latest.population is None else {"population": sums[:, 1]}
    schedule = Schedule(ages, name=series.name, keys=series.keys, **quantities)
    if clash := next((each for each in faults(schedule) if each.quantity == "age"), None):
        raise InputError.of("assumptions.unlike_ages", name=series.name, age=ages[clash.row].label)
    return Job(schedule, replace(settings, excluded=frozenset(), bootstrap=0))


def _unsmoothed(schedule: Schedule) -> RatesByAge:
    """Return the rates, or else the migrants, evenly over each group. An age that is lacking is interpolated."""
    counts = None if schedule.has_rates else migrants_of(schedule)
    values = np.full(len(EVERY_AGE), np.nan)
    for age, value in zip(schedule.ages, schedule.observed if counts is None else counts, strict=True):
        values[age.first : age.end] = value if counts is None else value / (age.end - age.first)
    known = np.isfinite(values)
    return RatesByAge(np.interp(EVERY_AGE, EVERY_AGE[known], values[known]) if known.any() else 0 * EVERY_AGE)


def _check(schedule: Schedule, settings: Settings, latest: Schedule) -> None:
    if schedule.quantities.keys() != latest.quantities.keys():
        raise InputError.of("assumptions.unlike_data", first=schedule.name, second=latest.name)
    for fault in faults(schedule):
        if fault.fatal and schedule.ages[fault.row] not in settings.excluded:
            raise InputError(fault.message)


def _frame(series: Series) -> Frame:
    """Take the ages of the last year, and split its population into single years."""
    schedule = series.latest.schedule
    rows = sorted(range(len(schedule.ages)), key=lambda row: schedule.ages[row].order)
    closed = [row for row in rows if schedule.ages[row].last is not None]
    if not closed:
        raise InputError.of("assumptions.no_closed_age", name=schedule.name)
    opened = [row for row in rows if schedule.ages[row].last is None][:1]
    first, end = schedule.ages[closed[0]].first, schedule.ages[closed[-1]].end
    ages = (*single_years(first, end - 1), *(AgeGroup(end, None) for _ in opened))
    if schedule.population is None:
        return Frame(ages, None)

    people = schedule.population
    known = [row for row in closed if np.isfinite(people[row])]
    if not known:
        raise InputError.of("assumptions.no_last_population", name=schedule.name)
    groups, means = [schedule.ages[row] for row in known], people[known] / schedule.widths[known]
    is_single = all(group.first == group.last for group in groups)
    years, single = (np.array([group.first for group in groups]), means) if is_single else graduate(groups, means)
    return Frame(ages, np.append(np.interp(np.arange(first, end), years, single), np.nan_to_num(people[opened])))
