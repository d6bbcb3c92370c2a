"""A flow by cause: each part's share and own fit, and their sum against the whole (Rogers and Castro 1983)."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from mmsdesk.analysis.common import Analysis, Material, Request
from mmsdesk.analysis.curves import in_groups
from mmsdesk.analysis.flows import Piece, Split, cause_key, split
from mmsdesk.analysis.observed import Grouped, Record, grouped_table, left_out, refused_groups, sound
from mmsdesk.analysis.refits import BATCH, refit
from mmsdesk.fitting.choice import scored, winner
from mmsdesk.fitting.objectives import fit_index
from mmsdesk.fitting.result import Fit, Job
from mmsdesk.fitting.settings import AUTO, Settings
from mmsdesk.fitting.target import make_target
from mmsdesk.model.arrays import Floats, ratio
from mmsdesk.model.errors import InputError
from mmsdesk.model.intervals import over_interval
from mmsdesk.model.messages import Message
from mmsdesk.model.rates import RatesByAge
from mmsdesk.model.schedule import Schedule
from mmsdesk.smoothing.best import best_estimates
from mmsdesk.smoothing.result import BEST

BY_AGE, AGAINST_WHOLE, WHOLE = "By age", "Sum and whole by age", "Whole"
# Tried beside the usual families, since one cause seldom has both children and a labour peak.
_PART_FAMILIES = ("labour+constant", "elderly+constant", "retirement+constant", "child+constant")


class _Curve(NamedTuple):
    """The model or the best estimate of a part or a whole. Only a model has a family."""

    job: Job
    rates: RatesByAge | None = None
    e: float = math.nan
    family: str | None = None
    parameters: Mapping[str, float] = {}


def grouping(material: Material, request: Request) -> tuple[str, tuple[str, ...]]:
    """The key of the causes, and the other keys to group by."""
    key = cause_key(material.schedules, request.cause)
    return key, tuple(each for each in request.by if each != key)


def table(material: Material, request: Request) -> Analysis:
    key, by = grouping(material, request)
    splits, notes = _splits(material, key, by)
    jobs = {
        group: [Job(each.schedule, _settings(each, material)) for each in (*flow.parts.values(), flow.whole)]
        for group, flow in splits.items()
    }
    # Shares need no fit, so every group has its rows from the start.
    records = {group: list(_records(splits[group], [_Curve(job) for job in own])) for group, own in jobs.items()}
    so_far = partial(_analysis, by, records, notes)
    done, total, failed = 0, sum(map(len, jobs.values())), []
    for groups in _batches(jobs):
        material.progress(done, total, so_far)
        of_parts, of_wholes = [job for each in groups for job in jobs[each][:-1]], [jobs[each][-1] for each in groups]
        if request.curve == BEST:
            parts, wholes = _estimates(of_parts, material), _estimates(of_wholes, material)
        else:
            parts, wholes = _models(_part_fits(of_parts, material)), _models(_usual_fits(of_wholes, material))
        for group in groups:
            material.checkpoint()
            curves = [*(next(parts) for _ in splits[group].parts), next(wholes)]
            failed += [" ".join((*group, each.job.schedule.name)) for each in curves if each.rates is None]
            records[group] = list(_records(splits[group], curves))
            done += len(curves)
    notes += left_out("analysis.left_out_of_sum", failed)
    return so_far()


def _batches(jobs: Mapping[tuple[str, ...], Sequence[Job]]) -> Iterator[list[tuple[str, ...]]]:
    """Gather whole groups until they are worth fitting together."""
    groups, count = [], 0
    for group, own in jobs.items():
        groups.append(group)
        if (count := count + len(own)) >= BATCH:
            yield groups
            groups, count = [], 0
    if groups:
        yield groups


def _analysis(
    by: Sequence[str], records: Mapping[tuple[str, ...], Sequence[tuple[str, Record]]], notes: Sequence[Message]
) -> Analysis:
    tables: dict[str, list[Grouped]] = {"": [], BY_AGE: [], WHOLE: [], AGAINST_WHOLE: []}
    for group, rows in records.items():
        for title, record in rows:
            tables[title].append((group, record))
    made = {title: grouped_table(by, rows) for title, rows in tables.items()}
    return Analysis(made.pop(""), tuple(notes), made)


def _splits(material: Material, key: str, by: Sequence[str]) -> tuple[dict[tuple[str, ...], Split], list[Message]]:
    material, notes = sound(material)
    keyless = [each.name for each in material.schedules if not each.keys.get(key)]
    notes += left_out("analysis.left_out_without_key", keyless, key=key)
    keyed = Material(tuple(each for each in material.schedules if each.keys.get(key)))
    if not keyed.schedules:
        raise InputError.of("analysis.no_value_of_key", key=key)
    splits, refused = {}, {}
    for group, members in keyed.groups(by).items():
        material.checkpoint()
        try:
            splits[group] = split(members.schedules, key)
        except InputError as error:
            refused[" ".join(group)] = error
    if refused:
        if not splits:
            raise next(iter(refused.values()))
        notes.append(refused_groups(refused))
    if any(each.flows > 1 for each in splits.values()):
        are_rates = keyed.schedules[0].kind == "rates"
        notes.append(Message.note("analysis.flows_averaged" if are_rates else "analysis.flows_summed"))
    if any(len(piece.sources) < each.flows for each in splits.values() for piece in each.parts.values()):
        notes.append(Message.note("analysis.cause_lacking"))
    return splits, notes


def _settings(piece: Piece, material: Material) -> Settings:
    """The user's. A sum keeps a family only if it is of one cause, or of totals, and all of them have it."""
    known = (each.name for each in piece.sources if each.name in material.fits or each.name in material.estimates)
    given = [material.settings(name) for name in known] or [Settings()]
    settings = replace(given[0], pool=None, bootstrap=0)
    if piece.schedule is piece.sources[0]:
        return settings
    agreed = piece.one_cause and len({each.family for each in given}) == 1
    return replace(settings, family=settings.family if agreed else AUTO, constraints={}, only_initial=False)


def _usual_fits(jobs: Sequence[Job], material: Material) -> list[Fit]:
    """A schedule that is the user's own keeps the fit it has."""
    own = [material.fits.get(job.schedule.name) for job in jobs]
    kept = [fit if fit and fit.schedule == job.schedule else None for job, fit in zip(jobs, own, strict=True)]
    made = iter(refit([job for job, fit in zip(jobs, kept, strict=True) if fit is None], material.checkpoint))
    return [fit or next(made) for fit in kept]


def _part_fits(jobs: Sequence[Job], material: Material) -> list[Fit]:
    rivals = [[fit] for fit in _usual_fits(jobs, material)]
    free = [index for index, job in enumerate(jobs) if job.settings.family == AUTO]
    for family in _PART_FAMILIES:
        others = [Job(jobs[index].schedule, replace(jobs[index].settings, family=family)) for index in free]
        for index, fit in zip(free, refit(others, material.checkpoint), strict=True):
            rivals[index].append(fit)
    return [_best(fits) for fits in rivals]


def _best(fits: Sequence[Fit]) -> Fit:
    by_curve = {fit.curve: fit for fit in fits if fit.curve is not None}
    if not by_curve:
        return fits[0]
    return by_curve[winner(scored(list(by_curve), make_target(*fits[0].job), fits[0].settings)).curve]


def _models(fits: Sequence[Fit]) -> Iterator[_Curve]:
    for fit in fits:
        if fit.curve is None:
            yield _Curve(fit.job)
        else:
            yield _Curve(fit.job, RatesByAge.of_curve(fit.curve), fit.e, fit.family, fit.parameters)


def _estimates(jobs: Sequence[Job], material: Material) -> Iterator[_Curve]:
    """A schedule that is the user's own keeps its best estimate. A sum is estimated by itself."""
    for job in jobs:
        found = material.estimates.get(job.schedule.name)
        if found is None or found.schedule != job.schedule:
            (found,) = best_estimates([job], checkpoint=material.checkpoint)
        if found.rates is None:
            yield _Curve(job)
        else:
            target = make_target(*job)
            implied = over_interval(found.rates.by_age, target.groups, target.interval)
            yield _Curve(job, found.rates, target.e(implied))


def _share(part: Schedule, whole: Schedule) -> float:
    """Of the migrants where they are counted, and else of the GMR; over the ages known for both."""
    top, bottom = (
        each.observed * each.widths if each.kind == "rates" else each.quantities["migrants"] for each in (part, whole)
    )
    known = np.isfinite(top + bottom)
    return float(100 * ratio(top[known].sum(), bottom[known].sum()))


def _records(flow: Split, fitted: Sequence[_Curve]) -> Iterator[tuple[str, Record]]:
    """Each row, with the title of its table. The last curve is that of the whole."""
    *parts, whole = fitted
    total = whole.job.schedule
    labels, curves = [group.label for group in total.ages], [in_groups(total, fit.rates) for fit in parts]
    for (cause, piece), fit, modelled in zip(flow.parts.items(), parts, curves, strict=True):
        part = piece.schedule
        own = piece.sources[0].name if flow.flows == 1 else None
        yield (
            "",
            {"cause": cause, "share_pct": _share(part, total), **_described(fit), "schedule": own, **fit.parameters},
        )
        columns = {
            "observed": part.observed,
            "fitted": modelled,
            "share_pct": 100 * ratio(part.observed, total.observed),
            "profile": ratio(part.observed, part.gmr),
        }
        yield from ((BY_AGE, {"cause": cause, **record}) for record in _by_age(labels, columns))

    summed = np.sum([values for values, fit in zip(curves, parts, strict=True) if fit.rates] or curves, axis=0)
    columns = {"observed": total.observed, "fitted": in_groups(total, whole.rates), "sum_of_parts": summed}
    yield from ((AGAINST_WHOLE, record) for record in _by_age(labels, columns))
    e = None
    if whole.rates is not None and whole.job.settings.interval == 1:
        rows = [row for row in make_target(*whole.job).rows if np.isfinite(summed[row])]
        e = fit_index(total.observed[rows], summed[rows]) if rows else None
    yield WHOLE, {**_described(whole), "e_sum_of_parts": e, **whole.parameters}


def _described(curve: _Curve) -> Record:
    return {"gmr": curve.job.schedule.gmr, "family": curve.family, "e": curve.e}


def _by_age(labels: Sequence[str], columns: Mapping[str, Floats]) -> Iterator[Record]:
    for label, *values in zip(labels, *(each.tolist() for each in columns.values()), strict=True):
        yield {"age": label, **dict(zip(columns, values, strict=True))}
