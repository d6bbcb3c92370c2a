"""The figure and the tables of each view of a yearly projection, for one region or all together."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from mmsdesk.gui.figures.spec import PALETTE, Axis, Figure, Layer, Line, Pane, Points
from mmsdesk.gui.project import panes
from mmsdesk.gui.project.panes import Side
from mmsdesk.gui.text import tr
from mmsdesk.model.ages import first_ages
from mmsdesk.model.arrays import Floats, ratio
from mmsdesk.model.table import Table
from mmsdesk.projection.yearly import tables
from mmsdesk.projection.yearly.kinds import FEMALE, MALE
from mmsdesk.projection.yearly.run import Projected
from mmsdesk.projection.yearly.tables import Runs
from mmsdesk.smoothing.result import BEST, MODEL
from mmsdesk.study.sections.project.yearly_results import PATTERNS, RAW

VARIANTS = "variants"
_MOST_PYRAMIDS = 4
_RUN_COLOURS = (PALETTE[2], PALETTE[9], PALETTE[4], PALETTE[3], *PALETTE[5:9], *PALETTE[10:])

Shown = tuple[list[Pane], Mapping[str, Table]]


class View(NamedTuple):
    """`show` gets the runs of one region, and the position of the chosen year."""

    title: str
    show: Callable[[Runs, int], Shown]
    has_year: bool = True


def figure_and_tables(view: str, runs: Runs, step: int, title: str) -> tuple[Figure, Mapping[str, Table]]:
    shown, found = VIEWS[view].show(runs, step)
    has_pyramid = view in ("population", VARIANTS)
    note = tr("The open group is spread over {0} years.").format(panes.OPEN_YEARS) if has_pyramid else ""
    return Figure(shown, title, columns=len(shown), note=note), found


def _population(runs: Runs, step: int) -> Shown:
    (run,) = runs.values()
    found = {"Summary": tables.summary_table(runs), "By age": tables.one_year_by_age({"population": run}, step)}
    return [_pyramid(run, step, _year(run, step), run.population), _totals({"": run}, step)], found


def _components(runs: Runs, step: int) -> Shown:
    (run,) = runs.values()
    names = {
        "births": tr("Births"),
        "deaths": tr("Deaths"),
        "immigrants": tr("Immigrants"),
        "emigrants": tr("Emigrants"),
        "net_given": tr("Net migration, as given"),
        "moves_in": tr("Moves in"),
        "moves_out": tr("Moves out"),
        "adjustment": tr("To national totals"),
    }
    years = np.array(run.dates[:-1], dtype=float)
    lines = [
        Line(years, values, 2.0, name == "moves_out", label=label, colour=colour)
        for (name, label), colour in zip(names.items(), PALETTE, strict=False)
        if (values := run.components[name].sum(axis=(1, 2))).any() or name in ("births", "deaths")
    ]
    shown = [_over_years(lines[:2], tr("People"), tr("Births and deaths"))]
    shown += [_over_years(lines[2:], tr("People"), tr("Migration"))] if lines[2:] else []
    return shown, {"Components": tables.components_table(runs)}


def _ages(runs: Runs, step: int) -> Shown:
    (run,) = runs.values()
    summary, years = tables.summary(run), np.array(run.dates, dtype=float)

    def line(measure: str, label: str, colour: str) -> Line:
        return Line(years, summary[measure][:, 0], 2.0, label=label, colour=colour)

    young, working, old = PALETTE[2], PALETTE[0], PALETTE[1]
    groups = [
        line("aged_0_14", tr("Aged 0 to 14"), young),
        line("aged_15_64", tr("15 to 64"), working),
        line("aged_65_plus", tr("65 and over"), old),
    ]
    ratios = [
        line("young_dependency", "", young),
        line("old_dependency", "", old),
        line("total_dependency", tr("Young and old"), "ink"),
    ]
    median = Pane([line("median_age", "", PALETTE[9])], _year_axis(years), Axis(tr("Age")), tr("Median age"))
    shown = [
        _over_years(groups, tr("People"), tr("Age groups")),
        _over_years(ratios, tr("Per 100 aged 15 to 64"), tr("Dependency ratios")),
        median,
    ]
    return shown, {"Summary": tables.summary_table(runs)}


def _variants(runs: Runs, step: int) -> Shown:
    reach = np.array([run.population for run in runs.values()])
    first = list(runs.items())[:_MOST_PYRAMIDS]
    pyramids = [_pyramid(run, step, f"{name}, {run.dates[step]}", reach, is_narrow=True) for name, run in first]
    found = {"Variants": tables.side_by_side(runs), "By age": tables.one_year_by_age(runs, step)}
    return [*pyramids, _totals(runs, step)], found


def _patterns(runs: Runs, step: int) -> Shown:
    names = {RAW: tr("Raw rates"), MODEL: tr("Model"), BEST: tr("Best estimate")}
    colours = {RAW: PALETTE[6], MODEL: PALETTE[0], BEST: PALETTE[1]}
    ages = first_ages(runs[RAW].ages)[:-1]
    people = {name: run.population[step].sum(axis=(0, 1))[:-1] for name, run in runs.items()}
    by_age = [Line(ages, people[name], 2.0, label=names[name], colour=colours[name]) for name in runs]
    apart = [Line(ages, 100 * (ratio(people[name], people[RAW]) - 1), 2.0, colour=colours[name]) for name in runs]
    shown = [
        Pane(by_age, Axis(tr("Age")), Axis(tr("People"), from_zero=True), _year(runs[RAW], step)),
        Pane(apart, Axis(tr("Age")), Axis(tr("% more than with raw rates")), tr("What the age pattern changes")),
    ]
    return shown, {"By age": tables.one_year_by_age(runs, step), "Age patterns": tables.side_by_side(runs)}


VIEWS = {
    "population": View("Population", _population),
    "components": View("Components", _components, has_year=False),
    "ages": View("Ages", _ages, has_year=False),
    VARIANTS: View("Variants", _variants),
    PATTERNS: View("Age pattern", _patterns),
}


def _pyramid(run: Projected, step: int, title: str, reach: Floats, is_narrow: bool = False) -> Pane:
    now, start = run.population[step, 0], run.population[0, 0]
    sides = [
        Side(tr("Males"), PALETTE[0], now[MALE], start[MALE]),
        Side(tr("Females"), PALETTE[1], now[FEMALE], start[FEMALE]),
    ]
    return panes.pyramid(run.ages, sides, _year(run, 0), tr("People"), title, reach, is_narrow)


def _totals(runs: Runs, step: int) -> Pane:
    layers: list[Layer] = []
    for at, (name, run) in enumerate(runs.items()):
        years, totals = np.array(run.dates, dtype=float), run.population.sum(axis=(1, 2, 3))
        colour = _RUN_COLOURS[at % len(_RUN_COLOURS)]
        layers.append(Line(years, totals, 2.0, label=name, colour=colour))
        layers.append(Points(years[[step]], totals[[step]], 7, colour=colour))
    return Pane(layers, _year_axis(years), Axis(tr("People")), tr("Population"))


def _over_years(lines: list[Line], unit: str, title: str) -> Pane:
    # A line of one year would not show.
    points = [Points(each.x, each.y, 7, colour=each.colour) for each in lines if len(each.x) == 1]
    return Pane([*lines, *points], _year_axis(lines[0].x), Axis(unit, from_zero=True), title)


def _year_axis(years: Floats) -> Axis:
    """Mark whole years, without a thousands mark."""
    every = next((each for each in (1, 2, 5, 10, 20, 50) if len(years) <= 4 * each), 100)
    return Axis(tr("Year"), ticks=[(year, f"{year:.0f}") for year in years.tolist() if year % every == 0])


def _year(run: Projected, step: int) -> str:
    return tr("1 January {0}").format(run.dates[step])
