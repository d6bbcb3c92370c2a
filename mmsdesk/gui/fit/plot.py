"""The current schedule's plot, with its heading and its read-out."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QToolButton, QWidget

from mmsdesk.analysis.common import Request
from mmsdesk.analysis.smoothing import smooth
from mmsdesk.fitting.objectives import fit_index
from mmsdesk.fitting.result import Fit, Job
from mmsdesk.gui.figures.schedules import Appearance, Observed, display_scale, fit_figure, smooth_ages
from mmsdesk.gui.figures.spec import PALETTE, Figure, Line
from mmsdesk.gui.figures.view import FigureView
from mmsdesk.gui.fit.plot_editor import PlotEditor, Scene
from mmsdesk.gui.fit.releasing import add_release_menu
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import number_text, tooltip, tr
from mmsdesk.gui.widgets.layouts import column, fill, row
from mmsdesk.gui.widgets.messages import ElidedLabel
from mmsdesk.model.arrays import Floats
from mmsdesk.model.components import COMPONENTS
from mmsdesk.model.curve import Curve
from mmsdesk.model.errors import InputError

_PINNED_COLOUR = "#AA4499"


class _Overlay(NamedTuple):
    curve: Curve
    name: str
    colour: str = "ink"
    sets_range: bool = False


class FitPlot(QWidget):
    appearance_changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.appearance = Appearance()
        self._base = Figure()
        self._inputs: object = None
        self._observed: Observed | None = None
        self._overlays: dict[str, _Overlay] = {}  # By purpose.
        self._lines: dict[_Overlay, Line] = {}
        self._pinned: Fit | None = None
        self.title = ElidedLabel(bold=True, scale=1.15)
        self.readout = ElidedLabel()
        self.view = FigureView(tr("Plot of the current schedule"))
        self.editor = PlotEditor(session, self.view)
        self.view.hovered.connect(self._read_out)
        self.view.menu_filled.connect(add_release_menu)
        self.editor.changed.connect(self._draw)
        self.toggles = {
            "log": self._toggle("log", tr("Log Scale"), "Ctrl+L"),
            "unit_gmr": self._toggle("unit_gmr", tr("Unit GMR"), "Ctrl+U"),
            "components": self._toggle("components", tr("Components"), ""),
            "residuals": self._toggle("residuals", tr("Residuals"), ""),
            "smoother": QAction(tr("Smoother"), self, checkable=True),
            "pin": QAction(tr("Pin"), self, checkable=True),
        }
        self.toggles["pin"].setShortcut("Ctrl+K")
        self.toggles["pin"].setToolTip(tooltip(tr("Keep this fit on the plot, to compare others against.")))
        self.toggles["pin"].toggled.connect(self._pin)
        session.opened.connect(lambda: self.toggles["pin"].setChecked(False))
        self.toggles["smoother"].toggled.connect(self.refresh)
        self.toggles["smoother"].setToolTip(tooltip(tr("Overlay the data smoothed by a kernel, with no model.")))
        self.toggles["unit_gmr"].setToolTip(tooltip(tr("Divide rates and fitted heights by the observed GMR.")))
        buttons = [QToolButton(autoRaise=True) for _ in self.toggles]
        for button, action in zip(buttons, self.toggles.values(), strict=True):
            button.setDefaultAction(action)
        heading = row(self.title, *buttons, stretch=[self.title])
        fill(self, column(heading, self.view, self.readout, stretch=self.view))

    def refresh(self) -> None:
        entry, fit = self._session.current, self._session.current_fit
        smoother = self.toggles["smoother"].isChecked()
        if (inputs := (entry, fit, self.appearance, smoother, self._session.fitting)) == self._inputs:
            return
        self._inputs, self._lines = inputs, {}
        self._observed = Observed(entry.job) if entry else None
        self._base = fit_figure(entry.job, fit, self.appearance) if entry else Figure()
        if entry and smoother:
            self._base = self._with_smoother(self._base, entry.job)
        self.title.set_text(self._base.title)
        self.toggles["pin"].setEnabled(bool(self._pinned or (fit and fit.curve)))
        self._draw()

    def overlay(self, purpose: str, curve: Curve | None, name: str = "", colour: str = "ink") -> None:
        """Draw a dashed curve over the fit, or with None take it away."""
        before = self._overlays.pop(purpose, None)
        if curve is not None:
            self._overlays[purpose] = _Overlay(curve, name, colour)
        if before != self._overlays.get(purpose):
            self._draw()

    def _with_smoother(self, figure: Figure, job: Job) -> Figure:
        try:
            curve = smooth(job.schedule, Request.bandwidth)
        except InputError as error:
            return replace(figure, note=tr("No smoother: {0}").format(error))
        x, y = curve.ages + job.settings.age_offset, curve.values * display_scale(job, self.appearance)
        line = Line(x, y, 1.8, label=tr("Smoother"), colour=PALETTE[9], sets_range=False)
        top, *rest = figure.panes
        return replace(figure, panes=[replace(top, layers=[*top.layers, line]), *rest])

    def _draw(self) -> None:
        figure, entry, observed = self._base, self._session.current, self._observed
        self.editor.scene = None
        if entry and observed and figure.panes:
            x = smooth_ages(entry.job.curve_ages[-1], entry.settings.age_offset)
            scale, fit, own = (
                display_scale(entry.job, self.appearance),
                self._session.current_fit,
                self._overlays.get("initial"),
            )
            self.editor.scene = Scene(entry, observed, own.curve if own else fit.curve if fit else None, scale)
            layers = list(figure.panes[0].layers)
            # Only what has changed is made again, and so drawn again.
            self._lines = {
                each: self._lines.get(each) or self._line(each, x, scale) for each in self._drawn_over(scale)
            }
            layers += self._lines.values()
            layers.append(self.editor.grips())
            figure = replace(figure, panes=[replace(figure.panes[0], layers=layers), *figure.panes[1:]])
        self.view.show_figure(figure)
        self._read_out(-1, 0, 0)

    def _drawn_over(self, scale: float) -> list[_Overlay]:
        overlays = dict(self._overlays)
        if self.editor.dragged:
            overlays["initial"] = _Overlay(self.editor.dragged, tr("Your values"))
        if (pinned := self._pinned) and pinned.curve:
            curve = pinned.curve.scaled(display_scale(pinned.job, self.appearance) / scale)
            name = tr("Pinned: {0}, {1}").format(pinned.schedule.name, pinned.family)
            overlays["pin"] = _Overlay(curve, name, _PINNED_COLOUR, sets_range=True)
        return list(overlays.values())

    def _line(self, overlay: _Overlay, x: Floats, scale: float) -> Line:
        observed = self._observed
        assert observed is not None
        used = observed.used & np.isfinite(observed.y)
        curve, name, colour, reaches = overlay
        e = fit_index(observed.y[used], observed.modelled(curve)[used])
        label = tr("{0} (E {1} here)").format(name, number_text(e, 3)) if np.isfinite(e) else name
        return Line(x, curve.at(x) * scale, 1.6, True, label=label, colour=colour, sets_range=reaches)

    def _pin(self, on: bool) -> None:
        self._pinned = self._session.current_fit if on else None
        self._draw()

    def _read_out(self, pane: int, age: float, value: float) -> None:
        if dragged := self.editor.dragged:
            label = next(line.label for each, line in self._lines.items() if each.curve == dragged)
            self.readout.set_text(tr("{0}  ·  Esc cancels").format(label))
            return
        advice = self.editor.advice(pane, age, value)
        text = self._at_age(age, brief=bool(advice)) if pane >= 0 else ""
        self.readout.set_text("  ·  ".join(filter(None, (text, advice))) or self._summary())

    def _summary(self) -> str:
        fit = self._session.current_fit
        if fit is None:
            return tr("Fitting…") if self._session.fitting else tr("Not fitted.") if self._session.current else ""
        if fit.curve is None:
            return tr("This schedule could not be fitted.")
        values = (number_text(each, 3) for each in (fit.e, fit.measures["gmr"], fit.measures["mean_age"]))
        return tr("Family: {0}  ·  E {1}%  ·  observed GMR {2}  ·  mean age {3}").format(fit.family, *values)

    def _at_age(self, age: float, brief: bool) -> str:
        entry, fit, observed = self._session.current, self._session.current_fit, self._observed
        if entry is None or observed is None or (index := observed.row_at(age)) is None:
            return ""
        values = {tr("observed"): observed.y[index]}
        if fit and fit.curve and (group := observed.groups[index]).last is not None:
            parts = fit.curve.parts(np.arange(group.first, group.end) + fit.curve.offset)
            values[tr("fitted")] = sum(part.mean() for part in parts.values())
            large = {name: part for name, part in parts.items() if part.mean() > 0.005 * values[tr("fitted")]}
            values |= {tr(COMPONENTS[name].label).lower(): part.mean() for name, part in large.items() if not brief}
        scale = display_scale(entry.job, self.appearance)
        texts = (f"{name} {number_text(value * scale, 3)}" for name, value in values.items() if np.isfinite(value))
        return "  ·  ".join([tr("Age {0}").format(entry.schedule.ages[index].label), *texts])

    def _toggle(self, field: str, label: str, shortcut: str) -> QAction:
        action = QAction(label, self, checkable=True, checked=getattr(self.appearance, field))
        action.setShortcut(shortcut)
        action.toggled.connect(lambda on: self._set_appearance(replace(self.appearance, **{field: on})))
        return action

    def _set_appearance(self, appearance: Appearance) -> None:
        self.appearance = appearance
        self.refresh()
        self.appearance_changed.emit()
