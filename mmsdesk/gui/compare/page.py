"""The Compare page: a choice of view, its controls, and what it shows."""

import time
from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QMenu, QPushButton, QTabBar, QWidget

from mmsdesk.analysis.common import Analysis, CurveName, Request
from mmsdesk.analysis.measured import narrowed
from mmsdesk.analysis.tables import COMPARISONS, analyse
from mmsdesk.fitting.result import Fit
from mmsdesk.gui.compare.key_offer import KeyOffer
from mmsdesk.gui.compare.narrowing import KeyFilters
from mmsdesk.gui.compare.view import View
from mmsdesk.gui.compare.views import MAIN_VIEWS, VIEWS
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import tooltip, tr
from mmsdesk.gui.widgets.inputs import Choice
from mmsdesk.gui.widgets.layouts import Stack, column, fill, row
from mmsdesk.gui.widgets.messages import ElidedLabel
from mmsdesk.gui.widgets.outcome import Outcome, OutcomeView
from mmsdesk.gui.worker import Task
from mmsdesk.smoothing.result import BEST
from mmsdesk.study.estimates import Estimates
from mmsdesk.study.sections.compare import inputs, results
from mmsdesk.study.state import Entry

_REQUEST_FIELDS = {each.name for each in fields(Request)}
_PART_SECONDS = 1.5  # Between two showings of results that are still coming in.


class ComparePage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._tabs = QTabBar(documentMode=True, expanding=False, drawBase=False)
        self._tabs.setAccessibleName(tr("Views"))
        self._bars = Stack()
        self._controls: dict[str, dict[str, Choice]] = {}
        self._labelled: dict[Choice, QWidget] = {}
        self._filters: dict[str, KeyFilters] = {}
        self.more = QPushButton(tr("More Views"), flat=True)
        menu = QMenu(self.more)
        self.more.setMenu(menu)
        for index, view in enumerate(VIEWS.values()):
            self._tabs.addTab(tr(view.title))
            self._tabs.setTabToolTip(index, tooltip(tr(view.question)))
            if index >= MAIN_VIEWS:
                self._tabs.setTabVisible(index, False)
                menu.addAction(f"{tr(view.title)}:  {tr(view.question)}", partial(self.choose, view.name))
            self._add_controls(view)
        self._question = ElidedLabel(bold=True, scale=1.1)
        self.keep = QCheckBox(tr("Keep in Workbook"))
        self.keep.setToolTip(tooltip(tr("The saved workbook gets these tables, as they are set up and filtered now.")))
        self.export = QPushButton(tr("Export Tables…"))
        self.outcome = OutcomeView(session, "compare")
        self.offer = KeyOffer(session)
        top = row(self._tabs, self.more, None, self.keep, self.export)
        fill(self, column(top, self.offer, self._question, self._bars, self.outcome, stretch=self.outcome, margin=4))
        self._curve: CurveName | None = None  # Once chosen, it holds in every view that offers it.
        self._asked: object = None
        # The latest analysis, and what it was made from. Only the worker's lane touches it.
        self._latest: tuple[object, Analysis] | None = None

        # While fits stream in, the view follows them every so often.
        self._soon = QTimer(self, singleShot=True, interval=2000)
        self._soon.timeout.connect(self._catch_up)
        session.fitted.connect(lambda: self._soon.isActive() or self._soon.start())
        for signal in (self._tabs.currentChanged, session.listed, session.settled, session.estimated, session.selected):
            signal.connect(self.refresh)
        # The offer goes once it is answered, and would leave the keyboard nowhere.
        for button in (self.offer.accept_button, self.offer.decline_button):
            button.clicked.connect(lambda: next(iter(self.controls.values())).setFocus())
        self.keep.clicked.connect(self._keep)
        self.export.clicked.connect(self.outcome.export_tables)
        session.worker.activity_changed.connect(self._allow_export)

    @property
    def view(self) -> View:
        return list(VIEWS.values())[self._tabs.currentIndex()]

    @property
    def controls(self) -> dict[str, Choice]:
        return self._controls[self.view.name]

    @property
    def filters(self) -> dict[str, Choice]:
        """The lists that narrow this view, by key."""
        return self._filters[self.view.name].choices

    def choose(self, name: str) -> None:
        """Show a view. One from the menu takes the place of the last such tab."""
        chosen = list(VIEWS).index(name)
        with QSignalBlocker(self._tabs):  # Hiding the current tab would turn to its neighbour on the way.
            for index in range(MAIN_VIEWS, len(VIEWS) if chosen >= MAIN_VIEWS else 0):
                self._tabs.setTabVisible(index, index == chosen)
            self._tabs.setCurrentIndex(chosen)
        self._tabs.setTabText(chosen, tr(self.view.title))  # Qt lays the tabs out again for this, but not for hiding.
        self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        if not self.isVisible():
            return
        session, view = self._session, self.view
        entries = session.visible
        self._bars.setCurrentIndex(self._tabs.currentIndex())
        self._question.set_text(tr(view.question))
        self.offer.refresh(needed=view.name == "trends")
        self.keep.setChecked(view.name in inputs.CompareInputs.of(session.state).kept)
        schedules = [entry.schedule for entry in entries if not entry.schedule.is_net]
        for control in view.controls:
            self.controls[control.name].set_options(control.options(schedules))
        if self._curve and "curve" in self.controls:
            self.controls["curve"].set_value(self._curve)
        choices = {name: choice.value for name, choice in self.controls.items()}
        for control in view.controls:
            self._labelled[self.controls[control.name]].setVisible(control.applies(choices))
        self._filters[view.name].offer(view.narrowing(schedules, choices) if view.narrowing else {})
        if view.follows_selection:
            choices["current"] = session.current.schedule.name if session.current else None
        request = self._request()
        fits = session.study.fits(entries) if COMPARISONS[view.name].needs_fits(request) else []
        estimates = session.study.estimates() if request.curve == BEST else {}
        if (asked := (view.name, entries, fits, estimates, request, choices)) != self._asked:
            self._asked = asked
            self.outcome.compute(partial(self._work, view, entries, fits, estimates, request, choices))

    def _add_controls(self, view: View) -> None:
        choices = self._controls[view.name] = {each.name: Choice(tr(each.label)) for each in view.controls}
        for (name, choice), control in zip(choices.items(), view.controls, strict=True):
            choice.setMinimumContentsLength(control.letters)
            choice.setMaxVisibleItems(20)
            choice.chosen.connect(self._choose_curve if name == "curve" else self.refresh)
            self._labelled[choice] = row(choice.accessibleName(), choice)
        filters = self._filters[view.name] = KeyFilters()
        filters.changed.connect(self.refresh)
        self._bars.addWidget(row(*(self._labelled[choice] for choice in choices.values()), filters, None))

    def _allow_export(self) -> None:
        self.export.setEnabled(self.outcome.outcome is not None)

    def _choose_curve(self, curve: CurveName) -> None:
        self._curve = curve
        self.refresh()

    def _catch_up(self) -> None:
        if "compare" not in self._session.worker.tasks:
            self.refresh()

    def _request(self) -> Request:
        choices = {name: choice.value for name, choice in self.controls.items()}
        names = {each.name for each in self.view.controls if each.applies(choices)} & _REQUEST_FIELDS
        return Request(**{name: choices[name] for name in names}, only=self._filters[self.view.name].only)

    def _work(
        self,
        view: View,
        entries: list[Entry],
        fits: list[Fit],
        estimates: Estimates,
        request: Request,
        choices: Mapping[str, Any],
        task: Task,
    ) -> Outcome:
        material = results.material(entries, fits, estimates, task.checkpoint)

        def outcome(analysis: Analysis) -> Outcome:
            basis = narrowed(material.without_net(), request), request, analysis
            own = {tr(view.title): analysis.table, **analysis.details}
            tables = view.tables(*basis, choices) if view.tables else own
            return Outcome(view.draw(*basis, choices), tables, analysis.notes, answer=view.answer(*basis))

        next_part = time.monotonic()

        def progress(done: int, total: int, so_far: Callable[[], Analysis]) -> None:
            nonlocal next_part
            if (start := time.monotonic()) < next_part:
                task.deliver(lambda _: self.outcome.show_progress(done, total), None)
                return
            task.deliver(partial(self.outcome.present_part, done=done, total=total), outcome(so_far()))
            # Making a large table must not take the time that the fits need.
            next_part = time.monotonic() + max(_PART_SECONDS, 5 * (time.monotonic() - start))

        asked = view.name, entries, fits, estimates, request
        if self._latest is None or self._latest[0] != asked:
            self._latest = asked, analyse(view.name, replace(material, progress=progress), request)
        return outcome(self._latest[1])

    def _keep(self, keep: bool) -> None:
        name, request, chosen = self.view.name, self._request() if keep else None, self._session.filter
        self._session.edit(tr("Keep in Workbook"), lambda state: inputs.keep(state, name, request, chosen))
