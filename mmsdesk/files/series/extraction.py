"""The third stage of reading: a grid and its layout become values by keys and age."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mmsdesk.files.cells.age_labels import UNPLACED, age_groups, age_label, special_label
from mmsdesk.files.cells.headings import quantity_of, rate_base
from mmsdesk.files.cells.numbers import parse_number
from mmsdesk.files.formats.grid import Codes, Grid, combined
from mmsdesk.files.layouts.key_labels import Labels, header_labels, name_from_values, unpacked, without_fused_years
from mmsdesk.files.layouts.layout import (
    VALUE_ROLES,
    ColumnRole,
    Layout,
    RowRole,
    Texts,
    headings,
    labels_down,
    numbered,
    texts,
)
from mmsdesk.files.options import NO_OPTIONS, ImportOptions
from mmsdesk.files.progress import Progress
from mmsdesk.files.series.cell_values import age_notes, and_more, read_values, with_open_group_placed
from mmsdesk.files.series.joining import TABLE_KEY
from mmsdesk.files.series.values_by_age import COLUMN_KEY, Series, ValuesByAge
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.arrays import Floats
from mmsdesk.model.messages import Message
from mmsdesk.model.places import Cells, column_letters
from mmsdesk.model.schedule import QUANTITIES
from mmsdesk.model.table import key_columns


class _Run(NamedTuple):
    """The places along the age axis that make up one schedule."""

    groups: tuple[AgeGroup, ...]
    bare_last_age: AgeGroup | None
    has_unplaced: bool  # Whether its open group has no first age of its own.
    places: Codes
    totals: Codes
    unknown: Codes


class _Ages:
    """Turns runs of age labels into sorted groups. Schedules mostly share their ages, so each run is kept."""

    def __init__(self, labels: tuple[str, ...], widths: Floats | None) -> None:
        self.labels, self.codes, self.widths = labels, numbered(labels), widths
        self.known: dict[bytes, _Run] = {}
        self.notes: list[Message] = []

    def run(self, members: Codes) -> _Run:
        key = self.codes[members].tobytes() + (b"" if self.widths is None else self.widths[members].tobytes())
        if key not in self.known:
            self.known[key] = self._parsed(members)
        groups, bare_last_age, has_unplaced, *places = self.known[key]
        return _Run(groups, bare_last_age, has_unplaced, *(members[at] for at in places))

    def _parsed(self, members: Codes) -> _Run:
        cells = [self.labels[member] for member in members.tolist()]
        labels = {at: label for at, cell in enumerate(cells) if (label := age_label(cell))}
        widths = None if self.widths is None else self.widths[members[list(labels)]].tolist()
        groups = dict(zip(labels, age_groups(list(labels.values()), widths) if labels else (), strict=True))
        order = sorted(groups, key=lambda at: groups[at].order)
        self.notes = self.notes or age_notes(cells, groups)
        kinds = np.array([None if at in labels else special_label(cell) for at, cell in enumerate(cells)], object)
        totals, unknown = np.flatnonzero(kinds == "total"), np.flatnonzero(kinds == "unknown")
        bare_last_age = groups[order[-1]] if order and labels[order[-1]].bare else None
        has_unplaced = any(label.group == UNPLACED for label in labels.values())
        ordered = tuple(groups[at] for at in order)
        return _Run(ordered, bare_last_age, has_unplaced, np.array(order, int), totals, unknown)


def extract(
    grid: Grid, layout: Layout, table: int, progress: Progress, options: ImportOptions = NO_OPTIONS
) -> ValuesByAge:
    """Read the series of one table. `table` numbers it among the tables of its file."""
    rows, columns = layout.rows_with(RowRole.DATA), np.array(layout.columns_with(*VALUE_ROLES))
    values, ages = read_values(grid, rows, columns, options), _Ages(layout.ages, _widths(grid, layout, rows))
    row_keys, names = _row_keys(grid, layout, rows)
    column_keys, column_headings = _column_keys(grid, layout, columns)
    along = column_keys if layout.across else row_keys
    numbers, unreadable = (
        (values.numbers, values.unreadable) if layout.across else (values.numbers.T, values.unreadable.T)
    )
    if any(layout.beside_ages):
        along.append(_named(Labels("", np.array(layout.beside_ages, object))))
    roles = numbered(layout.columns[at] for at in columns)
    groups = combined(roles if layout.across else numbered(names), *(numbered(key.values) for key in along))
    notes = [*layout.notes, *_repair_notes(grid, layout), *values.notes]
    if (restarts := _restarts(groups, ages.codes)).any():
        along.append(Labels(TABLE_KEY, (restarts + 1).astype(str).astype(object)))
        groups = combined(groups, restarts)
        notes.append(Message.warning("series.ages_restart"))
    key_names = _distinct([key.name for key in (*row_keys, *column_keys)])
    age_at = _age_position(layout)
    has_content = ~np.isnan(numbers) | unreadable
    found: list[Series] = []
    done = blank = 0
    for members in _members(groups):
        run = ages.run(members)
        wanted = np.flatnonzero(has_content[:, run.places].any(axis=1))
        blank += len(numbers) - len(wanted) if run.groups and has_content.size > 100_000 else 0
        # Blank series are too many to keep in a big table, and worth a mention in a small one.
        for line in (wanted if has_content.size > 100_000 else np.arange(len(numbers))).tolist() if run.groups else ():
            if len(found) % 500 == 0:
                progress(done / len(groups))
            row, column = (line, members[0]) if layout.across else (members[0], line)
            labels = [key.values[row] for key in row_keys] + [key.values[column] for key in column_keys]
            size = len(run.places)
            if layout.across:
                cells = Cells(grid.sheet, np.full(size, rows[line]), columns[run.places])
                age_cells = cells if age_at is None else cells._replace(rows=np.full(size, age_at))
            else:
                cells = Cells(grid.sheet, rows[run.places], np.full(size, columns[line]))
                age_cells = cells if age_at is None else cells._replace(columns=np.full(size, age_at))
            role = layout.columns[columns[column]].value
            bad = unreadable[line, run.places].nonzero()[0].tolist()
            series = Series(
                keys={name: label for name, label in zip(key_names, labels, strict=True) if label},
                quantity=role if role in QUANTITIES else None,
                ages=run.groups,
                values=numbers[line, run.places],
                cells=cells,
                age_cells=age_cells,
                unreadable={at: grid.text(cells.rows[at], cells.columns[at]) for at in bad},
                name=names[row],
                heading=column_headings[column],
                table=table,
                title=layout.title,
                bare_last_age=run.bare_last_age,
                total=float(numbers[line, run.totals[0]]) if len(run.totals) else math.nan,
                unknown_age=float(numbers[line, run.unknown].sum()) if len(run.unknown) else math.nan,
            )
            found.append(with_open_group_placed(series) if run.has_unplaced else series)
        done += len(members)
    if blank and not names.any():
        notes.append(Message.warning("series.blank", count=blank))
    return ValuesByAge(tuple(found), (*notes, *ages.notes))


def _age_position(layout: Layout) -> int | None:
    positions = layout.rows_with(RowRole.AGES).tolist() if layout.across else layout.columns_with(ColumnRole.AGE)
    return positions[0] if positions else None


def _widths(grid: Grid, layout: Layout, rows: Codes) -> Floats | None:
    if layout.across or not (columns := layout.columns_with(ColumnRole.WIDTH)):
        return None
    return grid.map(lambda cell: parse_number(cell, "."), grid.codes[rows, columns[0]], float)


def _repair_notes(grid: Grid, layout: Layout) -> list[Message]:
    shown = [
        Message("cells.repair", text=grid.text(*at), label=label, cell=grid.place(*at))
        for at, label in list(layout.repairs.items())[:3]
    ]
    repairs = and_more(shown, len(layout.repairs))
    return [Message.warning("cells.repaired", repairs=repairs)] if shown else []


def _members(groups: Codes) -> Iterator[Codes]:
    """The places of each group, in the order of the file."""
    order = np.argsort(groups, kind="stable")
    yield from sorted(np.split(order, np.flatnonzero(np.diff(groups[order])) + 1), key=lambda run: run[0])


def _restarts(groups: Codes, ages: Codes) -> Codes:
    """How often each place's ages have started again within its group. A lone repeated age is a fault instead."""
    restarts = np.zeros(len(groups), int)
    if combined(groups, ages).max() + 1 < len(groups):
        for members in _members(groups):
            starts = ages[members] == ages[members[0]]
            runs = np.cumsum(starts) - 1
            if np.bincount(runs).min() >= 3 and combined(runs, ages[members]).max() + 1 == len(members):
                restarts[members] = runs
    return restarts


def _named(labels: Labels, default: str = COLUMN_KEY) -> Labels:
    return labels._replace(name=labels.name or name_from_values(labels.values) or default)


def _row_keys(grid: Grid, layout: Layout, rows: Codes) -> tuple[list[Labels], Texts]:
    """The keys of each data row, and the name of its schedule if a column gives one."""
    keys: list[Labels] = []
    names, titles = np.full(len(rows), "", object), headings(grid, layout.header)
    captions = list(layout.captions.values())
    blocks = np.searchsorted(list(layout.captions), rows, "right")
    keys += [Labels(name, np.full(len(rows), label, object)) for name, label in layout.keys.items()]
    for name in captions[0] if captions else ():
        keys.append(Labels(name, np.array(["", *(caption[name] for caption in captions)], object)[blocks]))
    has_names = ColumnRole.NAME in layout.columns
    for column in layout.columns_with(ColumnRole.KEY, ColumnRole.NAME, ColumnRole.AGE):
        codes = labels_down(grid, rows, column) if column in layout.filled_down else grid.codes[rows, column]
        role, title, cells = layout.columns[column], titles[column], texts(grid, codes)
        if role is ColumnRole.NAME and not names.any():
            names = cells
        elif parts := unpacked(title, cells):
            keys += [part for part in parts if role is not ColumnRole.AGE or tuple(part.values) != layout.ages]
        elif role is not ColumnRole.AGE:
            title = _original_key(title, titles) if has_names else title.partition("\\")[0].strip()
            keys.append(_named(Labels(title, cells), f"column {column_letters(column)}"))
    return keys, names


def _column_keys(grid: Grid, layout: Layout, columns: Codes) -> tuple[list[Labels], Texts]:
    """The keys of each column of values, and its heading."""
    lines = header_labels(grid, layout.header, columns.tolist(), _age_position(layout) if layout.across else None)
    if layout.across and not len(layout.rows_with(RowRole.AGES)):
        lines = []
    elif layout.across:
        lines = [line for line in lines if not _follows_ages(line, layout)]
    measures = [line for line in lines if any(map(quantity_of, set(line.values)))]
    main = (measures or lines or [Labels("", np.full(len(columns), "", object))])[-1]
    titles = main.values.copy()
    if not layout.across:
        for above in reversed(lines):
            titles = np.where(titles == "", above.values, titles)
        if len(lines) <= 1:
            titles = np.array(_distinct_headings(list(titles), columns.tolist()), object)
            lines = [main := main._replace(values=titles)]
    if len(columns) == 1:
        named = [line for line in lines if line.name or name_from_values(line.values)]
        return [_named(line) for line in named if not rate_base(line.values[0])], titles
    keys = [
        _named(part, COLUMN_KEY if line is main else "group") for line in lines for part in without_fused_years(line)
    ]
    return keys, titles


def _follows_ages(line: Labels, layout: Layout) -> bool:
    """Tell whether a header row has a label for each age, as a row of codes does."""
    labels, ages = numbered(line.values), numbered(layout.ages)
    return bool(ages.max() >= 2 and combined(labels, ages).max() == labels.max())


def _original_key(heading: str, names: list[str]) -> str:
    """Undo `key_columns`, which writes a key called "age" as "age_key"."""
    key = heading.removesuffix("_key")
    return key if key in names and key in ("schedule", "age", *QUANTITIES) else heading


def _distinct(names: list[str]) -> list[str]:
    distinct: list[str] = []
    for name in names:
        distinct += key_columns([name], distinct) if name in distinct else [name]
    return distinct


def _distinct_headings(names: list[str], columns: list[int]) -> list[str]:
    """Headings, with the column's letter where one is blank or already taken."""
    distinct: dict[str, None] = {}
    for name, column in zip(names, columns, strict=True):
        letters = f"column {column_letters(column)}"
        distinct[(f"{name} ({letters})" if name in distinct else name) or letters] = None
    return list(distinct)
