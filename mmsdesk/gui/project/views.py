"""The Project page's views. Each only describes a figure, so it can be worked out on the worker."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mmsdesk.gui.figures.schedules import FITTED_COLOUR
from mmsdesk.gui.figures.spec import Axis, Bars, Figure, Layer, Line, Pane, Points
from mmsdesk.gui.project import panes
from mmsdesk.gui.project.panes import Side, colour_of, region_lines
from mmsdesk.gui.text import tr
from mmsdesk.model.ages import first_ages
from mmsdesk.model.arrays import Floats, ratio
from mmsdesk.projection.results import Results
from mmsdesk.projection.system import System
from mmsdesk.projection.tables import growth_rates, summarised
from mmsdesk.study.sections.project.flows import Flow
from mmsdesk.study.sections.project.results import ProjectResults


class ViewOptions(NamedTuple):
    born: str
    left: str | None  # None is all regions.
    right: str | None
    trend: str
    step: int
    in_percent: bool
    flow: Flow
    of_scenario: bool


class View(NamedTuple):
    title: str
    controls: tuple[str, ...]
    draw: Callable[[ProjectResults, ViewOptions], Figure]


def trends() -> dict[str, str]:
    return {
        "region_total": tr("Population"),
        "region_share": tr("Share of the total"),
        "mean_age": tr("Mean age"),
        "growth_rate": tr("Growth rate a year"),
    }


def _results(project: ProjectResults, choices: ViewOptions) -> Results:
    return project.changed if choices.of_scenario else project.base


def _flows(project: ProjectResults, choices: ViewOptions) -> Figure:
    system, flow = project.rates.system, choices.flow
    if flow not in system.flows:
        return Figure([Pane([], title=tr("One region has no flows"))])
    projected = project.changed.system if choices.of_scenario else project.system
    left, observed, used = first_ages(system.ages), system.flow(*flow), projected.flow(*flow)
    layers: list[Layer] = []
    if np.isfinite(observed).all():
        bars = Bars(
            left, left + system.width, 0 * observed, observed, label=tr("The table"), colour="muted", opacity=0.25
        )
        layers.append(bars)
    steps = np.column_stack([left, left + system.width]).ravel()
    layers.append(Line(steps, np.repeat(used, 2), 2.2, label=tr("Projected with"), colour=FITTED_COLOUR))
    title = tr("{0} to {1}").format(*flow)
    return Figure([Pane(layers, Axis(tr("Age")), Axis(tr("Migration rate"), from_zero=True), title)], title)


def _life_table(project: ProjectResults, choices: ViewOptions) -> Figure:
    results = _results(project, choices)
    system, life, born = results.system, results.life, results.system.regions.index(choices.born)
    x, age, survivors = first_ages(system.ages), Axis(tr("Age")), life.survivors[:, :, born]
    named = _main_residences(results, born)
    alive = [*region_lines(system, x, survivors, named), Line(x, survivors.sum(axis=1), 1.5, label=tr("All regions"))]
    moving = np.where(np.arange(len(system.regions)) == born, np.nan, life.probabilities[:-1, :, born])
    dying = Line(x[:-1], life.dying[:-1, born], 1.5, dashed=True, label=tr("Dying"))
    years = region_lines(system, system.midpoints[:-1], life.person_years[:-1, :, born], named)
    leaving = tr("Leaving {0} or dying").format(choices.born)
    title = tr("Born in {0}").format(choices.born)
    shown = [
        Pane(
            [*region_lines(system, x[:-1], moving, named), dying], age, Axis(tr("Probability"), from_zero=True), leaving
        ),
        Pane(alive, age, Axis(tr("Survivors of one birth"), from_zero=True), title),
        Pane(years, age, Axis(tr("Person-years in the age group"), from_zero=True), title),
    ]
    return Figure(shown, title, columns=3)


def _main_residences(results: Results, born: int) -> list[bool]:
    longest = np.argsort(-results.life.expectancy[:, born])[:4]
    return panes.standing_out(results.system, (results.system.regions[at] for at in longest))


def _expectancy(project: ProjectResults, choices: ViewOptions) -> Figure:
    results = _results(project, choices)
    system, years, title = results.system, results.life.expectancy, tr("Life expectancy by region of residence")
    if len(system.regions) > 12:
        return Figure([panes.matrix(system, years, tr("Years"), tr("Living in"), title)], title)
    return Figure([panes.stacked(system, years, tr("Years"), title)], title)


def _reproduction(project: ProjectResults, choices: ViewOptions) -> Figure:
    results = _results(project, choices)
    system = results.system
    fertile = np.convolve(system.fertility.any(axis=1), np.ones(3))[1:-1] > 0
    born = system.regions.index(choices.born)
    maternity = results.maternity[fertile, :, born]
    lines = region_lines(system, system.midpoints[fertile], maternity, _main_residences(results, born))
    title = tr("Net maternity of one born in {0}").format(choices.born)
    curves = Pane(lines, Axis(tr("Age")), Axis(tr("Births in the age group"), from_zero=True), title)
    nrr = panes.matrix(system, results.nrr, tr("NRR"), tr("Giving birth in"), tr("Net reproduction rates"))
    return Figure([curves, nrr], tr("Reproduction"), columns=2)


def _projection(project: ProjectResults, choices: ViewOptions) -> Figure:
    results = _results(project, choices)
    system, step = results.system, min(choices.step, len(results.dates) - 1)
    paths = [_of(system, results.path, region, choices.in_percent) for region in (choices.left, choices.right)]
    sides = [
        Side(_name(region), colour_of(system, region), path[step], path[0])
        for region, path in zip((choices.left, choices.right), paths, strict=True)
    ]
    pyramid = _pyramid(results, sides, _year(results, step), np.array(paths), choices)
    return _figure([pyramid, _trend([results], choices, step)], tr("Projection"))


def _stable(project: ProjectResults, choices: ViewOptions) -> Figure:
    results = _results(project, choices)
    system, populations = results.system, np.array([results.stable.population, results.system.population])
    sides = []
    for region in (choices.left, choices.right):
        sides.append(Side(_name(region), colour_of(system, region), *_of(system, populations, region, True)))
    reach = np.array([[side.values, side.outline] for side in sides])
    pyramid = panes.pyramid(system.ages, sides, _year(results), _unit(True), tr("Stable age composition"), reach)
    stable, today = 100 * summarised(system, populations)["region_share"][:, :-1]
    shares = {tr("Share in year {0}").format(results.first_year): today, tr("Stable share"): stable}
    bars = panes.bars_by_region(system, shares, tr("% of the population"), tr("Regional shares"))
    return _figure([pyramid, bars], tr("The stable population"))


def _zero_growth(project: ProjectResults, choices: ViewOptions) -> Figure:
    results = _results(project, choices)
    system, regions = results.system, (choices.left, choices.right)
    found = {tr("Alternative {0}").format(name): each for name, each in results.zero_growth.items()}
    every = np.array([system.population, *(each.population for each in found.values())])
    reach = np.array([_of(system, every, region, choices.in_percent) for region in regions])
    shown = []
    for at, title in enumerate(found, start=1):
        halves = zip(regions, reach, strict=True)
        sides = [Side(_name(region), colour_of(system, region), each[at], each[0]) for region, each in halves]
        shown.append(_pyramid(results, sides, title, reach, choices))
    factors = {title: each.factors for title, each in found.items()}
    return _figure([*shown, panes.bars_by_region(system, factors, tr("Factor"), tr("Fertility"))], tr("Zero growth"))


def _scenarios(project: ProjectResults, choices: ViewOptions) -> Figure:
    both, system = [project.base, project.changed], project.system
    step = min(choices.step, len(both[0].dates) - 1)
    paths = np.array([_of(system, results.path, choices.left, choices.in_percent) for results in both])
    names = zip((tr("Base"), tr("Scenario")), ("#8C8C8C", "#5E4FA2"), paths, strict=True)
    sides = [Side(name, tint, path[step], paths[0, step]) for name, tint, path in names]
    title = f"{_name(choices.left)}: {_year(both[0], step).lower()}"
    pyramid = panes.pyramid(system.ages, sides, "", _unit(choices.in_percent), title, paths)
    return _figure([pyramid, _trend(both, choices, step)], tr("Scenarios"))


def _trend(scenarios: list[Results], choices: ViewOptions, step: int) -> Pane:
    measure, named = choices.trend, panes.standing_out(scenarios[0].system, (choices.left, choices.right))
    layers: list[Layer] = []
    for results in scenarios:
        system, x, is_base = results.system, np.array(results.dates, dtype=float), results is scenarios[0]
        summary = summarised(system, results.path)
        values = growth_rates(summary["region_total"], system.width) if measure == "growth_rate" else summary[measure]
        layers += region_lines(system, x, values[:, :-1], named, dashed=not is_base)
        if measure != "region_share" and (measure != "region_total" or len(system.regions) <= 4):
            label = tr("All regions") if is_base else ""
            layers.append(Line(x, values[:, -1], 2.0, not is_base, label=label, colour=panes.ALL_COLOUR))
        layers.append(Points(np.full(sum(named), x[step]), values[step, :-1][named], 6, hollow=not is_base))
    title = tr("Base solid, scenario dashed") if len(scenarios) > 1 else trends()[measure]
    y = Axis(trends()[measure], from_zero=measure in ("region_total", "region_share"))
    return Pane(layers, Axis(tr("Year")), y, title)


def _pyramid(results: Results, sides: list[Side], title: str, reach: Floats, choices: ViewOptions) -> Pane:
    return panes.pyramid(results.system.ages, sides, _year(results), _unit(choices.in_percent), title, reach)


def _unit(in_percent: bool) -> str:
    return tr("% per year of age") if in_percent else tr("People per year of age")


def _figure(shown: list[Pane], title: str) -> Figure:
    note = tr("The open group is spread over {0} years.").format(panes.OPEN_YEARS)
    return Figure(shown, title, columns=len(shown), note=note)


def _of(system: System, population: Floats, region: str | None, in_percent: bool) -> Floats:
    own = population.sum(axis=-1) if region is None else population[..., system.regions.index(region)]
    return 100 * ratio(own, own.sum(axis=-1, keepdims=True)) if in_percent else own


def _name(region: str | None) -> str:
    return tr("All regions") if region is None else region


def _year(results: Results, step: int = 0) -> str:
    return tr("Year {0}").format(results.dates[step])


VIEWS = {
    "flows": View("Flows", (), _flows),
    "life-table": View("Life Table", ("born",), _life_table),
    "expectancy": View("Expectancy", (), _expectancy),
    "reproduction": View("Reproduction", ("born",), _reproduction),
    "projection": View("Projection", ("left", "right", "in_percent", "trend", "step"), _projection),
    "stable": View("Stable", ("left", "right"), _stable),
    "zero-growth": View("Zero Growth", ("left", "right", "in_percent"), _zero_growth),
    "scenarios": View("Scenarios", ("left", "in_percent", "trend", "step"), _scenarios),
}
