"""The Project page: a table of regions, the choices about it, and a view of each result."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QPushButton, QStackedWidget, QTabBar, QWidget

from mmsdesk.fitting.result import Fit
from mmsdesk.gui.project.controls import Controls
from mmsdesk.gui.project.grid import RegionsModel
from mmsdesk.gui.project.panel import InputsPanel
from mmsdesk.gui.project.sources import Sources
from mmsdesk.gui.project.views import VIEWS, ViewOptions
from mmsdesk.gui.project.yearly.page import YearlyPage
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import Text, in_words, tr
from mmsdesk.gui.widgets.grids import EditableGrid, Place
from mmsdesk.gui.widgets.layouts import Stack, column, fill, row, splitter
from mmsdesk.gui.widgets.messages import Notes, plain_label
from mmsdesk.gui.widgets.outcome import Outcome, OutcomeView
from mmsdesk.gui.worker import Task
from mmsdesk.model.errors import InputError
from mmsdesk.projection.checks import cell_faults
from mmsdesk.projection.regions import LABELS
from mmsdesk.smoothing.result import BEST, Smoothed
from mmsdesk.study.sections.project.inputs import ProjectInputs
from mmsdesk.study.sections.project.results import SCENARIOS, ProjectResults, titled
from mmsdesk.study.state import State

_LANE = "project"
_TABS = ("data", *VIEWS)


class _Basis(NamedTuple):
    state: State
    fits: list[Fit]
    estimates: list[Smoothed]


class _Checked(NamedTuple):
    faults: dict[Place, str]
    problem: Text | None
    notes: list[Text]


class ProjectPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.sources = Sources(self, session)
        self.panel = InputsPanel(session, row(*self.sources.small_buttons()))
        self._tabs = QTabBar(documentMode=True, expanding=False)
        self._tabs.setAccessibleName(tr("Views"))
        for title in (tr("Data"), *(tr(view.title) for view in VIEWS.values())):
            self._tabs.addTab(title)
        self._model = RegionsModel(session)
        self.grid, self.messages = EditableGrid(tr("Regions"), self._model), Notes(lines=3)
        self._export = QPushButton(tr("Export Tables…"))
        self.controls, self.outcome = Controls(), OutcomeView(session, _LANE)
        self._views = Stack()
        self._views.addWidget(column(self.messages, self.grid, stretch=self.grid))
        self._views.addWidget(column(self.controls, self.outcome, stretch=self.outcome))
        heading = row(self._tabs, self.controls.of_scenario, self._export, stretch=[self._tabs])
        right = column(heading, self._views, stretch=self._views, margin=4)
        self._stack = QStackedWidget()
        self._stack.addWidget(self._welcome())
        self._stack.addWidget(splitter("project-page", (self.panel, 320), (right, 1040)))
        self.yearly = YearlyPage(session, row(*self.sources.small_buttons()))
        self._stack.addWidget(self.yearly)
        fill(self, self._stack)
        self._presented: State | None = None
        self._is_new = True  # A table that has just arrived shows its projection, if it has no faults.
        # The latest results, and what they were made from. Only the worker's lane touches them.
        self._latest: tuple[object, ProjectResults] | None = None

        for signal in (session.changed, session.settled, self._tabs.currentChanged, self.controls.changed):
            signal.connect(self.refresh)
        session.estimated.connect(self._take_estimates)
        for arrival in (session.opened, self.sources.arrived):
            arrival.connect(self._arrive)
        self.panel.flows.turned.connect(lambda: self.choose("flows"))
        self.panel.scenario.edited.connect(self._show_scenario)
        self.outcome.row_chosen.connect(self._choose_flow)
        self._export.clicked.connect(self.outcome.export_tables)

    @property
    def view(self) -> str:
        return _TABS[self._tabs.currentIndex()]

    def choose(self, name: str) -> None:
        self._is_new = False
        self._tabs.setCurrentIndex(_TABS.index(name))
        self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        if not self.isVisible():
            return
        study, view = self._session.study, self.view
        state, inputs = study.state, ProjectInputs.of(study.state)
        basis = _Basis(state, study.fits(), list(study.estimates().values()))
        self._stack.setCurrentIndex(2 if inputs.yearly else inputs.table is not None)
        self.yearly.refresh()
        if inputs.table is None:
            self._session.worker.cancel(_LANE)
            return
        if state is not self._presented:
            self._presented = state
            self._model.present(inputs.table)
            self.panel.present(inputs)
        self._views.setCurrentIndex(view != "data")
        self._export.setVisible(view != "data")
        shown = VIEWS[view].controls if view in VIEWS else ()
        self.controls.present(inputs, shown, may_switch=view not in ("data", SCENARIOS))
        if view == "data":
            self._session.worker.submit(_LANE, partial(self._check, basis), self._show_checked)
            return
        work = partial(self._work, basis, view, self.controls.choices(self.panel.flows.flow))
        if not self.controls.year.isSliderDown():
            self.outcome.mark_outdated()
        self._session.worker.submit(_LANE, work, self._present, self.outcome.refuse)

    def _welcome(self) -> QWidget:
        text = tr(
            "Open a table of population, births, deaths and moves, by region and age.\n\n"
            "With both sexes, it is projected year by year, with migration from abroad and changing rates.\n"
            "With one, it gets the multiregional life table and projection of Rogers (1978)."
        )
        labels = plain_label(tr("Project a population"), bold=True, scale=1.8), plain_label(text, scale=1.1)
        for label in labels:
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
            label.setContentsMargins(0, 0, 0, 16)
        return column(None, *labels, row(None, *self.sources.large_buttons(), None), None, None)

    def _take_estimates(self) -> None:
        if ProjectInputs.of(self._session.state).curve == BEST:
            self.refresh()

    def _arrive(self) -> None:
        self.choose("data")
        self._is_new = True
        self.yearly.arrive()

    def _show_scenario(self) -> None:
        if self.controls.of_scenario.isHidden() or not self.controls.of_scenario.isChecked():
            self.choose(SCENARIOS)

    def _choose_flow(self, index: QModelIndex) -> None:
        if self.view == "flows":
            self.panel.flows.choose(*self.outcome.tables[0].rows_model.rows[index.row()][:2])

    def _results_for(self, basis: _Basis) -> ProjectResults:
        if self._latest is None or self._latest[0] != basis:
            self._latest = basis, ProjectResults(*basis)
        return self._latest[1]

    def _check(self, basis: _Basis, _: Task) -> _Checked:
        project = self._results_for(basis)
        inputs = project.inputs
        assert inputs.table is not None
        faults = {(row, at + len(LABELS)): in_words(message) for row, at, message in cell_faults(inputs.table)}
        try:
            return _Checked(faults, None, [*project.base.warnings, *project.rates.notes, *inputs.notes])
        except InputError as error:
            return _Checked(faults, error.message, list(inputs.notes))

    def _show_checked(self, checked: _Checked) -> None:
        self._model.faults = checked.faults
        self._model.repaint()
        self.messages.present([checked.problem] if checked.problem else [], checked.notes, failed=True)
        is_new, self._is_new = self._is_new, False
        if is_new and not checked.problem:
            self.choose("projection")

    def _work(self, basis: _Basis, view: str, choices: ViewOptions, _: Task) -> tuple[Outcome, int | None]:
        project = self._results_for(basis)
        report = project.report(view, choices.of_scenario)
        figure = replace(VIEWS[view].draw(project, choices), subject=(view, basis.state, choices._replace(step=0)))
        tables = titled(view, report)
        if view != SCENARIOS:
            tables = {**report.summaries, **tables}
        if choices.of_scenario:
            note = f"{tr('This is the scenario.')} {figure.note}".strip()
            figure = replace(figure, title=tr("{0} (scenario)").format(figure.title), note=note)
            tables = {tr("{0} (scenario)").format(title): table for title, table in tables.items()}
        outcome = Outcome(figure, tables, [*report.notes, *project.rates.notes], report.warnings)
        return outcome, len(project.base.dates) - 1 if "step" in VIEWS[view].controls else None

    def _present(self, found: tuple[Outcome, int | None]) -> None:
        outcome, steps = found
        self.outcome.present(outcome)
        if steps is not None:
            self.controls.set_steps(steps)
