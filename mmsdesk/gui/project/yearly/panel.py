"""The inputs and choices of the yearly projection, down the page's left side."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PySide6.QtWidgets import QPushButton, QToolButton, QWidget

from mmsdesk.assumptions.past import Past
from mmsdesk.assumptions.plan import YEARS_AHEAD
from mmsdesk.gui.project.yearly.input_choice import InputChoice
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import in_words, tooltip, tr
from mmsdesk.gui.widgets.inputs import Choice, NumberEdit
from mmsdesk.gui.widgets.layouts import Fold, column, fill, form, row, scrolling, set_row_visible
from mmsdesk.gui.widgets.messages import ElidedLabel, plain_label
from mmsdesk.model.errors import InputError
from mmsdesk.projection.yearly.kinds import BOYS_PER_100_GIRLS, EVENTS, INPUTS, REQUIRED, Convention, Input
from mmsdesk.study.sections.assume.inputs import plan_of
from mmsdesk.study.sections.assume.results import past_of
from mmsdesk.study.sections.project.inputs import ProjectInputs, change_project, change_yearly
from mmsdesk.study.sections.project.links import suggested_links
from mmsdesk.study.sections.project.yearly_inputs import YearlyInputs
from mmsdesk.study.state import State


class YearlyPanel(QWidget):
    def __init__(self, page: QWidget, session: Session, sources: QWidget) -> None:
        super().__init__()
        self._session = session
        self.title = ElidedLabel(bold=True, scale=1.1)
        self.model = plain_label(tr("A yearly projection of two sexes, by the cohort-component method."), wrap=True)
        self.years = NumberEdit(tr("Years to project"), str(YEARS_AHEAD), 4, whole=True)
        self.first_year = NumberEdit(tr("The year on whose 1 January the population is"), "", 5, whole=True)
        self.inputs = {name: InputChoice(page, session, name) for name in INPUTS}
        short: dict[Input, str] = {"moves": tr("Flows")}
        self._inputs = form(*((short.get(name) or each.accessibleName(), each) for name, each in self.inputs.items()))
        self.more = QToolButton(autoRaise=True)
        self.more.setText(tr("Add an input…"))
        self.take_assumed = QPushButton(tr("Take Migration from Assume"))

        conventions = {"reached": tr("Reached by 31 December"), "event": tr("At the event")}
        self.convention = Choice(tr("The age by which births, deaths and moves are given"), conventions)
        self.convention.setToolTip(tooltip(self.convention.accessibleName()))
        self.conventions = {name: Choice(in_words(INPUTS[name]), conventions) for name in EVENTS}
        self.sex_ratio = NumberEdit(tr("Boys born for 100 girls"), f"{BOYS_PER_100_GIRLS:g}", 6)
        self._conventions = form(
            *((short.get(name) or each.accessibleName(), each) for name, each in self.conventions.items())
        )
        details = column(self._conventions, row(tr("Boys for 100 girls"), self.sex_ratio, None))
        self.details = Fold(tr("Age by input, and sex ratio"), details)

        self.other_name, self.region = Choice(tr("A name in an input")), Choice(tr("The region that it means"))
        self.pair = QPushButton(tr("Pair the Names"))
        self.pairing = column(form((tr("The name"), self.other_name), (tr("means"), self.region)), self.pair)
        self.pairing.hide()

        span = row(tr("From year"), self.first_year, tr("for"), self.years, tr("years"), None)
        parts = [self.title, self.model, sources, _heading(tr("Inputs")), self._inputs, self.more, self.take_assumed]
        parts += [self.pairing, _heading(tr("Projection")), span, form((tr("Age is"), self.convention)), self.details]
        fill(self, scrolling(column(*parts, None, margin=6)))
        self._shows_all = False

        self.more.clicked.connect(self._show_all)
        self.take_assumed.clicked.connect(self._take_assumed)
        self.pair.clicked.connect(self._pair)
        self.years.entered.connect(lambda years: self._change_years(years=years or YEARS_AHEAD))
        self.first_year.entered.connect(lambda year: self._change_years(first_year=year or 0))
        self.convention.chosen.connect(lambda chosen: self._change_method(convention=chosen, conventions={}))
        self.sex_ratio.entered.connect(lambda boys: self._change_method(boys_per_100_girls=boys or BOYS_PER_100_GIRLS))
        for name, choice in self.conventions.items():
            choice.chosen.connect(partial(self._change_convention, name))

    def present(self, state: State) -> None:
        inputs, past = ProjectInputs.of(state), _past_if_any(state)
        yearly = inputs.yearly
        assert yearly is not None
        self.title.set_text(inputs.title)
        self.years.set_value(inputs.years)
        self.first_year.set_value(inputs.first_year or None)
        present = {*REQUIRED, *yearly.used, *yearly.unused}
        for name, choice in self.inputs.items():
            choice.present(yearly, past, plan_of(state).variant_names)
            set_row_visible(self._inputs, choice, self._shows_all or name in present)
        self.more.setVisible(not self._shows_all)
        self.take_assumed.setVisible(bool(past and not yearly.links and suggested_links(past)))
        self.convention.set_value(yearly.method.convention)
        for name, own in self.conventions.items():
            own.set_value(yearly.method.convention_of(name))
            set_row_visible(self._conventions, own, name in yearly.used)
        self.sex_ratio.set_value(yearly.method.boys_per_100_girls)

    def offer_pairs(self, names: Sequence[str], regions: Sequence[str]) -> None:
        """Let the user say which region an unknown name means. With no names, the offer goes."""
        self.other_name.set_options({name: name for name in names})
        self.region.set_options({region: region for region in regions})
        self.pairing.setVisible(bool(names))

    def _show_all(self) -> None:
        self._shows_all = True
        self.present(self._session.state)

    def _take_assumed(self) -> None:
        if past := _past_if_any(self._session.state):
            self._change(tr("Take Migration from Assume"), lambda yearly: yearly.with_links(suggested_links(past)))

    def _pair(self) -> None:
        pair = {self.other_name.value: self.region.value}
        self._change(tr("Pair Names"), lambda yearly: yearly.with_method(pairs={**yearly.method.pairs, **pair}))

    def _change_convention(self, input: Input, convention: Convention) -> None:
        def change(yearly: YearlyInputs) -> YearlyInputs:
            return yearly.with_method(conventions={**yearly.method.conventions, input: convention})

        self._change(tr("Change the Method"), change)

    def _change_method(self, **changes: Any) -> None:
        self._change(tr("Change the Method"), lambda yearly: yearly.with_method(**changes))

    def _change(self, label: str, change: Callable[[YearlyInputs], YearlyInputs]) -> None:
        self._session.edit(label, lambda state: change_yearly(state, change))

    def _change_years(self, **changes: int) -> None:
        self._session.edit(tr("Change Years"), lambda state: change_project(state, **changes))


def _past_if_any(state: State) -> Past | None:
    try:
        return past_of(state, plan_of(state))
    except InputError:
        return None


def _heading(text: str) -> QWidget:
    label = plain_label(text, bold=True)
    label.setContentsMargins(0, 8, 0, 0)
    return label
