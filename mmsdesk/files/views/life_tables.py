"""A life table, of which only the survivors l(x) at each exact age are needed."""

import re
from dataclasses import replace

import numpy as np

from mmsdesk.estimation.survivorship import from_life_table
from mmsdesk.files.formats.grid import Grid
from mmsdesk.files.layouts.age_axis import first_ages
from mmsdesk.files.layouts.layout import ColumnRole
from mmsdesk.files.options import ImportOptions, RoleChoice
from mmsdesk.files.series.cell_values import check_complete
from mmsdesk.files.series.values_by_age import ValuesByAge
from mmsdesk.files.views.view import Context, Preview, Reading, View
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.names import listing

# Pairs of an exact age and the survivors to it.
Survivors = tuple[tuple[float, float], ...]

# The case matters, since L(x) is the column of person-years.
_SURVIVORS = re.compile(r"\bl[\s_]?\(?x\b|(?i:\bsurvivors\b)")


class LifeTableView(View[Survivors]):
    """Takes the only series, or in a full life table the one that is labelled l(x)."""

    reads_every_sheet = False

    def for_detector(self, grid: Grid, options: ImportOptions) -> ImportOptions:
        """Read two columns as ages and survivors, however few and uneven the ages are."""
        columns = np.flatnonzero(grid.filled.any(axis=0)).tolist()
        if len(columns) != 2 or options.age or options.typed_ages or options.column_roles:
            return options
        rows = grid.filled.any(axis=1)
        if (first_ages(grid, grid.codes[rows, columns[0]]) >= 0).mean() < 0.5:
            return options
        roles = zip(columns, (ColumnRole.AGE, ColumnRole.VALUES), strict=True)
        chosen = tuple(RoleChoice(grid.sheet, at, role.value) for at, role in roles)
        return replace(options, column_roles=chosen)

    def identify(self, data: ValuesByAge, options: ImportOptions) -> ValuesByAge:
        named = [series for series in data.series if any(map(_SURVIVORS.search, series.labels))]
        # Its ages are exact ages, so it does not matter which groups they would start.
        notes = tuple(note for note in data.notes if note.id != "cells.first_ages")
        if 0 < len(named) < len(data.series):
            labels = (label for each in named for label in each.labels if _SURVIVORS.search(label))
            notes += (Message.note("reading.survivors_chosen", labels=listing(labels, 4)),)
        return super().identify(ValuesByAge(tuple(named) or data.series, notes), options)

    def build(self, data: ValuesByAge, context: Context) -> Reading[Survivors]:
        if len(data.series) > 1:
            labels = listing((series.label for series in data.series), 4)
            raise InputError.of("reading.several_life_tables", labels=labels)
        (series,) = data.series
        check_complete(series, series.label or context.name)
        table = tuple(zip((age.first for age in series.ages), series.values.tolist(), strict=True))
        from_life_table(table)  # It refuses values that cannot be survivors.
        return Reading(table, data.notes)

    def preview(self, content: Survivors) -> list[Preview]:
        ages = [AgeGroup(int(age), int(age)) for age, _ in content]
        return [Preview("l(x)", ages, np.array(content)[:, 1], Message("reading.survivors"))]

    def import_label(self, count: int) -> Message:
        return Message("reading.import_life_table")


LIFE_TABLE = LifeTableView()
