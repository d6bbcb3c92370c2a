"""The Anatomy tab: what each parameter does to the curve."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QLabel, QPushButton

from mmsdesk.gui.figures.spec import Figure, Grips
from mmsdesk.gui.figures.view import FigureView
from mmsdesk.gui.learn.anatomy_figure import MOST_FROZEN, anatomy_figure, formula
from mmsdesk.gui.learn.page_curve import CurveTab
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import number_text, tooltip, tr
from mmsdesk.gui.widgets.inputs import Choice
from mmsdesk.gui.widgets.layouts import column, fill, form, row, scrolling, splitter
from mmsdesk.gui.widgets.messages import ElidedLabel, plain_label
from mmsdesk.model.curve import Curve
from mmsdesk.model.measures import MEASURES, labour_slope, measures
from mmsdesk.study.sections.learn.inputs import Anatomy, ShapedCurve

_MEASURES = (
    ("gmr_model", "mean_age", "x_low", "x_high", "x_ret", "x_shift"),
    ("jump", "parental_shift", "delta12", "sigma2", "beta12"),
)


class AnatomyTab(CurveTab[Anatomy]):
    key = "anatomy"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._frozen: list[Curve] = []
        self._drawn, self._figure = self.curve, Figure()
        self.formula = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.formula.setFont(plain_label(scale=1.15).font())
        self.view = FigureView(tr("The curve and its parts"))
        self.readout = ElidedLabel()
        self.sweep = Choice(tr("Parameter to sweep"))
        self.sweep.setToolTip(tooltip(tr("Draw a fan of curves across this parameter's usual range.")))
        self.freeze_button = QPushButton(tr("Freeze"))
        self.freeze_button.setToolTip(tooltip(tr("Keep this curve on the plot, to compare with the next.")))
        self.clear_button = QPushButton(tr("Clear Frozen"))
        self.reset_button = QPushButton(tr("Reset"))
        self.reset_button.setToolTip(tooltip(tr("Go back to the basic standard of Rogers and Castro (1981).")))
        names = {"components": tr("Components"), "landmarks": tr("Landmarks"), "slope": tr("Labour slope")}
        self.shown = {name: QCheckBox(label) for name, label in names.items()}
        self.measures = {name: plain_label() for names in _MEASURES for name in names}
        for name, label in self.measures.items():
            label.setToolTip(tooltip(tr(MEASURES[name].label), tr(MEASURES[name].meaning)))
            label.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 8))

        symbols = {name: tr(MEASURES[name].symbol) for name in self.measures} | {"gmr_model": tr("GMR")}
        table = row(*(form(*((symbols[name], self.measures[name]) for name in names)) for names in _MEASURES))
        body = scrolling(column(self.editor, plain_label(tr("Measures"), bold=True), table, None, margin=6))
        buttons = row(self.freeze_button, self.clear_button, None, self.reset_button)
        panel = column(body, column(form((tr("Sweep"), self.sweep)), buttons, margin=6), stretch=body)
        footer = row(self.readout, *self.shown.values(), stretch=[self.readout])
        plot = column(self.formula, self.view, footer, stretch=self.view, margin=6)
        fill(self, splitter("anatomy", (plot, 960), (panel, 400)))

        self.view.hovered.connect(self._read_out)
        self.sweep.chosen.connect(lambda name: self.save(tr("Sweep"), sweep=name))
        self.freeze_button.clicked.connect(self._freeze)
        self.clear_button.clicked.connect(lambda: self.save(tr("Clear Frozen Curves"), frozen=()))
        self.reset_button.clicked.connect(lambda: self.save(tr("Reset Curve"), curve=ShapedCurve(), sweep=""))
        for name, tick in self.shown.items():
            tick.clicked.connect(lambda on, name=name: self.save(tr("Change Plot"), **{name: on}))
        self.refresh()

    def read(self, inputs: Anatomy) -> None:
        self._frozen = [each.checked() for each in inputs.frozen]

    def present(self) -> None:
        rows = self.parameters.rows
        labels = {name: f"{each.parameter.symbol}  {tr(each.parameter.label)}" for name, each in rows.items()}
        self.sweep.set_options({"": tr("Nothing"), **labels})
        self.sweep.set_value(next((name for name in rows if name == self.inputs.sweep), ""))
        self.clear_button.setEnabled(bool(self._frozen))
        self.freeze_button.setEnabled(len(self._frozen) < MOST_FROZEN and self.curve not in self._frozen)
        for name, tick in self.shown.items():
            tick.setChecked(getattr(self.inputs, name))
            tick.setEnabled(name == "slope" or not self.sweep.value)

    def draw(self, curve: Curve) -> None:
        self._drawn = curve
        swept = self.parameters.rows[self.sweep.value].parameter if self.sweep.value else None
        shown = {name: tick.isChecked() for name, tick in self.shown.items()}
        self._figure = anatomy_figure(curve, self._frozen, swept, **shown)
        self.formula.setText(f"{formula(curve, with_values=False)}<br>{formula(curve, with_values=True)}")
        found = measures(curve)
        for name, label in self.measures.items():
            label.setText(number_text(found[name], 3) or "–")
        self._read_out(-1, 0, 0)

    def _freeze(self) -> None:
        self.save(tr("Freeze Curve"), frozen=(*self.inputs.frozen, ShapedCurve.of(self.curve)))

    def _read_out(self, pane: int, x: float, _: float) -> None:
        age = round(x) if pane >= 0 and 0 <= x <= 95 else None
        cursor = Grips(np.empty(0), np.empty(0), (), None if age is None else (age - 0.2, age + 0.2), sets_range=False)
        panes = [replace(each, layers=[*each.layers, cursor]) for each in self._figure.panes]
        self.view.show_figure(replace(self._figure, panes=panes))
        if age is None:
            self.readout.set_text(tr("Point at the plot to read the rate and the slope at an age."))
            return
        texts = [tr("Exact age {0}").format(age), tr("rate {0}").format(number_text(self._drawn.at([age])[0], 3))]
        if "labour" in self._drawn.family.names:
            with np.errstate(over="ignore"):
                slope = float(labour_slope(self._drawn, np.array(age)))
            texts.append(tr("labour slope {0}").format(number_text(slope, 3)))
        self.readout.set_text("  ·  ".join(texts))
