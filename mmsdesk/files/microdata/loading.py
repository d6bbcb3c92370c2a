"""The way into the reader: a table is loaded as it stands, and persons are added up first."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from mmsdesk.files.formats import sources
from mmsdesk.files.formats.records import Records, grid_records
from mmsdesk.files.formats.sources import DataFile, Source
from mmsdesk.files.microdata.columns import Columns, heads_ages
from mmsdesk.files.microdata.recognition import PersonsQuestion, holds_persons
from mmsdesk.files.microdata.tally import Tally
from mmsdesk.files.options import ImportOptions
from mmsdesk.files.progress import Progress, part
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.names import folded, listing


def load_cells(path: Path, sheet: str | None, options: ImportOptions, progress: Progress) -> Source:
    """Load a file. Persons are recognised by the first rows, before any limit on size applies."""
    file = DataFile(path, options.encoding, part(progress, 0, 0))
    tables = [] if _names_values(options) else file.records(part(progress, 0, 0.05))
    tables = [each for each in tables if sheet is None or folded(each.name) == folded(sheet)]
    if persons := _added_up(tables, options, part(progress, 0.05, 1)):
        return persons
    source = file.load(sheet, part(progress, 0.05, 1))
    return source if tables else _loaded(source, options, part(progress, 1, 1))


def pasted_cells(text: str, sheet: str | None, options: ImportOptions, progress: Progress) -> Source:
    """Load pasted text as `load_cells` loads a file."""
    return _loaded(sources.load_text(text, sheet, progress, is_pasted=True), options, part(progress, 1, 1))


def with_same_persons(options: ImportOptions, earlier: ImportOptions) -> ImportOptions:
    """Return the options with the earlier choices of how persons were added up, if they were."""
    if not earlier.moved:
        return options
    return replace(options, age=earlier.age, weight=earlier.weight, moved=earlier.moved, keys=earlier.keys)


def _loaded(source: Source, options: ImportOptions, progress: Progress) -> Source:
    """Look for persons in what can only be loaded whole, such as a workbook."""
    if _names_values(options):
        return source
    tables = [
        grid_records(grid)
        for grid in source.grids
        if grid.codes.size and (options.moved or any(heads_ages(grid.text(0, at)) for at in range(grid.codes.shape[1])))
    ]
    return _added_up(tables, options, progress) or source


def _names_values(options: ImportOptions) -> bool:
    """Tell whether the user has said that the file is a table, by naming a column of values."""
    return not options.moved and bool(options.migrants or options.rate or options.net)


def _added_up(tables: Sequence[Records], options: ImportOptions, progress: Progress) -> Source | None:
    every = [Columns(each) for each in tables]
    if not options.moved:
        if found := next(filter(holds_persons, every), None):
            raise PersonsQuestion(found, options)
        if tables and (options.weight or options.keys):
            raise InputError.of("microdata.who_moved")
        return None
    if not tables:
        return None
    # An archive may hold households beside the persons. If none fits, the first says what it lacks.
    wanted = {folded(name) for name, _ in options.moved}
    chosen = [each for each in every if wanted <= set(map(folded, each.records.headings))] or every[:1]
    grids, notes = [], list[Message]()
    for at, columns in enumerate(chosen):
        share = part(progress, at / len(chosen), (at + 1) / len(chosen))
        grid, own = Tally(columns, options).add_up(share)
        grids.append(grid)
        if len(chosen) > 1:
            own = [Message("common.at", each.grade, place=grid.sheet, message=each) for each in own]
        notes += [*columns.records.notes, *own]
    if others := [each.records.name for each in every if each not in chosen]:
        notes.append(Message.note("microdata.other_tables", names=listing(others, 5)))
    return Source(tuple(grids), tuple(notes))
