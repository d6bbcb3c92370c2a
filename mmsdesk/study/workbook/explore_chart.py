"""The Explore sheet's chart. It reads hidden copies of the tables, because only #N/A leaves a gap in a chart."""

import math
from collections.abc import Callable, Collection
from typing import TYPE_CHECKING, Any

from mmsdesk.study.workbook.explore_cells import Cells
from mmsdesk.study.workbook.explore_layout import SHEET

if TYPE_CHECKING:
    from xlsxwriter import Workbook

_INK, _FAINT, _YOUR_COLOUR = "#222222", "#999999", "#D55E00"


def put_points(cells: Cells) -> None:
    at = cells.layout

    def put(column: str, row: int, source: str, condition: str = "", holds: bool = True) -> None:
        value = cells.number(f"{source}{row}") if holds else math.nan
        test = f"AND({condition},ISNUMBER({source}{row}))" if condition else f"ISNUMBER({source}{row})"
        cells.put(f"{column}{row}", "#N/A" if math.isnan(value) else value, f"=IF({test},{source}{row},NA())")

    for age, row in enumerate(at.table_rows):
        cells.put(f"{at.chart_age}{row}", min(age, cells.number(at.last_age)), f"=MIN({age},N({at.last_age}))")
        start, end = f"{at.group_first}{row}", f"{at.group_last}{row}"
        first, last = cells.number(start), cells.number(end)
        half, half_width = 0 if math.isnan(last) else (last - first) / 2, f"{at.chart_half_width}{row}"
        cells.put(half_width, half, f"=IF(COUNT({start}:{end})=2,({end}-{start})/2,0)")
        middle = 0 if math.isnan(first) else first + half
        cells.put(f"{at.chart_middle}{row}", middle, f"=N({start})+{half_width}")
        in_fit = f"{at.in_fit}{row}"
        for column, answer in ((at.chart_used, "yes"), (at.chart_unused, "no")):
            put(column, row, at.observed, f'{in_fit}="{answer}"', cells.value(in_fit) == answer)
        put(at.chart_fitted, row, "B")
        put(at.chart_yours, row, "C", f"{at.overtyped}>0", holds=False)
        if at.linked:
            is_longer = cells.number(at.interval) > 1
            put(at.chart_over_interval, row, at.over_interval, f"N({at.interval})>1", is_longer)
        for name, column in at.chart_parts.items():
            put(column, row, at.component_columns[name])


def make_chart(workbook: "Workbook", cells: Cells, components: Collection[str]) -> Any:
    """Observed values, the curves, and these components."""
    at = cells.layout
    chart = workbook.add_chart({"type": "scatter", "subtype": "straight"})
    add = _series_adder(chart, cells)
    for component in (each for each in at.components if each.name in components):
        # An alternative has the colour of the component that it replaces.
        dashes = "round_dot" if component.replaces else "dash"
        line = {"color": component.colour, "width": 1.25, "dash_type": dashes}
        add(component.label, at.chart_age, at.chart_parts[component.name], line=line)
    add("Fitted, 1 year" if at.linked else "Fitted", at.chart_age, at.chart_fitted, line={"color": _INK, "width": 2})
    add("Your curve", at.chart_age, at.chart_yours, line={"color": _YOUR_COLOUR, "width": 2})
    if at.linked:
        line = {"color": _INK, "width": 1}
        add("Over the interval", at.chart_age, at.chart_over_interval, line=line)
    # A bar shows the ages that a group spans.
    bars = {"type": "custom", "end_style": 0, "line": {"color": _FAINT}}
    for side in ("plus", "minus"):
        bars[f"{side}_values"] = _reference(cells, at.chart_half_width)
        bars[f"{side}_data"] = _stored(cells, at.chart_half_width)
    kinds = ("Observed", at.chart_used, "circle", "#555555"), ("Left out", at.chart_unused, "x", _FAINT)
    for label, column, shape, colour in kinds:
        fill = {"color": colour} if shape == "circle" else {"none": True}
        marker = {"type": shape, "size": 5, "border": {"color": colour}, "fill": fill}
        add(label, at.chart_middle, column, line={"none": True}, marker=marker, x_error_bars=bars)
    axis = {"min": 0, "line": {"color": _FAINT}, "name_font": {"bold": False, "size": 10}, "num_format": "General"}
    grid = {"visible": True, "line": {"color": "#E6E6E6"}}
    chart.set_x_axis({**axis, "name": "Age in completed years", "major_unit": 10})
    chart.set_y_axis({**axis, "name": "Rate, or share of migrants per year of age", "major_gridlines": grid})
    # LibreOffice does not update a title taken from a cell, so it would name the wrong schedule.
    chart.set_title({"none": True})
    chart.set_legend({"position": "right"})
    chart.set_chartarea({"border": {"color": "#D9D9D9"}})
    chart.set_size({"width": 790, "height": 420})
    chart.show_hidden_data()
    return chart


def _series_adder(chart: Any, cells: Cells) -> Callable[..., None]:
    def add(name: str, x: str, y: str, **looks: object) -> None:
        points = {"categories": _reference(cells, x), "values": _reference(cells, y)}
        stored = {"categories_data": _stored(cells, x), "values_data": _stored(cells, y)}
        chart.add_series({"name": name, **points, **stored, **looks})

    return add


def _reference(cells: Cells, column: str) -> str:
    return f"={SHEET}!{cells.layout.span(column)}"


def _stored(cells: Cells, column: str) -> list[float | None]:
    values = (cells.number(f"{column}{row}") for row in cells.layout.table_rows)
    return [None if math.isnan(value) else value for value in values]
