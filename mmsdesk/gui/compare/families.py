"""Counts by family and class, and any two measures against each other and against the schedules of 1981."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from mmsdesk.analysis.common import Analysis, Material, Request
from mmsdesk.analysis.summary import NAMES, comparable
from mmsdesk.gui.compare.view import BY, Control, View, group_colours, measure_labels
from mmsdesk.gui.figures.spec import Axis, Bars, Figure, Layer, Pane, Points
from mmsdesk.gui.text import tr
from mmsdesk.model import published
from mmsdesk.model.arrays import Floats
from mmsdesk.model.table import Table, key_columns


def _counts(analysis: Analysis, keys: int, colours: dict[str, str]) -> Pane:
    """Stacked by group; with no groups, a family's bar has the colour of its points."""
    places: dict[tuple[Any, Any], float] = {}
    reached: Counter[float] = Counter()
    bars = defaultdict(list)
    for row in analysis.table.rows:
        kind, label, count = row[keys : keys + 3]
        if (kind, label) not in places:
            kinds = {each for each, _ in places} | {kind}
            places[kind, label] = -len(places) - 0.4 * len(kinds)
        y, name = places[kind, label], " ".join(map(str, row[:keys])) if keys else str(label)
        bars[colours.get(name, "muted")].append((reached[y], reached[y] + int(count or 0), y - 0.4, y + 0.4))
        reached[y] += int(count or 0)
    layers = [Bars(*np.array(each, dtype=float).T, colour=colour, opacity=0.7) for colour, each in bars.items()]
    ticks = [(y, f"{kind}: {label}" if label == "average" else str(label)) for (kind, label), y in places.items()]
    y_axis = Axis(tr("Family and class"), (min(places.values()) - 0.7, 0.3), ticks=ticks)
    return Pane(layers, Axis(tr("Schedules"), from_zero=True), y_axis)


def _pairs(records: list[dict[str, float]], names: tuple[str, ...]) -> Floats:
    return np.array([[record.get(name, np.nan) for record in records] for name in names])


def _draw(material: Material, request: Request, analysis: Analysis, choices: Mapping[str, Any]) -> Figure:
    names = choices["x"], choices["y"]
    groups = defaultdict(list)
    for fit in material.fitted():
        groups[" ".join(fit.schedule.keys.get(key, "") for key in request.by) if request.by else fit.family].append(fit)
    colours = group_colours(groups)
    x, y = _pairs([published.numbers(row) for row in published.rows("rr81_appendix_c")], names)
    layers: list[Layer] = [Points(x, y, 5, hollow=True, label=tr("Published in 1981"), colour="muted", opacity=0.5)]
    for name, fits in groups.items():
        x, y = _pairs([comparable(fit) for fit in fits], names)
        owners = [fit.schedule.name for fit in fits]
        layers.append(Points(x, y, 6, label=name, colour=colours[name], opacity=0.8, owners=owners))
    scatter = Pane(layers, Axis(measure_labels()[names[0]]), Axis(measure_labels()[names[1]]))
    return Figure([_counts(analysis, len(request.by), colours), scatter], columns=2)


def _tables(material: Material, request: Request, analysis: Analysis, choices: Mapping[str, Any]) -> dict[str, Table]:
    names = tuple(dict.fromkeys((choices["x"], choices["y"])))
    own = "schedule", "family", *names
    fits = material.fitted()
    values = _pairs([comparable(fit) for fit in fits], names).T.tolist()
    rows = [
        (fit.schedule.name, fit.family, *pair, *(fit.schedule.keys.get(key) for key in request.by))
        for fit, pair in zip(fits, values, strict=True)
    ]
    return {tr("Families"): analysis.table, tr("Points"): Table(own + key_columns(request.by, own), rows)}


def _axis(name: str, label: str, first: str) -> Control:
    return Control(name, label, lambda _: {each: measure_labels()[each] for each in (first, *NAMES)})


VIEW = View(
    "families",
    "Families",
    "Which kinds of schedule are there?",
    (_axis("x", "Across", "x_high"), _axis("y", "Up", "alpha2"), BY),
    _draw,
    tables=_tables,
)
