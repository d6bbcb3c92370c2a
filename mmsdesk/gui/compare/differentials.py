"""The view of regional differentials."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from mmsdesk.analysis.common import Analysis, Material, Request
from mmsdesk.analysis.differentials import BANDS
from mmsdesk.analysis.observed import numbers, rows_by_group, rows_where, texts
from mmsdesk.gui.compare.view import BY, Control, View, curve_control, group_colours
from mmsdesk.gui.figures.line_ends import with_named_ends
from mmsdesk.gui.figures.spec import Axis, Bars, Figure, Layer, Line, Marks, Pane, Points
from mmsdesk.gui.text import number_text, tr
from mmsdesk.model.schedule import Schedule, key_names
from mmsdesk.model.table import Table

_HALF_SLOT = 0.4
_MOST_BARS = 6  # Groups; more are drawn as a line for each band.
_MOST_TICKS = 6


def _groupings(schedules: Sequence[Schedule]) -> dict[Any, str]:
    """Also every key but one, which leaves that one to stand for the regions."""
    keys = key_names(schedules)
    but_one = [tuple(key for key in keys if key != region) for region in keys if len(keys) > 2]
    return {**BY.options(schedules), **{each: ", ".join(each) for each in but_one}}


def _nations(schedules: Sequence[Schedule]) -> dict[Any, str]:
    labels = [each.keys[key] for key in key_names(schedules) for each in schedules if each.keys.get(key)]
    offered = dict.fromkeys([*labels, *(each.name for each in schedules)])
    return {None: tr("Total of the counts"), **{label: label for label in offered}}


def _band_name(band: str) -> str:
    return tr("All ages") if band == "all" else band.replace("-", "–")


def _group_axis(groups: Sequence[tuple[str, ...]], by: Sequence[str]) -> Axis:
    names = [" ".join(group) for group in groups]
    ticks = list(enumerate(names))[:: -(-len(names) // _MOST_TICKS)]
    title = ", ".join(by) or tr("Schedules, from lowest to highest")
    return Axis(title, (-0.5, len(names) - 0.5), ticks=ticks)


def _levels(analysis: Analysis, by: Sequence[str], band: str) -> Pane:
    groups = rows_by_group(rows_where(analysis.details["By schedule"], "ages", band), by)
    x: list[float] = []
    y: list[float] = []
    owners: list[str] = []
    national = []
    for place, rows in enumerate(groups.values()):
        gmrs, names = numbers(rows, "gmr"), texts(rows, "schedule")
        x += (place + np.linspace(-_HALF_SLOT, _HALF_SLOT, len(gmrs) + 2)[1:-1]).tolist()
        y += np.sort(gmrs).tolist()
        owners += [names[row] for row in gmrs.argsort()]
        national.append(numbers(rows, "national")[0])
    ends = np.add.outer(np.arange(len(groups)), [-_HALF_SLOT, _HALF_SLOT, np.nan]).ravel()
    heights = np.outer(national, [1, 1, np.nan]).ravel()
    size = 7 if len(x) < 100 else 4
    layers: list[Layer] = [
        Points(np.array(x), np.array(y), size, label=tr("Region"), colour="muted", owners=owners),
        Line(ends, heights, 2.2, label=tr("National")),
    ]
    title = tr("Levels: {0}").format(_band_name(band)) if groups else tr("The data do not reach these ages")
    return Pane(layers, _group_axis(list(groups) or [()], by), Axis(tr("GMR")), title)


def _spreads(table: Table, by: Sequence[str]) -> Pane:
    groups = rows_by_group(table, by)
    bands = [band for band in BANDS if band in table.column("ages")]
    by_band = [dict(zip(texts(rows, "ages"), numbers(rows, "mad_pct"), strict=True)) for rows in groups.values()]
    places, width = np.arange(len(groups), dtype=float), 2 * _HALF_SLOT / len(bands)
    colours = group_colours(BANDS)
    layers: list[Layer] = []
    for index, band in enumerate(bands):
        y = np.array([each.get(band, np.nan) for each in by_band])
        if len(groups) > _MOST_BARS:
            layers.append(Line(places, y, 2.0, label=_band_name(band), colour=colours[band]))
            continue
        known = np.isfinite(y)
        left, y = places[known] - _HALF_SLOT + index * width, y[known]
        layers.append(Bars(left, left + 0.9 * width, 0 * y, y, label=_band_name(band), colour=colours[band]))
        if len(groups) <= 2:
            layers.append(Marks(left + 0.45 * width, y, [f"{number_text(each, 3)}%" for each in y.tolist()]))
    axis = _group_axis(list(groups), by) if by else Axis(tr("Age band"), (-0.5, 0.5), ticks=[])
    pane = Pane(layers, axis, Axis(tr("MAD, % of national"), from_zero=True), tr("Mean distance from the nation"))
    return with_named_ends(pane, 50)


def _draw(material: Material, request: Request, analysis: Analysis, choices: Mapping[str, Any]) -> Figure:
    panes = [_levels(analysis, request.by, choices["band"]), _spreads(analysis.table, request.by)]
    return Figure(panes, columns=2, subject=(request, choices["band"]))


VIEW = View(
    "differentials",
    "Differentials",
    "How far do the regions' levels of migration lie from the nation's?",
    (
        curve_control("differentials"),
        BY._replace(options=_groupings),
        Control("national", "Nation", _nations),
        Control("band", "Ages", lambda schedules: {band: _band_name(band) for band in BANDS}),
    ),
    _draw,
)
