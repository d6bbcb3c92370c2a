"""Bring an input onto the projection's ages: single years, the last open, as reached by 31 December."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from mmsdesk.model.ages import AgeGroup, first_ages, widths
from mmsdesk.model.arrays import Floats, ratio
from mmsdesk.model.graduation import graduate
from mmsdesk.model.messages import Message
from mmsdesk.model.rates import SURVIVORS
from mmsdesk.projection.yearly.given import Given, Row, place_of

# The share of infant deaths that fall in the calendar year of birth.
_INFANTS_DYING_IN_YEAR_OF_BIRTH = 0.9
_RISE_IN_MORTALITY = 0.1  # Of its logarithm, for each year of old age.
_OPEN_FERTILE_YEARS = 5
_FIRST_FERTILE_AGE = 15
_MAIN_FERTILE_AGES = range(20, 40)


def age_layouts(given: Given) -> list[tuple[list[AgeGroup], list[int], Floats]]:
    """Sort the rows by the age groups that they fill, and check that those leave no age out.

    Return the groups, the rows' positions and their values, for each layout.
    """
    is_filled, rows = ~np.isnan(given.values), defaultdict(list)
    for at, filled in enumerate(is_filled):
        rows[filled.tobytes()].append(at)
    layouts = []
    for positions in rows.values():
        columns = np.flatnonzero(is_filled[positions[0]])
        groups = [given.ages[column] for column in columns]
        _check_tiling(given, given.rows[positions[0]], groups)
        layouts.append((groups, positions, given.values[positions][:, columns]))
    return layouts


def _check_tiling(given: Given, row: Row, groups: Sequence[AgeGroup]) -> None:
    is_fertility = given.kind.input == "fertility"
    reached = groups[0].first if is_fertility and groups else 0
    for group in groups:
        if group.first < reached:
            raise given.refuse(row, Message("yearly.ages_overlap"), group)
        if group.first > reached:
            raise given.refuse(row, Message("projection.missing"), AgeGroup(reached, group.first - 1))
        reached = group.end
    if not is_fertility and (later := next((age for age in given.ages if age.first >= reached), None)):
        raise given.refuse(row, Message("projection.missing"), later)


def by_single_year(given: Given, last: int, notes: list[Message]) -> Floats:
    """Return (rows × ages) values for the ages from 0 to `last`, which takes in all older ones."""
    single = np.zeros((len(given.rows), last + 1))
    for groups, positions, values in age_layouts(given):
        if given.kind.input == "fertility":
            groups = _ages_of_mothers(groups, values, last)
            if groups[0].first > _MAIN_FERTILE_AGES[0] or groups[-1].end <= min(_MAIN_FERTILE_AGES[-1], last - 1):
                place = place_of("fertility", given.rows[positions[0]])
                ages = AgeGroup(groups[0].first, groups[-1].end - 1).label
                notes.append(Message.warning("yearly.few_fertile_ages", place=place, ages=ages))
        closed = [group for group in groups if group.last is not None]
        end = closed[-1].end if closed else 0
        wide = np.zeros((len(values), max(last, groups[-1].first, end - (closed == groups)) + 1))
        if any(group.first != group.last for group in closed):
            notes.append(Message.note("yearly.graduated", input=given.label))
            wide[:, closed[0].first : end] = _graduated(given, closed, values[:, : len(closed)])
        elif closed:
            wide[:, closed[0].first : end] = values[:, : len(closed)]
        if end < wide.shape[1] and given.kind.input != "fertility":
            opened = None if closed == groups else values[:, -1:]
            wide[:, end:] = _oldest(given, given.rows[positions[0]], wide, end, opened, notes)
        weights = _standard_population(last, wide.shape[1])
        single[positions, :last] = wide[:, :last]
        single[positions, last] = (
            wide[:, last:].sum(axis=1) if given.kind.form == "number" else wide[:, last:] @ weights
        )
    return single


def _ages_of_mothers(groups: Sequence[AgeGroup], values: Floats, last: int) -> list[AgeGroup]:
    """Give “under 20” and “45 and over” the ages whose women such rates are for."""
    closed, youngest, oldest = list(groups), groups[0], groups[-1]
    if oldest.last is None:
        is_fertile = oldest.first < last and values[:, -1].any()
        closed[-1] = oldest.closed_at(oldest.first + (_OPEN_FERTILE_YEARS - 1 if is_fertile else 0))
    if len(groups) > 1 and youngest.first == 0 and youngest.end >= _FIRST_FERTILE_AGE - 2:
        as_wide_as_next = max(youngest.end - (closed[1].end - closed[1].first), 0)
        first = _FIRST_FERTILE_AGE if youngest.end > _FIRST_FERTILE_AGE else as_wide_as_next
        closed[0] = AgeGroup(first, youngest.last)
    return closed


def _standard_population(first: int, end: int) -> Floats:
    """Return the shares of these ages, of which the last is open."""
    people = np.append(SURVIVORS[first : end - 1], SURVIVORS[end - 1 :].sum())
    return people / people.sum()


def _oldest(given: Given, row: Row, wide: Floats, end: int, opened: Floats | None, notes: list[Message]) -> Floats:
    """Return the values from age `end` on, from the open group if there is one."""
    is_number, count = given.kind.form == "number", wide.shape[1] - end
    if opened is None:
        if given.kind.input == "mortality":
            raise given.refuse(row, Message("projection.missing"), AgeGroup(end, None))
        id = "yearly.none_above" if is_number else "yearly.held_above"
        notes.append(Message.warning(id, input=given.label, age=end - 1))
        return np.zeros(1) if is_number else wide[:, end - 1 : end]
    if is_number:
        return opened * _standard_population(end, wide.shape[1])
    if given.kind == ("mortality", "probability") and count > 1 and end and (opened == 1).any():
        notes.append(Message.note("yearly.mortality_extended", age=end))
        rising = 1 - (1 - wide[:, end - 1 : end]) ** np.exp(_RISE_IN_MORTALITY * np.arange(1, count + 1))
        return np.where(opened == 1, rising, opened)
    return opened


def _graduated(given: Given, groups: Sequence[AgeGroup], values: Floats) -> Floats:
    if given.kind == ("mortality", "probability"):  # As in an abridged life table: over the whole group.
        hazards = -np.log(np.maximum(1 - values, 1e-12)) / widths(groups)
        return 1 - np.exp(-_log_linear(groups, hazards))
    if given.kind == ("mortality", "rate"):
        return _log_linear(groups, values)
    means = values / widths(groups) if given.kind.form == "number" else values
    single = np.array([graduate(groups, np.maximum(each, 0))[1] for each in means])
    if (means < 0).any():
        single -= np.array([graduate(groups, np.maximum(-each, 0))[1] for each in means])
    return np.minimum(single, 1) if given.kind.form == "probability" else single


def _log_linear(groups: Sequence[AgeGroup], means: Floats) -> Floats:
    """Keep each group's mean. A spline would swing after the high mortality of infants."""
    first, width = first_ages(groups), widths(groups).astype(int)
    ages, logs = np.arange(first[0], groups[-1].end), np.log(np.maximum(means, 1e-12))
    shape = np.exp([np.interp(ages, first + (width - 1) / 2, each) for each in logs])
    own_means = np.add.reduceat(shape, np.cumsum(width) - width, axis=1) / width
    return shape * np.repeat(ratio(means, own_means), width, axis=1)


def by_age_reached(values: Floats, is_number: bool, is_mortality: bool) -> Floats:
    """Turn values by age at the event into values by the age reached in the year.

    Those who reach an age spend half of the year at it, and half at the age before.
    """
    stays = np.full(values.shape[-1], 0.5)
    stays[0] = _INFANTS_DYING_IN_YEAR_OF_BIRTH if is_mortality else 0.5
    stays[-1] = 1
    reached = values * stays
    reached[..., 1:] += (values * (1 - stays))[..., :-1]
    if not is_number:
        reached[..., -1] = values[..., -1]
    return reached


def moved_up(population: Floats) -> Floats:
    """Return a population of 1 January by the age that it reaches in the year."""
    reached = np.zeros_like(population)
    reached[..., 1:] = population[..., :-1]
    reached[..., -1] += population[..., -1]
    return reached
