"""The editable sheets that the pages add to the workbook."""

from typing import Any

from mmsdesk.model.table import Table
from mmsdesk.study.registry import sections
from mmsdesk.study.section import InputSheet
from mmsdesk.study.state import State


def input_sheets(state: State) -> list[tuple[InputSheet[Any], Table]]:
    """Return each sheet for which the state has a table, together with that table."""
    known = sections() if state.sections else {}  # Importing the sections takes a moment.
    return [
        (sheet, table)
        for name, section in known.items()
        for sheet in section.input_sheets
        if name in state.sections and (table := sheet.table(state.sections[name]))
    ]
