"""Saving a study as a workbook, afresh or into one that holds the user's own work."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from pathlib import Path
from types import MappingProxyType
from xml.parsers.expat import ExpatError
from zipfile import ZipFile

from mmsdesk.files import limits
from mmsdesk.files.export.book import Book, Draft, Signature, new_book, write_package
from mmsdesk.files.export.merging.workbook import merged
from mmsdesk.files.export.replacing import keep_backup, replacing
from mmsdesk.files.export.worksheets import ROWS_PER_SHEET, add_table
from mmsdesk.files.progress import Progress, part, unwatched
from mmsdesk.fitting.result import Fit
from mmsdesk.model.errors import InputError
from mmsdesk.model.lazy_rows import window
from mmsdesk.model.messages import Message
from mmsdesk.model.table import Table
from mmsdesk.study.estimates import NO_ESTIMATES, Estimates
from mmsdesk.study.sheet_cells import distinct_labels
from mmsdesk.study.state import Entry, State
from mmsdesk.study.workbook.data_sheet import DATA
from mmsdesk.study.workbook.explore import add_explore
from mmsdesk.study.workbook.explore_layout import SHEET as EXPLORE
from mmsdesk.study.workbook.explore_layout import Typed
from mmsdesk.study.workbook.fingerprints import column_fingerprints, page_record
from mmsdesk.study.workbook.guide import BEST_SHEET, add_guide
from mmsdesk.study.workbook.hidden_sheet import HIDDEN_SHEET, HiddenRows, add_hidden_sheet, is_study
from mmsdesk.study.workbook.package import Package
from mmsdesk.study.workbook.previous import Previous, package_signature
from mmsdesk.study.workbook.records import Record, Saved, saved_record, study_record
from mmsdesk.study.workbook.settings_sheet import SETTINGS, add_choices
from mmsdesk.study.workbook.summary_sheet import SUMMARY, add_summary, as_shown, summary_lines
from mmsdesk.study.workbook.tables import Tables


def save_workbook(
    path: Path,
    state: State,
    fits: Mapping[Entry, Fit],
    extra: Mapping[str, Table] = MappingProxyType({}),
    progress: Progress = unwatched,
    unattended: bool = False,
    estimates: Estimates = NO_ESTIMATES,
    previous: Previous | None = None,
) -> list[Message]:
    """Write the workbook, and return what the user should know about it.

    Entries may lack results, and `extra` are further sheets of results. The user's own work in
    `previous` is kept. That is the file at `path`, or the one that this is a copy of.
    """
    path, previous = Path(path), previous if previous and previous.needs_merging else None
    labels = distinct_labels(entry.schedule.name for entry in state.entries)
    saved = [
        Saved(label, entry, fits.get(entry), estimates.get(entry))
        for label, entry in zip(labels, state.entries, strict=True)
    ]
    with replacing(path) as temporary, new_book(previous.their_sheets if previous else ()) as book:
        tables = Tables(state, saved, extra)
        if previous:
            tables.fit_into(previous, is_copy=previous.path != path)
        layout: Record = {"schedules": len(saved), "keys": list(tables.keys.items()), "unattended": unattended}
        layout |= _add_visible_sheets(book, state, tables, previous, part(progress, 0.1, 0.25))
        hidden = HiddenRows(_records(state, saved, part(progress, 0.25, 0.4)))
        add_hidden_sheet(book, hidden)
        draft, without_rows = book.close()
        package = Package(without_rows)
        layout["pages"] = {name: page_record(package, name) for name in layout["pages"]}
        if previous:
            draft = _merged(previous, draft)

        def finish_layout(signatures: Mapping[str, Signature]) -> None:
            as_written = {name: signatures.get(member) for name, member in draft.sheets.items()}
            # Opening takes Data for granted only where its rows are in the study's own order.
            sheets = {
                name: each for name, each in as_written.items() if each and name not in tables.rearranged & {DATA}
            }
            hidden.set_layout(
                {**layout, "sheets": sheets, "package": package_signature(signatures), "merged": previous is not None}
            )

        write_package(temporary, draft, part(progress, 0.4, 1), (HIDDEN_SHEET, finish_layout))
        _check_it_can_be_opened(temporary, draft, path.name)
        if previous and previous.path == path:
            tables.notes.append(_back_up(previous))
    return tables.notes


def _add_visible_sheets(
    book: Book, state: State, tables: Tables, previous: Previous | None, progress: Progress
) -> Record:
    """Add every visible sheet, and return the parts of the layout record that say what each holds."""
    others = {name: table for name, table in tables.by_name.items() if name != SUMMARY}
    lines, summary = summary_lines(state, BEST_SHEET in others), tables.by_name[SUMMARY]
    names, data = {SUMMARY: add_summary(book, lines, summary)}, []
    fingerprints = {names[SUMMARY]: column_fingerprints(as_shown(summary), lines)}
    guide = add_guide(book, state, tables.fits, others, tables.estimates, tables.notes)

    def add(name: str, table: Table) -> None:
        for number, sheet in enumerate(add_table(book, name, table, prints_briefly=True)):
            names.setdefault(name, sheet.name)
            if name in (DATA, SETTINGS):
                add_choices(sheet, table.columns)
                data.extend([sheet.name] if name == DATA else [])
            else:
                rows = window(table.rows, number * ROWS_PER_SHEET, ROWS_PER_SHEET)
                fingerprints[sheet.name] = column_fingerprints(Table(table.columns, rows))

    for index, (name, table) in enumerate(others.items()):
        progress(index / len(others))
        if name == DATA:
            add_explore(book, tables.fits, others, previous.typed if previous else Typed())
        add(name, table)
    if previous:
        written = {HIDDEN_SHEET, *(sheet.name for sheet in book.workbook.worksheets())}
        for name, table in tables.keep_needed(previous, written).items():
            add(name, table)
    headings = dict(zip(as_shown(summary).columns, summary.columns, strict=True))
    renamed = {name: sheet for name, sheet in names.items() if name != sheet}
    return {"data": data, "tables": fingerprints, "pages": [guide, EXPLORE], "names": renamed, "headings": headings}


def _records(state: State, saved: Sequence[Saved], progress: Progress) -> Iterator[tuple[str, Record]]:
    yield "study", study_record(state)
    for index, each in enumerate(saved):
        progress(index / len(saved))
        yield "schedule", saved_record(each)


def _merged(previous: Previous, draft: Draft) -> Draft:
    try:
        return merged(previous.package.archive, draft, previous.own_sheets - draft.sheets.keys())
    except (LookupError, ValueError, StopIteration, AssertionError, ExpatError) as error:
        raise InputError.of("workbook.not_merged", name=previous.path.name) from error


def _check_it_can_be_opened(written: Path, draft: Draft, name: str) -> None:
    try:
        with ZipFile(written) as archive:
            limits.check_study(written.stat().st_size, [each.file_size for each in archive.infolist()])
        for sheet, body in draft.bodies.items():
            limits.check_size(body.first_row + len(body.rows), len(body.columns), sheet, limits.MOST_STUDY_CELLS)
    except InputError as error:
        raise InputError.of("workbook.too_large_to_open", name=name, reason=error.message) from error


def _back_up(previous: Previous) -> Message:
    """Keep the file as another program last saved it. Our own later saves do not replace that."""
    path = previous.path
    names = (f"{path.stem}.backup{number or ''}{path.suffix}" for number in count())
    backup = next(each for name in names if not (each := path.with_name(name)).exists() or is_study(each))
    if not (previous.is_as_written and backup.exists()):
        keep_backup(path, backup)
    return Message.note("workbook.merged", backup=backup.name)
