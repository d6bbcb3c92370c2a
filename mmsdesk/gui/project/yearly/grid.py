"""The table of inputs, to edit, paste into and copy."""

from dataclasses import replace

from mmsdesk.gui.project.table_model import TableModel
from mmsdesk.gui.session import Session
from mmsdesk.projection.yearly.table import LABELS, InputTable
from mmsdesk.study.sections.project.inputs import change_yearly
from mmsdesk.study.state import State


class InputsModel(TableModel[InputTable]):
    labels = len(LABELS)

    def __init__(self, session: Session) -> None:
        super().__init__(session, InputTable())

    def with_table(self, state: State, table: InputTable) -> State:
        return change_yearly(state, lambda yearly: replace(yearly, table=table))
