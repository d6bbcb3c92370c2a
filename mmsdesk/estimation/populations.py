"""Estimates that involve a population by age: rates from a profile, and migrants from rates."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mmsdesk.estimation.estimate import AGES, Estimate
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError
from mmsdesk.model.graduation import graduate
from mmsdesk.model.messages import Message


class ByAge(NamedTuple):
    """Counts or shares by age, for one or more areas. Ages are in order, and no value is missing."""

    ages: tuple[AgeGroup, ...]
    areas: Mapping[str, Floats]

    @property
    def together(self) -> Floats:
        return np.sum(list(self.areas.values()), axis=0)


def from_profile(migrants: ByAge, population: ByAge, crude_rate: float) -> Estimate:
    """M(x) = crude rate × N(x) / C(x) (Rogers 1978), split into single years that keep each group's rate."""
    ages = migrants.ages
    if ages != population.ages:
        odd = min(set(ages) ^ set(population.ages), key=lambda group: group.order)
        raise InputError.of("estimation.ages_differ", age=odd.label)
    if [group.first for group in ages] != [0, *(group.end for group in ages[:-1])] or ages[0].last is None:
        raise InputError.of("estimation.ages_have_gaps")
    movers, people = migrants.together, population.together
    if not people.all():
        raise InputError.of("estimation.no_population", age=ages[int(people.argmin())].label)
    rates = crude_rate * (movers / movers.sum()) / (people / people.sum())
    closed = [group for group in ages if group.last is not None]
    single = graduate(closed, rates[: len(closed)])[1][: len(AGES)]
    rest = len(AGES) - len(single)
    warnings = (
        (Message.warning("estimation.last_rate_extended", age=len(single), group=ages[-1].label),) if rest else ()
    )
    return Estimate("From a profile", np.append(single, np.full(rest, rates[-1])), warnings=warnings)


def expected_migrants(estimate: Estimate, ages: tuple[AgeGroup, ...], people: Floats) -> Floats:
    expected = estimate.by_group(ages) * people
    if not expected.sum() > 0:
        raise InputError.of("estimation.nobody_moves")
    return expected


def whole_numbers(shares: Floats, total: int) -> np.ndarray:
    """`total` in proportion to `shares`; those with the largest remainders are rounded up."""
    exact = total * shares / shares.sum()
    counts = np.floor(exact).astype(int)
    counts[np.argsort(counts - exact, kind="stable")[: total - counts.sum()]] += 1
    return counts
