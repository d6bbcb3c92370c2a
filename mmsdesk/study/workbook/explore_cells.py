"""The cells of the Explore sheet, while they are gathered."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from mmsdesk.files.export.worksheets import HEADER_STYLE, TITLE_STYLE, write_text
from mmsdesk.model.table import Value, is_blank
from mmsdesk.study.workbook.explore_layout import Layout

if TYPE_CHECKING:
    from xlsxwriter import Workbook
    from xlsxwriter.worksheet import Worksheet

_INPUT = {"bg_color": "#FFF8D6", "border": 1, "border_color": "#BFBFBF"}
_STYLES: dict[str, dict[str, Any]] = {
    "plain": {},
    "title": TITLE_STYLE,
    "hint": {"font_color": "#595959"},
    "notice": {"font_color": "#B34700", "bold": True},
    "label": {"bold": True, "valign": "top"},
    "message": {"text_wrap": True, "valign": "top"},
    "header": {**HEADER_STYLE, "text_wrap": True},
    "number header": {**HEADER_STYLE, "text_wrap": True, "align": "right"},
    "choice": {**_INPUT, "bold": True, "num_format": "@"},
    "input": _INPUT,
    "parameter": {"num_format": "[=0]0;[<0.0001]0.00E+00;0.00000", "align": "right"},
    "age parameter": {"num_format": "0.00", "align": "right"},
    "rate": {"num_format": "0.000000", "align": "right"},
    "left": {"align": "left"},
    "right": {"align": "right"},
}


class Cell(NamedTuple):
    value: Value
    formula: str = ""
    style: str = "plain"
    merged_to: str = ""  # The last column of a merged cell.


@dataclass
class Cells:
    """Gathered in any order and written row by row, which is all that a streamed workbook allows."""

    layout: Layout
    by_address: dict[str, Cell] = field(default_factory=dict)

    def put(self, address: str, value: Value, formula: str = "", style: str = "plain", merged_to: str = "") -> None:
        """With a formula, `value` is its stored result. A formula in braces is an array formula."""
        blank = is_blank(value) or (isinstance(value, float) and math.isinf(value))
        self.by_address[address.replace("$", "")] = Cell(None if blank else value, formula, style, merged_to)

    def value(self, address: str) -> Value:
        return self.by_address[address.replace("$", "")].value

    def number(self, address: str) -> float:
        """NaN where the cell holds no number."""
        value = self.value(address)
        return math.nan if value is None or isinstance(value, str) else value

    def write(self, workbook: "Workbook", sheet: "Worksheet") -> None:
        from xlsxwriter.utility import xl_cell_to_rowcol

        styles = {name: workbook.add_format(style) for name, style in _STYLES.items()}
        for (row, column), cell in sorted((xl_cell_to_rowcol(at), cell) for at, cell in self.by_address.items()):
            style = styles[cell.style]
            if cell.merged_to:
                sheet.merge_range(row, column, row, xl_cell_to_rowcol(f"{cell.merged_to}1")[1], "", style)
            if cell.formula:
                # XlsxWriter takes empty text for no stored result at all.
                stored = " " if cell.value in (None, "") else cell.value
                sheet.write_formula(row, column, cell.formula, style, stored)
            elif isinstance(cell.value, str):
                write_text(sheet, row, column, cell.value, style)
            else:
                sheet.write(row, column, cell.value, style)
