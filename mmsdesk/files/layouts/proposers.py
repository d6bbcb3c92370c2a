"""The proposers, each of which knows one place where a sheet may have its ages.

A proposer takes a grid and the user's choices, and yields proposals with their evidence. It does
not look at what the others found: `scoring` chooses. A new layout is one more entry in `PROPOSERS`.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from mmsdesk.files.cells.age_labels import age_label, split_age
from mmsdesk.files.cells.headings import names_age
from mmsdesk.files.cells.numbers import is_number
from mmsdesk.files.formats.grid import Grid
from mmsdesk.files.layouts.age_axis import HEADER_DEPTH, AgeAxis, AgeLine, age_line, first_ages, first_ages_of
from mmsdesk.files.layouts.evidence import (
    CERTAIN,
    SAMPLE_CELLS,
    Evidence,
    Heading,
    age_profile,
    column_evidence,
    line_evidence,
    spans_a_life,
)
from mmsdesk.files.layouts.fused_labels import Splitter, split_code, split_path
from mmsdesk.files.layouts.given_ages import chosen_axis, with_typed_ages
from mmsdesk.files.layouts.given_roles import GivenRoles
from mmsdesk.files.layouts.key_labels import is_period, one_to_one
from mmsdesk.files.layouts.layout import VALUE_ROLES, Layout, texts
from mmsdesk.files.layouts.proposal import Proposal, along
from mmsdesk.files.layouts.table_layout import ages_down
from mmsdesk.files.layouts.tables import tables_along, tables_without_ages
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.messages import Message
from mmsdesk.model.places import column_letters

Proposer = Callable[[Grid, GivenRoles], Iterator[Proposal]]
_GIVEN = Evidence(1, Heading.GIVEN)
# How many five-year groups a life may be cut into.
_GROUP_COUNTS = range(14, 23)
_ADULT = 15
_OFF_FIVES = [number for number in range(2, 100) if number % 5]


def typed_ages(grid: Grid, choices: GivenRoles) -> Iterator[Proposal]:
    """The user has typed the ages."""
    if not choices.options.typed_ages:
        return
    found = [*ages_down_a_column(grid, choices), *ages_across_a_row(grid, choices)]
    certain = [each for each in found if each.evidence.weight >= CERTAIN]
    best = max(certain, key=lambda each: each.evidence.weight, default=None)
    axis = chosen_axis(grid, choices) or (best.axis if best else None)
    tables = partial(with_typed_ages, grid, axis, choices)
    yield Proposal("typed", Message("layouts.ages_typed"), _GIVEN, tables)


def chosen_ages(grid: Grid, choices: GivenRoles) -> Iterator[Proposal]:
    """The user has clicked or named their row or column."""
    if axis := chosen_axis(grid, choices):
        yield along(grid, axis, _GIVEN, choices)


def ages_down_a_column(grid: Grid, choices: GivenRoles) -> Iterator[Proposal]:
    """A column holds the ages. Where their codes stand beside them, the labels are taken."""
    columns = [at for at in range(grid.codes.shape[1]) if at not in choices.columns]
    found = {at: pair for at in columns if (pair := column_evidence(grid, at))[1].weight > 0}
    for at in list(found):
        for beside in (at - 1, at + 1):
            are_codes = at in found and beside in found and found[beside][1].are_bare
            if are_codes and _spells_out(grid, *found[at], beside):
                (axis, own), (_, other) = found[at], found.pop(beside)
                if other.weight > own.weight:
                    found[at] = axis, own._replace(heading=other.heading)
    for axis, evidence in found.values():
        yield along(grid, axis, evidence, choices)
        if evidence.are_bare and evidence.tiling > 0.5:
            yield from _numbered_groups(grid, axis, evidence, choices)


def _spells_out(grid: Grid, axis: AgeAxis, evidence: Evidence, other: int) -> bool:
    """Tell whether a column holds the labels for which another holds only codes."""
    if evidence.are_bare or evidence.weight < CERTAIN or axis.part is not None:
        return False
    codes, labels = grid.codes[:SAMPLE_CELLS, other], axis.cells(grid)[:SAMPLE_CELLS]
    rows = (first_ages(grid, codes) >= 0) & (first_ages(grid, labels) >= 0)
    return bool(rows.any() and one_to_one(codes[rows], labels[rows]))


def _numbered_groups(
    grid: Grid,
    axis: AgeAxis,
    evidence: Evidence,
    choices: GivenRoles,
) -> Iterator[Proposal]:
    """Offer 1, 2, … 18 as the numbers of five-year groups, if the values span a whole life."""
    numbers = np.unique(first_ages(grid, np.unique(axis.cells(grid))))
    numbers = numbers[numbers >= 0]
    if len(numbers) not in _GROUP_COUNTS or numbers[0] > 1 or np.ptp(numbers) >= len(numbers):
        return
    labels = {n: AgeGroup(5 * at, 5 * at + 4).label for at, n in enumerate(numbers.tolist())}
    labels[int(numbers[-1])] = AgeGroup(5 * (len(numbers) - 1), None).label

    def regrouped(layout: Layout) -> Layout:
        firsts = first_ages_of(np.array(layout.ages, object)).tolist()
        return replace(layout, ages=tuple(map(labels.get, firsts, layout.ages)))

    def tables() -> list[Layout]:
        found = tables_along(grid, axis, choices)
        found = [layout for layout in found if layout.columns_with(*VALUE_ROLES)]
        if not found or not spans_a_life(age_profile(grid, found)):
            return []
        return list(map(regrouped, found))

    column, last = column_letters(axis.position), labels[int(numbers[-1])]
    label = Message("layouts.numbered_groups", column=column, last=last)
    yield Proposal("five-year-groups", label, evidence, tables)


def ages_across_a_row(grid: Grid, choices: GivenRoles) -> Iterator[Proposal]:
    """A row of headings holds the ages, perhaps with a word or two beside each."""
    return _rows(grid, choices, split_age)


def ages_inside_long_headings(grid: Grid, choices: GivenRoles) -> Iterator[Proposal]:
    """Each heading is a path of several steps, of which one is the age."""
    return _rows(grid, choices, split_path)


def ages_at_the_end_of_codes(grid: Grid, choices: GivenRoles) -> Iterator[Proposal]:
    """Each heading is the name of a variable, which ends in the age."""
    for found in _rows(grid, choices, split_code):
        assert found.axis is not None
        line = found.axis.line(grid)
        labels = set(line.labels)
        if not _reaches_adults(line):
            continue
        # Variables are often just numbered from 1, or by the last digits of a year.
        if not found.evidence.are_bare or "0" in labels or labels.isdisjoint(map(str, _OFF_FIVES)):
            yield found._replace(evidence=found.evidence._replace(heading=Heading.UNKNOWN))


def _reaches_adults(line: AgeLine) -> bool:
    return bool(first_ages_of(line.labels[line.is_age]).max() >= _ADULT)


def _rows(grid: Grid, choices: GivenRoles, split: Splitter) -> Iterator[Proposal]:
    """Propose each row near the top that has ages when its labels are parted in this way."""
    numbers_above = False
    for row in range(min(len(grid.codes) - 1, HEADER_DEPTH)):
        cells = grid.codes[row][grid.filled[row]]
        if len(cells) < 3 or row in choices.rows:
            continue
        sample = texts(grid, cells[:: len(cells) // 20 + 1])
        if split is not split_age and not any(map(split, sample)):
            continue
        line = age_line(grid, cells, split=split)
        if line.is_age.sum() >= 3:
            evidence = line_evidence(line, in_order=True)
            if evidence.tiling >= CERTAIN and _is_under_age_heading(grid, row):
                evidence = evidence._replace(heading=Heading.MENTIONS_AGE)
            # Beneath a row of numbers, a few rising ones are values too.
            if evidence.tiling > CERTAIN or not numbers_above:
                yield along(grid, AgeAxis(True, row, split=split), evidence, choices)
        numbers_above |= sum(is_number(text) and not is_period(text) for text in line.labels) >= 3


def _is_under_age_heading(grid: Grid, row: int) -> bool:
    """Tell whether the row above says “Age” over this row's labels, and not only in its corner."""
    start = int(grid.filled[row].argmax()) + 1
    return row > 0 and any(map(names_age, texts(grid, np.unique(grid.codes[row - 1, start:]))))


def ages_in_captions(grid: Grid, choices: GivenRoles) -> Iterator[Proposal]:
    """Each block holds one age group, which is named above it."""
    tables = partial(_with_captioned_ages, grid, choices)
    yield Proposal("captions", Message("layouts.ages_in_captions"), Evidence(CERTAIN), tables)


def _with_captioned_ages(grid: Grid, choices: GivenRoles) -> list[Layout]:
    if (grid.filled.sum(axis=1) <= 2).sum() < 2:
        return []
    layouts = []
    tables, columns = tables_without_ages(grid, choices)
    for table in tables:
        captions = list(table.captions.values())
        for key in captions[0] if captions else ():
            labels = [caption[key] for caption in captions]
            if len(set(labels)) > 1 and sum(bool(age_label(label)) for label in labels) > len(labels) / 2:
                ages = np.array(labels, object)[np.searchsorted(list(table.captions), table.rows, "right") - 1]
                for caption in captions:
                    del caption[key]
                layouts.append(ages_down(grid, table, ages, choices.with_values(columns)))
                break
    return layouts


# Of two proposals with the same score, the earlier wins.
PROPOSERS: tuple[Proposer, ...] = (
    typed_ages,
    chosen_ages,
    ages_down_a_column,
    ages_across_a_row,
    ages_inside_long_headings,
    ages_at_the_end_of_codes,
    ages_in_captions,
)
