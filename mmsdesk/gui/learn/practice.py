"""The Practice tab: fit a noisy sample by hand, and then see the best fit and the truth."""

import random

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QPushButton, QTableWidget, QTableWidgetItem

from mmsdesk.estimation.practice import GROUP_YEARS, Sample, draw_sample
from mmsdesk.fitting.result import Fit, Job
from mmsdesk.fitting.runner import fit_all
from mmsdesk.fitting.settings import Settings
from mmsdesk.gui.figures.schedules import FITTED_COLOUR, Observed, smooth_ages
from mmsdesk.gui.figures.spec import PALETTE, Axis, Figure, Line, Pane
from mmsdesk.gui.figures.view import FigureView
from mmsdesk.gui.learn.page_curve import CurveTab
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import count_text, in_words, number_text, tooltip, tr
from mmsdesk.gui.widgets.inputs import Choice, NumberEdit
from mmsdesk.gui.widgets.layouts import column, fill, form, row, scrolling, splitter
from mmsdesk.gui.widgets.messages import ElidedLabel, Notes, plain_label
from mmsdesk.model.components import CLASSIC_NAMES
from mmsdesk.model.curve import Curve
from mmsdesk.study.sections.learn.inputs import Practice, ShapedCurve

_LANE = "practice"


def practice_figure(sample: Sample, yours: Curve, answers: dict[str, Curve]) -> Figure:
    observed = Observed(Job(sample.schedule, Settings()))
    ends = np.array([0.0, observed.right.max()])
    x, ages = smooth_ages(ends[1] - 1), (0.0, float(ends[1]))
    layers = observed.layers(observed.y, (tr("Simulated sample"), ""))
    for (name, curve), colour, dashed in zip(answers.items(), ("ink", PALETTE[0]), (True, False), strict=False):
        layers.append(Line(x, curve.at(x), 1.8, dashed, label=name, colour=colour, sets_range=dashed))
    layers.append(Line(x, yours.at(x), 2.2, label=tr("Yours"), colour=FITTED_COLOUR))
    residuals = [Line(ends, 0 * ends, colour=FITTED_COLOUR), *observed.layers(observed.y - observed.modelled(yours))]
    panes = [
        Pane(layers, Axis("", ages), Axis(tr("Migration rate"), from_zero=True), height=2.6),
        Pane(residuals, Axis(tr("Age"), ages), Axis(tr("Your residual"))),
    ]
    return Figure(panes, sample.schedule.name, shared_x=True, subject=sample.schedule)


class PracticeTab(CurveTab[Practice]):
    key = "practice"
    sample: Sample

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.best: Fit | None = None
        self._asked: Sample | None = None
        self.number = NumberEdit(tr("Sample number"), whole=True)
        self.number.setToolTip(tooltip(tr("The same number and population give the same sample on every computer.")))
        self.people = NumberEdit(tr("Population"), characters=11, whole=True)
        groups = {years: tr("{0}-year groups").format(years) for years in GROUP_YEARS}
        self.grouping = Choice(tr("Age grouping"), {**groups, 1: tr("Single years")})
        self.new_button = QPushButton(tr("New Sample"))
        self.reveal_button = QPushButton()
        self.reset_button = QPushButton(tr("Reset"))
        self.reset_button.setToolTip(tooltip(tr("Start your curve again from the basic standard.")))
        self.score = plain_label(bold=True, scale=1.4)
        self.score.setToolTip(tooltip(tr("E is the absolute error, as a percentage of the sample's rates.")))
        self.note = ElidedLabel()
        self.warnings = Notes(3)
        self.view = FigureView(tr("The sample and your curve"))
        self.answers = QTableWidget()
        self.answers.setAccessibleName(tr("Your curve, the truth and the best fit"))
        self.answers.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.answers.setTabKeyNavigation(False)
        self.answers.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        line = self.fontMetrics().height() + 6
        self.answers.verticalHeader().setDefaultSectionSize(line)
        self.answers.setFixedHeight(5 * line + 4)

        sample = form(
            (tr("Sample number"), row(self.number, self.new_button, None)),
            (tr("Population"), self.people),
            (tr("Ages"), self.grouping),
        )
        headings = [plain_label(text, bold=True) for text in (tr("Sample"), tr("Your curve"))]
        body = scrolling(column(headings[0], sample, headings[1], self.editor, None, margin=6))
        panel = column(body, column(row(self.reveal_button, None, self.reset_button), margin=6), stretch=body)
        plot = column(self.score, self.note, self.view, self.answers, self.warnings, stretch=self.view, margin=6)
        fill(self, splitter("practice", (plot, 960), (panel, 400)))

        self.number.entered.connect(lambda value: self._resample("number", value))
        self.people.entered.connect(lambda value: self._resample("people", value))
        self.grouping.chosen.connect(lambda value: self._resample("group_years", value))
        self.new_button.clicked.connect(self._new_sample)
        self.reveal_button.clicked.connect(lambda: self.save(tr("Reveal"), revealed=not self.inputs.revealed))
        self.reset_button.clicked.connect(lambda: self.save(tr("Reset Curve"), curve=ShapedCurve()))
        self.refresh()

    def read(self, inputs: Practice) -> None:
        self.sample = draw_sample(inputs.number, inputs.people, inputs.group_years)

    def present(self) -> None:
        sample, revealed = self.sample, self.inputs.revealed
        self.number.set_value(self.inputs.number)
        self.people.set_value(self.inputs.people)
        self.grouping.set_value(self.inputs.group_years)
        self.reveal_button.setText(tr("Hide the Answer") if revealed else tr("Reveal the Answer"))
        self.answers.setVisible(revealed)
        self.warnings.setVisible(revealed)
        if sample != self._asked:
            self._session.worker.cancel(_LANE)
            self.best, self._asked = None, None
            if revealed:
                self._asked = sample
                job = Job(sample.schedule, Settings())
                self._session.worker.submit(_LANE, lambda _: fit_all([job])[0], self._show_best)

    def draw(self, curve: Curve) -> None:
        answers: dict[str, Curve] = {}
        note = tr("Move the sliders to make E as small as you can.")
        if self.inputs.revealed:
            answers[tr("Truth")] = self.sample.truth
            note = tr("The truth: {0}.").format(self.sample.source)
            if self.best is None:
                note += " " + tr("Fitting…")
            elif self.best.curve is not None:
                answers[tr("Best fit")] = self.best.curve
            warnings = self.best.warnings if self.best else ()
            self.warnings.present([tr("Best fit: {0}").format(in_words(each)) for each in warnings], [])
            self._tabulate({tr("Yours"): curve, **answers})
        migrants = count_text(self.sample.schedule.quantities["migrants"].sum())
        self.score.setText(tr("Your E: {0}%").format(number_text(self.sample.e(curve), 3)))
        self.note.set_text(tr("{0} simulated migrants.").format(migrants) + " " + note)
        self.view.show_figure(practice_figure(self.sample, curve, answers))

    def _tabulate(self, curves: dict[str, Curve]) -> None:
        used = {each.name: each.symbol for curve in curves.values() for each in curve.family.classic}
        symbols = {name: used[name] for name in CLASSIC_NAMES if name in used}
        self.answers.setRowCount(len(curves))
        self.answers.setColumnCount(2 + len(symbols))
        self.answers.setVerticalHeaderLabels(list(curves))
        self.answers.setHorizontalHeaderLabels([tr("E to sample"), tr("E to truth"), *symbols.values()])
        for index, curve in enumerate(curves.values()):
            values = [self.sample.e(curve), self.sample.e_from_truth(curve), *map(curve.parameters.get, symbols)]
            for place, value in enumerate(values):
                item = QTableWidgetItem(f" {number_text(value, 3)} ")
                item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                self.answers.setItem(index, place, item)

    def _show_best(self, fit: Fit) -> None:
        self.best = fit
        self.draw(self.curve)

    def _resample(self, name: str, value: int | None) -> None:
        if value is None or value == getattr(self.inputs, name):
            self.refresh()
        else:
            # Another size or grouping has the same truth, so only another number hides it again.
            revealed = self.inputs.revealed and name != "number"
            self.save(tr("Change Sample"), revealed=revealed, **{name: value})

    def _new_sample(self) -> None:
        number = random.choice([each for each in range(1, 1000) if each != self.inputs.number])
        self.save(tr("New Sample"), number=number, revealed=False, curve=ShapedCurve())
