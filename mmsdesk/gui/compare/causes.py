"""The view of a flow by cause. Of several groups, it draws the one that holds the selected schedule."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from mmsdesk.analysis.causes import AGAINST_WHOLE, BY_AGE, grouping
from mmsdesk.analysis.common import Analysis, Material, Request
from mmsdesk.analysis.observed import numbers, rows_by_group, rows_where, texts
from mmsdesk.gui.compare.view import BY, Control, View, curve_control, group_colours
from mmsdesk.gui.figures.schedules import value_title
from mmsdesk.gui.figures.spec import Axis, Bars, Figure, Layer, Line, Pane, Points
from mmsdesk.gui.text import number_text, tr
from mmsdesk.model.ages import AgeGroup, first_ages, widths
from mmsdesk.model.arrays import ratio
from mmsdesk.model.schedule import Schedule, key_names
from mmsdesk.model.table import Table
from mmsdesk.smoothing.result import BEST


def _selected(
    material: Material, request: Request, analysis: Analysis, choices: Mapping[str, Any]
) -> tuple[Schedule, tuple[str, ...]]:
    """Return the selected schedule, and the group that is drawn."""
    _, by = grouping(material, request)
    groups = rows_by_group(analysis.table, by)
    current = next((each for each in material.schedules if each.name == choices.get("current")), material.schedules[0])
    wanted = tuple(current.keys.get(key, "") for key in by)
    return current, wanted if wanted in groups else next(iter(groups))


def _tables(material: Material, request: Request, analysis: Analysis, choices: Mapping[str, Any]) -> dict[str, Table]:
    _, by = grouping(material, request)
    every = {tr("Causes"): analysis.table, **analysis.details}
    if len(groups := rows_by_group(analysis.table, by)) == 1:
        return every
    _, group = _selected(material, request, analysis, choices)
    return {tr("This group"): groups[group], **every}


def _draw(material: Material, request: Request, analysis: Analysis, choices: Mapping[str, Any]) -> Figure:
    _, by = grouping(material, request)
    groups = rows_by_group(analysis.table, by)
    current, group = _selected(material, request, analysis, choices)
    parts = groups[group]
    by_age, whole = (rows_by_group(analysis.details[title], by)[group] for title in (BY_AGE, AGAINST_WHOLE))

    ages = [AgeGroup.parse(label) for label in texts(whole, "age")]
    closed = sorted((row for row, age in enumerate(ages) if age.last is not None), key=lambda row: ages[row].first)
    left, years = first_ages(ages)[closed], widths(ages)[closed]
    x, floor = left + years / 2, np.zeros(len(closed))
    colours = group_colours(texts(analysis.table, "cause"))
    stack: list[Layer] = []
    curves: list[Layer] = []
    columns = texts(parts, "cause"), texts(parts, "schedule"), numbers(parts, "share_pct"), numbers(parts, "gmr")
    for cause, owner, share, gmr in zip(*columns, strict=True):
        rows, colour = rows_where(by_age, "cause", cause), colours[cause]
        owners = [owner] * len(x) if owner else []
        top = floor + np.nan_to_num(numbers(rows, "share_pct")[closed])
        label = f"{cause} {number_text(float(share), 2)}%"
        stack.append(Bars(left, left + years, floor, top, label=label, colour=colour))
        floor = top
        observed, fitted = (
            ratio(numbers(rows, name)[closed], gmr if choices["unit"] else 1) for name in ("observed", "fitted")
        )
        curves.append(Points(x, observed, 3, colour=colour, opacity=0.6, owners=owners))
        curves.append(Line(x, fitted, 1.8, colour=colour, owners=owners[:1]))
    is_best = request.curve == BEST
    of_whole = tr("Best estimate of the whole") if is_best else tr("Fit of the whole")
    of_each = tr("Each cause's best estimate") if is_best else tr("Each cause's fit")
    total = [
        Points(x, numbers(whole, "observed")[closed], 4, label=tr("All causes"), colour="muted"),
        Line(x, numbers(whole, "fitted")[closed], 1.8, label=of_whole),
        Line(
            x, numbers(whole, "sum_of_parts")[closed], 2.0, dashed=True, label=tr("Sum of the parts"), colour="#C00000"
        ),
    ]
    age, value = Axis(tr("Age")), value_title(current.kind)
    panes = [
        Pane(stack, age, Axis(tr("% of migrants"), (0, max(100, floor.max()))), tr("Shares by age")),
        Pane(curves, age, Axis(value_title(current.kind, choices["unit"]), from_zero=True), of_each),
        Pane(total, age, Axis(value, from_zero=True), tr("Sum against the whole")),
    ]
    note = tr("Select a schedule to see its group.") if len(groups) > 1 else ""
    return Figure(panes, " ".join(group), columns=3, subject=(request, group, choices["unit"]), note=note)


VIEW = View(
    "causes",
    "Causes",
    "Why do people move at each age, and do the parts add up to the whole?",
    (
        Control("cause", "Cause", lambda schedules: {None: tr("Automatic"), **{k: k for k in key_names(schedules)}}),
        curve_control("causes"),
        BY,
        Control("unit", "Scale", lambda schedules: {False: tr("As observed"), True: tr("Unit GMR")}),
    ),
    _draw,
    follows_selection=True,
    tables=_tables,
)
