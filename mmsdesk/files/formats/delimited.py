"""Reading delimited text into a grid, after finding its separator."""

import csv
import io
import re
from collections import Counter
from itertools import islice

from mmsdesk.files.formats.aligned import aligned_rows
from mmsdesk.files.formats.grid import Grid, make_grid
from mmsdesk.files.limits import check_cells, check_size
from mmsdesk.files.progress import Progress, unwatched
from mmsdesk.model.errors import InputError

BYTE_ORDER_MARK = "\ufeff"
# In order of preference: a comma may also be a decimal mark, and a space part of a name.
_SEPARATORS = "\t;|,"
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?(?=[\r\n])', re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?(\d+([ ,.'\xa0\u202f]\d{3})*([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?( ?[%a-z*]{1,2})?")
_SAMPLE_SIZE = 200_000
_FORMULA_START = re.compile(r"'*[=+\-@\t\r]")


def guarded(text: str) -> str:
    """Stop a spreadsheet from running the text as a formula. The reader removes the guard."""
    return f"'{text}" if _FORMULA_START.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA_START.match(text) else text


def _unguarded(text: str) -> str:
    return unguarded(text).strip()


def text_grid(text: str, progress: Progress = unwatched) -> Grid:
    # Only files meant for a spreadsheet, which carry the mark, have guards against formulas.
    clean = _unguarded if text.startswith(BYTE_ORDER_MARK) else str.strip
    text = text.lstrip(BYTE_ORDER_MARK)
    if declared := _DECLARED_SEPARATOR.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _likely_separator(text[:_SAMPLE_SIZE])
    lines = max(text.count("\n"), text.count("\r")) + 1
    check_size(lines, 1)
    if separator == " " and (aligned := aligned_rows(text)):
        return make_grid(aligned, clean, separator=" ", rows_done=lambda done: progress(min(done / lines, 1)))
    if separator != " ":
        check_cells(text.count(separator) + lines - 1)
    rows = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    try:
        grid = make_grid(rows, clean, separator=separator, rows_done=lambda done: progress(min(done / lines, 1)))
    except csv.Error:
        raise InputError.of("formats.bad_line", line=rows.line_num) from None
    _check_quotes(grid)
    return grid


def _check_quotes(grid: Grid) -> None:
    """Refuse a file in which an unclosed quotation mark has swallowed the rows after it."""
    for code, cell in enumerate(grid.contents):
        if isinstance(cell, str) and "\n" in cell:
            rows = [line for line in cell.splitlines()[1:] if grid.separator in line]
            if rows and all(re.search(rf"{re.escape(grid.separator)}\s*\d", line) for line in rows):
                row, column = (at[0] for at in (grid.codes == code).nonzero())
                raise InputError.of("formats.open_quote", cell=grid.place(row, column))


def _likely_separator(sample: str) -> str:
    """The separator that cuts the most lines into the same number of cells, with a number among them."""
    even, numeric = {}, {}
    for separator in _SEPARATORS + " :":
        even[separator], numeric[separator] = _even_lines(sample, separator)
    scores = numeric if any(numeric.values()) else even
    best = max(scores[separator] for separator in _SEPARATORS)
    chosen = next(separator for separator in _SEPARATORS if scores[separator] >= 0.6 * best)
    rare = max(" :", key=scores.__getitem__)
    if scores[rare] > 4 * best:
        return rare
    # Between columns of spaces, commas belong to the numbers, so the header has none.
    spaced = (scores[" "] >= best and even[" "] > even[","]) or aligned_rows(sample) is not None
    if chosen == "," and spaced and _commas_are_in_numbers(sample):
        return " "
    # Commas in the header too are no decimal marks, so the bars only pack keys.
    if chosen == "|" and even[","] >= even["|"] and scores[","] >= scores["|"]:
        return ","
    return chosen


def _commas_are_in_numbers(sample: str) -> bool:
    words = [word for word in sample.split() if "," in word]
    return sum(bool(_NUMBER.fullmatch(word)) and not word.endswith(",") for word in words) > 0.9 * len(words)


def _even_lines(sample: str, separator: str) -> tuple[int, int]:
    """How many lines share the commonest width: among all, and among those with a number after the first cell."""
    reader = csv.reader(io.StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True)
    try:
        rows = [row for row in islice(reader, 500) if len(row) > 1]
    except csv.Error:
        return 0, 0
    numeric = [row for row in rows if any(_NUMBER.fullmatch(cell.strip()) for cell in row[1:])]
    return max(Counter(map(len, rows)).values(), default=0), max(Counter(map(len, numeric)).values(), default=0)
