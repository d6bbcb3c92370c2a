"""The workbook that a save builds on: what in it is the user's, and how they use our sheets."""

import re
import zlib
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from xml.sax.saxutils import escape

from mmsdesk.files.export.book import Signature
from mmsdesk.files.formats.workbooks import damage_reported
from mmsdesk.files.progress import unwatched
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.study.sheet_cells import Cell, text_of
from mmsdesk.study.workbook.explore_layout import CHOICE, FIRST_PARAMETER_ROW, SHEET, Typed, input_cells
from mmsdesk.study.workbook.hidden_sheet import HIDDEN_SHEET
from mmsdesk.study.workbook.package import Package
from mmsdesk.study.workbook.reading import Contents, file_bytes
from mmsdesk.study.workbook.user_changes import losses

_OWN_NAME = re.compile(rb"""<(?:\w+:)?definedName\b[^>]*\bname=["']_xlnm\.[^>]*>[^<]*""")
_WITHOUT_REFERENCES = ("sharedstrings", "styles", "theme", "docprops", "calcchain", "pivotcacherecords")


class Previous:
    """A saved study, as it is on disk. `losses` are the things in it that saving cannot keep."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.losses: tuple[Message, ...]
        self.is_readable = False
        try:
            with damage_reported(unwatched):
                self.package = Package(file_bytes(path))
                contents = Contents(self.package)
                self.losses = tuple(losses(self.package, contents))
        except InputError as error:
            is_newer = error.message.id in ("workbook.newer_format", "workbook.newer_contents")
            self.losses = (Message("additions.newer" if is_newer else "additions.unreadable"),)
            return
        self.layout = contents.memory.layout or {}
        self.is_readable = bool(self.layout) and not self.package.is_strict
        self.own_sheets = contents.own_sheets & self.package.parts.keys()

    @property
    def their_sheets(self) -> list[str]:
        return [name for name in self.package.sheet_names if name not in self.own_sheets]

    @cached_property
    def is_as_written(self) -> bool:
        """Whether no other program has saved it since."""
        hidden = self.package.parts[HIDDEN_SHEET]
        found = {name: each for name, each in self.package.signatures.items() if name != hidden}
        return self.layout.get("package") == package_signature(found)

    @property
    def needs_merging(self) -> bool:
        return self.is_readable and (not self.is_as_written or self.layout["merged"])

    @cached_property
    def typed(self) -> Typed:
        """What the user has chosen and typed on Explore."""
        if SHEET not in self.own_sheets:
            return Typed()
        rows, free = self.package.rows(SHEET), input_cells(set(self.layout["pages"][SHEET]["formulas"]))
        values: dict[str, Cell] = {}
        for number, row in enumerate(rows[: FIRST_PARAMETER_ROW + len(free)], start=1):
            if f"C{number}" in free and len(row) > 2 and row[2] != "":
                values[text_of(row[0]).partition(":")[0]] = row[2]
        chosen = next((text_of(row[1]) for row in rows[int(CHOICE[3:]) - 1 :][:1] if len(row) > 1), None)
        return Typed(
            chosen, {name: each if isinstance(each, float) else text_of(each) for name, each in values.items()}
        )

    def has_objects(self, sheet: str) -> bool:
        return sheet in self.own_sheets and bool(self.package.objects(sheet).total())

    def has_comments(self, sheet: str) -> bool:
        return sheet in self.own_sheets and bool(self.package.objects(sheet)["a comment"])

    def points_at(self, sheet: str) -> bool:
        """Tell whether a formula, a name, a chart or a pivot table of theirs refers to one of our sheets."""
        return sheet in self._mentioned

    @cached_property
    def _mentioned(self) -> set[str]:
        archive, parts = self.package.archive, self.package.parts
        ours = {parts[name] for name in self.own_sheets} | self.package.charts(
            SHEET if SHEET in parts else HIDDEN_SHEET
        )
        patterns = {name: _reference_to(name) for name in self.own_sheets}
        found = set()
        for member in archive.namelist():
            is_theirs = member not in ours and not any(word in member.lower() for word in _WITHOUT_REFERENCES)
            if is_theirs and member.endswith(".xml"):
                xml = _OWN_NAME.sub(b"", archive.read(member))
                found |= {name for name, pattern in patterns.items() if pattern.search(xml)}
        return found


def package_signature(parts: Mapping[str, Signature]) -> int:
    return zlib.crc32(repr(sorted(parts.items())).encode())


def _reference_to(sheet: str) -> re.Pattern[bytes]:
    name = re.escape(escape(sheet).encode())
    return re.compile(rb"%s(?:'|&apos;)?[!:]| sheet=.%s" % (name, name), re.IGNORECASE)


def additions(path: Path) -> tuple[Message, ...]:
    """Name each thing that saving over the workbook would lose. With none, it is safe."""
    return Previous(Path(path)).losses
