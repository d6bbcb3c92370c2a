"""What can be wrong with a table of regions. Each message names the place."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Grade, Message
from mmsdesk.model.table import Value
from mmsdesk.projection.regions import LABELS, REQUIRED, RegionTable

# Outside these ages, a blank among the births is none.
FERTILE_AGES = range(15, 50)


def check_columns(table: RegionTable) -> None:
    for role in REQUIRED:
        headings = [table.columns[at].heading for at in table.positions(role)]
        if not headings:
            raise InputError.of("projection.column_lacking", role=role)
        if len(headings) > 1:
            raise InputError.of("projection.column_twice", headings=_quoted(headings), role=role)
    served = Counter(table.region_named(table.columns[at].destination) for at in table.positions("moves"))
    if unpaired := table.unpaired:
        spare = _quoted([region for region in table.regions if region not in served][:8])
        remedy = (
            Message("projection.pair_destinations", regions=spare) if spare else Message("projection.add_destination")
        )
        headings = [each.heading for each in unpaired[:8]]
        raise InputError.of("projection.unknown_destination", headings=_quoted(headings), remedy=remedy)
    for region in (region for region, count in served.items() if region and count > 1):
        headings = [each.heading for each in table.columns if table.region_named(each.destination) == region]
        raise InputError.of("projection.destination_twice", headings=_quoted(headings), region=region)


def _quoted(names: list[str]) -> list[Message]:
    return [Message("names.quoted", name=name) for name in names]


def cell_place(region: Value, age: Value, heading: str) -> Message:
    """Name a cell of the table by its region, its age and its column."""
    return Message("projection.cell", region=str(region), age=str(age), heading=heading)


def rows_by_age(table: RegionTable) -> tuple[list[AgeGroup], list[list[int]]]:
    """The ages that all regions share, in order, and for each of them the row of each region."""
    found: dict[str, dict[AgeGroup, int]] = {region: {} for region in table.regions}
    for at, (region, label, *_) in enumerate(table.rows):
        if not region or not label:
            raise InputError.of("projection.no_age" if region else "projection.no_region", row=at + 1)
        try:
            age = AgeGroup.parse(str(label))
        except InputError as error:
            raise InputError.of("projection.in_row", region=region, row=at + 1, message=error.message) from None
        if found[str(region)].setdefault(age, at) != at:
            raise InputError.of("projection.age_twice", region=region, age=age.label)
    if not found:
        raise InputError.of("projection.no_rows")
    ages = sorted({age for own in found.values() for age in own}, key=lambda age: age.order)
    for region, own in found.items():
        if len(own) == 1 and len(ages) > 2:
            raise InputError.of("projection.lone_row", region=region, age=next(iter(own)).label)
    for age in ages:
        if lacking := next((region for region, own in found.items() if age not in own), None):
            having = next(region for region, own in found.items() if age in own)
            raise InputError.of("projection.age_lacking", region=lacking, age=age.label, other=having)
    _check_sequence(ages, table.regions[0])
    return ages, [[own[age] for own in found.values()] for age in ages]


def _check_sequence(ages: list[AgeGroup], region: str) -> None:
    if ages[0].first:
        raise InputError.of("projection.late_start", region=region, age=ages[0].label)
    for before, after in pairwise(ages):
        if before.end != after.first:
            id = "projection.ages_leave_gap" if before.end < after.first else "projection.ages_overlap"
            raise InputError.of(id, before=before.label, after=after.label, region=region)
    if ages[-1].last is not None:
        raise InputError.of("projection.no_open_group", region=region, age=ages[-1].label, first=ages[-1].first)
    if len(ages) < 2:
        raise InputError.of("projection.one_age_group", region=region, age=ages[0].label)


def cell_faults(table: RegionTable) -> Iterator[tuple[int, int, Message]]:
    """The row, the column and a message. A flow that is blank throughout is no fault: a schedule can give it."""
    origins = np.array([row[0] for row in table.rows], dtype=object)
    rows_of = {region: origins == region for region in table.regions}
    for at, column in enumerate(table.columns):
        values = table.numbers[:, at]
        if column.role == "ignored":
            continue
        suspect = ~np.isfinite(values) | (values < 0) | ((values == 0) & (column.role == "population"))
        home = table.region_named(column.destination)
        unused = {home, *(region for region, rows in rows_of.items() if np.isnan(values[rows]).all())}
        for row in np.flatnonzero(suspect).tolist():
            region, age, cell = *table.rows[row][:2], table.rows[row][at + len(LABELS)]
            if column.role == "moves" and (region == home or (cell is None and region in unused)):
                continue
            if cell is None and column.role == "births" and not _is_fertile(str(age)):
                continue
            place = cell_place(region, age, column.heading)
            yield row, at, Message("common.at", Grade.ERROR, place=place, message=_fault(cell))


def _is_fertile(label: str) -> bool:
    try:
        age = AgeGroup.parse(label)
    except InputError:
        return True
    return age.end > FERTILE_AGES.start and age.first < FERTILE_AGES.stop


def _fault(cell: object) -> Message:
    if cell is None:
        return Message("projection.missing")
    if cell == 0:
        return Message("projection.no_population")
    if isinstance(cell, float | int) and cell < 0:
        return Message("projection.negative", value=cell)
    return Message("projection.not_a_number", text=str(cell))
