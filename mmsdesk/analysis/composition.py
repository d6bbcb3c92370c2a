"""The ages of migrants against those of the population (Rogers 1978; Castro and Rogers 1984)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from statistics import mode
from typing import NamedTuple

import numpy as np
from scipy.special import gamma

from mmsdesk.analysis.common import Analysis, Material, Request
from mmsdesk.analysis.curves import on_curve
from mmsdesk.analysis.observed import SINGLE_AGES, Grouped, Record, by_single_age, grouped_table, left_out, sound
from mmsdesk.analysis.refits import BATCH, refit
from mmsdesk.fitting.result import Job
from mmsdesk.fitting.settings import Settings
from mmsdesk.model.ages import first_ages
from mmsdesk.model.arrays import Floats, ratio
from mmsdesk.model.curve import Curve
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.schedule import Schedule

PROFILES = "Mean profiles"
_MOST_AREA = 1.1  # The 1984 paper's fits reach 1.05.
_OPEN_YEARS = 5  # For mean ages, as in the 1978 paper.


class Profile(NamedTuple):
    """The shares of migrants and of the population in each age group. Without a population, its shares are NaN."""

    schedule: Schedule
    counts: Floats
    migrants: Floats
    population: Floats
    crude_rate: float


def profile(schedule: Schedule) -> Profile | None:
    """None for rates alone, and where nobody moved."""
    counts, people = schedule.migrants, np.full(len(schedule.ages), np.nan)
    if schedule.population is not None:
        known = np.isfinite(schedule.observed) & (schedule.population > 0)
        people = np.where(known, schedule.population, np.nan)
        counts = schedule.observed * people
    if counts is None or not np.nansum(counts) > 0:
        return None
    movers, everyone = np.nansum(counts), np.nansum(people)
    return Profile(schedule, counts, counts / movers, ratio(people, everyone), float(ratio(movers, everyone)))


def dependency_indices(curve: Curve, last_age: float) -> dict[str, float]:
    """Of a curve fitted to the shares of migrants by age. The three phi need not sum to 1."""
    p = curve.parameters
    phi1 = p["a1"] / p["alpha1"]
    phi2 = p["a2"] / p["lambda2"] * float(gamma(p["alpha2"] / p["lambda2"]))
    return {
        "phi1": phi1,
        "phi2": phi2,
        "phi_c": p.get("c", 0.0) * last_age,
        "dependants_per_adult": float(ratio(phi1, phi2)),
        "migrants_per_adult": float(ratio(1, phi2)),
        "labour_dominance": float(ratio(p["a2"], p["a1"])),
    }


def table(material: Material, request: Request) -> Analysis:
    observed, notes = sound(material)
    material = on_curve(observed, request.curve)
    profiles = {each.name: found for each in material.schedules if (found := profile(each))}
    if not profiles:
        raise InputError.of("analysis.needs_migrants")
    empty = [each.name for each in material.schedules if each.name not in profiles]
    notes += left_out("analysis.left_out_without_migrants", empty)
    if alone := sum(math.isnan(each.crude_rate) for each in profiles.values()):
        notes.append(Message.note("analysis.populations_lacking", count=alone))

    # The indices come from a fit of their own, which is always to the observed shares.
    originals = {each.name: each for each in observed.schedules}
    shares = [found for name in profiles if (found := profile(originals[name]))]
    indices: dict[str, dict[str, float]] = {}
    so_far = partial(_analysis, material, request, profiles, indices, notes)
    for start in range(0, len(shares), BATCH):
        material.progress(start, len(shares), so_far)
        indices |= _indices(shares[start : start + BATCH], material)
    notes += left_out("analysis.left_out_of_indices", [name for name in profiles if name not in indices])
    if loose := sum(each["phi1"] + each["phi2"] + each["phi_c"] > _MOST_AREA for each in indices.values()):
        notes.append(Message.note("analysis.indices_unreliable", count=loose, fits=len(indices), most=_MOST_AREA))
    return so_far()


def _analysis(
    material: Material,
    request: Request,
    profiles: Mapping[str, Profile],
    indices: Mapping[str, dict[str, float]],
    notes: Sequence[Message],
) -> Analysis:
    rows: list[Grouped] = []
    means: list[Grouped] = []
    for group, members in Material(tuple(each.schedule for each in profiles.values())).groups(request.by).items():
        material.checkpoint()
        own = [profiles[each.name] for each in members.schedules]
        measures = [_measures(each) for each in own]
        averages = dict(zip(measures[0], _mean([list(each.values()) for each in measures]).tolist(), strict=True))
        rows += [
            (group, {"schedule": each.name, **values, **_classes(values, averages), **indices.get(each.name, {})})
            for each, values in zip(members.schedules, measures, strict=True)
        ]
        means += [(group, record) for record in _mean_profile(own)]
    return Analysis(grouped_table(request.by, rows), tuple(notes), {PROFILES: grouped_table(request.by, means)})


def _mean(rows: Sequence[Sequence[float]] | Sequence[Floats]) -> Floats:
    """Down the rows, of the values that are known."""
    values = np.array(rows, dtype=float)
    return ratio(np.nansum(values, axis=0), np.isfinite(values).sum(axis=0))


def _measures(shares: Profile) -> dict[str, float]:
    schedule = shares.schedule
    years = schedule.widths
    middles = first_ages(schedule.ages) + np.nan_to_num(years, nan=_OPEN_YEARS) / 2
    # Where widths differ, each group counts in the pattern by its width over the usual one.
    width = mode(years[np.isfinite(years)].tolist())
    relative = ratio(shares.migrants, shares.population) * years / width
    with_population = {
        "mean_age_population": np.nansum(middles * shares.population),
        "mean_age_schedule": ratio(np.nansum(middles * relative), np.nansum(relative)),
        "crude_rate": shares.crude_rate,
        "intensity": width * shares.crude_rate,
        "pattern": np.nansum(relative),
        "gmr": schedule.gmr,
    }
    lacking = math.isnan(shares.crude_rate)
    return {
        "mean_age_migrants": float(np.nansum(middles * shares.migrants)),
        **{name: math.nan if lacking else float(value) for name, value in with_population.items()},
    }


def _classes(values: dict[str, float], averages: dict[str, float]) -> Record:
    if math.isnan(values["gmr"]):
        return {"age_class": None, "level_class": None}
    migrants, population, schedule = (
        "old" if values[name] > averages[name] else "young"
        for name in ("mean_age_migrants", "mean_age_population", "mean_age_schedule")
    )
    level = "high" if values["gmr"] > averages["gmr"] else "low"
    return {"age_class": f"{migrants} migrants, {population} population", "level_class": f"{level}, {schedule}"}


def _mean_profile(profiles: Sequence[Profile]) -> list[Record]:
    migrants = _mean([by_single_age(each.schedule, each.migrants / each.schedule.widths) for each in profiles])
    people = _mean([by_single_age(each.schedule, each.population / each.schedule.widths) for each in profiles])
    return [
        {"age": age, "migrants_pct": float(100 * migrants[age]), "population_pct": float(100 * people[age])}
        for age in SINGLE_AGES[np.isfinite(migrants)].tolist()
    ]


def _indices(profiles: Sequence[Profile], material: Material) -> dict[str, dict[str, float]]:
    jobs = [_proportion_job(each, material.settings(each.schedule.name)) for each in profiles]
    found = {}
    for fit in refit(jobs, material.checkpoint):
        if fit.curve is not None:
            end = max(group.end for group in fit.schedule.ages if group.last is not None)
            found[fit.schedule.name] = {**dependency_indices(fit.curve, end), "e": fit.e}
    return found


def _proportion_job(shares: Profile, given: Settings) -> Job:
    """The user's choices about ages carry over; those about parameters belong to another curve."""
    settings = replace(given, family="reduced", constraints={}, only_initial=False, pool=None, bootstrap=0)
    return Job(Schedule(shares.schedule.ages, migrants=shares.counts, name=shares.schedule.name), settings)
