"""Smooth schedules by the best estimate, or by one of the established smoothers."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from threadpoolctl import threadpool_limits

from mmsdesk.fitting.descent import Checkpoint
from mmsdesk.fitting.result import Job
from mmsdesk.fitting.settings import Settings
from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Grade, Message
from mmsdesk.model.rates import RatesByAge
from mmsdesk.model.schedule import Schedule
from mmsdesk.smoothing.best import best_estimates
from mmsdesk.smoothing.finishing import finished
from mmsdesk.smoothing.kernel import kernel
from mmsdesk.smoothing.observations import Observations, observe, summed
from mmsdesk.smoothing.p_splines import p_splines
from mmsdesk.smoothing.p_topals import p_topals
from mmsdesk.smoothing.result import BEST, Smoothed
from mmsdesk.smoothing.sets import sets_of
from mmsdesk.smoothing.standards import Stretch, continued, published_standard, standard_from

P_TOPALS, P_SPLINES, KERNEL = "p-topals", "p-splines", "kernel"
METHODS = (BEST, P_TOPALS, P_SPLINES, KERNEL)
_SPACINGS = (1, 50)
_PENALTIES = (1e-6, 1e12)
_MOST_VARIANCE = 100  # Of a log rate. Beyond it the data say nothing about the curve.


@dataclass(frozen=True)
class MethodOptions:
    """What a user may choose about smoothing. All but `alone` are for P-TOPALS."""

    alone: bool = False  # No schedule learns from the others.
    standard: Schedule | None = None
    knot_spacing: float | None = None
    penalty: float | None = None

    def __post_init__(self) -> None:
        least: float
        most: float
        least, most = _SPACINGS
        if self.knot_spacing is not None and not least <= self.knot_spacing <= most:
            raise InputError.of("methods.bad_spacing", given=self.knot_spacing, least=least, most=most)
        least, most = _PENALTIES
        if self.penalty is not None and not least <= self.penalty <= most:
            raise InputError.of("methods.bad_penalty", given=self.penalty, least=least, most=most)
        if self.standard is not None and not isinstance(self.standard, Schedule):
            raise InputError.of("methods.standard_not_a_schedule")

    def check_they_suit(self, method: str) -> None:
        """Raise an error if the method would ignore any of these choices."""
        if method != P_TOPALS and self != MethodOptions(self.alone):
            raise InputError.of("methods.only_for_p_topals", name=method)


NO_CHOICES = MethodOptions()


def method_named(name: str) -> str:
    """Return the method that a user means, whatever its capitals, hyphens and underscores."""
    for method in METHODS:
        if method.replace("-", "") == re.sub(r"[-_\s]", "", str(name).lower()):
            return method
    raise InputError.of("methods.unknown", name=str(name), known=METHODS)


def smooth_all(
    jobs: Sequence[Job],
    method: str = BEST,
    choices: MethodOptions = NO_CHOICES,
    processes: int = 1,
    checkpoint: Checkpoint = lambda: None,
) -> list[Smoothed]:
    """Return a result for every job, in order. One that cannot be smoothed gets the reason."""
    choices.check_they_suit(method)
    if method == BEST:
        return best_estimates(jobs, choices.alone, processes, checkpoint)
    results: dict[int, Smoothed] = {}
    observed: dict[int, Observations] = {}
    for position, job in enumerate(jobs):
        checkpoint()
        try:
            observed[position] = observe(job)
        except InputError as error:
            results[position] = Smoothed(*job, method, notes=(error.message,))
    usable = list(observed)
    with threadpool_limits(1), np.errstate(all="ignore"):
        for chosen in sets_of([jobs[position] for position in usable]):
            members = {usable[at]: observed[usable[at]] for at in chosen}
            standard, notes = _standard(method, choices, list(members.values()))
            for position, each in members.items():
                checkpoint()
                found = _smoothed(jobs[position], each, method, choices, standard)
                results[position] = replace(found, notes=(*found.notes, *notes))
    return [results[position] for position in range(len(jobs))]


def problems(results: Iterable[Smoothed]) -> list[Message]:
    """Return the reasons why schedules have no rates, and any warnings, once each."""
    notes = (note for each in results for note in each.notes)
    return list(dict.fromkeys(note for note in notes if note.grade is not Grade.NOTE))


def _standard(method: str, choices: MethodOptions, members: Sequence[Observations]) -> tuple[Floats, list[Message]]:
    """Return the log rates that P-TOPALS departs from, and that any method follows past the data."""
    if choices.standard is None:
        uses_set = method == P_TOPALS and not choices.alone and len(members) > 1
        return standard_from(summed(members)) if uses_set else published_standard(), []
    try:
        given = observe(Job(choices.standard, Settings()))
    except InputError as error:
        raise InputError.of("methods.bad_standard", reason=error.message) from None
    first, last = given.ages[0], given.ages[-1]
    is_short = any(each.ages[0] < first or each.ages[-1] > last for each in members)
    notes = [Message.warning("methods.short_standard", first=first, last=last)] if is_short else []
    return standard_from(given), notes


def _smoothed(job: Job, observed: Observations, method: str, choices: MethodOptions, standard: Floats) -> Smoothed:
    reason = Message("methods.no_curve", Grade.ERROR, name=job.schedule.name, method=method)
    try:
        stretch = _stretch(observed, method, choices, standard)
    except np.linalg.LinAlgError:
        return Smoothed(*job, method, notes=(reason,))
    if stretch.variances is not None and stretch.variances.max() > _MOST_VARIANCE:
        return Smoothed(*job, method, notes=(reason,))
    rates, notes = finished(job, observed, continued(stretch, observed.ages, standard))
    if stretch.variances is None:
        rates = RatesByAge(rates.values)
    if not all(np.isfinite(each).all() for each in (rates.values, rates.upper) if each is not None):
        return Smoothed(*job, method, notes=(reason,))
    dispersion = stretch.dispersion if observed.counted else math.nan
    return Smoothed(*job, method, rates, observed.ages, dispersion, tuple(notes))


def _stretch(observed: Observations, method: str, choices: MethodOptions, standard: Floats) -> Stretch:
    if method == P_TOPALS:
        return p_topals(observed, standard, choices.knot_spacing, choices.penalty)
    return p_splines(observed) if method == P_SPLINES else kernel(observed)
