"""Turn a table's flows into schedules of the study, and schedules of the study into flows."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from mmsdesk.files.cells.words import words
from mmsdesk.fitting.result import Fit
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError
from mmsdesk.model.names import folded, listing
from mmsdesk.model.rates import EVERY_AGE, RatesByAge
from mmsdesk.model.schedule import Schedule, key_names
from mmsdesk.projection.rates import rates_of
from mmsdesk.projection.regions import RegionTable
from mmsdesk.projection.system import System
from mmsdesk.smoothing.result import Smoothed
from mmsdesk.study.edits import add_schedules, remove_schedules
from mmsdesk.study.state import ScheduleRef, State

Flow = tuple[str, str]
_OWN = {"source": "table of regions"}
_OPEN_YEARS = 5  # An open group takes a curve's mean over its first years.
_ORIGIN = {"origin", "from", "orig", "origen", "origine", "herkunft"}
_DESTINATION = {"destination", "to", "dest", "destino", "destinazione", "ziel"}


def is_own(schedule: Schedule) -> bool:
    """Tell whether the schedule is the study's copy of one of the table's flows."""
    return _OWN.items() <= schedule.keys.items()


def flow_schedules(table: RegionTable | None) -> dict[Flow, Schedule] | None:
    """Make a schedule of each flow that has any moves. Return None if the table has a fault."""
    if table is None:
        return {}
    try:
        system, are_counts, _ = rates_of(table)
    except InputError:
        return None
    schedules = {}
    for origin, destination in system.flows:
        if np.nansum(rates := system.flow(origin, destination)):
            people = system.population[:, system.regions.index(origin)]
            counts = {"migrants": np.round(rates * people, 9), "population": people}
            values: dict[str, Any] = counts if are_counts else {"rate": rates}
            keys = {"origin": origin, "destination": destination, **_OWN}
            schedules[origin, destination] = Schedule(
                system.ages, name=f"{origin} to {destination}", keys=keys, **values
            )
    return schedules


def with_flows_followed(state: State, before: RegionTable | None, after: RegionTable | None) -> State:
    """Bring the study's copies of the table's flows up to date, where they have changed."""
    old, new = flow_schedules(before), flow_schedules(after)
    if new is None:
        return state
    own = {
        (entry.schedule.keys.get("origin", ""), entry.schedule.keys.get("destination", "")): entry
        for entry in state.entries
        if is_own(entry.schedule)
    }
    changed = {flow: schedule for flow, schedule in new.items() if schedule != (old or {}).get(flow)}
    renewed = (
        replace(entry, schedule=replace(changed[flow], name=entry.schedule.name))
        for flow, entry in own.items()
        if flow in changed
    )
    state = state.with_entries(renewed)
    if gone := [entry.id for flow, entry in own.items() if flow not in new]:
        state = remove_schedules(state, gone)
    added = [schedule for flow, schedule in changed.items() if flow not in own]
    return add_schedules(state, added, added=True) if added else state


def likely_keys(schedules: Iterable[Schedule]) -> tuple[str | None, str | None]:
    """Guess from their names which keys hold the origin and the destination."""
    keys = key_names(schedules)
    origin, destination = (next((k for k in keys if known & set(words(k))), None) for known in (_ORIGIN, _DESTINATION))
    return origin, destination


def matched(
    table: RegionTable, schedules: Iterable[Schedule], origin_key: str, destination_key: str
) -> dict[Flow, str]:
    """Find the name of a schedule for each flow. The user's own come before the table's copies."""
    found: dict[Flow, list[Schedule]] = {}
    for schedule in sorted(schedules, key=lambda each: each.is_net):
        origin, destination = (table.region_named(schedule.keys.get(key)) for key in (origin_key, destination_key))
        # Net migration is never a flow's rival. By itself it is matched, and refused with a reason.
        is_spare = schedule.is_net and (origin, destination) in found
        if origin and destination and origin != destination and not is_spare:
            found.setdefault((origin, destination), []).append(schedule)
    names = {}
    for flow, candidates in found.items():
        first, *others = [each for each in candidates if not is_own(each)] or candidates
        if others:
            rivals = listing((each.name for each in (first, *others)), 4)
            raise InputError.of("sections.rival_schedules", origin=flow[0], destination=flow[1], names=rivals)
        names[flow] = first.name
    if not names or folded(origin_key) == folded(destination_key):
        raise InputError.of(
            "sections.no_flow_matches",
            origin_key=origin_key,
            destination_key=destination_key,
            regions=listing(table.regions, 6),
        )
    return names


def rates_of_result(result: Fit | Smoothed) -> RatesByAge | None:
    """Return the rates of a fit or of a best estimate, unless it failed."""
    if isinstance(result, Smoothed):
        return result.rates
    return None if result.curve is None else RatesByAge.of_curve(result.curve)


def modelled_flow(
    system: System,
    flow: Flow,
    source: ScheduleRef,
    gmr: float | None,
    state: State,
    results: Mapping[Schedule, Fit | Smoothed],
    best: bool,
) -> Floats:
    """Return the rates that a schedule of the study gives a flow, at its own level or at `gmr`.

    The `results` are the schedules' best estimates if `best` is set, and otherwise their fits.
    """
    about = {"origin": flow[0], "destination": flow[1], "name": source.name}
    if (entry := state.find(source)) is None:
        raise InputError.of("sections.flow_schedule_gone", **about)
    schedule, result = entry.schedule, results.get(entry.schedule)
    if schedule.is_net:
        raise InputError.of("sections.flow_schedule_is_net", **about)
    if (by_age := _estimated_rates(schedule)) is not None:
        rates = _in_groups(by_age, system)
    elif result is None:
        raise InputError.of("sections.flow_estimate_pending" if best else "sections.flow_schedule_pending", **about)
    elif (by_age := rates_of_result(result)) is None:
        if isinstance(result, Smoothed):
            raise InputError.of("sections.flow_estimate_failed", reasons=result.notes, **about)
        raise InputError.of("sections.flow_schedule_failed", reasons=result.warnings + result.notes, **about)
    else:
        rates = _in_groups(by_age, system)
        if best:  # Unlike a model, it is meant to hold to the end of life.
            rates[-1] = by_age.from_age(system.ages[-1].first)
    if gmr is None and schedule.kind == "proportions":
        raise InputError.of("sections.flow_schedule_without_level", **about)
    if not (np.isfinite(rates).all() and rates.min() >= 0 and system.gmr(rates) > 0):
        raise InputError.of("sections.flow_schedule_unusable", **about)
    return rates if gmr is None else rates * gmr / system.gmr(rates)


def _estimated_rates(schedule: Schedule) -> RatesByAge | None:
    """Return the rates of a schedule from the Estimate page, which need no curve of their own."""
    if schedule.keys.get("source") != "estimated" or schedule.rate is None:
        return None
    return RatesByAge(np.interp(EVERY_AGE, [age.first for age in schedule.ages], schedule.rate))


def _in_groups(rates: RatesByAge, system: System) -> Floats:
    *closed, last = system.ages
    return rates.by_group([*closed, AgeGroup(last.first, last.first + _OPEN_YEARS - 1)])
