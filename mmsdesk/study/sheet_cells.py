"""Write cells so that a spreadsheet keeps them, and read a sheet by its headings."""

import datetime
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from mmsdesk.files.export.sheet_rows import LARGEST_NUMBER
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.names import folded
from mmsdesk.model.places import cell_name
from mmsdesk.model.table import Table, Value, is_blank

Cell = str | float | bool | datetime.date | datetime.time | datetime.timedelta
Rows = Sequence[Sequence[Cell]]

# Spreadsheets turn smaller numbers into zero.
TINY = 1e-290
_LONGEST_TEXT = 16_000
_HEADER_ROWS = 20
# Control characters, what XML cannot hold, and text that a writer or a reader would take for markup.
_FRAGILE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]|_(?=[xX][0-9A-Fa-f]{1,4}_)|^<(?=r>)")
_STAND_INS = {"_": "\uff3f", "<": "\uff1c", **{chr(code): chr(0x2400 + code) for code in range(32)}}
_NUMBER = re.compile(r"[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|inf)", re.IGNORECASE)
_MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}\.\d{3}")
_ANSWERS = {"yes": True, "y": True, "true": True, "1": True, "no": False, "n": False, "false": False, "0": False}


@lru_cache(maxsize=4096)
def legible(text: str) -> str:
    """Replace the characters that a spreadsheet program would alter with stand-ins."""
    return _FRAGILE.sub(lambda match: _STAND_INS.get(match[0], "\ufffd"), text[:_LONGEST_TEXT])


def legible_table(table: Table) -> Table:
    rows = [[legible(value) if isinstance(value, str) else value for value in row] for row in table.rows]
    return Table(tuple(map(legible, table.columns)), rows)


def distinct_labels(names: Iterable[str]) -> list[str]:
    """Make a legible label for each name, so that none is blank and no two are the same."""
    wanted = [legible(name) if name.strip() else "(no name)" for name in names]
    reserved, labels = set(wanted), dict[str, None]()
    for base in wanted:
        label, number = base, 1
        while label in labels or (number > 1 and label in reserved):
            number += 1
            label = f"{base} ({number})"
        labels[label] = None
    return list(labels)


def agrees(cell: Cell, written: Value) -> bool:
    """Tell whether a cell still holds what was written, to the digits that spreadsheets keep."""
    if written is None or is_blank(written):
        return cell == ""
    if isinstance(written, str) or abs(written) > LARGEST_NUMBER:
        return text_of(cell) == legible(str(written))
    return isinstance(cell, float | int) and math.isclose(cell, written, rel_tol=2e-14, abs_tol=TINY)


def text_of(cell: Cell) -> str:
    if isinstance(cell, bool):
        return str(cell).upper()
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def number_of(cell: Cell) -> float | None:
    """Read a number, or None from a blank. Text counts, unless it can be read in two ways."""
    if isinstance(cell, float | int) and not isinstance(cell, bool):
        return float(cell)
    text = text_of(cell).strip()
    if text and (not _NUMBER.fullmatch(text) or _MAYBE_THOUSANDS.fullmatch(text)):
        raise InputError.of("workbook.not_a_number", text=text)
    return float(text) if text else None


def value_of(cell: Cell, saved: Value) -> Value:
    """Read a cell that should hold a number. Text in its place is kept for the user to mend."""
    try:
        return saved if agrees(cell, saved) else number_of(cell)
    except InputError:
        return text_of(cell)


def answer_of(cell: Cell, blank: bool) -> bool:
    text = text_of(cell).strip()
    if text and text.casefold() not in _ANSWERS:
        raise InputError.of("workbook.not_yes_or_no", text=text)
    return _ANSWERS.get(text.casefold(), blank)


def yes_or_no(answer: bool) -> str:
    return "yes" if answer else "no"


@dataclass(frozen=True)
class Sheet:
    """A table that the user may have rearranged. Rows and columns count from 0 at cell A1."""

    name: str
    rows: Rows
    header: int
    columns: dict[str, int]

    @classmethod
    def of(cls, name: str, rows: Rows, headings: Sequence[str]) -> "Sheet":
        """Find the table. Its header is the first row that has the first of the headings."""
        found = (at for at, row in enumerate(rows[:_HEADER_ROWS]) if headings[0] in map(folded, map(text_of, row)))
        header = next(found, 0)
        texts = [text_of(cell) for cell in rows[header]] if rows else []
        columns = {heading: texts.index(heading) for heading in headings if heading in texts}
        spare = {folded(text): at for at, text in enumerate(texts) if text not in columns}
        for heading in headings:
            if heading not in columns and folded(heading) in spare:
                columns[heading] = spare.pop(folded(heading))
        return cls(name, rows, header, columns)

    def lines(self) -> Iterator["Line"]:
        """Yield the rows below the header that have something in the table's columns."""
        for row in range(self.header + 1, len(self.rows)):
            if any(self.rows[row][column] != "" for column in self.columns.values()):
                yield Line(self, row)


@dataclass(frozen=True, slots=True)
class Line:
    sheet: Sheet
    row: int

    def __getitem__(self, heading: str) -> Cell:
        column = self.sheet.columns.get(heading)
        return "" if column is None else self.sheet.rows[self.row][column]

    def place(self, heading: str) -> str:
        return cell_name(self.sheet.name, self.row, self.sheet.columns.get(heading, 0))

    def problem(self, heading: str, message: Message) -> Message:
        """Put the place of this row's cell before a message about it."""
        return Message.warning("common.at", place=self.place(heading), message=message)
