"""Many schedules at once: overlaid, as small multiples or as a heat map."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mmsdesk.analysis.common import Analysis, Material, Request
from mmsdesk.analysis.profiles import by_age
from mmsdesk.gui.compare.view import BY, Control, View, curve_control, group_colours
from mmsdesk.gui.figures.line_ends import MOST_NAMED, with_named_ends
from mmsdesk.gui.figures.schedules import value_title
from mmsdesk.gui.figures.spec import PALETTE, Axis, Figure, Heat, Layer, Line, Pane
from mmsdesk.gui.text import tr
from mmsdesk.model.arrays import Floats, ratio
from mmsdesk.model.schedule import Schedule
from mmsdesk.model.table import Table, key_columns

_MOST_PANES = 12


def _group(schedule: Schedule, request: Request) -> str:
    return " ".join(schedule.keys.get(key, "") for key in request.by)


def _rows_by_group(schedules: Sequence[Schedule], request: Request, each_if_few: bool) -> dict[str, list[int]]:
    apart = each_if_few and not request.by and len(schedules) <= _MOST_PANES
    rows: dict[str, list[int]] = defaultdict(list)
    for row, schedule in enumerate(schedules):
        rows[schedule.name if apart else _group(schedule, request) or tr("Schedules")].append(row)
    return rows


def _curves(schedules: Sequence[Schedule], values: Floats, rows: list[int], crowd: int, **style: Any) -> Line:
    owners = [schedules[row].name for row in rows]
    opacity = float(np.clip(4 / crowd**0.5, 0.15, 1))
    return Line(
        np.arange(values.shape[1]) + 0.5,
        values[rows],
        1.8 if crowd <= 12 else 1,
        owners=owners,
        opacity=opacity,
        **style,
    )


def _mean(values: Floats) -> Floats:
    return ratio(np.nansum(values, axis=0), np.isfinite(values).sum(axis=0))


def _has_means(groups: Mapping[str, list[int]], request: Request) -> bool:
    return bool(request.by) and any(len(rows) > 1 for rows in groups.values())


def _overlaid(
    schedules: Sequence[Schedule], values: Floats, groups: dict[str, list[int]], request: Request, axes: Pane
) -> Figure:
    few, x = len(groups) <= MOST_NAMED, np.arange(values.shape[1]) + 0.5
    colours = group_colours(groups)
    layers: list[Layer]
    if _has_means(groups, request):
        # The schedules lie faintly behind, and only the means answer to the pointer.
        layers = [Line(x, values, colour="muted", opacity=float(np.clip(1.2 / len(values) ** 0.5, 0.04, 0.3)))]
        means = {name: _mean(values[rows]) for name, rows in groups.items()}
        if few:
            layers += [Line(x, y, 2, label=name, colour=colours[name], owners=[name]) for name, y in means.items()]
        else:
            layers.append(Line(x, np.array(list(means.values())), colour=PALETTE[0], opacity=0.6, owners=list(means)))
        note = tr("Each group's mean is in colour, and the schedules are grey.")
    elif len(values) <= MOST_NAMED:
        layers = [
            _curves(schedules, values, rows, 1, label=name, colour=colours[name]) for name, rows in groups.items()
        ]
        note = ""
    else:
        few, note = False, ""
        layers = [_curves(schedules, values, list(range(len(values))), len(values), colour=PALETTE[0])]
    pane = replace(axes, layers=layers)
    return Figure([with_named_ends(pane) if few else pane], note=note)


def _draw(material: Material, request: Request, _: Analysis, choices: Mapping[str, Any]) -> Figure:
    unit_gmr = choices["unit"]
    schedules, values = by_age(material, request.curve, unit_gmr)
    age, title = Axis(tr("Age"), (0, values.shape[1])), value_title(schedules[0].kind, unit_gmr)
    groups = _rows_by_group(schedules, request, each_if_few=choices["form"] != "heat")
    if choices["form"] == "heat":
        return Figure([_heat(schedules, values, groups, request, age, title)])
    if choices["form"] == "overlay":
        return _overlaid(schedules, values, groups, request, Pane([], age, Axis(title, from_zero=True)))

    if not request.by:
        groups = {schedule.name: [row] for row, schedule in enumerate(schedules)}
    # The dozen that include the selected schedule, so that the list pages through them all.
    position = next(
        (n for n, rows in enumerate(groups.values()) if choices["current"] in {schedules[r].name for r in rows}), 0
    )
    shown = list(groups.items())[position // _MOST_PANES * _MOST_PANES :][:_MOST_PANES]
    columns = len(shown) if len(shown) <= 3 else -(-len(shown) // 2)
    middle = Line(
        np.arange(values.shape[1]) + 0.5,
        np.ma.median(np.ma.masked_invalid(values), axis=0).filled(np.nan),
        dashed=True,
        label=tr("Median of all"),
    )
    top = 1.05 * float(np.nan_to_num(values[[row for _, rows in shown for row in rows]]).max()) or 1.0
    panes = [
        Pane(
            [_curves(schedules, values, rows, len(rows), colour=PALETTE[0]), middle],
            age if index >= columns or len(shown) == columns else Axis("", age.range),
            Axis(tr("Rate") if index % columns == 0 else "", (0, top)),
            name if len(name) <= 100 // columns else f"{name[: 100 // columns - 6]}…{name[-5:]}",
        )
        for index, (name, rows) in enumerate(shown)
    ]
    note = tr("{0} of {1} are shown: select a schedule to see its dozen.").format(len(shown), len(groups))
    return Figure(panes, columns=columns, note=note if len(shown) < len(groups) else "")


def _heat(
    schedules: Sequence[Schedule], values: Floats, groups: dict[str, list[int]], request: Request, age: Axis, title: str
) -> Pane:
    order = [row for rows in groups.values() for row in rows]
    names = [schedules[row].name for row in order]
    if request.by:
        ends = np.cumsum([len(rows) for rows in groups.values()])
        ticks = [
            (len(order) - end + len(rows) / 2, name) for end, (name, rows) in zip(ends, groups.items(), strict=True)
        ]
    else:
        ticks = [(len(order) - row - 0.5, name[:32]) for row, name in enumerate(names)]
    # A few extreme cells must not leave all the rest one colour.
    top = float(np.percentile(np.nan_to_num(values), 99.5)) or 1.0
    heat = Heat(
        values[order][::-1], (0, values.shape[1]), (0, len(order)), limits=(0, top), label=title, owners=names[::-1]
    )
    return Pane([heat], age, Axis(", ".join(request.by) or tr("Schedule"), (0, len(order)), ticks=ticks))


def _tables(material: Material, request: Request, analysis: Analysis, choices: Mapping[str, Any]) -> dict[str, Table]:
    schedules, values = by_age(material, request.curve, choices["unit"])
    ages = tuple(map(str, range(values.shape[1])))
    keys = key_columns(request.by, ["schedule", *ages])
    tables = {}
    groups = _rows_by_group(schedules, request, each_if_few=False)
    if choices["form"] == "overlay" and _has_means(groups, request):
        means = [(name, *_mean(values[rows]).tolist()) for name, rows in groups.items()]
        tables[tr("Mean of each group")] = Table((", ".join(keys), *ages), means)
    rows = [
        (each.name, *(each.keys.get(key) for key in request.by), *own)
        for each, own in zip(schedules, values.tolist(), strict=True)
    ]
    tables[value_title(schedules[0].kind, choices["unit"])] = Table(("schedule", *keys, *ages), rows)
    return {**tables, tr("Observed and fitted"): analysis.table}


def _forms(_: Sequence[Schedule]) -> dict[str, str]:
    return {"overlay": tr("Overlaid"), "multiples": tr("Small multiples"), "heat": tr("Heat map")}


VIEW = View(
    "profiles",
    "Profiles",
    "How do the age profiles differ?",
    (
        Control("form", "Show", _forms),
        curve_control("profiles"),
        Control("unit", "Scale", lambda _: {True: tr("Unit GMR"), False: tr("As observed")}),
        BY,
    ),
    _draw,
    follows_selection=True,
    tables=_tables,
)
