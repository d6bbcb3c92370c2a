"""Edits of the study. Each returns the next state, or raises InputError and changes nothing."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from mmsdesk.fitting.initial import initial_curve
from mmsdesk.fitting.settings import Settings
from mmsdesk.model.ages import OLDEST_AGE, AgeGroup
from mmsdesk.model.errors import InputError
from mmsdesk.model.schedule import ALL_QUANTITIES, Schedule
from mmsdesk.study.state import Entry, State
from mmsdesk.study.study import Study

# A cell of the data grid: a quantity, "age", "weight" or "use", and a row.
Cell = tuple[str, int]
CellValue = float | bool | AgeGroup


def change_settings(state: State, ids: Iterable[int], change: Callable[[Settings], Settings]) -> State:
    entries = (state.by_id[each] for each in ids)
    return state.with_entries(replace(entry, settings=change(entry.settings)) for entry in entries)


def copy_settings(state: State, source: int, ids: Iterable[int]) -> State:
    """Copy one schedule's settings to others, which keep those that describe their own data."""
    model = state.by_id[source].settings
    return change_settings(state, ids, lambda own: for_same_data(model, own))


def for_same_data(new: Settings, old: Settings) -> Settings:
    """Return the new settings, with what the old ones say about the data themselves."""
    return replace(new, excluded=old.excluded, weights=old.weights, interval=old.interval, age_at_end=old.age_at_end)


def start_from_own_values(study: Study, ids: Iterable[int]) -> State:
    """Choose "from my values only", and take any value that the user left out from the fit."""
    entries = []
    for entry in (study.state.by_id[each] for each in ids):
        fit = study.fit(entry)
        curve = initial_curve(entry.job, fit.curve if fit else None)
        settings = replace(entry.settings, only_initial=True, family=curve.family.name)
        for classic, search in zip(curve.family.classic, curve.family.search, strict=True):
            if not {classic.name, search.name} & set(settings.initial_values):
                settings = settings.with_constraint(classic.name, initial=curve.parameters[classic.name])
        entries.append(replace(entry, settings=settings))
    return study.state.with_entries(entries)


def set_cells(state: State, entry_id: int, cells: Mapping[Cell, CellValue]) -> State:
    """Set cells of the data grid. Rows past the end are added, and NaN empties a cell."""
    entry = state.by_id[entry_id]
    old_ages = entry.schedule.ages
    ages = list(old_ages)
    for row in range(1 + max((row for _, row in cells), default=-1)):
        age = cells.get(("age", row))
        if row == len(ages):
            ages.append(age if isinstance(age, AgeGroup) else _following(ages))
        elif isinstance(age, AgeGroup):
            ages[row] = age
    rows = [row if row < len(old_ages) else None for row in range(len(ages))]
    numbers = {cell: value for cell, value in cells.items() if not isinstance(value, AgeGroup)}
    schedule = entry.schedule.with_rows(rows, ages).with_values(
        {cell: value for cell, value in numbers.items() if cell[0] in ALL_QUANTITIES}
    )

    excluded, weights = set(), {}
    for row, age in enumerate(ages):
        before = old_ages[row] if row < len(old_ages) else age
        if not numbers.get(("use", row), before not in entry.settings.excluded):
            excluded.add(age)
        weight = numbers.get(("weight", row), entry.settings.weights.get(before, 1.0))
        weights[age] = weight if weight == weight else 1.0
    settings = replace(entry.settings, excluded=frozenset(excluded), weights=weights)
    return state.with_entries([replace(entry, schedule=schedule, settings=settings)])


def insert_row(state: State, entry_id: int, after: int) -> State:
    """Insert an empty row below row `after`, for the age that follows it."""
    ages = list(state.by_id[entry_id].schedule.ages)
    rows: list[int | None] = list(range(len(ages)))
    ages.insert(after + 1, _following(ages[: after + 1]))
    rows.insert(after + 1, None)
    return _with_rows(state, entry_id, rows, ages)


def delete_rows(state: State, entry_id: int, doomed: Collection[int]) -> State:
    ages = state.by_id[entry_id].schedule.ages
    rows = [row for row in range(len(ages)) if row not in doomed]
    if not rows:
        raise InputError.of("study.needs_an_age")
    return _with_rows(state, entry_id, rows, [ages[row] for row in rows])


def add_schedules(
    state: State, schedules: Iterable[Schedule], settings: Settings | None = None, added: bool = False
) -> State:
    """Add schedules to the study. A name that is already taken gets a number."""
    taken = {entry.schedule.name for entry in state.entries}
    entries, settings = [], settings or Settings()
    for schedule in schedules:
        name, number = schedule.name, 1
        while name in taken:
            number += 1
            name = f"{schedule.name} ({number})"
        taken.add(name)
        named = schedule if name == schedule.name else replace(schedule, name=name)
        entries.append(Entry(named, settings, added))
    return replace(state, entries=(*state.entries, *entries))


def remove_schedules(state: State, ids: Collection[int]) -> State:
    doomed = set(ids)
    return replace(state, entries=tuple(entry for entry in state.entries if entry.id not in doomed))


def rename_schedule(state: State, entry_id: int, name: str) -> State:
    name = name.strip()
    if not name:
        raise InputError.of("study.needs_a_name")
    if any(entry.schedule.name == name and entry.id != entry_id for entry in state.entries):
        raise InputError.of("study.name_taken", name=name)
    entry = state.by_id[entry_id]
    return state.with_entries([replace(entry, schedule=replace(entry.schedule, name=name))])


def _with_rows(state: State, entry_id: int, rows: Sequence[int | None], ages: Sequence[AgeGroup]) -> State:
    entry = state.by_id[entry_id]
    settings = replace(
        entry.settings,
        excluded=entry.settings.excluded & set(ages),
        weights={age: weight for age, weight in entry.settings.weights.items() if age in ages},
    )
    return state.with_entries([replace(entry, schedule=entry.schedule.with_rows(rows, ages), settings=settings)])


def _following(ages: Sequence[AgeGroup]) -> AgeGroup:
    """Return the next age group of the same width."""
    if not ages:
        return AgeGroup(0, 0)
    first, last = ages[-1]
    if last is None or 2 * last - first >= OLDEST_AGE:
        raise InputError.of("study.no_next_age", age=ages[-1].label)
    return AgeGroup(last + 1, 2 * last - first + 1)
