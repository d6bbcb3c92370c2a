"""The Estimate page: questions on the left, and the schedule that they give on the right."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QPushButton, QWidget

from mmsdesk.estimation.estimate import AGES, Estimate
from mmsdesk.estimation.populations import ByAge
from mmsdesk.estimation.recipe import Result
from mmsdesk.estimation.tables import as_schedule
from mmsdesk.fitting.objectives import fit_index
from mmsdesk.fitting.result import Fit, Job
from mmsdesk.fitting.settings import AUTO, Settings
from mmsdesk.gui.estimate.questions import Questions
from mmsdesk.gui.figures.schedules import FITTED_COLOUR, Observed, component_lines, smooth_ages, turning_points
from mmsdesk.gui.figures.spec import Axis, Figure, Layer, Line, Pane
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import number_text, tr
from mmsdesk.gui.widgets.layouts import Fold, column, fill, row, scrolling, splitter
from mmsdesk.gui.widgets.outcome import Outcome, OutcomeView
from mmsdesk.gui.widgets.parameter_rows import ParameterRows
from mmsdesk.gui.worker import Task
from mmsdesk.model.errors import InputError
from mmsdesk.model.measures import measures
from mmsdesk.model.schedule import Schedule
from mmsdesk.study import edits
from mmsdesk.study.opening import Import
from mmsdesk.study.sections.estimate.inputs import EstimateInputs
from mmsdesk.study.sections.estimate.results import result_of, standards, tables_of
from mmsdesk.study.state import State

# Answers that leave the shape alone, and so keep the parameters that were adjusted by hand.
_AFTER_SHAPE = {"add", "add_from", "scale", "gmr", "crude_rate", "totals", "population", "width", "observed"}


class EstimatePage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.result: Result | None = None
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

    def _take_in(self, name: str, found: Import[ByAge]) -> None:
        inputs = self._with(name, found.content)
        self._change(replace(inputs, paths={**inputs.paths, name: found.source.path}))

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
        self.result = None
        work = partial(_work, inputs, self._session.state, self._session.study.fits())
        self._session.worker.submit("estimate", work, self._present, self._refuse)

    def _present(self, found: tuple[Result, Outcome]) -> None:
        self.result, outcome = found
        self.outcome.present(outcome)
        self.join_button.setEnabled(True)
        self._adjust.setVisible(self.result.shape.curve is not None)
        if self.result.shape.curve:
            self.parameters.present(self.result.shape.curve)

    def _refuse(self, reason: InputError) -> None:
        self.join_button.setEnabled(False)
        self.outcome.refuse(reason)

    def _join(self) -> None:
        if self.result is not None:
            estimate = self.result.estimate
            settings = Settings(estimate.curve.family.name if estimate.curve else AUTO)
            schedules = [as_schedule(estimate)]
            self._session.edit(tr("Add Estimate"), lambda s: edits.add_schedules(s, schedules, settings, added=True))
            self._session.select(self._session.state.entries[-1].id)


def _work(inputs: EstimateInputs, state: State, fits: list[Fit], _: Task) -> tuple[Result, Outcome]:
    result = result_of(inputs, state, fits)
    estimate = result.estimate
    observed = state.find(inputs.observed)
    layers, notes = _compared(estimate, observed.schedule if observed else None)
    x, y = AGES + 0.5, estimate.rates
    if curve := estimate.curve:
        x = smooth_ages(len(AGES) - 1)
        y = curve.at(x)
        layers += [*component_lines(curve, x), turning_points(curve, measures(curve))]
    layers.append(Line(x, y, 2.2, label=tr("Estimated"), colour=FITTED_COLOUR))
    values = (f"{name} = {number_text(value, 3)}" for name, value in {"GMR": estimate.gmr, **estimate.values}.items())
    pane = Pane(layers, Axis(tr("Age"), (0, len(AGES))), Axis(tr("Migration rate"), from_zero=True), estimate.name)
    tables = tables_of(result, inputs.width)
    figure = Figure([pane], estimate.name, subject=inputs.recipe.method)
    return result, Outcome(figure, tables, [", ".join(values), *notes], estimate.warnings)


def _compared(estimate: Estimate, schedule: Schedule | None) -> tuple[list[Layer], list[str]]:
    if schedule is None:
        return [], []
    if schedule.is_net:
        return [], [tr("{0} holds net migration, so it cannot be compared with a flow.").format(schedule.name)]
    observed = Observed(Job(schedule, Settings()))
    rows = np.flatnonzero(observed.closed & np.isfinite(observed.y)).tolist()
    y, estimated = observed.y[rows], estimate.by_group([schedule.ages[each] for each in rows])
    years = schedule.widths[rows]
    levelled = estimated * float(y @ years) / max(float(estimated @ years), 1e-300)
    errors = (number_text(fit_index(y, each), 3) for each in (estimated, levelled))
    note = tr("Against {0}: E = {1}%, or {2}% if scaled to its level.").format(schedule.name, *errors)
    return observed.layers(observed.y, (schedule.name, tr("Open group"))), [note]
