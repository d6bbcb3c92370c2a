"""How the scenario differs from the base."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from mmsdesk.gui.project.flow_choices import pair
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import tooltip, tr
from mmsdesk.gui.widgets.inputs import Choice, NumberEdit
from mmsdesk.gui.widgets.layouts import column, fill, form, row
from mmsdesk.model.errors import InputError
from mmsdesk.study.sections.project.inputs import LARGEST_FACTOR, ProjectInputs, Scenario, change_project
from mmsdesk.study.state import State


class ScenarioChoices(QWidget):
    edited = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.fitted = QCheckBox(tr("Fitted migration in place of observed"))
        self.fitted.setToolTip(tooltip(tr("Each of the table's flows is replaced by the curve chosen under Flows.")))
        self.origin, self.destination = Choice(tr("Scaled flow's origin")), Choice(tr("Scaled flow's destination"))
        self.region = Choice(tr("Region whose fertility is scaled"))
        self.flow_factor = NumberEdit(tr("Factor on the flow"), "1", 4)
        self.fertility_factor = NumberEdit(tr("Factor on fertility"), "1", 4)
        flow = pair(self.origin, self.destination)
        moves = row(flow, "×", self.flow_factor, stretch=[flow])
        fertility = row(self.region, "×", self.fertility_factor, stretch=[self.region])
        fill(self, column(self.fitted, form((tr("Moves"), moves), (tr("Fertility"), fertility))))
        choices = (each.chosen for each in (self.origin, self.destination, self.region))
        for signal in (self.fitted.clicked, self.flow_factor.entered, self.fertility_factor.entered, *choices):
            signal.connect(self._edit)

    def present(self, inputs: ProjectInputs) -> None:
        regions = {region: region or tr("All") for region in (None, *(inputs.table.regions if inputs.table else ()))}
        fitted, flows, fertility = inputs.scenario
        self.fitted.setChecked(fitted)
        for choices, factor, scalings in (
            ((self.origin, self.destination), self.flow_factor, flows),
            ((self.region,), self.fertility_factor, fertility),
        ):
            factor.set_value(scalings[0][-1] if scalings else None)
            for at, choice in enumerate(choices):
                choice.set_options(regions)
                choice.set_value(scalings[0][at] if scalings else choice.value)

    def _edit(self) -> None:
        flow, fertility = self.flow_factor.value, self.fertility_factor.value
        scenario = Scenario(
            self.fitted.isChecked(),
            [] if flow is None else [(self.origin.value, self.destination.value, flow)],
            [] if fertility is None else [(self.region.value, fertility)],
        )

        def change(state: State) -> State:
            if not all(0 <= factor <= LARGEST_FACTOR for factor in (flow or 0, fertility or 0)):
                raise InputError(tr("A factor lies between 0 and {0}.").format(LARGEST_FACTOR))
            return change_project(
                state, scenario=scenario, fit_flows=ProjectInputs.of(state).fit_flows or scenario.fitted
            )

        if self._session.edit(tr("Change Scenario"), change) and any(scenario):
            self.edited.emit()
        self.present(ProjectInputs.of(self._session.state))
