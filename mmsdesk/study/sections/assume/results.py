"""Make the assumption that follows from a study's schedules and the Assume page's plan."""

from functools import lru_cache

from mmsdesk.assumptions.assumption import Assumer, Assumption
from mmsdesk.assumptions.basis import Basis
from mmsdesk.assumptions.hindsight import Hindsight, check_on_the_past
from mmsdesk.assumptions.past import Past, find_past
from mmsdesk.assumptions.plan import Plan
from mmsdesk.assumptions.statement import statement
from mmsdesk.assumptions.tables import cell_count, given_table, levels_table, tables_across
from mmsdesk.estimation.standards import standard_curves
from mmsdesk.fitting.descent import Checkpoint
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.table import Table
from mmsdesk.study.estimates import Estimates
from mmsdesk.study.section import Fits, Sheets, notes_table
from mmsdesk.study.sections.assume.inputs import plan_of
from mmsdesk.study.state import Entry, State

# A larger result would make every save slow. It is exported on request instead.
_MOST_CELLS_SAVED = 400_000


def past_of(state: State, plan: Plan) -> Past:
    """Sort the study's schedules into series, or raise an error if they have no years."""
    return _past(state.entries, plan.time_key)


def assumption_of(state: State, plan: Plan, checkpoint: Checkpoint = lambda: None) -> Assumption:
    """Work out a plan. The slow parts are kept for as long as the data and the base stay the same."""
    past = past_of(state, plan)
    return _assumer(past, past.base_years(plan.base)).assume(plan, checkpoint)


class Hindsights:
    """Keeps the last check on the past, which depends only on the base."""

    def __init__(self) -> None:
        self._kept: tuple[Basis, Hindsight] | None = None

    def of(self, basis: Basis, checkpoint: Checkpoint = lambda: None) -> Hindsight:
        if self._kept is None or self._kept[0] is not basis:
            try:
                self._kept = basis, check_on_the_past(basis, checkpoint)
            except InputError as error:
                self._kept = basis, Hindsight(notes_table([error.message]), error.message)
        return self._kept[1]


def method_table(assumption: Assumption, source: str, *more: Message) -> Table:
    """Make the paragraph for a report, followed by any notes."""
    return notes_table([statement(assumption, source), *assumption.notes, *more])


def result_sheets(state: State, fits: Fits, estimates: Estimates) -> Sheets:
    """Make the assumption's sheets, or a note of why there is none."""
    plan = plan_of(state)
    tables = {"Given": given_table(plan)} if plan.levels else {}
    try:
        assumption = assumption_of(state, plan)
    except InputError as error:
        tables["Method"] = notes_table([error.message])
    else:
        is_small = cell_count(assumption) <= _MOST_CELLS_SAVED
        more = [] if is_small else [Message("assumptions.too_large_to_save")]
        tables = {
            "Method": method_table(assumption, state.source.title, *more),
            **tables,
            "Totals": levels_table(assumption),
        }
        tables |= tables_across(assumption) if is_small else {}
    return [(f"Assumed, {title.lower()}", table) for title, table in tables.items()]


@lru_cache(maxsize=2)
def _past(entries: tuple[Entry, ...], time_key: str | None) -> Past:
    return find_past([entry.job for entry in entries], time_key)


@lru_cache(maxsize=4)
def _assumer(past: Past, base: tuple[int, ...]) -> Assumer:
    return Assumer(Basis(past, base), standard_curves())
