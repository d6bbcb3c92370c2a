"""Workbooks as grids."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from zipfile import ZipFile

from python_calamine import CalamineWorkbook

from mmsdesk.files import limits
from mmsdesk.files.formats.excel_97 import xls_grids
from mmsdesk.files.formats.grid import Grid, clipped, make_grid
from mmsdesk.files.formats.markup import xml_grids
from mmsdesk.files.formats.sheet_survey import Survey, sheet_parts, survey_sheet
from mmsdesk.files.formats.stored_cells import stored_cell
from mmsdesk.files.progress import Progress, part
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.names import find_name

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_STUDY_SHEET = "_mmsdesk"  # The hidden sheet of a saved study.
_OTHER_DOCUMENTS = {
    "word/document.xml": "formats.word",
    "ppt/presentation.xml": "formats.powerpoint",
}


def is_workbook(data: bytes) -> bool:
    """Tell a workbook by its first bytes, since downloads often carry the wrong extension."""
    return data.startswith((_ZIP, _COMPOUND))


def workbook_grids(data: bytes, sheet: str | None, progress: Progress) -> tuple[tuple[Grid, ...], tuple[Message, ...]]:
    """Return the grid of the named sheet, or of every sheet, and any notes on the file."""
    with damage_reported(progress) as watched:
        grids, cells, notes = [], 0, list[Message]()
        if data.startswith(_ZIP):
            found = _zipped_grids(data, sheet, watched)
        else:
            found = _compound_grids(data, sheet, watched, notes)
        for grid in found:
            limits.check_cells(cells := cells + grid.codes.size)
            grids.append(grid)
        if not grids:
            raise InputError.of("formats.no_cells")
        is_xlsx = data.startswith(_ZIP) and b"xl/workbook.xml" in data
        if sheet is None and not is_xlsx and any(grid.sheet == _STUDY_SHEET for grid in grids):
            raise InputError.of("containers.study_in_other_format")
        return tuple(grids), tuple(notes)


@contextmanager
def damage_reported(progress: Progress) -> Iterator[Progress]:
    """Report any failure of a workbook library as a damaged or protected file."""
    stops: list[BaseException] = []

    def watched(fraction: float) -> None:
        try:
            progress(fraction)
        except BaseException as stop:
            stops.append(stop)
            raise

    try:
        yield watched
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine is no Exception.
        if stops:  # Cancelling is not damage.
            raise
        if "encrypted" in str(error):
            raise InputError.of("formats.protected") from error
        raise InputError.of("formats.damaged") from error


def _compound_grids(data: bytes, sheet: str | None, progress: Progress, notes: list[Message]) -> Iterator[Grid]:
    def has(stream: str) -> bool:
        return f"{stream}\0".encode("utf-16-le") in data

    if has("EncryptedPackage"):
        raise InputError.of("formats.protected")
    if has("WordDocument") and not has("Workbook"):
        raise InputError.of("formats.other_document", kind=Message("formats.word"))
    return xls_grids(data, sheet, progress, notes)


def _zipped_grids(data: bytes, sheet: str | None, progress: Progress) -> Iterator[Grid]:
    archive = ZipFile(io.BytesIO(data))
    members = archive.namelist()
    limits.check_unpacked(sum(each.file_size for each in archive.infolist()), limits.MOST_UNPACKED_BYTES)
    if "META-INF/manifest.xml" in members:
        if b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise InputError.of("formats.protected")
        if "mimetype" in members and b"spreadsheet" not in archive.read("mimetype"):
            raise InputError.of("formats.other_document", kind=Message("formats.open_document"))
        with archive.open("content.xml") as stream:
            grids = {grid.sheet: grid for grid in xml_grids(stream, archive.getinfo("content.xml").file_size, progress)}
        yield from grids.values() if sheet is None else [grids[find_name(sheet, grids, "sheet")]]
    elif any(name.lower().replace("\\", "/").startswith("xl/") for name in members):
        yield from _excel_grids(data, archive, sheet, progress)
    elif kind := next((kind for member, kind in _OTHER_DOCUMENTS.items() if member in members), None):
        raise InputError.of("formats.other_document", kind=Message(kind))
    else:
        raise InputError.of("formats.damaged")


def _excel_grids(data: bytes, archive: ZipFile, sheet: str | None, progress: Progress) -> Iterator[Grid]:
    # Calamine holds everything but the sheets in memory.
    held = [each.file_size for each in archive.infolist() if "sheets/" not in each.filename.lower()]
    limits.check_unpacked(sum(held), 2 * limits.MOST_BYTES)
    parts = sheet_parts(archive)
    names = list(parts) if sheet is None else [find_name(sheet, parts, "sheet")]
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for index, name in enumerate(names):
        share = part(progress, index / len(names), (index + 1) / len(names))
        yield _grid(book, survey_sheet(archive, parts[name], name, part(share, 0, 0.4)), part(share, 0.6, 1))


def _grid(book: CalamineWorkbook, survey: Survey, progress: Progress) -> Grid:
    sheet = book.get_sheet_by_name(survey.sheet)
    rows = sheet.to_python(skip_empty_area=False)
    for (row, column), text in survey.unread.items():
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = text
    # True equals 1 in Python, so it would share that number's code.
    cells = ([str(raw).upper() if raw.__class__ is bool else raw for raw in row] for row in rows)
    grid = make_grid(cells, stored_cell, sheet=survey.sheet, rows_done=lambda done: progress(done / len(rows)))
    merged = survey.merged or [(*first, *last) for first, last in sheet.merged_cell_ranges or ()]
    return replace(grid, merged=clipped(merged, grid.codes))
