"""Where things stand on the Explore sheet."""

from collections.abc import Collection, Iterator, Mapping
from itertools import count, islice, takewhile
from typing import NamedTuple

from mmsdesk.model.ages import OLDEST_AGE
from mmsdesk.model.components import COMPONENT_EDITIONS, COMPONENTS
from mmsdesk.model.places import column_letters
from mmsdesk.model.table import FIRST_EDITION, by_edition

SHEET = "Explore"
CHOICE = "$B$3"
FIRST_PARAMETER_ROW = 8


class Typed(NamedTuple):
    """The user's choice of schedule, and their values by parameter."""

    chosen: str | None = None
    values: Mapping[str, float | str] = {}


class Layout:
    """The rows and columns of the sheet, for a study whose fits use the given components.

    Those of the first edition always have their rows and columns. A later one gets them only where
    it is used, after the others, so that adding a component moves nothing in most workbooks.
    """

    def __init__(self, used: Collection[str] = (), linked: bool = False) -> None:
        # Whether any schedule has a longer interval, or its age recorded at the end.
        self.linked = linked
        known = (COMPONENTS[name] for name in by_edition(COMPONENTS, COMPONENT_EDITIONS))
        self.components = [each for each in known if each.edition == FIRST_EDITION or each.name in used]
        names = [each.name for each in self.components]
        parameters = dict.fromkeys(own.name for each in self.components for own in each.classic)

        self.parameter_rows = dict(zip(parameters, count(FIRST_PARAMETER_ROW)))
        self.offset_row = FIRST_PARAMETER_ROW + len(parameters)
        self.e_row = self.offset_row + 1
        self.header_row = self.e_row + 4
        # The single ages and, beside them, the observed ages.
        self.table_rows = range(self.header_row + 1, self.header_row + OLDEST_AGE + 3)

        # From left to right. A to C hold the age, the fitted curve and the user's curve.
        letters = map(column_letters, count(3))
        self.component_columns = dict(zip(names, letters, strict=False))
        self.gap = next(letters)
        self.age_label, self.observed, self.group_mean, self.in_fit = islice(letters, 4)
        self.last_visible = self.in_fit

        # The rest is hidden. First come the positions of the headings of Results, and single values.
        self.headings, singles = _after_a_gap(letters, 2)
        single = (f"${singles}${row}" for row in count(1))
        self.result_row, self.list_row, self.last_age = islice(single, 3)
        self.closing_age, self.left_out, self.overtyped = islice(single, 3)
        self.data_positions = list(islice(single, 5))
        self.first_data_row, self.last_data_row, self.name_position = islice(single, 3)
        # The chosen schedule's rows of Data.
        self.data_row, self.migrants, self.population, self.rate = islice(letters, 4)
        self.group_first, self.group_last, self.error = islice(letters, 3)
        # The list of schedules, each with four of its settings.
        self.listed_names, *self.listed_settings = _after_a_gap(letters, 5)
        # The chart's points.
        self.chart_age, self.chart_middle, self.chart_half_width = _after_a_gap(letters, 3)
        self.chart_used, self.chart_unused, self.chart_fitted, self.chart_yours = islice(letters, 4)
        self.chart_parts = dict(zip(names, letters, strict=False))
        # What leads from one-year values to those of the data.
        self.interval, self.age_at_end = islice(single, 2)
        self.listed_interval, self.listed_age_at_end = islice(letters, 2)
        self.staying, self.over_interval, self.chart_over_interval = islice(letters, 3)
        self.last_hidden = self.chart_over_interval if linked else self.chart_parts[names[-1]]

    def span(self, column: str) -> str:
        """Return the range of one column of the tables by age."""
        return f"${column}${self.table_rows[0]}:${column}${self.table_rows[-1]}"


def _after_a_gap(letters: Iterator[str], columns: int) -> Iterator[str]:
    return islice(letters, 1, columns + 1)


def input_cells(formulas: Collection[str]) -> set[str]:
    """Return the cells that the user is meant to change, on a sheet written with these formulas.

    Both are addresses such as B3. A parameter's row is known by its formula in column D, so this
    serves a sheet of any version, whichever components it has.
    """
    rows = takewhile(lambda row: f"D{row}" in formulas, count(FIRST_PARAMETER_ROW))
    return {CHOICE.replace("$", ""), *(f"C{row}" for row in rows)}
