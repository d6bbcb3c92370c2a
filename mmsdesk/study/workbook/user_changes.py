"""What a user added to a study's workbook, which saving over it would lose."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from mmsdesk.files.formats.workbooks import damage_reported
from mmsdesk.files.progress import unwatched
from mmsdesk.model.errors import InputError
from mmsdesk.model.places import cell_name, column_letters
from mmsdesk.study.state import Entry
from mmsdesk.study.workbook.cells import Rows, Sheet, text_of
from mmsdesk.study.workbook.explore import INPUT_CELLS
from mmsdesk.study.workbook.fingerprints import Fingerprint, fingerprint, page_record, same
from mmsdesk.study.workbook.hidden_sheet import HIDDEN_SHEET
from mmsdesk.study.workbook.package import Package
from mmsdesk.study.workbook.reading import Contents, file_bytes
from mmsdesk.study.workbook.records import Record
from mmsdesk.study.workbook.regions_sheet import REGIONS, regions_sheet


def additions(path: Path) -> tuple[str, ...]:
    """Short phrases, such as "the sheet “Notes”"; none if it is safe to save over the workbook."""
    try:
        with damage_reported(unwatched):
            return tuple(_additions(Package(file_bytes(Path(path)))))
    except InputError:
        return ("contents that this version cannot read",)


def holds_own_work(path: Path) -> bool:
    """Tell whether the study holds anything that running its command again would not bring back."""
    try:
        with damage_reported(unwatched):
            contents = Contents(Package(file_bytes(path)))
            entries = contents.entries()
    except InputError:
        return True
    memory = contents.memory
    edited_in_spreadsheet = [entry.job for entry in entries] != [each.entry.job for each in memory.saved]
    if edited_in_spreadsheet or contents.problems or memory.layout is None:
        return True
    if "unattended" in memory.layout:
        return not memory.layout["unattended"]
    # Format version 1 does not say who wrote it, so look for what no command can set.
    return bool(memory.pages) or any(map(_was_set_by_hand, entries))


def _was_set_by_hand(entry: Entry) -> bool:
    settings = entry.settings
    return entry.added or bool(settings.constraints or settings.excluded or settings.weights)


def _additions(package: Package) -> Iterator[str]:
    contents = Contents(package)
    layout = contents.memory.layout
    if layout is None:
        yield "any changes to its sheets, which can no longer be checked"
        return
    inputs = {sheet.name: sheet for sheet in (*contents.data, contents.settings)}
    ours = {*inputs, *layout["tables"], *layout["pages"], HIDDEN_SHEET}
    for name in package.sheet_names:
        if name not in ours or name not in package.parts:
            yield f"the sheet “{name}”"
            continue
        page = layout["pages"].get(name)
        for thing in package.objects(name) - Counter(page["objects"] if page else {}):
            yield f"{thing} on the sheet “{name}”"
        if page:
            yield from _page_changes(name, page_record(package, name), page)
        elif name != HIDDEN_SHEET:
            yield from _cells("the formula in", "the formulas in", [f"{name}!{at}" for at in package.formulas(name)])
        if name in inputs:
            yield from _outside(inputs[name])
        elif name == REGIONS and contents.regions:
            yield from _outside(regions_sheet(package.rows(name)))
        elif name in layout["tables"]:
            yield from _table_changes(name, package.rows(name), layout["tables"][name])
    contents.entries()
    yield from _cells("the unusable row at", "the unusable rows at", contents.skipped)


def _outside(sheet: Sheet) -> Iterator[str]:
    own = set(sheet.columns.values())
    cells = []
    for column, heading in enumerate(sheet.rows[sheet.header] if sheet.rows else ()):
        if column not in own and heading != "":
            yield f"the column “{text_of(heading)}” on the sheet “{sheet.name}”"
            continue
        rows = sheet.rows[: sheet.header] if column in own else sheet.rows
        cells += [cell_name(sheet.name, at, column) for at, row in enumerate(rows) if row[column] != ""]
    yield from _cells("the cell", "the cells", cells)


def _table_changes(name: str, rows: Rows, written: Sequence[tuple[str, Fingerprint]]) -> Iterator[str]:
    """Sorting rows, and moving or deleting columns, lose nothing."""
    expected: dict[str, list[Fingerprint]] = {}
    for heading, each in written:
        expected.setdefault(heading, []).append(each)
    changed = []
    for at, column in enumerate(zip(*rows, strict=True)):
        heading, found = text_of(column[0]), fingerprint(column[1:])
        if (heading or found[0]) and not any(same(found, each) for each in expected.get(heading, ())):
            changed.append(column_letters(at))
    for phrase in _cells("changes to column", "changes to columns", changed):
        yield f"{phrase} of the sheet “{name}”"


def _page_changes(name: str, found: Record, written: Record) -> Iterator[str]:
    known = set(written["formulas"])
    formulas = [f"{name}!{at}" for at in found["formulas"] if at not in known]
    yield from _cells("the formula in", "the formulas in", formulas)
    free = set(INPUT_CELLS) if name == "Explore" else set()
    cells = written["cells"]
    typed = [
        at for at, each in found["cells"].items() if at not in free and not (at in cells and same(each, cells[at]))
    ]
    yield from _cells("the cell", "the cells", [f"{name}!{at}" for at in typed])


def _cells(one: str, several: str, places: Sequence[str]) -> Iterator[str]:
    if places:
        rest = f" and {len(places) - 3:,} more" if len(places) > 3 else ""
        yield f"{one if len(places) == 1 else several} {', '.join(places[:3])}{rest}"
