"""A row or a column of a grid, read as ages."""

import re
from typing import NamedTuple

import numpy as np

from mmsdesk.files.cells.age_labels import age_label, special_label, split_age
from mmsdesk.files.cells.age_repair import is_mangled, repairs
from mmsdesk.files.formats.grid import BLANK, Codes, Grid, Mask, as_text
from mmsdesk.files.layouts.fused_labels import Splitter, parted
from mmsdesk.files.layouts.layout import Texts
from mmsdesk.model.names import folded

# How far down a sheet its headings are looked for.
HEADER_DEPTH = 60
_FOOTNOTE_MARK = re.compile(r"[(\[]?\d{1,2}[)\]]")


class AgeAxis(NamedTuple):
    """Where the ages stand, and how they are parted from anything else in their cells."""

    across: bool
    position: int
    # Which of the keys packed in the column is the age.
    part: int | None = None
    split: Splitter = split_age

    def cells(self, grid: Grid) -> Codes:
        return grid.codes[self.position] if self.across else grid.codes[:, self.position]

    def line(self, grid: Grid, most: int | None = None) -> "AgeLine":
        return age_line(grid, self.cells(grid)[:most], self.part, self.split)


class AgeLine(NamedTuple):
    """The cells of an age axis, repaired and parted from any other key."""

    labels: Texts
    rests: Texts
    is_age: Mask
    # Totals and unknown ages.
    is_special: Mask
    repairs: dict[int, str]


def first_ages(grid: Grid, line: Codes) -> Codes:
    """The first age of each cell's label; -1 where it is not one."""
    return grid.map(lambda cell: label.group.first if (label := age_label(cell)) else -1, line, np.int64)


def first_ages_of(labels: Texts) -> Codes:
    """Return the first age of each label, or -1 where it is not an age."""
    firsts = {text: label.group.first if (label := age_label(text)) else -1 for text in set(labels)}
    return np.array([firsts[text] for text in labels.tolist()], dtype=int)


def age_line(grid: Grid, line: Codes, part: int | None = None, split: Splitter = split_age) -> AgeLine:
    """Read a row or a column of cells as ages."""
    distinct, inverse = np.unique(line, return_inverse=True)
    cells = [as_text(grid.contents[code]) for code in distinct.tolist()]
    if part is not None:
        cells = ["".join(cell.split(",")[part : part + 1]).strip() for cell in cells]
    pairs = np.array(parted(cells, split), dtype=object)
    labels, rests = pairs[inverse, 0], pairs[inverse, 1]
    is_age = np.array([_is_age(label) for label in pairs[:, 0]])[inverse]
    is_special = np.array([bool(label and special_label(label)) for label in pairs[:, 0]])[inverse] & ~is_age
    # A lone "T" is a total among codes, but above the first age it is a heading, such as t for time.
    first = int(is_age.argmax())
    is_special[:first] &= np.array([len(label) > 1 for label in labels[:first]], dtype=bool)
    repaired = {}
    if any(map(is_mangled, cells)):
        filled = np.flatnonzero(line != BLANK)
        repaired = {int(filled[at]): label for at, label in repairs(labels[filled].tolist()).items()}
        labels[list(repaired)], is_age[list(repaired)] = list(repaired.values()), True
    return AgeLine(labels, rests, is_age, is_special, repaired)


def _is_age(label: str) -> bool:
    return age_label(label) is not None and not _FOOTNOTE_MARK.fullmatch(label)


def find_headed_cell(grid: Grid, heading: str) -> tuple[int, int] | None:
    """The row and column of the first cell near the top that has this text."""
    wanted = folded(heading)
    found = np.argwhere(grid.map(lambda cell: folded(as_text(cell)) == wanted, grid.codes[:HEADER_DEPTH], bool))
    return (int(found[0, 0]), int(found[0, 1])) if len(found) else None
