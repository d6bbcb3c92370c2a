"""The Explore sheet's formulas that carry a one-year curve over the interval of the data."""

import math

from mmsdesk.model.ages import OLDEST_AGE
from mmsdesk.model.intervals import HIGHEST_PROBABILITY
from mmsdesk.study.workbook.explore_cells import Cells

_CAPTION = "By the ages in the data"


def put_over_interval(cells: Cells) -> None:
    """Add the user's curve as the data would show it, by age as the data record it.

    The formulas do what `model.intervals.over_interval` does.
    """
    at = cells.layout
    years, at_end = int(cells.number(at.interval)), cells.number(at.age_at_end)
    logs = []
    for row in at.table_rows:
        logs.append(math.log1p(-min(cells.number(f"C{row}"), HIGHEST_PROBABILITY)))
        formula = f'=IF(ISNUMBER(C{row}),LN(1-MIN(C{row},{HIGHEST_PROBABILITY})),"")'
        cells.put(f"{at.staying}{row}", logs[-1], formula)
    staying = at.span(at.staying)
    for age, row in enumerate(at.table_rows):
        start = age - years if at_end else age
        value = cells.number(f"C{row}")
        if years > 1:
            is_known = 0 <= start <= OLDEST_AGE + 1 - years
            value = -math.expm1(sum(logs[start : start + years])) if is_known else math.nan
        first = f"{age}-{at.age_at_end}*{at.interval}"
        passed = f"INDEX({staying},{first}+1):INDEX({staying},{first}+{at.interval})"
        moved = f'IF({first}<0,"",IF(COUNT({passed})={at.interval},1-EXP(SUM({passed})),""))'
        formula = f'=IF(N({at.interval})>1,IFERROR({moved},""),C{row})'
        cells.put(f"{at.over_interval}{row}", value, formula)
    caption = f"{_CAPTION}, over {years} years" if years > 1 else _CAPTION
    formula = f'="{_CAPTION}"&IF(N({at.interval})>1,", over "&{at.interval}&" years","")'
    cells.put(f"{at.age_label}{at.header_row - 1}", caption, formula, "label")


def time_at_risk(cells: Cells, row: int) -> tuple[float, str]:
    """Return the share of the year for which a row's people were at risk, and its formula."""
    at = cells.layout
    first, last = f"{at.group_first}{row}", f"{at.group_last}{row}"
    applies = cells.number(at.age_at_end) == cells.number(at.interval) == 1
    has_infants = applies and cells.number(first) == 0 and cells.number(last) >= 0
    test = f"AND(N({at.age_at_end})=1,N({at.interval})=1,COUNT({first},{last})=2,{first}=0)"
    share = 1 - 0.5 / (cells.number(last) + 1) if has_infants else 1.0
    return share, f"IF({test},1-0.5/({last}+1),1)"
