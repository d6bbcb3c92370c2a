"""The yearly projections that follow from a study: one for each variant, or for each age pattern."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from mmsdesk.assumptions.plan import OBSERVED, PRINCIPAL, Pattern, Plan
from mmsdesk.files.progress import Progress, part, unwatched
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Grade, Message
from mmsdesk.model.names import find_value, folded
from mmsdesk.model.table import Table
from mmsdesk.projection.yearly import tables
from mmsdesk.projection.yearly.drivers import Method, drivers_of
from mmsdesk.projection.yearly.given import BASE_VARIANT, Given, variants_of
from mmsdesk.projection.yearly.kinds import EVENTS, INPUTS, MIGRATION, Input
from mmsdesk.projection.yearly.run import Projected, project
from mmsdesk.projection.yearly.tables import Runs
from mmsdesk.smoothing.result import BEST, MODEL
from mmsdesk.study.section import Sheets, notes_table, small_enough
from mmsdesk.study.sections.assume.inputs import plan_of
from mmsdesk.study.sections.assume.results import assumption_of, past_of
from mmsdesk.study.sections.project.age_patterns import smoothed
from mmsdesk.study.sections.project.inputs import ProjectInputs
from mmsdesk.study.sections.project.links import linked
from mmsdesk.study.state import State

RAW = "raw"
PATTERNS = "patterns"
# By the name that the command and the Python function use.
TABLES: dict[str, Callable[[Runs], Table]] = {
    "projection": tables.population_table,
    "components": tables.components_table,
    "summary": tables.summary_table,
    "variants": tables.side_by_side,
    PATTERNS: tables.side_by_side,
    "shortfalls": tables.shortfall_table,
}
_NOTES = "Projection, notes"
_MIDDLE_VARIANTS = (PRINCIPAL, "medium", "central", "main", "reference", BASE_VARIANT)


class YearlyResults:
    """The results of one state of the study. Each part is worked out once, when it is first needed."""

    def __init__(self, state: State) -> None:
        self._state, self._page = state, ProjectInputs.of(state)
        assert self._page.yearly is not None
        self.inputs = self._page.yearly
        self._variants: Runs | None = None
        self._patterns: dict[str, Runs] = {}

    def variants(self, progress: Progress = unwatched) -> Runs:
        """Project every variant."""
        if self._variants is None:
            notes: list[Message] = []
            given = self._given(plan_of(self._state), progress, notes)
            names = variants_of(list(given.values()))
            self._variants = {
                name: self._run(given, name, notes, part(progress, at / len(names), (at + 1) / len(names)))
                for at, name in enumerate(names)
            }
        return self._variants

    def patterns(self, variant: str | None = None, progress: Progress = unwatched) -> Runs:
        """Project one variant with raw rates of migration, with the model and with the best estimate."""
        names = list(self.variants(part(progress, 0, 0.1)))
        variant = middle_variant(names) if variant is None else find_value(variant, names, "variant")
        if not set(self.inputs.used) & set(MIGRATION):
            raise InputError.of("yearly.no_migration")
        if variant not in self._patterns:
            sources = enumerate((RAW, MODEL, BEST))
            self._patterns[variant] = {
                source: self._with_pattern(source, variant, part(progress, 0.1 + 0.3 * at, 0.4 + 0.3 * at))
                for at, source in sources
            }
        return self._patterns[variant]

    def runs_for(self, table: str, variant: str | None = None, progress: Progress = unwatched) -> Runs:
        """Return the projections that a table shows: by default those of every variant."""
        if table == PATTERNS:
            return self.patterns(variant, progress)
        runs = self.variants(progress)
        return runs if variant is None else {(name := find_value(variant, runs, "variant")): runs[name]}

    def _with_pattern(self, source: str, variant: str, progress: Progress) -> Projected:
        plan, notes = plan_of(self._state), list[Message]()
        given = self._given(plan, progress, notes, OBSERVED if source == RAW else source)
        for name in MIGRATION if source != RAW else ():
            if name in given and name not in self.inputs.links:
                given[name] = smoothed(given[name].in_variant(variant), source, lambda: progress(0), notes)
        return self._run(given, variant, notes, progress)

    def _given(self, plan: Plan, progress: Progress, notes: list[Message], source: str = "") -> dict[Input, Given]:
        """Collect the inputs that are used. `source` overrules the patterns of the Assume page."""
        used, links = self.inputs.used, self.inputs.links
        given = {name: each for name, each in self.inputs.table.given.items() if name in used and name not in links}
        for name in (name for name in used if name in links):
            try:
                assumption = assumption_of(self._state, self._planned(plan, source), lambda: progress(0))
            except InputError as error:
                raise InputError.of("yearly.in_assumption", input=INPUTS[name], message=error.message) from None
            given[name] = linked(assumption, name, links[name], notes)
        return given

    def _planned(self, plan: Plan, source: str) -> Plan:
        """Give every series this pattern. Net migration has no model, and takes the best estimate for it."""
        if not source:
            return plan
        net = [each for each in past_of(self._state, plan).series if each.is_net and source == MODEL]
        patterns = [((), Pattern(source)), *((tuple(each.keys.items()), Pattern(BEST)) for each in net)]
        return replace(plan, patterns=tuple(patterns))

    def _run(
        self, given: Mapping[Input, Given], variant: str, notes: Iterable[Message], progress: Progress
    ) -> Projected:
        page, method = self._page, self.inputs.method
        drivers = drivers_of(given, page.years, page.first_year, method, variant, lambda: progress(0))
        said = [*_conventions(method, given), *notes, *drivers.notes]
        return project(replace(drivers, notes=said), progress)


def middle_variant(names: Iterable[str]) -> str:
    """Return the variant to show first."""
    names = list(names)
    return next((name for name in names if folded(name) in _MIDDLE_VARIANTS), names[0])


def notes_of(runs: Runs) -> list[Message]:
    """Return what the projections say, warnings first. What only some say is put under their names."""
    notes = []
    for name, run in runs.items():
        for note in run.notes:
            is_shared = all(note in other.notes for other in runs.values())
            notes.append(note if is_shared else Message("common.at", note.grade, place=name, message=note))
    return sorted(dict.fromkeys(notes), key=lambda note: note.grade is Grade.NOTE)


def summaries(runs: Runs) -> dict[str, Table]:
    """Make every table but that of all years by age, which can have millions of rows."""
    found = {
        "Summary": tables.summary_table(runs),
        "Components": tables.components_table(runs),
        **({"Side by side": tables.side_by_side(runs)} if len(runs) > 1 else {}),
        "Last year": tables.one_year_by_age({name or "population": run for name, run in runs.items()}),
        "Shortfalls": tables.shortfall_table(runs),
        "Notes": notes_table(notes_of(runs)),
    }
    return {name: table for name, table in found.items() if table.rows}


def yearly_sheets(state: State) -> Sheets:
    """Make the sheets that are saved with the study."""
    try:
        runs = YearlyResults(state).variants()
    except InputError as error:
        return [(_NOTES, notes_table([error.message]))]
    notes = [*notes_of(runs), Message("yearly.export_the_rest")]
    kept = small_enough({f"Projection, {name.lower()}": table for name, table in summaries(runs).items()}, notes)
    return (kept | {_NOTES: notes_table(notes)}).items()


def _conventions(method: Method, given: Mapping[Input, Given]) -> list[Message]:
    is_reached = method.convention == "reached"
    notes = [Message.note("yearly.by_age_reached" if is_reached else "yearly.by_age_at_event")]
    for name in EVENTS:
        if name in given and method.convention_of(name) != method.convention:
            id = "yearly.input_by_age_at_event" if is_reached else "yearly.input_by_age_reached"
            notes.append(Message.note(id, input=INPUTS[name]))
    return notes
