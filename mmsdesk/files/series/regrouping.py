"""Bringing migrants and their population onto the same age groups, by adding up the finer of the two."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mmsdesk.files.series.overlaps import are_apart
from mmsdesk.files.series.values_by_age import Series
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.places import Cells

# Closed groups that reach this age leave next to nobody out of an open group.
_NEARLY_EVERYONE = 99
_Ages = tuple[AgeGroup, ...]


class _Step(NamedTuple):
    """A group of the result, and the rows of the flow and of the population that make it up."""

    age: AgeGroup
    flow: range
    population: range


class Aligned(NamedTuple):
    flow: Series
    population: Series
    # The groups that were made by adding up finer ones.
    summed_flow: _Ages = ()
    summed_population: _Ages = ()


def aligned(flow: Series, population: Series) -> Aligned:
    """Put a flow and its population on the same ages, adding up whichever is finer.

    Rates are never added up. The population is missing at ages that its groups do not make up.
    """
    if flow.ages == population.ages:
        return Aligned(flow, population)
    if not (are_apart(flow.ages) and are_apart(population.ages)):
        return Aligned(flow, population.at(flow.slots))
    steps = _plan(flow.ages, population.ages, not flow.is_rate)
    ages = tuple(step.age for step in steps)
    return Aligned(
        flow if ages == flow.ages else _summed(flow, ages, [step.flow for step in steps]),
        _summed(population, ages, [step.population for step in steps]),
        tuple(step.age for step in steps if len(step.flow) > 1),
        tuple(step.age for step in steps if len(step.population) > 1),
    )


@lru_cache(maxsize=256)
def _plan(flow: _Ages, population: _Ages, flow_adds_up: bool) -> tuple[_Step, ...]:
    def steps() -> Iterator[_Step]:
        coarser = {
            rows.start: _Step(age, rows, range(row, row + 1))
            for row, age in enumerate(population)
            if flow_adds_up and len(rows := _making_up(age, flow)) > 1
        }
        row = 0
        while row < len(flow):
            step = coarser.get(row) or _Step(flow[row], range(row, row + 1), _making_up(flow[row], population))
            yield step
            row = step.flow.stop

    return tuple(steps())


def _making_up(whole: AgeGroup, ages: _Ages) -> range:
    """The rows of the groups that together are `whole`; none if they leave a gap."""
    rows = [row for row, age in enumerate(ages) if whole.first <= age.first and age.end <= whole.end]
    if not rows or ages[rows[0]].first != whole.first:
        return range(0)
    end = ages[rows[-1]].end
    reaches_end = end == whole.end or (whole.last is None and end > _NEARLY_EVERYONE and rows[-1] == len(ages) - 1)
    has_no_gap = all(ages[before].end == ages[after].first for before, after in pairwise(rows))
    return range(rows[0], rows[-1] + 1) if reaches_end and has_no_gap else range(0)


def _summed(series: Series, ages: _Ages, members: list[range]) -> Series:
    """Add up rows into wider groups. A sum is missing if any part is.

    Each sum takes the cell of its worst part, so that a message points there.
    """
    values = series.values.tolist()

    def badness(row: int) -> tuple[bool, bool, bool]:
        return row in series.unreadable, values[row] < 0, values[row] != values[row]

    def total(rows: range) -> float:
        parts = values[rows.start : rows.stop]
        # A negative part must not hide inside a positive sum.
        faulty = (part for part in parts if part < 0 and not series.is_net)
        return next(faulty, sum(parts)) if parts else np.nan

    worst = [rows.start if len(rows) == 1 else max(rows, key=badness, default=-1) for rows in members]

    def taken(cells: Cells) -> Cells:
        return Cells(cells.sheet, np.append(cells.rows, -1)[worst], np.append(cells.columns, -1)[worst])

    return replace(
        series,
        ages=ages,
        values=np.array([total(rows) for rows in members]),
        cells=taken(series.cells),
        age_cells=taken(series.age_cells),
        unreadable={new: series.unreadable[old] for new, old in enumerate(worst) if old in series.unreadable},
    )
