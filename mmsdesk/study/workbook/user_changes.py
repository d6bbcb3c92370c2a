"""Find what a user changed on a study's own sheets, which saving over them would lose."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from mmsdesk.files.formats.workbooks import damage_reported
from mmsdesk.files.progress import unwatched
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.places import cell_name, column_letters
from mmsdesk.study.sheet_cells import Rows, Sheet, text_of
from mmsdesk.study.state import Entry
from mmsdesk.study.workbook.explore_layout import SHEET as EXPLORE
from mmsdesk.study.workbook.explore_layout import input_cells
from mmsdesk.study.workbook.fingerprints import Fingerprint, fingerprint, page_record, same
from mmsdesk.study.workbook.hidden_sheet import HIDDEN_SHEET
from mmsdesk.study.workbook.package import Package
from mmsdesk.study.workbook.reading import Contents, file_bytes
from mmsdesk.study.workbook.records import Record

_PLACES_NAMED = 3
# By the names that `Package.objects` gives them, which the layout record stores.
_OBJECTS = {
    "an Excel table": "additions.table",
    "a control": "additions.control",
    "a pivot table": "additions.pivot_table",
    "an embedded object": "additions.embedded_object",
    "a chart": "additions.chart",
    "an image": "additions.image",
    "a text box or shape": "additions.shape",
    "a line or arrow": "additions.line",
}
_KEPT_OBJECTS = ("a comment", "a chart", "an image", "a text box or shape", "a line or arrow")
# What opening says about a cell whose contents the study does not take in.
_CELL_NOT_USED = (
    "workbook.weight_stays",
    "workbook.choice_stays",
    "workbook.setting_stays",
    "workbook.rate_is_derived",
    "workbook.flow_and_net",
    "workbook.key_varies",
)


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
    if edited_in_spreadsheet or contents.problems or memory.layout is None or memory.study is None:
        return True
    if contents.with_sheet_edits(memory.study) is not memory.study:
        return True
    if "unattended" in memory.layout:
        return not memory.layout["unattended"]
    # Format version 1 does not say who wrote it, so look for what no command can set.
    return bool(memory.study.sections or memory.study.unclaimed) or any(map(_was_set_by_hand, entries))


def _was_set_by_hand(entry: Entry) -> bool:
    settings = entry.settings
    return entry.added or bool(settings.constraints or settings.excluded or settings.weights)


def losses(package: Package, contents: Contents) -> Iterator[Message]:
    """Name each thing that saving over the workbook would lose."""
    layout = contents.memory.layout
    if layout is None or package.is_strict:
        yield Message("additions.unchecked" if layout is None else "additions.strict")
        return
    inputs = {sheet.name: sheet for sheet in contents.editable}
    for name in package.parts:
        if name not in contents.own_sheets:
            continue
        page = layout["pages"].get(name)
        # Explore's one drawing holds our chart, so theirs cannot stay in it.
        kept = ("a comment",) if name == EXPLORE else _KEPT_OBJECTS
        for thing in package.objects(name) - Counter(page["objects"] if page else {}):
            yield from () if thing in kept else [Message(_OBJECTS[thing], sheet=name)]
        if name in contents.untouched:
            continue
        if page:
            yield from _page_changes(name, page_record(package, name, page.get("listed_rows")), page)
        elif name != HIDDEN_SHEET:
            yield from _at_places("additions.formulas", [f"{name}!{at}" for at in package.formulas(name)])
        if name in inputs:
            yield from _outside(inputs[name])
        elif name in layout["tables"]:
            yield from _table_changes(name, package.rows(name), layout["tables"][name])
    contents.entries()
    yield from _at_places("additions.unusable_rows", contents.skipped)
    unused = (each.arguments["place"] for each in contents.problems if any(map(each.mentions, _CELL_NOT_USED)))
    yield from _at_places("additions.unused_cells", list(unused))


def _outside(sheet: Sheet) -> Iterator[Message]:
    own = set(sheet.columns.values())
    cells = []
    for column, heading in enumerate(sheet.rows[sheet.header] if sheet.rows else ()):
        if column not in own and heading != "":
            yield Message("additions.column", heading=text_of(heading), sheet=sheet.name)
            continue
        rows = sheet.rows[: sheet.header] if column in own else sheet.rows
        cells += [cell_name(sheet.name, at, column) for at, row in enumerate(rows) if row[column] != ""]
    yield from _at_places("additions.cells", cells)


def _table_changes(name: str, rows: Rows, written: Sequence[tuple[str, Fingerprint]]) -> Iterator[Message]:
    """Name the columns whose values changed. Sorting, moving and deleting lose nothing."""
    expected: dict[str, list[Fingerprint]] = {}
    for heading, each in written:
        expected.setdefault(heading, []).append(each)
    changed = []
    for at, column in enumerate(zip(*rows, strict=True)):
        heading, found = text_of(column[0]), fingerprint(column[1:])
        if (heading or found[0]) and not any(same(found, each) for each in expected.get(heading, ())):
            changed.append(column_letters(at))
    yield from _at_places("additions.changed_columns", changed, sheet=name)


def _page_changes(name: str, found: Record, written: Record) -> Iterator[Message]:
    known = set(written["formulas"])
    formulas = [f"{name}!{at}" for at in found["formulas"] if at not in known]
    yield from _at_places("additions.formulas", formulas)
    free = input_cells(known) if name == EXPLORE else set()
    cells = written["cells"]
    typed = [
        at for at, each in found["cells"].items() if at not in free and not (at in cells and same(each, cells[at]))
    ]
    yield from _at_places("additions.cells", [f"{name}!{at}" for at in typed])
    if "rest" in written and not same(found["rest"], written["rest"]):
        yield Message("additions.far_cells", row=written["listed_rows"], sheet=name)


def _at_places(id: str, places: Sequence[str], **arguments: str) -> Iterator[Message]:
    """Make one phrase that names the first few places, unless there are none."""
    named, more = places[:_PLACES_NAMED], len(places) - _PLACES_NAMED
    if places:
        listed = Message("names.some", names=named, count=more) if more > 0 else named
        yield Message(id, places=listed, count=len(places), **arguments)
