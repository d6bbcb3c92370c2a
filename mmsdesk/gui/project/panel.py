"""The Project page's inputs, down its left side."""

from PySide6.QtWidgets import QWidget

from mmsdesk.gui.project.columns import ColumnChoices
from mmsdesk.gui.project.flow_choices import FlowChoices
from mmsdesk.gui.project.scenario_choices import ScenarioChoices
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import tr
from mmsdesk.gui.widgets.inputs import NumberEdit
from mmsdesk.gui.widgets.layouts import Fold, column, fill, row, scrolling
from mmsdesk.gui.widgets.messages import ElidedLabel, plain_label
from mmsdesk.projection.regions import REQUIRED
from mmsdesk.projection.results import DEFAULT_YEARS
from mmsdesk.study.sections.project.inputs import ProjectInputs, change_project


class InputsPanel(QWidget):
    def __init__(self, session: Session, sources: QWidget) -> None:
        super().__init__()
        self._session = session
        self.title = ElidedLabel(bold=True, scale=1.1)
        self.columns = ColumnChoices()
        self._fold = Fold(tr("Columns and units"), self.columns)
        self.years = NumberEdit(tr("Years to project"), str(DEFAULT_YEARS), 5, whole=True)
        self.first_year = NumberEdit(tr("The year of the population"), "0", 5, whole=True)
        self.flows, self.scenario = FlowChoices(session), ScenarioChoices(session)
        model = plain_label(tr("The model of Rogers (1978): one sex, constant rates and closed borders."), wrap=True)
        parts = [self.title, model, sources, self._fold]
        for heading, section in (
            (tr("Projection"), row(tr("From year"), self.first_year, tr("for"), self.years, tr("years"), None)),
            (tr("Flows"), self.flows),
            (tr("Scenario"), self.scenario),
        ):
            label = plain_label(heading, bold=True)
            label.setContentsMargins(0, 8, 0, 0)
            parts += [label, section]
        fill(self, scrolling(column(*parts, None, margin=6)))

        self.columns.changed.connect(lambda table: self._edit(tr("Change Columns"), table=table))
        self.years.entered.connect(lambda n: self._edit(tr("Change Years"), years=DEFAULT_YEARS if n is None else n))
        self.first_year.entered.connect(lambda year: self._edit(tr("Change Years"), first_year=year or 0))

    def present(self, inputs: ProjectInputs) -> None:
        assert inputs.table is not None
        before = self.title.full_text
        self.title.set_text(inputs.title)
        self.columns.present(inputs.table)
        if inputs.table.unpaired or not all(map(inputs.table.positions, REQUIRED)):
            self._fold.button.setChecked(True)
        elif inputs.title != before:
            self._fold.button.setChecked(False)
        self.years.set_value(inputs.years)
        self.first_year.set_value(inputs.first_year)
        self.flows.present(inputs)
        self.scenario.present(inputs)

    def _edit(self, label: str, **changes: object) -> None:
        self._session.edit(label, lambda state: change_project(state, **changes))
