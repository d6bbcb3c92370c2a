"""Families and migration: how growth, leaving home and mobility shape the ages of migrants."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

import numpy as np
from PySide6.QtWidgets import QPushButton, QWidget

from mmsdesk.estimation.households import INPUTS, TYPOLOGY, Composition, FamilyStatus, Households, family_status
from mmsdesk.files.views.life_tables import LIFE_TABLE
from mmsdesk.gui.figures.spec import PALETTE, Axis, Figure, Line, Pane
from mmsdesk.gui.importing.table_source import SourceButtons, TableSource, small_button
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import number_text, short_text, tr
from mmsdesk.gui.widgets.inputs import Choice, NumberEdit, ValueSlider
from mmsdesk.gui.widgets.layouts import column, fill, row, scrolling, splitter
from mmsdesk.gui.widgets.messages import plain_label
from mmsdesk.gui.widgets.outcome import Outcome, OutcomeView
from mmsdesk.model.errors import InputError
from mmsdesk.study.sections.learn.inputs import LearnInputs

_OWN = -1  # In place of a case of the typology.


class HouseholdsTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._shown: Households | None = None
        self.results = OutcomeView(session, "households")
        cases = {index: _case_name(case) for index, case in enumerate(TYPOLOGY)}
        self.presets = Choice(tr("Typology"), {_OWN: tr("Your own values"), **cases})
        self.presets.chosen.connect(lambda index: self._save({} if index == _OWN else TYPOLOGY[index]))
        self.sliders: dict[str, ValueSlider] = {}
        self.fields: dict[str, NumberEdit] = {}
        source = TableSource(self, session, LIFE_TABLE, tr("Open a Life Table"))
        source.imported.connect(lambda found: self._save({"life_table": found.content}, found.source.path))
        self.remove_button = small_button(
            tr("Remove"),
            tr("Go back to a model life table, set by life expectancy."),
            lambda: self._save({"life_table": ()}),
        )
        hint = tr("Or your own life table, of age and l(x):")
        self.life_table = SourceButtons(source, tr("Life table"), hint, self.remove_button)
        self.reset_button = QPushButton(tr("Reset All"))
        self.reset_button.clicked.connect(lambda: self._save(asdict(Households())))
        panel = column(
            plain_label(tr("Typology of Castro and Rogers (1984)"), bold=True),
            self.presets,
            *self._section(tr("Population"), "growth", "life_expectancy"),
            self.life_table,
            *self._section(tr("Leaving home"), "leaving_first", "leaving_mean", "leaving_sd"),
            *self._section(tr("Mobility"), "o1", "o2"),
            row(self.reset_button, None),
            None,
            margin=8,
        )
        fill(self, splitter("households_inputs", (scrolling(panel), 320), (self.results, 900)))
        session.changed.connect(self._restore)
        self._restore()

    def _section(self, title: str, *names: str) -> list[QWidget]:
        heading = plain_label(title, bold=True)
        heading.setContentsMargins(0, 6, 0, 0)
        return [heading, *map(self._control, names)]

    def _control(self, name: str) -> QWidget:
        label = tr(INPUTS[name].label)
        slider = self.sliders[name] = ValueSlider(label)
        field = self.fields[name] = NumberEdit(label)
        slider.moved.connect(lambda value: self._show(replace(self._saved(), **{name: value})))
        slider.settled.connect(lambda value: self._save({name: value}))
        field.entered.connect(lambda value: self._save({name: getattr(Households, name) if value is None else value}))
        return column(row(label, None, field), slider)

    def _saved(self) -> Households:
        return LearnInputs.of(self._session.state).households

    def _save(self, changes: Mapping[str, Any], path: str | None = None) -> None:
        """Change the model's inputs. `path` is the file that a new life table came from."""
        learn = LearnInputs.of(self._session.state)
        changed = replace(learn, households=replace(learn.households, **changes))
        if "life_table" in changes:
            changed = replace(changed, life_table_path=path)
        self._session.edit(tr("Change Family Model"), lambda state: state.with_inputs(changed))
        self._show(self._saved())

    def _restore(self) -> None:
        if self._saved() != self._shown:
            self._show(self._saved())

    def _show(self, households: Households) -> None:
        self._shown, inputs = households, asdict(households)
        try:
            status = family_status(households)
        except InputError as error:
            self.results.refuse(error)
        else:
            self.results.present(_outcome(status))
            inputs = inputs | {"life_expectancy": round(status.life_expectancy, 6)}
        for name, each in INPUTS.items():
            self.fields[name].set_value(inputs[name])
            self.sliders[name].present(inputs[name], each.usual, log=name in ("o1", "o2"))
        own_table = bool(inputs["life_table"])
        self.remove_button.setEnabled(own_table)
        size = tr("Your own life table, of {0} ages").format(len(households.life_table))
        self.life_table.present(size if own_table else None)
        for control in (self.fields["life_expectancy"], self.sliders["life_expectancy"]):
            control.setEnabled(not own_table)
        matches = (index for index, case in enumerate(TYPOLOGY) if case.items() <= inputs.items())
        self.presets.set_value(next(matches, _OWN))


def _case_name(case: Mapping[str, float]) -> str:
    values = case["growth"], case["o2"], case["o1"] / case["o2"]
    return "r = {}; o2 = {}; o1/o2 = {}".format(*map(short_text, values))


def _outcome(status: FamilyStatus) -> Outcome:
    panes = (
        _pane(status.population, tr("Population: D_c = {0} dependants per head")),
        _pane(status.migrants, tr("Migrants: D_o = {0} dependants per head")),
    )
    notes = [
        tr("A head has left home; everyone else is a dependant. The ratio of their mobilities, o1/o2, is {0}.").format(
            short_text(status.inputs.o1 / status.inputs.o2, 3)
        )
    ]
    figure = Figure(panes, title=tr("Families and migration"), columns=2)
    return Outcome(figure, {tr("Summary"): status.summary(), tr("Curves"): status.curves()}, notes, status.warnings)


def _pane(composition: Composition, title: str) -> Pane:
    ages = np.arange(len(composition.heads)) + 0.5
    lines = (
        Line(ages, 100 * composition.total, width=5, label=tr("All"), colour="muted", opacity=0.6),
        Line(ages, 100 * composition.dependants, width=1.8, dashed=True, label=tr("Dependants"), colour=PALETTE[1]),
        Line(ages, 100 * composition.heads, width=1.8, label=tr("Heads"), colour=PALETTE[0]),
    )
    shares = Axis(tr("Per cent at each age"), from_zero=True)
    return Pane(lines, Axis(tr("Age"), from_zero=True), shares, title.format(number_text(composition.dependency, 3)))
