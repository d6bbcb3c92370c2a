"""An assumption as tables. The column names are part of the public interface."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal

import numpy as np

from mmsdesk.assumptions.assumption import Assumption, Future
from mmsdesk.assumptions.levels import flows_of
from mmsdesk.assumptions.plan import Plan
from mmsdesk.model.table import Table, Value, key_columns

_OWN_COLUMNS = ("year", "age", "rate", "migrants", "net", "total", "gmr", "variant")
Quantity = Literal["migrants", "rates"]
# The values of the keys, the variant as a list of one or of none, and the values by year and age.
_Block = tuple[list[Value], list[Value], Future]


def tidy_table(assumption: Assumption, members: Sequence[int] | None = None) -> Table:
    """Return a row for each series, year and age. Named variants add the column `variant`."""
    rows: list[Sequence[Value]] = []
    for keys, variant, future in _blocks(assumption, members):
        ages = _age_cells(future)
        for year, rates, migrants in zip(
            assumption.years, future.rates.tolist(), future.migrants.tolist(), strict=True
        ):
            rows += [(*keys, year, *cells, *variant) for cells in zip(ages, rates, migrants, strict=True)]
    return Table((*_key_headings(assumption), "year", "age", "rate", "migrants", *_variant_heading(assumption)), rows)


def years_across(assumption: Assumption, quantity: Quantity, members: Sequence[int] | None = None) -> Table:
    """Return a row for each series and age, with a column for each year."""
    blocks = ((keys, variant, each, getattr(each, quantity)) for keys, variant, each in _blocks(assumption, members))
    return _across(assumption, _key_headings(assumption), blocks)


def net_across(assumption: Assumption, members: Sequence[int] | None = None) -> Table | None:
    """Return arrivals less departures by age, with years across, where a study has both."""
    past = assumption.past
    keys = [key for key in past.keys if key != past.direction_key]
    alike: dict[tuple[Value, ...], list[int]] = defaultdict(list)
    for at in range(len(past.series)) if members is None else members:
        if past.series[at].is_counted:
            alike[tuple(map(past.series[at].keys.get, keys))].append(at)
    blocks = []
    for variant in assumption.levels:
        for labels, positions in alike.items():
            flows = flows_of(past, positions)
            if list(map(len, flows)) == [1, 1]:
                arrivals, departures = (assumption.future(at, variant) for (at,) in flows)
                if arrivals.ages == departures.ages:
                    blocks.append(
                        (list(labels), _variant_cells(variant), arrivals, arrivals.migrants - departures.migrants)
                    )
    return _across(assumption, key_columns(keys, _OWN_COLUMNS), blocks) if blocks else None


def levels_table(assumption: Assumption, members: Sequence[int] | None = None) -> Table:
    """Return each series' base mean and its total in each year, or its GMR for rates alone."""
    past, rows = assumption.past, []
    for variant, levels in assumption.levels.items():
        for at in range(len(past.series)) if members is None else members:
            series = past.series[at]
            labels = [
                *map(series.keys.get, past.keys),
                *_variant_cells(variant),
                "total" if series.is_counted else "gmr",
            ]
            rows.append((*labels, float(assumption.basis.levels[at]), *levels[at].tolist()))
    headings = (*_key_headings(assumption), *_variant_heading(assumption), "measure", "base")
    return Table((*headings, *map(str, assumption.years)), rows)


def given_table(plan: Plan) -> Table:
    """Return the levels that the user gave, in the form that a file of totals has."""
    keys = list(dict.fromkeys(key for level in plan.levels for key, _ in level.scope))
    measures = list(dict.fromkeys(level.measure for level in plan.levels))
    rows = [
        (
            *map(dict(level.scope).get, keys),
            level.year,
            *(level.value if level.measure == each else None for each in measures),
            level.variant,
        )
        for level in plan.levels
    ]
    return Table((*key_columns(keys, _OWN_COLUMNS), "year", *measures, "variant"), rows).without_blank_columns()


def cell_count(assumption: Assumption) -> int:
    """Return the number of rates in the whole result."""
    return sum(len(frame.ages) for frame in assumption.basis.frames) * len(assumption.years) * len(assumption.levels)


def tables_across(assumption: Assumption, members: Sequence[int] | None = None) -> dict[str, Table]:
    """Return those of the tables with years across that have anything to say, by title."""
    frames, series = assumption.basis.frames, assumption.past.series
    tables: dict[str, Table | None] = {}
    if any(each.is_counted for each in series):
        tables["Migrants"] = years_across(assumption, "migrants", members)
    if any(frame.population is not None or not each.is_counted for frame, each in zip(frames, series, strict=True)):
        tables["Rates"] = years_across(assumption, "rates", members)
    tables["Net"] = net_across(assumption, members)
    return {title: table for title, table in tables.items() if table}


def _blocks(assumption: Assumption, members: Sequence[int] | None) -> Iterator[_Block]:
    past = assumption.past
    for variant in assumption.levels:
        for at in range(len(past.series)) if members is None else members:
            yield (
                list(map(past.series[at].keys.get, past.keys)),
                _variant_cells(variant),
                assumption.future(at, variant),
            )


def _across(
    assumption: Assumption,
    headings: Sequence[str],
    blocks: Iterable[tuple[list[Value], list[Value], Future, np.ndarray]],
) -> Table:
    rows = [
        (*keys, *variant, age, *by_year)
        for keys, variant, future, values in blocks
        for age, by_year in zip(_age_cells(future), values.T.tolist(), strict=True)
    ]
    return Table((*headings, *_variant_heading(assumption), "age", *map(str, assumption.years)), rows)


def _age_cells(future: Future) -> list[Value]:
    return [age.label if age.last is None else age.first for age in future.ages]


def _key_headings(assumption: Assumption) -> tuple[str, ...]:
    return key_columns(assumption.past.keys, _OWN_COLUMNS)


def _variant_heading(assumption: Assumption) -> list[str]:
    return ["variant"] if any(assumption.levels) else []


def _variant_cells(variant: str) -> list[Value]:
    return [variant] if variant else []
