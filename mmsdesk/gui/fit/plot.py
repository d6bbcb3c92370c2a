"""The current schedule's plot, with its heading and its read-out, or the plots of all at once."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QStackedWidget, QToolButton, QWidget

from mmsdesk.fitting.objectives import fit_index
from mmsdesk.fitting.result import Fit
from mmsdesk.gui.figures.fits import Appearance, Earlier, display_scale, fit_figure
from mmsdesk.gui.figures.schedules import Observed, smooth_ages
from mmsdesk.gui.figures.spec import Figure, Line
from mmsdesk.gui.figures.view import FigureView
from mmsdesk.gui.fit.overview import Overview
from mmsdesk.gui.fit.plot_editor import PlotEditor, Scene
from mmsdesk.gui.fit.plot_labels import Readout, Title
from mmsdesk.gui.fit.releasing import add_release_menu
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import in_words, number_text, tooltip, tr
from mmsdesk.gui.widgets.earlier_fits import EarlierFits
from mmsdesk.gui.widgets.layouts import column, fill, row
from mmsdesk.gui.widgets.messages import ElidedLabel
from mmsdesk.model.arrays import Floats
from mmsdesk.model.components import COMPONENTS
from mmsdesk.model.curve import Curve
from mmsdesk.model.messages import sentences
from mmsdesk.smoothing.result import Smoothed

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
        self.appearance = Appearance(residuals=False)
        self._earlier = EarlierFits.of(session)
        self._last_best: dict[int, Smoothed] = {}  # Of the schedule on show alone, by its id.
        self._base = Figure()
        self._inputs: object = None
        self._observed: Observed | None = None
        self._overlays: dict[str, _Overlay] = {}  # By purpose.
        self._lines: dict[_Overlay, Line] = {}
        self._pinned: Fit | None = None
        self.title = Title()
        self.purposes = ElidedLabel()
        self.view = FigureView(tr("Plot of the current schedule"))
        self.readout = Readout(self.view)
        self.overview = Overview(session)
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
        session.opened.connect(self._forget)
        session.estimated.connect(self.refresh)
        self.toggles["residuals"].setToolTip(tooltip(tr("Show the observed values less the model's.")))
        self.toggles["unit_gmr"].setToolTip(tooltip(tr("Divide rates and fitted heights by the observed GMR.")))
        self._lay_out()

    def _lay_out(self) -> None:
        self.show_button = QToolButton(autoRaise=True, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self.show_button.setText(tr("Show"))
        self.show_button.setToolTip(tooltip(tr("Choose what the plot shows, and on what scale.")))
        self.show_button.setMenu(menu := QMenu(self))
        menu.setToolTipsVisible(True)
        menu.addActions(list(self.toggles.values()))
        at_once = self.toggles["overview"] = QAction(tr("All at Once"), self, checkable=True)
        at_once.setShortcut("Ctrl+G")
        at_once.setToolTip(tooltip(tr("Show a small plot of every listed schedule.")))
        at_once.toggled.connect(self._show_overview)
        self.overview.opened.connect(lambda: at_once.setChecked(False))
        self.overview.counted.connect(self._name)
        self.overview_button = QToolButton()
        self.overview_button.setDefaultAction(at_once)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.view)
        self._stack.addWidget(self.overview)
        self.overview.order.hide()
        heading = row(self.title, self.overview.order, self.show_button, self.overview_button, stretch=[self.title])
        fill(self, column(heading, self.purposes, self._stack, stretch=self._stack))

    def _show_overview(self, on: bool) -> None:
        self._stack.setCurrentWidget(self.overview if on else self.view)
        self.overview.order.setVisible(on)
        self.show_button.setHidden(on)
        self.toggles["overview"].setIconText(tr("One at a Time") if on else tr("All at Once"))
        self._name()
        (self.overview if on else self.overview_button).setFocus()

    def _name(self) -> None:
        if self.toggles["overview"].isChecked():
            count = tr("{0} of {1}").format(len(self._session.visible), len(self._session.state.entries))
            self.title.set_text(tr("{0}  ·  {1} shown").format(self._base.title, count))
        else:
            self.title.set_text(self._base.title)

    def refresh(self) -> None:
        entry, fit = self._session.current, self._session.current_fit
        best = self._session.current_best
        self.purposes.set_text(text := self._purposes())
        self.purposes.setVisible(bool(text))
        self.view.set_hint(self._hint())
        if (inputs := (entry, fit, best, self.appearance, self._session.fitting)) == self._inputs:
            return
        self._inputs, self._lines = inputs, {}
        self._observed = Observed(entry.job) if entry else None
        last_best = (best or self._last_best.get(entry.id)) if entry else None
        self._last_best = {entry.id: last_best} if entry and last_best else {}
        earlier = Earlier(self._earlier.fit(entry), last_best)
        self._base = fit_figure(entry.job, fit, self.appearance, best, earlier) if entry else Figure()
        self._name()
        is_net = entry is not None and entry.schedule.is_net
        for name, action in self.toggles.items():
            action.setEnabled(name in ("best", "overview") or not is_net)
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
        self.readout.set_text("  ·  ".join(filter(None, (text, advice))))

    def _purposes(self) -> str:
        """Say why there is no best estimate, or how to read net migration. Mostly there is nothing to say."""
        entry, fit, best = self._session.current, self._session.current_fit, self._session.current_best
        if entry is None:
            return ""
        if best is None and not self._session.estimating:
            return tr("The best estimate was cancelled. Choose Fit › Fit Remaining Schedules.")
        if best is not None and best.rates is None:
            return tr("No best estimate. {0}").format(in_words(sentences(best.notes)))
        if entry.schedule.is_net:
            reason = in_words(sentences(fit.warnings)) if fit else ""
            return tr("Above zero, more arrive than leave. {0}").format(reason)
        return ""

    def _hint(self) -> str:
        """Say which curve is for what."""
        entry, best = self._session.current, self._session.current_best
        if entry is None or best is None or best.rates is None or not self.appearance.best:
            return ""
        if entry.schedule.is_net:
            return tr("The best estimate gives the net migration to use.")
        if entry.settings.interval > 1:
            return tr("The 1-year best estimate gives the rates to use.")
        return tr("The best estimate gives the rates to use.")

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
        self.overview.set_log(appearance.log)
        self.refresh()
        self.appearance_changed.emit()

    def _forget(self) -> None:
        """Another study's schedule may have the id of the one that was on show."""
        self._last_best, self._inputs = {}, None
        self.refresh()
