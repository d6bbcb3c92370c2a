"""General rewrites of a grid, which clear away what is not part of any table.

A rewrite changes or blanks cells but never moves one, so each value keeps its place in the sheet.
"""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mmsdesk.files.cells.age_labels import age_label
from mmsdesk.files.cells.headings import names_age, names_key
from mmsdesk.files.cells.numbers import is_number, is_withheld
from mmsdesk.files.formats.grid import BLANK, Cell, Codes, Grid
from mmsdesk.files.layouts.age_axis import HEADER_DEPTH, first_ages
from mmsdesk.files.layouts.annotations import is_flag, names_annotation
from mmsdesk.files.layouts.blocks import is_value
from mmsdesk.files.layouts.given_roles import GivenRoles
from mmsdesk.files.layouts.key_labels import is_period, name_from_values
from mmsdesk.files.layouts.layout import blanked, texts
from mmsdesk.model.messages import Message
from mmsdesk.model.places import column_letters

_LONGEST_FOOTER = 300
_SAMPLE_ROWS = 500
_STUB_LETTERS = ("A", "B", "А", "Б")  # Latin and Cyrillic.
_FOOTNOTE_NUMBER = re.compile(r"[(\[]?(\d{1,2})[)\].]?")
_WITH_FOOTNOTE_NUMBERS = re.compile(r"(.*?\S)((?: [1-9]\d?)+)")


class Rewritten(NamedTuple):
    """A grid after a rewrite, with notes on what was set aside."""

    grid: Grid
    notes: tuple[Message, ...] = ()


def rewritten(grid: Grid, choices: GivenRoles) -> Rewritten:
    """Apply every rewrite in turn. None blanks a row or column that the user has given a role."""
    notes: tuple[Message, ...] = ()
    for rewrite in _REWRITES:
        grid, more = rewrite(grid, choices)
        notes += more
    return Rewritten(grid, notes)


def without_footnote_numbers(grid: Grid, choices: GivenRoles) -> Rewritten:
    """Strip the bare numbers of footnotes from labels, as in “Emigrants 5”.

    The sheet must show that it has this habit, by its footnotes or by the heading of its ages.
    Labels that differ only in their numbers, such as “Zone 1” and “Zone 2”, keep them.
    """
    listed, heading = set(_footnotes(grid).values()), _marked_age_heading(grid)
    if not listed and heading is None:
        return Rewritten(grid)
    matches = {code: match for code, cell in enumerate(grid.contents) if (match := _marked(cell))}
    stems = Counter(match[1] for match in matches.values())
    contents = list(grid.contents)
    for code, match in matches.items():
        is_listed = not listed or listed.issuperset(map(int, match[2].split()))
        if code == heading or (is_listed and stems[match[1]] == 1 and not age_label(match[0])):
            contents[code] = match[1]
    # Labels that are now the same must share a code.
    firsts: dict[Cell, int] = {}
    recoded = np.array([firsts.setdefault(cell, code) for code, cell in enumerate(contents)])
    codes = recoded.astype(grid.codes.dtype)[grid.codes]
    return Rewritten(replace(grid, codes=codes, contents=tuple(contents)))


def _marked(cell: Cell) -> re.Match[str] | None:
    match = _WITH_FOOTNOTE_NUMBERS.fullmatch(cell) if isinstance(cell, str) else None
    return match if match and (is_period(match[1]) or any(map(str.isalpha, match[1]))) else None


def _marked_age_heading(grid: Grid) -> int | None:
    """Return the code of a heading such as “Age group 6”, unless it is the first of the ages."""
    corner = grid.codes[:HEADER_DEPTH, :HEADER_DEPTH]
    for code in np.unique(corner).tolist():
        match = _marked(grid.contents[code])
        if not match or not names_age(match[1]):
            continue
        row, column = np.argwhere(corner == code)[0]
        for line, at in ((corner[:, column], row), (corner[row], column)):
            ages = first_ages(grid, line)
            later = line[at + 1 :][ages[at + 1 :] >= 0]
            if len(later) < 3 or (ages[:at] >= 0).any():
                continue
            is_one_of_them = any(text.startswith(match[1]) for text in texts(grid, later))
            if not is_one_of_them and first_ages(grid, later).min() <= int(match[2].split()[0]):
                return int(code)
    return None


def without_footnotes(grid: Grid, choices: GivenRoles) -> Rewritten:
    """Blank the numbered footnotes under the last table, whose numbers could pass for ages."""
    rows = [row for row in _footnotes(grid) if row not in choices.rows]
    return Rewritten(blanked(grid, rows))


def _footnotes(grid: Grid) -> dict[int, int]:
    """Return the number of each footnote by its row: a number, and then words."""
    found = {}
    for row in np.flatnonzero(grid.filled.any(axis=1))[:-_LONGEST_FOOTER:-1].tolist():
        first, *rest = texts(grid, grid.codes[row][grid.filled[row]])
        if any(map(is_number, rest)):
            break
        number = _FOOTNOTE_NUMBER.fullmatch(first)
        if number and rest and not is_value(rest[0]) and re.search(r"\w\W+\w|\w\.$", rest[0]):
            found[row] = int(number[1])
    else:
        return {}
    # Where the numbers go on from the table's, they are ages with a remark in place of a value.
    goes_on = found and first.isdecimal() and int(first) + 1 == min(found.values())
    return {} if goes_on else found


def without_column_numbers(grid: Grid, choices: GivenRoles) -> Rewritten:
    """Blank a row that only numbers the columns, as yearbooks print under their headings."""
    for row in range(1, min(len(grid.codes) - 1, HEADER_DEPTH)):
        columns = np.flatnonzero(grid.filled[row])
        if len(columns) < 4 or row in choices.rows:
            continue
        last = grid.text(row, columns[-1]).strip("()")
        if last not in map(str, range(len(columns) - 2, len(columns) + 1)):
            continue
        cells = [text.strip("()") for text in texts(grid, grid.codes[row, columns])]
        letters = sum(cell in _STUB_LETTERS for cell in cells[:2])
        above, below = (texts(grid, grid.codes[at, columns]) for at in (row - 1, row + 1))
        if (
            cells[letters:] == [str(number + 1) for number in range(len(cells) - letters)]
            and sum(bool(text) and not is_number(text) for text in above) > len(columns) / 2
            and grid.filled[row + 1].argmax() >= columns[0]
            and below[0] not in _STUB_LETTERS
            and (below[0] == "0" or not is_number(below[0]))
        ):
            return Rewritten(blanked(grid, rows=[row]))
    return Rewritten(grid)


def without_flag_columns(grid: Grid, choices: GivenRoles) -> Rewritten:
    """Blank the columns of quality flags that follow values and have no heading of their own."""
    sample = grid.codes[:_SAMPLE_ROWS]
    has_flags = np.asarray(grid.map(is_flag, sample, bool).any(axis=0))
    free = [at for at in range(1, sample.shape[1]) if at not in choices.columns]
    candidates = [at for at in free if has_flags[at]]
    columns = [at for at in candidates if _holds_flags(grid, sample[:, at - 1], sample[:, at])]
    if not columns:
        return Rewritten(grid)
    # Those of the same kind in which no value happens to have a flag.
    others = [at for at in free if not has_flags[at]]
    empty = [at for at in others if _holds_flags(grid, sample[:, at - 1], sample[:, at])]
    first = column_letters(columns[0])
    note = Message.note("layouts.flag_columns", count=len(columns), column=first)
    return Rewritten(blanked(grid, columns=columns + empty), (note,))


def _holds_flags(grid: Grid, values: Codes, cells: Codes) -> bool:
    is_figure = grid.map(is_number, values, bool)
    # A value that is missing or withheld counts too, once the headings are past.
    is_past = np.logical_or.accumulate(values != BLANK)[:-1] & (values[1:] != cells[1:])
    is_figure[1:] |= is_past & grid.map(lambda cell: is_value(cell) or is_withheld(cell), values[1:], bool)
    is_marked = grid.map(is_flag, cells, bool)
    # The headings end at the last cell that is no flag. Numbers must follow them.
    start = int(np.flatnonzero(np.append(True, (cells != BLANK) & ~is_marked))[-1])
    flags, others = set(texts(grid, cells[is_marked])), list(texts(grid, values[~is_figure][:10]))
    # Under a heading, “x” is a missing value and not the name of the ages.
    headings = [text for text in others if text and not is_value(text)] or others
    if is_figure[start:].sum() < max(is_figure.sum() / 2, 1) or name_from_values(flags):
        return False
    own = texts(grid, cells[:start][(cells != values)[:start] & (cells != BLANK)[:start]])
    first = int(is_figure.argmax())
    is_headed_by_flag = bool(is_marked[:first].any())  # Such as a column “n”.
    follows_key = any(names_age(text) or names_key(text) for text in headings)
    is_headed = any(headings) or is_period(texts(grid, values[first : first + 1])[0])
    return is_headed and all(map(names_annotation, own)) and not is_headed_by_flag and not follows_key


_REWRITES: tuple[Callable[[Grid, GivenRoles], Rewritten], ...] = (
    without_footnote_numbers,
    without_footnotes,
    without_column_numbers,
    without_flag_columns,
)
