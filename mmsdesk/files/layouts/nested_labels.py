"""Columns of ages in which a label also speaks for the rows below it."""

from collections import Counter

import numpy as np

from mmsdesk.files.cells.headings import names_age
from mmsdesk.files.cells.numbers import is_number
from mmsdesk.files.formats.grid import BLANK, Codes, Grid, Mask
from mmsdesk.files.layouts.age_axis import AgeLine, first_ages_of
from mmsdesk.files.layouts.key_labels import is_period
from mmsdesk.files.layouts.layout import texts

_MOST_AGES = 0.8


def with_ages_filled_down(grid: Grid, line: AgeLine, numeric: Mask, column: int) -> AgeLine:
    """Give an age that is written once to the rows below it, such as those of men and women.

    Those rows have their own label, in another column or under the age. Most ages must have them.
    """
    has_values = np.asarray(grid.filled[:, numeric].any(axis=1))
    is_placed = line.is_age | line.is_special
    loose = has_values & ~is_placed
    if loose.sum() < max(_MOST_AGES * line.is_age.sum(), 2):
        return line
    others = ~numeric & (np.arange(len(numeric)) != column)
    for at in np.flatnonzero(numeric)[:-1].tolist():  # Years and codes are labels too.
        cells = grid.codes[loose & (line.labels == ""), at]
        others[at] = recurs_for_each_age(cells, _MOST_AGES * line.is_age.sum())
    counts = Counter(line.labels[loose].tolist())
    common = [label for label, count in counts.items() if count >= _MOST_AGES * line.is_age.sum()]
    is_blank = line.labels == ""
    is_nested = np.isin(line.labels, common) & ~is_blank
    follows = loose & (is_nested | (is_blank & grid.filled[:, others].any(axis=1)))
    above = np.maximum.accumulate(np.where(follows, 0, np.arange(len(follows))))
    follows &= is_placed[above]
    # An age by itself over its own column's labels is a caption.
    follows &= has_values[above] | is_blank
    followed = np.unique(above[follows])
    if line.is_age[followed].sum() < max(_MOST_AGES * line.is_age.sum(), 2):
        return line
    source = np.where(follows, above, np.arange(len(follows)))
    rests = np.where(follows & is_nested, line.labels, line.rests[source])
    if (follows & is_nested).any():
        rests[followed] = "Total"
    # An age on a line of its own is not a row of the table.
    is_row = has_values | ~np.isin(np.arange(len(follows)), followed)
    is_age, is_special = line.is_age[source] & is_row, line.is_special[source] & is_row
    return AgeLine(line.labels[source], rests, is_age, is_special, line.repairs)


def recurs_for_each_age(codes: Codes, ages: float) -> bool:
    """Tell whether a column has so few different cells that each could come once for every age."""
    return len(np.unique(codes[codes != BLANK])) * ages <= len(codes)


def with_headed_runs(grid: Grid, line: AgeLine, numeric: Mask) -> AgeLine:
    """Read a row such as “Women, 1234” above each run of ages as the run's label and its total."""
    rows = np.flatnonzero(line.is_age)
    has_label = (line.labels != "") & ~line.is_age & ~line.is_special
    if any(line.rests[rows[:1]]) or not has_label[rows[:-1] + 1].any():
        return line
    ages = first_ages_of(line.labels[rows])
    heads = rows[ages == ages[0]] - 1
    labels = [label.strip(" :") for label in line.labels[heads]]
    if heads[0] < 0 or len(set(labels)) < max(len(heads) / 2, 2) or line.is_age[heads].any():
        return line
    for row, label in zip(heads.tolist(), labels, strict=True):
        cells = [cell for cell in texts(grid, grid.codes[row, numeric]) if is_number(cell)]
        if not label or names_age(label) or all(map(is_period, cells)):
            return line
    rests = np.array(["", *labels], object)[np.searchsorted(heads, np.arange(len(has_label)), "right")]
    named, is_special = line.labels.copy(), line.is_special.copy()
    named[heads], is_special[heads] = "Total", True
    return line._replace(labels=named, rests=rests, is_special=is_special)
