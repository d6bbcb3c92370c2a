"""The Assume page's figure: the level over time beside the age pattern."""

import numpy as np

from mmsdesk.assumptions.focus import Focus
from mmsdesk.gui.figures.spec import PALETTE, Axis, Figure, Grips, Layer, Line, Pane, Points
from mmsdesk.gui.text import tr
from mmsdesk.model.rates import EVERY_AGE

LEVELS_PANE = 0
_BASE_COLOUR = "#E69F00"
_VARIANT_COLOURS = [colour for colour in PALETTE if colour != _BASE_COLOUR]
_MOST_PARTS_DRAWN = 60


def measure_label(measure: str) -> str:
    return {"total": tr("Migrants"), "gmr": tr("GMR"), "net": tr("Net migrants")}[measure]


def assumption_figure(focus: Focus, variant: str, title: str) -> Figure:
    """Draw every variant's level, and the age pattern of the chosen one."""
    panes = [_levels(focus, variant), _ages(focus, variant)]
    return Figure(panes, title, columns=2, subject=(focus.scope, focus.measure))


def _colour(focus: Focus, variant: str) -> str:
    return _VARIANT_COLOURS[list(focus.assumption.levels).index(variant) % len(_VARIANT_COLOURS)]


def _levels(focus: Focus, chosen: str) -> Pane:
    assumption = focus.assumption
    past, future = np.array(assumption.past.years, dtype=float), np.array(assumption.years, dtype=float)
    observed, in_base = focus.observed, np.isin(past, assumption.basis.years)
    layers: list[Layer] = []
    if focus.measure != "net" and 1 < len(focus.members) <= _MOST_PARTS_DRAWN:
        names = [assumption.past.series[at].name for at in focus.members]
        layers.append(
            Line(past, focus.observed_parts, 1, label=tr("Each series"), colour="muted", opacity=0.5, owners=names)
        )
    layers += [
        Line(past, observed, 1),
        Points(past[~in_base], observed[~in_base], 7, True, label=tr("Other years") if (~in_base).any() else ""),
        Points(past[in_base], observed[in_base], 8, label=tr("Base years"), colour=_BASE_COLOUR),
    ]
    for variant in assumption.levels:
        levels, label = focus.assumed(variant), variant or tr("Assumed")
        if len(future) == 1:
            layers.append(Points(future, levels, 8, label=label, colour=_colour(focus, variant)))
        else:
            layers.append(
                Line(future, levels, 2.4 if variant == chosen else 1.4, label=label, colour=_colour(focus, variant))
            )
    grips = [
        (*point, _colour(focus, variant)) for variant in assumption.levels for point in handles(focus, variant).items()
    ]
    years, values, colours = zip(*grips, strict=True)
    layers.append(Grips(np.array(years, dtype=float), np.array(values), colours))
    return Pane(
        layers, _year_axis(past, future), Axis(measure_label(focus.measure), from_zero=True), tr("Level by year")
    )


def handles(focus: Focus, variant: str) -> dict[int, float]:
    """Return the points that can be dragged: the given levels, or else the last year's."""
    return focus.given(variant) or {focus.assumption.years[-1]: float(focus.assumed(variant)[-1])}


def _year_axis(past: np.ndarray, future: np.ndarray) -> Axis:
    first, last = int(min(past[0], future[0])), int(max(past[-1], future[-1]))
    step = next(step for step in (1, 2, 5, 10, 20, 50, 100, 1000) if (last - first) / step <= 7)
    return Axis(tr("Year"), ticks=[(year, str(year)) for year in range(first + -first % step, last + 1, step)])


def _ages(focus: Focus, variant: str) -> Pane:
    years, by_age, colour = focus.assumption.years, focus.assumed_by_age(variant), _colour(focus, variant)
    shown = np.isfinite(by_age[0])
    ages = EVERY_AGE[shown]
    layers: list[Layer] = [Points(ages, focus.base_by_age[shown], 4, colour=_BASE_COLOUR)]
    title = tr("By age in {0}").format(years[-1])
    if not np.allclose(by_age[0, shown], by_age[-1, shown]):
        layers.append(Line(ages, by_age[0, shown], 1.2, True, colour=colour))
        title = tr("By age in {0} (dashed) and {1}").format(years[0], years[-1])
    layers.append(Line(ages, by_age[-1, shown], 2, colour=colour))
    quantity = tr("Migration rate") if focus.measure == "gmr" else measure_label(focus.measure)
    return Pane(layers, Axis(tr("Age")), Axis(quantity, from_zero=True), title)
