"""The Assume page's inputs, and the edits that change them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from mmsdesk.assumptions.plan import PRINCIPAL, Level, Measure, Pattern, Plan, Scope
from mmsdesk.model.errors import InputError
from mmsdesk.study.state import PageInputs, State


@dataclass(frozen=True, eq=False)
class AssumeInputs(PageInputs):
    page = "assume"

    plan: Plan = field(default_factory=Plan)
    totals_path: str | None = None  # The file that levels were last read from.

    @property
    def files(self) -> tuple[str, ...]:
        return (self.totals_path,) if self.totals_path else ()


def plan_of(state: State) -> Plan:
    return AssumeInputs.of(state).plan


def change_plan(state: State, **changes: Any) -> State:
    """Set fields of the plan."""
    inputs = AssumeInputs.of(state)
    return state.with_inputs(replace(inputs, plan=replace(inputs.plan, **changes)))


def with_values(plan: Plan, scope: Scope, measure: Measure, values: Mapping[tuple[str, int], float]) -> Plan:
    """Set a scope's levels by (variant, year). NaN removes one."""
    levels = (Level(scope, year, value, measure, variant) for (variant, year), value in values.items())
    return _with_levels(plan, levels)


def add_levels(state: State, levels: Iterable[Level], path: str | None) -> State:
    """Take in a table of levels. They replace those for the same scope, year and variant."""
    state = change_plan(state, levels=_with_levels(plan_of(state), levels).levels)
    return state.with_inputs(replace(AssumeInputs.of(state), totals_path=path))


def set_pattern(state: State, scope: Scope, pattern: Pattern) -> State:
    """Give a scope its pattern, in place of any that were chosen for parts of it."""
    kept = [each for each in plan_of(state).patterns if not set(scope) <= set(each[0])]
    is_default = pattern == Pattern() and not kept
    return change_plan(state, patterns=() if is_default else (*kept, (scope, pattern)))


def pattern_of(plan: Plan, scope: Scope) -> Pattern:
    """Return the pattern that was last chosen for this scope or for a wider one."""
    return next((pattern for wider, pattern in reversed(plan.patterns) if set(wider) <= set(scope)), Pattern())


def add_variant(state: State, name: str) -> State:
    """Add a variant. The first time, the levels so far become the principal variant."""
    plan, name = plan_of(state), " ".join(name.split())
    if not name or name in plan.variant_names:
        raise InputError.of("assumptions.variant_name")
    if any(plan.variant_names):
        return change_plan(state, variants=(*plan.variant_names, name))
    levels = tuple(replace(level, variant=PRINCIPAL) for level in plan.levels)
    return change_plan(state, variants=tuple(dict.fromkeys((PRINCIPAL, name))), levels=levels)


def remove_variant(state: State, name: str) -> State:
    """Remove a variant with its own levels."""
    plan = plan_of(state)
    levels = tuple(level for level in plan.levels if level.variant != name)
    return change_plan(state, variants=tuple(each for each in plan.variant_names if each != name), levels=levels)


def _with_levels(plan: Plan, levels: Iterable[Level]) -> Plan:
    """A level replaces one of any measure, since a scope cannot have both a total and a GMR."""

    def place(level: Level) -> tuple[object, ...]:
        return frozenset(level.scope), level.year, level.variant, level.measure == "net"

    new = list(levels)
    replaced = set(map(place, new))
    kept = (level for level in plan.levels if place(level) not in replaced)
    return replace(plan, levels=(*kept, *(level for level in new if level.value == level.value)))
