"""R's .rds and .rda files. Each data frame, matrix or array in them is a table."""

import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from mmsdesk.files.cells.headings import names_age
from mmsdesk.files.formats.grid import Cell
from mmsdesk.files.formats.packing import Payload
from mmsdesk.files.formats.records import FIRST_ROWS, Records, Row
from mmsdesk.files.formats.stored_cells import stored_cell
from mmsdesk.files.progress import Progress, unwatched
from mmsdesk.model.errors import InputError

# A workspace has a mark of its own. One object starts with its notation and the version, 2 or 3.
R_DATA = re.compile(rb"RD[XAB][23]\r?\n|X\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0|A\r?\n[23]\r?\n\d{6}\r?\n")
_ROWS_AT_ONCE = 10_000
_DEEPEST_LIST = 3


def r_records(payload: Payload, encoding: str | None, progress: Progress) -> list[Records]:
    """Read every table of the file. R's format can only be read whole."""
    import rdata

    data = payload.read(progress)
    classes = {**rdata.conversion.DEFAULT_CLASS_MAP, "haven_labelled": _labelled}
    classes |= dict.fromkeys(("factor", "ordered"), _factor)
    try:
        with warnings.catch_warnings(action="ignore"):  # Of classes such as the tibble.
            parsed = rdata.parser.parse_data(data, extension=".rda" if data[:1] == b"R" else ".rds")
            content = rdata.conversion.convert(parsed, classes, default_encoding=encoding or "utf-8")
            frames = list(_frames(content, "", 0))
    except Exception as error:
        raise InputError.of("containers.r_unreadable") from error
    if not frames:
        raise InputError.of("containers.r_without_table")
    return [_records(name if len(frames) > 1 else "", frame) for name, frame in frames]


def _factor(codes: Any, attributes: Mapping[str, Any]) -> Any:
    """Give each code its level. A code that has none is missing."""
    levels = np.array([None, *attributes["levels"].tolist()], dtype=object)
    return levels[np.ma.filled(codes, 0).clip(min=0)]


def _labelled(values: Any, attributes: Mapping[str, Any]) -> Any:
    """Put labels in place of the codes of a column that came to R from Stata or SPSS."""
    codes: Any = attributes.get("labels")
    if not hasattr(codes, "coords"):
        return values
    labels = dict(zip(codes.values.tolist(), codes[codes.dims[0]].values.tolist(), strict=True))
    return np.array([labels.get(value, value) for value in values.tolist()], dtype=object)


def _frames(content: Any, name: str, depth: int) -> Iterator[tuple[str, Any]]:
    import pandas
    import xarray

    if isinstance(content, xarray.DataArray) and len(content.coords) == content.ndim:
        # A matrix stays as R prints it. An array becomes a list, with a column for each dimension.
        flat: Any = content.to_pandas() if content.ndim == 2 else content.to_dataframe("value")
        frame = flat.reset_index()
        yield name, frame.rename(columns=lambda heading: re.sub(r"^dim_\d+$", "", str(heading)))
    elif isinstance(content, pandas.DataFrame) and len(content.columns):
        # Row names that are numbers only count the rows, unless nothing else can be the ages.
        numbered = all(str(each).isdecimal() for each in content.index[:FIRST_ROWS])
        counting = str(next(iter(content.index), 1)) == "1"
        named = not (numbered and (counting or any(names_age(str(each)) for each in content.columns)))
        yield name, content.rename_axis("").reset_index() if named else content
    elif isinstance(content, dict | list) and depth < _DEEPEST_LIST:
        members = content.items() if isinstance(content, dict) else enumerate(content, start=1)
        for key, member in members:
            yield from _frames(member, f"{name} {key}".strip(), depth + 1)


def _records(name: str, frame: Any) -> Records:
    def rows(columns: Sequence[int], progress: Progress, most: int = len(frame)) -> Iterator[Row]:
        for start in range(0, most, _ROWS_AT_ONCE):
            progress(start / most)
            batch = frame.iloc[start : min(start + _ROWS_AT_ONCE, most)]
            cells = (batch.iloc[:, at].astype(object).where(batch.iloc[:, at].notna(), "") for at in columns)
            yield from zip(*(map(_cell, each.tolist()) for each in cells), strict=True)

    first = list(rows(range(len(frame.columns)), unwatched, FIRST_ROWS))
    return Records(name, tuple(map(str, frame.columns)), first, rows)


def _cell(raw: object) -> Cell:
    if isinstance(raw, bytes):
        return raw.decode("cp1252", errors="replace")
    return str(raw).upper() if isinstance(raw, bool) else stored_cell(raw)
