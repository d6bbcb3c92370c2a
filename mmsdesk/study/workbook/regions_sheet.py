"""The Regions sheet: the Project page's table, which may be edited in a spreadsheet."""

from collections.abc import Callable

from mmsdesk.files.cells.region_headings import column_named
from mmsdesk.model.errors import InputError
from mmsdesk.model.names import folded
from mmsdesk.model.table import Value
from mmsdesk.projection.regions import LABELS, RegionTable
from mmsdesk.study.workbook.cells import Cell, Rows, Sheet, agrees, legible, number_of, text_of

REGIONS = "Regions"


def regions_sheet(rows: Rows) -> Sheet:
    """With every column that has a heading, since any of them is read."""
    header = rows[Sheet.of(REGIONS, rows, LABELS).header] if rows else ()
    return Sheet.of(
        REGIONS, rows, [*LABELS, *(text for text in map(text_of, header) if folded(text) not in ("", *LABELS))]
    )


def read_regions_sheet(rows: Rows, saved: RegionTable, report: Callable[[str], None]) -> RegionTable | None:
    """`saved` itself if nothing was edited, and None if the sheet cannot be read."""
    headings = list(map(legible, saved.to_table().columns))
    sheet = regions_sheet(rows)
    if not set(LABELS) <= sheet.columns.keys():
        report(f"The sheet “{REGIONS}” is missing or lacks its region or age, so its table is as it was last saved.")
        return None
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
        found.append([region, age, *(_value(line[heading], old.get(heading)) for heading in columns)])
    if tuple(columns.values()) == saved.columns and sorted(found, key=repr) == sorted(map(list, saved.rows), key=repr):
        return saved
    return RegionTable(tuple(columns.values()), found)


def _value(cell: Cell, saved: Value) -> Value:
    """Text in place of a number is kept for the user to mend."""
    try:
        return saved if agrees(cell, saved) else number_of(cell)
    except InputError:
        return text_of(cell)
