"""The layers that show a schedule and a curve, the same on every page."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mmsdesk.fitting.result import Job
from mmsdesk.fitting.target import is_wanted, rows_of
from mmsdesk.gui.figures.spec import Bars, Layer, Line, Marks, Points
from mmsdesk.gui.text import number_text, tr
from mmsdesk.model.ages import first_ages, widths
from mmsdesk.model.arrays import Floats
from mmsdesk.model.components import COMPONENTS
from mmsdesk.model.curve import Curve
from mmsdesk.model.intervals import over_interval

_OPEN_GROUP_DRAWN = 5  # Years.
FITTED_COLOUR = "#D55E00"
BEST_COLOUR = "#4579EE"


class Observed:
    """A schedule's rows as they are drawn: each spans its ages, centred where the model is evaluated."""

    def __init__(self, job: Job) -> None:
        schedule, settings = job
        if schedule.is_net:
            # Net migration is smoothed at the ages that are given.
            settings = replace(settings, age_at_end=False)
        self.groups, values, _ = rows_of(schedule, settings)
        self.interval = settings.interval
        # The best estimate of net migration already covers the whole interval.
        self._years_carried = 1 if schedule.is_net else settings.interval
        years = widths(self.groups)
        self.closed = np.isfinite(years)
        years = np.where(self.closed, years, _OPEN_GROUP_DRAWN)
        self.y = np.where(self.closed, values, schedule.observed_over(years))
        # Children who were born during a long interval have no age at its start, and are not drawn.
        is_shifted = settings.age_at_end and settings.interval > 1
        self._placed = first_ages(schedule.ages) >= (settings.interval if is_shifted else 0)
        self.left = np.where(self._placed, first_ages(self.groups) + settings.age_offset - 0.5, np.nan)
        self.right = self.left + years
        self.x = (self.left + self.right) / 2
        self.used = np.array([is_wanted(group, settings) for group in schedule.ages], dtype=bool)
        self.as_bars = bool((years[self.closed] > 1).any())

    def modelled(self, curve: Curve) -> Floats:
        return self.implied(curve.by_age)

    def implied(self, by_age: Callable[[Floats], Floats]) -> Floats:
        """Return what these one-year rates would give in each closed row, over its interval."""
        values = np.full(len(self.y), np.nan)
        if len(rows := np.flatnonzero(self.closed & self._placed)):
            values[rows] = over_interval(by_age, (self.groups[row] for row in rows), self._years_carried)
        return values

    def row_at(self, age: float) -> int | None:
        rows = np.flatnonzero((self.left <= age) & (age < self.right))
        return int(rows[0]) if len(rows) else None

    def layers(self, values: Floats, labels: tuple[str, str] = ("", "")) -> list[Layer]:
        """`values` for the fitted ages and, hollow, for the rest."""
        layers: list[Layer] = []
        for label, hollow in zip(labels, (False, True), strict=True):
            rows = (self.used != hollow) & np.isfinite(values) & self._placed
            if not rows.any():
                continue
            y, style = values[rows], {"label": label, "colour": "muted", "hollow": hollow}
            if self.as_bars:
                layers.append(Bars(self.left[rows], self.right[rows], 0 * y, y, opacity=0.22, **style))  # type: ignore[arg-type]
            else:
                layers.append(Points(self.x[rows], y, 6 if hollow else 5, **style))  # type: ignore[arg-type]
        return layers


def smooth_ages(last_age: float, offset: float = 0.5) -> Floats:
    """Exact ages, fine enough for a smooth line, that include every observed one."""
    return np.arange(-0.5, last_age + 0.51, 0.25) + offset


def component_lines(curve: Curve, x: Floats) -> list[Layer]:
    parts = curve.parts(x)
    return [
        Line(x, y, 1.0, label=tr(COMPONENTS[name].label), colour=COMPONENTS[name].colour, sets_range=False)
        for name, y in parts.items()
        if len(parts) > 1 and y.max() > 0
    ]


def turning_points(curve: Curve, measures: dict[str, float]) -> Marks:
    names = {"x_low": tr("low"), "x_high": tr("peak"), "x_ret": tr("retirement")}
    if np.isfinite(measures.get("x_student", np.nan)):
        names |= {"x_high": tr("labour"), "x_student": tr("student")}
    found = {name: measures[name] for name in names if np.isfinite(measures.get(name, np.nan))}
    x = np.array(list(found.values()))
    texts = [f"{names[name]} {number_text(age, 3)}" for name, age in found.items()]
    return Marks(x, curve.at(x), texts, [name == "x_low" for name in found], sets_range=False)


def value_title(kind: str, unit_gmr: bool = False) -> str:
    if unit_gmr:
        return tr("Rate at unit GMR")
    return tr("Share of migrants") if kind == "proportions" else tr("Migration rate")
