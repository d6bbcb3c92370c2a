"""A workbook that is being made. XlsxWriter makes everything but the rows of tables, which are put in last."""

import io
import re
import tempfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from mmsdesk.files.export.sheet_rows import Body
from mmsdesk.files.formats.sheet_survey import sheet_parts
from mmsdesk.files.progress import Progress, unwatched
from mmsdesk.model.errors import InputError

if TYPE_CHECKING:
    from xlsxwriter.format import Format
    from xlsxwriter.worksheet import Worksheet

_LONGEST_SHEET_NAME = 31
_COMPRESSION = 2  # The usual 6 takes three times as long, for a fifth less.
LARGEST_PART = 2**31 - 2**24  # Larger ones need a kind of archive that not every spreadsheet reads.
_IGNORED_ERROR = re.compile(rb'<ignoredError (sqref="[^"]*")([^>]*)/>')
# A part's length and CRC-32, as its archive lists them.
Signature = tuple[int, int]


class Draft(NamedTuple):
    """A package whose tables still lack their rows."""

    parts: Mapping[str, bytes | Callable[[], Iterable[bytes]]]  # Large parts are read when they are written.
    sheets: Mapping[str, str]  # The part of each sheet that was made here.
    bodies: Mapping[str, Body]  # By sheet.


class Book:
    """Sheets get names that are not among those `reserved`."""

    def __init__(self, folder: str, reserved: Iterable[str] = ()) -> None:
        from xlsxwriter import Workbook  # Imported here, so that commands that write no workbook start sooner.

        self._stream = io.BytesIO()
        # In this mode text stands in its cells, so a sheet can be moved into another workbook.
        self.workbook = Workbook(self._stream, {"constant_memory": True, "tmpdir": folder})
        self._taken = {name.casefold() for name in reserved}
        self._bodies: dict[str, Body] = {}

    def add_sheet(self, wanted: str) -> "Worksheet":
        """Add a sheet under the nearest name that Excel accepts and that is free."""
        base = re.sub(r"[\[\]:*?/\\]", " ", wanted)[:_LONGEST_SHEET_NAME].strip(" '") or "Sheet"
        name, number = base, 1
        while name.casefold() in self._taken:
            number += 1
            name = base[: _LONGEST_SHEET_NAME - len(f" ({number})")] + f" ({number})"
        self._taken.add(name.casefold())
        return self.workbook.add_worksheet(name)

    def add_body(self, sheet: "Worksheet", body: Body, styles: "Iterable[Format]") -> None:
        """Reserve the rows' place. It holds a blank cell in each style, which tells the style's number later."""
        for column, style in enumerate(styles):
            sheet.write_blank(body.first_row - 1, column, None, style)
        self._bodies[sheet.name] = body

    def close(self) -> tuple[Draft, bytes]:
        """Return the draft, and the same as an xlsx file."""
        from xlsxwriter.exceptions import FileCreateError

        try:
            self.workbook.close()
        except FileCreateError as error:
            raise (error.args[0] if isinstance(error.args[0], OSError) else OSError(str(error))) from error
        with ZipFile(self._stream) as archive:
            parts, sheets = {name: archive.read(name) for name in archive.namelist()}, sheet_parts(archive)
        parts |= {part: _with_one_rule_for_each_range(parts[part]) for part in sheets.values()}
        return Draft(parts, sheets, self._bodies), self._stream.getvalue()


@contextmanager
def new_book(reserved: Iterable[str] = ()) -> Iterator[Book]:
    """Yield an empty book. Its scratch files go, however the work ends."""
    with tempfile.TemporaryDirectory(prefix="mmsdesk-", ignore_cleanup_errors=True) as folder:
        book = Book(folder, reserved)
        try:
            yield book
        finally:
            for sheet in book.workbook.worksheets():
                with suppress(OSError):
                    sheet.row_data_fh.close()


def write_package(
    path: Path,
    draft: Draft,
    progress: Progress = unwatched,
    last: tuple[str, Callable[[Mapping[str, Signature]], Any]] | None = None,
) -> None:
    """Write the draft with its rows.

    `last` is a sheet that is written after all others, and a function that is first told their signatures.
    """
    bodies = {draft.sheets[name]: body for name, body in draft.bodies.items()}
    final = draft.sheets[last[0]] if last else None
    total, done = sum(len(body.rows) * len(body.columns) for body in bodies.values()) + 1, 0
    signatures: dict[str, Signature] = {}
    # The file is opened here so that a full disk fails once, and not again when the archive is collected.
    with path.open("wb") as file, _archive_on(file) as archive:
        for name in sorted(draft.parts, key=lambda name: (name != "[Content_Types].xml", name == final)):
            if last and name == final:
                last[1](signatures)
            content, body = draft.parts[name], bodies.get(name)
            pieces = content() if callable(content) else _with_rows(content, body) if body else [content]
            size = checksum = 0
            with archive.open(name, "w") as member:
                for piece in pieces:
                    progress(min(done / total, 1))
                    size, checksum = size + len(piece), zlib.crc32(piece, checksum)
                    if size > LARGEST_PART:
                        raise InputError.of("export.part_too_large")
                    member.write(piece)
            signatures[name] = size, checksum
            done += len(body.rows) * len(body.columns) if body else 0


@contextmanager
def _archive_on(file: io.BufferedWriter) -> Iterator[ZipFile]:
    archive = ZipFile(file, "w", ZIP_DEFLATED, compresslevel=_COMPRESSION)
    try:
        yield archive
    except BaseException:
        with suppress(OSError, ValueError):
            archive.close()
        archive.fp = None
        raise
    archive.close()


def _with_rows(xml: bytes, body: Body) -> Iterator[bytes]:
    start, end = xml.index(b'<row r="%d"' % body.first_row), xml.index(b"</sheetData>")
    styles = [int(number) for number in re.findall(rb'<c [^>]*?\bs="(\d+)"', xml[start:end])]
    yield re.sub(rb'(?<=<dimension ref=")[^"]*', body.area.encode(), xml[:start], count=1)
    yield from body.xml(styles)
    yield xml[end:]


def _with_one_rule_for_each_range(xml: bytes) -> bytes:
    """XlsxWriter makes a rule for each kind of error to ignore, but Excel takes only one rule for a cell."""
    kinds: dict[bytes, bytes] = {}
    for cells, kind in _IGNORED_ERROR.findall(xml):
        kinds[cells] = kinds.get(cells, b"") + kind
    rules = b"".join(b"<ignoredError %s%s/>" % each for each in kinds.items())
    return _IGNORED_ERROR.sub(b"", xml).replace(b"<ignoredErrors>", b"<ignoredErrors>" + rules)
