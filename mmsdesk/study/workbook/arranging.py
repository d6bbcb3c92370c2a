"""Keep a table's values in the cells where they were, since the user's formulas and comments point at those."""

from collections import defaultdict, deque
from collections.abc import Hashable, Sequence

from mmsdesk.model.table import Table
from mmsdesk.study.sheet_cells import Rows, text_of

_LABEL_COLUMNS = ("age", "year")


def arranged_like(table: Table, before: Rows, keeps_blank_columns: bool) -> Table:
    """Put the columns and rows in the order of `before`, a header with its rows. New ones go last."""
    headings = _headings(before)
    kept = [each for each in dict.fromkeys(headings) if each and (keeps_blank_columns or each in table.columns)]
    columns = (*kept, *(each for each in table.columns if each not in kept))
    places: dict[Hashable, deque[int]] = defaultdict(deque)
    for at, label in enumerate(_row_labels(table, headings, before[1:])):
        places[label].append(at)
    rows = list(table.rows)
    ranks = [places[label].popleft() if places[label] else len(before) for label in _own_labels(table)]
    rows = [rows[at] for at in sorted(range(len(rows)), key=ranks.__getitem__)]
    if columns != table.columns:
        sources = [table.columns.index(each) if each in table.columns else None for each in columns]
        rows = [[None if at is None else row[at] for at in sources] for row in rows]
    return Table(columns, rows)


def has_moved(table: Table, before: Rows) -> bool:
    """Tell whether any cell of `before` would now be about something else."""
    headings = _headings(before)
    if any(old and old != new for old, new in zip(headings, table.columns, strict=False)):
        return True
    labels = zip(_row_labels(table, headings, before[1:]), _own_labels(table), strict=False)
    return any(old != new for old, new in labels)


def _headings(before: Rows) -> list[str]:
    return [text_of(cell) for cell in before[0]] if before else []


def _label_columns(table: Table) -> list[str]:
    """Return the columns that say what a row is about."""
    schedule = next((each for each in table.columns if each.lower() == "schedule"), None)
    if schedule and "age" in table.columns:
        return [schedule, "age"]
    if schedule and len(set(table.column(schedule))) == len(table.rows):
        return [schedule]
    first = table.rows[0] if table.rows else [None] * len(table.columns)
    cells = zip(table.columns, first, strict=True)
    return [heading for heading, value in cells if heading in _LABEL_COLUMNS or isinstance(value, str)]


def _own_labels(table: Table) -> list[Hashable]:
    return _row_labels(table, table.columns, table.rows)


def _row_labels(table: Table, headings: Sequence[str], rows: Sequence[Sequence[object]]) -> list[Hashable]:
    columns = [headings.index(each) for each in _label_columns(table) if each in headings]
    return [tuple("" if row[at] is None else str(row[at]).removesuffix(".0") for at in columns) for row in rows]
