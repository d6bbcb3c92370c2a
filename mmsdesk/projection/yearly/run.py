"""The projection itself, a year at a time, by the method of the Swiss Federal Statistical Office (2020)."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.arrays import Floats
from mmsdesk.model.messages import Message
from mmsdesk.projection.yearly.by_year import ByYear
from mmsdesk.projection.yearly.drivers import Drivers, summed_by_region
from mmsdesk.projection.yearly.given import Row, place_of
from mmsdesk.projection.yearly.kinds import FEMALE, SEXES
from mmsdesk.projection.yearly.single_years import moved_up
from mmsdesk.projection.yearly.start import National

# What each component adds to the population.
COMPONENTS = {
    "births": 1,
    "deaths": -1,
    "immigrants": 1,
    "emigrants": -1,
    "net_given": 1,
    "moves_in": 1,
    "moves_out": -1,
    "adjustment": 1,
}
_BORN, _OLDER = slice(0, 1), slice(1, None)
# The share of the year's risk of dying that migrants bear.
_EXPOSURE, _INFANT_EXPOSURE = 1 / 2, 2 / 3
_NOBODY = 1e-9  # Less than this is an error of rounding.


class Shortfall(NamedTuple):
    """People who were to leave, but were not there."""

    year: int
    region: int
    sex: int
    age: int
    people: float


@dataclass(frozen=True, eq=False)
class Projected:
    """One variant's result."""

    regions: tuple[str, ...]
    ages: tuple[AgeGroup, ...]
    dates: range  # Each 1 January, from the start.
    population: Floats  # Dates × regions × sexes × ages.
    components: Mapping[str, Floats]  # Years × regions × sexes.
    shortfalls: Sequence[Shortfall]
    notes: Sequence[Message]


def project(drivers: Drivers, progress: Callable[[float], None] = lambda share: None) -> Projected:
    """Project every year. `progress` is told the share that is done, and may raise to stop the work."""
    count, regions = len(drivers.years), len(drivers.regions)
    population = np.empty((count + 1, *drivers.population.shape))
    population[0] = drivers.population
    components = {name: np.zeros((count, regions, len(SEXES))) for name in COMPONENTS}
    shortfalls: list[Shortfall] = []
    birth_shares = np.array([drivers.share_of_girls, 1 - drivers.share_of_girls])

    for index, year in enumerate(drivers.years):
        progress(index / count)
        step = _Year(drivers, year, {name: each[index] for name, each in components.items()}, shortfalls)
        start, end = moved_up(population[index]), population[index + 1]
        end[..., _OLDER] = step.survivors(start, _OLDER, _EXPOSURE)
        women = (start[:, FEMALE, _OLDER] + end[:, FEMALE, _OLDER]) / 2
        births = (drivers.fertility.at(year)[:, FEMALE, _OLDER] * women).sum(axis=1)
        start[..., 0] = components["births"][index] = births[:, None] * birth_shares
        end[..., _BORN] = step.survivors(start, _BORN, _INFANT_EXPOSURE)
        if drivers.national and year < drivers.national.totals.years[-1]:
            before = end.sum(axis=-1)
            end[:] = _held_to(drivers.national, year + 1, end)
            components["adjustment"][index] = end.sum(axis=-1) - before

    notes = [*drivers.notes, *_shortfall_warning(drivers, shortfalls)]
    dates = range(drivers.years[0], drivers.years[-1] + 2)
    return Projected(drivers.regions, drivers.ages, dates, population, components, shortfalls, notes)


class _Year:
    """The migration and deaths of one year. It adds them to `totals` as it goes."""

    def __init__(self, drivers: Drivers, year: int, totals: dict[str, Floats], shortfalls: list[Shortfall]) -> None:
        self._drivers, self._year, self._totals, self._shortfalls = drivers, year, totals, shortfalls
        self._values: dict[int, Floats] = {}

    def survivors(self, everyone: Floats, ages: slice, exposure: float) -> Floats:
        """Return the people of these ages at the end of the year."""
        start = everyone[..., ages]
        events = self._migration(start, ages)
        present = start.copy()
        for name, people in events.items():
            (np.add if COMPONENTS[name] > 0 else np.subtract)(present, people, out=present)
        if present.min() < 0:
            self._cut_departures(present, events, ages)
        at_risk = start + exposure * (present - start)
        events["deaths"] = np.minimum(self._at(self._drivers.mortality, ages) * at_risk, present)
        for name, people in events.items():
            self._totals[name] += people.sum(axis=-1)
        return present - events["deaths"]

    def _migration(self, start: Floats, ages: slice) -> dict[str, Floats]:
        drivers = self._drivers
        numbers = {
            "immigrants": drivers.immigrants,
            "emigrants": drivers.emigrants,
            "net_given": drivers.net,
            "moves_in": drivers.moves_in,
        }
        events = {name: self._at(each, ages) for name, each in numbers.items() if each}
        if drivers.emigration:
            events["emigrants"] = self._at(drivers.emigration, ages) * start
        if drivers.moves_out:
            events["moves_out"] = self._at(drivers.moves_out, ages) * start
        if drivers.pool_shares:
            events["moves_in"] = self._at(drivers.pool_shares, ages) * events["moves_out"].sum(axis=0)
        if flows := drivers.flows:
            movers = self._at(flows.probabilities, ages) * start[flows.origins]
            events["moves_in"] = summed_by_region(flows.arriving, movers)
        return events

    def _at(self, by_year: ByYear, ages: slice) -> Floats:
        """Interpolate once for both the newborn and the others."""
        if id(by_year) not in self._values:
            self._values[id(by_year)] = by_year.at(self._year)
        return self._values[id(by_year)][..., ages]

    def _cut_departures(self, present: Floats, events: dict[str, Floats], ages: slice) -> None:
        """Only departures given as numbers can be too many. They are cut to the people who are there."""
        lacking = np.maximum(-present, 0)
        present += lacking
        for region, sex, age in np.argwhere(lacking > _NOBODY).tolist():
            people = float(lacking[region, sex, age])
            self._shortfalls.append(Shortfall(self._year, region, sex, age + ages.start, people))
        if "net_given" in events:
            cut = np.minimum(lacking, np.maximum(-events["net_given"], 0))
            events["net_given"], lacking = events["net_given"] + cut, lacking - cut
        if "emigrants" in events:
            events["emigrants"] = events["emigrants"] - lacking


def _held_to(national: National, date: int, population: Floats) -> Floats:
    """Scale the regions alike, so that each sex and age group adds up to the nation's."""
    totals, first_ages = national.totals.at(date), national.first_ages
    widths = np.diff([*first_ages, population.shape[-1]])

    def sums(people: Floats) -> Floats:
        by_sex = np.add.reduceat(people.sum(axis=0), first_ages, axis=1)
        return by_sex if len(totals) == len(SEXES) else by_sex.sum(axis=0, keepdims=True)

    # A group that no region has is shared out by the regions' sizes.
    sizes = population.sum(axis=(1, 2), keepdims=True) + _NOBODY
    weights = np.where(np.repeat(sums(population) > 0, widths, axis=1), population, sizes)
    return weights * np.repeat(totals / sums(weights), widths, axis=1)


def _shortfall_warning(drivers: Drivers, shortfalls: Sequence[Shortfall]) -> list[Message]:
    total = sum(each.people for each in shortfalls)
    if total < 0.5:  # Smooth curves give a sliver of a migrant to ages that have nobody.
        return []
    year, region, sex, age, people = next((each for each in shortfalls if each.people >= 0.05), shortfalls[0])
    place = place_of(None, Row(drivers.regions[region], "", SEXES[sex], year), drivers.ages[age])
    return [Message.warning("yearly.shortfall", place=place, people=people, total=total, count=len(shortfalls))]
