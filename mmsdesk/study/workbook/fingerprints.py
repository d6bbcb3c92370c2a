"""Short descriptions of the sheets that are only output, by which a later change to them is noticed."""

import math
import zlib
from collections import Counter
from collections.abc import Sequence

import numpy as np

from mmsdesk.model.places import cell_name
from mmsdesk.model.table import Table, Value
from mmsdesk.study.sheet_cells import TINY, text_of
from mmsdesk.study.workbook.package import Package
from mmsdesk.study.workbook.records import Record

# The number of filled cells, a sum over the texts, and a sum over the numbers.
Fingerprint = Sequence[float]
_LISTED_ROWS = 500


def fingerprint(cells: Sequence[object]) -> Fingerprint:
    """Summarise cells in a way that ignores their order, and nearly ignores rounding."""
    kinds = set(map(type, cells))
    numbers, others = cells, Counter[object]()
    if not kinds <= {float, int}:
        numbers = [cell for cell in cells if isinstance(cell, float | int)]
        others.update(cell for cell in cells if not (isinstance(cell, float | int) or cell is None or cell == ""))
    values = np.array(numbers, dtype=float)
    others.update(values[np.isinf(values)].tolist())
    values = values[np.isfinite(values)]
    logs = np.copysign(np.log(np.abs(values) + TINY) - math.log(TINY), values)
    texts = sum(zlib.crc32(str(cell).encode()) * count for cell, count in others.items())
    return others.total() + len(values), texts, math.fsum(logs.tolist())


def column_fingerprints(table: Table, lines_above: Sequence[str] = ()) -> list[tuple[Value, Fingerprint]]:
    """Return the first cell of each column of a sheet, and a fingerprint of the rest."""
    above = [(line, *[""] * (len(table.columns) - 1)) for line in lines_above]
    columns = zip(*above, table.columns, *table.rows, strict=True)
    return [(column[0], fingerprint(column[1:])) for column in columns]


def same(one: Fingerprint, other: Fingerprint) -> bool:
    return tuple(one[:2]) == tuple(other[:2]) and abs(one[2] - other[2]) <= 1e-12 * one[0]


def page_record(package: Package, sheet: str, listed_rows: int | None = _LISTED_ROWS) -> Record:
    """Describe a sheet that is not a table: its formulas, its other cells and its charts.

    The cells below `listed_rows`, where Explore lists every schedule, get one fingerprint together.
    """
    formulas, rows = package.formulas(sheet), package.rows(sheet)
    rest = fingerprint([cell for line in rows[listed_rows:] for cell in line if cell != ""] if listed_rows else [])
    computed = set(formulas)
    cells = {
        place: fingerprint([text_of(cell) if isinstance(cell, bool) else cell])
        for row, line in enumerate(rows[:listed_rows])
        for column, cell in enumerate(line)
        if cell != "" and (place := cell_name("", row, column)) not in computed
    }
    return {
        "formulas": formulas,
        "cells": cells,
        "listed_rows": listed_rows,
        "rest": rest,
        "objects": dict(package.objects(sheet)),
    }
