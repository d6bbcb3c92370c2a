"""Add schedules up, so that each mover is counted once and each person once for each year at risk."""

import enum
from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.arrays import Floats, ratio
from mmsdesk.model.errors import InputError
from mmsdesk.model.faults import faults
from mmsdesk.model.messages import Message
from mmsdesk.model.names import cut_short
from mmsdesk.model.schedule import Schedule

# The key that marks a sum whose parts are still in the study, so that nothing counts both.
SUM_KEY = "added over"
_SAME_POPULATION = 0.005  # Allows for rounding.


class People(enum.Enum):
    """Whose moves the schedules of one time describe."""

    AUTOMATIC = "automatic"
    DIFFERENT = "different"  # As for sexes or areas.
    SAME = "same"  # As for reasons or destinations.


class Part(NamedTuple):
    """A schedule to be added, with what tells its population from an equal one of other people."""

    schedule: Schedule
    time: Hashable = None
    sex: str | None = None
    excluded: frozenset[AgeGroup] = frozenset()


class Sum(NamedTuple):
    """The new schedule, the ages to leave out of its fit, and how it was made."""

    schedule: Schedule
    excluded: frozenset[AgeGroup]
    how: Message
    notes: tuple[Message, ...]


def add_up(parts: Sequence[Part], people: People = People.AUTOMATIC) -> Sum:
    """Add up the parts, in the finest age groups that all can form. A sum is missing where any part is."""
    _check(parts)
    first = parts[0].schedule
    ages = _common_ages([part.schedule for part in parts])
    counted, rated = ("net", "net_rate") if first.is_net else ("migrants", "rate")
    notes: list[Message] = []
    if first.population is None and first.has_rates:
        rates, how = _of_rates(parts, ages, people)
        columns = {rated: rates}
    else:
        columns = {counted: np.sum([_regrouped(part, _movers(part.schedule), ages) for part in parts], axis=0)}
        how = Message("combining.migrants_added")
        if first.population is not None:
            columns["population"], how, notes = _population(parts, ages, people)
            if any(counted not in part.schedule.quantities for part in parts):  # They are not true counts.
                columns[rated] = ratio(columns.pop(counted), columns["population"])

    is_missing = np.isnan(list(columns.values())).any(axis=0)
    if is_missing.all() or len(ages) == 1 < len(first.ages):
        raise InputError.of("combining.no_common_ages")
    joined = {age for part in parts for age in part.schedule.ages} - set(ages)
    if widened := [age for age in ages if any(_is_within(each, age) for each in joined)]:
        notes.append(Message.note("combining.regrouped", ages=_labels(widened)))
    if missing := [ages[row] for row in np.flatnonzero(is_missing)]:
        notes.append(Message.warning("combining.missing", ages=_labels(missing), count=len(missing)))
    unused = {age for part in parts for age in part.excluded}
    if excluded := [age for age in ages if any(_is_within(each, age) for each in unused)]:
        notes.append(Message.note("combining.excluded", ages=_labels(excluded), count=len(excluded)))
    return Sum(Schedule(ages, **columns), frozenset(excluded), how, tuple(notes))  # type: ignore[arg-type]


def _check(parts: Sequence[Part]) -> None:
    first = parts[0].schedule
    for part in parts:
        each = part.schedule
        if _kind(each) != _kind(first):
            raise InputError.of(
                "combining.unlike_kinds", name=first.name, kind=_kind(first), other=each.name, other_kind=_kind(each)
            )
        # A bad value must not hide inside a sum.
        for fault in faults(each):
            if fault.fatal and (fault.quantity == "age" or each.ages[fault.row] not in part.excluded):
                raise InputError.of("combining.mend_first", fault=fault.message)


def _kind(schedule: Schedule) -> Message:
    if schedule.population is not None:
        return Message("combining.net_with_population" if schedule.is_net else "combining.with_population")
    if schedule.has_rates:
        return Message("combining.net_rates_alone" if schedule.is_net else "combining.rates_alone")
    return Message("combining.net_alone" if schedule.is_net else "combining.migrants_alone")


def _movers(schedule: Schedule) -> Floats:
    counts = schedule.net if schedule.is_net else schedule.migrants
    return schedule.observed * schedule.quantities["population"] if counts is None else counts


def _common_ages(schedules: Sequence[Schedule]) -> list[AgeGroup]:
    """Join groups that overlap, so that none has to be split."""
    ages: list[AgeGroup] = []
    for age in sorted({age for each in schedules for age in each.ages}, key=lambda age: age.order):
        if not ages or age.first >= ages[-1].end:
            ages.append(age)
        elif age.end > ages[-1].end:
            ages[-1] = AgeGroup(ages[-1].first, age.last)
    return ages


def _is_within(inner: AgeGroup, outer: AgeGroup) -> bool:
    return outer.first <= inner.first and inner.end <= outer.end


def _regrouped(part: Part, values: Floats, ages: Sequence[AgeGroup]) -> Floats:
    """Add a part's values up into these groups. A group that it does not cover wholly is missing."""
    own = part.schedule.ages
    if own == tuple(ages):
        return values
    rows = np.searchsorted([age.first for age in ages], [age.first for age in own], "right") - 1
    covered = np.bincount(rows, [age.end - age.first for age in own], len(ages))
    return np.where(covered == [age.end - age.first for age in ages], np.bincount(rows, values, len(ages)), np.nan)


def _of_rates(parts: Sequence[Part], ages: Sequence[AgeGroup], people: People) -> tuple[Floats, Message]:
    """The rates of the same people add up. Those of other people or times can only be averaged."""
    if odd := next((part for part in parts if not set(part.schedule.ages) <= set(ages)), None):
        raise InputError.of("combining.rates_of_unlike_ages", name=odd.schedule.name)
    total = np.sum([_regrouped(part, part.schedule.observed, ages) for part in parts], axis=0)
    times = len({part.time for part in parts})
    if times == len(parts) or people is People.DIFFERENT:
        return total / len(parts), Message("combining.rates_averaged")
    if people is People.AUTOMATIC:
        raise InputError.of("combining.whose_rates")
    return total / times, Message("combining.rates_added" if times == 1 else "combining.rates_added_and_averaged")


def _population(
    parts: Sequence[Part], ages: Sequence[AgeGroup], people: People
) -> tuple[Floats, Message, list[Message]]:
    """Add up the populations, taking only once each that several flows of one time share."""
    sizes = [_regrouped(part, part.schedule.quantities["population"], ages) for part in parts]
    kept: dict[Hashable, list[Floats]] = defaultdict(list)
    for part, size in zip(parts, sizes, strict=True):
        others = kept[part.time, None if people is People.SAME else part.sex]
        twin = None if people is People.DIFFERENT else _equal_among(others, size)
        if twin is not None:
            others[twin] = np.where(np.isnan(others[twin]), size, others[twin])
        elif others and people is People.SAME:
            raise InputError.of("combining.populations_differ", name=part.schedule.name)
        else:
            others.append(size)
    distinct = [size for others in kept.values() for size in others]
    if len(distinct) == 1:
        how = Message("combining.population_once")
    elif len(distinct) == len(parts):
        how = Message("combining.populations_added")
    else:
        how = Message("combining.shared_populations_added", count=len(distinct))
    by_sex = [(part, size) for part, size in zip(parts, sizes, strict=True) if part.time == parts[0].time]
    other_sex = [size for part, size in by_sex if part.sex != parts[0].sex]
    in_doubt = people is People.AUTOMATIC and _equal_among(other_sex, sizes[0]) is not None
    return np.sum(distinct, axis=0), how, [Message.warning("combining.sexes_equal")] * in_doubt


def _equal_among(others: Sequence[Floats], size: Floats) -> int | None:
    """Return the position of a population that equals this one wherever both are known."""
    if not others:
        return None
    stack = np.array(others)
    unknown = np.isnan(stack + size)
    equal = (unknown | (abs(stack - size) <= _SAME_POPULATION * size)).all(axis=1) & ~unknown.all(axis=1)
    return int(equal.argmax()) if equal.any() else None


def _labels(ages: Sequence[AgeGroup]) -> Message:
    return cut_short([age.label for age in ages], 5)
