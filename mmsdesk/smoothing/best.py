"""The best estimate: log rates as a smooth random curve around a model, learnt from the whole set.

docs/best-estimate.md describes the method.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from mmsdesk.fitting.descent import Checkpoint
from mmsdesk.fitting.result import Job
from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Grade, Message
from mmsdesk.model.series import series_over_time
from mmsdesk.smoothing.bases import common_base, own_bases
from mmsdesk.smoothing.departures import BETWEEN_PLACES, BETWEEN_YEARS, FROM_OWN_MODEL, OF_OWN_MODEL, combined, kernels
from mmsdesk.smoothing.finishing import LogRates, extended, finished
from mmsdesk.smoothing.learning import learn
from mmsdesk.smoothing.net import net_estimates, observe_net
from mmsdesk.smoothing.observations import Observations, observe, summed
from mmsdesk.smoothing.posterior import Prior, panels
from mmsdesk.smoothing.result import Smoothed
from mmsdesk.smoothing.sets import misfits, sets_of, with_spikes_found

FEWEST_IN_A_SET = 3
_FIRST_SCALING_STEP, _ADAPTING_STEPS, _MOST_STEPS = 3, 7, 30
_TOLERANCE = 2e-3
_OWN_SCALE_WEIGHT = 4.0
_NOMINAL_DISPERSION = 0.25  # Rates alone are expected to be off by 5% at a typical age.


class _Member(NamedTuple):
    job: Job
    observed: Observations


def best_estimates(
    jobs: Sequence[Job],
    alone: bool = False,
    processes: int = 1,
    checkpoint: Checkpoint = lambda: None,
    by_years: bool = True,
) -> list[Smoothed]:
    """Return a best estimate for every job, in order. With `alone`, none learns from the others.

    A schedule that cannot be smoothed gets a result without rates, and disturbs no other. Without
    `by_years`, a number in a name is never taken for a year.
    """
    results: dict[int, Smoothed] = {}
    members: dict[int, _Member] = {}
    for position, job in enumerate(jobs):
        checkpoint()
        try:
            members[position] = _Member(job, observe_net(job) if job.schedule.is_net else observe(job))
        except InputError as error:
            results[position] = Smoothed(*job, notes=(error.message,))
    positions = list(members)
    estimator = _Estimator(processes, checkpoint, by_years)
    # The matrices are too small to gain from threads, and the last digits would depend on them.
    with threadpool_limits(1), np.errstate(all="ignore"):
        for chosen in sets_of([each.job for each in members.values()]):
            together = [members[positions[at]] for at in chosen]
            if together[0].observed.signed:
                found = estimator.of_net_set(together, alone)
            else:
                found = list(map(_result, together, estimator.of_set(together, alone)))
            results.update(zip((positions[at] for at in chosen), found, strict=True))
    return [results[position] for position in range(len(jobs))]


class _Found(NamedTuple):
    log_rates: LogRates
    how: Message


def _result(member: _Member, found: _Found) -> Smoothed:
    job, observed = member
    rates, notes = finished(job, observed, found.log_rates)
    if not np.isfinite(rates.values + found.log_rates.variances).all():
        return Smoothed(*job, notes=(Message("smoothing.no_estimate", Grade.ERROR, name=job.schedule.name),))
    dispersion = found.log_rates.dispersion if observed.counted else math.nan
    return Smoothed(*job, rates=rates, observed_ages=observed.ages, dispersion=dispersion, notes=(found.how, *notes))


class _Estimator:
    def __init__(self, processes: int, checkpoint: Checkpoint, by_years: bool) -> None:
        self._processes, self._checkpoint, self._by_years = processes, checkpoint, by_years

    def of_set(self, members: Sequence[_Member], alone: bool) -> list[_Found]:
        observed = [each.observed for each in members]
        if alone or len(members) < FEWEST_IN_A_SET:
            return [_Found(each, Message.note("smoothing.alone")) for each in self._alone(observed)]
        if 0 < len(apart := misfits([each.screened for each in observed])) < len(members):
            rest = sorted(set(range(len(members))) - set(apart))
            found = [each for part in (apart, rest) for each in self.of_set([members[at] for at in part], alone)]
            return [found[at] for at in np.argsort(apart + rest)]
        observed = with_spikes_found(observed)
        series = self._series(members)
        if len(series) < len(members):
            return self._over_years(observed, series)
        return [_Found(each, _how(1, len(members))) for each in self._together(observed)]

    def of_net_set(self, members: Sequence[_Member], alone: bool) -> list[Smoothed]:
        if alone and len(members) > 1:
            return [found for each in members for found in self.of_net_set([each], alone)]
        jobs, observed = [each.job for each in members], [each.observed for each in members]
        found = net_estimates(jobs, observed, self._series(members), self._checkpoint)
        note = Message.note("smoothing.net")
        return [
            Smoothed(*job, rates=rates, observed_ages=each.ages, notes=(note,))
            for job, each, rates in zip(jobs, observed, found, strict=True)
        ]

    def _series(self, members: Sequence[_Member]) -> list[list[int]]:
        if not self._by_years:
            return [[at] for at in range(len(members))]
        return [list(times.values()) for times in series_over_time([each.job.schedule for each in members])]

    def _alone(self, observed: Sequence[Observations]) -> list[LogRates]:
        """Let each schedule depart from its own model."""
        bases = own_bases([each.screened for each in observed], self._processes, self._checkpoint)
        found = []
        for each, base in zip(observed, bases, strict=True):
            matrices = kernels(base[: each.ages.stop])
            covariance = combined(matrices, FROM_OWN_MODEL.variances)
            # The model was fitted to these same data, so it is as doubtful as they leave it.
            doubt = combined(matrices, OF_OWN_MODEL.variances)
            prior = Prior(np.zeros(len(covariance)), covariance, doubt, _OWN_SCALE_WEIGHT)
            if not each.counted:
                prior = prior._replace(dispersion=_NOMINAL_DISPERSION, dispersion_weight=1.0)
            found += self._estimated([replace(each, strays=each.strays | each.spikes)], [base], prior)
        return found

    def _together(self, observed: Sequence[Observations]) -> list[LogRates]:
        """Let each schedule depart from the set's shape, in the ways that the set is seen to vary."""
        screened = [each.screened for each in observed]
        bases = [common_base(screened, self._checkpoint)] * len(observed)
        prior = learn(screened, _up_to_last_age(bases, observed), BETWEEN_PLACES, self._checkpoint)
        return self._estimated(observed, bases, prior)

    def _over_years(self, observed: Sequence[Observations], series: Sequence[Sequence[int]]) -> list[_Found]:
        """Estimate each series from its summed years, and then each year as a departure from that."""
        screened = [each.screened for each in observed]
        sums = [summed([screened[at] for at in years]) for years in series]
        own = [total if len(years) > 1 else observed[years[0]] for total, years in zip(sums, series, strict=True)]
        wholes = (self._together if len(series) >= FEWEST_IN_A_SET else self._alone)(own)
        whole_of = {at: whole for whole, years in zip(wholes, series, strict=True) for at in years}
        repeated = [at for years in series if len(years) > 1 for at in years]

        bases, yearly = [whole_of[at].values for at in repeated], [observed[at] for at in repeated]
        prior = learn(
            [screened[at] for at in repeated], _up_to_last_age(bases, yearly), BETWEEN_YEARS, self._checkpoint
        )
        # A year has quirks at single ages that thin data can neither show nor rule out.
        prior = prior._replace(doubt=prior.doubt + BETWEEN_YEARS.single**2 * np.eye(len(prior.mean)))
        found = dict(whole_of)
        for at, year in zip(repeated, self._estimated(yearly, bases, prior), strict=True):
            found[at] = year._replace(variances=year.variances + whole_of[at].variances)

        how = {at: _how(len(years), len(observed)) for years in series for at in years}
        return [_Found(found[at], how[at]) for at in range(len(observed))]

    def _estimated(self, members: Sequence[Observations], bases: Sequence[Floats], prior: Prior) -> list[LogRates]:
        found = {}
        for panel in panels(members, [base[: len(prior.mean)] for base in bases]):
            panel.start_from(prior)
            for step in range(_MOST_STEPS):
                self._checkpoint()
                change = panel.step(prior)
                if step > _ADAPTING_STEPS and change < _TOLERANCE:
                    break
                if _FIRST_SCALING_STEP <= step <= _ADAPTING_STEPS:
                    panel.adapt_scales(prior)
                if 0 < step <= _ADAPTING_STEPS:
                    panel.adapt_dispersions(prior)
            columns = panel.log_rates, panel.band_variances(prior), panel.dispersions.tolist()
            for at, log_rates, variances, dispersion in zip(panel.positions, *columns, strict=True):
                found[at] = LogRates(*extended(log_rates, variances, bases[at]), dispersion)
        return [found[at] for at in range(len(members))]


def _up_to_last_age(bases: Sequence[Floats], members: Sequence[Observations]) -> list[Floats]:
    end = max(each.ages.stop for each in members)
    return [base[:end] for base in bases]


def _how(years: int, schedules: int) -> Message:
    if years == 1:
        return Message.note("smoothing.from_set", count=schedules - 1)
    if years == schedules:
        return Message.note("smoothing.from_years", count=years - 1)
    return Message.note("smoothing.from_years_and_set", count=years - 1)
