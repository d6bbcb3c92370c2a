"""Telling keys from values among the columns beside an age column."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mmsdesk.files.cells.headings import names_age, names_key, names_width, quantity_of, words
from mmsdesk.files.cells.numbers import is_dash, is_missing, is_number, parse_number
from mmsdesk.files.formats.grid import BLANK, Cell, Codes, Grid, as_text, combined
from mmsdesk.files.layouts.annotations import names_annotation, names_attribute
from mmsdesk.files.layouts.key_labels import are_codes, is_period, one_to_one
from mmsdesk.files.layouts.layout import VALUE_ROLES, ColumnRole, texts
from mmsdesk.model.errors import InputError
from mmsdesk.model.names import folded
from mmsdesk.model.places import column_letters

_SAMPLE_CELLS = 5000
_MOST_FLAGS = 8
_FEWEST_PARTS = 5
_SHORTEST_REMARK = 5  # In words.


class Column(NamedTuple):
    """The cells of one column in a table's data rows."""

    position: int
    heading: str
    codes: Codes


def is_name_heading(heading: str) -> bool:
    return folded(heading) == "schedule"


def is_placeholder(cell: Cell) -> bool:
    """Tell whether the cell stands for an absent number: a marker, a dash or a formula."""
    return cell != "" and (is_missing(cell) or is_dash(cell) or is_formula(cell))


def is_formula(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.startswith("=")


def holds_numbers(grid: Grid, column: Column) -> bool:
    codes = column.codes[column.codes != BLANK]
    codes = codes[:: len(codes) // _SAMPLE_CELLS + 1]
    numbers = int(grid.map(is_number, codes, bool).sum())
    worded = len(codes) - numbers - int(grid.map(is_placeholder, codes, bool).sum())
    if quantity_of(column.heading):
        return numbers > 0 or len(words(column.heading)) == 1
    return numbers >= worded and (numbers > 0 or not names_key(column.heading))


def annotates(grid: Grid, column: Column, age: Column) -> bool:
    """Tell whether a column holds flags, remarks or margins such as “±12”."""
    first = as_text(grid.contents[column.codes[0]])
    if names_attribute(column.heading) or first.startswith(("±", "+/-")):
        return True
    if names_annotation(column.heading):
        # Many different numbers are values, such as those who moved for “Quality”.
        return not holds_numbers(grid, column) or len(np.unique(column.codes)) < _MOST_FLAGS
    is_sentence = len(first.split()) >= _SHORTEST_REMARK and first.endswith(".")
    is_constant = bool((column.codes == column.codes[0]).all())
    return is_sentence and is_constant and column.position > age.position


def adds_up(grid: Grid, column: Column, rows: Codes, parts: list[int]) -> bool:
    """Tell whether a column is the total of these others, whatever its heading says."""
    if len(parts) < _FEWEST_PARTS or names_key(column.heading):
        return False
    cells = grid.codes[np.ix_(rows[:50], np.array([column.position, *parts]))]
    numbers = grid.map(lambda cell: parse_number(cell, "."), cells, float)
    totals, sums = numbers[:, 0], numbers[:, 1:].sum(axis=1)
    # Rows of rates, which do not add up, may stand among those of people.
    return bool(((totals == sums) & (totals > 0)).mean() >= 0.25)


def counts_people(grid: Grid, column: Column) -> bool:
    """Tell whether a column is headed as migrants, a population or rates, and has such numbers."""
    is_key = not {"year", "code", "id", "type"}.isdisjoint(words(column.heading)[-1:])
    has_numbers = grid.map(is_number, column.codes[:_SAMPLE_CELLS], bool).mean() > 0.5
    return bool(quantity_of(column.heading) and has_numbers and not is_key)


def omits_repeats(codes: Codes) -> bool:
    """Whether labels are written only where they change, as merged cells leave them."""
    filled = codes != BLANK
    return bool(filled[0] and not filled.all() and not (filled[1:] & (codes[1:] == codes[:-1])).any())


class _Grouping:
    """The schedules that the keys found so far cut the rows into."""

    def __init__(self, ages: Codes) -> None:
        self.ages = ages
        self.groups: Codes = np.zeros(len(ages), dtype=np.int64)

    def add(self, codes: Codes) -> None:
        self.groups = combined(self.groups, codes)

    def is_constant(self, codes: Codes) -> bool:
        return bool(combined(self.groups, codes).max() == self.groups.max())

    def separates_repeats(self, codes: Codes) -> bool:
        places = combined(self.groups, self.ages)
        return bool(combined(places, codes).max() > places.max())

    def coverage(self, codes: Codes) -> float:
        """The share of its ages that a schedule would keep, were this column a key. Values keep few."""
        groups = combined(self.groups, codes)
        return _ages_per_group(groups, self.ages) / _ages_per_group(self.groups, self.ages)

    def repeats_evenly(self, codes: Codes) -> bool:
        """Tell whether each age comes about equally often under each value, as it does for a key."""
        groups = combined(self.groups, codes)
        counts = np.bincount(combined(groups, self.ages))
        return bool(counts.std() <= 0.4 * counts.mean())


def _ages_per_group(groups: Codes, ages: Codes) -> float:
    return float((combined(groups, ages).max() + 1) / (groups.max() + 1))


def roles_beside_ages(
    grid: Grid, columns: list[Column], age: Column, ages: Codes, given: dict[int, ColumnRole]
) -> dict[int, ColumnRole]:
    """A role for each of `columns`; `given` are those that the user chose."""
    roles, grouping = dict(given), _Grouping(ages)

    def take_as_key(column: Column) -> None:
        roles[column.position] = ColumnRole.NAME if is_name_heading(column.heading) else ColumnRole.KEY
        grouping.add(column.codes)

    has_values = any(role in VALUE_ROLES for role in given.values())
    has_names = any(is_name_heading(column.heading) for column in columns)
    worded, numeric, annotations = [], [], []
    for column in columns:
        if column.position in given:
            if given[column.position] in (ColumnRole.KEY, ColumnRole.NAME):
                grouping.add(column.codes)
        elif is_name_heading(column.heading):
            take_as_key(column)
        elif not has_names and len(columns) > 1 and annotates(grid, column, age):
            annotations.append(column)
        elif not holds_numbers(grid, column):
            worded.append(column)
        elif _restates_rows(grid, column, age):
            roles[column.position] = ColumnRole.IGNORED
        else:
            numeric.append(column)
    for column in worded:
        if grouping.coverage(column.codes) >= 0.6 and (column.codes != BLANK).mean() > 0.5:
            take_as_key(column)
    # In the tidy table that this program writes, the keys are all that follows the named quantities.
    is_own_table = ColumnRole.NAME in roles.values() and any(
        quantity_of(c.heading) in ("migrants", "rate") for c in numeric
    )
    for column in sorted(numeric, key=lambda column: not names_key(column.heading)):
        is_last = not has_values and all(roles.get(c.position) is ColumnRole.KEY for c in numeric if c is not column)
        if not is_last and _is_numeric_key(grid, column, grouping, is_own_table, column.position < age.position):
            take_as_key(column)
        else:
            roles[column.position] = ColumnRole(quantity_of(column.heading) or "values")
    for column in worded:
        if column.position not in roles:
            # Remarks and flags change from age to age, and tell no two schedules apart.
            if grouping.is_constant(column.codes) or grouping.separates_repeats(column.codes):
                take_as_key(column)
            else:
                roles[column.position] = ColumnRole.IGNORED
    for column in annotations:
        # “Status” and “Source” can also be keys, which the rows cannot be told apart without.
        if grouping.separates_repeats(column.codes) and grouping.coverage(column.codes) >= 0.6:
            take_as_key(column)
        else:
            roles[column.position] = ColumnRole.IGNORED
    return roles


def _restates_rows(grid: Grid, column: Column, age: Column) -> bool:
    """Tell whether the column only numbers the rows or follows from the ages."""
    if quantity_of(column.heading) or (column.codes == column.codes[0]).all():
        return False
    if names_age(column.heading) and len(words(column.heading)[0]) > 1:
        if column.heading == age.heading and ((column.codes != age.codes) & (column.codes != BLANK)).any():
            first, second = column_letters(age.position), column_letters(column.position)
            raise InputError.of("layouts.side_by_side", first=first, second=second)
        return one_to_one(age.codes, column.codes)
    start = [as_text(grid.contents[code]) for code in column.codes[:_SAMPLE_CELLS]]
    if _are_years_of_birth(start) and (np.diff(age.codes[: len(start)]) == 1).mean() > 0.9:
        return True
    is_code = words(column.heading)[-1:] in (("code",), ("id",))
    if is_code and age.codes.max() >= 4 and one_to_one(age.codes, column.codes):
        return True
    counts_up = any(start == list(map(str, range(first, first + len(start)))) for first in (0, 1))
    return counts_up and (not column.heading or len(start) >= 10)


def _are_years_of_birth(cells: list[str]) -> bool:
    """Tell whether the cells are years that go back by one in nearly every row."""
    if len(cells) < 10 or not all(cell.isdecimal() and is_period(cell) for cell in cells):
        return False
    years = list(map(int, cells))
    return len(set(years)) >= 10 and bool((np.diff(years) == -1).mean() > 0.9)


def _is_numeric_key(grid: Grid, column: Column, grouping: _Grouping, is_own_table: bool, leads: bool) -> bool:
    if quantity_of(column.heading) and "year" not in words(column.heading):
        return False
    labels = [as_text(grid.contents[code]) for code in np.unique(column.codes).tolist()]
    if grouping.is_constant(column.codes):
        is_year = all(label.isdecimal() and len(label) == 4 and 1800 <= int(label) <= 2200 for label in labels)
        # A column of zeros is more likely a flow that nobody took part in.
        is_code = len(labels) > 1 and all(
            label.isdecimal() and (int(label) or len(labels) > 2) for label in labels if label
        )
        return leads or is_year or is_code or is_own_table or names_key(column.heading)
    if not grouping.separates_repeats(column.codes):
        return False
    if names_key(column.heading):
        return True
    coverage = grouping.coverage(column.codes)
    return coverage >= 0.5 if leads else coverage >= 0.7 and grouping.repeats_evenly(column.codes)


def holds_widths(grid: Grid, column: Column, age: Column, ages: Codes) -> bool:
    """Whether each number is the distance to the next first age."""
    is_named = names_width(column.heading)
    steps = np.diff(ages[:_SAMPLE_CELLS])
    if not (is_named or (column.position == age.position + 1 and (steps > 1).sum() > 5)) or not (steps > 0).any():
        return False
    widths = grid.map(lambda cell: parse_number(cell, "."), column.codes[: len(steps)], float)
    return bool((widths == steps)[steps > 0].mean() >= 0.8)


def code_columns(grid: Grid, columns: list[Column]) -> set[int]:
    """The columns that hold codes for the labels in the column beside them."""
    found: set[int] = set()
    paired: set[int] = set()
    for left, right in pairwise(columns):
        if left.position in paired or right.position != left.position + 1 or not one_to_one(left.codes, right.codes):
            continue
        for code, label in ((left, right), (right, left)):
            codes, labels = (texts(grid, np.unique(column.codes)) for column in (code, label))
            code_words, label_words = set(words(code.heading)), set(words(label.heading))
            if code.heading.isupper() and code.heading != label.heading and code_words == label_words:
                is_code = True
            else:
                is_code = (
                    are_codes(codes) and not are_codes(labels) and (len(codes) > 1 or bool(code_words & label_words))
                )
            if is_code:
                found.add(code.position)
                paired.add(right.position)
                break
    return found
