"""The part of an assumption that the user is looking at, added up as one series."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mmsdesk.assumptions.assumption import Assumption
from mmsdesk.assumptions.levels import flows_of
from mmsdesk.assumptions.past import Past
from mmsdesk.assumptions.plan import Measure, Scope
from mmsdesk.model.ages import OLDEST_AGE
from mmsdesk.model.arrays import Floats, ratio


def measures_for(past: Past, scope: Scope) -> list[Measure]:
    """Return the measures in which a scope's level can be given, with the usual one first."""
    members = past.members(scope)
    series = [past.series[at] for at in members]
    if not all(each.is_counted for each in series):
        return ["gmr"]
    if all(flows_of(past, members)):
        return ["net"]
    has_rates = all(each.latest.schedule.has_rates and not each.is_net for each in series)
    return ["total", "gmr"] if has_rates else ["total"]


@dataclass(frozen=True, eq=False)
class Focus:
    """Totals add up, net totals are arrivals less departures, and GMRs are averaged."""

    assumption: Assumption
    scope: Scope
    measure: Measure

    @cached_property
    def members(self) -> list[int]:
        return self.assumption.past.members(self.scope)

    @cached_property
    def weights(self) -> Floats:
        """What each member counts for."""
        if self.measure == "gmr":
            return np.full(len(self.members), 1 / len(self.members))
        if self.measure == "total":
            return np.ones(len(self.members))
        arrivals, departures = flows_of(self.assumption.past, self.members)
        return np.isin(self.members, arrivals) - np.isin(self.members, departures).astype(float)

    @cached_property
    def observed_parts(self) -> Floats:
        """Each member's level in each observed year."""
        past = self.assumption.past
        if self.measure != "gmr":
            return past.levels[self.members]
        rows = ([past.series[at].by_year.get(year) for year in past.years] for at in self.members)
        return np.array([[job.schedule.gmr if job else np.nan for job in row] for row in rows])

    @property
    def observed(self) -> Floats:
        """The level in each observed year. It is NaN where a member lacks the year."""
        return self.weights @ self.observed_parts

    def assumed(self, variant: str) -> Floats:
        """Return the level in each future year."""
        if self.measure != "gmr":
            return self.weights @ self.assumption.levels[variant][self.members]
        futures = (self.assumption.future(at, variant) for at in self.members)
        return self.weights @ [
            np.nansum(each.rates * [age.last is not None for age in each.ages], axis=1) for each in futures
        ]

    def assumed_by_age(self, variant: str) -> Floats:
        """Return (years × every age) migrants, or rates for a GMR. Open groups are left out."""
        total = np.full((len(self.assumption.years), OLDEST_AGE + 1), np.nan)
        for at, weight in zip(self.members, self.weights, strict=True):
            future = self.assumption.future(at, variant)
            closed = [age.first for age in future.ages if age.last is not None]
            values = (future.rates if self.measure == "gmr" else future.migrants)[:, : len(closed)]
            total[:, closed] = np.nan_to_num(total[:, closed]) + weight * values
        return total

    @cached_property
    def base_by_age(self) -> Floats:
        """The same from the raw values of the base years, at the base level."""
        total = np.full(OLDEST_AGE + 1, np.nan)
        for at, weight in zip(self.members, self.weights, strict=True):
            if at in self.assumption.basis.sums:
                values = weight * self._raw(at)
                total = np.where(np.isnan(values), total, np.nan_to_num(total) + values)
        return total

    def _raw(self, position: int) -> Floats:
        """Return one series' values at every age. An age group is spread evenly."""
        basis, values = self.assumption.basis, np.full(OLDEST_AGE + 1, np.nan)
        schedule, (ages, population) = basis.sums[position].schedule, basis.frames[position]
        for age, value in zip(schedule.ages, schedule.observed.tolist(), strict=True):
            values[age.first : age.end] = np.nan if age.last is None else value
        if self.measure == "gmr":
            return values
        years = len(basis.past.series[position].by_year.keys() & set(basis.years))
        if population is None:
            return values * (1 / years if schedule.is_net else basis.levels[position])
        people = np.full(len(values), np.nan)
        people[[age.first for age in ages]] = population
        values = values * people
        return values if schedule.is_net else ratio(values * basis.levels[position], np.nansum(values))

    def given(self, variant: str) -> dict[int, float]:
        """Return the levels that the user gave for exactly this scope, by year."""
        levels, scope = self.assumption.plan.levels_of(variant), set(self.scope)
        return {each.year: each.value for each in levels if set(each.scope) == scope and each.measure == self.measure}
