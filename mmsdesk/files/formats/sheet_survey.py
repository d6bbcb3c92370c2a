"""A look through the sheets of xlsx and xlsb files before calamine reads them.

Calamine takes memory for the whole rectangle in use, and gives a blank for an error or a formula with no value.
"""

import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from mmsdesk.files import limits
from mmsdesk.files.formats.grid import Span
from mmsdesk.files.formats.stored_cells import ERRORS
from mmsdesk.files.limits import check_size
from mmsdesk.files.progress import Progress
from mmsdesk.model.places import column_number

_CHUNK, _LONGEST_CELL = 1 << 20, 40_000
# Errors, formulas without a value, and any cell not written in the usual way.
_UNUSUAL = [
    re.compile(each)
    for each in (
        rb"""t=["']e["']""",
        rb"</f>(?!<v>[^<])",
        rb"<f\b[^>]*/>(?!<v>[^<])",
        rb'<c(?! r="[A-Z]{1,3}\d+")[\s>/]',
        rb":c[\s>/]",
        rb"<!",
    )
]
_ROW, _SHEET, _MERGE, _ERROR_CELLS, _VALUE_CELLS = 0, 156, 176, (3, 11), range(2, 12)


@dataclass
class Survey:
    sheet: str
    most_cells: int | None = None
    height: int = 0
    width: int = 0
    unread: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[Span] = field(default_factory=list)

    def reach(self, row: int, column: int) -> None:
        if row >= self.height or column >= self.width:
            self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
            check_size(self.height, self.width, self.sheet, self.most_cells)


def sheet_parts(archive: ZipFile) -> dict[str, str]:
    """Each sheet's name, and its member of the archive."""
    members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    kind = "bin" if "xl/workbook.bin" in members else "xml"
    links = ElementTree.fromstring(archive.read(members[f"xl/_rels/workbook.{kind}.rels"]))
    targets = {link.get("Id"): "xl/" + link.get("Target", "").lower().lstrip("/").removeprefix("xl/") for link in links}
    with archive.open(members[f"xl/workbook.{kind}"]) as stream:
        sheets = list(_binary_sheets(stream) if kind == "bin" else _xml_sheets(stream))
    return {
        name: members[targets[link]] for name, link in sheets if "chartsheets/" not in targets.get(link, "") and link
    }


def _xml_sheets(stream: IO[bytes]) -> Iterator[tuple[str, str]]:
    for sheet in ElementTree.parse(stream).iterfind(".//{*}sheets/{*}sheet"):
        yield sheet.attrib["name"], next((value for key, value in sheet.items() if key.endswith("}id")), "")


def _binary_sheets(stream: IO[bytes]) -> Iterator[tuple[str, str]]:
    for kind, body in _records(stream):
        if kind == _SHEET:
            end = 12 + 2 * struct.unpack_from("<I", body, 8)[0]
            yield body[end + 4 :].decode("utf-16-le"), body[12:end].decode("utf-16-le")


def survey_sheet(
    archive: ZipFile, member: str, sheet: str, progress: Progress, most_cells: int | None = None
) -> Survey:
    survey, size = Survey(sheet, most_cells), archive.getinfo(member).file_size
    with archive.open(member) as stream:
        if member.endswith(".bin"):
            _survey_binary(stream, survey)
        elif not _is_plain(stream, size, progress, most_cells or limits.MOST_CELLS):
            stream.seek(0)
            parser, reader = expat.ParserCreate(), _CellReader(survey)
            parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
            parser.CharacterDataHandler = reader.text
            while chunk := stream.read(_CHUNK):
                parser.Parse(chunk)
                progress(stream.tell() / size)
    return survey


def _is_plain(stream: IO[bytes], size: int, progress: Progress, most_cells: int) -> bool:
    """Whether calamine can be left to itself. Searching the bytes is many times quicker than parsing them."""
    height, width, rest = 0, 0, b""
    while chunk := stream.read(_CHUNK):
        # Each piece ends where a cell does.
        chunk = rest + chunk
        end = len(chunk) if stream.tell() >= size else chunk.rfind(b"</c>") + len(b"</c>")
        chunk, rest = chunk[:end], chunk[end:]
        if len(rest) > _LONGEST_CELL:
            return False
        if any(pattern.search(chunk) for pattern in _UNUSUAL):
            return False
        columns = set(re.findall(rb'<c r="([A-Z]+)', chunk))
        width = max([width, *(column_number(each.decode()) + 1 for each in columns)])
        height = max([height, *map(int, set(re.findall(rb'<c r="[A-Z]+(\d+)', chunk)))])
        if height * width > most_cells:
            return False
        progress(stream.tell() / size)
    return True


class _CellReader:
    def __init__(self, survey: Survey) -> None:
        self.survey = survey
        self.row = self.column = -1
        self.kind = self.within = ""
        self.parts: dict[str, str] = {}

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.within = tag = tag.rpartition(":")[2]
        if tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
        elif tag == "c":
            self.kind, self.parts, self.column = attributes.get("t", ""), {}, self.column + 1
            if place := attributes.get("r"):
                digits = place.lstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz")
                self.row, self.column = int(digits) - 1, column_number(place[: -len(digits)])
        elif tag in ("f", "v", "is"):
            self.parts[tag] = ""

    def text(self, text: str) -> None:
        if self.within in self.parts:
            self.parts[self.within] += text

    def end(self, tag: str) -> None:
        self.within = ""
        if self.parts and tag.rpartition(":")[2] == "c":
            self.survey.reach(self.row, self.column)
            value = self.parts.get("v")
            if self.kind == "e" and value:
                self.survey.unread[self.row, self.column] = value
            elif "f" in self.parts and not (value or "is" in self.parts or (self.kind, value) == ("str", "")):
                self.survey.unread[self.row, self.column] = f"={self.parts['f'] or '…'}"


def _survey_binary(stream: IO[bytes], survey: Survey) -> None:
    row = 0
    for kind, body in _records(stream):
        if kind == _ROW:
            row = struct.unpack_from("<I", body)[0]
        elif kind in _VALUE_CELLS:
            column = struct.unpack_from("<I", body)[0]
            survey.reach(row, column)
            if kind in _ERROR_CELLS:
                survey.unread[row, column] = ERRORS.get(body[8], "#N/A")
        elif kind == _MERGE:
            top, bottom, left, right = struct.unpack_from("<4I", body)
            survey.merged.append((top, left, bottom, right))


def _records(stream: IO[bytes]) -> Iterator[tuple[int, bytes]]:
    while (kind := _short_integer(stream)) is not None:
        yield kind, stream.read(_short_integer(stream) or 0)


def _short_integer(stream: IO[bytes]) -> int | None:
    """Seven bits to a byte; the eighth says that more follow."""
    number = 0
    for shift in (0, 7, 14, 21):
        if not (byte := stream.read(1)):
            return None
        number |= (byte[0] & 127) << shift
        if byte[0] < 128:
            break
    return number
