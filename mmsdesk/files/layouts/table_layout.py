"""The roles of the rows and columns of one table, once its data rows and its ages are known."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from mmsdesk.files.cells.age_labels import special_label, split_age
from mmsdesk.files.cells.headings import names_age, names_key, names_total, quantity_of
from mmsdesk.files.formats.grid import BLANK, Codes, Grid, Mask, as_text, combined
from mmsdesk.files.layouts.age_axis import AgeLine, age_line, first_ages_of
from mmsdesk.files.layouts.annotations import names_annotation
from mmsdesk.files.layouts.blocks import Table
from mmsdesk.files.layouts.column_roles import (
    Column,
    adds_up,
    annotates,
    code_columns,
    counts_people,
    holds_numbers,
    holds_widths,
    is_name_heading,
    omits_repeats,
    roles_beside_ages,
)
from mmsdesk.files.layouts.fused_labels import Splitter
from mmsdesk.files.layouts.given_roles import GivenRoles
from mmsdesk.files.layouts.key_labels import are_codes, one_to_one, spanned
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
from mmsdesk.files.layouts.nested_labels import recurs_for_each_age
from mmsdesk.files.options import ImportOptions
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.names import find_name, listing
from mmsdesk.model.places import column_letters


def ages_down(
    grid: Grid, table: Table, labels: Texts, choices: GivenRoles, age_column: int = -1, line: AgeLine | None = None
) -> Layout:
    """Return the layout of a table whose ages run down, given the age label of each data row.

    There is no `age_column` if the ages were typed or stand in captions.
    """
    ages = first_ages_of(labels)
    rows, names = table.rows[ages >= 0], headings(grid, table.header)
    if not len(rows):
        return Layout(grid, 0, (), ())
    age = Column(age_column, names[age_column], numbered(labels[ages >= 0]))
    ages = ages[ages >= 0]
    columns = [
        Column(position, name, grid.codes[rows, position])
        for position, name in enumerate(names)
        if position != age_column and (position in choices.columns or grid.filled[table.rows, position].any())
    ]
    edge = max(age_column, min(choices.values, default=0))
    stubs = [c for c in columns if c.position < edge or choices.columns.get(c.position) is ColumnRole.KEY]
    stubs += _nested_under_ages(grid, rows, age_column, columns[:-1], len(np.unique(ages)))
    filled_down = _filled_down(grid, table, stubs, names)
    columns = [
        c._replace(codes=labels_down(grid, rows, c.position)) if c.position in filled_down else c for c in columns
    ]
    given = {at: ColumnRole(quantity_of(names[at]) or "values") for at in choices.values}
    given |= _describing_ages(grid, columns, age, ages) if line else {}
    given |= _named_roles(choices.options, names, age_column)
    given |= {at: role for at, role in choices.columns.items() if role is not ColumnRole.AGE}
    # Within a stacked table, the same age in another block is no repeat.
    blocks = np.searchsorted(list(table.captions), rows, "right")
    slots = combined(blocks, age.codes, *([numbered(line.rests[rows])] if line else []))
    roles = roles_beside_ages(
        grid, columns, age, slots if table.captions or (line and any(line.rests[rows])) else ages, given
    )
    ignored = [c for c in columns if roles[c.position] is ColumnRole.IGNORED and c.position not in given]
    annotations = [column.position for column in ignored if annotates(grid, column, age)]
    unexplained = [column.position for column in ignored if column.position not in annotations]
    notes = _ignored_columns(grid, unexplained, names, "layouts.unexplained_columns")
    notes += _annotation_notes(annotations, names)
    notes += _drop_codes(grid, columns, roles, choices)
    _quantities_from_upper_rows(grid, table, roles, given)
    ageless: list[int] = []
    if line:
        roles[age_column] = ColumnRole.AGE
        unread = table.rows[~(line.is_age | line.is_special)[table.rows]].tolist()
        ageless = sorted(table.strays + unread)
        notes += _ignored_rows(grid, ageless, age_column)
    layout = _layout(grid, table, roles, filled_down, notes)
    layout = replace(layout, ageless_rows=tuple(ageless), annotations=tuple(annotations))
    if not line:
        return replace(layout, ages=tuple(labels))
    repairs = {(row, age_column): line.repairs[row] for row in rows.tolist() if row in line.repairs}
    return replace(layout, ages=tuple(labels), beside_ages=tuple(line.rests[table.rows]), repairs=repairs)


def _nested_under_ages(grid: Grid, rows: Codes, age_column: int, columns: list[Column], ages: int) -> list[Column]:
    """Return the columns of labels to the right of ages that are written only once."""
    if age_column < 0 or (has_age := grid.filled[rows, age_column]).all():
        return []
    return [
        column
        for column in columns
        if column.position > age_column
        and (column.codes[has_age] != BLANK).all()
        and recurs_for_each_age(column.codes, ages)
    ]


def _describing_ages(grid: Grid, columns: list[Column], age: Column, ages: Codes) -> dict[int, ColumnRole]:
    """Columns that give the width of the age groups, their codes, or only the word “age”."""
    roles = {}
    for column in columns if len(columns) > 1 else ():
        is_constant = (column.codes == column.codes[0]).all()
        is_age_too = abs(column.position - age.position) == 1 and (
            (names_age(column.heading) and len(column.heading) > 1) or _holds_worded_codes(grid, column)
        )
        is_age_word = column.position == age.position - 1 and names_age(as_text(grid.contents[column.codes[0]]))
        if holds_widths(grid, column, age, ages):
            roles[column.position] = ColumnRole.WIDTH
        elif is_age_word if is_constant else is_age_too and one_to_one(column.codes, age.codes):
            roles[column.position] = ColumnRole.IGNORED
    return roles


def _holds_worded_codes(grid: Grid, column: Column) -> bool:
    labels = texts(grid, np.unique(column.codes[:200]))
    if len(labels) < 5 or is_name_heading(column.heading):
        return False
    return are_codes(labels) and not holds_numbers(grid, column)


def _named_roles(options: ImportOptions, names: list[str], age_column: int) -> dict[int, ColumnRole]:
    """The columns that the options name. A name that is not here may be a sheet's or a row's."""
    given = {}
    others = [name if position != age_column else "" for position, name in enumerate(names)]
    for role in (ColumnRole.MIGRANTS, ColumnRole.POPULATION, ColumnRole.RATE):
        if wanted := getattr(options, role.value):
            with suppress(InputError):
                given[others.index(find_name(wanted, others, "column"))] = role
    return given


def _quantities_from_upper_rows(
    grid: Grid, table: Table, roles: dict[int, ColumnRole], given: Mapping[int, ColumnRole]
) -> None:
    columns = sorted(at for at, role in roles.items() if role in VALUE_ROLES)
    for line in reversed(spanned(grid, table.header, columns)[:-1] if columns else []):
        for at, label in zip(columns, texts(grid, line), strict=True):
            if roles[at] is ColumnRole.VALUES and at not in given:
                roles[at] = ColumnRole(quantity_of(label) or "values")


def _drop_codes(grid: Grid, columns: list[Column], roles: dict[int, ColumnRole], choices: GivenRoles) -> list[Message]:
    if ColumnRole.NAME in roles.values():
        return []
    keys = [column for column in columns if roles.get(column.position) is ColumnRole.KEY]
    codes = code_columns(grid, keys) - choices.columns.keys()
    roles.update(dict.fromkeys(codes, ColumnRole.IGNORED))
    dropped = [key.heading or column_letters(key.position) for key in keys if key.position in codes]
    return [Message.note("layouts.codes_left_out", headings=listing(dropped))] if codes else []


def ages_across(
    grid: Grid,
    table: Table,
    age_row: int | None,
    choices: GivenRoles,
    typed: Mapping[int, str] | None = None,
    split: Splitter = split_age,
) -> Layout:
    """Return the layout of a table whose ages stand in a header row, or were typed by column."""
    rows, names, width = table.rows, headings(grid, table.header), grid.codes.shape[1]
    labels, rests, repairs = dict(typed or {}), dict[int, str](), {}
    if age_row is not None:
        line = age_line(grid, grid.codes[age_row], split=split)
        repairs = {(age_row, at): label for at, label in line.repairs.items()}
        sources: Codes = np.arange(width)
        if age_row != table.header[-1]:
            is_known = line.is_age | line.is_special
            sources = _spanning_cells(grid.filled[age_row], grid.filled[table.header[-1]], is_known)
        for at, source in enumerate(sources.tolist()):
            is_total = line.is_special[source] and holds_numbers(grid, Column(at, "", grid.codes[rows, at]))
            if line.is_age[source] or is_total:
                labels[at], rests[at] = line.labels[source], line.rests[source]
    roles = dict.fromkeys(labels, ColumnRole.VALUES)
    by_age = [at for at, label in labels.items() if not special_label(label)]
    edge, keys = min(by_age, default=0), []
    for at in np.flatnonzero(grid.filled[rows].any(axis=0)).tolist():
        column = Column(at, names[at], grid.codes[rows, at])
        # Totals and ages that could not be read may stand before the first age, but are no keys.
        leads = at < edge and not names_total(column.heading) and not column.heading[:1].isdecimal()
        if at in choices.columns or at in labels:
            continue
        if is_name_heading(column.heading):
            roles[at] = ColumnRole.NAME
        elif at < edge and not any(rests.values()) and adds_up(grid, column, rows, by_age):
            roles[at], labels[at] = ColumnRole.VALUES, "Total"
        elif (
            (leads and not counts_people(grid, column)) or names_key(column.heading) or not holds_numbers(grid, column)
        ):
            roles[at] = ColumnRole.KEY
            keys.append(column)
        else:
            roles[at] = ColumnRole.IGNORED
    ignored = [at for at, role in roles.items() if role is ColumnRole.IGNORED]
    ignored += [at for at, role in choices.columns.items() if role in VALUE_ROLES and at not in labels]
    notes = _ignored_columns(grid, ignored, names, "layouts.ageless_columns")
    annotations = [] if ColumnRole.NAME in roles.values() else _needless_annotations(keys)
    notes += _annotation_notes(annotations, names)
    keys = [column for column in keys if column.position not in annotations]
    roles |= choices.columns | dict.fromkeys(ignored + annotations, ColumnRole.IGNORED)
    filled_down = _filled_down(grid, table, [column for column in keys[:-1] if column.position < edge], names)
    keys = [c._replace(codes=labels_down(grid, rows, c.position)) if c.position in filled_down else c for c in keys]
    notes += _drop_codes(grid, keys, roles, choices)
    layout = _layout(grid, table, roles, filled_down, notes, age_row)
    used = layout.columns_with(*VALUE_ROLES)
    ages, beside = tuple(labels[at] for at in used), tuple(rests.get(at, "") for at in used)
    ageless = {at: names[at] for at in ignored if at not in choices.columns}
    layout = replace(layout, ageless_columns=ageless, annotations=tuple(annotations))
    return replace(layout, ages=ages, across=True, beside_ages=beside, repairs=repairs)


def _spanning_cells(is_label: Mask, is_headed: Mask, is_age: Mask) -> Codes:
    """Return for each column the one whose label in an upper row of headings spans it.

    A column with no heading ends a span, unless the ages come at even steps that reach past it.
    """
    columns = np.arange(len(is_label))
    nearest = np.maximum.accumulate(np.where(is_label, columns, 0))
    steps = np.unique(np.diff(np.flatnonzero(is_age)))
    is_within = columns - nearest < (steps[0] if len(steps) == 1 else 0)
    starts = is_label | (~is_headed & ~is_within)
    return np.where(is_headed, np.maximum.accumulate(np.where(starts, columns, 0)), columns)


def _needless_annotations(keys: list[Column]) -> list[int]:
    """Return the columns of flags and remarks, unless they are needed to tell the rows apart."""
    others = [column.codes for column in keys if not names_annotation(column.heading)]
    if not others or combined(*(column.codes for column in keys)).max() > combined(*others).max():
        return []
    return [column.position for column in keys if names_annotation(column.heading)]


def _annotation_notes(columns: list[int], names: list[str]) -> list[Message]:
    listed = listing(names[at] or column_letters(at) for at in columns)
    return [Message.note("layouts.annotations", columns=listed, count=len(columns))] if columns else []


def _filled_down(grid: Grid, table: Table, columns: list[Column], names: list[str]) -> frozenset[int]:
    if any(map(is_name_heading, names)):
        columns = [column for column in columns if is_name_heading(column.heading)]
    rows, found = table.rows, set()
    for column in columns:
        codes = grid.codes[rows, column.position]
        # The first label may stand in a row that is set aside.
        if codes[0] == BLANK and rows[0] - 1 > max(table.header, default=-1):
            codes[0] = grid.codes[rows[0] - 1, column.position]
        if omits_repeats(codes):
            found.add(column.position)
    return frozenset(found)


def _ignored_columns(grid: Grid, columns: list[int], names: list[str], id: str) -> list[Message]:
    """Warn of columns that were set aside, with the message that gives the reason."""
    if not columns:
        return []
    listed = listing(names[at] or column_letters(at) for at in sorted(columns))
    if grid.sheet:
        listed = Message("layouts.columns_of_sheet", columns=listed, sheet=grid.sheet)
    return [Message.warning(id, columns=listed, count=len(columns))]


def _ignored_rows(grid: Grid, rows: list[int], age_column: int) -> list[Message]:
    """Warn of rows that have values but no age."""
    if not rows:
        return []
    firsts = np.sort(np.unique(grid.codes[rows, age_column], return_index=True)[1])
    cells = [(rows[at], age_column) for at in firsts[:8]]
    labels = [Message("cells.quoted_at", text=grid.text(*at), cell=grid.place(*at)) for at in cells]
    listed = Message("layouts.and_others", labels=labels) if len(firsts) > 8 else labels
    return [Message.warning("layouts.ageless_rows", count=len(rows), labels=listed)]


def _layout(
    grid: Grid,
    table: Table,
    roles: dict[int, ColumnRole],
    filled_down: frozenset[int],
    notes: list[Message],
    age_row: int | None = None,
) -> Layout:
    rows = dict.fromkeys(table.rows.tolist(), RowRole.DATA) | dict.fromkeys(
        table.all_headers + table.header, RowRole.HEADER
    )
    if age_row is not None:
        rows[age_row] = RowRole.AGES
    columns = tuple(roles.get(at, ColumnRole.IGNORED) for at in range(grid.codes.shape[1]))
    filled_down = frozenset(at for at in filled_down if columns[at] in (ColumnRole.KEY, ColumnRole.NAME))
    if letters := [column_letters(at) for at in sorted(filled_down)]:
        notes = [*notes, Message.note("layouts.filled_down", columns=letters, count=len(letters))]
    return Layout(
        grid=grid,
        top=min(rows),
        rows=tuple(rows.get(row, RowRole.IGNORED) for row in range(min(rows), max(rows) + 1)),
        columns=columns,
        header=tuple(table.header),
        captions=table.captions,
        filled_down=filled_down,
        notes=tuple(notes),
    )
