"""Stata and SPSS data files, with the labels of their variables and values."""

import re
from collections.abc import Iterator, Sequence
from typing import IO, Any

from mmsdesk.files.formats.grid import Cell
from mmsdesk.files.formats.packing import Payload
from mmsdesk.files.formats.records import FIRST_ROWS, Records, Row
from mmsdesk.files.formats.stored_cells import stored_cell
from mmsdesk.files.progress import Progress, part
from mmsdesk.model.errors import InputError

# Before Stata 13, a file starts with its version, its byte order and a 1.
STATA = re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01")
SPSS = re.compile(rb"\$FL[23]")
_CELLS_AT_ONCE = 500_000


def stata_spss_records(payload: Payload, encoding: str | None, progress: Progress) -> list[Records]:
    """Read the headings, the labels and the first rows."""
    import pyreadstat

    reader: Any = pyreadstat.read_sav if SPSS.match(payload.head) else pyreadstat.read_dta

    def read(data: IO[bytes], **which: Any) -> tuple[Any, Any]:
        data.seek(0)
        try:
            return reader(data, output_format="dict", encoding=encoding, **which)
        except Exception as error:
            wrong_encoding = isinstance(error, UnicodeError) or "encoding" in str(error)
            id = "containers.labels_encoding" if wrong_encoding else "formats.damaged"
            raise InputError.of(id) from error

    with payload.seekable(progress) as data:
        first, about = read(data, row_limit=FIRST_ROWS)
        total = read(data, metadataonly=True)[1].number_rows
    names = about.column_names

    def rows(columns: Sequence[int], progress: Progress) -> Iterator[Row]:
        wanted = [names[column] for column in columns]
        step, done = max(_CELLS_AT_ONCE // max(len(wanted), 1), 1), 0
        with payload.seekable(part(progress, 0, 0.1)) as data:
            while not total or done < total:
                progress(0.1 + 0.9 * done / (total or done + step))
                values, _ = read(data, usecols=list(set(wanted)), row_offset=done, row_limit=step)
                yield from _rows(values, wanted)
                done += (count := len(values[wanted[0]]))
                if count < step:
                    break
        if total and done < total:
            raise InputError.of("formats.damaged")

    descriptions = {column: text for column, text in enumerate(about.column_labels) if text}
    labels = {
        names.index(name): {_cell(code): str(label).strip() for code, label in known.items()}
        for name, known in about.variable_value_labels.items()
    }
    return [Records("", tuple(names), list(_rows(first, names)), rows, descriptions, labels)]


def _rows(values: dict[str, list[Any]], names: Sequence[str]) -> Iterator[Row]:
    return zip(*(map(_cell, values[name]) for name in names), strict=True)


def _cell(raw: object) -> Cell:
    return "" if raw is None or raw != raw else stored_cell(raw)
