"""Everything that is said about a curve once it has been found."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mmsdesk.fitting import diagnostics, uncertainty
from mmsdesk.fitting.batch import Batch
from mmsdesk.fitting.bootstrap import bootstrap
from mmsdesk.fitting.descent import Checkpoint
from mmsdesk.fitting.penalised import Leaning
from mmsdesk.fitting.pooling import FEWEST_MEMBERS
from mmsdesk.fitting.result import Candidate, Fit, Interval, Job
from mmsdesk.fitting.space import Space
from mmsdesk.fitting.target import Target
from mmsdesk.model.ages import widths
from mmsdesk.model.arrays import frozen
from mmsdesk.model.curve import Curve
from mmsdesk.model.measures import measures
from mmsdesk.model.messages import Grade, Message


def assess(
    job: Job,
    target: Target,
    curve: Curve,
    candidates: tuple[Candidate, ...],
    checkpoint: Checkpoint,
    leaning: Leaning | None = None,
) -> Fit:
    space = Space(curve.family, job.settings.constraints, Batch([target]))
    point, free = space.points_of([curve])[0], int(space.is_free.sum())
    modelled = target.modelled(curve)
    noise = uncertainty.noise(target, modelled, leaning.parameters if leaning else free)
    findings = list(diagnostics.on_bounds(space, point, job.settings))
    if leaning is None:
        findings[:0] = diagnostics.too_few_movers(target, free)

    errors = uncertainty.Uncertainty({}, None)
    if math.isnan(noise.dispersion):
        findings.append(Message.warning("fitting.cannot_be_checked"))
    else:
        precision = leaning.precision if leaning else None
        spread = uncertainty.covariance(space, point, target, noise.dispersion, precision)
        errors = uncertainty.delta_method(space, point, spread, noise.freedom, job.curve_ages)
        findings += diagnostics.poorly_determined(space, point, spread, target.single_years)
        findings += diagnostics.residual_findings(target, modelled)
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
        measures={"gmr": job.schedule.gmr, **measures(curve)},
        intervals=errors.intervals,
        band=errors.band,
        warnings=(*target.warnings, *(each for each in findings if each.grade is Grade.WARNING)),
        notes=tuple(each for each in findings if each.grade is Grade.NOTE),
        candidates=candidates,
        common=leaning.common if leaning else None,
        pooling=leaning.share if leaning else math.nan,
    )
    return _matched_to_total(fit, curve, target) if job.settings.match_total else fit


def _pool_findings(job: Job, leaning: Leaning | None) -> Iterator[Message]:
    if leaning is not None and leaning.members:
        yield Message.note("fitting.pooled", share=leaning.share, members=leaning.members)
        return
    if leaning is not None:
        yield Message.note("fitting.leaned", share=leaning.share)
    if job.settings.pool is not None:
        yield Message.warning("fitting.fitted_alone", fewest=FEWEST_MEMBERS)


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
