"""The first stage of reading, which turns a file's bytes into a grid for each sheet."""

import io
import re
from dataclasses import dataclass
from pathlib import Path

from mmsdesk.files import limits
from mmsdesk.files.formats.decoding import decode
from mmsdesk.files.formats.delimited import BYTE_ORDER_MARK, text_grid
from mmsdesk.files.formats.grid import Grid
from mmsdesk.files.formats.markup import html_grid, xml_grids
from mmsdesk.files.formats.pc_axis import is_pc_axis, pc_axis_grid
from mmsdesk.files.formats.workbooks import is_workbook, workbook_grids
from mmsdesk.files.progress import Progress
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.names import find_name

_OTHER_KINDS = {
    (b"%PDF",): "formats.pdf",
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a", b"II*\0", b"MM\0*"): "formats.image",
    (b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!\x1a", b"\xfd7zXZ", b"PK\x05\x06"): "formats.archive",
    (b"{\\rtf",): "formats.rich_text",
    (b"$FL2", b"$FL3"): "formats.spss",
    (b"<stata_dta>",): "formats.stata",
    (b"PAR1\x15",): "formats.parquet",
    (b"SQLite format",): "formats.database",
}
_MARKUP = re.compile(r"\ufeff?\s*<(\?xml|!doctype|!--|html|head|meta|body|table|div|style|workbook)", re.IGNORECASE)


@dataclass(frozen=True)
class Source:
    """The cells of a file or of pasted text. Text has one grid, whose sheet has no name."""

    grids: tuple[Grid, ...]
    notes: tuple[Message, ...] = ()

    def sheets(self, name: str | None) -> tuple[Grid, ...]:
        """Return the grid of the named sheet, or every grid if no sheet is named."""
        if name is None:
            return self.grids
        if not any(grid.sheet for grid in self.grids):
            raise InputError.of("formats.no_sheets", name=name)
        found = find_name(name, (grid.sheet for grid in self.grids), "sheet")
        return tuple(grid for grid in self.grids if grid.sheet == found)


def load_file(path: Path, sheet: str | None, progress: Progress, encoding: str | None = None) -> Source:
    data = _bytes(path)
    if is_workbook(data):
        return Source(workbook_grids(data, sheet, progress))
    for signatures, kind in _OTHER_KINDS.items():
        if data.startswith(signatures):
            raise InputError.of("formats.other_kind", kind=Message(kind))
    text, notes = decode(data, encoding)
    if not text or text.lstrip(BYTE_ORDER_MARK).isspace():
        raise InputError.of("formats.empty")
    return Source(load_text(text, sheet, progress).grids, notes)


def load_text(text: str, sheet: str | None, progress: Progress) -> Source:
    limits.check_bytes(len(text))
    markup = _MARKUP.match(text)
    if markup and not re.search(r"<html|<!doctype html", text[:5000], re.IGNORECASE) and _is_xml(markup[1]):
        return Source(_xml_sheets(text, sheet, progress))
    if sheet is not None:
        raise InputError.of("formats.no_sheets", name=sheet)
    read = html_grid if markup else pc_axis_grid if is_pc_axis(text) else text_grid
    return Source((read(text, progress),))


def _is_xml(first_tag: str) -> bool:
    return first_tag.lower() in ("?xml", "workbook")


def _xml_sheets(text: str, sheet: str | None, progress: Progress) -> tuple[Grid, ...]:
    data = text.lstrip(BYTE_ORDER_MARK).lstrip().encode(errors="replace")
    grids = {grid.sheet: grid for grid in xml_grids(io.BytesIO(data), len(data), progress, "utf-8")}
    if not grids:
        raise InputError.of("formats.other_xml")
    return tuple(grids.values()) if sheet is None else (grids[find_name(sheet, grids, "sheet")],)


def _bytes(path: Path) -> bytes:
    try:
        limits.check_bytes(path.stat().st_size)
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError.of("formats.no_file", folder=str(path.absolute().parent)) from None
    except OSError as error:
        if path.is_dir():
            raise InputError.of("formats.folder") from None
        cause = (error.strerror or str(error)).lower()
        raise InputError.of("formats.cannot_open", cause=cause) from None
