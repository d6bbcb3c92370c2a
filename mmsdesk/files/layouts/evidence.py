"""The evidence that a row or a column holds the ages: its labels, heading and values."""

import re
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from mmsdesk.files.cells.age_labels import age_label
from mmsdesk.files.cells.headings import AGE_WORDS, names_age, names_key, quantity_of
from mmsdesk.files.cells.numbers import parse_number
from mmsdesk.files.formats.grid import Cell, Grid
from mmsdesk.files.layouts.age_axis import HEADER_DEPTH, AgeAxis, AgeLine, age_line, first_ages_of
from mmsdesk.files.layouts.key_labels import packed_names
from mmsdesk.files.layouts.layout import VALUE_ROLES, Layout, RowRole, texts
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.arrays import Floats
from mmsdesk.model.names import folded

SAMPLE_CELLS = 20_000
# Labels that tile a life at least this well are ages, whatever else the sheet holds.
CERTAIN = 0.8
_FEWEST_TO_JUDGE = 10
# A number, or the end of a code such as “001E”.
_BARE = re.compile(r"[\d.,]+[A-Z]?")


class Heading(Enum):
    """What the heading of a line says about it."""

    ABSENT = auto()
    UNKNOWN = auto()
    # It names a quantity, or a key other than age.
    OTHER = auto()
    MENTIONS_AGE = auto()
    AGE = auto()
    # The user has said where the ages are.
    GIVEN = auto()


class Evidence(NamedTuple):
    """What a proposer saw in the labels that it takes for ages."""

    # How well they tile a life and repeat alike for each key: from 0 to a little over 1.
    tiling: float
    heading: Heading = Heading.ABSENT
    # Bare numbers could also be codes or counts, as “5-9” and “5 years” could not.
    are_bare: bool = False
    # Ages with nothing beside them are more likely a list in a footer.
    stand_alone: bool = False

    @property
    def weight(self) -> float:
        """Sum up the evidence. A heading that means age outranks any column of small numbers."""
        weight = {
            Heading.OTHER: self.tiling / 2,
            Heading.MENTIONS_AGE: self.tiling + (1 if self.tiling >= 0.2 else 0.5),
            Heading.AGE: self.tiling + 3,
            Heading.GIVEN: np.inf,
        }.get(self.heading, self.tiling)
        return weight / 2 if self.stand_alone else weight


def column_evidence(grid: Grid, column: int) -> tuple[AgeAxis, Evidence]:
    """Return a column as an axis of ages, with the evidence for that."""
    axis, rows = AgeAxis(False, column), np.flatnonzero(grid.filled[:, column])
    cells = grid.codes[rows, column]
    if not len(cells):
        return axis, Evidence(0)
    for row, heading in enumerate(texts(grid, cells[:HEADER_DEPTH])):
        if "," in heading and (names := packed_names(heading, texts(grid, cells[row + 1 : row + 4]))):
            lines = [age_line(grid, cells[row + 1 :], part) for part in range(len(names))]
            parts = [_headed(line, 0, [name]) for line, name in zip(lines, names, strict=True)]
            best = int(np.argmax([evidence.weight for evidence in parts]))
            return axis._replace(part=best), parts[best]
    line = age_line(grid, cells[:SAMPLE_CELLS])
    start = int(line.is_age.argmax())
    evidence = _headed(line, start, list(line.labels[max(start - 3, 0) : start]))
    beside = grid.filled[rows[:SAMPLE_CELLS][line.is_age][:HEADER_DEPTH]].sum(axis=1)
    return axis, evidence._replace(stand_alone=bool((beside == 1).all()))


def _headed(line: AgeLine, start: int, above: list[str]) -> Evidence:
    if not line.is_age.any():
        return Evidence(0)
    heading = Heading.UNKNOWN if above else Heading.ABSENT
    evidence = line_evidence(line, start)
    # A title “… by age” does not vouch for bare numbers that have another heading of their own.
    if evidence.are_bare and above and len(above[-1].split()) == 1 and not names_age(above[-1]):
        above = [text for text in above if folded(text) in AGE_WORDS or not names_age(text)]
    if any(map(names_age, above)) and line.is_age[start:].mean() >= 0.3:
        is_exact = any(folded(text) in AGE_WORDS for text in above)
        heading = Heading.AGE if is_exact else Heading.MENTIONS_AGE
    elif above and (quantity_of(above[-1]) or names_key(above[-1])):
        heading = Heading.OTHER
    return evidence._replace(heading=heading)


def line_evidence(line: AgeLine, start: int = 0, in_order: bool = False) -> Evidence:
    """Judge how much these cells look like ages, and not like small counts or codes."""
    labels, share = line.labels[line.is_age].tolist(), line.is_age[start:].mean()
    groups = {text: label.group for text in set(labels) if (label := age_label(text))}
    ages = [groups[text].first for text in labels if text in groups]
    distinct, ranks, counts = np.unique(ages, return_inverse=True, return_counts=True)
    if len(distinct) < 2:
        return Evidence(0)
    # Codes such as months run evenly too, but not over a lifetime.
    reach = min(1, (distinct[-1] - distinct[0]) / 40)
    if sum(map(_is_spelt_out, groups)) > len(groups) / 2:
        fit = 0.7 + 0.2 * _share_that_meet(set(groups.values())) + 0.1 * reach
        return Evidence(float(1.25 * min(1, 2 * share) * fit))
    # A few small numbers, over and over, are counts or codes.
    if len(distinct) < 3 or (counts.max() > 1 and len(distinct) < 12 and distinct[-1] < 15):
        return Evidence(0, are_bare=True)
    gaps = np.diff(distinct)
    even_steps = max(np.bincount(gaps).max() / len(gaps), (gaps % 5 == 0).mean())
    equally_common = counts.mean() / counts.max()
    moves = np.diff(ranks)
    ordered = max((moves == step).sum() for step in (1, -1)) / np.count_nonzero(moves)
    starts_young = 1 if distinct[0] == 0 else 0.9 if distinct[0] <= 20 else 0.6
    order = ordered if in_order or counts.max() == 1 else 0.7 + 0.3 * ordered
    regularity = even_steps**2 * equally_common * order
    tiling = min(1, 1.5 * share) * regularity * starts_young * (0.5 + 0.5 * reach)
    return Evidence(float(tiling), are_bare=True)


def _share_that_meet(groups: set[AgeGroup]) -> float:
    """Return the share of groups, after the youngest, that start where another ends."""
    ends = {group.end for group in groups} | {g.last for g in groups if g.last != g.first}
    firsts = sorted({group.first for group in groups})[1:]
    return sum(first in ends for first in firsts) / len(firsts)


def _is_spelt_out(label: str) -> bool:
    """Tell whether a label is more than a bare number, as “5-9” and “5 years” are."""
    return not _BARE.fullmatch(label)


def age_profile(grid: Grid, layouts: Sequence[Layout]) -> Floats:
    """Return the typical size of a sample of the values at each age, from the youngest."""
    layout = max(layouts, key=lambda layout: len(layout.rows))
    rows, columns = layout.rows_with(RowRole.DATA), np.array(layout.columns_with(*VALUE_ROLES))
    block = grid.codes[np.ix_(rows[:SAMPLE_CELLS], columns)]
    block = (block if layout.across else block.T)[:, :SAMPLE_CELLS]
    block = block[:: block.size // SAMPLE_CELLS + 1]
    ages = first_ages_of(np.array(layout.ages[: block.shape[1]], object))
    sizes = np.abs(grid.map(_number, block, float))
    is_known = (sizes > 0) & np.isfinite(sizes) & (ages >= 0)
    _, ranks = np.unique(np.broadcast_to(ages, block.shape)[is_known], return_inverse=True)
    return np.asarray(np.exp(np.bincount(ranks, np.log(sizes[is_known])) / np.bincount(ranks)))


def _number(cell: Cell) -> float:
    number = parse_number(cell, ".")
    return parse_number(cell, ",") if np.isnan(number) else number


def smoothness(profile: Floats) -> float:
    """Return about 1 where neighbouring ages have like values, and 0 where the order is chance.

    This is one minus half of von Neumann's ratio. Too few ages to judge give a half.
    """
    sizes = np.log(profile)
    if len(sizes) < _FEWEST_TO_JUDGE or sizes.std() < 1e-9:
        return 0.5
    return float(max(0, 1 - np.mean(np.diff(sizes) ** 2) / (2 * sizes.var())))


def spans_a_life(profile: Floats) -> bool:
    """Tell whether values by five-year group would peak in young adults and fade in old age."""
    if len(profile) < _FEWEST_TO_JUDGE:
        return False
    return bool(3 <= profile[1:].argmax() + 1 <= 6 and profile[-3:].mean() < 0.3 * profile.max())
