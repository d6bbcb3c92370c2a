"""A yearly projection from tables that belong to no study."""

from collections.abc import Mapping

from mmsdesk.projection.yearly.drivers import Method
from mmsdesk.projection.yearly.kinds import Input
from mmsdesk.projection.yearly.table import InputTable
from mmsdesk.study.sections.project.inputs import ProjectInputs
from mmsdesk.study.sections.project.yearly_inputs import YearlyInputs
from mmsdesk.study.sections.project.yearly_results import YearlyResults
from mmsdesk.study.state import State


def results_of(
    table: InputTable, own: Mapping[Input, InputTable], years: int, first_year: int, method: Method
) -> YearlyResults:
    """Project a table, with some inputs from tables of their own."""
    for each in own.values():
        table = table.overlaid(each)
    inputs = ProjectInputs(yearly=YearlyInputs(table, method=method), years=years, first_year=first_year)
    return YearlyResults(State().with_inputs(inputs))
