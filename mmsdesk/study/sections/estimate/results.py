"""Make the estimate that follows from the Estimate page's inputs and the study's fits."""

from collections.abc import Iterable

from mmsdesk.estimation.recipe import Evidence, Result, estimate
from mmsdesk.estimation.standards import Standard, published_standards
from mmsdesk.estimation.tables import curve_table, summary_table
from mmsdesk.fitting.result import Fit
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.table import Table
from mmsdesk.study.estimates import Estimates
from mmsdesk.study.section import Fits, Sheets, notes_table
from mmsdesk.study.sections.estimate.inputs import OWN_FIT, EstimateInputs
from mmsdesk.study.state import State


def standards(fits: Iterable[Fit]) -> dict[str, Standard]:
    """Return the published standards, and then the user's own fits."""
    source = str(Message("sections.own_fit"))
    own = (Standard(fit.schedule.name, source, fit.curve) for fit in fits if fit.curve)
    return {**published_standards(), **{OWN_FIT + each.title: each for each in own}}


def result_of(inputs: EstimateInputs, state: State, fits: Iterable[Fit]) -> Result:
    """Make the estimate, or raise InputError if the inputs do not allow one."""
    entry = state.find(inputs.rough)
    rough = entry.schedule if entry else None
    evidence = Evidence(standards(fits), rough, inputs.profile, inputs.population)
    return estimate(inputs.full_recipe, evidence)


def tables_of(result: Result, width: int) -> dict[str, Table]:
    """Make the estimate's tables for people to read, without their blank columns."""
    tables = {"Migrants": result.migrants} if result.migrants else {}
    tables["Rates"] = curve_table(result.estimate, width)
    tables["Parameters"] = summary_table(result.estimate)
    return {title: table.without_blank_columns() for title, table in tables.items()}


def result_sheets(state: State, fits: Fits, estimates: Estimates) -> Sheets:
    """Make the estimate's tables, or a note of why there is no estimate."""
    inputs = EstimateInputs.of(state)
    try:
        tables = tables_of(result_of(inputs, state, fits.values()), inputs.width)
    except InputError as error:
        tables = {"Note": notes_table([error.message])}
    return [(f"Estimate, {title.lower()}", table) for title, table in tables.items()]
