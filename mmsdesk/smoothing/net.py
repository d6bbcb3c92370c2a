"""The best estimate of net migration, whose values have either sign.

Both the signal and the noise are taken to be in proportion to a standard gross schedule. So net
migration is that schedule times a smooth random curve, which is learnt as for gross rates.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mmsdesk.fitting.descent import Checkpoint
from mmsdesk.fitting.result import Job
from mmsdesk.fitting.target import closed_groups, is_wanted
from mmsdesk.model.ages import AgeGroup, widths
from mmsdesk.model.arrays import Floats, frozen
from mmsdesk.model.curve import Curve
from mmsdesk.model.errors import InputError
from mmsdesk.model.family import Family
from mmsdesk.model.faults import faults
from mmsdesk.model.rates import EVERY_AGE, SURVIVORS, RatesByAge
from mmsdesk.smoothing.departures import NET_BETWEEN_PLACES, NET_BETWEEN_YEARS, Sizes
from mmsdesk.smoothing.finishing import BAND_WIDTH, open_row
from mmsdesk.smoothing.learning import learn
from mmsdesk.smoothing.observations import FEWEST_AGES, Observations, spans
from mmsdesk.smoothing.posterior import panels

_STANDARD = Curve.standard(Family.parse("reduced")).by_age(EVERY_AGE)
# The standard is scaled until net migration is typically this share of it. Only the start depends on it.
_TYPICAL_SHARE = 0.3
_NOMINAL_MOVERS = 100  # At a typical age, where there are no counts of people.
_MOST_STEPS = 6


class _Shares(NamedTuple):
    """Net migration as a share of the standard, at every age."""

    values: Floats
    variances: Floats


def observe_net(job: Job) -> Observations:
    """Return a net schedule's closed groups, or raise an error that says why it cannot be smoothed."""
    schedule, settings = job
    wanted = np.array([is_wanted(group, settings) for group in schedule.ages], dtype=bool)
    if fault := next((each for each in faults(schedule) if each.fatal and wanted[each.row]), None):
        raise InputError(fault.message)
    groups = closed_groups(schedule, settings)
    years = widths(groups)
    values = schedule.observed_over(years)
    rows = sorted(np.flatnonzero(wanted & np.isfinite(values)).tolist(), key=lambda row: groups[row].first)
    if len(rows) < FEWEST_AGES:
        raise InputError.of("smoothing.too_few_ages", name=schedule.name, count=len(rows), fewest=FEWEST_AGES)
    people = schedule.population
    counted = people is not None and bool((people[rows] > 0).all())
    exposure = people[rows] if people is not None and counted else years[rows]
    weights = np.array([settings.weights.get(schedule.ages[row], 1.0) for row in rows])
    return Observations(
        tuple(groups[row] for row in rows), values[rows] * exposure, exposure, weights, counted, signed=True
    )


def net_estimates(
    jobs: Sequence[Job], observed: Sequence[Observations], series: Sequence[Sequence[int]], checkpoint: Checkpoint
) -> Iterator[RatesByAge]:
    """Estimate a set of net schedules, each series from its summed years and then each year."""
    # Counts without a population fade in old age as the people do.
    standard = _STANDARD if jobs[0].schedule.has_rates else _STANDARD * np.maximum(SURVIVORS, 1e-4)
    units = _units(observed, series, standard)
    scaled = [_in_units(each, *unit) for each, unit in zip(observed, units, strict=True)]
    wholes = _smoothed(
        [_summed([scaled[at] for at in years]) for years in series], standard, NET_BETWEEN_PLACES, checkpoint
    )
    found = {at: whole for whole, years in zip(wholes, series, strict=True) for at in years}
    if repeated := [at for years in series if len(years) > 1 for at in years]:
        rests = [
            replace(scaled[at], counts=scaled[at].counts - _expected(scaled[at], standard * found[at].values))
            for at in repeated
        ]
        for at, rest in zip(repeated, _smoothed(rests, standard, NET_BETWEEN_YEARS, checkpoint), strict=True):
            found[at] = _Shares(found[at].values + rest.values, found[at].variances + rest.variances)
    for at, job in enumerate(jobs):
        yield _finished(job, observed[at], standard * units[at][0], found[at])


def _units(
    observed: Sequence[Observations], series: Sequence[Sequence[int]], standard: Floats
) -> list[tuple[float, float]]:
    """Return for each schedule the multiple of the standard, and a factor for its counts.

    Schedules with a population share one multiple. Without it, a series has only its own size to go by.
    """
    gross = [_expected(each, standard) for each in observed]
    units = [(1.0, 1.0)] * len(observed)
    all_counted = all(each.counted for each in observed)
    for members in [range(len(observed))] if all_counted else series:
        squares = sum((observed[at].counts ** 2 / gross[at]).sum() for at in members)
        multiple = float(np.sqrt(squares / sum(gross[at].sum() for at in members))) / _TYPICAL_SHARE or 1.0
        for at in members:
            units[at] = multiple, 1.0 if all_counted else _NOMINAL_MOVERS / (multiple * gross[members[0]].mean())
    return units


def _in_units(observed: Observations, multiple: float, factor: float) -> Observations:
    return replace(observed, counts=observed.counts * factor, exposure=observed.exposure * factor * multiple)


def _expected(observed: Observations, by_age: Floats) -> Floats:
    return observed.exposure * (spans(observed.groups, 1, len(by_age)) @ by_age)


def _summed(members: Sequence[Observations]) -> Observations:
    totals: dict[AgeGroup, Floats] = {}
    for each in members:
        for group, pair in zip(each.groups, (np.array([each.counts, each.exposure]) * each.weights).T, strict=True):
            totals[group] = totals.get(group, 0) + pair
    groups = tuple(sorted(totals, key=lambda group: group.order))
    counts, exposure = np.array([totals[group] for group in groups]).T
    return replace(members[0], groups=groups, counts=counts, exposure=exposure, weights=np.ones(len(groups)))


def _smoothed(members: Sequence[Observations], standard: Floats, sizes: Sizes, checkpoint: Checkpoint) -> list[_Shares]:
    bases = [np.log(standard[: max(each.ages.stop for each in members)])] * len(members)
    prior, found = learn(members, bases, sizes, checkpoint), {}
    beyond = (0, len(standard) - len(prior.mean))
    for panel in panels(members, bases):
        panel.start_from(prior)
        for _ in range(_MOST_STEPS):
            checkpoint()
            panel.step(prior)
            panel.adapt_scales(prior)
            panel.adapt_dispersions(prior)
        panel.step(prior)
        for at, *both in zip(panel.positions, panel.departures, panel.band_variances(prior), strict=True):
            found[at] = _Shares(*(np.pad(each, beyond, "edge") for each in both))
    return [found[at] for at in range(len(members))]


def _finished(job: Job, observed: Observations, gross: Floats, shares: _Shares) -> RatesByAge:
    """Shift the curve, in proportion to the standard, until it gives the observed totals."""
    values = gross * shares.values
    values += gross * (observed.counts - _expected(observed, values)).sum() / _expected(observed, gross).sum()
    if (row := open_row(job, observed)) is not None:
        schedule = job.schedule
        first, wanted = schedule.ages[row].first, schedule.observed_over(np.ones(len(schedule.ages)))[row]
        weights = SURVIVORS[first:] / SURVIVORS[first:].sum() if schedule.has_rates else np.ones(len(values) - first)
        if np.isfinite(wanted):
            values[first:] += gross[first:] * (wanted - weights @ values[first:]) / (weights @ gross[first:])
    reach = BAND_WIDTH * gross * np.sqrt(shares.variances)
    return RatesByAge(frozen(values), frozen(values - reach), frozen(values + reach))
