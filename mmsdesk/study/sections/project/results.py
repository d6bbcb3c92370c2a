"""The results that follow from the Project page's inputs and the study's curves."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property

from mmsdesk.fitting.result import Fit
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.schedule import Schedule
from mmsdesk.model.table import Table
from mmsdesk.projection import tables
from mmsdesk.projection.rates import Rates, rates_of
from mmsdesk.projection.results import Results
from mmsdesk.projection.system import System
from mmsdesk.smoothing.result import BEST, Smoothed
from mmsdesk.study.estimates import Estimates
from mmsdesk.study.section import Fits, Sheets, notes_table, small_enough
from mmsdesk.study.sections.project import flows
from mmsdesk.study.sections.project.flows import Flow
from mmsdesk.study.sections.project.inputs import Modelled, ProjectInputs
from mmsdesk.study.sections.project.yearly_results import yearly_sheets
from mmsdesk.study.state import ScheduleRef, State

FLOWS, SCENARIOS = "flows", "scenarios"
VIEWS = (FLOWS, *tables.REPORTS, SCENARIOS)


class ProjectResults:
    """The results of one state of the study. Each part is worked out once, when it is first needed."""

    def __init__(self, state: State, fits: Iterable[Fit], estimates: Iterable[Smoothed] = ()) -> None:
        self.inputs = ProjectInputs.of(state)
        self._state = state
        self._best = self.inputs.curve == BEST
        results: Iterable[Fit | Smoothed] = estimates if self._best else fits
        self._results = {each.schedule: each for each in results}
        self._reports: dict[tuple[str, bool], tables.Report] = {}

    @cached_property
    def rates(self) -> Rates:
        if self.inputs.table is None:
            raise InputError.of("sections.no_regions")
        return rates_of(self.inputs.table)

    @cached_property
    def system(self) -> System:
        """The base: the table's rates, and those of the flows that come from schedules."""
        return self._with(self.rates.system, self.inputs.modelled)

    @cached_property
    def base(self) -> Results:
        return Results(self.system, self.inputs.years, self.inputs.first_year)

    @cached_property
    def changed(self) -> Results:
        system, (fitted, scaled_flows, fertility) = self.base.system, self.inputs.scenario
        if fitted:
            system = self._with(system, self.fitted_flows)
        for origin, destination, factor in scaled_flows:
            system = system.with_migration_scaled(self._region(origin), self._region(destination), factor)
        for region, factor in fertility:
            system = system.with_fertility_scaled(self._region(region), factor)
        return replace(self.base, system=system)

    @cached_property
    def fitted_flows(self) -> dict[Flow, Modelled]:
        """The schedule of each flow that the base takes from the table, unless it has no curve."""
        own = {
            (entry.schedule.keys["origin"], entry.schedule.keys["destination"]): entry
            for entry in self._state.entries
            if flows.is_own(entry.schedule)
        }
        if not own and self.inputs.fit_flows:
            raise InputError.of("sections.no_moves_to_fit")
        if not own:
            raise InputError.of("sections.flows_not_fitted")
        chosen = {flow: self.inputs.modelled.get(flow, Modelled(None)) for flow in own}
        return {
            flow: Modelled(ScheduleRef(entry.schedule.name, entry.id), chosen[flow].gmr)
            for flow, entry in own.items()
            if not chosen[flow].schedule and entry.schedule not in self._failed
        }

    @cached_property
    def _failed(self) -> list[Schedule]:
        """The copies of the table's flows for which no curve was found."""
        own = (each for each in self._results.values() if flows.is_own(each.schedule))
        return [each.schedule for each in own if flows.rates_of_result(each) is None]

    @property
    def has_scenario(self) -> bool:
        return any(self.inputs.scenario)

    def report(self, view: str, of_scenario: bool = False) -> tables.Report:
        """Return the tables and the notes of one view, for the base or for the scenario."""
        if (view, of_scenario) not in self._reports:
            self._reports[view, of_scenario] = self._report(view, of_scenario)
        return self._reports[view, of_scenario]

    def _report(self, view: str, of_scenario: bool) -> tables.Report:
        if view == FLOWS:
            modelled = self.inputs.modelled.items()
            sources = {flow: each.schedule.name if each.schedule else None for flow, each in modelled}
            return tables.flows(self.rates.system, self.changed.system if of_scenario else self.system, sources)
        if view == SCENARIOS:
            if not self.has_scenario:
                raise InputError.of("sections.scenario_is_base")
            used, report = [self.base, self.changed], tables.scenarios(self.base, self.changed)
        else:
            used = [self.changed if of_scenario else self.base]
            report = tables.REPORTS[view](used[0])
        warnings = [*report.warnings, *(warning for results in used for warning in results.warnings)]
        if self.inputs.scenario.fitted and (of_scenario or view == SCENARIOS):
            id = "sections.stays_without_estimate" if self._best else "sections.stays_as_observed"
            warnings += [Message.warning(id, name=each.name) for each in self._failed]
        return report._replace(warnings=list(dict.fromkeys(warnings)))

    def _with(self, system: System, modelled: Mapping[Flow, Modelled]) -> System:
        rates, known = [], set(system.flows)
        for flow, (source, gmr) in modelled.items():
            if flow not in known:
                continue
            if source is not None:
                by_age = flows.modelled_flow(system, flow, source, gmr, self._state, self._results, self._best)
                rates.append((*flow, by_age))
            elif gmr is not None:
                if not (own := system.gmr(system.flow(*flow))) > 0:
                    raise InputError.of("sections.no_moves_to_scale", origin=flow[0], destination=flow[1])
                rates.append((*flow, system.flow(*flow) * gmr / own))
        return system.with_flows(rates)

    def _region(self, name: str | None) -> str | None:
        if name is not None and name not in self.system.regions:
            raise InputError.of("sections.unknown_region", name=name)
        return name


def titled(view: str, report: tables.Report) -> dict[str, Table]:
    """Return the report's tables by title, with the main one first."""
    return {view.capitalize().replace("-", " "): report.table, **report.summaries}


def result_sheets(state: State, fits: Fits, estimates: Estimates) -> Sheets:
    """Make the tables of every view, and a last sheet of warnings, notes and errors."""
    if ProjectInputs.of(state).yearly:
        yield from yearly_sheets(state)
    project = ProjectResults(state, fits.values(), estimates.values())
    if project.inputs.table is None:
        return
    notes: list[Message] = []
    for view in VIEWS if project.has_scenario else VIEWS[:-1]:
        try:
            report = project.report(view)
        except InputError as error:
            notes.append(error.message)
            continue
        notes += [*report.warnings, *report.notes]
        (title, table), *summaries = titled(view, report).items()
        named = {f"{title}, {name if name.isupper() else name.lower()}": each for name, each in summaries}
        yield from small_enough({title: table, **named}, notes).items()
    yield "Projection, notes", notes_table(notes)
