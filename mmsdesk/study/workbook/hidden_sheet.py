"""The hidden sheet that holds the study exactly, and the marks by which a study's workbook is known."""

import json
import zlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZipFile

from mmsdesk.files.export.book import Book
from mmsdesk.files.export.sheet_rows import Body, CellStyles
from mmsdesk.files.formats.sheet_survey import sheet_parts
from mmsdesk.model.errors import InputError
from mmsdesk.model.table import Value
from mmsdesk.study.plain import UnknownValue, check_known
from mmsdesk.study.sheet_cells import Rows, text_of
from mmsdesk.study.state import State
from mmsdesk.study.workbook.package import Package
from mmsdesk.study.workbook.records import Record, Saved, saved_of, study_of

VERSION = 2
HIDDEN_SHEET = "_mmsdesk"
# Both a property of the file and the sheet's first cell, so that either can be lost.
_MARK = "MMS Desk format"
_PROPERTIES = "docProps/custom.xml"
_CHUNK = 30_000
_LAYOUT_FIELDS = (
    "schedules",
    "keys",
    "data",
    "tables",
    "pages",
    "unattended",
    "names",
    "headings",
    "sheets",
    "package",
    "merged",
)


@dataclass
class Memory:
    """What could be read of the hidden sheet."""

    study: State | None = None  # Everything but the schedules.
    layout: Record | None = None
    saved: list[Saved] = field(default_factory=list)

    @property
    def has_every_schedule(self) -> bool:
        return self.layout is not None and self.layout["schedules"] == len(self.saved)


def is_study(path: Path) -> bool:
    """Tell whether this is a study's workbook, of any version."""
    try:
        with ZipFile(path) as archive:
            return _property(archive) is not None or HIDDEN_SHEET in sheet_parts(archive)
    except Exception:  # Whatever cannot be read is not a study.
        return False


class HiddenRows:
    """The rows of the hidden sheet. The layout is known only when all other sheets have been written."""

    def __init__(self, records: Iterable[tuple[str, Record]]) -> None:
        self.rows: list[list[Value]] = [[], *(_row(kind, record) for kind, record in records)]
        self.columns: list[CellStyles] = []

    def set_layout(self, layout: Record) -> None:
        self.rows[0] = _row("layout", layout)
        width = max(map(len, self.rows))
        self.columns[:] = [CellStyles(0, 0, 0)] * width
        for row in self.rows:
            row += [None] * (width - len(row))


def add_hidden_sheet(book: Book, hidden: HiddenRows) -> None:
    book.workbook.set_custom_property(_MARK, str(VERSION))
    sheet = book.add_sheet(HIDDEN_SHEET)
    sheet.hide()
    sheet.write_row(0, 0, [_MARK, VERSION, "The exact values of the study. Do not edit this sheet."])
    book.add_body(sheet, Body(2, hidden.rows, hidden.columns), [book.workbook.add_format({"num_format": "@"})])


def _row(kind: str, record: Record) -> list[Value]:
    text = json.dumps(record, separators=(",", ":"), default=lambda value: value.tolist())
    # These occur only inside strings, and a spreadsheet could trim them or take them for markup.
    for fragile, escaped in ((" ", r"\u0020"), ("<", r"\u003c"), ("_x", r"\u005fx"), ("_X", r"\u005fX")):
        text = text.replace(fragile, escaped)
    return [kind, _checksum(text), *(text[start : start + _CHUNK] for start in range(0, len(text), _CHUNK))]


def recall(package: Package) -> Memory:
    """Read the hidden sheet, and pass over any record that is damaged.

    A record that is intact but cannot be understood was written by a newer version. The workbook
    is then refused, because saving it again would lose what was not understood.
    """
    rows = package.rows(HIDDEN_SHEET)
    _check_version(package, rows)
    memory = Memory()
    for row in rows:
        text = "".join(map(text_of, row[2:]))
        if not text or row[1] != _checksum(text):
            continue
        try:
            _take_in(memory, text_of(row[0]), json.loads(text))
        except (ValueError, TypeError, LookupError, AttributeError) as error:
            raise InputError.of("workbook.newer_contents") from error
    return memory


def _take_in(memory: Memory, kind: str, record: Record) -> None:
    if kind == "study":
        memory.study = study_of(record)
    elif kind == "layout":
        check_known(record, _LAYOUT_FIELDS)
        memory.layout = record
    elif kind == "schedule":
        memory.saved.append(saved_of(record))
    elif kind:  # A record that has lost its kind is damaged.
        raise UnknownValue(kind)


def _check_version(package: Package, rows: Rows) -> None:
    marks = [_property(package.archive) or "", *(text_of(row[1]) for row in rows if len(row) > 1 and row[0] == _MARK)]
    version = max((int(mark) for mark in marks if mark.isdecimal()), default=VERSION)
    if version > VERSION:
        raise InputError.of("workbook.newer_format", version=version, latest=VERSION)


def _property(archive: ZipFile) -> str | None:
    if _PROPERTIES not in archive.namelist():
        return None
    properties = ElementTree.fromstring(archive.read(_PROPERTIES))
    return next(("".join(each.itertext()).strip() for each in properties if each.get("name") == _MARK), None)


def _checksum(text: str) -> str:
    return f"crc{zlib.crc32(text.encode()):08x}"
