"""Fits as tables. The column names are part of the public interface."""

from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from mmsdesk.fitting.result import Fit, Interval
from mmsdesk.model.components import CLASSIC_NAMES, COMPONENT_EDITIONS, COMPONENTS, owners
from mmsdesk.model.measures import CLASSES, MEASURES, NUMBER_EDITIONS, classes
from mmsdesk.model.schedule import key_names
from mmsdesk.model.table import FIRST_EDITION, Table, Value, by_edition, key_columns


class _Column(NamedTuple):
    """A column of the results that is not a parameter, a measure or a class."""

    name: str
    meaning: str
    value: Callable[[Fit], Value]
    edition: int = FIRST_EDITION  # Places it in the printed table: see `by_edition`.


# The columns that come before the parameters, and those that describe the fit further.
# fmt: off
_LEADING = (
    _Column("schedule", "The schedule's name.", lambda fit: fit.schedule.name),
    _Column("family", "The components that were fitted.", lambda fit: fit.family),
    _Column("weighting", "The objective that was minimised: poisson, chi2 or ls.",
            lambda fit: fit.weighting),
    _Column("status", "ok, warning (see the message) or failed.", lambda fit: fit.status),
    _Column("objective", "The minimised value, on the data's scale.", lambda fit: fit.objective),
    _Column("e", "The absolute error as a percentage of the observed total.", lambda fit: fit.e),
)
_DETAILS = (
    _Column("data", "counts, rates, proportions (migrants alone, as shares per year of age), or net.",
            lambda fit: fit.schedule.kind),
    _Column("ages_used", "The number of ages or age groups that were fitted.",
            lambda fit: fit.ages_used or None),
    _Column("dispersion",
            "Variance around the curve; for counts, as a multiple of the Poisson variance.",
            lambda fit: fit.dispersion),
    _Column("pooling", "For a pooled fit, the share of its shape that came from the common curve.",
            lambda fit: fit.pooling),
    _Column("message", "Warnings and notes, or why the fit failed.", lambda fit: fit.message),
)
# fmt: on


def _meaning(parameter: str) -> str:
    """Say what a parameter means, and what it means in any other component that shares its name."""
    (_, first), *others = owners(parameter).items()
    variants = (f"In the {component.label.lower()}: {own.label}." for component, own in others)
    return " ".join([f"{first.label.capitalize()}. {first.meaning}", *variants])


# In the order for reading, which the window shows.
MEANINGS = {
    **{column.name: column.meaning for column in _LEADING},
    **{name: _meaning(name) for name in CLASSIC_NAMES},
    "gmr": "The observed gross migraproduction rate: rate × width, summed over the closed age groups.",
    **{name: measure.meaning for name, measure in MEASURES.items()},
    **{name: each.meaning for name, each in CLASSES.items()},
    **{column.name: column.meaning for column in _DETAILS},
}
_INTERVAL_EDITIONS = {f"{name}_{end}": edition for name, edition in NUMBER_EDITIONS.items() for end in Interval._fields}
_EDITIONS = {
    **NUMBER_EDITIONS,
    **_INTERVAL_EDITIONS,
    **{column.name: column.edition for column in (*_LEADING, *_DETAILS)},
}
INTERVAL_COLUMNS = tuple(_INTERVAL_EDITIONS)
_RESULT_COLUMNS = (*(name for name in MEANINGS if name != "message"), *INTERVAL_COLUMNS, "message")
_PARTS = by_edition(COMPONENTS, COMPONENT_EDITIONS)


def summary(fit: Fit) -> dict[str, Value]:
    """A fit's values by column name, without its intervals. What does not apply is absent."""
    numbers = {**fit.parameters, **fit.measures}
    described = {column.name: column.value(fit) for column in (*_LEADING, *_DETAILS)}
    return {**described, **numbers, **classes(numbers)}


def results_table(fits: Sequence[Fit]) -> Table:
    """Make a row for each fit, with its intervals and its schedule's keys."""
    keys = key_names(fit.schedule for fit in fits)
    headings = key_columns(keys, _RESULT_COLUMNS)
    columns = by_edition((*_RESULT_COLUMNS, *headings), _EDITIONS)
    rows = []
    for fit in fits:
        record = summary(fit)
        for name, interval in fit.intervals.items():
            record.update({f"{name}_{end}": value for end, value in interval._asdict().items()})
        record.update(zip(headings, map(fit.schedule.keys.get, keys), strict=True))
        rows.append(tuple(record.get(name, np.nan) for name in columns))
    return Table(columns, rows)


def curves_table(fits: Sequence[Fit]) -> Table:
    """A row for each single year of age of each fit that has a curve."""
    rows: list[Sequence[Value]] = []
    for fit in fits:
        if fit.curve is None:
            continue
        ages = fit.job.curve_ages
        blank = np.full(len(ages), np.nan)
        parts = fit.curve.parts(np.add(ages, fit.curve.offset))
        band = (blank, blank) if fit.band is None else fit.band
        columns = np.array([fit.predict(ages), *band, *(parts.get(name, blank) for name in _PARTS)])
        rows += [(fit.schedule.name, age, *values) for age, values in zip(ages, columns.T.tolist(), strict=True)]
    return Table(("schedule", "age", "fitted", "lower", "upper", *_PARTS), rows)


def rates_table(fits: Sequence[Fit]) -> Table:
    """Single years of age down, and a column for each fit that has a curve."""
    fitted = [fit for fit in fits if fit.curve is not None]
    columns = (fit.predict(fit.job.curve_ages).tolist() for fit in fitted)
    headings = ("age", *key_columns((fit.schedule.name for fit in fitted), ["age"]))
    return Table(headings, [(age, *rates) for age, rates in enumerate(zip_longest(*columns))])
