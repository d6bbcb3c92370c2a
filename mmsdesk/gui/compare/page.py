"""The Compare page: a choice of view, its controls, and what it shows."""

from collections.abc import Mapping
from dataclasses import fields
from functools import partial
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QPushButton, QTabBar, QWidget

from mmsdesk.analysis.common import Analysis, CurveName, Request
from mmsdesk.analysis.tables import COMPARISONS, analyse
from mmsdesk.fitting.result import Fit
from mmsdesk.gui.compare.view import View
from mmsdesk.gui.compare.views import VIEWS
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


class ComparePage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._tabs = QTabBar(documentMode=True, expanding=False)
        self._bars = Stack()
        self._controls: dict[str, dict[str, Choice]] = {}
        self._labelled: dict[Choice, QWidget] = {}
        for view in VIEWS.values():
            self._tabs.addTab(tr(view.title))
            self._add_controls(view)
        self._question = ElidedLabel(bold=True, scale=1.1)
        self.keep = QCheckBox(tr("Keep in Workbook"))
        self.keep.setToolTip(tooltip(tr("The saved workbook gets these tables, as they are set up and filtered now.")))
        export = QPushButton(tr("Export Tables…"))
        self.outcome = OutcomeView(session, "compare")
        heading = row(self._question, self.keep, export, stretch=[self._question])
        fill(self, column(self._tabs, heading, self._bars, self.outcome, stretch=self.outcome, margin=4))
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
        self.keep.clicked.connect(self._keep)
        export.clicked.connect(self.outcome.export_tables)

    @property
    def view(self) -> View:
        return list(VIEWS.values())[self._tabs.currentIndex()]

    @property
    def controls(self) -> dict[str, Choice]:
        return self._controls[self.view.name]

    def choose(self, name: str) -> None:
        self._tabs.setCurrentIndex(list(VIEWS).index(name))

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        if not self.isVisible():
            return
        session, view = self._session, self.view
        entries = session.visible
        self._bars.setCurrentIndex(self._tabs.currentIndex())
        self._question.set_text(tr(view.question))
        self.keep.setChecked(view.name in inputs.CompareInputs.of(session.state).kept)
        schedules = [entry.schedule for entry in entries if not entry.schedule.is_net]
        for control in view.controls:
            self.controls[control.name].set_options(control.options(schedules))
        if self._curve and "curve" in self.controls:
            self.controls["curve"].set_value(self._curve)
        choices = {name: choice.value for name, choice in self.controls.items()}
        for control in view.controls:
            self._labelled[self.controls[control.name]].setVisible(control.applies(choices))
        if view.follows_selection:
            choices["current"] = session.current.schedule.name if session.current else None
        request = self._request()
        fits = session.study.fits(entries) if COMPARISONS[view.name].needs_fits(request) else []
        estimates = session.study.estimates() if request.curve == BEST else {}
        if (asked := (view.name, entries, fits, estimates, choices)) != self._asked:
            self._asked = asked
            self.outcome.compute(partial(self._work, view, entries, fits, estimates, request, choices))

    def _add_controls(self, view: View) -> None:
        choices = self._controls[view.name] = {each.name: Choice(tr(each.label)) for each in view.controls}
        for name, choice in choices.items():
            choice.setMinimumContentsLength(11)
            choice.chosen.connect(self._choose_curve if name == "curve" else self.refresh)
            self._labelled[choice] = row(choice.accessibleName(), choice)
        self._bars.addWidget(row(*(self._labelled[choice] for choice in choices.values()), None))

    def _choose_curve(self, curve: CurveName) -> None:
        self._curve = curve
        self.refresh()

    def _catch_up(self) -> None:
        if "compare" not in self._session.worker.tasks:
            self.refresh()

    def _request(self) -> Request:
        choices = {name: choice.value for name, choice in self.controls.items()}
        names = {each.name for each in self.view.controls if each.applies(choices)} & _REQUEST_FIELDS
        return Request(**{name: choices[name] for name in names})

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
        basis = view.name, entries, fits, estimates, request
        if self._latest is None or self._latest[0] != basis:
            self._latest = basis, analyse(view.name, material, request)
        analysis = self._latest[1]
        figure = view.draw(material.without_net(), request, analysis, choices)
        return Outcome(figure, {tr(view.title): analysis.table, **analysis.details}, analysis.notes)

    def _keep(self, keep: bool) -> None:
        name, request, chosen = self.view.name, self._request() if keep else None, self._session.filter
        self._session.edit(tr("Keep in Workbook"), lambda state: inputs.keep(state, name, request, chosen))
