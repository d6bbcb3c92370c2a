"""Many schedules at once: overlaid, as small multiples, as a heat map, or one measure over the years."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from mmsdesk.analysis.common import Analysis, Material, Request
from mmsdesk.analysis.profiles import by_age
from mmsdesk.gui.compare.view import BY, Control, View, curve_control, group_colours, measure_labels
from mmsdesk.gui.figures.schedules import value_title
from mmsdesk.gui.figures.spec import PALETTE, Axis, Figure, Heat, Layer, Line, Pane, Points
from mmsdesk.gui.text import tr
from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError
from mmsdesk.model.schedule import Schedule, key_names

_MOST_PANES = 12
_YEAR = re.compile(r"(?<!\d)(1[89]|2[01])\d\d(?!\d)")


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


def _draw(material: Material, request: Request, _: Analysis, choices: Mapping[str, Any]) -> Figure:
    if choices["form"] == "time":
        return _over_time(material, request, choices["measure"])
    unit_gmr = choices["unit"]
    schedules, values = by_age(material, request.curve, unit_gmr)
    age, title = Axis(tr("Age"), (0, values.shape[1])), value_title(schedules[0].kind, unit_gmr)
    groups = _rows_by_group(schedules, request, each_if_few=choices["form"] != "heat")
    if choices["form"] == "heat":
        return Figure([_heat(schedules, values, groups, request, age, title)])
    colours = group_colours(groups)
    if choices["form"] == "overlay":
        if len(groups) > 3 * len(PALETTE):  # Too many to tell apart by colour.
            groups, colours = {tr("Schedules"): list(range(len(schedules)))}, {tr("Schedules"): PALETTE[0]}
        lines = [
            _curves(schedules, values, rows, len(values), label=name, colour=colours[name])
            for name, rows in groups.items()
        ]
        return Figure([Pane(lines, age, Axis(title, from_zero=True))])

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


def _over_time(material: Material, request: Request, measure: str) -> Figure:
    fits = material.fitted()
    keys = key_names(fit.schedule for fit in fits)
    years = ({fit.schedule.keys.get(key, "") for fit in fits} for key in keys)
    time = next(
        (k for k, found in zip(keys, years, strict=True) if len(found) > 1 and all(map(_YEAR.search, found))), None
    )
    if time is None:
        raise InputError(
            tr("This needs a key that holds two or more years. Edit › Split Names into Keys can make one.")
        )
    year_of = {
        text: int(match[0]) for text in {fit.schedule.keys[time] for fit in fits} if (match := _YEAR.search(text))
    }
    x = np.array(sorted(set(year_of.values())), dtype=float)
    # A line joins the schedules that differ in their year alone.
    series: dict[str, dict[tuple[str, ...], Floats]] = defaultdict(lambda: defaultdict(lambda: np.full(len(x), np.nan)))
    points: dict[str, list[tuple[float, float, str]]] = defaultdict(list)
    for fit in fits:
        own = fit.schedule.keys
        year, value = year_of[own[time]], {"e": fit.e, **fit.parameters, **fit.measures}.get(measure, np.nan)
        group = _group(fit.schedule, request) or tr("Schedules")
        series[group][tuple(own.get(key, "") for key in keys if key != time)][np.searchsorted(x, year)] = value
        points[group].append((year, value, fit.schedule.name))
    layers: list[Layer] = []
    for group, colour in group_colours(series).items():
        at, values, owners = zip(*points[group], strict=True)
        layers.append(Line(x, np.array(list(series[group].values())), colour=colour, opacity=0.6))
        layers.append(Points(np.array(at, dtype=float), np.array(values), 6, label=group, colour=colour, owners=owners))
    ticks = [(year, f"{year:.0f}") for year in x.tolist()]
    return Figure([Pane(layers, Axis(time, ticks=ticks), Axis(measure_labels()[measure]))])


def _forms(_: Sequence[Schedule]) -> dict[str, str]:
    return {
        "overlay": tr("Overlaid"),
        "multiples": tr("Small multiples"),
        "heat": tr("Heat map"),
        "time": tr("Over time"),
    }


def _is_by_age(choices: Mapping[str, Any]) -> bool:
    return bool(choices["form"] != "time")


VIEW = View(
    "profiles",
    "Profiles",
    "How do the age profiles differ?",
    (
        Control("form", "Show", _forms),
        curve_control("profiles")._replace(applies=_is_by_age),
        Control("unit", "Scale", lambda _: {True: tr("Unit GMR"), False: tr("As observed")}, _is_by_age),
        Control("measure", "Measure", lambda _: measure_labels(), applies=lambda choices: choices["form"] == "time"),
        BY,
    ),
    _draw,
    follows_selection=True,
)
