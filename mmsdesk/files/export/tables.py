"""Tables as CSV, as workbooks and as clipboard text."""

import csv
import io
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path
from typing import TextIO

from mmsdesk.files.export.replacing import replacing
from mmsdesk.files.export.worksheets import write_xlsx
from mmsdesk.files.formats.delimited import guarded, unguarded
from mmsdesk.model.table import Table, Value, is_blank

__all__ = ["from_clipboard_text", "to_clipboard_text", "write_csv", "write_xlsx"]


def write_csv(table: Table, target: Path | TextIO, *, separator: str = ",", decimal: str = ".") -> None:
    """A stream gets plain text for programs. A file is made safe to open in Excel."""
    rows: Iterable[Sequence[Value]] = chain([table.columns], table.rows)
    if not isinstance(target, Path):
        _write_rows(rows, target, separator, decimal, "\n")
        return
    with (
        replacing(target) as path,
        path.open("w", encoding="utf-8-sig", errors="replace", newline="") as file,
    ):
        _write_rows(_guarded(rows), file, separator, decimal, "\r\n")


def to_clipboard_text(rows: Iterable[Sequence[Value]], decimal: str = ".") -> str:
    text = io.StringIO()
    _write_rows(_guarded(rows), text, "\t", decimal, "\n")
    return text.getvalue()


def from_clipboard_text(text: str) -> list[list[str]]:
    """The copied cells. An empty line is a blank cell, so that the rows below it keep their places."""
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter="\t", strict=True))
    except csv.Error:  # Excel leaves a cell's own quotation marks as they are, unless it must quote it.
        rows = [line.split("\t") for line in text.splitlines()]
    return [list(map(unguarded, row)) or [""] for row in rows]


def _guarded(rows: Iterable[Sequence[Value]]) -> Iterable[Sequence[Value]]:
    return ([guarded(value) if isinstance(value, str) else value for value in row] for row in rows)


def _write_rows(rows: Iterable[Sequence[Value]], stream: TextIO, separator: str, decimal: str, ending: str) -> None:
    special = frozenset(f'{separator}"\r\n')

    def field(value: Value) -> str:
        text = _text(value, decimal)
        return text if special.isdisjoint(text) else '"' + text.replace('"', '""') + '"'

    for row in rows:
        stream.write(separator.join(map(field, row)) + ending)


def _text(value: Value, decimal: str) -> str:
    if isinstance(value, str):
        return value
    return "" if is_blank(value) else str(value).removesuffix(".0").replace(".", decimal)
