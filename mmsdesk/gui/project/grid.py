"""The table of regions, to edit, paste into and copy."""

from mmsdesk.gui.project.table_model import TableModel
from mmsdesk.gui.session import Session
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.table import Value
from mmsdesk.projection.regions import LABELS, RegionTable
from mmsdesk.study.sections.project.inputs import change_project
from mmsdesk.study.state import State

_AGE = LABELS.index("age")


class RegionsModel(TableModel[RegionTable]):
    labels = len(LABELS)

    def __init__(self, session: Session) -> None:
        super().__init__(session, RegionTable((), ()))

    def with_table(self, state: State, table: RegionTable) -> State:
        return change_project(state, table=table)

    def sort_value(self, row: int, column: int) -> Value:
        value = self.value(row, column)
        return str(value or "").split("-")[0].rstrip("+").zfill(3) if column == _AGE else value

    def parsed(self, text: str, column: int) -> Value:
        return AgeGroup.parse(text).label if column == _AGE else super().parsed(text, column)
