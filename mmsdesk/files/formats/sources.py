"""The first stage of reading, which turns a file's bytes into a grid for each sheet."""

import io
import re
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from mmsdesk.files import limits
from mmsdesk.files.formats.decoding import decode
from mmsdesk.files.formats.delimited import BYTE_ORDER_MARK, text_grid
from mmsdesk.files.formats.grid import Grid
from mmsdesk.files.formats.json_stat import is_json, json_stat_grids
from mmsdesk.files.formats.markup import html_grid, xml_grids
from mmsdesk.files.formats.packing import Payload, payloads_of
from mmsdesk.files.formats.pc_axis import is_pc_axis, pc_axis_grid
from mmsdesk.files.formats.r_data import R_DATA, r_records
from mmsdesk.files.formats.records import Records, text_records
from mmsdesk.files.formats.stata_spss import SPSS, STATA, stata_spss_records
from mmsdesk.files.formats.workbooks import is_workbook, workbook_grids
from mmsdesk.files.progress import Progress, part
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.names import find_name, folded, listing

# The files of statistical packages, by their first bytes.
_PACKAGES = {STATA: stata_spss_records, SPSS: stata_spss_records, R_DATA: r_records}
_METADATA = re.compile(
    r"meta[-_ ]?dat|read[-_ ]?me|lisez[-_ ]?moi|liesmich|licen[cs]e|code[-_ ]?(book|list)"
    r"|dic[ct]?ion|citation|(^|[-_ .])(foot)?notes?\.|(^|[-_ .])(meta|symbols)[-_ .]"
    r"|\.(docx?|odt|pptx?|md|do|sps|sas|r|py|xsd|css|js|ini)$",
    re.IGNORECASE,
)
_OTHER_KINDS = {
    (b"%PDF",): "formats.pdf",
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a", b"II*\0", b"MM\0*"): "formats.image",
    (b"7z\xbc\xaf", b"Rar!\x1a"): "formats.archive",
    (b"{\\rtf",): "formats.rich_text",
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


class DataFile:
    """A file whose format is known by its content. An archive has several members."""

    def __init__(self, path: Path, encoding: str | None, progress: Progress) -> None:
        self._encoding = encoding
        payloads = payloads_of(path, progress)
        self._members = [each for each in payloads if not _is_metadata(each)] or payloads
        self._set_aside = [each.name for each in payloads if each not in self._members]
        self._names = dict(zip(self._members, _sheet_names(self._members), strict=True))
        self._stored: dict[Payload, list[Records]] = {}
        self._bytes_loaded = 0

    def records(self, progress: Progress) -> list[Records]:
        """Return the tables that can be read row by row, without loading more than is needed."""
        found = []
        for member in self._members:
            with member.named_in_errors():
                tables = self._stored_tables(member, progress)
                if not (tables or is_workbook(member.head) or _other_kind(member.head)):
                    tables = list(filter(None, [text_records(member, self._encoding)]))
            found += [replace(each, name=self._sheet(member, each.name)) for each in tables]
        return found

    def load(self, sheet: str | None, progress: Progress) -> Source:
        """Load the named sheet, or every sheet."""
        if len(self._members) == 1:
            with self._members[0].named_in_errors():
                source = self._load_member(self._members[0], sheet, progress)
        else:
            source = self._load_members(sheet, progress)
        if not self._set_aside:
            return source
        names = listing(self._set_aside, 5)
        note = Message.note("containers.set_aside", count=len(self._set_aside), names=names)
        return replace(source, notes=(*source.notes, note))

    def _load_members(self, sheet: str | None, progress: Progress) -> Source:
        named = [each for each in self._members if folded(self._names[each]) == folded(sheet or "")]
        members = named or self._members
        grids, notes = list[Grid](), list[Message]()
        for at, member in enumerate(members):
            with member.named_in_errors():
                share = part(progress, at / len(members), (at + 1) / len(members))
                source = self._load_member(member, None, share)
            grids += [replace(each, sheet=self._sheet(member, each.sheet)) for each in source.grids]
            notes += source.notes
            limits.check_cells(sum(each.codes.size for each in grids))
        return Source(Source(tuple(grids)).sheets(sheet), tuple(dict.fromkeys(notes)))

    def _load_member(self, member: Payload, sheet: str | None, progress: Progress) -> Source:
        if tables := self._stored_tables(member, part(progress, 0, 0.2)):
            grids = list[Grid]()
            for table in tables:
                grids.append(table.grid(part(progress, 0.2, 1)))
                limits.check_cells(sum(each.codes.size for each in grids))
            return Source(Source(tuple(grids)).sheets(sheet))
        if kind := _other_kind(member.head):
            raise InputError.of("formats.other_kind", kind=Message(kind))
        data = member.read(part(progress, 0, 0.1), self._bytes_loaded)
        self._bytes_loaded += len(data)
        progress = part(progress, 0.1, 1)
        if is_workbook(data):
            return Source(*workbook_grids(data, sheet, progress))
        text, notes = decode(data, self._encoding)
        if not text or text.lstrip(BYTE_ORDER_MARK).isspace():
            raise InputError.of("formats.empty")
        source = load_text(text, sheet, progress)
        return replace(source, notes=(*notes, *source.notes))

    def _stored_tables(self, member: Payload, progress: Progress) -> list[Records]:
        """Return the tables of a statistical package's file. Any other file has none."""
        if member not in self._stored:
            reader = next((read for mark, read in _PACKAGES.items() if mark.match(member.head)), None)
            self._stored[member] = reader(member, self._encoding, progress) if reader else []
        return self._stored[member]

    def _sheet(self, member: Payload, inner: str) -> str:
        return f"{self._names[member]} {inner}".strip()


def load_file(path: Path, sheet: str | None, progress: Progress, encoding: str | None = None) -> Source:
    """Load the cells of a file as they stand."""
    return DataFile(path, encoding, part(progress, 0, 0)).load(sheet, progress)


def load_text(text: str, sheet: str | None, progress: Progress, is_pasted: bool = False) -> Source:
    limits.check_bytes(len(text))
    if is_json(text):
        return Source(Source(json_stat_grids(text, progress)).sheets(sheet))
    markup = _MARKUP.match(text)
    if markup and not re.search(r"<html|<!doctype html", text[:5000], re.IGNORECASE) and _is_xml(markup[1]):
        return Source(_xml_sheets(text, sheet, progress))
    if sheet is not None:
        raise InputError.of("formats.no_sheets", name=sheet)
    read = html_grid if markup else pc_axis_grid if is_pc_axis(text) else text_grid
    if is_pasted and read is text_grid:  # Cells that were copied here have guards against formulas.
        text = BYTE_ORDER_MARK + text
    return Source((read(text, progress),))


def _is_xml(first_tag: str) -> bool:
    return first_tag.lower() in ("?xml", "workbook")


def _xml_sheets(text: str, sheet: str | None, progress: Progress) -> tuple[Grid, ...]:
    data = text.lstrip(BYTE_ORDER_MARK).lstrip().encode(errors="replace")
    grids = {grid.sheet: grid for grid in xml_grids(io.BytesIO(data), len(data), progress, "utf-8")}
    if not grids:
        raise InputError.of("formats.other_xml")
    return tuple(grids.values()) if sheet is None else (grids[find_name(sheet, grids, "sheet")],)


def _other_kind(head: bytes) -> str | None:
    if head[257:263] in (b"ustar\0", b"ustar "):
        return "formats.archive"
    return next((kind for marks, kind in _OTHER_KINDS.items() if head.startswith(marks)), None)


def _is_metadata(member: Payload) -> bool:
    """Tell whether a member of an archive only describes the data, or cannot be a table."""
    name = PurePosixPath(member.name).name
    is_other_json = name.lower().endswith(".json") and not re.search(rb'"(dimension|value)"', member.head)
    return bool(_METADATA.search(name) or _other_kind(member.head) or is_other_json or not member.head.strip())


def _sheet_names(members: list[Payload]) -> list[str]:
    """Name the members of an archive as briefly as tells them apart. An only one needs no name."""
    stems = [PurePosixPath(each.name).stem for each in members]
    if len(set(stems)) < len(stems):
        return [each.name for each in members]
    return stems if len(stems) > 1 else [""]
