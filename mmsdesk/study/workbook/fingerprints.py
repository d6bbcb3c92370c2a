"""Short descriptions of the sheets that are only output, by which a later change to them is noticed."""

import math
import zlib
from collections.abc import Iterable, Sequence

from mmsdesk.model.places import cell_name
from mmsdesk.study.sheet_cells import TINY, text_of
from mmsdesk.study.workbook.package import Package
from mmsdesk.study.workbook.records import Record

# The number of filled cells, a sum over the texts, and a sum over the numbers.
Fingerprint = Sequence[float]


def fingerprint(cells: Iterable[object]) -> Fingerprint:
    """Summarise cells in a way that ignores their order, and nearly ignores rounding."""
    texts, logs = [], []
    for cell in cells:
        if cell is None or cell == "" or cell != cell:
            continue
        if isinstance(cell, float | int) and math.isfinite(cell):
            logs.append(math.copysign(math.log(abs(cell) + TINY) - math.log(TINY), cell))
        else:
            texts.append(zlib.crc32(str(cell).encode()))
    return len(texts) + len(logs), sum(texts), math.fsum(logs)


def same(one: Fingerprint, other: Fingerprint) -> bool:
    return tuple(one[:2]) == tuple(other[:2]) and abs(one[2] - other[2]) <= 1e-12 * one[0]


def page_record(package: Package, sheet: str) -> Record:
    """Describe a sheet that is not a table: its formulas, its other cells and its charts."""
    formulas = package.formulas(sheet)
    computed = set(formulas)
    cells = {
        place: fingerprint([text_of(cell) if isinstance(cell, bool) else cell])
        for row, line in enumerate(package.rows(sheet))
        for column, cell in enumerate(line)
        if cell != "" and (place := cell_name("", row, column)) not in computed
    }
    return {"formulas": formulas, "cells": cells, "objects": dict(package.objects(sheet))}
