"""One measure over the years: a line for each series, and its change in words."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from mmsdesk.analysis.common import Analysis, Material, Request
from mmsdesk.analysis.measured import varying_keys
from mmsdesk.analysis.trends import Series, Trends, time_key, trends
from mmsdesk.gui.compare.measures import plain_measures, value_text
from mmsdesk.gui.compare.view import Control, View, group_colours
from mmsdesk.gui.figures.line_ends import MOST_NAMED, with_named_ends
from mmsdesk.gui.figures.spec import PALETTE, Axis, Figure, Layer, Line, Pane, Points
from mmsdesk.gui.text import tr
from mmsdesk.model.schedule import Schedule
from mmsdesk.model.table import Table

_MOST_TOLD = 3


def _name(series: Series, request: Request) -> str:
    return " ".join(series.keys) or " ".join(value for _, value in request.only) or tr("These schedules")


def _crowds(found: Trends) -> dict[str, list[Series]]:
    """Split many series by the key with the fewest values, such as sex, if colours can tell those apart."""
    splits = []
    for index in range(len(found.keys)):
        split: dict[str, list[Series]] = {}
        for each in found.series:
            split.setdefault(each.keys[index], []).append(each)
        splits.append(split)
    fewest = min(splits, key=len)
    return fewest if len(fewest) <= len(PALETTE) else {"": found.series}


def _layers(found: Trends, some: Sequence[Series], request: Request, label: str, colour: str) -> list[Layer]:
    few = len(found.series) <= MOST_NAMED
    opacity = 1.0 if few else float(np.clip(3 / len(found.series) ** 0.5, 0.15, 0.7))
    values, names = np.array([each.values for each in some]), [_name(each, request) for each in some]
    known = np.isfinite(values)
    years, owners = np.broadcast_to(found.years, values.shape), np.array([each.schedules for each in some])
    return [
        Line(found.years, values, 2 if few else 1, label=label, colour=colour, opacity=opacity, owners=names),
        Points(
            years[known], values[known], 6 if few else 4, colour=colour, opacity=opacity, owners=owners[known].tolist()
        ),
    ]


def _draw(material: Material, request: Request, _: Analysis, choices: Mapping[str, Any]) -> Figure:
    found = trends(material, request)
    few = len(found.series) <= MOST_NAMED
    groups = {_name(each, request): [each] for each in found.series} if few else _crowds(found)
    colours = group_colours(groups)
    layers = [each for name, some in groups.items() for each in _layers(found, some, request, name, colours[name])]
    ticks = list(zip(found.years.tolist(), found.periods, strict=True))
    x = Axis(found.time, ticks=ticks[:: -(-len(ticks) * max(map(len, found.periods)) // 64)])
    pane = Pane(layers, x, Axis(plain_measures()[choices["measure"]]), ", ".join(value for _, value in request.only))
    return Figure([with_named_ends(pane) if few else pane], subject=request)


def _answer(material: Material, request: Request, _: Analysis) -> str:
    found = trends(material, request)
    changes = {}
    for each in found.series:
        first, last = np.flatnonzero(np.isfinite(each.values))[[0, -1]]
        if first < last:
            start, end = each.values[[first, last]].tolist()
            words = value_text(start), found.periods[first], value_text(end), found.periods[last]
            changes[tr("{0}: from {1} in {2} to {3} in {4}.").format(_name(each, request), *words)] = end - start
    if len(changes) <= _MOST_TOLD:
        return "  ".join(text[0].upper() + text[1:] for text in changes)
    rose, fell = sum(each > 0 for each in changes.values()), sum(each < 0 for each in changes.values())
    largest = max(changes, key=lambda text: abs(changes[text]))
    return tr("Of {0} series, {1} rose and {2} fell. The largest change is for {3}").format(
        len(changes), rose, fell, largest
    )


def _tables(material: Material, request: Request, analysis: Analysis, choices: Mapping[str, Any]) -> dict[str, Table]:
    columns = tuple(tr("Change") if name == "change" else name for name in analysis.table.columns)
    return {plain_measures()[choices["measure"]]: Table(columns, analysis.table.rows)}


def _narrowing(schedules: Sequence[Schedule], _: Mapping[str, Any]) -> dict[str, list[str]]:
    time = time_key(schedules)
    return {key: values for key, values in varying_keys(schedules).items() if time and key != time}


VIEW = View(
    "trends",
    "Over Time",
    "How has migration changed over the years?",
    (Control("measure", "Measure", lambda _: plain_measures(), letters=20),),
    _draw,
    tables=_tables,
    answer=_answer,
    narrowing=_narrowing,
)
