"""The sheet of the yearly projection's inputs, which may be edited in a spreadsheet."""

from dataclasses import replace

from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.names import folded
from mmsdesk.model.table import Table, Value
from mmsdesk.projection.yearly.table import LABELS, InputTable
from mmsdesk.study.section import InputSheet
from mmsdesk.study.sections.project.inputs import ProjectInputs, change_project
from mmsdesk.study.sheet_cells import Rows, Sheet, legible, text_of, value_of
from mmsdesk.study.state import State

INPUTS_SHEET_NAME = "Projection inputs"


def _table(inputs: ProjectInputs) -> Table | None:
    return inputs.yearly.table.to_table() if inputs.yearly else None


def _locate(rows: Rows) -> Sheet | None:
    """Find the table, which takes in every column that is headed by an age."""
    header = rows[Sheet.of(INPUTS_SHEET_NAME, rows, LABELS).header] if rows else ()
    ages = (text for text in map(text_of, header) if folded(text) not in LABELS and _is_age(text))
    sheet = Sheet.of(INPUTS_SHEET_NAME, rows, [*LABELS, *ages])
    return sheet if set(LABELS) <= sheet.columns.keys() else None


def _is_age(text: str) -> bool:
    try:
        AgeGroup.parse(text)
    except InputError:
        return False
    return True


def _read(state: State, sheet: Sheet) -> State:
    yearly = ProjectInputs.of(state).yearly
    assert yearly is not None
    saved = yearly.table
    headings = [heading for heading in sheet.columns if heading not in LABELS]
    ages = tuple(AgeGroup.parse(heading).label for heading in headings)
    spellings = {legible(str(label)): label for row in saved.rows for label in row[: len(LABELS)] if label}
    before = {tuple(row[: len(LABELS)]): dict(zip(saved.ages, row[len(LABELS) :], strict=True)) for row in saved.rows}
    found: list[list[Value]] = []
    for line in sheet.lines():
        texts = (text_of(line[label]) for label in LABELS)
        labels = tuple(spellings.get(text, text.strip() or None) for text in texts)
        old = before.get(labels, {})
        cells = (value_of(line[heading], old.get(age)) for heading, age in zip(headings, ages, strict=True))
        found.append([*labels, *cells])
    if ages == saved.ages and found == list(map(list, saved.rows)):
        return state
    return change_project(state, yearly=replace(yearly, table=InputTable(ages, found)))


INPUTS_SHEET = InputSheet(
    INPUTS_SHEET_NAME,
    table=_table,
    locate=_locate,
    read=_read,
    unreadable=Message.warning("yearly.sheet_unreadable", sheet=INPUTS_SHEET_NAME, headings=LABELS),
)
