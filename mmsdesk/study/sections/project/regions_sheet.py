"""The Regions sheet: the Project page's table, which may be edited in a spreadsheet."""

from mmsdesk.files.cells.region_headings import column_named
from mmsdesk.model.messages import Message
from mmsdesk.model.names import folded
from mmsdesk.model.table import Table, Value
from mmsdesk.projection.regions import LABELS, RegionTable
from mmsdesk.study.section import InputSheet
from mmsdesk.study.sections.project.inputs import ProjectInputs, change_project
from mmsdesk.study.sheet_cells import Rows, Sheet, legible, text_of, value_of
from mmsdesk.study.state import State

REGIONS = "Regions"


def _table(inputs: ProjectInputs) -> Table | None:
    return inputs.table.to_table() if inputs.table else None


def _locate(rows: Rows) -> Sheet | None:
    """Find the table, which takes in every column that has a heading."""
    header = rows[Sheet.of(REGIONS, rows, LABELS).header] if rows else ()
    others = (text for text in map(text_of, header) if folded(text) not in ("", *LABELS))
    sheet = Sheet.of(REGIONS, rows, [*LABELS, *others])
    return sheet if set(LABELS) <= sheet.columns.keys() else None


def _read(state: State, sheet: Sheet) -> State:
    saved = ProjectInputs.of(state).table
    assert saved is not None
    headings = list(map(legible, saved.to_table().columns))
    kept = dict(zip(headings[len(LABELS) :], saved.columns, strict=True))
    present = [heading for heading in {**kept, **sheet.columns} if heading in sheet.columns and heading not in LABELS]
    columns = {heading: kept.get(heading) or column_named(heading) for heading in present}
    names = {legible(region): region for region in saved.regions}
    before = {(row[0], row[1]): dict(zip(headings, row, strict=True)) for row in saved.rows}
    found: list[list[Value]] = []
    for line in sheet.lines():
        region, age = (text_of(line[label]).strip() or None for label in LABELS)
        region = names.get(region or "", region)
        old = before.get((region, age), {})
        found.append([region, age, *(value_of(line[heading], old.get(heading)) for heading in columns)])
    if tuple(columns.values()) == saved.columns and sorted(found, key=repr) == sorted(map(list, saved.rows), key=repr):
        return state
    return change_project(state, table=RegionTable(tuple(columns.values()), found))


REGIONS_SHEET = InputSheet(
    REGIONS,
    table=_table,
    locate=_locate,
    read=_read,
    unreadable=Message.warning("sections.regions_sheet_unreadable", sheet=REGIONS),
)
