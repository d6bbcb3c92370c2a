"""Ways of hiding part of a user's data, so that methods can be scored on what they never saw."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from mmsdesk.fitting.descent import Checkpoint
from mmsdesk.fitting.result import Job
from mmsdesk.model.ages import widths
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.schedule import Schedule
from mmsdesk.model.series import series_over_time
from mmsdesk.smoothing.observations import Observations, observe, summed
from mmsdesk.smoothing.sets import sets_of

_MOST_CASES = 300  # Each is a fit by every method, so this bounds the work.
_LAST_YEARS, _NEAREST_YEARS = 3, 5
_FOLDS = 5
_SEED = 0

Unit = TypeVar("Unit")


class _Member(NamedTuple):
    job: Job
    observed: Observations


class Case(NamedTuple):
    """What the methods may see of a schedule, and what they must predict."""

    unit: int  # Cases of one schedule, or of one series over time, share this number.
    job: Job  # The seen part, as a schedule to fit or smooth.
    seen: Observations
    hidden: Observations


class Plan(NamedTuple):
    """Rounds of cases. The cases of a round are smoothed together, as a study would be."""

    rounds: list[list[Case]]
    notes: list[Message]  # They say how the data were hidden.


def plan_check(jobs: Sequence[Job], checkpoint: Checkpoint = lambda: None) -> Plan:
    """Hide whole years if most schedules have others, or else half the moves, or else some ages."""
    members = []
    for job in sorted(jobs, key=lambda job: job.schedule.name):
        checkpoint()
        with suppress(InputError):  # The plan's notes count those that are left out.
            members.append(_Member(job, observe(job)))
    if not members:
        is_net = bool(jobs) and all(job.schedule.is_net for job in jobs)
        raise InputError.of("smoothing.net_migration" if is_net else "checking.no_schedules")
    series = _series(members)
    counted = [each for each in members if each.observed.counted]
    if 2 * (used := sum(map(len, series))) >= len(members):
        plan = _by_years(series)
    elif 2 * (used := len(counted)) >= len(members):
        plan = _by_halves(counted)
    else:
        plan, used = _by_ages(members), len(members)
    if used < len(jobs):
        plan.notes.append(Message.note("checking.unsuited", count=len(jobs) - used))
    return plan


def _series(members: Sequence[_Member]) -> list[list[_Member]]:
    found = []
    for chosen in sets_of([each.job for each in members]):
        for times in series_over_time([members[at].job.schedule for at in chosen]):
            if len(times) > 1:
                found.append([members[chosen[at]] for at in times.values()])
    return found


def _by_years(every_series: Sequence[Sequence[_Member]]) -> Plan:
    """Predict each of the last years from the sum of the nearest other years."""
    count = min(_LAST_YEARS, max(map(len, every_series)))
    sample = _sample(every_series, count)
    rounds: list[list[Case]] = [[] for _ in range(count)]
    for unit, series in sample.items():
        for cases, year in zip(rounds, reversed(range(len(series))), strict=False):
            others = sorted(range(len(series)), key=lambda other: abs(other - year))[1:]
            seen = summed([series[other].observed for other in others[:_NEAREST_YEARS]])
            cases.append(_case(unit, series[year].job, seen, series[year].observed))
    notes = [Message.note("checking.by_years", years=count, nearest=_NEAREST_YEARS)]
    if len(sample) < len(every_series):
        notes.append(Message.note("checking.some_series", some=len(sample), all=len(every_series)))
    return Plan(rounds, notes)


def _by_halves(members: Sequence[_Member]) -> Plan:
    """Split each count at random, and predict each half from the other."""
    sample = _sample(members, 2)
    random = np.random.default_rng(_SEED)
    rounds: list[list[Case]] = [[], []]
    for unit, (job, observed) in sample.items():
        # Weighted counts need not be whole, so they are split as so many equal parts.
        parts = np.clip(observed.counts.round(), 1, 1e15).astype(np.int64)
        shares = random.binomial(parts, 0.5) / parts
        one, other = (
            replace(observed, counts=observed.counts * share, exposure=observed.exposure / 2)
            for share in (shares, 1 - shares)
        )
        rounds[0].append(_case(unit, job, one, other))
        rounds[1].append(_case(unit, job, other, one))
    return Plan(rounds, [Message.note("checking.by_halves"), *_on_sampling(sample, members)])


def _by_ages(members: Sequence[_Member]) -> Plan:
    """Predict every fifth age from the others, in turn. The first and last are never hidden."""
    sample = _sample(members, _FOLDS)
    rounds: list[list[Case]] = [[] for _ in range(_FOLDS)]
    for turn, (unit, (job, observed)) in enumerate(sample.items()):
        rows = range(len(observed.groups))
        for fold, cases in enumerate(rounds):
            # Schedules take turns, so that a set still has every age.
            hidden = rows[1:-1][(fold + turn) % _FOLDS :: _FOLDS]
            seen = [row for row in rows if row not in hidden]
            if len(hidden) > 1:  # One age has no pattern.
                cases.append(_case(unit, job, _rows(observed, seen), _rows(observed, hidden)))
    if not any(rounds):
        raise InputError.of("checking.too_few_ages")
    notes = [Message.note("checking.by_ages"), *_on_sampling(sample, members)]
    return Plan([cases for cases in rounds if cases], notes)


def _sample(units: Sequence[Unit], rounds: int) -> dict[int, Unit]:
    chosen = np.random.default_rng(_SEED).permutation(len(units))[: _MOST_CASES // rounds]
    return {at: units[at] for at in sorted(chosen.tolist())}


def _on_sampling(sample: Mapping[int, _Member], members: Sequence[_Member]) -> list[Message]:
    if len(sample) == len(members):
        return []
    return [Message.note("checking.some_schedules", some=len(sample), all=len(members))]


def _rows(observed: Observations, rows: Sequence[int]) -> Observations:
    rows = list(rows)
    return replace(
        observed,
        groups=tuple(observed.groups[row] for row in rows),
        counts=observed.counts[rows],
        exposure=observed.exposure[rows],
        weights=observed.weights[rows],
    )


def _case(unit: int, like: Job, seen: Observations, hidden: Observations) -> Case:
    """Make a job of the seen data, with the original's name, keys, kind and model."""
    name, keys = like.schedule.name, like.schedule.keys
    if like.schedule.kind == "proportions":
        years = widths(seen.groups)
        migrants = seen.rates * years * (seen.exposure / years).mean()
        schedule = Schedule(seen.groups, migrants=migrants, name=name, keys=keys)
    elif seen.counted:
        schedule = Schedule(seen.groups, migrants=seen.counts, population=seen.exposure, name=name, keys=keys)
    else:
        schedule = Schedule(seen.groups, rate=seen.rates, name=name, keys=keys)
    # Observations already allow for the settings that choose and shift ages.
    settings = replace(
        like.settings,
        first_age=None,
        last_age=None,
        excluded=frozenset(),
        age_at_end=False,
        weights=dict(zip(seen.groups, seen.weights.tolist(), strict=True)),
        bootstrap=0,
    )
    return Case(unit, Job(schedule, settings), seen, hidden)
