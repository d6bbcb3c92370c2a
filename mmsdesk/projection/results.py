"""Everything that follows from a system, each part worked out when it is first asked for."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.names import cut_short
from mmsdesk.projection.growth import Growth, Stable, dominant_root
from mmsdesk.projection.life_table import LifeTable, life_table
from mmsdesk.projection.system import System

DEFAULT_YEARS = 50
MOST_YEARS = 10_000
_MOST_CELLS = 5_000_000
_LIKELY_EXPECTANCY, _LIKELY_NRR, _LIKELY_GMR = (20, 110), (0.2, 5), (0.01, 20)


class ZeroGrowth(NamedTuple):
    factors: Floats  # On each region's fertility.
    population: Floats  # The stationary one that today's turns into.


@dataclass(frozen=True, eq=False)
class Results:
    system: System
    years: int = DEFAULT_YEARS
    first_year: int = 0

    def __post_init__(self) -> None:
        system = self.system
        if missing := [flow for flow in system.flows if np.isnan(system.flow(*flow)).any()]:
            raise InputError(_flows_lacking(missing))
        if not 0 <= self.years <= MOST_YEARS:
            raise InputError.of("projection.bad_years", most=MOST_YEARS, years=self.years)

    @cached_property
    def life(self) -> LifeTable:
        return life_table(self.system)

    @cached_property
    def maternity(self) -> Floats:
        """The net maternity function: by age, the region where the birth takes place, and the parent's own."""
        return self.system.fertility[:, :, None] * self.life.person_years

    @property
    def nrr(self) -> Floats:
        return self.maternity.sum(axis=0)

    @cached_property
    def dominant_root(self) -> float:
        return dominant_root(self.nrr)

    @property
    def dates(self) -> list[int]:
        """The first year and the end of each step, the last of which reaches at least `years`."""
        width = self.system.width
        return [self.first_year + width * step for step in range(math.ceil(self.years / width) + 1)]

    @cached_property
    def path(self) -> Floats:
        """The population by date, age and region."""
        if len(self.dates) * self.system.population.size > _MOST_CELLS:
            raise InputError.of("projection.too_many_rows", years=self.years, most=_MOST_CELLS)
        return self._growth.project(self.system.population, len(self.dates) - 1)

    @cached_property
    def stable(self) -> Stable:
        return self._growth.stable(self.system.population)

    @property
    def intrinsic_rate(self) -> float:
        return self.stable.growth / self.system.width

    @cached_property
    def zero_growth(self) -> dict[str, ZeroGrowth]:
        """By alternative. A is absent where it has no positive solution."""
        factors = {"B": self._growth.common_factors(), "A": self._growth.replacing_factors()}
        return {
            name: ZeroGrowth(each, self._growth.with_fertility_times(each).stable(self.system.population).population)
            for name, each in sorted(factors.items())
            if each is not None
        }

    @cached_property
    def warnings(self) -> list[Message]:
        system, found = self.system, []
        if self.life.exponential:
            ages = [system.ages[age].label for age in self.life.exponential]
            found.append(Message.warning("projection.exponential_used", ages=cut_short(ages, 6)))
        low, high = _LIKELY_EXPECTANCY
        for region, years in zip(system.regions, self.life.expectancy.sum(axis=0), strict=True):
            if not low <= years <= high:
                found.append(Message.warning("projection.odd_expectancy", region=region, years=years))
                break
        if not _LIKELY_NRR[0] <= self.dominant_root <= _LIKELY_NRR[1]:
            found.append(Message.warning("projection.odd_reproduction", rate=self.dominant_root))
        leaving = system.migration[:-1].sum(axis=(0, 1)) * system.width
        if leaving.any() and not _LIKELY_GMR[0] <= leaving.max() <= _LIKELY_GMR[1]:
            region = system.regions[leaving.argmax()]
            found.append(Message.warning("projection.odd_migration", region=region, gmr=leaving.max()))
        return found

    @cached_property
    def _growth(self) -> Growth:
        return Growth(self.life, self.system.fertility)


def _flows_lacking(flows: list[tuple[str, str]]) -> Message:
    (origin, destination), *others = flows
    if not others:
        return Message("projection.flow_lacking", origin=origin, destination=destination)
    return Message(
        "projection.flows_lacking",
        origin=origin,
        destination=destination,
        count=len(others),
        other_origin=others[0][0],
        other_destination=others[0][1],
    )
