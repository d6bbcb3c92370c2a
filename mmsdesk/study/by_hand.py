"""The edits of fitting by hand, on the plot."""

from collections.abc import Collection
from dataclasses import replace
from typing import Literal

from mmsdesk.fitting.settings import Settings
from mmsdesk.fitting.target import is_wanted
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.components import Component
from mmsdesk.model.curve import Curve
from mmsdesk.model.errors import InputError
from mmsdesk.study.edits import change_settings
from mmsdesk.study.state import State

# What becomes of a dragged curve: the one start of a refit, held where it is, or one more start of the search.
Release = Literal["refit", "hold", "keep"]


def release(state: State, entry_id: int, curve: Curve, dragged: Component, mode: Release) -> State:
    def change(settings: Settings) -> Settings:
        # A pool shares its family and its search, so a member cannot start afresh by itself.
        afresh = mode == "refit" and settings.pool is None
        for component in curve.family.components if afresh else (dragged,):
            settings = _started_at(settings, curve, component, held=mode == "hold", whole=afresh)
        if mode == "keep" or settings.pool is not None:
            return settings
        # An automatic family could drop the very component that was dragged.
        return replace(settings, only_initial=afresh or settings.only_initial, family=curve.family.name)

    return change_settings(state, [entry_id], change)


def toggle_ages(state: State, entry_id: int, ages: Collection[AgeGroup]) -> State:
    """Leave these ages out; if none of them is in the fit, bring them back."""
    settings = state.by_id[entry_id].settings
    free = {age for age in ages if is_wanted(age, replace(settings, excluded=frozenset()))}
    if ages and not free:
        youngest = min(ages, key=lambda age: age.order)
        raise InputError.of("study.age_never_fitted", age=youngest.label)
    excluded = settings.excluded - free if free <= settings.excluded else settings.excluded | free
    return change_settings(state, [entry_id], lambda old: replace(old, excluded=excluded))


def _started_at(settings: Settings, curve: Curve, component: Component, held: bool, whole: bool) -> Settings:
    """Start a component at the curve's values.

    A height or an age has a classic name and a search name. Its value is given under the one that
    is locked or bounded, and any value under the other is cleared.
    """
    values = {**curve.search_parameters, **curve.parameters}
    for classic, search in zip(component.classic, component.search, strict=True):
        if classic.role == "rate" and not whole:
            continue
        # The peak's own height and age stay put when the slopes are fitted, and a and mu do not.
        names = (classic.name, search.name) if whole else (search.name, classic.name)
        name = next((each for each in names if settings.constraint(each).restricts), names[0])
        for other in set(names) - {name}:
            settings = settings.with_constraint(other, initial=None)
        settings = settings.with_constraint(name, initial=values[name], fixed=held or settings.constraint(name).fixed)
    return settings
