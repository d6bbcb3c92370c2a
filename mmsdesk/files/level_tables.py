"""Read assumed levels: a table of keys, years and totals, which has no ages."""

import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from mmsdesk.assumptions.past import Past
from mmsdesk.assumptions.plan import Level, Measure
from mmsdesk.files.cells.headings import names_total
from mmsdesk.files.cells.numbers import digits_of, is_missing, parse_number
from mmsdesk.files.formats.grid import Grid
from mmsdesk.files.formats.sources import Source, load_file
from mmsdesk.files.progress import unwatched
from mmsdesk.model.errors import InputError
from mmsdesk.model.names import folded, listing

_YEAR = re.compile(r"(\d{4})(?:\s*[-–/]\s*\d{2,4})?")
_YEAR_HEADINGS = {"year", "time", "period", "année", "annee", "año", "ano", "jahr", "anno", "år"}
_VARIANT_HEADINGS = {"variant", "variante", "scenario", "scénario", "escenario"}
_MEASURES: dict[str, Measure] = {"total": "total", "totals": "total", "migrants": "total", "gmr": "gmr", "net": "net"}
_HEADER_DEPTH = 20


class _ValueColumn(NamedTuple):
    position: int
    measure: Measure = "total"
    year: int | None = None  # Where the years run across.
    variant: str = ""


class _Columns(NamedTuple):
    year: int | None
    variant: int | None
    keys: dict[int, str]
    values: list[_ValueColumn]


def read_levels_file(path: Path, past: Past) -> list[Level]:
    """Read a file of levels, or raise an error that starts with its name."""
    try:
        return read_levels(load_file(path, None, unwatched), past)
    except InputError as error:
        raise InputError.of("common.at", place=path.name, message=error.message) from error


def read_levels(source: Source, past: Past) -> list[Level]:
    """Read the first sheet that has anything on it.

    The years are a column or the headings. Values stand under `total`, `gmr`, `net`, or the names of
    variants. A key that is absent, blank or a word such as “All” covers all its values.
    """
    grid = next((each for each in source.grids if each.filled.any()), source.grids[0])
    year_headings = _YEAR_HEADINGS | {folded(past.time_key or "year")}
    header = _header_row(grid, year_headings)
    rows = [row for row in range(header + 1, len(grid.codes)) if grid.filled[row].sum() > 1]
    columns = _columns(grid, header, rows, past, year_headings)
    decimals = {measure: _decimal_mark(grid, rows, columns, measure) for measure in set(_MEASURES.values())}
    levels = [level for row in rows for level in _levels_in(grid, row, columns, decimals, past)]
    if not levels:
        raise InputError.of("levels.no_values")
    return levels


def _texts(grid: Grid, row: int) -> list[str]:
    return [grid.text(row, column).strip() for column in range(grid.codes.shape[1])]


def _header_row(grid: Grid, year_headings: set[str]) -> int:
    for row in range(min(len(grid.codes), _HEADER_DEPTH)):
        texts = [text for text in _texts(grid, row) if text]
        has_years = any(folded(text) in year_headings for text in texts) or any(map(_YEAR.fullmatch, texts[1:]))
        if len(texts) > 1 and has_years:
            return row
    raise InputError.of("levels.no_years")


def _columns(grid: Grid, header: int, rows: Sequence[int], past: Past, year_headings: set[str]) -> _Columns:
    year = variant = None
    keys, values, others = {}, [], []
    for column, heading in enumerate(_texts(grid, header)):
        name, cells = folded(heading), {grid.text(row, column).strip() for row in rows} - {""}
        if not cells:
            continue
        if name in year_headings:
            year = column
        elif name in _VARIANT_HEADINGS:
            variant = column
        elif name in _MEASURES:
            values.append(_ValueColumn(column, _MEASURES[name]))
        elif found := _YEAR.fullmatch(heading):
            values.append(_ValueColumn(column, year=int(found[1])))
        elif key := _key_of(name, cells, past):
            keys[column] = key
        elif any(all(math.isnan(parse_number(cell, mark)) for mark in ".,") and not is_missing(cell) for cell in cells):
            raise InputError.of(
                "levels.unknown_column", place=grid.place(header, column), name=heading, keys=listing(past.keys)
            )
        else:
            others.append((column, heading))
    if values and others:
        place = grid.place(header, others[0][0])
        raise InputError.of("levels.unknown_column", place=place, name=others[0][1], keys=listing(past.keys))
    values += [_ValueColumn(column, variant=heading if len(others) > 1 else "") for column, heading in others]
    if year is None and any(each.year is None for each in values):
        raise InputError.of("levels.no_years")
    return _Columns(year, variant, keys, values)


def _key_of(heading: str, cells: set[str], past: Past) -> str | None:
    """Find a column's key by its heading, or else by the values that it holds."""
    named = [key for key in past.keys if folded(key) == heading]
    wanted = set(map(folded, cells))
    holding = [key for key in past.keys if wanted & set(map(folded, past.values_of(key)))]
    if not holding and "net" in wanted and past.direction_key:
        holding = [past.direction_key]
    return named[0] if named else holding[0] if len(holding) == 1 else None


def _decimal_mark(grid: Grid, rows: Sequence[int], columns: _Columns, measure: Measure) -> str:
    positions = [each.position for each in columns.values if each.measure == measure]
    digits = digits_of({grid.contents[grid.codes[row, column]] for row in rows for column in positions})
    if digits.votes or not digits.doubtful or grid.separator == ",":
        return digits.voted
    # In doubt, “52.500” is a whole number of people, and “1,250” a GMR with decimals.
    mark = next(iter(digits.doubtful))
    return mark if measure == "gmr" else {".": ",", ",": "."}[mark]


def _levels_in(grid: Grid, row: int, columns: _Columns, decimals: dict[Measure, str], past: Past) -> Iterator[Level]:
    texts, is_net = _texts(grid, row), False
    scope: list[tuple[str, str]] = []
    for column, key in columns.keys.items():
        try:
            scope += past.resolved(((key, texts[column]),)) if texts[column] else ()
        except InputError as error:
            is_net |= (says_net := key == past.direction_key and folded(texts[column]).startswith("net"))
            if not (says_net or names_total(texts[column])):
                raise InputError.of("common.at", place=grid.place(row, column), message=error.message) from None
    for column, measure, year, variant in columns.values:
        cell = grid.contents[grid.codes[row, column]]
        if not texts[column] or is_missing(cell):
            continue
        if math.isnan(value := parse_number(cell, decimals[measure])):
            raise InputError.of("levels.not_a_number", place=grid.place(row, column), text=texts[column])
        if year is None:
            assert columns.year is not None
            if not (found := _YEAR.fullmatch(texts[columns.year])):
                raise InputError.of("levels.not_a_year", place=grid.place(row, columns.year), text=texts[columns.year])
            year = int(found[1])
        variant = variant or ("" if columns.variant is None else texts[columns.variant])
        yield Level(past.resolved(tuple(scope)), year, value, "net" if is_net else measure, variant)
