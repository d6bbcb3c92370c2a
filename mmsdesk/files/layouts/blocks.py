"""Cutting a sheet into tables: the header rows and captions that stand between its rows of data."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from mmsdesk.files.cells.headings import names_age, names_total
from mmsdesk.files.cells.numbers import is_number
from mmsdesk.files.formats.grid import Cell, Codes, Grid, Mask, combined
from mmsdesk.files.layouts.column_roles import is_placeholder
from mmsdesk.files.layouts.key_labels import is_period, name_from_values
from mmsdesk.files.layouts.layout import RowRole, numbered, texts

_MOST_HEADER_ROWS = 8
_MOST_CAPTION_LINES = 12
_NAMED_CAPTION = re.compile(r"(\D{1,25}?)\s*[:=]\s*(.+)")


def is_value(cell: Cell) -> bool:
    return is_number(cell) or is_placeholder(cell)


class Frame(NamedTuple):
    """What is known of a sheet before it is cut."""

    is_data: Mask
    value_columns: Codes
    # Where the ages run down: their column, and each row's first age or -1.
    age_column: int | None = None
    first_ages: Codes | None = None


@dataclass
class Table:
    """Runs of data rows under one header, or under copies of it."""

    header: list[int]
    all_headers: list[int] = field(default_factory=list)
    runs: list[Codes] = field(default_factory=list)
    captions: dict[int, dict[str, str]] = field(default_factory=dict)
    # Rows with values that are neither data nor headings.
    strays: list[int] = field(default_factory=list)

    @property
    def rows(self) -> Codes:
        return np.concatenate(self.runs)


class _Gap(NamedTuple):
    header: list[int]
    lines: list[int]
    strays: list[int]


def find_tables(grid: Grid, frame: Frame, chosen: Mapping[int, RowRole]) -> list[Table]:
    is_data, is_other = frame.is_data.copy(), np.asarray(grid.filled.any(axis=1))
    for row, role in chosen.items():
        is_data[row], is_other[row] = role is RowRole.DATA, role is not RowRole.IGNORED
    rows, others = np.flatnonzero(is_data), np.flatnonzero(is_other & ~is_data)
    if not len(rows):
        return []
    before = np.searchsorted(others, rows)
    tables: list[Table] = []
    lines: dict[int, list[int]] = {}
    done = 0
    for run in np.split(rows, np.flatnonzero(np.diff(before)) + 1):
        start, known = int(run[0]), tables[-1].header if tables else None
        end = int(np.searchsorted(others, start))
        gap = _read_gap(grid, frame, others[done:end].tolist(), known, chosen)
        done = end
        if known is None or (gap.header and not _repeats(grid, frame, gap.header, known)):
            tables.append(Table(gap.header))
        table = tables[-1]
        if not table.runs or (gap.lines and not _ages_go_on(frame, table.runs[-1][-1], start)):
            lines[start] = gap.lines
        table.runs.append(run)
        table.all_headers += gap.header
        table.strays += gap.strays
    footer = others[done:].tolist()
    tables[-1].strays += [row for row in footer if _share_of_values(grid, frame, row) > 0.5]
    captions = _captions(grid, lines, footer)
    for table in tables:
        table.captions = {int(run[0]): captions[run[0]] for run in table.runs if captions.get(run[0])}
    return tables


def _ages_go_on(frame: Frame, last: int, following: int) -> bool:
    """Tell whether the ages keep rising after a gap, such as a remark or a page break."""
    return frame.first_ages is not None and 0 <= frame.first_ages[last] < frame.first_ages[following]


def _repeats(grid: Grid, frame: Frame, header: list[int], known: list[int]) -> bool:
    return np.array_equal(
        grid.codes[header][:, frame.value_columns], grid.codes[known[-len(header) :]][:, frame.value_columns]
    )


def _share_of_values(grid: Grid, frame: Frame, row: int) -> float:
    codes = grid.codes[row, frame.value_columns].tolist()
    return sum(is_value(grid.contents[code]) for code in codes) / len(codes)


def _read_gap(
    grid: Grid, frame: Frame, rows: list[int], known: list[int] | None, chosen: Mapping[int, RowRole]
) -> _Gap:
    """Sort the rows above a run of data, going upwards. `known` is the header of the table before, if any."""
    gap, is_closed = _Gap([], [], []), False
    for index in reversed(range(len(rows))):
        row, above = rows[index], rows[index - 1] if index else None
        labels = int(grid.filled[row, frame.value_columns].sum())
        if row in chosen:
            gap.header.append(row)
        elif gap.header:
            is_closed = (
                is_closed or len(gap.header) >= _MOST_HEADER_ROWS or not _is_upper(grid, frame, row, gap.header[-1])
            )
            is_stray = known is not None and is_closed and labels > 1 and _share_of_values(grid, frame, row) > 0.5
            (gap.strays if is_stray else gap.lines if is_closed else gap.header).append(row)
        elif not labels or _is_lone_line(grid, frame, row, above, known):
            gap.lines.append(row)
        elif _is_stray(grid, frame, row, above, known):
            gap.strays.append(row)
        else:
            gap.header.append(row)
    return _Gap(gap.header[::-1], gap.lines[:_MOST_CAPTION_LINES], gap.strays[::-1])


def _is_lone_line(grid: Grid, frame: Frame, row: int, above: int | None, known: list[int] | None) -> bool:
    """Tell whether a row's only cell is a caption, even though it stands over the values."""
    if grid.filled[row].sum() > 1:
        return False
    text = grid.text(row, int(grid.filled[row].argmax()))
    under_header = known is not None or (above is not None and grid.filled[above].sum() > 1)
    is_repeat = bool(known) and any((grid.codes[row] == grid.codes[other]).all() for other in known or ())
    return under_header and not is_repeat and (is_period(text) or not is_value(text))


def _is_stray(grid: Grid, frame: Frame, row: int, above: int | None, known: list[int] | None) -> bool:
    """Whether a row holds values under no readable age, and not headings that happen to be numbers."""
    corner = "" if frame.age_column is None else grid.text(row, frame.age_column)
    labels = [label for label in texts(grid, grid.codes[row, frame.value_columns]) if label]
    if known and any((grid.codes[row] == grid.codes[other]).all() for other in known):
        return False
    if names_age(corner) or not any(map(is_value, labels)):
        return False
    if sum(map(is_value, labels)) <= len(labels) / 2 or (not corner and all(map(is_period, labels))):
        return False
    if known is not None:
        return not (known and corner and corner == grid.text(known[-1], frame.age_column or 0))
    # A line of units, or another row like this one, may stand between it and the headings.
    near = grid.filled[max(row - 3, 0) : row, frame.value_columns].sum(axis=1)
    under_headings = above is not None and (
        grid.filled[above, frame.value_columns].sum() >= len(labels) or (near >= len(labels)).any()
    )
    are_periods = len(labels) > 1 and all(map(is_period, labels))
    if not corner and under_headings and above is not None and frame.age_column is not None:
        # A first row whose age was left blank, right under the headings.
        return names_age(grid.text(above, frame.age_column))
    return bool(corner) and not are_periods and (names_total(corner) or under_headings)


def _is_upper(grid: Grid, frame: Frame, row: int, below: int) -> bool:
    """Whether a row above a header row belongs to the header, or is a title or a line of metadata."""
    labels, filled = int(grid.filled[row, frame.value_columns].sum()), np.flatnonzero(grid.filled[row])
    margin = int((grid.filled[below] | grid.filled[min(below + 1, len(grid.codes) - 1)]).argmax())
    if not labels or filled[-1] <= margin or (len(filled) == 2 and filled.tolist() == [margin, margin + 1]):
        return False
    is_adjacent = not (~grid.filled[row + 1 : below].any(axis=1)).any()
    cells = [cell for cell in texts(grid, grid.codes[row, frame.value_columns]) if cell]
    if any(map(is_value, cells)) and not name_from_values(cells):
        return is_adjacent and _holds_rising_codes(cells)
    return is_adjacent or (labels > 1 and len(filled) == labels)


def _holds_rising_codes(cells: list[str]) -> bool:
    codes = [int(cell) for cell in cells if cell.isdecimal()]
    return len(codes) > 1 and codes == sorted(codes)


def _caption(grid: Grid, row: int) -> tuple[str, str]:
    """A line's name, if it has one, and what it says."""
    cells = list(texts(grid, grid.codes[row][grid.filled[row]]))
    if len(cells) == 2:
        return cells[0].rstrip(": "), cells[1]
    line = " ".join(cells)
    match = _NAMED_CAPTION.fullmatch(line)
    return (match[1], match[2]) if match and len(match[1].split()) <= 2 else ("", line)


def _captions(grid: Grid, lines: dict[int, list[int]], footer: list[int]) -> dict[int, dict[str, str]]:
    """By first row, the keys that tell blocks apart. A block that lacks an outer caption keeps the one before."""
    footnotes = {_caption(grid, row) for row in footer[:_MOST_CAPTION_LINES]}
    blocks: list[dict[str | int, str]] = []
    for rows in lines.values():
        found = [caption for row in rows if (caption := _caption(grid, row)) not in footnotes]
        block = dict(blocks[-1]) if blocks else {}
        block.update(enumerate(text for name, text in found if not name))
        block.update((name, text) for name, text in found if name)
        blocks.append(block)
    groups = combined(np.zeros(len(blocks), int))
    keys: dict[str, list[str]] = {}
    slots = list(dict.fromkeys(slot for block in blocks for slot in block))
    for slot in slots[: 2 * _MOST_CAPTION_LINES]:
        values = [block.get(slot, "") for block in blocks]
        finer = combined(groups, numbered(values))
        if finer.max() > groups.max() or (len(set(values)) > 1 and name_from_values(values)):
            name = slot if isinstance(slot, str) else name_from_values(values) or "section"
            keys[f"{name} {len(keys) + 1}" if name in keys else name], groups = values, finer
    return {start: {name: keys[name][index] for name in reversed(keys)} for index, start in enumerate(lines)}
