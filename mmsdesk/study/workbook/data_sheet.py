"""The Data sheet: a row for each age of each schedule, with its weight and whether it is used."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mmsdesk.files.cells.age_labels import AgeLabel, age_groups
from mmsdesk.files.cells.age_repair import repairs
from mmsdesk.files.export.tidy import OWN_COLUMNS, age_labels, net_columns, quantity_column
from mmsdesk.files.export.worksheets import ROWS_PER_SHEET
from mmsdesk.files.formats.stored_cells import stored_cell
from mmsdesk.fitting.settings import Settings
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.errors import InputError
from mmsdesk.model.lazy_rows import RowsInParts
from mmsdesk.model.messages import Message
from mmsdesk.model.places import Cells, Places
from mmsdesk.model.schedule import ALL_QUANTITIES, QUANTITIES, Schedule, key_names
from mmsdesk.model.table import Table, Value, key_columns
from mmsdesk.study.sheet_cells import (
    Line,
    agrees,
    answer_of,
    distinct_labels,
    legible,
    legible_table,
    number_of,
    text_of,
    yes_or_no,
)
from mmsdesk.study.state import Entry
from mmsdesk.study.workbook.records import Saved

DATA = "Data"
DATA_COLUMNS = (*OWN_COLUMNS, "weight", "use")
Report = Callable[[Message], None]
Skip = Callable[[str], None]


def key_headings(schedules: Sequence[Schedule]) -> dict[str, str]:
    """Return each key under the heading of its column."""
    keys, taken = key_names(schedules), (*DATA_COLUMNS, *net_columns(schedules))
    return dict(zip(key_columns(distinct_labels(keys), taken), keys, strict=True))


def data_table(saved: Sequence[Saved], keys: Mapping[str, str]) -> Table:
    net = net_columns(each.entry.schedule for each in saved)

    def rows_of(position: int) -> list[tuple[Value, ...]]:
        label, (schedule, settings) = saved[position].label, saved[position].entry.job
        ages, written = schedule.ages, _written_columns(schedule)
        weights = [settings.weights.get(age, 1) for age in ages]
        uses = [yes_or_no(age not in settings.excluded) for age in ages]
        labels = ([legible(schedule.keys.get(key, "")) or None] * len(ages) for key in keys.values())
        own, last = ([written[name] for name in names] for names in (OWN_COLUMNS[1:], net))
        rows = list(zip([label] * len(ages), *own, weights, uses, *labels, *last, strict=True))
        return list(map(tuple, legible_table(Table((), rows)).rows)) if schedule.unreadable else rows

    rows = RowsInParts([len(each.entry.schedule.ages) for each in saved], rows_of)
    return Table((*DATA_COLUMNS, *keys, *net), rows if len(rows) > ROWS_PER_SHEET else list(rows))


def with_places(entries: Sequence[Entry], sheets: Sequence[str], keys: Collection[str]) -> list[Entry]:
    """Give each schedule the cells that `data_table` put it in."""
    headings = (*DATA_COLUMNS, *keys, *net_columns(entry.schedule for entry in entries))
    columns = {each: headings.index(each) for each in ("age", *ALL_QUANTITIES) if each in headings and each not in keys}
    placed, start = [], 0
    for entry in entries:
        count = len(entry.schedule.ages)
        sheet, rows = np.divmod(np.arange(start, start + count), ROWS_PER_SHEET)
        rows = np.where(sheet == sheet[0], rows + 1, -1)
        places = Places({each: Cells(sheets[sheet[0]], rows, np.full(count, at)) for each, at in columns.items()})
        placed.append(replace(entry, schedule=replace(entry.schedule, places=places)))
        start += count
    return placed


@dataclass(frozen=True)
class Block:
    """The rows of one schedule, with their ages."""

    label: str
    lines: Sequence[Line]
    ages: Sequence[AgeGroup]

    def matches(self, schedule: Schedule) -> list[int | None]:
        """Find for each row the schedule's row of the same age."""
        waiting: dict[AgeGroup, list[int]] = defaultdict(list)
        for row, age in enumerate(schedule.ages):
            waiting[age].append(row)
        return [waiting[age].pop(0) if waiting[age] else None for age in self.ages]

    def ordered(self, schedule: Schedule | None) -> "Block":
        """Sort the rows as they were saved if the ages are the same, and otherwise by age."""
        rows = self.matches(schedule) if schedule else [None]
        ranks: list[Any] = [age.order for age in self.ages] if None in rows else rows
        order = sorted(range(len(ranks)), key=ranks.__getitem__)
        return Block(self.label, [self.lines[at] for at in order], [self.ages[at] for at in order])


def blocks_of(lines: Iterable[Line], known: Mapping[str, Saved], report: Report, skip: Skip) -> list[Block]:
    """Group the rows by schedule. `skip` is called with a cell of each row that is left out."""
    grouped: dict[str, list[Line]] = defaultdict(list)
    for line in lines:
        if (label := text_of(line["schedule"])).strip():
            grouped[label].append(line)
        else:
            report(line.problem("schedule", Message("workbook.row_without_schedule")))
            skip(line.place("schedule"))
    blocks = (_block(label, own, label in known, report, skip) for label, own in grouped.items())
    return [block for block in blocks if block.lines]


def read_schedule(
    block: Block, before: Schedule | None, name: str, keys: Mapping[str, str], net: Sequence[str], report: Report
) -> Schedule:
    """Read one schedule. A cell that still agrees with the saved one takes its exact value.

    `net` names the sheet's columns of net migration, if it has them.
    """
    rows = block.matches(before) if before else [None] * len(block.lines)
    written = _written(before) if before else []
    columns: dict[str, Any] = {}
    unreadable = {}
    for quantity in _quantities(block, before, net, report):
        exact = before.quantities.get(quantity) if before else None
        # The rate of counts is only shown: it follows from them.
        derived = quantity == "rate" and before is not None and before.kind == "counts" and len(columns) == 2
        values = np.full(len(rows), np.nan)
        for at, (line, row) in enumerate(zip(block.lines, rows, strict=True)):
            cell = line[quantity]
            kept = row is not None and agrees(cell, written[row][quantity])
            if before and row is not None and (derived or (kept and exact is not None)):
                values[at] = math.nan if exact is None else exact[row]
                if (quantity, row) in before.unreadable:
                    unreadable[quantity, at] = before.unreadable[quantity, row]
                if not kept and cell != "" and all(agrees(line[each], written[row][each]) for each in QUANTITIES[:2]):
                    report(line.problem(quantity, Message("workbook.rate_is_derived")))
            elif not derived:
                try:
                    values[at] = math.nan if (number := number_of(cell)) is None else number
                except InputError as error:
                    unreadable[quantity, at] = text_of(cell)
                    report(line.problem(quantity, error.message))
        filled = not np.isnan(values).all() or any(each == quantity for each, _ in unreadable)
        if filled or (exact is not None and np.isnan(exact).all()):
            columns[quantity] = values
    if not columns.keys() - {"population"}:
        blank = "net" if before and before.is_net else "migrants" if columns else "rate"
        place = "net" if blank == "net" else "migrants"
        report(block.lines[0].problem(place, Message("workbook.no_values", name=block.label)))
        columns[blank] = np.full(len(rows), np.nan)
    own_keys = _keys(block, before.keys if before else {}, keys, report)
    return Schedule(block.ages, name=name, keys=own_keys, unreadable=unreadable, places=_places(block), **columns)


def with_weights(settings: Settings, block: Block, before: Entry | None, report: Report) -> Settings:
    """Return the settings with the block's weights and excluded ages."""
    old = before.settings if before else Settings()
    # Those of ages that had no row could not be edited.
    shown = {*block.ages, *(before.schedule.ages if before else ())}
    weights = {age: weight for age, weight in old.weights.items() if age not in shown}
    excluded = set(old.excluded - shown)
    for line, age in zip(block.lines, block.ages, strict=True):
        weight, use = old.weights.get(age, 1.0), age not in old.excluded
        try:
            if not agrees(line["weight"], weight):
                number = number_of(line["weight"])
                weight = 1.0 if number is None else Settings(weights={age: number}).weights.get(age, 1.0)
        except InputError as error:
            report(line.problem("weight", Message("workbook.weight_stays", reason=error.message)))
        try:
            use = answer_of(line["use"], blank=True)
        except InputError as error:
            report(line.problem("use", Message("workbook.choice_stays", reason=error.message)))
        weights[age] = weight
        if not use:
            excluded.add(age)
    return replace(settings, weights=weights, excluded=frozenset(excluded))


def _quantities(block: Block, before: Schedule | None, net: Sequence[str], report: Report) -> Sequence[str]:
    """Choose the columns of one flow or those of net migration. With both, the saved kind stays."""

    def first_cell(headings: Sequence[str]) -> tuple[Line, str] | None:
        return next(((line, each) for line in block.lines for each in headings if line[each] != ""), None)

    of_flow, of_net = first_cell(("migrants", "rate")), first_cell(net)
    was_net = before is not None and before.is_net
    is_net = was_net if bool(of_flow) == bool(of_net) else bool(of_net)
    if of_flow and of_net:
        line, heading = of_flow if is_net else of_net
        report(line.problem(heading, Message("workbook.flow_and_net", name=block.label, column=heading)))
    return ("population", *net) if is_net else QUANTITIES


def _written_columns(schedule: Schedule) -> dict[str, Sequence[Value]]:
    return {"age": age_labels(schedule.ages), **{name: quantity_column(schedule, name) for name in ALL_QUANTITIES}}


def _written(schedule: Schedule) -> list[dict[str, Value]]:
    columns = _written_columns(schedule)
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _block(label: str, lines: Sequence[Line], known: bool, report: Report, skip: Skip) -> Block:
    texts = [text_of(line["age"]).strip() for line in lines]
    if not all(text.isdecimal() for text in texts):
        for at, text in repairs([stored_cell(line["age"]) for line in lines]).items():
            report(lines[at].problem("age", Message("workbook.age_repaired", age=text)))
            texts[at] = text
    kept, labels = [], []
    for line, text in zip(lines, texts, strict=True):
        try:
            labels.append(AgeLabel(AgeGroup.parse(text), text.isdecimal()))
            kept.append(line)
        except InputError as error:
            reason = error.message if text else Message("workbook.blank_age")
            report(line.problem("age", Message("workbook.row_left_out", reason=reason)))
            skip(line.place("age"))
    # In a new schedule, 0, 5, 10 are first ages, as in any table. In a saved one, rows were deleted.
    return Block(label, kept, [each.group for each in labels] if known or not labels else age_groups(labels))


def _keys(block: Block, before: Mapping[str, str], keys: Mapping[str, str], report: Report) -> dict[str, str]:
    found = {}
    for heading, key in keys.items():
        counts = Counter(text for line in block.lines if (text := text_of(line[heading])))
        value = counts.most_common(1)[0][0] if counts else ""
        if len(counts) > 1:
            odd = next(line for line in block.lines if text_of(line[heading]) not in ("", value))
            report(odd.problem(heading, Message("workbook.key_varies", key=heading, value=value)))
        if key in before and agrees(value, before[key]):
            found[key] = before[key]
        elif value:
            found[key] = value
    return {key: found[key] for key in (*before, *found) if key in found}


def _places(block: Block) -> Places:
    sheet = block.lines[0].sheet
    rows = np.array([line.row if line.sheet is sheet else -1 for line in block.lines])
    headings = (heading for heading in ("age", *ALL_QUANTITIES) if heading in sheet.columns)
    return Places({each: Cells(sheet.name, rows, np.full(len(rows), sheet.columns[each])) for each in headings})
