"""The first stage of reading: a file's bytes as one grid for each sheet."""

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
from mmsdesk.model.names import find_name

_OTHER_KINDS = {
    (b"%PDF",): "a PDF document",
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a", b"II*\0", b"MM\0*"): "an image",
    (b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!\x1a", b"\xfd7zXZ", b"PK\x05\x06"): "a compressed archive",
    (b"{\\rtf",): "a rich-text document",
    (b"$FL2", b"$FL3"): "an SPSS data file",
    (b"<stata_dta>",): "a Stata data file",
    (b"PAR1\x15",): "a Parquet file",
    (b"SQLite format",): "a database",
}
_MARKUP = re.compile(r"\ufeff?\s*<(\?xml|!doctype|!--|html|head|meta|body|table|div|style|workbook)", re.IGNORECASE)


@dataclass(frozen=True)
class Source:
    grids: tuple[Grid, ...]
    notes: tuple[str, ...] = ()


def load_file(path: Path, sheet: str | None, progress: Progress, encoding: str | None = None) -> Source:
    data = _bytes(path)
    if is_workbook(data):
        return Source(workbook_grids(data, sheet, progress))
    for signatures, kind in _OTHER_KINDS.items():
        if data.startswith(signatures):
            raise InputError(f"The file is {kind}, not a workbook or text. Open the table as xlsx or CSV.")
    text, notes = decode(data, encoding)
    if not text or text.lstrip(BYTE_ORDER_MARK).isspace():
        raise InputError("The file is empty.")
    return Source(load_text(text, sheet, progress).grids, notes)


def load_text(text: str, sheet: str | None, progress: Progress) -> Source:
    limits.check_bytes(len(text))
    markup = _MARKUP.match(text)
    if markup and not re.search(r"<html|<!doctype html", text[:5000], re.IGNORECASE) and _is_xml(markup[1]):
        return Source(_xml_sheets(text, sheet, progress))
    if sheet is not None:
        raise InputError(f"There is no sheet “{sheet}”: this is text, and only workbooks have sheets.")
    read = html_grid if markup else pc_axis_grid if is_pc_axis(text) else text_grid
    return Source((read(text, progress),))


def _is_xml(first_tag: str) -> bool:
    return first_tag.lower() in ("?xml", "workbook")


def _xml_sheets(text: str, sheet: str | None, progress: Progress) -> tuple[Grid, ...]:
    data = text.lstrip(BYTE_ORDER_MARK).lstrip().encode(errors="replace")
    grids = {grid.sheet: grid for grid in xml_grids(io.BytesIO(data), len(data), progress, "utf-8")}
    if not grids:
        raise InputError("The file is XML, but not a spreadsheet. Download the table as xlsx or CSV.")
    return tuple(grids.values()) if sheet is None else (grids[find_name(sheet, grids, "sheet")],)


def _bytes(path: Path) -> bytes:
    try:
        limits.check_bytes(path.stat().st_size)
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"There is no such file in {path.absolute().parent}.") from None
    except OSError as error:
        cause = "it is a folder" if path.is_dir() else (error.strerror or str(error)).lower()
        raise InputError(f"The file cannot be opened: {cause}.") from None
