"""Net migration as what is left when deaths have explained the change between two counts."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from mmsdesk.estimation.survivorship import with_life_expectancy
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError
from mmsdesk.model.key_words import sex_in
from mmsdesk.model.messages import Message

RESIDUAL_METHODS = ("vital", "forward", "reverse", "average")
BY_COHORT = 0  # In place of the years between the counts: each row is one cohort already.
_MOTHERS_AT_BIRTH = 15, 45


class Column(NamedTuple):
    """Values by age, in order. NaN is a blank."""

    ages: tuple[AgeGroup, ...]
    values: Floats


@dataclass(frozen=True, eq=False)
class Counts:
    """Two counts of the population of one or more areas, with what is known of deaths.

    Each area has "start" and "end". It may have "births", "deaths", "survival", "person_years", or
    "nation_start" with "nation_end".
    """

    areas: Mapping[str, Mapping[str, Column]] = field(default_factory=dict)
    years: int | None = None  # Between the counts, if their headings tell.

    @property
    def usual_method(self) -> str:
        return "vital" if all("deaths" in columns for columns in self.areas.values()) else "forward"

    def needs_life_expectancy(self, method: str | None) -> bool:
        """Tell whether the method works by survival, of which some area says nothing."""
        sources = {"survival", "person_years", "nation_start"}
        is_known = all(sources & columns.keys() for columns in self.areas.values())
        return not is_known and (method or self.usual_method) != "vital"


class Cohorts(NamedTuple):
    """An area's cohorts, by their age at the second count."""

    ages: tuple[AgeGroup, ...]
    start: Floats
    end: Floats
    survival: Floats
    deaths: Floats
    net: Floats


def residuals(
    counts: Counts, method: str | None = None, years: int | None = None, life_expectancy: float | None = None
) -> tuple[dict[str, Cohorts], list[Message]]:
    """Return the cohorts of each area, and notes on how their net migration was found."""
    years = counts.years if years is None else years
    if years is None:
        raise InputError.of("residual.no_interval")
    if not 0 <= years <= 50:
        raise InputError.of("residual.bad_interval", years=years)
    method = method or counts.usual_method
    if method not in RESIDUAL_METHODS:
        raise InputError.of("residual.no_such_method", name=method, known=list(RESIDUAL_METHODS))
    notes = [Message.note("residual.by_cohort") if years == BY_COHORT else Message.note("residual.by_age", years=years)]
    found = {}
    for name, columns in counts.areas.items():
        found[name], source = _cohorts(name, columns, method, years, life_expectancy)
        notes += [source] * all(note.id != source.id for note in notes)
    if any(np.isnan(each.net).any() for each in found.values()):
        notes.append(Message.note("residual.children"))
        found = {name: _with_children(name, each, _mothers(name, found), years) for name, each in found.items()}
    return found, notes


def _cohorts(
    name: str, columns: Mapping[str, Column], method: str, years: int, life_expectancy: float | None
) -> tuple[Cohorts, Message]:
    ages, end = columns["end"]
    blank = np.full(len(ages), np.nan)
    start = _earlier(columns["start"], ages, years)
    if "births" in columns:
        start = np.where(np.isnan(start), _earlier(columns["births"], ages, 0), start)
    if method == "vital":
        if "deaths" not in columns:
            raise InputError.of("residual.no_deaths", name=name)
        deaths = _earlier(columns["deaths"], ages, 0)
        return Cohorts(ages, start, end, blank, deaths, end - start + deaths), Message.note("residual.from_deaths")
    survival, source = _survival(name, columns, years, life_expectancy)
    if (bad := survival <= 0).any():
        raise InputError.of("residual.bad_survival", name=name, age=ages[int(bad.argmax())].label)
    forward = end - survival * start
    net = {"forward": forward, "reverse": forward / survival, "average": (forward + forward / survival) / 2}
    return Cohorts(ages, start, end, survival, blank, net[method]), source


def _survival(
    name: str, columns: Mapping[str, Column], years: int, life_expectancy: float | None
) -> tuple[Floats, Message]:
    """Return the share of each cohort that lives to the second count, and where that came from."""
    ages = columns["end"].ages

    def ratio(earlier: Column, later: Column) -> Floats:
        before = _earlier(earlier, ages, years)
        return _earlier(later, ages, 0) / np.where(before > 0, before, np.nan)

    if "survival" in columns:
        given = _earlier(columns["survival"], ages, 0)
        if (given > 2).any():
            raise InputError.of("residual.bad_survival", name=name, age=ages[int((given > 2).argmax())].label)
        return given, Message.note("residual.from_ratios")
    if {"nation_start", "nation_end"} <= columns.keys():
        return ratio(columns["nation_start"], columns["nation_end"]), Message.note("residual.from_nation")
    if years != BY_COHORT and "person_years" in columns:
        return ratio(columns["person_years"], columns["person_years"]), Message.note("residual.from_life_table")
    if years != BY_COHORT and life_expectancy is not None:
        lived = _person_years(life_expectancy)
        return ratio(lived, lived), Message.note("residual.from_life_expectancy", years=life_expectancy)
    raise InputError.of("residual.no_survival", name=name)


def _person_years(life_expectancy: float) -> Column:
    model = with_life_expectancy(life_expectancy)
    ages = (*(AgeGroup(age, age) for age in range(100)), AgeGroup(100, None))
    # A trace of the oldest keeps every ratio above zero.
    return Column(ages, np.interp(np.arange(101) + 0.5, model.ages, model.shares) + 1e-9)


def _earlier(column: Column, ages: tuple[AgeGroup, ...], years: int) -> Floats:
    """Add up a column over the ages that each group had so many years before. NaN if it has none."""
    sums = []
    for group in ages:
        first, end = group.first - years, group.end if group.last is None else group.end - years
        rows = [row for row, own in enumerate(column.ages) if own.first < end and first < own.end]
        covered = [age for row in rows for age in range(column.ages[row].first, column.ages[row].end)]
        if rows and covered != list(range(first, end)):
            raise InputError.of("residual.groups_do_not_fit", age=group.label, years=years)
        sums.append(column.values[rows].sum() if rows else np.nan)
    return np.array(sums)


def _mothers(name: str, found: Mapping[str, Cohorts]) -> Cohorts:
    """Return the women of the same area, or else the area's own adults."""

    def place(label: str) -> list[str]:
        return [word for word in label.split() if not sex_in(word)]

    women = (each for other, each in found.items() if sex_in(other) == "female" and place(other) == place(name))
    return next(women, found[name])


def _with_children(name: str, cohorts: Cohorts, mothers: Cohorts, years: int) -> Cohorts:
    """Let those born between the counts move with their mothers, as in United Nations (1992)."""
    net, is_blank = cohorts.net.copy(), np.isnan(cohorts.net)
    if years == BY_COHORT:  # The cohorts with no first count show the interval.
        years = min(cohorts.ages[int(is_blank.argmin())].first, _MOTHERS_AT_BIRTH[0])
    firsts = np.array([group.first for group in mothers.ages])
    for row in np.flatnonzero(is_blank).tolist():
        group = cohorts.ages[row]
        youngest, oldest = (age + group.first for age in _MOTHERS_AT_BIRTH)
        women = (youngest <= firsts) & (firsts < oldest)
        if group.end > years or np.isnan(cohorts.end[row]) or not mothers.end[women].sum() > 0:
            raise InputError.of("residual.value_lacking", name=name, age=group.label)
        share_of_interval = (group.first + group.end) / 2 / years
        net[row] = share_of_interval * cohorts.end[row] * np.nansum(mothers.net[women]) / mothers.end[women].sum()
    return cohorts._replace(net=net)
