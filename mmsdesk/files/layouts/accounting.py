"""Accounting for every number of a sheet, once its tables are laid out."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mmsdesk.files.cells.numbers import is_number
from mmsdesk.files.formats.grid import Codes, Grid, Mask, as_text
from mmsdesk.files.layouts.given_roles import GivenRoles
from mmsdesk.files.layouts.key_labels import is_period
from mmsdesk.files.layouts.layout import VALUE_ROLES, ColumnRole, Layout, RowRole

# A line with fewer numbers than this is a title, a caption or a footnote.
_FEWEST_IN_A_ROW = 2


class Account(NamedTuple):
    """How many numbers a reading uses and leaves out. Ages, keys and headings count as neither."""

    used: int
    # In rows or columns that are plainly about something else, such as “Median income”.
    other_topics: int
    # Under labels that may be ages which could not be read, or that recur like a key's.
    unexplained: int
    first_unexplained: str
    # The rows of numbers that lie outside every table, and that no other note mentions.
    outside: Sequence[int]

    @property
    def unexplained_share(self) -> float:
        return self.unexplained / max(self.used + self.other_topics + self.unexplained, 1)


def account_for(grid: Grid, layouts: Sequence[Layout], choices: GivenRoles) -> Account:
    """Count the numbers that these tables use, and sort the rest by why they are left out."""
    is_placed, is_noted = np.zeros((2, len(grid.codes)), bool)
    is_placed[list(choices.rows)] = True
    used = 0
    # The label, the count of numbers and the first cell of each line that is left out.
    lines: list[tuple[str, int, tuple[int, int]]] = []
    for layout in layouts:
        rows = layout.rows_with(RowRole.DATA)
        is_placed[rows] = is_placed[layout.rows_with(RowRole.HEADER)] = True
        is_placed[layout.rows_with(RowRole.AGES)] = is_noted[list(layout.ageless_rows)] = True
        used += int(grid.filled[:, layout.columns_with(*VALUE_ROLES)][rows].sum())
        for column, heading in layout.ageless_columns.items():
            count = int(grid.map(is_number, grid.codes[rows, column], bool).sum())
            lines.append((heading, count, (int(rows[0]), column)))
    stubs = layouts[0].columns_with(ColumnRole.AGE) or layouts[0].columns_with(ColumnRole.KEY)[-1:]
    left = np.flatnonzero(~is_placed & (grid.filled.sum(axis=1) > 1))
    is_figure = _figures(grid, left, stubs)
    counts = is_figure.sum(axis=1)
    kept = np.flatnonzero((counts >= _FEWEST_IN_A_ROW) | (is_noted[left] & (counts > 0)))
    for at in kept.tolist():
        row = int(left[at])
        label = grid.text(row, stubs[0]) if stubs else ""
        lines.append((label, int(counts[at]), (row, int(is_figure[at].argmax()))))
    doubtful = _doubtful_labels([label for label, _, _ in lines], layouts)
    unexplained = [(cell, count) for label, count, cell in lines if label in doubtful]
    total = sum(count for _, count in unexplained)
    return Account(
        used=used,
        other_topics=sum(count for _, count, _ in lines) - total,
        unexplained=total,
        first_unexplained=grid.place(*min(unexplained)[0]) if unexplained else "",
        outside=left[kept][~is_noted[left[kept]]].tolist(),
    )


def _figures(grid: Grid, rows: Codes, stubs: list[int]) -> Mask:
    """Return which cells of these rows are numbers, other than labels and years."""
    cells = grid.codes[rows]
    is_figure = grid.map(lambda cell: is_number(cell) and not is_period(as_text(cell)), cells, bool)
    is_figure[:, stubs] = False
    return is_figure


def _doubtful_labels(labels: list[str], layouts: Sequence[Layout]) -> set[str]:
    """Return the labels that look like ages, or that come about as often as the ages do."""
    often = max(sum(len(layout.ages) for layout in layouts) / 2, 3)
    return {
        label
        for label, count in Counter(labels).items()
        if re.search(r"(?<![\d$£€.,])\d{1,3}(?![\d.,])", label) or (label and count >= often)
    }
