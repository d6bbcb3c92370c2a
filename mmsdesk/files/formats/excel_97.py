"""Excel 97-2003 workbooks, read by xlrd: it tells errors from blanks, and takes no memory for empty cells."""

import io
from collections.abc import Iterator
from functools import partial

import xlrd
from xlrd.compdoc import CompDocError

from mmsdesk.files.formats.grid import Cell, Grid, GridBuilder
from mmsdesk.files.formats.stored_cells import ERRORS, clock, stored_cell
from mmsdesk.files.progress import Progress
from mmsdesk.model.messages import Message
from mmsdesk.model.names import find_name

# A smaller serial number is a duration such as 25:25, since no table holds dates of early 1900.
_FIRST_DATE = 61
_LAST_DATE = 2_950_000


def xls_grids(data: bytes, sheet: str | None, progress: Progress, notes: list[Message]) -> Iterator[Grid]:
    """Yield the grids. A file whose container breaks the rules is read too, and adds to `notes`."""
    open_book = partial(
        xlrd.open_workbook,
        file_contents=data,
        logfile=io.StringIO(),
        on_demand=True,
        ragged_rows=True,
        formatting_info=True,
    )
    try:
        book = open_book()
    except CompDocError:
        book = open_book(ignore_workbook_corruption=True)
        notes.append(Message.note("containers.irregular_xls"))
    names = book.sheet_names() if sheet is None else [find_name(sheet, book.sheet_names(), "sheet")]
    for index, name in enumerate(names):
        source, builder = book.sheet_by_name(name), GridBuilder(name)
        for row in range(source.nrows):
            if row % 2000 == 0:
                progress((index + row / source.nrows) / len(names))
            for column, (kind, value) in enumerate(zip(source.row_types(row), source.row_values(row), strict=True)):
                builder.put(row, column, _cell(kind, value, book.datemode))
        for top, below, left, beyond in source.merged_cells:
            builder.merge(top, left, below - top, beyond - left)
        book.unload_sheet(name)
        yield builder.grid()


def _cell(kind: int, value: Cell, date_mode: int) -> Cell:
    if kind == xlrd.XL_CELL_ERROR:
        return ERRORS.get(int(value), "#N/A")
    if kind == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if value else "FALSE"
    if kind == xlrd.XL_CELL_DATE and float(value) < _FIRST_DATE:
        return clock(float(value) * 86_400)
    if kind == xlrd.XL_CELL_DATE and float(value) < _LAST_DATE:
        return stored_cell(xlrd.xldate_as_datetime(value, date_mode))
    return stored_cell(value)
