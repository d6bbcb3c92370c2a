"""The current schedule's indicators, marked on its smoothed profile and on its rate of change."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from mmsdesk.analysis.common import OBSERVED, Analysis, Material, Request
from mmsdesk.analysis.indicators import PEAK_REACH, PROFILES, WINDOW
from mmsdesk.gui.compare.view import BY, Control, View, curve_control, group_colours
from mmsdesk.gui.figures.spec import PALETTE, Axis, Band, Figure, Layer, Line, Marks, Pane
from mmsdesk.gui.text import number_text, short_text, tr
from mmsdesk.model.arrays import Floats

_BANDWIDTH = Control(
    "bandwidth",
    "Smoothing",
    lambda schedules: {
        **{years: tr("{0} years").format(short_text(years)) for years in (Request.bandwidth, 0.75, 2.0, 3.0, 5.0)},
        0.0: tr("None"),
        None: tr("Cross-validated"),
    },
    applies=lambda choices: choices["curve"] == OBSERVED,
)
_AGES = Control(
    "ages",
    "Sum to 1 over",
    lambda schedules: {
        Request.ages: tr("All shared ages"),
        **{ages: tr("Ages {0}–{1}").format(*ages) for ages in (WINDOW, (5, 40), (15, 59), (15, 64), (0, 84))},
    },
)
PROFILE_CONTROLS = curve_control("indicators"), BY, _BANDWIDTH, _AGES


def indicator_title(name: str) -> str:
    return {
        "age_at_peak": tr("Peak age"),
        "intensity_at_peak": tr("Intensity"),
        "breadth": tr("Breadth"),
        "murc": tr("MURC"),
        "mdrc": tr("MDRC"),
        "asymmetry": tr("Asymmetry"),
    }[name]


def _draw(material: Material, request: Request, analysis: Analysis, choices: Mapping[str, Any]) -> Figure:
    profiles = analysis.details[PROFILES]
    names = [str(row[0]) for row in profiles.rows]
    ages = np.array(profiles.columns[1:], dtype=float)
    percent = 100 * np.array([row[1:] for row in profiles.rows], dtype=float)
    changes = np.diff(percent, prepend=np.nan)
    shown = (ages >= WINDOW[0]) & (ages <= WINDOW[1])
    ages, percent, changes = ages[shown], percent[:, shown], changes[:, shown]
    current = names.index(choices["current"]) if choices.get("current") in names else 0

    groups = {
        schedule.name: ", ".join(values) or tr("Other schedules")
        for values, group in material.groups(request.by).items()
        for schedule in group.schedules
    }
    labels = np.array([groups[name] for name in names])
    colours = group_colours(labels.tolist())
    opacity = float(np.clip(2 / np.sqrt(len(names)), 0.06, 0.5))

    def curves(values: Floats) -> list[Layer]:
        layers: list[Layer] = []
        for label, colour in colours.items():
            if rows := [row for row in np.flatnonzero(labels == label).tolist() if row != current]:
                owners = [names[row] for row in rows]
                layers.append(Line(ages, values[rows], label=label, colour=colour, opacity=opacity, owners=owners))
        return [*layers, Line(ages, values[current], 2.4, label=names[current])]

    level, change = curves(percent), [Line(ages, 0 * ages, colour="muted"), *curves(changes)]
    found: dict[str, Any] = dict(zip(analysis.table.columns, analysis.table.rows[current], strict=True))
    if np.isfinite(found["age_at_peak"]):
        level += _peak_marks(found, ages, percent[current])
        change.append(_change_marks(found))
    asymmetry = number_text(found["asymmetry"], 3)
    panes = [
        Pane(level, Axis(tr("Age")), Axis(tr("Intensity (% of total)"), from_zero=True), tr("Profile")),
        Pane(
            change,
            Axis(tr("Age")),
            Axis(tr("Change in a year (points)")),
            tr("Rate of change: asymmetry {0}").format(asymmetry) if asymmetry else tr("Rate of change"),
        ),
    ]
    return Figure(panes, columns=2, subject=("indicators", request))


def _peak_marks(found: Mapping[str, Any], ages: Floats, percent: Floats) -> list[Layer]:
    age, height = found["age_at_peak"], 100 * found["intensity_at_peak"]
    text = tr("peak {0}% at {1}").format(number_text(height, 3), age)
    marks: list[Layer] = [Marks(np.array([age]), np.array([height]), [text])]
    if found["breadth_class"]:
        near = abs(ages - age) <= PEAK_REACH
        label = tr("Breadth {0}% ({1})").format(number_text(100 * found["breadth"], 3), tr(found["breadth_class"]))
        marks.insert(0, Band(ages[near], 0 * ages[near], percent[near], label=label, colour=PALETTE[4], opacity=0.3))
    return marks


def _change_marks(found: Mapping[str, Any]) -> Marks:
    names = "murc", "mdrc"
    x, y = np.array([found[f"{name}_age"] for name in names]), np.array([100 * found[name] for name in names])
    texts = [
        tr("{0} {1} at {2}").format(indicator_title(name), number_text(value, 3), age)
        for name, age, value in zip(names, x.tolist(), y.tolist(), strict=True)
    ]
    return Marks(x, y, texts, [False, True])


VIEW = View(
    "indicators",
    "Indicators",
    "How early, high, broad and lopsided is the selected schedule's peak?",
    PROFILE_CONTROLS,
    _draw,
    follows_selection=True,
)
