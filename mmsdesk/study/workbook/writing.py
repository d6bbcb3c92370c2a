"""Saving a study as a workbook."""

import io
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, TypeVar

from mmsdesk.files.export.replacing import replacing
from mmsdesk.files.export.worksheets import ROWS_PER_SHEET, add_table
from mmsdesk.files.progress import Progress, part, unwatched
from mmsdesk.fitting.result import Fit
from mmsdesk.fitting.tables import curves_table, rates_table, results_table
from mmsdesk.model.table import Table
from mmsdesk.smoothing.result import Smoothed
from mmsdesk.smoothing.tables import smoothed_table
from mmsdesk.study.estimates import NO_ESTIMATES, Estimates
from mmsdesk.study.sheet_cells import distinct_labels, legible, legible_table
from mmsdesk.study.state import Entry, State
from mmsdesk.study.workbook.data_sheet import DATA, DATA_COLUMNS, data_table, key_headings
from mmsdesk.study.workbook.explore import add_explore
from mmsdesk.study.workbook.fingerprints import fingerprint, page_record
from mmsdesk.study.workbook.guide import BEST_SHEET, add_guide
from mmsdesk.study.workbook.hidden_sheet import add_hidden_sheet
from mmsdesk.study.workbook.input_sheets import input_sheets
from mmsdesk.study.workbook.package import Package
from mmsdesk.study.workbook.records import Record, Saved, saved_record, study_record
from mmsdesk.study.workbook.settings_sheet import SETTINGS, add_choices, settings_table

if TYPE_CHECKING:
    from xlsxwriter import Workbook

_SCHEDULES_PER_SHEET = 16_000
Result = TypeVar("Result", Fit, Smoothed)


def save_workbook(
    path: Path,
    state: State,
    fits: Mapping[Entry, Fit],
    extra: Mapping[str, Table] = MappingProxyType({}),
    progress: Progress = unwatched,
    unattended: bool = False,
    estimates: Estimates = NO_ESTIMATES,
) -> None:
    """Write the workbook. Entries may lack results, and `extra` are further sheets of results."""
    # Imported here, so that commands that write no workbook start sooner.
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    labels = distinct_labels(entry.schedule.name for entry in state.entries)
    saved = [
        Saved(label, entry, fits.get(entry), estimates.get(entry))
        for label, entry in zip(labels, state.entries, strict=True)
    ]
    with replacing(Path(path)) as temporary:
        try:
            with Workbook(str(temporary), {"constant_memory": True}) as workbook:
                layout = _add_visible_sheets(workbook, state, saved, extra, part(progress, 0, 0.7))
                add_hidden_sheet(
                    workbook, _records(state, saved, {**layout, "unattended": unattended}, part(progress, 0.7, 0.8))
                )
        except FileCreateError as error:
            raise (error.args[0] if isinstance(error.args[0], OSError) else OSError(str(error))) from error


def _add_visible_sheets(
    workbook: "Workbook", state: State, saved: Sequence[Saved], extra: Mapping[str, Table], progress: Progress
) -> Record:
    """Add every visible sheet, and return the layout record, which says what each holds."""
    fits = [_labelled(each.fit, each.label) for each in saved if each.fit]
    keys = key_headings([entry.schedule for entry in state.entries])
    results = {"Results": results_table(fits).without_blank_columns(), "Curves": curves_table(fits), **_rates(fits)}
    inputs = {DATA: data_table(saved, keys), SETTINGS: settings_table(saved)}
    estimates = [_labelled(each.best, each.label) for each in saved if each.best]
    best = {BEST_SHEET: smoothed_table(estimates)} if any(each.rates for each in estimates) else {}
    extra = {**{sheet.name: table for sheet, table in input_sheets(state)}, **extra}
    listed = [(name, legible_table(table)) for group in (results, inputs, best, extra) for name, table in group.items()]
    tables: dict[str, Table] = {}
    for name, table in listed:
        tables.setdefault(name, table)
    layout: Record = {"schedules": len(saved), "keys": list(keys.items()), "data": [], "tables": {}}

    add_guide(workbook, state, fits, tables, estimates)
    for index, (name, table) in enumerate(listed):
        progress((index + 1) / (len(listed) + 1))
        if index == len(results):
            add_explore(workbook, fits, tables)
        for number, sheet in enumerate(add_table(workbook, name, table)):
            if name not in inputs or table is not tables[name]:
                rows = table.rows[number * ROWS_PER_SHEET : (number + 1) * ROWS_PER_SHEET]
                columns = zip(*[table.columns, *rows], strict=True)
                layout["tables"][sheet.name] = [(column[0], fingerprint(column[1:])) for column in columns]
            elif name == DATA:
                layout["data"].append(sheet.name)
                add_choices(sheet, DATA_COLUMNS)
            else:
                add_choices(sheet, table.columns)
    layout["pages"] = _pages(state, fits, tables, estimates)
    return layout


def _pages(state: State, fits: Sequence[Fit], tables: Mapping[str, Table], estimates: Sequence[Smoothed]) -> Record:
    """Describe Guide and Explore. They are written again in memory, so that they can be read."""
    from xlsxwriter import Workbook

    stream = io.BytesIO()
    with Workbook(stream, {"in_memory": True}) as workbook:
        add_guide(workbook, state, fits, tables, estimates)
        add_explore(workbook, fits, tables)
        names = [sheet.name for sheet in workbook.worksheets()]
    package = Package(stream.getvalue())
    return {name: page_record(package, name) for name in names}


def _records(state: State, saved: Sequence[Saved], layout: Record, progress: Progress) -> Iterator[tuple[str, Record]]:
    yield "layout", layout
    yield "study", study_record(state)
    for index, each in enumerate(saved):
        progress(index / len(saved))
        yield "schedule", saved_record(each)


def _labelled(result: Result, label: str) -> Result:
    """Return a fit or an estimate with its name and keys as the sheets show them."""
    keys = {legible(key): legible(value) for key, value in result.schedule.keys.items()}
    schedule = replace(result.schedule, name=label, keys=keys)
    return replace(result, schedule=schedule)


def _rates(fits: Sequence[Fit]) -> dict[str, Table]:
    """Make the table of rates, on as many sheets as its columns need."""
    fitted = [fit for fit in fits if fit.curve is not None]
    starts = enumerate(range(0, max(len(fitted), 1), _SCHEDULES_PER_SHEET), start=1)
    return {f"Rates {n}" if n > 1 else "Rates": rates_table(fitted[at : at + _SCHEDULES_PER_SHEET]) for n, at in starts}
