"""The view of migrants' ages against the population's."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mmsdesk.analysis.common import Analysis, Material, Request
from mmsdesk.analysis.composition import PROFILES, profile
from mmsdesk.analysis.curves import on_curve
from mmsdesk.analysis.observed import numbers, rows_by_group, texts
from mmsdesk.gui.compare.view import BY, Control, View, curve_control, group_colours
from mmsdesk.gui.figures.spec import PALETTE, Axis, Bars, Figure, Layer, Line, Pane, Points
from mmsdesk.gui.text import short_text, tr
from mmsdesk.model.ages import first_ages
from mmsdesk.model.schedule import Schedule
from mmsdesk.model.table import Table

_SHOWS = {
    "profiles": "Age profiles",
    "level": "Intensity and pattern",
    "classes": "Classes",
    "dependency": "Dependency",
}
_TITLES = {
    "intensity": "Intensity",
    "pattern": "Pattern",
    "gmr": "GMR",
    "mean_age_population": "Mean age of the population",
    "mean_age_migrants": "Mean age of migrants",
    "mean_age_schedule": "Mean age of the schedule",
    "phi1": "Dependants (phi1)",
    "phi2": "Adults (phi2)",
    "dependants_per_adult": "Dependants per adult",
    "labour_dominance": "Labour dominance (a2/a1)",
}


def _series(table: Table, by: Sequence[str]) -> dict[str, Table]:
    """The rows of each group. Those that the palette cannot tell apart are drawn as one."""
    groups = [(" ".join(group) or tr("Schedules"), rows) for group, rows in rows_by_group(table, by).items()]
    if len(groups) <= len(PALETTE):
        return dict(groups)
    rest = [row for _, rows in groups[len(PALETTE) - 1 :] for row in rows.rows]
    return {**dict(groups[: len(PALETTE) - 1]), tr("Other groups"): Table(table.columns, rest)}


def _curves(means: Table, by: Sequence[str]) -> Pane:
    series = _series(means, by)
    layers: list[Layer] = []
    for label, colour in group_colours(series).items():
        rows = series[label]
        x = numbers(rows, "age") + 0.5
        breaks = np.flatnonzero(np.diff(x) != 1) + 1
        x, migrants, people = (
            np.insert(values, breaks, np.nan)
            for values in (x, numbers(rows, "migrants_pct"), numbers(rows, "population_pct"))
        )
        layers.append(
            Line(x, migrants, 2.0, label=label if by else tr("Migrants"), colour=colour if by else PALETTE[-1])
        )
        layers.append(Line(x, people, 1.3, dashed=True, colour=colour if by else "muted"))
    title = tr("Mean profiles: migrants solid, population dashed")
    return Pane(layers, Axis(tr("Age")), Axis(tr("% per year of age"), from_zero=True), title)


def _pyramid(schedule: Schedule) -> Pane:
    shares = profile(schedule)
    assert shares is not None
    layers: list[Layer] = []
    widest = 0.0
    for label, values, side, colour in (
        (tr("Population"), shares.population, -1, "muted"),
        (tr("Migrants"), shares.migrants, 1, PALETTE[-1]),
    ):
        per_year = 100 * values / schedule.widths
        known = np.isfinite(per_year)
        bottom, length = first_ages(schedule.ages)[known], side * per_year[known]
        if known.any():
            widest = max(widest, np.abs(length).max())
            sides = np.minimum(length, 0), np.maximum(length, 0), bottom, bottom + schedule.widths[known]
            layers.append(Bars(*sides, label=label, colour=colour))
    step = max(1, round(widest / 3))
    ticks = [(float(at), short_text(abs(at))) for at in range(-4 * step, 4 * step + 1, step)]
    axis = Axis(tr("% per year of age"), (-1.05 * widest, 1.05 * widest), ticks=ticks)
    return Pane(layers, axis, Axis(tr("Age"), from_zero=True), schedule.name)


def _scatter(table: Table, by: Sequence[str], x: str, y: str, title: str, quartered: bool = False) -> Pane:
    axes = Axis(tr(_TITLES[x])), Axis(tr(_TITLES[y]))
    if x not in table.columns or not np.isfinite(numbers(table, x)).any():
        lack = tr("This needs a population by age") if x in table.columns else tr("No profile is fitted")
        return Pane([], *axes, lack)
    series = _series(table, by)
    layers: list[Layer] = []
    for label, colour in group_colours(series).items():
        rows = series[label]
        xs, ys = numbers(rows, x), numbers(rows, y)
        known = np.isfinite(xs + ys)
        owners = [name for name, kept in zip(texts(rows, "schedule"), known, strict=True) if kept]
        xs, ys = xs[known], ys[known]
        layers.append(Points(xs, ys, 7 if len(table.rows) < 100 else 5, label=label, colour=colour, owners=owners))
        if quartered and known.any() and len(rows_by_group(rows, by)) == 1:
            across = np.array([xs.min(), xs.max(), np.nan, xs.mean(), xs.mean()])
            up = np.array([ys.mean(), ys.mean(), np.nan, ys.min(), ys.max()])
            layers.append(Line(across, up, dashed=True, colour=colour))
    return Pane(layers, *axes, title)


def _level(table: Table, by: Sequence[str]) -> Pane:
    """With lines of equal GMR, along which a lower intensity makes up for a higher pattern."""
    pane = _scatter(table, by, "intensity", "pattern", tr("GMR = intensity × pattern"))
    if not pane.layers:
        return pane
    intensity = numbers(table, "intensity")
    x = np.linspace(0.8 * np.nanmin(intensity), 1.2 * np.nanmax(intensity), 200)
    levels = sorted({float(f"{each:.2g}") for each in np.nanpercentile(numbers(table, "gmr"), [10, 50, 90])})
    label = tr("GMR of {0}, left to right").format("; ".join(map(short_text, levels)))
    lines = Line(x, np.divide.outer(levels, x), dashed=True, label=label, colour="muted", sets_range=False)
    return replace(pane, layers=[lines, *pane.layers])


def _selected(material: Material, request: Request, table: Table, choices: Mapping[str, Any]) -> Schedule:
    names = texts(table, "schedule")
    name = choices["current"] if choices.get("current") in names else names[0]
    shown = next(each for each in material.schedules if each.name == name)
    return on_curve(replace(material, schedules=(shown,)), request.curve).schedules[0]


def _tables(material: Material, request: Request, analysis: Analysis, choices: Mapping[str, Any]) -> dict[str, Table]:
    every = {tr("Composition"): analysis.table}
    if choices["show"] != "profiles":
        return {**every, **analysis.details}
    schedule = _selected(material, request, analysis.table, choices)
    shares = profile(schedule)
    assert shares is not None
    per_year = ((100 * values / schedule.widths).tolist() for values in (shares.migrants, shares.population))
    rows = list(zip((group.label for group in schedule.ages), *per_year, strict=True))
    return {**analysis.details, tr("Pyramid"): Table(("age", "migrants_pct", "population_pct"), rows), **every}


def _draw(material: Material, request: Request, analysis: Analysis, choices: Mapping[str, Any]) -> Figure:
    table, by, show, note = analysis.table, request.by, choices["show"], ""
    if show == "level":
        panes = [_level(table, by)]
    elif show == "classes":
        panes = [
            _scatter(table, by, "mean_age_population", "mean_age_migrants", tr("Young or old migrants"), True),
            _scatter(table, by, "mean_age_schedule", "gmr", tr("Low or high level"), True),
        ]
        note = tr("Dashed lines at the averages part the four classes.")
    elif show == "dependency":
        panes = [
            _scatter(table, by, "phi2", "phi1", tr("Dependants and adults among migrants")),
            _scatter(table, by, "labour_dominance", "dependants_per_adult", tr("Dependency and labour dominance")),
        ]
    else:
        panes = [_curves(analysis.details[PROFILES], by), _pyramid(_selected(material, request, table, choices))]
    return Figure(panes, columns=len(panes), subject=(request, show), note=note)


VIEW = View(
    "composition",
    "Composition",
    "How do the ages of migrants differ from those of the population?",
    (
        Control("show", "Show", lambda schedules: {name: tr(label) for name, label in _SHOWS.items()}),
        curve_control("composition"),
        BY,
    ),
    _draw,
    follows_selection=True,
    tables=_tables,
)
