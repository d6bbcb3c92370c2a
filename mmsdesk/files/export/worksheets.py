"""Tables as Excel workbooks."""

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

from mmsdesk.files.export.replacing import replacing
from mmsdesk.model.errors import InputError
from mmsdesk.model.table import Table, Value, is_blank

if TYPE_CHECKING:
    from xlsxwriter import Workbook
    from xlsxwriter.format import Format
    from xlsxwriter.worksheet import Worksheet

# Excel's limits. One row of each sheet goes to the header.
ROWS_PER_SHEET = 1_048_575
LARGEST_NUMBER = 9.99e307  # A larger one is written as text.
_MOST_COLUMNS = 16_384
_LONGEST_SHEET_NAME = 31
HEADER_STYLE = {"bold": True, "bg_color": "#DDE6F0", "bottom": 1}
TITLE_STYLE = {"bold": True, "font_size": 15, "font_color": "#1F3A5F"}
_ROWS_MEASURED = 1000
_SCIENTIFIC = "0.00E+00"
_WIDEST_COLUMN, _WIDEST_FROZEN, _PAGE_WIDTH = 80, 45, 190  # In characters.
_VANISHED, _SHORTEST_TAIL = 1e-12, 5
_A4 = 9
_LINE_HEIGHT = 15  # In points.


def write_xlsx(path: Path, sheets: Mapping[str, Table]) -> None:
    # Imported here, so that commands that write no workbook start sooner.
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    with replacing(Path(path)) as temporary:
        try:
            with Workbook(str(temporary), {"constant_memory": True}) as workbook:
                for name, table in sheets.items():
                    add_table(workbook, name, table)
        except FileCreateError as error:
            raise OSError(str(error)) from error


def add_table(workbook: "Workbook", name: str, table: Table) -> "list[Worksheet]":
    """Add a table on a sheet of its own, and on further sheets if it is too long for one."""
    if len(table.columns) > _MOST_COLUMNS:
        raise InputError.of("export.too_wide", name=name)
    return [
        _add_sheet(workbook, name, table.columns, table.rows[start : start + ROWS_PER_SHEET])
        for start in range(0, max(len(table.rows), 1), ROWS_PER_SHEET)
    ]


def write_text(sheet: "Worksheet", row: int, column: int, text: str, style: "Format") -> None:
    """Write text that stays as it is, whatever it looks like."""
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)


def set_up_printing(sheet: "Worksheet") -> None:
    sheet.set_paper(_A4)
    sheet.set_margins(left=0.5, right=0.5, top=0.6, bottom=0.75)
    sheet.set_footer("&L&F: &A&RPage &P of &N")


def _add_sheet(workbook: "Workbook", name: str, columns: Sequence[str], rows: Sequence[Sequence[Value]]) -> "Worksheet":
    sheet = workbook.add_worksheet(_free_name(workbook, name))
    # The text format keeps Excel from turning 5-9 into a date when the cell is edited.
    text = workbook.add_format({"num_format": "@", "indent": 1})
    if is_prose := len(columns) == 1:  # Notes, or a paragraph for a report.
        text = workbook.add_format({"indent": 1, "text_wrap": True, "valign": "top"})
    scientific = workbook.add_format({"num_format": _SCIENTIFIC})
    text_header = workbook.add_format({**HEADER_STYLE, "num_format": "@", "indent": 1})
    # The indent leaves room for the filter's button.
    number_header = workbook.add_format({**HEADER_STYLE, "num_format": "@", "align": "right", "indent": 2})
    styles, total_width = [], 0
    for column, heading in enumerate(columns):
        filled = [value for row in rows if not is_blank(value := row[column]) and value != ""]
        sample = filled[:: len(filled) // _ROWS_MEASURED + 1]
        is_text = bool(sample) and all(isinstance(value, str) for value in sample)
        pattern, least, most = _number_format(sample)
        style = workbook.add_format({"num_format": pattern})
        styles.append((style, 0 if _fades_away(filled) else least, most))
        longest = max(map(_width, set(filled))) + 1 if is_text else max(len(pattern) + 3, 10)
        width = min(max(longest + 2, _width(heading) + 5), _WIDEST_COLUMN if column or is_prose else _WIDEST_FROZEN)
        total_width += width
        # The column's own format serves the rows that the user adds.
        sheet.set_column(column, column, width, text if is_text else style)
        write_text(sheet, 0, column, heading, text_header if is_text else number_header)
    for row, values in enumerate(rows, start=1):
        if is_prose and (lines := math.ceil(_width(values[0]) / total_width)) > 1:
            sheet.set_row(row, _LINE_HEIGHT * lines)  # Not every spreadsheet fits a row to its text.
        for column, value in enumerate(values):
            if is_blank(value) or value is None or value == "":
                continue
            if isinstance(value, str) or abs(value) > LARGEST_NUMBER:
                write_text(sheet, row, column, str(value), text)
            else:
                style, least, most = styles[column]
                sheet.write_number(row, column, value, style if least <= abs(value) < most or not value else scientific)
    if columns:
        _finish(sheet, len(rows), len(columns), total_width)
    return sheet


def _finish(sheet: "Worksheet", rows: int, columns: int, width: int) -> None:
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, rows, columns - 1)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576", "two_digit_text_year": "A1:XFD1048576"})
    set_up_printing(sheet)
    sheet.repeat_rows(0)
    if width > _PAGE_WIDTH / 2:
        sheet.set_landscape()
    if width <= _PAGE_WIDTH:
        sheet.fit_to_pages(1, 0)
    else:
        sheet.set_print_scale(70)
        sheet.repeat_columns(0)


def _width(value: Value) -> int:
    """Return the width in characters. Chinese, Japanese and Korean characters count twice."""
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in str(value))


def _number_format(values: list[Value]) -> tuple[str, float, float]:
    """Return a column's number format, and the least and greatest size that it can show.

    The format gives the column's larger values about four significant digits.
    """
    sizes = sorted(abs(value) for value in values if isinstance(value, float | int) and 0 < abs(value) < math.inf)
    if all(size == round(size, 1) for size in sizes):
        return "General", 0, math.inf
    typical = sizes[len(sizes) * 3 // 4]
    decimals = min(max(3 - math.floor(math.log10(typical)), 5 if typical < 1 else 1), 7)
    return "0." + "0" * decimals, 10**-decimals, 10 ** max(9 - decimals, 4)


def _fades_away(values: list[Value]) -> bool:
    """Whether several values in a row all but vanish, as in a curve's tail, where 0 reads better than 3E-306."""
    runs = groupby(values, lambda value: isinstance(value, float) and 0 < abs(value) < _VANISHED)
    return any(vanished and len(list(run)) >= _SHORTEST_TAIL for vanished, run in runs)


def _free_name(workbook: "Workbook", wanted: str) -> str:
    """A sheet name that Excel accepts and that the workbook does not have yet."""
    base = re.sub(r"[\[\]:*?/\\]", " ", wanted)[:_LONGEST_SHEET_NAME].strip(" '") or "Sheet"
    taken = {sheet.name.casefold() for sheet in workbook.worksheets()}
    name, number = base, 1
    while name.casefold() in taken:
        number += 1
        name = base[: _LONGEST_SHEET_NAME - len(f" ({number})")] + f" ({number})"
    return name
