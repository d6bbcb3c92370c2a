"""What the comparisons of observed levels share."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from mmsdesk.analysis.common import Material, first_few
from mmsdesk.model.ages import OLDEST_AGE, AgeGroup
from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError
from mmsdesk.model.faults import faults
from mmsdesk.model.measures import NUMBER_EDITIONS
from mmsdesk.model.messages import Grade, Message, sentences
from mmsdesk.model.schedule import Schedule
from mmsdesk.model.table import Table, Value, key_columns

SINGLE_AGES = np.arange(OLDEST_AGE + 1)
_TOTALS = frozenset({"total", "all", "all causes", "all reasons", "all regions", "national", "nation"})
Record = dict[str, Value]
Grouped = tuple[tuple[str, ...], Record]  # A row, after its group's values.


def is_total(label: str) -> bool:
    return label.strip().casefold() in _TOTALS


def left_out(id: str, names: Sequence[str], **arguments: str) -> list[Message]:
    """Make the note with this id, which counts and names what is left out; or none, if nothing is."""
    return [Message.note(id, count=len(names), names=first_few(names, 3), **arguments)] if names else []


def refused_groups(refused: Mapping[str, InputError]) -> Message:
    """Make a note that names the groups which could not be compared, with the reason for the first."""
    reason = next(iter(refused.values())).message
    return sentences([*left_out("analysis.left_out_groups", list(refused)), reason], Grade.NOTE)


def sound(material: Material) -> tuple[Material, list[Message]]:
    """The schedules whose cells can be trusted, and a note on the rest."""
    kept, faulty = [], {}
    for schedule in material.schedules:
        material.checkpoint()
        complaints = [fault.message for fault in faults(schedule) if fault.fatal]
        if not np.isfinite(schedule.observed).any():
            complaints.append(Message("analysis.no_closed_group", name=schedule.name))
        if complaints:
            faulty[schedule.name] = complaints[0]
        else:
            kept.append(schedule)
    if faulty and not kept:
        raise InputError.of("analysis.all_faulty", fault=next(iter(faulty.values())))
    return replace(material, schedules=tuple(kept)), left_out("analysis.left_out_faulty", list(faulty))


def by_single_age(schedule: Schedule, values: Floats) -> Floats:
    """Each closed group's value at each of its single ages, and NaN at all other ages."""
    return np.append(values, np.nan)[_rows(schedule.ages)]


@lru_cache(maxsize=64)
def _rows(groups: tuple[AgeGroup, ...]) -> np.ndarray:
    rows = np.full(len(SINGLE_AGES), -1)
    for row, group in enumerate(groups):
        if group.last is not None:
            rows[group.first : group.end] = row
    return rows


def grouped_table(by: Sequence[str], rows: Iterable[Grouped]) -> Table:
    """The groups' keys lead, after `schedule` if that is the first column."""
    rows = list(rows)
    own = Table.from_records(record for _, record in rows).in_edition_order(NUMBER_EDITIONS)
    at = int(own.columns[:1] == ("schedule",))
    columns = (*own.columns[:at], *key_columns(by, own.columns), *own.columns[at:])
    return Table(columns, [(*row[:at], *group, *row[at:]) for (group, _), row in zip(rows, own.rows, strict=True)])


def rows_by_group(table: Table, by: Sequence[str]) -> dict[tuple[str, ...], Table]:
    """A `grouped_table`, split into its groups."""
    at = int(table.columns[:1] == ("schedule",))
    groups: dict[tuple[str, ...], list[Sequence[Value]]] = {}
    for row in table.rows:
        groups.setdefault(tuple(map(str, row[at : at + len(by)])), []).append(row)
    return {group: Table(table.columns, rows) for group, rows in groups.items()}


def rows_where(table: Table, column: str, value: Value) -> Table:
    index = table.columns.index(column)
    return Table(table.columns, [row for row in table.rows if row[index] == value])


def numbers(table: Table, column: str) -> Floats:
    return np.array(table.column(column), dtype=float)


def texts(table: Table, column: str) -> list[str]:
    return [str(value or "") for value in table.column(column)]
