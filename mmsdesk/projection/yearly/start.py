"""The population that a projection starts from, and the national totals that it is held to."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.projection.yearly.by_year import ByYear
from mmsdesk.projection.yearly.given import Given, Row
from mmsdesk.projection.yearly.kinds import SEXES
from mmsdesk.projection.yearly.places import rows_by_place
from mmsdesk.projection.yearly.single_years import age_layouts, by_single_year


class National(NamedTuple):
    """Totals on 1 January, as (sexes × age groups). One row stands for both sexes together."""

    totals: ByYear
    first_ages: list[int]


def natural_first_year(population: Given, others: Iterable[Given]) -> int:
    """Return the population's latest year, or else the first that any other input gives, or 0."""
    years = [row.year for row in population.rows if row.year is not None]
    elsewhere = (row.year for each in others for row in each.rows if row.year is not None)
    return max(years) if years else min(elsewhere, default=0)


def starting_population(given: Given, first_year: int, notes: list[Message]) -> tuple[tuple[str, ...], Floats]:
    """Return the regions, and their population on 1 January as (regions × sexes × ages)."""
    years = sorted({row.year for row in given.rows if row.year is not None})
    year = first_year
    if years and first_year not in years:
        if first_year - 1 not in years:
            raise InputError.of("yearly.no_population_then", year=str(first_year), years=list(map(str, years[-6:])))
        year = first_year - 1
        notes.append(Message.warning("yearly.population_of_december", year=str(year), first=str(first_year)))
    elif len(years) > 1:
        notes.append(Message.note("yearly.other_populations", year=str(year)))
    regions = tuple(dict.fromkeys(row.region for row in given.rows))
    regions = tuple(filter(None, regions)) or regions
    given = given.only([at for at, row in enumerate(given.rows) if row.year in (year, None) and row.region in regions])

    # Rows may end at different open groups. The latest one loses no detail.
    oldest = max((groups[-1] for groups, _, _ in age_layouts(given)), key=lambda age: age.first)
    last = oldest.first if oldest.last is None else oldest.last
    if last < 1:
        raise InputError.of("yearly.population_without_ages")
    if oldest.last is not None:
        notes.append(Message.note("yearly.last_age_is_open", age=last))
    values, rows = by_single_year(given, last, notes), rows_by_place(given)
    positions = []
    for region in regions:
        for sex in SEXES:
            if not (own := rows[region, ""][sex]):
                raise given.refuse(Row(region, "", sex, year if years else None), Message("yearly.sex_lacking"))
            positions.append(own[year if year in own else None])
    return regions, values[positions].reshape(len(regions), len(SEXES), last + 1)


def national_totals(given: Given, population: Floats, years: range, notes: list[Message]) -> National | None:
    """Return the totals after the start. Before the first, they run from the starting population."""
    if undated := next((row for row in given.rows if row.year is None), None):
        raise given.refuse(undated, Message("yearly.national_without_year"))
    sexes = SEXES if any(row.sex for row in given.rows) else ("",)
    later = [at for at, row in enumerate(given.rows) if (row.year or 0) > years[0] and row.sex in sexes]
    if not later:
        notes.append(Message.note("yearly.national_not_used", year=str(years[0])))
        return None
    given = given.only(later)
    (groups, _, values), *others = age_layouts(given)
    if others:
        raise given.refuse(given.rows[others[0][1][0]], Message("yearly.national_ages_differ"))
    last = population.shape[-1] - 1
    if groups[-1].end <= last:
        raise given.refuse(given.rows[0], Message("projection.missing"), AgeGroup(groups[-1].end, None))
    first_ages = [group.first for group in groups if group.first <= last]
    values = np.add.reduceat(values, range(len(first_ages)), axis=1)

    rows, *other_places = rows_by_place(given).values()
    if other_places:
        raise InputError.of("yearly.national_with_regions")
    dated = sorted({row.year or 0 for row in given.rows})
    if absent := next((Row("", "", sex, year) for year in dated for sex in sexes if year not in rows[sex]), None):
        raise given.refuse(absent, Message("yearly.sex_lacking"))
    start = np.add.reduceat(population.sum(axis=0), first_ages, axis=1)
    totals = [start if sexes == SEXES else start.sum(axis=0, keepdims=True)]
    totals += [values[[rows[sex][year] for sex in sexes]] for year in dated]
    if dated[-1] <= years[-1]:
        notes.append(Message.warning("yearly.national_ends", year=str(dated[-1])))
    return National(ByYear([years[0], *dated], np.array(totals)), first_ages)
