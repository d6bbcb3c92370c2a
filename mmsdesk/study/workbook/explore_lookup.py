"""How the Explore sheet finds the chosen schedule in Results and Data.

Names and headings are matched with EXACT, because the lookup functions ignore case and take * ? ~ for wildcards.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from mmsdesk.files.export.worksheets import ROWS_PER_SHEET
from mmsdesk.fitting.result import Fit
from mmsdesk.fitting.target import closed_groups, is_wanted
from mmsdesk.model.ages import OLDEST_AGE, AgeGroup
from mmsdesk.model.curve import DEFAULT_OFFSET
from mmsdesk.model.schedule import QUANTITIES
from mmsdesk.model.table import Table, Value
from mmsdesk.study.workbook.explore_cells import Cells
from mmsdesk.study.workbook.explore_interval import time_at_risk
from mmsdesk.study.workbook.explore_layout import CHOICE, Layout

_SPARE_ROWS = 2000  # For those that the user adds.


@dataclass(frozen=True)
class Lookup:
    """Formulas that reach into a table's sheet, wherever its rows and columns have been moved."""

    sheet: str
    table: Table

    @property
    def area(self) -> str:
        return f"{self.sheet}!$1:${min(len(self.table.rows) + _SPARE_ROWS, ROWS_PER_SHEET) + 1}"

    def column(self, heading: str) -> str:
        return f'MATCH(TRUE,EXACT({self.sheet}!$1:$1,"{heading}"),0)'

    def rows_named(self, name: Value) -> list[int]:
        """As the sheet numbers them."""
        names = self.table.column("schedule") if self.table.rows else []
        return [row for row, each in enumerate(names, start=2) if each == name]

    def value(self, row: int | None, heading: str) -> Value:
        if row is None or heading not in self.table.columns:
            return None
        return self.table.rows[row - 2][self.table.columns.index(heading)]


def put_result_row(cells: Cells, results: Lookup) -> None:
    at = cells.layout
    rows = results.rows_named(cells.value(CHOICE))
    column = at.name_position
    cells.put(column, _position(results, "schedule"), f'{{=IFERROR({results.column("schedule")},"")}}')
    cells.put(at.result_row, rows[0] if rows else None, _first_match(f"INDEX({results.area},0,{column})"))


def put_result(cells: Cells, results: Lookup, address: str, heading: str, style: str, merged_to: str = "") -> None:
    """The chosen schedule's value under a heading; blank where it has none."""
    at = cells.layout
    column = f"${at.headings}${address[1:]}"
    cells.put(column, _position(results, heading), f'{{=IFERROR({results.column(heading)},"")}}')
    row = cells.value(at.result_row)
    value = results.value(row if isinstance(row, int) else None, heading)
    cells.put(address, value, _fetch(results.area, at.result_row, column), style, merged_to)


def put_list(cells: Cells, names: Sequence[Value], fits: Mapping[Value, Fit]) -> str:
    """List each schedule with the settings that its fit was made under. Returns the range of the names."""
    at = cells.layout
    columns = list(at.listed_settings)
    targets = [f"B{at.offset_row}", at.last_age, at.closing_age, at.left_out]
    if at.linked:
        columns += [at.listed_interval, at.listed_age_at_end]
        targets += [at.interval, at.age_at_end]
    for row, name in enumerate(names, start=1):
        cells.put(f"{at.listed_names}{row}", name)
        for column, value in zip(columns, _fitted_under(fits.get(name)), strict=False):
            cells.put(f"{column}{row}", value)
    listed = f"${at.listed_names}$1:${at.listed_names}${len(names)}"
    chosen = names.index(cells.value(CHOICE)) + 1
    cells.put(at.list_row, chosen, _first_match(listed))
    for column, target in zip(columns, targets, strict=True):
        formula = _fetch(f"${column}$1:${column}${len(names)}", at.list_row, "1")
        cells.put(target, cells.value(f"{column}{chosen}"), formula, "age parameter")
    return listed


def _fitted_under(fit: Fit | None) -> tuple[Value, ...]:
    """The age offset, last age, closing age, groups left out, interval, and 1 for age at its end."""
    if fit is None:
        return DEFAULT_OFFSET, 100, None, None, 1, 0
    settings, groups = fit.settings, closed_groups(fit.schedule, fit.settings)
    last = max([fit.job.curve_ages[-1], *(group.last or group.first for group in groups)])
    if not settings.age_at_end:  # The oldest go on ageing during the interval.
        last = min(last + settings.interval - 1, OLDEST_AGE)
    pairs = zip(fit.schedule.ages, groups, strict=True)
    left_out = "".join(_token(*closed) for group, closed in pairs if not is_wanted(group, settings))
    offset = settings.age_offset if fit.curve is None else fit.curve.offset
    timing = settings.interval, int(settings.age_at_end)
    return offset, last, settings.closing_age, left_out or None, *timing


def _token(first: Value, last: Value) -> str:
    return f"[{first}-{last}]"


def put_observed(cells: Cells, data: Lookup) -> None:
    """The chosen schedule's rows of Data, with the curve's mean over each."""
    at = cells.layout
    rows = data.rows_named(cells.value(CHOICE))
    positions = dict(zip(("schedule", "age", *QUANTITIES), at.data_positions, strict=True))
    for heading, address in positions.items():
        cells.put(address, _position(data, heading), f'{{=IFERROR({data.column(heading)},"")}}')
    column = positions["schedule"]
    names = f"INDEX({data.area},0,{column})"
    cells.put(at.first_data_row, rows[0], _first_match(names))
    cells.put(at.last_data_row, rows[-1], f'{{=IFERROR(MAX(EXACT({names},{CHOICE})*ROW({names})),"")}}')
    for index, row in enumerate(at.table_rows):
        source = rows[index] if index < len(rows) else None
        # Only the rows up to the schedule's last are searched, which keeps a large study quick.
        above = f"{at.data_row}{row - 1}"
        rest = f"INDEX({data.area},{above}+1,{column}):INDEX({data.area},{at.last_data_row},{column})"
        found = f"{above}+MATCH(TRUE,EXACT({rest},{CHOICE}),0)"
        following = f'{{=IF(N({above})=0,"",IF({above}<{at.last_data_row},{found},""))}}'
        cells.put(f"{at.data_row}{row}", source, following if index else f"={at.first_data_row}")
        copies = at.age_label, at.migrants, at.population, at.rate
        for letter, heading in zip(copies, ("age", *QUANTITIES), strict=True):
            formula = _fetch(data.area, f"{at.data_row}{row}", positions[heading])
            cells.put(f"{letter}{row}", data.value(source, heading), formula, "left")
        _put_bounds(cells, row)
    for row, observed in zip(at.table_rows, _observed(cells), strict=True):
        _put_comparison(cells, row, observed)


def _put_bounds(cells: Cells, row: int) -> None:
    """The first and last age of a label such as 20, 20-24 or 85+."""
    at = cells.layout
    label, closing = cells.value(f"{at.age_label}{row}"), cells.value(at.closing_age)
    first = last = None
    if label is not None:
        first, last = AgeGroup.parse(str(label)).closed_at(closing if isinstance(closing, int) else None)
    text, start, end = (f"{column}{row}" for column in (at.age_label, at.group_first, at.group_last))
    cells.put(start, first, f'=IFERROR(VALUE(LEFT({text},FIND("-",SUBSTITUTE({text},"+","-")&"-")-1)),"")')
    closed = f'IF(ISNUMBER({at.closing_age}),IF({at.closing_age}>={start},{at.closing_age},""),"")'
    written = f'IFERROR(VALUE(MID({text},FIND("-",{text})+1,3)),{start})'
    cells.put(end, last, f'=IF(RIGHT({text},1)="+",{closed},{written})')


def _copied_columns(at: Layout) -> tuple[str, ...]:
    return at.migrants, at.population, at.rate, at.group_first, at.group_last


def _observed(cells: Cells) -> list[float]:
    at = cells.layout
    migrants, population, rate, first, last = (
        np.array([cells.number(f"{column}{row}") for row in at.table_rows], dtype=float)
        for column in _copied_columns(at)
    )
    with np.errstate(all="ignore"):
        if np.isfinite(migrants).any() and np.isfinite(population).any():
            return list((migrants / population).tolist())
        shares = migrants / np.nansum(migrants) / (last - first + 1)
    return list((rate if np.isfinite(rate).any() else shares).tolist())


def _put_comparison(cells: Cells, row: int, observed: float) -> None:
    at = cells.layout
    migrants, population, rate, first, last = (f"{column}{row}" for column in _copied_columns(at))
    shown, curve, in_fit = (f"{column}{row}" for column in (at.observed, at.group_mean, at.in_fit))
    all_migrants, all_people, all_rates = map(at.span, (at.migrants, at.population, at.rate))
    counts = f'IF(COUNT({migrants},{population})=2,{migrants}/{population},"")'
    shares = f'IF(COUNT({migrants},{first},{last})=3,{migrants}/SUM({all_migrants})/({last}-{first}+1),"")'
    rates = f'IF(COUNT({all_rates})>0,IF(ISNUMBER({rate}),{rate},""),{shares})'
    value, compared = f"IF(COUNT({all_migrants})*COUNT({all_people})>0,{counts},{rates})", "C"
    if at.linked:
        share, at_risk = time_at_risk(cells, row)
        observed, compared = observed / share, at.over_interval
        value = f'IF(ISNUMBER({value}),{value}/{at_risk},"")'
    cells.put(shown, observed, f'=IFERROR({value},"")', "rate")

    start, end = cells.number(first), cells.number(last)
    ages = range(int(start), int(end) + 1) if end <= OLDEST_AGE else ()
    mean = float(np.mean([cells.number(f"{compared}{at.table_rows[age]}") for age in ages])) if ages else None
    over_group = f"AVERAGE(INDEX({at.span(compared)},{first}+1):INDEX({at.span(compared)},{last}+1))"
    cells.put(curve, mean, f'=IF(COUNT({first},{last})=2,IFERROR({over_group},""),"")', "rate")

    left_out = _token(cells.value(first), cells.value(last)) in str(cells.value(at.left_out))
    used = None if cells.value(shown) is None else "no" if left_out or not ages else "yes"
    is_left_out = f'OR(COUNT({last})=0,ISNUMBER(FIND("["&{first}&"-"&{last}&"]",{at.left_out})))'
    cells.put(in_fit, used, f'=IF(ISNUMBER({shown}),IF({is_left_out},"no","yes"),"")', "right")
    error = abs(observed - mean) if used == "yes" and mean is not None else None
    cells.put(f"{at.error}{row}", error, f'=IF(AND({in_fit}="yes",ISNUMBER({curve})),ABS({shown}-{curve}),"")')


def _position(lookup: Lookup, heading: str) -> int | None:
    return lookup.table.columns.index(heading) + 1 if heading in lookup.table.columns else None


def _first_match(names: str) -> str:
    return f'{{=IF({CHOICE}="","",IFERROR(MATCH(TRUE,EXACT({names},{CHOICE}),0),""))}}'


def _fetch(area: str, row: str, column: str) -> str:
    cell = f"INDEX({area},{row},{column})"
    return f'=IF(COUNT({row},{column})<2,"",IFERROR(IF({cell}="","",{cell}),""))'
