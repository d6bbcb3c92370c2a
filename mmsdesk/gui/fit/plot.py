"""The current schedule's plot, with its heading and its read-out."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QToolButton, QWidget

from mmsdesk.fitting.objectives import fit_index
from mmsdesk.fitting.result import Fit
from mmsdesk.gui.figures.fits import Appearance, display_scale, fit_figure
from mmsdesk.gui.figures.schedules import Observed, smooth_ages
from mmsdesk.gui.figures.spec import Figure, Line
from mmsdesk.gui.figures.view import FigureView
from mmsdesk.gui.fit.plot_editor import PlotEditor, Scene
from mmsdesk.gui.fit.releasing import add_release_menu
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import in_words, number_text, tooltip, tr
from mmsdesk.gui.widgets.layouts import column, fill, row
from mmsdesk.gui.widgets.messages import ElidedLabel
from mmsdesk.model.arrays import Floats
from mmsdesk.model.components import COMPONENTS
from mmsdesk.model.curve import Curve
from mmsdesk.model.messages import sentences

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
        self.purposes = ElidedLabel()
        self.readout = ElidedLabel()
        self.view = FigureView(tr("Plot of the current schedule"))
        self.editor = PlotEditor(session, self.view)
        self.view.hovered.connect(self._read_out)
        self.view.menu_filled.connect(add_release_menu)
        self.editor.changed.connect(self._draw)
        self.toggles = {
            "log": self._toggle("log", tr("Log Scale"), "Ctrl+L"),
            "unit_gmr": self._toggle("unit_gmr", tr("Unit GMR"), "Ctrl+U"),
            "best": self._toggle("best", tr("Best Estimate"), "Ctrl+B"),
            "components": self._toggle("components", tr("Components"), ""),
            "residuals": self._toggle("residuals", tr("Residuals"), ""),
            "pin": QAction(tr("Pin"), self, checkable=True),
        }
        self.toggles["pin"].setShortcut("Ctrl+K")
        self.toggles["pin"].setToolTip(tooltip(tr("Keep this fit on the plot, to compare others against.")))
        self.toggles["pin"].toggled.connect(self._pin)
        session.opened.connect(lambda: self.toggles["pin"].setChecked(False))
        session.estimated.connect(self.refresh)
        self.toggles["residuals"].setToolTip(tooltip(tr("Show the observed values less the model's.")))
        self.toggles["unit_gmr"].setToolTip(tooltip(tr("Divide rates and fitted heights by the observed GMR.")))
        buttons = [QToolButton(autoRaise=True) for _ in self.toggles]
        for button, action in zip(buttons, self.toggles.values(), strict=True):
            button.setDefaultAction(action)
        heading = row(self.title, *buttons, stretch=[self.title])
        fill(self, column(heading, self.purposes, self.view, self.readout, stretch=self.view))

    def refresh(self) -> None:
        entry, fit = self._session.current, self._session.current_fit
        best = self._session.current_best
        self.purposes.set_text(self._purposes())
        if (inputs := (entry, fit, best, self.appearance, self._session.fitting)) == self._inputs:
            return
        self._inputs, self._lines = inputs, {}
        self._observed = Observed(entry.job) if entry else None
        self._base = fit_figure(entry.job, fit, self.appearance, best) if entry else Figure()
        self.title.set_text(self._base.title)
        is_net = entry is not None and entry.schedule.is_net
        for name, action in self.toggles.items():
            action.setEnabled(name == "best" or not is_net)
        alone = tr("Turn this off to see the model alone, with its own band.")
        if is_net:
            alone = tr("Turn this off to see the data alone.")
        self.toggles["best"].setToolTip(tooltip(alone))
        self.toggles["pin"].setEnabled(not is_net and bool(self._pinned or (fit and fit.curve)))
        self._draw()

    def overlay(self, purpose: str, curve: Curve | None, name: str = "", colour: str = "ink") -> None:
        """Draw a dashed curve over the fit, or with None take it away."""
        before = self._overlays.pop(purpose, None)
        if curve is not None:
            self._overlays[purpose] = _Overlay(curve, name, colour)
        if before != self._overlays.get(purpose):
            self._draw()

    def _draw(self) -> None:
        figure, entry, observed = self._base, self._session.current, self._observed
        self.editor.scene = None
        if entry and observed and figure.panes and not entry.schedule.is_net:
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
        if fit.outcome == "net":
            return in_words(sentences(fit.warnings))
        if fit.curve is None:
            return tr("The model could not be fitted to this schedule.")
        values = (number_text(each, 3) for each in (fit.e, fit.measures["gmr"], fit.measures["mean_age"]))
        return tr("Family: {0}  ·  E {1}%  ·  observed GMR {2}  ·  mean age {3}").format(fit.family, *values)

    def _purposes(self) -> str:
        """Say which curve is for what, or why there is no best estimate."""
        entry, best = self._session.current, self._session.current_best
        if entry is None:
            return ""
        if best is None and not self._session.estimating:
            return tr("The best estimate was cancelled. Choose Fit › Fit Remaining Schedules.")
        if best is not None and best.rates is None:
            return tr("No best estimate. {0}").format(in_words(sentences(best.notes)))
        if entry.schedule.is_net:
            return tr("The best estimate gives the net migration to use. Above zero, more arrive than leave.")
        if entry.settings.interval > 1:
            return tr("The 1-year best estimate gives the rates to use; the model describes their shape.")
        return tr("The best estimate gives the rates to use; the model describes their shape in a few parameters.")

    def _at_age(self, age: float, brief: bool) -> str:
        entry, fit, observed = self._session.current, self._session.current_fit, self._observed
        if entry is None or observed is None or (index := observed.row_at(age)) is None:
            return ""
        values, group = {tr("observed"): observed.y[index]}, observed.groups[index]
        if self.appearance.best and (best := self._session.current_best) and best.rates:
            values[tr("best estimate")] = observed.implied(best.rates.by_age)[index]
        if fit and fit.curve and group.last is not None:
            whole = values[tr("model")] = observed.modelled(fit.curve)[index]
            # Components add up to the model only over one year.
            if self.appearance.components and observed.interval == 1 and not brief:
                parts = fit.curve.parts(np.arange(group.first, group.end) + fit.curve.offset)
                means = {tr(COMPONENTS[name].label).lower(): part.mean() for name, part in parts.items()}
                values |= {name: mean for name, mean in means.items() if mean > 0.005 * whole}
        scale = display_scale(entry.job, self.appearance)
        texts = (f"{name} {number_text(value * scale, 3)}" for name, value in values.items() if np.isfinite(value))
        place = tr("Age {0}").format(label := entry.schedule.ages[index].label)
        if observed.interval > 1:
            text = tr("Age {0} after {1} years") if entry.settings.age_at_end else tr("Age {0}, over {1} years")
            place = text.format(label, observed.interval)
        if entry.schedule.is_net and not entry.schedule.has_rates and observed.as_bars:
            place = tr("{0}, per year of age").format(place)
        return "  ·  ".join([place, *texts])

    def _toggle(self, field: str, label: str, shortcut: str) -> QAction:
        action = QAction(label, self, checkable=True, checked=getattr(self.appearance, field))
        action.setShortcut(shortcut)
        action.toggled.connect(lambda on: self._set_appearance(replace(self.appearance, **{field: on})))
        return action

    def _set_appearance(self, appearance: Appearance) -> None:
        self.appearance = appearance
        self.refresh()
        self.appearance_changed.emit()
