"""The rows of a table as a worksheet's XML. A column at a time is many times quicker than XlsxWriter's cells."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple
from xml.sax.saxutils import escape

import numpy as np

from mmsdesk.model.places import column_letters
from mmsdesk.model.table import Value

LARGEST_NUMBER = 9.99e307  # Excel's. A larger one is written as text.
_LONGEST_TEXT = 32_767
_CELLS_AT_ONCE, _ROWS_AT_ONCE = 200_000, 2000
# What XML cannot hold, and text that a reader would take for the code of such a character.
_CODED = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


class CellStyles(NamedTuple):
    """The styles of one column, as positions in a list. Numbers from `least` to below `most` fit its own."""

    text: int
    number: int
    scientific: int
    least: float = 0
    most: float = math.inf
    blank: int | None = None  # Without one, a blank has no cell.


class Body(NamedTuple):
    """The rows below a sheet's header."""

    first_row: int  # As the sheet numbers it.
    rows: Sequence[Sequence[Value]]
    columns: Sequence[CellStyles]
    height: Callable[[Sequence[Value]], int] | None = None  # In points, for rows with wrapped text.

    @property
    def area(self) -> str:
        return f"A1:{column_letters(len(self.columns) - 1)}{self.first_row + len(self.rows) - 1}"

    def xml(self, styles: Sequence[int]) -> Iterator[bytes]:
        """Yield the rows in pieces. `styles` gives the workbook's number for each position."""
        step = min(max(_CELLS_AT_ONCE // len(self.columns), 1), _ROWS_AT_ONCE)
        for start in range(0, len(self.rows), step):
            rows = self.rows[start : start + step]
            numbers = [str(number) for number in range(self.first_row + start, self.first_row + start + len(rows))]
            if self.height:
                heights = zip(numbers, map(self.height, rows), strict=True)
                openings = [f'<row r="{number}" ht="{height}" customHeight="1">' for number, height in heights]
            else:
                openings = [f'<row r="{number}">' for number in numbers]
            cells = (
                _cells(values, column_letters(at), numbers, own, styles)
                for at, (values, own) in enumerate(zip(zip(*rows, strict=True), self.columns, strict=True))
            )
            lines = zip(openings, *cells, ["</row>"] * len(rows), strict=True)
            yield "".join(map("".join, lines)).encode(errors="replace")


def _cells(
    values: Sequence[Value], letters: str, rows: Sequence[str], own: CellStyles, styles: Sequence[int]
) -> list[str]:
    cells = _filled_cells(values, letters, rows, own, styles)
    if own.blank is None:
        return cells
    return [cell or f'<c r="{letters}{row}" s="{styles[own.blank]}"/>' for cell, row in zip(cells, rows, strict=True)]


def _filled_cells(
    values: Sequence[Value], letters: str, rows: Sequence[str], own: CellStyles, styles: Sequence[int]
) -> list[str]:
    start = f'<c r="{letters}'
    texts = {value for value in values if isinstance(value, str)} if _has_text(values) else set()
    endings: dict[Value, str] = {text: _text_ending(text, styles[own.text]) for text in texts if text}
    if texts and set(values) - {None} == texts:
        pairs = zip(rows, values, strict=True)
        return [start + row + endings[text] if text else "" for row, text in pairs]

    numbers = np.array([None if isinstance(each, str) else each for each in values] if texts else values, dtype=float)
    sizes = np.abs(numbers)
    fits = ((sizes >= own.least) & (sizes < own.most)) | (sizes == 0)
    middles = [f'" s="{styles[each]}"><v>' for each in (own.scientific, own.number)]
    cells = [
        f"{start}{row}{middles[fit]}{number:.16G}</v></c>" if number == number else ""
        for row, fit, number in zip(rows, fits.tolist(), numbers.tolist(), strict=True)
    ]
    for at in np.flatnonzero(sizes > LARGEST_NUMBER).tolist():
        cells[at] = start + rows[at] + _text_ending(str(values[at]), styles[own.text])
    for at, value in enumerate(values) if endings else ():
        if value and isinstance(value, str):
            cells[at] = start + rows[at] + endings[value]
    return cells


def _has_text(values: Sequence[Value]) -> bool:
    return any(issubclass(kind, str) for kind in set(map(type, values)))


def _text_ending(text: str, style: int) -> str:
    """Return a cell of text from after its row's number. Such a cell is never a formula."""
    coded = _CODED.sub(lambda match: f"_x{ord(match[0]):04X}_", escape(text[:_LONGEST_TEXT]))
    space = ' xml:space="preserve"' if text != text.strip() else ""
    return f'" s="{style}" t="inlineStr"><is><t{space}>{coded}</t></is></c>'
