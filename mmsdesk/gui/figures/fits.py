"""The figure of one schedule: its data, its model and its best estimate."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mmsdesk.fitting.description import top_near
from mmsdesk.fitting.result import Fit, Job
from mmsdesk.gui.figures.schedules import (
    BEST_COLOUR,
    FITTED_COLOUR,
    Observed,
    component_lines,
    smooth_ages,
    turning_points,
    value_title,
)
from mmsdesk.gui.figures.spec import Axis, Band, Figure, Layer, Line, Marks, Pane
from mmsdesk.gui.text import tr
from mmsdesk.model.ages import OLDEST_AGE, AgeGroup
from mmsdesk.model.arrays import Floats
from mmsdesk.model.curve import Curve
from mmsdesk.model.intervals import over_interval
from mmsdesk.smoothing.result import Smoothed


@dataclass(frozen=True)
class Appearance:
    log: bool = False
    unit_gmr: bool = False
    best: bool = True
    components: bool = False
    residuals: bool = True


class Earlier(NamedTuple):
    """The results from before a change, to be drawn in grey until the new ones arrive."""

    fit: Fit | None = None
    best: Smoothed | None = None


_NOTHING_EARLIER = Earlier()


def display_scale(job: Job, appearance: Appearance) -> float:
    is_scaled = appearance.unit_gmr and not job.schedule.is_net and job.schedule.gmr > 0
    return 1 / job.schedule.gmr if is_scaled else 1.0


def over_years(name: str, interval: int) -> str:
    """Label values that cover the data's interval, where that is longer than a year."""
    return name if interval == 1 else tr("{0}, {1} years").format(name, interval)


def fit_figure(
    job: Job,
    fit: Fit | None,
    appearance: Appearance = Appearance(),
    best: Smoothed | None = None,
    earlier: Earlier = _NOTHING_EARLIER,
) -> Figure:
    """Draw the data with whichever curves there are. Only one of them has its band."""
    if job.schedule.is_net:
        return _net_figure(job, best, earlier.best) if appearance.best else _net_figure(job, None, None)
    drawing = _Drawing(job, appearance)
    observed, scale, interval = drawing.observed, drawing.scale, job.settings.interval
    labels = over_years(tr("Observed"), interval), tr("Not fitted")
    layers = observed.layers(observed.y * scale, labels)
    residuals: list[Layer] = []
    if fit is not None and fit.curve is not None:
        # While the best estimate is on its way, the model's band would only flash up.
        with_band = not appearance.best or (best is not None and best.rates is None)
        layers += drawing.model(fit, with_band)
        residuals = drawing.residuals(fit.curve)
    elif fit is None and earlier.fit is not None and earlier.fit.curve is not None:
        before = _Drawing(earlier.fit.job, appearance)
        layers += _greyed(before.model(earlier.fit, with_band=False))
        residuals = _greyed(before.residuals(earlier.fit.curve))
    if appearance.best:
        layers += drawing.best_or_earlier(best, earlier.best)
    layers.sort(key=lambda layer: isinstance(layer, Marks))  # No curve runs over a label.

    ends = drawing.ends
    age = Axis(tr("Age") if interval == 1 else tr("Age at the start"), ends)
    title = value_title(job.schedule.kind, appearance.unit_gmr)
    if interval > 1 and not appearance.unit_gmr:
        title = tr("Probability of moving")
    value = Axis(title, log=appearance.log, from_zero=True)
    panes = [Pane(layers, Axis("", ends) if appearance.residuals else age, value, height=2.6)]
    if appearance.residuals:
        zero = Line(np.array(ends), np.zeros(2), colour=FITTED_COLOUR)
        panes.append(Pane([zero, *residuals], age, Axis(tr("Residual"))))
    subject = job.schedule.name, appearance.log, appearance.unit_gmr
    return Figure(panes, job.schedule.name, shared_x=True, subject=subject)


def _greyed(layers: list[Layer]) -> list[Layer]:
    label = tr("Before the change")
    return [
        replace(each, colour="muted", opacity=0.5 * each.opacity, label=each.label and label, stale=True)
        for each in layers
    ]


def _net_figure(job: Job, best: Smoothed | None, earlier: Smoothed | None) -> Figure:
    """Draw net migration on both sides of zero. It has no log scale, GMR or residuals."""
    drawing, schedule, interval = _Drawing(job, Appearance()), job.schedule, job.settings.interval
    observed = drawing.observed
    zero = Line(np.array(drawing.ends), np.zeros(2))
    layers = observed.layers(observed.y, (over_years(tr("Observed"), interval), tr("Not used")))
    layers += drawing.best_or_earlier(best, earlier)
    counts = tr("Net migrants per year of age") if observed.as_bars else tr("Net migrants")
    value = Axis(tr("Net migration rate") if schedule.has_rates else counts)
    recorded = tr("Age at the end") if job.settings.age_at_end else tr("Age at the start")
    age = Axis(tr("Age") if interval == 1 else recorded, drawing.ends)
    return Figure([Pane([zero, *layers], age, value)], schedule.name, subject=schedule.name)


class _Drawing:
    """Makes the layers of a schedule's curves, on the scale and over the ages of its figure."""

    def __init__(self, job: Job, appearance: Appearance) -> None:
        self._job, self._appearance = job, appearance
        self._offset, self._interval = job.settings.age_offset, job.settings.interval
        self.observed, self.scale = Observed(job), display_scale(job, appearance)
        last = float(np.fmax.reduce(self.observed.right, initial=job.curve_ages.stop))
        self.ends = float(np.fmin.reduce(self.observed.left, initial=0.0)), last + 0.5

    def model(self, fit: Fit, with_band: bool) -> list[Layer]:
        assert fit.curve is not None
        curve, ages, observed = fit.curve.scaled(self.scale), self._job.curve_ages, self.observed
        x = smooth_ages(ages[-1], self._offset)
        layers = component_lines(curve, x) if self._appearance.components else []
        if fit.common is not None:
            common, label = fit.common.at(x) * self.scale, tr("Common curve")
            layers.append(Line(x, common, 1.5, True, label=label, colour="muted", sets_range=False))
        # The curve sets the axis only where it has data, since it can run wild elsewhere.
        first, last = observed.left[observed.used].min(), observed.right[observed.used].max()
        inside = x[(first <= x) & (x <= last)]
        layers.append(Line(inside, curve.at(inside), 1.0, opacity=0))
        layers += self._over_interval(fit.curve.by_age, tr("Model"), FITTED_COLOUR)
        label = self._of_one_year(tr("Model"))
        layers.append(Line(x, curve.at(x), 2, label=label, colour=FITTED_COLOUR, sets_range=False))
        if with_band and fit.band is not None:
            lower, upper = fit.band
            layers.append(self._band(np.add(ages, self._offset), lower, upper, FITTED_COLOUR))
        marks = turning_points(curve, {**fit.measures, "x_student": top_near(fit, "peak5")})
        fine = np.linspace(x[0], x[-1], 6 * len(x))  # So that no label slips between two points of a steep rise.
        along = np.interp(fine, x, curve.at(x))
        drawn = np.append(fine, observed.x), np.append(along, observed.y * self.scale)
        return [*layers, replace(marks, avoid=drawn)]

    def residuals(self, curve: Curve) -> list[Layer]:
        gaps = (self.observed.y - self.observed.modelled(curve)) * self.scale
        return self.observed.layers(np.where(self.observed.used, gaps, np.nan))

    def best_or_earlier(self, best: Smoothed | None, earlier: Smoothed | None) -> list[Layer]:
        if best is not None:
            return self.best_estimate(best)
        return [] if earlier is None else _greyed(self.best_estimate(earlier))

    def best_estimate(self, best: Smoothed) -> list[Layer]:
        if (rates := best.rates) is None:
            return []
        ages = np.arange(min(int(self.ends[1]), OLDEST_AGE + 1))
        x, y, known = ages + self._offset, rates.values[ages] * self.scale, best.observed_ages
        inside = (known.start <= ages) & (ages < known.stop)
        layers: list[Layer] = []
        if self._job.schedule.is_net:
            # Net migration is smoothed as it is given, and is not brought to one year.
            label = over_years(tr("Best estimate"), self._interval)
        else:
            layers += self._over_interval(rates.by_age, tr("Best estimate"), BEST_COLOUR)
            label = self._of_one_year(tr("Best estimate"))
        layers.append(Line(x[inside], y[inside], 2, label=label, colour=BEST_COLOUR))
        if rates.lower is not None and rates.upper is not None:
            layers.append(self._band(x, rates.lower[ages], rates.upper[ages], BEST_COLOUR))
        if not inside.all():
            # The dashes start from the solid line's ends.
            outside = np.convolve(~inside, np.ones(3), "same") > 0
            y, label = np.where(outside, y, np.nan), tr("Extended")
            layers.append(Line(x, y, 2, True, label=label, colour=BEST_COLOUR, sets_range=False))
        return layers

    def _of_one_year(self, name: str) -> str:
        return name if self._interval == 1 else tr("{0}, 1 year").format(name)

    def _over_interval(self, by_age: Callable[[Floats], Floats], name: str, colour: str) -> list[Layer]:
        """Carry a one-year curve over a longer interval, so that it can be held against the data."""
        if self._interval == 1:
            return []
        ages = self._job.curve_ages
        y = over_interval(by_age, (AgeGroup(age, age) for age in ages), self._interval) * self.scale
        x, label = np.add(ages, self._offset), over_years(name, self._interval)
        return [Line(x, y, 1.0, label=label, colour=colour, sets_range=False)]

    def _band(self, x: Floats, lower: Floats, upper: Floats, colour: str) -> Band:
        limits, label = (lower * self.scale, upper * self.scale), tr("95% band")
        return Band(x, *limits, label=label, colour=colour, opacity=0.18, sets_range=False)
