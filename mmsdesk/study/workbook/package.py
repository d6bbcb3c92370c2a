"""An xlsx file as its sheets' cells, formulas and drawn objects."""

import io
import posixpath
import re
from collections import Counter
from collections.abc import Iterator
from xml.etree import ElementTree
from zipfile import ZipFile

from python_calamine import CalamineWorkbook

from mmsdesk.files import limits
from mmsdesk.files.formats.sheet_survey import sheet_parts, survey_sheet
from mmsdesk.files.progress import Progress, part, unwatched
from mmsdesk.study.sheet_cells import Cell, Rows

_ANY_FORMULA = re.compile(rb"[<:]f[\s>/]")
_FORMULA_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["'](\w+)["'][^>]*>\s*<(?:\w+:)?f[\s>/]""")
# By the kind of link from a sheet, and by the element in a drawing.
_LINKED = {
    "comments": "a comment",
    "pivotTable": "a pivot table",
    "oleObject": "an embedded object",
    "table": "an Excel table",
    "ctrlProp": "a control",
    "control": "a control",
}
_DRAWN = {"graphicFrame": "a chart", "pic": "an image", "sp": "a text box or shape", "cxnSp": "a line or arrow"}


class Package:
    def __init__(self, data: bytes) -> None:
        self.archive = ZipFile(io.BytesIO(data))
        self.signatures = {each.filename: (each.file_size, each.CRC) for each in self.archive.infolist()}
        limits.check_study(0, [size for size, _ in self.signatures.values()])
        self.parts = sheet_parts(self.archive)
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    @property
    def sheet_names(self) -> list[str]:
        """The names of all the sheets, even those that hold only a chart and are not in `parts`."""
        return self._book.sheet_names

    @property
    def is_strict(self) -> bool:
        """Whether it was saved as Strict Open XML, whose sheets cannot stand beside ours."""
        return b"purl.oclc.org/ooxml" in self.archive.read("_rels/.rels")

    def rows(self, sheet: str, progress: Progress = unwatched) -> Rows:
        """Read a sheet from A1, with text as it was typed. A sheet that is absent has no rows."""
        if sheet not in self.parts:
            return []
        survey = survey_sheet(self.archive, self.parts[sheet], sheet, part(progress, 0, 0.5), limits.MOST_STUDY_CELLS)
        rows: list[list[Cell]] = self._book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        if survey.unread:
            width = max(survey.width, len(rows[0]) if rows else 0)
            rows += [[] for _ in range(survey.height - len(rows))]
            rows = [row + [""] * (width - len(row)) for row in rows]
            for (row, column), text in survey.unread.items():
                rows[row][column] = text
        progress(1)
        return rows

    def formulas(self, sheet: str) -> list[str]:
        """List the cells that hold a formula, such as B7."""
        xml = self.archive.read(self.parts[sheet])
        return [cell.decode() for cell in _FORMULA_CELL.findall(xml)] if _ANY_FORMULA.search(xml) else []

    def objects(self, sheet: str) -> Counter[str]:
        """Count the things of each kind that a sheet has besides its cells."""
        found: Counter[str] = Counter()
        for kind, member in self._links(self.parts[sheet]):
            if kind == "drawing":
                tags = (
                    each.tag.rpartition("}")[2] for each in ElementTree.fromstring(self.archive.read(member)).iter()
                )
                found.update(_DRAWN[tag] for tag in tags if tag in _DRAWN)
            elif kind == "comments":
                found[_LINKED[kind]] += len(ElementTree.fromstring(self.archive.read(member)).findall(".//{*}comment"))
            elif kind in _LINKED:
                found[_LINKED[kind]] += 1
        return found

    def charts(self, sheet: str) -> set[str]:
        """Return the parts of the charts on a sheet."""
        drawings = [member for kind, member in self._links(self.parts[sheet]) if kind == "drawing"]
        return {member for drawing in drawings for kind, member in self._links(drawing) if kind == "chart"}

    def _links(self, member: str) -> Iterator[tuple[str, str]]:
        folder, name = posixpath.split(member)
        links = f"{folder}/_rels/{name}.rels"
        if links in self.archive.namelist():
            for link in ElementTree.fromstring(self.archive.read(links)):
                target = posixpath.normpath(posixpath.join(folder, link.get("Target", "")))
                yield link.get("Type", "").rpartition("/")[2], target.lstrip("/")
