"""A candidate reading of a sheet, as a proposer offers it to the scorer."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from mmsdesk.files.formats.grid import Grid
from mmsdesk.files.layouts.age_axis import AgeAxis
from mmsdesk.files.layouts.evidence import Evidence
from mmsdesk.files.layouts.given_roles import GivenRoles
from mmsdesk.files.layouts.layout import Layout
from mmsdesk.files.layouts.tables import tables_along
from mmsdesk.model.messages import Message
from mmsdesk.model.places import column_letters


class Proposal(NamedTuple):
    """One way to read a sheet."""

    name: str  # What `--layout` calls it.
    label: Message  # How a question offers it.
    evidence: Evidence
    # Lays out the tables, or finds none. It is slow, so it is called only if the proposal may win.
    tables: Callable[[], Sequence[Layout]]
    # The line whose cells are the ages, if there is one.
    axis: AgeAxis | None = None


def along(grid: Grid, axis: AgeAxis, evidence: Evidence, choices: GivenRoles) -> Proposal:
    """Propose that a row or a column holds the ages."""
    if axis.across:
        row = axis.position + 1
        name, label = f"row-{row}", Message("layouts.ages_in_row", row=row)
    else:
        letters = column_letters(axis.position)
        name, label = f"column-{letters}", Message("layouts.ages_in_column", column=letters)
    return Proposal(name, label, evidence, partial(tables_along, grid, axis, choices), axis)
