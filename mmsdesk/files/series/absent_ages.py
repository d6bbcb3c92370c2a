"""Lists that have a row only where somebody moved, so that an age with no row is zero."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from mmsdesk.files.cells.age_labels import age_groups, age_label
from mmsdesk.files.questions import Answer, Question
from mmsdesk.files.series.overlaps import are_apart
from mmsdesk.files.series.values_by_age import Series, ValuesByAge
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.messages import Message

# Fewer gaps than this are slips, or rows that were left out on purpose.
_FEWEST_GAPS = 5
# A count of up to this many is often next to a zero.
_SMALL = 4


def with_absent_ages(data: ValuesByAge, choice: str | None) -> ValuesByAge:
    """Fill in zeros where the user says so or the counts show it, and ask where they leave doubt."""
    if choice == "missing":
        return data
    tables: dict[int, list[Series]] = defaultdict(list)
    for series in data.series:
        # A table with a column of names is this program's own, which leaves no zero out.
        if (series.quantity in ("migrants", "net") and not series.name) or (choice and series.quantity != "population"):
            tables[series.table].append(series)
    # A list with a population has a reason to give every age.
    with_population = {series.table for series in data.populations}
    filled: dict[Series, Series] = {}
    for table, members in tables.items():
        if not choice and (table in with_population or any((each.values == 0).any() for each in members)):
            continue
        ages = _all_ages(members)
        if (rows := _rows_among(members, ages)) and (choice or _are_zeros(rows, len(members))):
            filled |= {series: _filled(series, ages, found) for series, found in rows.items()}
    if not filled:
        return data
    count = sum(len(after.ages) - len(before.ages) for before, after in filled.items())
    before, after = next(iter(filled.items()))
    age = after.ages[int((after.cells.rows < 0).argmax())].label
    make = Message.note if choice else Message.warning
    note = make("series.absent_are_zero", count=count, age=age, cell=before.cell(0) or "")
    return data.then((filled.get(series, series) for series in data.series), [note])


def _all_ages(members: list[Series]) -> tuple[AgeGroup, ...]:
    """Return the ages of the table as a whole, with the groups that no series has."""
    runs = {id(series.ages): series.ages for series in members}
    found = {age for run in runs.values() for age in run}
    if all(series.bare_last_age for series in members) and len(runs) > 1:
        # The widths of bare first ages were guessed from each series' own few rows.
        labels = (age_label(str(first)) for first in sorted({age.first for age in found}))
        found = set(age_groups([label for label in labels if label], None))
    closed = [age for age in found if age.last is not None]
    if len(widths := {age.end - age.first for age in closed}) == 1:
        firsts, width = [age.first for age in closed], widths.pop()
        found |= {AgeGroup(first, first + width - 1) for first in range(min(firsts), max(firsts), width)}
    return tuple(sorted(found, key=lambda age: age.order))


def _rows_among(members: list[Series], ages: tuple[AgeGroup, ...]) -> dict[Series, list[int]]:
    """For each series that lacks some of the ages, return the places of those that it has."""
    if not are_apart(ages):
        return {}
    places = {age.first: row for row, age in enumerate(ages)}
    rows = {each: [places[age.first] for age in each.ages] for each in members if len(each.ages) < len(ages)}
    return {series: found for series, found in rows.items() if len(set(found)) == len(found)}


def _are_zeros(rows: dict[Series, list[int]], series_count: int) -> bool:
    """Judge by the counts next to the gaps. Small ones down to 1 mean that only zeros are left out."""
    beside = []
    for series, found in rows.items():
        gaps = np.flatnonzero(np.diff(found) > 1)
        beside.append(np.minimum(np.abs(series.values[gaps]), np.abs(series.values[gaps + 1])))
    counts = np.concatenate(beside)
    counts = counts[np.isfinite(counts)]
    if counts.size < _FEWEST_GAPS:
        return False
    if counts.min() == 1 and np.median(counts) <= _SMALL:
        return True
    # Weighted counts, or a list that withholds small ones: the gaps are where values are lowest.
    is_scattered = len({tuple(found) for found in rows.values()}) > max(1, series_count / 4)
    if is_scattered and np.median(counts) < np.nanmedian(np.abs(np.concatenate([each.values for each in rows]))):
        raise Question(
            Message("series.what_is_absent", count=len(rows)),
            [
                Answer(Message("series.absent_zero"), {"absent": "zero"}, ("--absent", "zero")),
                Answer(
                    Message("series.absent_missing"),
                    {"absent": "missing"},
                    ("--absent", "missing"),
                ),
            ],
        )
    return False


def _filled(series: Series, ages: tuple[AgeGroup, ...], rows: list[int]) -> Series:
    whole = replace(series, ages=tuple(ages[row] for row in rows)).at([(age, 0) for age in ages])
    values = np.zeros(len(ages))
    values[rows] = series.values
    return replace(whole, ages=ages, values=values, bare_last_age=series.bare_last_age and ages[-1])
