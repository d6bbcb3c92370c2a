"""From jobs to fits, in this thread."""

import logging
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from threadpoolctl import ThreadpoolController

from mmsdesk.fitting.assessment import assess
from mmsdesk.fitting.batch import Batch, batch_key
from mmsdesk.fitting.choice import families_to_try, scored, winner
from mmsdesk.fitting.derived import derive
from mmsdesk.fitting.descent import Checkpoint
from mmsdesk.fitting.penalised import Leaning
from mmsdesk.fitting.pooling import pool_key
from mmsdesk.fitting.published_prior import PublishedFit
from mmsdesk.fitting.result import Candidate, Fit, Job
from mmsdesk.fitting.search import Search
from mmsdesk.fitting.shrinkage import Prior, Shrinkage
from mmsdesk.fitting.space import Space
from mmsdesk.fitting.target import Target, make_target, with_cell_span
from mmsdesk.model.curve import Curve
from mmsdesk.model.errors import Cancelled, InputError
from mmsdesk.model.family import Family
from mmsdesk.model.messages import Grade, Message

_log = logging.getLogger(__name__)
Priors = Mapping[Hashable, Prior]  # By pool key.


class _Plan(NamedTuple):
    job: Job
    target: Target
    searched: Target  # The target, or its spline.
    families: tuple[Family, ...]
    prior: Prior | None

    @property
    def key(self) -> Hashable:
        """Equal for plans that can be carried out as one batch."""
        settings = self.job.settings
        wishes = frozenset(settings.constraints.items()), settings.only_initial, settings.lean
        # Rough data are searched more widely, and must not bring that on their neighbours.
        return batch_key(self.searched), self.searched.is_rough, self.families, self.prior, wishes


class _Choice(NamedTuple):
    """The curve that a plan ends with."""

    curve: Curve
    candidates: tuple[Candidate, ...]
    leaning: Leaning | None = None


def failure(job: Job, message: Message) -> Fit:
    return Fit(*job, warnings=(message.graded(Grade.ERROR),))


def fit_jobs(jobs: Sequence[Job], priors: Priors, checkpoint: Checkpoint = lambda: None) -> list[Fit]:
    """A fit for every job, in order. One that cannot be fitted gives a failed fit, and stops no other."""
    try:
        # The products are too small for threads to help, and on a busy machine they wait for one another.
        with _libraries().limit(limits=1), np.errstate(all="ignore"):
            return _fit_all(jobs, priors, checkpoint)
    except Cancelled:
        raise
    except Exception as error:
        if len(jobs) > 1:
            return [fit for job in jobs for fit in fit_jobs([job], priors, checkpoint)]
        name = jobs[0].schedule.name
        _log.exception("Fitting %r failed", name)
        return [
            failure(
                jobs[0], Message("fitting.calculation_failed", name=name, kind=type(error).__name__, reason=str(error))
            )
        ]


@cache
def _libraries() -> ThreadpoolController:
    """The libraries that have threads. Finding them is slow, and NumPy's is loaded already."""
    return ThreadpoolController()


def _fit_all(jobs: Sequence[Job], priors: Priors, checkpoint: Checkpoint) -> list[Fit]:
    fits: dict[int, Fit] = {}
    alike: dict[Hashable, dict[int, _Plan]] = defaultdict(dict)
    for index, job in enumerate(jobs):
        try:
            plan = _plan(job, priors.get(pool_key(job)))
            alike[plan.key][index] = plan
        except InputError as error:
            fits[index] = failure(job, error.message)
    for plans in alike.values():
        fits.update(zip(plans, _carry_out(list(plans.values()), checkpoint), strict=True))
    return [fits[index] for index in range(len(jobs))]


def _plan(job: Job, prior: Prior | None) -> _Plan:
    target = make_target(*job)
    try:
        families = (prior.family,) if prior else families_to_try(target, job.settings)
    except InputError as error:
        place = with_cell_span(Message.verbatim(job.schedule.name), job.schedule)
        raise InputError.of("common.at", place=place, message=error.message) from None
    searched = target.splined() if job.settings.spline and not target.single_years else target
    return _Plan(job, target, searched, families, prior)


def _carry_out(plans: list[_Plan], checkpoint: Checkpoint) -> Iterator[Fit]:
    choices = list(_choose(plans, checkpoint))
    jobs, targets = [plan.job for plan in plans], [plan.target for plan in plans]
    derived = derive(jobs, targets, [choice.curve for choice in choices], checkpoint)
    for plan, choice, each in zip(plans, choices, derived, strict=True):
        checkpoint()
        yield assess(plan.job, plan.target, each, choice.candidates, checkpoint, choice.leaning)


def _choose(plans: list[_Plan], checkpoint: Checkpoint) -> Iterator[_Choice]:
    settings, prior = plans[0].job.settings, plans[0].prior
    searched = [plan.searched for plan in plans]
    batch = Batch(searched)
    search = Search(batch, settings, checkpoint)
    by_family = [search.curves(family) for family in plans[0].families]
    if prior is None and settings.lean:
        yield from _leaning_on_published(plans, batch, by_family, checkpoint)
        return
    if prior is None:
        for plan, curves in zip(plans, zip(*by_family, strict=True), strict=True):
            checkpoint()
            candidates = scored(curves, plan.target, plan.job.settings)
            yield _Choice(winner(candidates).curve, candidates)
        return
    space = Space(prior.family, settings.constraints, batch)
    pooled = Shrinkage(space, searched, prior, checkpoint)
    # A small area's best fit lies near the common shape, and a large one's near its own.
    pooled.solve([pooled.points, space.points_of(by_family[0])], rounds=3)
    for curve, leaning in zip(space.curves(pooled.points), pooled.leanings(), strict=True):
        yield _Choice(curve, prior.candidates, leaning)


def _leaning_on_published(
    plans: list[_Plan], batch: Batch, by_family: list[list[Curve]], checkpoint: Checkpoint
) -> Iterator[_Choice]:
    """Fit each family from the published shape and from its own free fit, and choose among them."""
    settings, searched = plans[0].job.settings, [plan.searched for plan in plans]
    solved = []
    for family, free_curves in zip(plans[0].families, by_family, strict=True):
        fit = PublishedFit(Space(family, settings.constraints, batch), searched, checkpoint)
        free = fit.space.points_of(free_curves)
        # The noise is that about the free fit. Otherwise an unusual shape would count as noise.
        fit.parameters = np.full(len(plans), fit.space.is_free.sum())
        fit.solve([free] if settings.only_initial else [free, fit.points], rounds=1)
        solved.append(zip(fit.space.curves(fit.points), fit.distances.tolist(), fit.leanings(), strict=True))
    for plan, options in zip(plans, zip(*solved, strict=True), strict=True):
        checkpoint()
        curves, distances, leanings = zip(*options, strict=True)
        # A family is also charged for how unusual its curve is.
        candidates = tuple(
            each._replace(score=each.score + distance)
            for each, distance in zip(scored(curves, plan.target, plan.job.settings), distances, strict=True)
        )
        best = candidates.index(winner(candidates))
        yield _Choice(curves[best], candidates, leanings[best])
