"""Columns that annotate the values, such as flags and remarks, and the titles above a table."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from mmsdesk.files.cells.words import phrase, terms
from mmsdesk.files.formats.grid import Cell, Grid
from mmsdesk.files.layouts.layout import VALUE_ROLES, Layout, RowRole, texts

_REMARKS = """
remark remarks note notes footnote footnotes value_footnotes comment comments annotation annotations
flag flags flag_codes symbol symbols status quality source sources bemerkung* anmerkung* hinweis*
fußnote* quelle remarque remarques commentaire* nota notas observaciones observações fuente fonte
opmerking* merknad* anmärkning* huomautus uwagi poznámka megjegyzés примечани* 備考 备注 비고 注
"""
# The attributes of SDMX-CSV, and those of Statistics Canada's and GENESIS's flat files.
_ATTRIBUTES = """
dataflow structure structure_id structure_name action last_update obs_flag obs_status obs_comment
conf_status observation_status confidentiality_status decimals time_format dguid uom_id scalar_id
scalar_factor vector coordinate terminated value_q statistik_code statistics_code zeit_code
time_code zeit_label time_label unit_mult
"""
_ANNOTATION, _ATTRIBUTE = terms(_REMARKS + _ATTRIBUTES), terms(_ATTRIBUTES)
_FLAG = re.compile(r"[a-z]{1,3}|[A-Z]|\(\w{0,2}\)|\[[a-z]{1,2}\]|[*†‡]{1,3}")
_MOST_TITLE_LINES = 20


def names_annotation(heading: str) -> bool:
    """Tell whether a heading, or the code before its colon, names flags, remarks or the like."""
    return bool(_ANNOTATION.fullmatch(phrase(heading.partition(":")[0])))


def names_attribute(heading: str) -> bool:
    """Tell whether a heading is one that a standard format gives to what is never a value."""
    return bool(_ATTRIBUTE.fullmatch(phrase(heading.partition(":")[0])))


def is_flag(cell: Cell) -> bool:
    """Tell whether a cell could be a flag of quality, such as “e” or “(p)”."""
    return isinstance(cell, str) and len(cell) <= 4 and bool(_FLAG.fullmatch(cell))


def titles(grid: Grid, layouts: Sequence[Layout]) -> list[str]:
    """Return for each table what is said of all its values: title, units and shared labels."""
    found, start = [], 0
    for layout in layouts:
        rows = layout.rows_with(RowRole.DATA)
        above = [row for row in range(start, rows[0]) if grid.filled[row].any()]
        lines = [
            " ".join(texts(grid, grid.codes[row][grid.filled[row]]))
            for row in above[-_MOST_TITLE_LINES:]
            if row not in layout.header and row not in layout.ageless_rows
        ]
        # A caption that tells blocks apart is true of one block only.
        captions = tuple(filter(None, next(iter(layout.captions.values()), {}).values()))
        lines = [line for line in lines if not line.endswith(captions)]
        found.append("\n".join(dict.fromkeys([*lines, *_shared_labels(grid, layout)])))
        start = int(rows[-1]) + 1
    return found


def _shared_labels(grid: Grid, layout: Layout) -> Iterable[str]:
    """Yield the labels that span all the columns of values, or that fill a column set aside."""
    rows, columns = layout.rows_with(RowRole.DATA), layout.columns_with(*VALUE_ROLES)
    for row in layout.header if len(columns) > 1 else ():
        labels = set(texts(grid, grid.codes[row, columns])) - {""}
        if len(labels) == 1 and grid.filled[row, columns[0]]:
            yield from labels
    for column in layout.annotations:
        if len(codes := np.unique(grid.codes[rows, column])) == 1:
            yield from filter(None, texts(grid, codes))
