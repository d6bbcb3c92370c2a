"""The Estimate page's inputs in a study, and the tables by age that it takes."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields
from typing import Any

import numpy as np

from mmsdesk.estimation.populations import ByAge
from mmsdesk.estimation.recipe import Evidence, Recipe, Result, estimate
from mmsdesk.estimation.standards import Standard, published_standards
from mmsdesk.estimation.tables import curve_table, summary_table
from mmsdesk.files.formats.sources import Source
from mmsdesk.files.layouts.detection import find_layouts
from mmsdesk.files.options import NO_OPTIONS
from mmsdesk.files.progress import unwatched
from mmsdesk.files.series.extraction import extract
from mmsdesk.fitting.result import Fit
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.errors import InputError
from mmsdesk.model.faults import faults
from mmsdesk.model.places import Places
from mmsdesk.model.schedule import Schedule
from mmsdesk.model.table import Table
from mmsdesk.study.state import State

PAGE = "estimate"
# The page's inputs are a Recipe's fields, and: "rough" and "observed" (names of schedules), "width", and
# "profile" and "population" (see `read_by_age`).
Inputs = Mapping[str, Any]


def read_by_age(source: Source) -> dict[str, Any]:
    """A table of counts or shares in any layout that can be imported, as plain values."""
    grid = source.grids[0]
    found = [
        s for layout in find_layouts(grid, NO_OPTIONS) for s in extract(grid, layout, 0, unwatched, NO_OPTIONS).series
    ]
    areas: dict[str, list[float]] = {}
    for series in found:
        name = series.label or f"area {len(areas) + 1}"
        unreadable = {("population", row): text for row, text in series.unreadable.items()}
        places = Places({"population": series.cells, "age": series.age_cells})
        as_counts = Schedule(
            series.ages,
            rate=0 * series.values,
            population=series.values,
            name=name,
            unreadable=unreadable,
            places=places,
        )
        if problems := faults(as_counts):
            raise InputError(problems[0].message)
        if np.isnan(series.values).any():
            raise InputError(f"{name} has no value at age {series.ages[int(np.isnan(series.values).argmax())].label}.")
        if series.ages != found[0].ages or name in areas or not series.values.any():
            raise InputError(f"{name}: every area needs the same ages, a name of its own and a value above 0.")
        areas[name] = series.values.tolist()
    if not areas:
        raise InputError("The table has no values by age.")
    return {"ages": [group.label for group in found[0].ages], "areas": [[name, areas[name]] for name in areas]}


def by_age(plain: Inputs | None) -> ByAge | None:
    if not plain:
        return None
    return ByAge(tuple(map(AgeGroup.parse, plain["ages"])), {name: np.array(values) for name, values in plain["areas"]})


def standards(fits: Iterable[Fit]) -> dict[str, Standard]:
    own = {f"fit:{fit.schedule.name}": Standard(fit.schedule.name, "Your fit", fit.curve) for fit in fits if fit.curve}
    return {**published_standards(), **own}


def recipe_of(inputs: Inputs) -> Recipe:
    return Recipe(**{each.name: inputs[each.name] for each in fields(Recipe) if each.name in inputs})


def named(state: State, name: str | None) -> Schedule | None:
    return next((entry.schedule for entry in state.entries if entry.schedule.name == name), None)


def result_of(inputs: Inputs, state: State, fits: Iterable[Fit]) -> Result:
    tables = by_age(inputs.get("profile")), by_age(inputs.get("population"))
    return estimate(recipe_of(inputs), Evidence(standards(fits), named(state, inputs.get("rough")), *tables))


def tables_of(result: Result, width: int) -> dict[str, Table]:
    """Without their blank columns, for people to read."""
    tables = {"Migrants": result.migrants} if result.migrants else {}
    tables |= {"Rates": curve_table(result.estimate, width), "Parameters": summary_table(result.estimate)}
    return {title: table.without_blank_columns() for title, table in tables.items()}


def kept_tables(state: State, fits: Iterable[Fit]) -> Iterator[tuple[str, Table]]:
    if inputs := state.pages.get(PAGE):
        try:
            tables = tables_of(result_of(inputs, state, fits), inputs.get("width", 1))
        except InputError as error:
            tables = {"Note": Table(("note",), [(str(error),)])}
        yield from ((f"Estimate, {title.lower()}", table) for title, table in tables.items())
