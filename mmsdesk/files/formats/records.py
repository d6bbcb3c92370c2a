"""A table with one heading for each column, whose rows can be read without holding them all."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, islice

from mmsdesk.files import limits
from mmsdesk.files.formats.decoding import decode
from mmsdesk.files.formats.grid import Cell, Grid, as_text, make_grid
from mmsdesk.files.formats.packing import HEAD_SIZE, Payload
from mmsdesk.files.progress import Progress
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message

FIRST_ROWS = 1000
Row = Sequence[Cell]
_ROWS_PER_REPORT = 5000
_LONGEST_LINE = 1 << 20
_MEANINGLESS_NAME = re.compile(r"(v|var|x|c|col)_?\d+", re.IGNORECASE)
_WIDE_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)


@dataclass(frozen=True, eq=False)
class Records:
    """`rows(columns, progress)` gives those columns of each row. A broken row comes empty."""

    name: str
    headings: tuple[str, ...]
    first_rows: Sequence[Row]
    rows: Callable[[Sequence[int], Progress], Iterable[Row]]
    # By column: what its heading stands for, and what its codes stand for.
    descriptions: Mapping[int, str] = field(default_factory=dict)
    value_labels: Mapping[int, Mapping[Cell, str]] = field(default_factory=dict)
    separator: str = ""
    notes: tuple[Message, ...] = ()

    def label(self, column: int, cell: Cell) -> str:
        """Return the label of a code, or else the cell as text."""
        return self.value_labels.get(column, {}).get(cell) or _repaired(as_text(cell)).strip()

    def grid(self, progress: Progress) -> Grid:
        """Load the whole table, with labels in place of codes."""
        headings = [
            self.descriptions.get(column, name) if _MEANINGLESS_NAME.fullmatch(name) else name
            for column, name in enumerate(self.headings)
        ]
        labels = [self.value_labels.get(column, {}) for column in range(len(headings))]
        rows = (
            [known.get(cell, cell) for known, cell in zip(labels, row, strict=True)]
            for row in self.rows(range(len(headings)), progress)
        )
        return make_grid(chain([headings], rows), lambda cell: cell, sheet=self.name)


def grid_records(grid: Grid) -> Records:
    """Take a grid's first row as its headings."""

    def rows(columns: Sequence[int], progress: Progress, end: int | None = None) -> Iterator[Row]:
        body = grid.codes[1:end]
        for start in range(0, len(body), _ROWS_PER_REPORT):
            progress(start / len(body))
            for codes in body[start : start + _ROWS_PER_REPORT, list(columns)].tolist():
                yield [grid.contents[code] for code in codes]

    columns = range(grid.codes.shape[1])
    headings = tuple(grid.text(0, column) for column in columns)
    first = list(rows(columns, lambda share: None, FIRST_ROWS + 1))
    return Records(grid.sheet, headings, first, rows, separator=grid.separator)


def text_records(payload: Payload, encoding: str | None) -> Records | None:
    """Return delimited text whose first line heads its columns, or None for anything else."""
    head, notes = payload.head, tuple[Message, ...]()
    try:
        if not encoding and head.startswith(_WIDE_MARKS):
            encoding = "utf-16"
        elif not encoding:
            notes = decode(head[: head.rfind(b"\n") + 1] or head)[1]
            guesses = (note.arguments.get("encoding") for note in notes)
            encoding = next(filter(None, guesses), "utf-8")
        text = head.decode(encoding, errors="replace").lstrip("\ufeff")
        lines = list(islice(io.StringIO(text, newline=""), FIRST_ROWS + 2))
        separator = max("\t;|, ", key=lambda each: lines[0].count(each) if each != " " else 0.5)
        found = list(filter(None, _split(lines[:-1] if len(head) == HEAD_SIZE else lines, separator)))
    except (ValueError, LookupError, csv.Error):  # Loading the file will say what is wrong.
        return None
    first = [[cell.strip() for cell in row] for row in found if len(row) == len(found[0])]
    if len(first) < max(2, 0.9 * len(found)):
        return None
    rows = partial(_text_rows, payload, encoding, separator, len(first[0]))
    return Records("", tuple(first[0]), first[1:], rows, separator=separator, notes=notes)


def _split(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    # A strict reader fails at an open quotation mark, where a lenient one would swallow rows.
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)


def _text_rows(
    payload: Payload,
    encoding: str,
    separator: str,
    width: int,
    columns: Sequence[int],
    progress: Progress,
) -> Iterator[Row]:
    with payload.open() as stream:
        errors = "surrogateescape" if encoding == "utf-8" else "replace"
        text = io.TextIOWrapper(stream.data, encoding, errors, newline="")

        def lines() -> Iterator[str]:
            size = 0
            for number, line in enumerate(iter(partial(text.readline, _LONGEST_LINE), "")):
                size += len(line)
                if number % _ROWS_PER_REPORT == 0 or len(line) == _LONGEST_LINE:
                    progress(stream.share())
                    if payload.size is None:
                        limits.check_unpacking(size, limits.MOST_UNPACKED_BYTES)
                yield line if number else line.lstrip("\ufeff")

        done = 1
        try:
            for row in islice(filter(None, _split(lines(), separator)), 1, None):
                done += 1
                yield [row[column] for column in columns] if len(row) == width else ()
        except csv.Error:
            raise InputError.of("formats.bad_line", line=done + 1) from None


def _repaired(text: str) -> str:
    """Read as Western text the bytes that turned out not to be UTF-8, far down a file."""
    try:
        text.encode()
    except UnicodeEncodeError:
        return text.encode(errors="surrogateescape").decode("cp1252", errors="replace")
    return text
