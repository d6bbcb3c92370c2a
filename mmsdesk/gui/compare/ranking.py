"""The regions in order of their difference from the average, and the profiles of those that differ most."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from mmsdesk.analysis.common import Analysis, Material, Request
from mmsdesk.analysis.measured import varying_keys
from mmsdesk.analysis.ranking import PROFILES, SHAPE, rankable_keys
from mmsdesk.gui.compare.measures import plain_measures, value_text
from mmsdesk.gui.compare.view import Control, View
from mmsdesk.gui.figures.spec import PALETTE, Axis, Bars, Figure, Layer, Line, Pane
from mmsdesk.gui.text import tr
from mmsdesk.model.schedule import Schedule
from mmsdesk.model.table import Table

_MOST_BARS, _LEADERS, _LONGEST_NAME = 15, 3, 28


def _bars(table: Table, is_shape: bool, title: str) -> Pane:
    rows = table.rows[:_MOST_BARS]
    names, gaps = [str(row[0]) for row in rows], np.array([row[2] for row in rows], dtype=float)
    y = -np.arange(len(rows), dtype=float)
    sides = np.array([np.minimum(gaps, 0), np.maximum(gaps, 0), y - 0.35, y + 0.35])
    layers = []
    for row, name in enumerate(names):
        colour = PALETTE[row] if row < _LEADERS and is_shape else "muted" if is_shape else PALETTE[int(gaps[row] < 0)]
        left, right, bottom, top = sides[:, row : row + 1]
        layers.append(Bars(left, right, bottom, top, colour=colour, opacity=0.75, owners=[name]))
    short = [name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 9]}…{name[-8:]}" for name in names]
    x = Axis(tr("% of migration at other ages") if is_shape else tr("Difference from the average"), from_zero=True)
    ticks = list(zip(y.tolist(), short, strict=True))
    return Pane(layers, x, Axis(table.columns[0], (y[-1] - 0.6, 0.6), ticks=ticks), title)


def _profiles(table: Table) -> Pane:
    *names, _ = (str(row[0]) for row in table.rows)
    values = np.array([row[1:] for row in table.rows], dtype=float)
    x = np.arange(values.shape[1]) + 0.5
    layers: list[Layer] = []
    if len(names) > _LEADERS:
        layers.append(Line(x, values[_LEADERS:-1], colour="muted", opacity=0.3, owners=names[_LEADERS:]))
    layers += [
        Line(x, values[row], 2, label=name, colour=PALETTE[row], owners=[name])
        for row, name in enumerate(names[:_LEADERS])
    ]
    layers.append(Line(x, values[-1], 1.4, dashed=True, label=tr("Average")))
    return Pane(layers, Axis(tr("Age")), Axis(tr("Rate at unit GMR"), from_zero=True), tr("Where they differ"))


def _draw(material: Material, request: Request, analysis: Analysis, choices: Mapping[str, Any]) -> Figure:
    is_shape, count = request.measure == SHAPE, len(analysis.table.rows)
    title = ", ".join([_measures(())[choices["measure"]], *(value for _, value in request.only)])
    panes = [_bars(analysis.table, is_shape, title), *([_profiles(analysis.details[PROFILES])] if is_shape else [])]
    note = tr("The first {0} of {1}. The table has them all.").format(_MOST_BARS, count) if count > _MOST_BARS else ""
    return Figure(panes, columns=len(panes), subject=request, note=note)


def _answer(material: Material, request: Request, analysis: Analysis) -> str:
    rows: Sequence[Sequence[Any]] = analysis.table.rows
    if request.measure == SHAPE:
        gaps = [tr("{0}%").format(value_text(row[2])) for row in rows[:_LEADERS]]
        if len(rows) == 2:  # Each is as far from their average as the other, and twice that from the other.
            words = tr("{0} and {1} differ in the ages of {2}% of their migration.")
            return words.format(rows[0][0], rows[1][0], value_text(2 * rows[0][2]))
        first = tr("{0} differs most: {1} of its migration is at other ages than in the average profile.")
        first = first.format(rows[0][0], gaps[0])
    else:
        gaps = [value_text(row[2], sign=True) for row in rows[:_LEADERS]]
        if len(rows) == 2:
            words, name = tr("{0}: {1} for {2}, and {3} for {4}."), plain_measures()[str(request.measure)]
            return words.format(name, value_text(rows[0][3]), rows[0][0], value_text(rows[1][3]), rows[1][0])
        first = tr("{0} differs most, with {1} against an average of {2}.")
        first = first.format(rows[0][0], value_text(rows[0][3]), value_text(rows[0][4]))
    return f"{first} " + tr("Next are {0} ({1}) and {2} ({3}).").format(rows[1][0], gaps[1], rows[2][0], gaps[2])


def _tables(material: Material, request: Request, analysis: Analysis, choices: Mapping[str, Any]) -> dict[str, Table]:
    headings = {
        "rank": tr("Rank"),
        "dissimilarity_pct": tr("% of migration at other ages"),
        "difference": tr("Difference from the average"),
        "value": _measures(())[choices["measure"]],
        "average": tr("Average"),
        "schedules": tr("Schedules"),
    }
    columns = tuple(headings.get(name, name) for name in analysis.table.columns)
    return {tr("Ranking"): Table(columns, analysis.table.rows), **analysis.details}


def _measures(_: Sequence[Schedule]) -> dict[str, str]:
    return {SHAPE: tr("Shape of the age profile"), **plain_measures()}


def _keys(schedules: Sequence[Schedule]) -> Mapping[Any, str]:
    return {key: key for key in rankable_keys(schedules)} or {None: tr("Schedules")}


def _narrowing(schedules: Sequence[Schedule], choices: Mapping[str, Any]) -> dict[str, list[str]]:
    return {key: values for key, values in varying_keys(schedules).items() if key != choices["across"]}


VIEW = View(
    "ranking",
    "Ranking",
    "Which differ most from the average?",
    (Control("across", "Rank", _keys, letters=7), Control("measure", "By", _measures, letters=20)),
    _draw,
    tables=_tables,
    answer=_answer,
    narrowing=_narrowing,
)
