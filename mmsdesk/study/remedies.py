"""What can be done about a fit's warnings, for one schedule or for all with the same cause."""

import enum
from collections.abc import Iterable
from dataclasses import replace

from mmsdesk.fitting.pooling import FEWEST_MEMBERS
from mmsdesk.fitting.result import Fit
from mmsdesk.fitting.settings import PUBLISHED
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.faults import faults
from mmsdesk.study.edits import change_settings
from mmsdesk.study.state import Entry, State
from mmsdesk.study.study import Study


class Remedy(enum.Enum):
    """One way of dealing with a warning."""

    LEAVE_OUT = enum.auto()
    LEAN = enum.auto()
    POOL = enum.auto()
    BEST_ESTIMATE = enum.auto()  # It changes nothing: the user exports the other curve.


class Cause(enum.Enum):
    """Why a fit has a warning. Each value lists the ids of the messages that say so."""

    STRAY_VALUE = ("fitting.stray_high", "fitting.stray_low")
    NO_POPULATION = ("model.no_population",)
    SPIKE = ("fitting.spike",)
    RUNS_AWAY = ("fitting.runs_away",)
    THIN_DATA = ("fitting.too_few_movers", "fitting.too_noisy", "fitting.cannot_be_checked")
    WIDE_MISS = ("fitting.misses_widely",)


_CURED_BY = {
    Remedy.LEAVE_OUT: {Cause.STRAY_VALUE, Cause.NO_POPULATION},
    Remedy.LEAN: {Cause.SPIKE, Cause.RUNS_AWAY, Cause.THIN_DATA},
    Remedy.POOL: {Cause.SPIKE, Cause.RUNS_AWAY, Cause.THIN_DATA},
    Remedy.BEST_ESTIMATE: {Cause.SPIKE, Cause.RUNS_AWAY, Cause.THIN_DATA, Cause.WIDE_MISS},
}


def causes_of(fit: Fit | None) -> set[Cause]:
    """Return the causes of a fit's warnings. A schedule without a curve has none."""
    if fit is None or fit.status != "warning":
        return set()
    return {cause for cause in Cause for id in cause.value for each in fit.warnings if each.mentions(id)}


def sharing_a_cause(study: Study, entry: Entry) -> list[Entry]:
    """Return the entries that have a warning of the same cause as this one, itself included."""
    causes = causes_of(study.fit(entry))
    if not causes:
        return []
    return [each for each in study.state.entries if causes & causes_of(study.fit(each))]


def remedies_for(study: Study, entry: Entry, among: Iterable[Entry]) -> dict[Remedy, list[Entry]]:
    """Return the remedies for an entry's warnings, each with those of `among` that it would treat."""
    causes, fits = causes_of(study.fit(entry)), {each: study.fit(each) for each in among}
    found = {
        remedy: [
            each
            for each, fit in fits.items()
            if fit and causes & cured & causes_of(fit) and _is_untried(remedy, fit, study.state)
        ]
        for remedy, cured in _CURED_BY.items()
    }
    return {remedy: entries for remedy, entries in found.items() if entry in entries}


def suspect_ages(fit: Fit, causes: Iterable[Cause]) -> set[AgeGroup]:
    """Return the ages that a fit's warnings of these causes ask the user to check."""
    causes, ages = set(causes), set()
    if Cause.STRAY_VALUE in causes:
        labels = {each.arguments["age"] for each in fit.warnings if each.id in Cause.STRAY_VALUE.value}
        ages |= {age for age in fit.schedule.ages if age.label in labels}
    if Cause.NO_POPULATION in causes:  # The warnings quote only the first few.
        ages |= {fit.schedule.ages[each.row] for each in faults(fit.schedule) if not each.fatal}
    return ages - fit.settings.excluded


def leave_out(study: Study, entries: Iterable[Entry], causes: set[Cause]) -> State:
    """Leave out each entry's own suspect ages."""
    changed = []
    for entry in entries:
        if fit := study.fit(entry):
            excluded = entry.settings.excluded | suspect_ages(fit, causes)
            changed.append(replace(entry, settings=replace(entry.settings, excluded=excluded)))
    return study.state.with_entries(changed)


def lean_on_published(state: State, entries: Iterable[Entry]) -> State:
    """Let these entries lean on the published schedules."""
    return change_settings(state, (each.id for each in entries), lambda old: replace(old, lean=PUBLISHED))


def pool_all(state: State) -> State:
    """Pool every schedule, since those with thin data need the others to lean on."""
    return change_settings(state, state.by_id, lambda old: replace(old, lean=None, pool=()))


def allow_for_infants(state: State, entries: Iterable[Entry]) -> State:
    """Record for these entries that age was taken at the end of the year."""
    ids = (each.id for each in entries if each.id in state.by_id)
    return change_settings(state, ids, lambda old: replace(old, age_at_end=True))


def _is_untried(remedy: Remedy, fit: Fit, state: State) -> bool:
    if remedy is Remedy.LEAN:
        return fit.settings.lean is None and fit.common is None
    if remedy is Remedy.POOL:
        return fit.settings.pool is None and len(state.entries) >= FEWEST_MEMBERS
    return True
