"""Tables in markup: OpenDocument, Excel's XML spreadsheets, and web pages."""

import datetime
import re
from html.parser import HTMLParser
from typing import IO
from xml.parsers import expat

from mmsdesk.files.formats.grid import Cell, Grid, GridBuilder
from mmsdesk.files.formats.stored_cells import clock
from mmsdesk.files.limits import check_cells
from mmsdesk.files.progress import Progress
from mmsdesk.model.errors import InputError

_CHUNK = 1 << 18
_CELLS = ("table-cell", "covered-table-cell", "Cell")
_COMMENTS = ("annotation", "Comment")
_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")


def xml_grids(stream: IO[bytes], size: int, progress: Progress, encoding: str | None = None) -> list[Grid]:
    parser, reader = expat.ParserCreate(encoding), _XmlSheets()
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler = reader.text
    try:
        while chunk := stream.read(_CHUNK):
            parser.Parse(chunk)
            progress(stream.tell() / size)
        parser.Parse(b"", True)
    except InputError:
        raise
    except (expat.ExpatError, ValueError, OverflowError):
        raise InputError.of("formats.damaged_xml", line=parser.CurrentLineNumber) from None
    return reader.grids


class _XmlSheets:
    """Collects the sheets of either XML format. They differ mainly in the names of their tags."""

    def __init__(self) -> None:
        self.grids: list[Grid] = []
        self.builder = GridBuilder("")
        self.row = self.column = self.cells = 0
        self.height = 1
        self.in_comment = self.in_text = False
        self.cell: dict[str, str] = {}
        self.words: list[str] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        given = {name.rpartition(":")[2]: value for name, value in attributes.items()}
        if tag in _COMMENTS or self.in_comment:
            self.in_comment = True
        elif tag in ("table", "Worksheet"):
            self.builder, self.row = GridBuilder(given.get("name") or given.get("Name", "")), 0
        elif tag in ("table-row", "Row"):
            self.row, self.column = _count(given, "Index", self.row + 1) - 1, 0
            self.height = _count(given, "number-rows-repeated") + _count(given, "Span", 0)
        elif tag in _CELLS:
            self.cell, self.words, self.column = given, [], _count(given, "Index", self.column + 1) - 1
        elif tag in ("p", "Data"):
            self.in_text = True
            self.cell |= given
        elif tag in ("s", "tab", "line-break"):
            self.text(" ")

    def text(self, text: str) -> None:
        if self.in_text and not self.in_comment:
            self.words.append(text)

    def end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if self.in_comment:
            self.in_comment = tag not in _COMMENTS
        elif tag in ("p", "Data"):
            self.text("\n")
            self.in_text = False
        elif tag in _CELLS:
            width, across = _count(self.cell, "number-columns-repeated"), _count(self.cell, "MergeAcross", 0)
            self.builder.put(self.row, self.column, self._value(), self.height, width)
            down = _count(self.cell, "number-rows-spanned") + _count(self.cell, "MergeDown", 0)
            self.builder.merge(self.row, self.column, down, _count(self.cell, "number-columns-spanned") + across)
            self.column += width + across
        elif tag in ("table-row", "Row"):
            self.row += self.height
        elif tag in ("table", "Worksheet"):
            self.grids.append(self.builder.grid())
            self.cells += self.grids[-1].codes.size
            check_cells(self.cells)

    def _value(self) -> Cell:
        cell, text = self.cell, "".join(self.words).strip()
        kind = cell.get("value-type") or cell.get("Type")
        if kind in ("float", "percentage", "currency", "Number") and (number := cell.get("value", text)):
            return float(number)
        if kind in ("date", "DateTime"):
            moment = datetime.datetime.fromisoformat(cell.get("date-value", text))
            if moment.year <= 1900:
                return clock((moment.replace(tzinfo=None) - datetime.datetime(1899, 12, 31)).total_seconds())
            return str(moment).removesuffix(" 00:00:00")
        if kind == "time" and (time := _DURATION.fullmatch(cell.get("time-value", ""))):
            return clock(3600 * int(time[1]) + 60 * int(time[2]) + float(time[3]))
        if kind in ("boolean", "Boolean"):
            return "TRUE" if cell.get("boolean-value", text) in ("true", "1") else "FALSE"
        if not kind and not self.words and (formula := cell.get("formula") or cell.get("Formula")):
            return f"={formula.partition('=')[2]}"
        return text


def _count(attributes: dict[str, str], name: str, least: int = 1) -> int:
    return max(int(attributes.get(name, least)), least)


def html_grid(text: str, progress: Progress) -> Grid:
    """A page's tables one below another, with their captions."""
    page = _HtmlTables()
    try:
        for start in range(0, len(text), _CHUNK):
            page.feed(text[start : start + _CHUNK])
            progress(start / len(text))
    except AssertionError:  # How the parser rejects a malformed declaration.
        raise InputError.of("formats.damaged_page") from None
    if page.open_tables > 0:
        raise InputError.of("formats.page_cut_short")
    grid = page.builder.grid()
    if not grid.codes.size:
        raise InputError.of("formats.page_without_table")
    return grid


class _HtmlTables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.builder = GridBuilder("")
        self.row, self.column, self.open_tables = -1, 0, 0
        self.words: list[str] | None = None
        self.given: dict[str, str] = {}
        # For a column where a tall cell starts: the first row below it, and its width.
        self.covered: dict[int, tuple[int, int]] = {}

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("table", "caption", "tr", "td", "th"):
            self._end_cell()
        if tag in ("caption", "tr"):
            self.row, self.column = self.row + 1, 0
        if tag in ("caption", "td", "th"):
            self.row, self.words, self.given = max(self.row, 0), [], {name: value or "" for name, value in attrs}
        elif tag == "table":
            self.open_tables += 1
        elif tag in ("br", "p", "div", "sup"):
            self.handle_data(" ")

    def handle_data(self, data: str) -> None:
        if self.words is not None:
            self.words.append(data)

    def handle_endtag(self, tag: str) -> None:
        if tag in ("table", "caption", "tr", "td", "th"):
            self._end_cell()
        if tag == "table":
            self.row, self.open_tables, self.covered = self.row + 1, self.open_tables - 1, {}

    def _end_cell(self) -> None:
        if self.words is None:
            return
        while (cover := self.covered.get(self.column)) and cover[0] > self.row:
            self.column += cover[1]
        spans = (self.given.get(name, "") for name in ("rowspan", "colspan"))
        height, width = (max(int(span[:9]), 1) if span.isdecimal() else 1 for span in spans)
        self.builder.put(self.row, self.column, " ".join("".join(self.words).split()))
        self.builder.merge(self.row, self.column, height, width)
        self.covered[self.column] = self.row + height, width
        self.column, self.words = self.column + width, None
