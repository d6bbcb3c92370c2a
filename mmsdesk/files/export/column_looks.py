"""How wide a table's columns are, and how their numbers are shown."""

import math
import unicodedata
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from mmsdesk.model.table import Value

# A long table is judged by runs of rows from all through it.
_RUNS, _RUN_LENGTH, _VALUES_MEASURED = 25, 200, 1000
_VANISHED, _SHORTEST_TAIL = 1e-12, 5


class Look(NamedTuple):
    """Numbers from `least` to below `most` can be shown by the pattern."""

    is_text: bool
    pattern: str
    least: float
    most: float
    width: int  # In characters.


def looks_of(columns: Sequence[str], rows: Sequence[Sequence[Value]]) -> list[Look]:
    step = max(len(rows) // _RUNS, _RUN_LENGTH)
    sample = [row for start in range(0, len(rows), step) for row in rows[start : start + _RUN_LENGTH]]
    values = zip(*sample, strict=True) if sample else [()] * len(columns)
    return [_look(heading, own) for heading, own in zip(columns, values, strict=True)]


def text_width(value: Value) -> int:
    """Return the width in characters. Chinese, Japanese and Korean characters count twice."""
    text = str(value)
    return len(text) if text.isascii() else sum(1 + (unicodedata.east_asian_width(sign) in "WF") for sign in text)


def _look(heading: str, values: Sequence[Value]) -> Look:
    filled = [value for value in values if value is not None and value == value and value != ""]
    sample = filled[:: len(filled) // _VALUES_MEASURED + 1]
    is_text = bool(sample) and all(isinstance(value, str) for value in sample)
    pattern, least, most = _number_format(sample)
    longest = max(map(text_width, set(filled))) + 1 if is_text else max(len(pattern) + 3, 10)
    least = 0 if is_text or _fades_away(filled) else least
    return Look(is_text, pattern, least, most, max(longest + 2, text_width(heading) + 5))


def _number_format(values: Sequence[Value]) -> tuple[str, float, float]:
    """Return a column's number format, and the least and greatest size that it can show.

    The format gives the column's larger values about four significant digits.
    """
    sizes = sorted(abs(value) for value in values if isinstance(value, float | int) and 0 < abs(value) < math.inf)
    if all(size == round(size, 1) for size in sizes):
        return "General", 0, math.inf
    typical = sizes[len(sizes) * 3 // 4]
    decimals = min(max(3 - math.floor(math.log10(typical)), 5 if typical < 1 else 1), 7)
    return "0." + "0" * decimals, 10**-decimals, 10 ** max(9 - decimals, 4)


def _fades_away(values: Sequence[Value]) -> bool:
    """Whether several values in a row all but vanish, as in a curve's tail, where 0 reads better than 3E-306."""
    runs = groupby(values, lambda value: isinstance(value, float) and 0 < abs(value) < _VANISHED)
    return any(vanished and len(list(run)) >= _SHORTEST_TAIL for vanished, run in runs)
