"""Finding the row or column that holds the ages, from its values."""

import math
import re
from collections.abc import Container
from typing import NamedTuple

import numpy as np

from mmsdesk.files.cells.age_labels import age_label, special_label, split_age
from mmsdesk.files.cells.age_repair import is_mangled, repairs
from mmsdesk.files.cells.headings import AGE_WORDS, names_age, names_key, quantity_of
from mmsdesk.files.cells.numbers import is_number
from mmsdesk.files.formats.grid import BLANK, Cell, Codes, Grid, Mask, as_text
from mmsdesk.files.layouts.key_labels import is_period, one_to_one, packed_names
from mmsdesk.files.layouts.layout import Texts, texts
from mmsdesk.model.names import folded

# How far down a sheet its headings are looked for.
HEADER_DEPTH = 60
_SAMPLE_CELLS = 20_000
_CONVINCING = 0.3


class AgeAxis(NamedTuple):
    across: bool
    position: int
    # Which of the keys packed in the column is the age.
    part: int | None = None
    score: float = math.inf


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


def age_line(grid: Grid, line: Codes, part: int | None = None) -> AgeLine:
    distinct, inverse = np.unique(line, return_inverse=True)
    cells = [as_text(grid.contents[code]) for code in distinct.tolist()]
    if part is not None:
        cells = ["".join(cell.split(",")[part : part + 1]).strip() for cell in cells]
    parted = np.array(_parted(cells), dtype=object)
    labels, rests = parted[inverse, 0], parted[inverse, 1]
    is_age = np.array([age_label(label) is not None for label in parted[:, 0]])[inverse]
    is_special = np.array([bool(label and special_label(label)) for label in parted[:, 0]])[inverse] & ~is_age
    # A lone "T" is a total among codes, but above the first age it is a heading, such as t for time.
    first = int(is_age.argmax())
    is_special[:first] &= np.array([len(label) > 1 for label in labels[:first]], dtype=bool)
    repaired = {}
    if any(map(is_mangled, cells)):
        filled = np.flatnonzero(line != BLANK)
        repaired = {int(filled[at]): label for at, label in repairs(labels[filled].tolist()).items()}
        labels[list(repaired)], is_age[list(repaired)] = list(repaired.values()), True
    return AgeLine(labels, rests, is_age, is_special, repaired)


def _parted(cells: list[str]) -> list[tuple[str, str]]:
    """Each cell as an age and the rest. Cells are parted only where many share their rest, as a key's labels do."""
    whole = sum(age_label(cell) is not None for cell in cells)
    splits = {
        cell: split for cell in cells if not is_number(cell) and not age_label(cell) and (split := split_age(cell))
    }
    rests = dict.fromkeys(rest for _, rest in splits.values())
    if len(splits) <= max(whole, 2) or len(splits) < 2 * len(rests):
        return [(cell, "") for cell in cells]

    def parted_total(cell: str) -> tuple[str, str]:
        for cut in re.finditer(r"[\s_,:;-]+", cell):
            before, after = cell[: cut.start()], cell[cut.end() :]
            for label, rest in ((before, after), (after, before)):
                if rest in rests and special_label(label):
                    return label, rest
        return cell, ""

    return [splits.get(cell) or parted_total(cell) for cell in cells]


def find_age_axis(grid: Grid, barred_rows: Container[int], barred_columns: Container[int]) -> AgeAxis | None:
    height, width = grid.codes.shape
    axes = [column_axis(grid, column) for column in range(width) if column not in barred_columns]
    numbers_above = False
    for row in range(min(height - 1, HEADER_DEPTH) if width > 2 else 0):
        line = grid.codes[row][grid.filled[row]]
        if len(line) < 3 or row in barred_rows:
            continue
        found = age_line(grid, line)
        score = _likeness(found, 0, in_order=True) if found.is_age.sum() >= 3 else 0
        # Beneath a row of numbers, a few rising ones are values too.
        axes.append(AgeAxis(True, row, None, score if score > 0.8 or not numbers_above else 0))
        numbers_above |= sum(is_number(label) and not is_period(label) for label in found.labels) >= 3
    best = max(axes, key=lambda axis: axis.score, default=None)
    if best is None or best.score < _CONVINCING:
        return None
    return next((axis for axis in axes if _spells_out(grid, axis, best)), best)


def _spells_out(grid: Grid, axis: AgeAxis, best: AgeAxis) -> bool:
    """Whether a column holds the labels for which the best one holds only codes."""
    if axis.across or best.across or abs(axis.position - best.position) != 1 or axis.score < 1:
        return False
    codes, labels = grid.codes[:_SAMPLE_CELLS, best.position], grid.codes[:_SAMPLE_CELLS, axis.position]
    rows = (first_ages(grid, codes) >= 0) & (first_ages(grid, labels) >= 0)
    return bool(
        rows.any()
        and grid.map(_is_spelt_out, codes[rows], bool).mean() < 0.5 < grid.map(_is_spelt_out, labels[rows], bool).mean()
        and one_to_one(codes[rows], labels[rows])
    )


def column_axis(grid: Grid, column: int) -> AgeAxis:
    """A column as the age axis, with how likely it is to be that."""
    line = grid.codes[:, column][grid.filled[:, column]]
    if not len(line):
        return AgeAxis(False, column, None, 0)
    for row, heading in enumerate(texts(grid, line[:HEADER_DEPTH])):
        if names := packed_names(heading, texts(grid, line[row + 1 : row + 4])):
            lines = [age_line(grid, line[row + 1 :], part) for part in range(len(names))]
            scores = [_score(found, 0, [name]) for found, name in zip(lines, names, strict=True)]
            return AgeAxis(False, column, int(np.argmax(scores)), max(scores))
    found = age_line(grid, line[:_SAMPLE_CELLS])
    start = int(found.is_age.argmax())
    score = _score(found, start, list(found.labels[max(start - 3, 0) : start]))
    # Ages with nothing beside them are more likely a list in a footer.
    rows = np.flatnonzero(grid.filled[:, column])[:_SAMPLE_CELLS][found.is_age]
    is_alone = score > 0 and (grid.filled[rows[:HEADER_DEPTH]].sum(axis=1) == 1).all()
    return AgeAxis(False, column, None, score / 2 if is_alone else score)


def find_headed_cell(grid: Grid, heading: str) -> tuple[int, int] | None:
    """The row and column of the first cell near the top that has this text."""
    wanted = folded(heading)
    found = np.argwhere(grid.map(lambda cell: folded(as_text(cell)) == wanted, grid.codes[:HEADER_DEPTH], bool))
    return (int(found[0, 0]), int(found[0, 1])) if len(found) else None


def _score(line: AgeLine, start: int, above: list[str]) -> float:
    if not line.is_age.any():
        return 0
    likeness = _likeness(line, start, in_order=False)
    if any(map(names_age, above)) and line.is_age[start:].mean() >= 0.3:
        # "Age" alone outranks a heading that merely mentions it.
        return likeness + (3 if any(folded(text) in AGE_WORDS for text in above) else 1)
    if above and (quantity_of(above[-1]) or names_key(above[-1])):
        return likeness / 2
    return likeness


def _likeness(line: AgeLine, start: int, in_order: bool) -> float:
    """How much these cells look like ages, and not like small counts or codes: from 0 to a little over 1."""
    labels, share = line.labels[line.is_age].tolist(), line.is_age[start:].mean()
    firsts = {text: label.group.first for text in set(labels) if (label := age_label(text))}
    ages = [firsts[text] for text in labels if text in firsts]
    distinct, ranks, counts = np.unique(ages, return_inverse=True, return_counts=True)
    if len(distinct) < 2:
        return 0
    if sum(map(_is_spelt_out, labels)) > len(labels) / 2:
        return float(1.2 * min(1, 2 * share))
    # A few small numbers, over and over, are counts or codes.
    if len(distinct) < 3 or (counts.max() > 1 and len(distinct) < 12 and distinct[-1] < 15):
        return 0
    gaps = np.diff(distinct)
    even_steps = max(np.bincount(gaps).max() / len(gaps), (gaps % 5 == 0).mean())
    equally_common = counts.mean() / counts.max()
    moves = np.diff(ranks)
    ordered = max((moves == step).sum() for step in (1, -1)) / np.count_nonzero(moves)
    starts_young = 1 if distinct[0] == 0 else 0.9 if distinct[0] <= 20 else 0.6
    # Codes such as months run evenly too, but not over a lifetime.
    reach = 0.5 + 0.5 * min(1, (distinct[-1] - distinct[0]) / 40)
    order = ordered if in_order or counts.max() == 1 else 0.7 + 0.3 * ordered
    return float(min(1, 1.5 * share) * even_steps**2 * equally_common * order * starts_young * reach)


def _is_spelt_out(cell: Cell) -> bool:
    """Tell whether a label is more than a bare number, as “5-9” and “5 years” are."""
    return isinstance(cell, str) and not cell.replace(".", "").replace(",", "").isdecimal()
