"""The Explore sheet: one schedule at a time, as live formulas and a chart."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from mmsdesk.files.export.book import Book
from mmsdesk.files.export.worksheets import ROWS_PER_SHEET, set_up_printing
from mmsdesk.fitting.result import Fit
from mmsdesk.model.components import COMPONENTS, PARAMETERS, Component, owners
from mmsdesk.model.curve import Curve
from mmsdesk.model.parameters import WIDEST
from mmsdesk.model.table import Table, Value
from mmsdesk.study.workbook.explore_cells import Cells
from mmsdesk.study.workbook.explore_chart import make_chart, put_points
from mmsdesk.study.workbook.explore_interval import put_over_interval
from mmsdesk.study.workbook.explore_layout import CHOICE, FIRST_PARAMETER_ROW, SHEET, Layout, Typed
from mmsdesk.study.workbook.explore_lookup import Lookup, put_list, put_observed, put_result, put_result_row

if TYPE_CHECKING:
    from xlsxwriter.worksheet import Worksheet

_HINT = "Pick a schedule. Type in the yellow cells to try other values, and clear them to return to the fit."
_OVERTYPED = "Your values are in use, whichever schedule is picked."
_ONLY_NET = "This study holds only net migration, to which the model is not fitted."
_NO_CURVE = "This schedule has no fitted curve."


def add_explore(book: Book, fits: Sequence[Fit], tables: Mapping[str, Table], typed: Typed) -> None:
    sheet, workbook = book.add_sheet(SHEET), book.workbook
    sheet.hide_gridlines(2)
    used = {name for fit in fits if fit.curve for name in fit.curve.family.names}
    # A value that the user typed keeps its row.
    needed = {owner.name for name in typed.values if name in PARAMETERS for owner in list(owners(name))[:1]}
    at = Layout(used | needed, any(fit.settings.interval > 1 or fit.settings.age_at_end for fit in fits))
    cells = Cells(at)
    cells.put("A1", "Explore a schedule", style="title")
    # The formulas reach only the first sheet of data.
    data = Lookup("Data", Table(tables["Data"].columns, tables["Data"].rows[:ROWS_PER_SHEET]))
    net = {fit.schedule.name for fit in fits if fit.schedule.is_net}
    names = [name for name in dict.fromkeys(data.table.column("schedule")) if name not in net]
    if not names:
        cells.put("A2", _ONLY_NET if net else "This study has no schedules yet.", style="hint")
        cells.write(workbook, sheet)
        return

    by_name: dict[Value, Fit] = {fit.schedule.name: fit for fit in fits}
    curves = {name: fit.curve for name in names if (fit := by_name.get(name)) and fit.curve}
    chosen = typed.chosen if typed.chosen in names else next(iter(curves), names[0])
    cells.put("A2", _HINT, style="hint")
    cells.put("A3", "Schedule", style="label")
    cells.put(CHOICE, chosen, style="choice", merged_to="G")
    listed = put_list(cells, names, by_name)
    _put_fit(cells, Lookup("Results", tables["Results"]), typed)
    _put_headings(cells)
    _put_curves(cells, curves.get(chosen))
    if at.linked:
        put_over_interval(cells)
    put_observed(cells, data)
    _put_error(cells)
    put_points(cells)

    _lay_out(sheet, at)
    _guard_inputs(sheet, at, listed)
    cells.write(workbook, sheet)
    chart = make_chart(workbook, cells, used)
    sheet.insert_chart("E7", chart, {"x_offset": 14, "description": "The observed values and the model schedule"})


def _put_fit(cells: Cells, results: Lookup, typed: Typed) -> None:
    at = cells.layout
    put_result_row(cells, results)
    for row, heading in ((4, "family"), (5, "message")):
        cells.put(f"A{row}", heading.capitalize(), style="label")
        put_result(cells, results, f"B{row}", heading, "message", at.last_visible)
    for name, row in at.parameter_rows.items():
        style = "age parameter" if PARAMETERS[name].role == "age" else "parameter"
        cells.put(f"A{row}", f"{name}: {PARAMETERS[name].label}")
        put_result(cells, results, f"B{row}", name, style)
        cells.put(f"C{row}", typed.values.get(name), style="input")
        cells.put(f"D{row}", cells.value(f"B{row}"), f"=IF(ISNUMBER(C{row}),C{row},B{row})", style)
    cells.put(f"A{at.offset_row}", "Age offset")
    cells.put(f"A{at.e_row}", "E: error, % of observed", style="label")
    put_result(cells, results, f"B{at.e_row}", "e", "age parameter")
    first, *_, last = at.parameter_rows.values()
    cells.put(at.overtyped, 0, f"=COUNT(C{first}:C{last})")
    unfitted = all(cells.value(f"B{row}") is None for row in at.parameter_rows.values())
    notice = f'=IF({at.overtyped}>0,"{_OVERTYPED}",IF(COUNT(B{first}:B{last})=0,"{_NO_CURVE}",""))'
    cells.put(f"A{at.e_row + 1}", _NO_CURVE if unfitted else None, notice, "notice")


def _put_headings(cells: Cells) -> None:
    at = cells.layout
    parts = {column: COMPONENTS[name].label for name, column in at.component_columns.items()}
    by_age = {"A": "Age", "B": "Fitted", "C": "Your curve", **parts}
    observed = {at.age_label: "Age", at.observed: "Observed", at.group_mean: "Your curve", at.in_fit: "In the fit"}
    parameters = {"A": "Parameter", "B": "Fitted", "C": "Your value", "D": "In use"}
    for row, headings in ((7, parameters), (at.header_row, by_age | observed)):
        for column, heading in headings.items():
            style = "header" if column in ("A", at.age_label) else "number header"
            cells.put(f"{column}{row}", heading, style=style)
    caption = "By single year of age. Your curve is the sum of the components, with the values in use."
    cells.put(f"A{at.header_row - 1}", caption, style="label")
    cells.put(f"{at.age_label}{at.header_row - 1}", "By the ages in the data", style="label")


def _put_curves(cells: Cells, curve: Curve | None) -> None:
    at = cells.layout
    last = cells.number(at.last_age)
    parts = {} if curve is None else curve.parts(np.arange(last + 1) + curve.offset)
    first_column, *_, last_column = at.component_columns.values()
    for age, row in enumerate(at.table_rows):
        shown = f'=IF(ISNUMBER({at.last_age}),IF({age}<={at.last_age},{age},""),"")'
        cells.put(f"A{row}", age if age <= last else None, shown, "left")
        values = {name: float(part[age]) for name, part in parts.items() if age <= last}
        for name, column in at.component_columns.items():
            present, term = _term(at, COMPONENTS[name], "D", row)
            formula = f'=IF(AND(ISNUMBER($A{row}),{present}),IFERROR({term},"n/a"),"")'
            cells.put(f"{column}{row}", values.get(name), formula, "rate")
        total = sum(values.values()) if values else None
        terms = "+".join("IF({},{},0)".format(*_term(at, each, "B", row)) for each in at.components)
        has_fit = f"COUNT($B${FIRST_PARAMETER_ROW}:$B${at.offset_row - 1})>0"
        cells.put(f"B{row}", total, f'=IF(AND(ISNUMBER($A{row}),{has_fit}),IFERROR({terms},"n/a"),"")', "rate")
        own = f"{first_column}{row}:{last_column}{row}"
        cells.put(f"C{row}", total, f'=IF(COUNTIF({own},"n/a")>0,"n/a",IF(COUNT({own})>0,SUM({own}),""))', "rate")


def _term(at: Layout, component: Component, column: str, row: int) -> tuple[str, str]:
    """The test that a component has all its parameters in a column, and its formula at a row's age."""
    own = [f"${column}${at.parameter_rows[each.name]}" for each in component.classic]
    present = f"COUNT({','.join(own)})={len(own)}"
    return present, component.form.spreadsheet.format(*own, x=f"($A{row}+$B${at.offset_row})")


def _put_error(cells: Cells) -> None:
    at = cells.layout
    used = [row for row in at.table_rows if cells.value(f"{at.in_fit}{row}") == "yes"]
    errors, observed = (sum(cells.number(f"{column}{row}") for row in used) for column in (at.error, at.observed))
    gaps, in_fit, values = map(at.span, (at.error, at.in_fit, at.observed))
    formula = f'=IF(COUNT({gaps})=0,"",IFERROR(100*SUM({gaps})/SUMIF({in_fit},"yes",{values}),""))'
    cells.put(f"D{at.e_row}", 100 * errors / observed if observed else None, formula, "age parameter")


def _lay_out(sheet: "Worksheet", at: Layout) -> None:
    sheet.set_column("A:A", 27)
    *_, last_component = at.component_columns.values()
    sheet.set_column(f"B:{last_component}", 10.7)
    sheet.set_column(f"{at.gap}:{at.gap}", 2)
    sheet.set_column(f"{at.age_label}:{at.last_visible}", 10.7)
    sheet.set_column(f"{at.headings}:{at.last_hidden}", None, None, {"hidden": True})
    for row, height in ((5, 46), (6, 6), (at.header_row, 31)):
        sheet.set_row(row - 1, height)
    sheet.freeze_panes(3, 0)
    sheet.set_selection("B3")
    visible, whole = (f"A1:{last}{at.table_rows[-1]}" for last in (at.last_visible, at.last_hidden))
    sheet.ignore_errors({"formula_differs": whole, "formula_range": whole, "number_stored_as_text": whole})
    set_up_printing(sheet)
    sheet.print_area(visible)
    sheet.fit_to_pages(1, 0)


def _guard_inputs(sheet: "Worksheet", at: Layout, names: str) -> None:
    sheet.data_validation("B3", {"validate": "list", "source": f"={names}", "error_message": "Pick from the list."})
    for name, row in at.parameter_rows.items():
        least, most = WIDEST[PARAMETERS[name].role]
        rule = {"criteria": "between", "minimum": least, "maximum": most}
        allowed = f"from {least:g} to {most:g}"
        if math.isinf(most):
            rule, allowed = {"criteria": ">=", "value": least}, f"of {least:g} or more"
        messages = {"input_message": PARAMETERS[name].meaning, "error_message": f"Type a number {allowed}."}
        sheet.data_validation(f"C{row}", {"validate": "decimal", **rule, **messages})
