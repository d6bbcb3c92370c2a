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
from mmsdesk.study.workbook import explore_cells as at
from mmsdesk.study.workbook.explore_cells import Cells, span

_SPARE_ROWS = 2000  # For those that the user adds.
_DATA_COLUMNS = {heading: f"$R${row}" for row, heading in enumerate(("schedule", "age", *QUANTITIES), start=7)}
_FIRST_ROW, _LAST_ROW = "$R$12", "$R$13"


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
    rows = results.rows_named(cells.value(at.CHOICE))
    column = "$R$14"
    cells.put(column, _position(results, "schedule"), f'{{=IFERROR({results.column("schedule")},"")}}')
    cells.put(at.RESULT_ROW, rows[0] if rows else None, _first_match(f"INDEX({results.area},0,{column})"))


def put_result(cells: Cells, results: Lookup, address: str, heading: str, style: str, merged_to: str = "") -> None:
    """The chosen schedule's value under a heading; blank where it has none. Its column is found in column Q."""
    column = f"$Q${address[1:]}"
    cells.put(column, _position(results, heading), f'{{=IFERROR({results.column(heading)},"")}}')
    row = cells.value(at.RESULT_ROW)
    value = results.value(row if isinstance(row, int) else None, heading)
    cells.put(address, value, _fetch(results.area, at.RESULT_ROW, column), style, merged_to)


def put_list(cells: Cells, names: Sequence[Value], fits: Mapping[Value, Fit]) -> str:
    """List each schedule with the settings that its fit was made under. Returns the range of the names."""
    columns = ("AB", "AC", "AD", "AE")
    for row, name in enumerate(names, start=1):
        cells.put(f"AA{row}", name)
        for column, value in zip(columns, _fitted_under(fits.get(name)), strict=True):
            cells.put(f"{column}{row}", value)
    listed = f"$AA$1:$AA${len(names)}"
    chosen = names.index(cells.value(at.CHOICE)) + 1
    cells.put(at.LIST_ROW, chosen, _first_match(listed))
    targets = (f"B{at.OFFSET_ROW}", at.LAST_AGE, at.CLOSING_AGE, at.LEFT_OUT)
    for column, target in zip(columns, targets, strict=True):
        formula = _fetch(f"${column}$1:${column}${len(names)}", at.LIST_ROW, "1")
        cells.put(target, cells.value(f"{column}{chosen}"), formula, "age parameter")
    return listed


def _fitted_under(fit: Fit | None) -> tuple[Value, ...]:
    """The age offset, the last age to show, the closing age, and the groups left out."""
    if fit is None:
        return DEFAULT_OFFSET, 100, None, None
    settings, groups = fit.settings, closed_groups(fit.schedule, fit.settings)
    last = max([fit.job.curve_ages[-1], *(group.last or group.first for group in groups)])
    pairs = zip(fit.schedule.ages, groups, strict=True)
    left_out = "".join(_token(*closed) for group, closed in pairs if not is_wanted(group, settings))
    return settings.age_offset if fit.curve is None else fit.curve.offset, last, settings.closing_age, left_out or None


def _token(first: Value, last: Value) -> str:
    return f"[{first}-{last}]"


def put_observed(cells: Cells, data: Lookup) -> None:
    """The chosen schedule's rows of Data, in columns L to O, with the curve's mean over each."""
    rows = data.rows_named(cells.value(at.CHOICE))
    for heading, address in _DATA_COLUMNS.items():
        cells.put(address, _position(data, heading), f'{{=IFERROR({data.column(heading)},"")}}')
    column = _DATA_COLUMNS["schedule"]
    names = f"INDEX({data.area},0,{column})"
    cells.put(_FIRST_ROW, rows[0], _first_match(names))
    cells.put(_LAST_ROW, rows[-1], f'{{=IFERROR(MAX(EXACT({names},{at.CHOICE})*ROW({names})),"")}}')
    for index, row in enumerate(at.TABLE_ROWS):
        source = rows[index] if index < len(rows) else None
        # Only the rows up to the schedule's last are searched, which keeps a large study quick.
        above = f"S{row - 1}"
        rest = f"INDEX({data.area},{above}+1,{column}):INDEX({data.area},{_LAST_ROW},{column})"
        following = (
            f'{{=IF(N({above})=0,"",IF({above}<{_LAST_ROW},{above}+MATCH(TRUE,EXACT({rest},{at.CHOICE}),0),""))}}'
        )
        cells.put(f"S{row}", source, following if index else f"={_FIRST_ROW}")
        for letter, heading in zip("LTUV", ("age", *QUANTITIES), strict=True):
            formula = _fetch(data.area, f"S{row}", _DATA_COLUMNS[heading])
            cells.put(f"{letter}{row}", data.value(source, heading), formula, "left")
        _put_bounds(cells, row)
    for row, observed in zip(at.TABLE_ROWS, _observed(cells), strict=True):
        _put_comparison(cells, row, observed)


def _put_bounds(cells: Cells, row: int) -> None:
    """The first and last age of a label such as 20, 20-24 or 85+."""
    label, closing = cells.value(f"L{row}"), cells.value(at.CLOSING_AGE)
    first = last = None
    if label is not None:
        first, last = AgeGroup.parse(str(label)).closed_at(closing if isinstance(closing, int) else None)
    text = f"L{row}"
    cells.put(f"W{row}", first, f'=IFERROR(VALUE(LEFT({text},FIND("-",SUBSTITUTE({text},"+","-")&"-")-1)),"")')
    closed = f'IF(ISNUMBER({at.CLOSING_AGE}),IF({at.CLOSING_AGE}>=W{row},{at.CLOSING_AGE},""),"")'
    written = f'IFERROR(VALUE(MID({text},FIND("-",{text})+1,3)),W{row})'
    cells.put(f"X{row}", last, f'=IF(RIGHT({text},1)="+",{closed},{written})')


def _observed(cells: Cells) -> list[float]:
    migrants, population, rate, first, last = (
        np.array([cells.number(f"{column}{row}") for row in at.TABLE_ROWS], dtype=float) for column in "TUVWX"
    )
    with np.errstate(all="ignore"):
        if np.isfinite(migrants).any() and np.isfinite(population).any():
            return list((migrants / population).tolist())
        shares = migrants / np.nansum(migrants) / (last - first + 1)
    return list((rate if np.isfinite(rate).any() else shares).tolist())


def _put_comparison(cells: Cells, row: int, observed: float) -> None:
    migrants, population, rate, first, last = (f"{column}{row}" for column in "TUVWX")
    counts = f'IF(COUNT({migrants},{population})=2,{migrants}/{population},"")'
    shares = f'IF(COUNT({migrants},{first},{last})=3,{migrants}/SUM({span("T")})/({last}-{first}+1),"")'
    rates = f'IF(COUNT({span("V")})>0,IF(ISNUMBER({rate}),{rate},""),{shares})'
    cells.put(f"M{row}", observed, f'=IFERROR(IF(COUNT({span("T")})*COUNT({span("U")})>0,{counts},{rates}),"")', "rate")

    start, end = cells.number(first), cells.number(last)
    ages = range(int(start), int(end) + 1) if end <= OLDEST_AGE else ()
    mean = float(np.mean([cells.number(f"C{at.TABLE_ROWS[age]}") for age in ages])) if ages else None
    over_group = f"AVERAGE(INDEX({span('C')},{first}+1):INDEX({span('C')},{last}+1))"
    cells.put(f"N{row}", mean, f'=IF(COUNT({first},{last})=2,IFERROR({over_group},""),"")', "rate")

    left_out = _token(cells.value(first), cells.value(last)) in str(cells.value(at.LEFT_OUT))
    used = None if cells.value(f"M{row}") is None else "no" if left_out or not ages else "yes"
    is_left_out = f'OR(COUNT({last})=0,ISNUMBER(FIND("["&{first}&"-"&{last}&"]",{at.LEFT_OUT})))'
    cells.put(f"O{row}", used, f'=IF(ISNUMBER(M{row}),IF({is_left_out},"no","yes"),"")', "right")
    error = abs(observed - mean) if used == "yes" and mean is not None else None
    cells.put(f"Y{row}", error, f'=IF(AND(O{row}="yes",ISNUMBER(N{row})),ABS(M{row}-N{row}),"")')


def _position(lookup: Lookup, heading: str) -> int | None:
    return lookup.table.columns.index(heading) + 1 if heading in lookup.table.columns else None


def _first_match(names: str) -> str:
    return f'{{=IF({at.CHOICE}="","",IFERROR(MATCH(TRUE,EXACT({names},{at.CHOICE}),0),""))}}'


def _fetch(area: str, row: str, column: str) -> str:
    cell = f"INDEX({area},{row},{column})"
    return f'=IF(COUNT({row},{column})<2,"",IFERROR(IF({cell}="","",{cell}),""))'
