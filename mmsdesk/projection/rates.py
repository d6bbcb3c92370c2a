"""A table of regions as a system of rates."""

import math
from typing import NamedTuple

import numpy as np

from mmsdesk.model.ages import AgeGroup, first_ages
from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.projection.checks import FERTILE_AGES, cell_faults, cell_place, check_columns, rows_by_age
from mmsdesk.projection.regions import COUNTS, EVENTS, RegionTable, Role
from mmsdesk.projection.system import System

_LARGEST_RATE = 2.0
_OPEN_DEATH_RATE = 0.12  # Typical of 75+ or 80+.
_MOST_PER_PERSON = {"births": 1.0, "deaths": 10.0, "moves": 100.0}


class Rates(NamedTuple):
    system: System
    moves_are_counts: bool
    notes: tuple[Message, ...]


def rates_of(table: RegionTable) -> Rates:
    ages, rows = rows_by_age(table)
    check_columns(table)
    for _, _, message in cell_faults(table):
        raise InputError(message)
    cells = table.numbers[np.array(rows)]  # By age, region and column.
    population = cells[:, :, table.positions("population")[0]]
    units = _units(table, cells, population)
    notes = [*_unit_notes(table, units)]
    with np.errstate(over="ignore"):
        rates = {at: cells[:, :, at] / (per or population) for at, per in units.items()}

    if "(" in (heading := table.columns[table.positions("population")[0]].heading):
        notes.insert(0, Message.note("projection.units_of_size", heading=heading))
    size = len(table.regions)
    migration = np.full((len(ages), size, size), np.nan)
    for at in table.positions("moves"):
        destination = table.regions.index(table.region_named(table.columns[at].destination) or "")
        if np.nansum(rates[at][:, destination]):
            notes.append(Message.note("projection.moves_within"))
        rates[at][:, destination] = 0
        migration[:, destination] = rates[at]
    migration[:, range(size), range(size)] = 0
    _check_sizes(table, ages, rates)
    fertility, mortality = rates[table.positions("births")[0]], rates[table.positions("deaths")[0]]
    if np.isnan(fertility).any():
        notes.append(Message.note("projection.blank_births", first=FERTILE_AGES.start, end=FERTILE_AGES.stop))
    system = _evened(System(table.regions, tuple(ages), population, np.nan_to_num(fertility), mortality, migration))
    if len(system.ages) < len(ages):
        notes.append(Message.note("projection.groups_joined", width=system.width))
    for region in np.array(table.regions)[system.mortality[-1] < 1e-9]:
        raise InputError.of("projection.no_deaths", region=region, age=ages[-1].label)
    are_counts = all(units[at] == COUNTS for at in table.positions("moves"))
    return Rates(system, are_counts, tuple(dict.fromkeys(notes)))


def _units(table: RegionTable, cells: Floats, population: Floats) -> dict[int, float]:
    """Small fractions are rates, unless they are counts of a population in millions, which the deaths betray."""

    def are_fractions(role: Role) -> bool:
        values = np.nan_to_num(cells[:, :, [at for at in table.positions(role) if table.columns[at].per is None]])
        return bool((values % 1).any() and values.max() <= _LARGEST_RATE)

    def oddness(rate: float) -> float:
        return abs(math.log(max(rate, 1e-300) / _OPEN_DEATH_RATE))

    oldest = cells[-1, :, table.positions("deaths")[0]]
    in_millions = are_fractions("deaths") and oddness(oldest.sum() / population[-1].sum()) < oddness(oldest.mean())
    guesses = {role: 1.0 if are_fractions(role) and not in_millions else COUNTS for role in EVENTS}
    columns = enumerate(table.columns)
    return {at: guesses[each.role] if each.per is None else each.per for at, each in columns if each.role in EVENTS}


def _unit_notes(table: RegionTable, units: dict[int, float]) -> list[Message]:
    roles: dict[float, dict[str, None]] = {}
    for at, per in units.items():
        # Whole counts are what anyone would expect.
        if any(units.values()) or np.nansum(table.numbers[:, at] % 1):
            roles.setdefault(per, {})[table.columns[at].role] = None
    ids = {COUNTS: "projection.read_as_counts", 1.0: "projection.read_per_person"}
    return [
        Message.note(ids.get(per, "projection.read_per_people"), people=per, roles=list(roles[per])) for per in roles
    ]


def _check_sizes(table: RegionTable, ages: list[AgeGroup], rates: dict[int, Floats]) -> None:
    for at, values in rates.items():
        column = table.columns[at]
        for age, region in np.argwhere(values > _MOST_PER_PERSON[column.role]):
            place = cell_place(table.regions[region], ages[age].label, column.heading)
            raise InputError.of("projection.rate_too_high", place=place, rate=values[age, region], role=column.role)


def _evened(system: System) -> System:
    """Groups such as 0 and 1-4 joined, with their rates weighted by population."""
    *closed, last = system.ages
    width = max(age.end - age.first for age in closed)
    for age in closed:
        if age.first // width != (age.end - 1) // width or (age is closed[-1] and age.end % width):
            raise InputError.of("projection.uneven_groups", age=age.label, width=width)
    starts = np.flatnonzero(first_ages(system.ages) % width == 0)
    if len(starts) == len(system.ages):
        return system
    population = np.add.reduceat(system.population, starts)

    def joined(rates: Floats) -> Floats:
        each, whole = (p if rates.ndim == 2 else p[:, None, :] for p in (system.population, population))
        return np.add.reduceat(rates * each, starts) / whole

    ages = (*(AgeGroup(first, first + width - 1) for first in range(0, last.first, width)), last)
    return System(
        system.regions, ages, population, *map(joined, (system.fertility, system.mortality, system.migration))
    )
