"""The Estimate page: questions on the left, and the schedule that they give on the right."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QPushButton, QWidget

from mmsdesk.estimation.net import NET_METHODS
from mmsdesk.estimation.tables import as_schedule
from mmsdesk.fitting.result import Fit
from mmsdesk.fitting.settings import AUTO, Settings
from mmsdesk.gui.estimate.outcomes import flow_outcome, net_outcome
from mmsdesk.gui.estimate.questions import Questions
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import in_words, tr
from mmsdesk.gui.widgets.layouts import Fold, column, fill, row, scrolling, splitter
from mmsdesk.gui.widgets.outcome import Outcome, OutcomeView
from mmsdesk.gui.widgets.parameter_rows import ParameterRows
from mmsdesk.gui.worker import Task
from mmsdesk.model.curve import Curve
from mmsdesk.model.errors import InputError
from mmsdesk.model.schedule import Schedule
from mmsdesk.study import edits
from mmsdesk.study.opening import Import
from mmsdesk.study.sections.estimate.inputs import EstimateInputs
from mmsdesk.study.sections.estimate.populations import offered_populations, population_of
from mmsdesk.study.sections.estimate.results import net_result_of, results_of, standards
from mmsdesk.study.state import State

# Answers that leave the shape alone, and so keep the parameters that were adjusted by hand.
_AFTER_SHAPE = {
    "add",
    "add_from",
    "scale",
    "gmr",
    "crude_rate",
    "totals",
    "population",
    "width",
    "observed",
    "both_sexes",
}


class _Made(NamedTuple):
    outcome: Outcome
    schedules: Sequence[Schedule]  # What would join the study, and with which settings.
    settings: Settings
    shape: Curve | None = None  # Whose parameters can be adjusted.


class EstimatePage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._made: _Made | None = None
        self.questions = Questions(session)
        self.parameters = ParameterRows()
        self._adjust = Fold(tr("Adjust the parameters, at unit GMR"), self.parameters)
        self.outcome = OutcomeView(session, "estimate")
        self.join_button = QPushButton(tr("Add to Study"))
        export = QPushButton(tr("Export Tables…"))
        body = scrolling(column(self.questions, self._adjust, None, margin=6))
        panel = column(body, column(row(self.join_button, export), margin=6), stretch=body)
        fill(self, splitter("estimate-page", (panel, 380), (self.outcome, 980)))

        self.questions.moved.connect(lambda name, value: self._compute(self._with(name, value)))
        self.questions.answered.connect(self.answer)
        self.questions.imported.connect(self._take_in)
        self.questions.population_taken.connect(self._take_population)
        self.questions.refused.connect(session.refused)
        self.parameters.moved.connect(
            lambda name, value: self._compute(self._with("adjustments", self._adjusted(name, value)))
        )
        self.parameters.edited.connect(lambda name, c: self.answer("adjustments", self._adjusted(name, c["initial"])))
        self.join_button.clicked.connect(self._join)
        export.clicked.connect(self.outcome.export_tables)
        session.changed.connect(self.refresh)
        session.settled.connect(self.refresh)

    @property
    def inputs(self) -> EstimateInputs:
        return EstimateInputs.of(self._session.state)

    def answer(self, name: str, value: Any) -> None:
        self._change(self._with(name, value))

    def _take_in(self, name: str, found: Import[Any]) -> None:
        inputs = self._with(name, found.content)
        self._change(replace(inputs, paths={**inputs.paths, name: found.source.path}))

    def _take_population(self, schedules: tuple[Schedule, ...]) -> None:
        try:
            inputs = self._with("population", population_of(schedules))
        except InputError as error:
            self._session.refused.emit(in_words(error.message))
            return
        inputs = inputs.with_answer("both_sexes", len(schedules) == 2, self._session.state)
        self._change(replace(inputs, paths={**inputs.paths, "population": None}))

    def _change(self, inputs: EstimateInputs) -> None:
        if inputs == self.inputs:
            self.refresh()
        else:
            self._session.edit(tr("Change Estimate"), lambda state: state.with_inputs(inputs))

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        if self.isVisible():
            names = [entry.schedule.name for entry in self._session.state.entries]
            self.questions.offer_populations(offered_populations(self._session.state))
            self.questions.present(self.inputs.answers, standards(self._session.study.fits()), names)
            self._compute(self.inputs)

    def _with(self, name: str, value: Any) -> EstimateInputs:
        """Return the inputs with one answer changed, and those reset that depended on it."""
        changes = {**({} if name in _AFTER_SHAPE else {"adjustments": {}}), name: value}
        if name == "add":
            changes["add_from"] = None
        inputs = self.inputs
        answers = {**inputs.answers, **changes}
        if answers["method"] == "profile" and answers["scale"] == "crude":
            changes["scale"] = "gmr"  # A profile's own crude rate.
        for question, answer in changes.items():
            inputs = inputs.with_answer(question, answer, self._session.state)
        return inputs

    def _adjusted(self, name: str, value: float | None) -> dict[str, float]:
        adjusted = {**self.inputs.recipe.adjustments, name: value}
        return {each: number for each, number in adjusted.items() if number is not None}

    def _compute(self, inputs: EstimateInputs) -> None:
        self._made = None
        work = partial(_work, inputs, self._session.state, self._session.study.fits())
        self._session.worker.submit("estimate", work, self._present, self._refuse)

    def _present(self, made: _Made) -> None:
        self._made = made
        self.outcome.present(made.outcome)
        self.join_button.setEnabled(True)
        self._adjust.setVisible(made.shape is not None)
        if made.shape:
            self.parameters.present(made.shape)

    def _refuse(self, reason: InputError) -> None:
        self.join_button.setEnabled(False)
        if self.inputs.recipe.method in NET_METHODS:
            self._adjust.hide()
        self.outcome.refuse(reason)

    def _join(self) -> None:
        if self._made is not None:
            schedules, settings = self._made.schedules, self._made.settings
            self._session.edit(tr("Add Estimate"), lambda s: edits.add_schedules(s, schedules, settings, added=True))
            self._session.select(self._session.state.entries[-1].id)


def _work(inputs: EstimateInputs, state: State, fits: list[Fit], _: Task) -> _Made:
    if inputs.recipe.method in NET_METHODS:
        found = net_result_of(inputs)
        return _Made(net_outcome(found, inputs.recipe.method), found.schedules, Settings())
    results = results_of(inputs, state, fits)
    observed = state.find(inputs.observed)
    outcome = flow_outcome(list(results.values()), inputs, observed.schedule if observed else None)
    schedules = [as_schedule(result.estimate, sex) for sex, result in results.items()]
    families = {each.estimate.curve.family.name if each.estimate.curve else AUTO for each in results.values()}
    settings = Settings(families.pop() if len(families) == 1 else AUTO)
    return _Made(outcome, schedules, settings, results[None].shape.curve if None in results else None)
