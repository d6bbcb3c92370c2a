"""A small section, written as a new page would be: a target GMR for one schedule."""

from dataclasses import dataclass, replace

from mmsdesk.model.messages import Message
from mmsdesk.model.table import Table
from mmsdesk.study.section import InputSheet, Section
from mmsdesk.study.sheet_cells import Sheet, number_of
from mmsdesk.study.state import PageInputs, ScheduleRef


@dataclass(frozen=True, eq=False)
class TargetInputs(PageInputs):
    page = "target"

    schedule: ScheduleRef | None = None
    gmr: float = 1.0


def read(state, sheet):
    gmr = number_of(next(sheet.lines())["gmr"])
    return state.with_inputs(replace(TargetInputs.of(state), gmr=gmr))


def result_sheets(state, fits, estimates):
    inputs = TargetInputs.of(state)
    schedule = state.find(inputs.schedule).schedule
    yield "Factor", Table(("schedule", "factor"), [(schedule.name, inputs.gmr / schedule.gmr)])


SHEET = InputSheet(
    "Target",
    table=lambda inputs: Table(("gmr",), [(inputs.gmr,)]),
    locate=lambda rows: Sheet.of("Target", rows, ["gmr"]) if rows else None,
    read=read,
    unreadable=Message.verbatim("The sheet is missing."),
)
SECTION = Section(
    TargetInputs,
    input_sheets=[SHEET],
    result_sheets=result_sheets,
    descriptions={"Factor": Message.verbatim("The target over the observed GMR.")},
)
