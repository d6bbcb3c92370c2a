"""Everything that is said about a curve once it has been found."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mmsdesk.fitting import uncertainty
from mmsdesk.fitting.batch import Batch
from mmsdesk.fitting.bootstrap import bootstrap
from mmsdesk.fitting.derived import Derived
from mmsdesk.fitting.descent import Checkpoint
from mmsdesk.fitting.findings import data, evidence, parameters, shape
from mmsdesk.fitting.findings.misses import Misses
from mmsdesk.fitting.penalised import Leaning
from mmsdesk.fitting.pooling import FEWEST_MEMBERS
from mmsdesk.fitting.result import Candidate, Fit, Interval, Job
from mmsdesk.fitting.space import Space
from mmsdesk.fitting.target import Target, make_target
from mmsdesk.model.ages import widths
from mmsdesk.model.arrays import frozen
from mmsdesk.model.curve import Curve
from mmsdesk.model.measures import measures
from mmsdesk.model.messages import Grade, Message, sentences


def assess(
    job: Job,
    target: Target,
    derived: Derived,
    candidates: tuple[Candidate, ...],
    checkpoint: Checkpoint,
    leaning: Leaning | None = None,
) -> Fit:
    """Make the fit of a curve, with its measures, its intervals, its warnings and its notes."""
    curve, space, point = derived.curve, derived.space, derived.point
    free = int(space.is_free.sum())
    modelled = target.modelled(curve)
    noise = uncertainty.noise(target, modelled, leaning.parameters if leaning else free)
    findings = _findings(job, target, curve, space, noise.dispersion, leaning is not None)

    errors = uncertainty.Uncertainty({}, None)
    if not math.isnan(noise.dispersion):
        precision = leaning.precision if leaning else None
        spread = uncertainty.covariance(space, point, target, noise.dispersion, precision)
        errors = uncertainty.delta_method(space, derived.nearby, spread, noise.freedom, job.curve_ages)
        findings += parameters.poorly_determined(space, point, spread)
        if job.settings.bootstrap:
            errors = bootstrap(job, target, curve, noise.dispersion, leaning, checkpoint) or errors
    findings += _pool_findings(job, leaning)

    fit = Fit(
        *job,
        curve=curve,
        objective=target.objective(modelled),
        e=target.e(modelled),
        dispersion=noise.dispersion,
        ages_used=len(target.groups),
        measures={"gmr": job.schedule.gmr, **derived.measures},
        intervals=errors.intervals,
        band=errors.band,
        warnings=tuple(each for each in findings if each.grade is not Grade.NOTE),
        notes=tuple(each for each in findings if each.grade is Grade.NOTE),
        candidates=candidates,
        common=leaning.common if leaning else None,
        pooling=leaning.share if leaning else math.nan,
    )
    return _matched_to_total(fit, curve, target) if job.settings.match_total else fit


def reassessed(fit: Fit) -> Fit:
    """Give a fit that an older version stored today's warnings and low point. Its curve stays."""
    if fit.curve is None:
        return fit
    target, pooled = make_target(*fit.job), fit.common is not None
    space = Space(fit.curve.family, fit.settings.constraints, Batch([target]))
    with np.errstate(all="ignore"):
        findings = _findings(fit.job, target, fit.curve, space, fit.dispersion, pooled)
        if not (pooled or math.isnan(fit.dispersion)):  # A pool's precision is not stored.
            point = space.points_of([fit.curve])[0]
            spread = uncertainty.covariance(space, point, target, fit.dispersion)
            findings += parameters.poorly_determined(space, point, spread)
    if not pooled:
        findings += _pool_findings(fit.job, None)
    notes = [each for each in findings if each.grade is Grade.NOTE]
    said = str(sentences(notes))
    today = measures(fit.curve)
    corrected = {name for name in today if not np.isclose(today[name], fit.measures.get(name, np.nan), equal_nan=True)}
    return replace(
        fit,
        measures={**fit.measures, **{name: today[name] for name in corrected}},
        intervals={name: each for name, each in fit.intervals.items() if name not in corrected},
        warnings=tuple(each for each in findings if each.grade is not Grade.NOTE),
        notes=(*notes, *(each for each in fit.notes if str(each) not in said)),
    )


def _findings(job: Job, target: Target, curve: Curve, space: Space, dispersion: float, leans: bool) -> list[Message]:
    """Return what needs no standard errors: first about the data, then the curve, then parameters."""
    strays = list(data.about_strays(job, target))
    findings = [*strays, *(each.graded(Grade.CHECK_DATA) for each in target.warnings)]
    findings += shape.inside_groups(target, curve)
    findings += shape.outside_data(target, curve, job.curve_ages)
    if math.isnan(dispersion):
        findings.append(Message("fitting.cannot_be_checked", Grade.NOTE if leans else Grade.DO_NOT_USE))
    # A stray value would be reported again as a miss, or as noise.
    misses: list[Message] = []
    if not (strays or math.isnan(dispersion)):
        labels = [job.schedule.ages[row] for row in target.rows]
        misses += Misses(target, target.modelled(curve), labels).findings()
    if not leans:
        is_noise = not strays and all(each.grade is Grade.NOTE for each in misses)
        findings += evidence.thin_data(target, int(space.is_free.sum()), dispersion if is_noise else math.nan)
    findings += misses
    findings += parameters.on_bounds(space, space.points_of([curve])[0], job.settings)
    findings += parameters.far_from_peaks(curve)
    return findings


def _pool_findings(job: Job, leaning: Leaning | None) -> Iterator[Message]:
    if leaning is not None and leaning.members:
        yield Message.note("fitting.pooled", share=leaning.share, members=leaning.members)
        return
    if leaning is not None:
        yield Message.note("fitting.leaned", share=leaning.share)
    if job.settings.pool is not None:
        yield Message.note("fitting.fitted_alone", fewest=FEWEST_MEMBERS)


def _matched_to_total(fit: Fit, curve: Curve, target: Target) -> Fit:
    """The fit scaled to the migrants observed at the fitted ages; without counts, to their GMR."""
    size = widths(target.groups) if target.exposure is None else target.exposure
    factor = 1.0
    for _ in range(1 if target.interval == 1 else 30):  # Over an interval, the total is not in proportion.
        factor *= float(size @ target.y / (size @ target.modelled(curve.scaled(factor))))
    curve = curve.scaled(factor)
    scaling = {"gmr_model", *(each.name for each in curve.family.classic if each.role == "height")}
    scaled = "fitting.scaled_to_gmr" if target.exposure is None else "fitting.scaled_to_total"
    return replace(
        fit,
        curve=curve,
        objective=target.objective(target.modelled(curve)),
        e=target.e(target.modelled(curve)),
        measures={name: value * factor if name in scaling else value for name, value in fit.measures.items()},
        intervals={
            name: Interval(*np.multiply(each, factor).tolist()) if name in scaling else each
            for name, each in fit.intervals.items()
        },
        band=None if fit.band is None else frozen(fit.band * factor),
        notes=(*fit.notes, Message.note(scaled, factor=factor)),
    )
