"""The Project page's inputs in a study, and the edits that change them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from mmsdesk.assumptions.plan import YEARS_AHEAD
from mmsdesk.files.options import NO_OPTIONS, ImportOptions
from mmsdesk.model.messages import Message
from mmsdesk.projection.regions import RegionTable
from mmsdesk.projection.results import DEFAULT_YEARS
from mmsdesk.projection.yearly.table import InputTable
from mmsdesk.study.sections.project import flows
from mmsdesk.study.sections.project.flows import Flow
from mmsdesk.study.sections.project.yearly_inputs import YearlyInputs
from mmsdesk.study.state import PageInputs, ScheduleRef, Source, State

LARGEST_FACTOR = 1000
# A table with more flows than this has them fitted only on request.
_FLOWS_FITTED_UNASKED = 400


class Modelled(NamedTuple):
    """Where a flow's rates come from. With no schedule, the table's own are scaled to the GMR."""

    schedule: ScheduleRef | None
    gmr: float | None = None


class Scenario(NamedTuple):
    """Changes to the base. None stands for every region."""

    fitted: bool = False
    flows: Sequence[tuple[str | None, str | None, float]] = ()
    fertility: Sequence[tuple[str | None, float]] = ()


@dataclass(frozen=True, eq=False)
class ProjectInputs(PageInputs):
    page = "project"

    table: RegionTable | None = None
    title: str = ""
    path: str | None = None
    options: ImportOptions = NO_OPTIONS  # How the table was read.
    notes: Sequence[Message] = ()
    fit_flows: bool = False  # The study keeps a schedule for each of the table's flows.
    modelled: Mapping[Flow, Modelled] = field(default_factory=dict)
    years: int = DEFAULT_YEARS
    first_year: int = 0
    scenario: Scenario = field(default_factory=Scenario)
    # The curve that a schedule gives to a flow, in the base and in the scenario.
    curve: Literal["model", "best"] = "model"
    # The page holds either these or the table of regions, and that chooses its model.
    yearly: YearlyInputs | None = None

    @property
    def files(self) -> tuple[str, ...]:
        own = (source.path for source in self.yearly.sources.values()) if self.yearly else ()
        return tuple(filter(None, (self.path, self.options.population_file, *own)))

    def with_regions_renamed(self, names: Mapping[str, str]) -> "ProjectInputs":
        """Carry the flows and the scenario over to the regions' new names."""

        def name(region: Any) -> Any:
            return names.get(region, region)

        fitted, scaled_flows, fertility = self.scenario
        scenario = Scenario(
            fitted,
            [(name(origin), name(destination), factor) for origin, destination, factor in scaled_flows],
            [(name(region), factor) for region, factor in fertility],
        )
        modelled = {(name(origin), name(destination)): each for (origin, destination), each in self.modelled.items()}
        return replace(self, scenario=scenario, modelled=modelled)


def change_project(state: State, **changes: Any) -> State:
    """Set fields of the inputs, and keep the study's copies of the table's flows up to date."""
    old = ProjectInputs.of(state)
    new = replace(old, **changes)
    if old.table and new.table and (names := new.table.renamed_since(old.table)):
        new = new.with_regions_renamed(names)
    changed = state.with_inputs(new)
    if changed is state or not changes.keys() & {"table", "fit_flows"}:
        return changed
    return flows.with_flows_followed(changed, *(each.table if each.fit_flows else None for each in (old, new)))


def with_table(state: State, table: RegionTable, source: Source) -> State:
    """Take in another table. One with the same regions keeps the choices made for the old one."""
    old = ProjectInputs.of(state)
    choices: dict[str, Any] = {}
    if old.table and set(old.table.regions) == set(table.regions):
        # Import options that speak of the columns outweigh what was chosen for them before.
        if _about_columns(source.options) == _about_columns(old.options):
            known = {column.heading: column for column in old.table.columns}
            columns = tuple(known.get(column.heading, column) for column in table.columns)
            table = replace(table, columns=columns)
    else:
        few = len(table.regions) * (len(table.regions) - 1) <= _FLOWS_FITTED_UNASKED
        choices = {"fit_flows": few, "modelled": {}, "scenario": Scenario()}
    if old.yearly:
        choices |= {"yearly": None, "years": DEFAULT_YEARS, "first_year": 0}
    return change_project(state, table=table, **vars(source), **choices)


def with_yearly_table(state: State, table: InputTable, source: Source) -> State:
    """Take in the main table of a yearly projection, in place of any other."""
    old = ProjectInputs.of(state)
    if old.yearly:
        return change_project(state, yearly=old.yearly.with_table(table), **vars(source))
    fresh = ProjectInputs(yearly=YearlyInputs(table), years=YEARS_AHEAD, **vars(source))
    return change_project(state, **vars(fresh))


def change_yearly(state: State, change: Callable[[YearlyInputs], YearlyInputs]) -> State:
    """Change the inputs of the yearly projection."""
    yearly = ProjectInputs.of(state).yearly
    return change_project(state, yearly=change(yearly)) if yearly else state


def _about_columns(options: ImportOptions) -> tuple[object, ...]:
    return options.rate_per, options.population, options.population_elsewhere
