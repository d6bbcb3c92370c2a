"""Running the detector on the sheets of a file, and gathering the values of all their tables."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from mmsdesk.files import limits
from mmsdesk.files.cells.headings import names_other_event, names_total, quantity_of
from mmsdesk.files.formats.grid import Grid
from mmsdesk.files.layouts.detection import find_layouts
from mmsdesk.files.layouts.layout import VALUE_ROLES, Layout, RowRole
from mmsdesk.files.limits import check_count
from mmsdesk.files.options import ImportOptions
from mmsdesk.files.progress import Progress, part
from mmsdesk.files.questions import Question
from mmsdesk.files.series.extraction import extract
from mmsdesk.files.series.joining import joined_sideways
from mmsdesk.files.series.values_by_age import SHEET_KEY, Series, ValuesByAge
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message, sentences
from mmsdesk.model.names import folded, listing
from mmsdesk.model.table import key_columns

_DIGITS = re.compile(r"\d+")


class FoundTable(NamedTuple):
    """A table, as the grid that it stands in and the roles of its rows and columns."""

    grid: Grid
    layout: Layout


def detect_tables(
    grids: Sequence[Grid],
    options_for: Callable[[Grid], ImportOptions],
    progress: Progress,
    every_sheet: bool = True,
) -> tuple[list[FoundTable], list[Message]]:
    """Return the tables of every sheet, or only of the first, and warnings about the rest."""
    found: list[FoundTable] = []
    notes, skipped, questions = [], [], []
    wanted = None
    for grid in grids:
        progress(0)
        if found and not every_sheet:
            skipped += [grid.sheet] * bool(grid.filled.any())
            continue
        options = options_for(grid)
        # No row of ages is this long, so each column but that of the ages is a series.
        if grid.codes.shape[1] > limits.MOST_SCHEDULES and not _is_narrowed(options):
            check_count((int(grid.filled.any(axis=0).sum()) - 1) // _kinds_named(grid))
        roles = options.column_roles + options.row_roles
        wanted = None if options.age or options.typed_ages or roles else options.layout
        try:
            found += [FoundTable(layout.grid, layout) for layout in find_layouts(grid, options)]
        except InputError as error:
            if isinstance(error, Question):
                questions.append(_about_sheet(error, grid))
                # Once a table is found, a later sheet that is in doubt is only set aside.
                if len(grids) == 1 or (len(error.answers) > 1 and not found):
                    raise questions[-1] from None
            elif len(grids) == 1:
                raise
            if grid.filled.any():
                cause = error.message
                notes.append(Message.warning("reading.sheet_aside", sheet=grid.sheet, cause=cause))
    if not found and questions:
        raise questions[0]
    if not found:
        raise InputError(sentences(notes[:5])) if notes else InputError.of("layouts.empty")
    if wanted and all(folded(table.layout.name) != folded(wanted) for table in found):
        raise InputError.of("layouts.no_such_layout", name=wanted)
    if skipped:
        sheet = found[0].grid.sheet
        notes.append(Message.warning("reading.one_sheet", sheet=sheet, others=listing(skipped)))
    return found, notes


def _about_sheet(question: Question, grid: Grid) -> Question:
    asked = Message("common.at", place=grid.sheet, message=question.asked)
    return Question(asked, question.answers) if grid.sheet else question


def gather_values(
    tables: Sequence[FoundTable],
    notes: Sequence[Message],
    options: ImportOptions,
    progress: Progress,
) -> ValuesByAge:
    """Read the series of every table. Where they span several sheets, the sheet is a key."""
    if not _is_narrowed(options):
        check_count(sum(map(_fewest_schedules, tables)))
    several_sheets = len({table.grid.sheet for table in tables}) > 1
    series: list[Series] = []
    first = 0  # Where the series of the tables that stand side by side begin.
    notes = list(notes)
    for index, (grid, layout) in enumerate(tables):
        share = part(progress, index / len(tables), (index + 1) / len(tables))
        data = extract(grid, layout, index, share, options)
        if several_sheets:
            sheet = {key_columns([SHEET_KEY], data.keys)[0]: grid.sheet}
            data = data.then(replace(each, keys={**sheet, **each.keys}) for each in data.series)
        if layout.part:
            series[first:] = joined_sideways(series[first:], data.series, layout.part)
        else:
            first = first if index and tables[index - 1].grid is grid else len(series)
            series += data.series
        notes += data.notes
    if not series:
        raise InputError.of("reading.no_values")
    return ValuesByAge(tuple(series), tuple(notes))


def _is_narrowed(options: ImportOptions) -> bool:
    return any((options.where, options.sum_over, options.migrants, options.rate, options.population))


def _fewest_schedules(table: FoundTable) -> int:
    """Return a lower bound that is known before the slow work starts.

    A schedule has at most one value for each age and kind of value.
    """
    grid, layout = table
    columns = layout.columns_with(*VALUE_ROLES)
    series = int(grid.filled[:, columns][layout.rows_with(RowRole.DATA)].sum()) // max(len(set(layout.ages)), 1)
    if series <= limits.MOST_SCHEDULES:
        return 0
    # In a long table, each column may be another kind without saying so.
    is_long = len(set(layout.ages)) > len(columns)
    return series // max(_kinds_named(grid), len(columns) if is_long else 1)


def _kinds_named(grid: Grid) -> int:
    """Count the kinds of value that the grid's words name: migrants, a population, rates, totals and others."""
    texts = {_DIGITS.sub("", cell) for cell in grid.contents if isinstance(cell, str)}
    others = sum(bool(names_other_event(text) or names_total(text)) for text in texts)
    return len({"migrants", *filter(None, map(quantity_of, texts))}) + others
