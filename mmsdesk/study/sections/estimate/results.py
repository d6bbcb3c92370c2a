"""Make the estimate that follows from the Estimate page's inputs and the study's fits."""

from collections.abc import Iterable, Mapping, Sequence

from mmsdesk.estimation.net import NET_METHODS, NetEstimate, from_counts, from_total
from mmsdesk.estimation.recipe import Evidence, Result, estimate
from mmsdesk.estimation.sexes import estimate_by_sex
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


def results_of(inputs: EstimateInputs, state: State, fits: Iterable[Fit]) -> Mapping[str | None, Result]:
    """Make the estimate for each sex, or under None a single one. Raise InputError if there is none."""
    entry = state.find(inputs.rough)
    rough = entry.schedule if entry else None
    recipe, evidence = inputs.full_recipe, Evidence(standards(fits), rough, inputs.profile, inputs.population)
    if recipe.both_sexes:
        return dict(estimate_by_sex(recipe, evidence).items())
    return {None: estimate(recipe, evidence)}


def net_result_of(inputs: EstimateInputs) -> NetEstimate:
    """Make the estimate of net migration, or raise InputError if the inputs do not allow one."""
    recipe = inputs.recipe
    if recipe.method == "net":
        return from_total(recipe.pattern, recipe.net_total, inputs.width)
    if inputs.counts is None:
        raise InputError.of("residual.no_table")
    return from_counts(inputs.counts, recipe.residual, recipe.years_apart, recipe.life_expectancy)


def tables_of(results: Sequence[Result], width: int) -> dict[str, Table]:
    """Make the estimates' tables for people to read, without their blank columns."""
    tables = {}
    if migrants := [result.migrants for result in results if result.migrants]:
        columns = {name: table.column(name) for table in migrants for name in table.columns}
        tables["Migrants"] = Table(tuple(columns), list(zip(*columns.values(), strict=True)))
    tables["Rates"] = _stacked([curve_table(result.estimate, width) for result in results])
    tables["Parameters"] = _stacked([summary_table(result.estimate) for result in results])
    return {title: table.without_blank_columns() for title, table in tables.items()}


def _stacked(tables: Sequence[Table]) -> Table:
    return Table(tables[0].columns, [row for table in tables for row in table.rows])


def net_tables(found: NetEstimate) -> dict[str, Table]:
    return {"Net migration": found.table.without_blank_columns()}


def result_sheets(state: State, fits: Fits, estimates: Estimates) -> Sheets:
    """Make the estimate's tables, or a note of why there is no estimate."""
    inputs = EstimateInputs.of(state)
    try:
        if inputs.recipe.method in NET_METHODS:
            tables = net_tables(net_result_of(inputs))
        else:
            tables = tables_of(list(results_of(inputs, state, fits.values()).values()), inputs.width)
    except InputError as error:
        tables = {"Note": notes_table([error.message])}
    return [(f"Estimate, {title.lower()}", table) for title, table in tables.items()]
