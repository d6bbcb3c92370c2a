"""The Model panel: settings and parameters, and the schedules that a change applies to."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import lru_cache
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QMenu, QPushButton, QWidget

from mmsdesk.fitting.initial import initial_curve
from mmsdesk.fitting.pooling import pool_key
from mmsdesk.fitting.result import Interval
from mmsdesk.fitting.settings import Settings
from mmsdesk.gui.fit.copying import copy_commands
from mmsdesk.gui.fit.options import Options
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import tooltip, tr
from mmsdesk.gui.widgets.earlier_fits import EarlierFits
from mmsdesk.gui.widgets.inputs import Choice
from mmsdesk.gui.widgets.layouts import Fold, column, fill, form, row, scrolling
from mmsdesk.gui.widgets.messages import plain_label
from mmsdesk.gui.widgets.parameter_rows import ParameterRows
from mmsdesk.gui.widgets.split_names import SplitNamesDialog
from mmsdesk.model.curve import Curve
from mmsdesk.model.schedule import key_names
from mmsdesk.study import edits
from mmsdesk.study.state import State


class ModelPanel(QWidget):
    # The curve of the user's own values, or None when they have given none.
    previewed = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._earlier = EarlierFits.of(session)
        self._shown: int | None = None
        self._fitted: Curve | None = None  # The latest, kept through a refit so that the rows stay put.
        self.unit_gmr = False
        self.options = Options()
        self.parameters = ParameterRows(fitting=True)
        self.by_peak = QCheckBox(tr("By peak height and age"))
        self.by_peak.setToolTip(tooltip(tr("Show each peak's own height and age in place of a and μ.")))
        self.scope = Choice(tr("Schedules that a change applies to"))
        self.scope.setToolTip(tooltip(tr("Every change below applies to these. Select several in the list.")))
        self.bounds = Fold(tr("Bounds and more"), self.by_peak)
        self.fit_button = QPushButton(tr("Fit"))
        self.fit_button.setToolTip(tooltip(tr("Fitting is automatic. This resumes it after Cancel.")))
        self.reset_button = QPushButton(tr("Reset"))
        self.reset_button.setToolTip(tooltip(tr("Go back to the default settings, with no values of your own.")))
        self.all_button = QPushButton(tr("Apply to All"))
        self.all_button.setToolTip(tooltip(tr("Give every schedule the settings of this one.")))

        self.copy_button = QPushButton(tr("Copy"))
        self.copy_button.setToolTip(tooltip(tr("Copy the fitted parameters.")))
        self.copy_button.setMenu(menu := QMenu(self))
        for label, command in copy_commands(session).items():
            menu.addAction(label, command)

        self.bounds.hide()  # Its button is in the heading, so closed it would only leave a gap.
        heading = row(plain_label(tr("Parameters"), bold=True), None, self.bounds.button)
        body = scrolling(column(self.options, heading, self.bounds, self.parameters, None, margin=6))
        buttons = row(self.reset_button, self.copy_button, self.all_button)
        for button in (self.reset_button, self.copy_button):
            button.setMinimumWidth(60)
        # Outside the scrolling part, so that it is in sight beside whichever setting is changed.
        header = column(form((tr("Changes apply to"), self.scope)), margin=6)
        fill(self, column(header, body, column(self.fit_button, buttons, margin=6), stretch=body))

        self.bounds.button.toggled.connect(self.bounds.setVisible)
        self.bounds.button.toggled.connect(self.refresh)
        self.scope.chosen.connect(self.refresh)
        self.options.changed.connect(self.set_option)
        self.options.leaning_chosen.connect(self._lean_on)
        self.options.keys_wanted.connect(self._split_names)
        self.parameters.moved.connect(self._preview)
        self.parameters.edited.connect(self._constrain)
        self.by_peak.clicked.connect(self.refresh)
        self.fit_button.clicked.connect(session.fit_remaining)
        self.reset_button.clicked.connect(self.reset)
        self.all_button.clicked.connect(self.apply_to_all)

    def refresh(self) -> None:
        session = self._session
        entry, earlier = session.current, self._earlier.fit(session.current)
        fit = session.current_fit or earlier
        self.setEnabled(entry is not None and not entry.schedule.is_net)
        if entry is None or entry.schedule.is_net:
            return
        if entry.id != self._shown:
            self._shown, self._fitted = entry.id, None
            for each in self.parameters.rows.values():
                each.slider.abandon()
        self._fitted = (fit.curve if fit else None) or self._fitted
        settings = entry.settings
        curve = initial_curve(entry.job, self._fitted)
        total, detailed = len(session.state.entries), self.bounds.button.isChecked()
        self.options.present(entry.job, curve.family, _shared_keys(session.state), total, len(self._pool_mates()))
        self.parameters.present(curve, self.by_peak.isChecked(), self._fitted, settings.constraints)
        values = {**fit.curve.search_parameters, **fit.parameters} if fit and fit.curve else {}
        for name, each in self.parameters.rows.items():
            value, interval = values.get(name), fit.intervals.get(name) if fit else None
            if self.unit_gmr and each.parameter.role == "height" and value is not None:
                value /= entry.schedule.gmr
                interval = Interval(*(end / entry.schedule.gmr for end in interval)) if interval else None
            each.present_fit(settings.constraint(name), value, interval, detailed, stale=earlier is not None)
            each.present_notes(fit.notes_on(name) if fit else [])
        self._present_scope()
        self.fit_button.setVisible(session.can_resume)
        if not any(each.slider.isSliderDown() for each in self.parameters.rows.values()):
            unlocked = any(each.initial is not None and not each.fixed for each in settings.constraints.values())
            self.previewed.emit(curve if unlocked else None)

    def _present_scope(self) -> None:
        chosen, total = len(self._session.selection), len(self._session.state.entries)
        this = tr("This schedule only")
        scopes = (
            {"selection": tr("The {0} selected").format(chosen), "this": this} if chosen > 1 else {"selection": this}
        )
        self.scope.set_options(scopes | ({"all": tr("All {0} schedules").format(total)} if total > 1 else {}))
        font = self.scope.font()
        font.setBold(len(self._scope_ids()) > 1)
        self.scope.setFont(font)
        self.all_button.setText(tr("Apply to All {0}").format(total))
        self.all_button.setVisible(total > 1)

    def _pool_mates(self) -> set[int]:
        entry = self._session.current
        if entry is None or (pool := pool_key(entry.job)) is None:
            return set()
        return {each.id for each in self._session.state.entries if pool_key(each.job) == pool}

    def change(self, label: str, change: Callable[[Settings], Settings], also: Iterable[int] = ()) -> None:
        """Change the settings of the schedules in scope, and of any others named."""
        ids = {*self._scope_ids(), *also}
        if not self._session.edit(label, lambda state: edits.change_settings(state, ids, change)):
            self.refresh()
        elif len(ids) > 1:
            self._session.remarked.emit(tr("The change applies to {0} schedules.").format(len(ids)))

    def reset(self) -> None:
        self.change(tr("Reset Settings"), lambda old: edits.for_same_data(Settings(), old))

    def apply_to_all(self) -> None:
        if entry := self._session.current:
            self._session.edit(tr("Apply to All"), lambda state: edits.copy_settings(state, entry.id, state.by_id))

    def _scope_ids(self) -> list[int]:
        session = self._session
        this = [session.current] if session.current else []
        entries = {"selection": session.selection, "this": this, "all": session.state.entries}[self.scope.value]
        return [entry.id for entry in entries]

    def set_option(self, name: str, value: Any) -> None:
        if name == "only_initial" and value:
            # Start from the curve on screen, not from the standard.
            study, ids = self._session.study, self._scope_ids()
            self._session.edit(tr("Change Settings"), lambda _: edits.start_from_own_values(study, ids))
        elif name in ("family", "age_offset") and (mates := self._pool_mates()):
            # A pool shares these, and changing them for one member would leave it alone.
            self.change(tr("Change Settings"), lambda old: replace(old, **{name: value}), mates)
        elif name in ("interval", "age_at_end"):  # These describe the data, which came together.
            self.change(tr("Change Settings"), lambda old: replace(old, **{name: value}), self._session.state.by_id)
        else:
            self.change(tr("Change Settings"), lambda old: replace(old, **{name: value}))

    def _lean_on(self, choice: str | tuple[str, ...] | None) -> None:
        lean, pool = (None, choice) if isinstance(choice, tuple) else (choice, None)
        entry = self._session.current
        # A pool is made and ended for all, since a pool of the selection alone would seldom be meant.
        pooling = pool is not None or (entry is not None and entry.settings.pool is not None)
        others = self._session.state.by_id if pooling else ()
        self.change(tr("Change Leaning"), lambda old: replace(old, lean=lean, pool=pool), others)

    def _split_names(self) -> None:
        self.refresh()
        SplitNamesDialog(self, self._session).open()

    def _constrain(self, name: str, changes: dict[str, Any]) -> None:
        self.change(tr("Change {0}").format(name), lambda old: old.with_constraint(name, **changes))

    def _preview(self, name: str, value: float) -> None:
        if entry := self._session.current:
            self.previewed.emit(initial_curve(entry.job, self._fitted, {name: value}))


@lru_cache(maxsize=1)
def _shared_keys(state: State) -> list[str]:
    """A key with a value of its own for every schedule would pool nothing."""
    schedules = [entry.schedule for entry in state.entries]
    return [key for key in key_names(schedules) if len({each.keys.get(key) for each in schedules}) < len(schedules)]
