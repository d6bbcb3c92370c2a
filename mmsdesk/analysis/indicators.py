"""The shape of the labour peak, read off a smoothed profile (Bernard, Bell and Charles-Edwards 2014)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mmsdesk.analysis.common import Analysis, Material, Request
from mmsdesk.analysis.curves import in_single_years, with_curves
from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Grade, Message, sentences
from mmsdesk.model.names import cut_short
from mmsdesk.model.schedule import Schedule
from mmsdesk.model.table import Table, Value, key_columns
from mmsdesk.smoothing.kernel import KernelCurve, smooth
from mmsdesk.smoothing.result import BEST, MODEL

PROFILES = "Smoothed profiles"
WINDOW = 5, 65  # The ages within which indicators are sought.
PEAK_REACH = 5  # Breadth sums the peak and this many ages on each side.
_LABOUR_AGES = 15, 49
_NARROW, _BROAD = 0.30, 0.25


class Indicators(NamedTuple):
    """NaN is one that the profile does not have."""

    age_at_peak: float = math.nan
    intensity_at_peak: float = math.nan
    breadth: float = math.nan
    breadth_class: str | None = None
    murc: float = math.nan
    murc_age: float = math.nan
    mdrc: float = math.nan
    mdrc_age: float = math.nan
    asymmetry: float = math.nan


class Profile(NamedTuple):
    schedule: Schedule
    smoothed: KernelCurve
    shares: Floats
    scaled_over: str | None  # None: taken as scaled already.
    overall_intensity: float
    indicators: Indicators


def measure(ages: Floats, shares: Floats) -> Indicators:
    """From consecutive single ages. A change belongs to the later of its two ages, and a tie to the youngest."""
    level = shares.round(13)  # Rounding error must not make a peak or break a tie.
    changes = np.diff(level, prepend=np.nan).round(13)
    moves = np.flatnonzero(changes[1:]) + 1
    tops = moves[:-1][(changes[moves[:-1]] > 0) & (changes[moves[1:]] < 0)]
    tops = tops[(ages[tops] > WINDOW[0]) & (ages[tops] < WINDOW[1])]
    labour = tops[(ages[tops] >= _LABOUR_AGES[0]) & (ages[tops] <= _LABOUR_AGES[1])]
    tops = labour if len(labour) else tops
    if not len(tops):
        return Indicators()
    peak = tops[level[tops].argmax()]
    rise = np.nanargmax(np.where((ages > WINDOW[0]) & (ages <= ages[peak]), changes, np.nan))
    fall = np.nanargmin(np.where((ages > ages[peak]) & (ages <= WINDOW[1]), changes, np.nan))
    murc, mdrc = float(changes[rise]), float(changes[fall])
    around = shares[abs(ages - ages[peak]) <= PEAK_REACH]
    breadth = float(around.sum()) if len(around) == 2 * PEAK_REACH + 1 else math.nan
    kind = "narrow" if breadth > _NARROW else "broad" if breadth < _BROAD else "moderate"
    return Indicators(
        age_at_peak=int(ages[peak]),
        intensity_at_peak=float(shares[peak]),
        breadth=breadth,
        breadth_class=None if math.isnan(breadth) else kind,
        murc=murc,
        murc_age=int(ages[rise]),
        mdrc=mdrc,
        mdrc_age=int(ages[fall]),
        asymmetry=murc / -mdrc if mdrc < 0 else math.nan,
    )


def profiles(material: Material, request: Request) -> tuple[list[Profile], list[Message]]:
    """Those that can be made, and notes on how."""
    curves: list[tuple[Schedule, KernelCurve]] = []
    refusals = []
    sources, bandwidth = [(each, each) for each in material.schedules], request.bandwidth
    if request.curve in (MODEL, BEST):  # These are smooth already.
        pairs = with_curves(material, request.curve)
        sources, bandwidth = [(each, in_single_years(each, rates)) for each, rates in pairs], 0
    for schedule, values in sources:
        material.checkpoint()
        try:
            curves.append((schedule, smooth(values, bandwidth)))
        except InputError as error:
            refusals.append(error.message)
    first, last = _scaling_range([curve for _, curve in curves], *request.ages)
    found = []
    for schedule, curve in curves:
        material.checkpoint()
        try:
            found.append(_profile(schedule, curve, first, last))
        except InputError as error:
            refusals.append(error.message)
    if not found:
        raise InputError(sentences([Message("analysis.no_profile"), *refusals[:3]]))
    notes = _method_notes(found, request, f"{first}-{last}")
    if refusals:
        notes.append(
            Message.note(
                "analysis.profiles_refused",
                count=len(refusals),
                schedules=len(material.schedules),
                reasons=refusals[:3],
            )
        )
    return found, notes


def naming(id: str, some: Sequence[Profile], **arguments: str) -> list[Message]:
    """Make the note with this id about these profiles, if there are any."""
    names = cut_short([each.schedule.name for each in some], 4)
    return [Message.note(id, names=names, **arguments)] if some else []


def table(material: Material, request: Request) -> Analysis:
    found, notes = profiles(material, request)
    notes += naming("analysis.no_peak", [p for p in found if math.isnan(p.indicators.age_at_peak)])
    columns = "schedule", *Indicators._fields, "overall_intensity", "scaled_over", "bandwidth"
    rows: list[Sequence[Value]] = [
        (
            p.schedule.name,
            *p.indicators,
            p.overall_intensity,
            p.scaled_over,
            p.smoothed.bandwidth,
            *(p.schedule.keys.get(key) for key in request.by),
        )
        for p in found
    ]
    return Analysis(Table(columns + key_columns(request.by, columns), rows), tuple(notes), {PROFILES: _by_age(found)})


def _scaling_range(curves: Sequence[KernelCurve], first: int | None, last: int | None) -> tuple[int, int]:
    """An end that is not stated is the furthest age common to the schedules that span the window."""
    starts = [int(curve.ages[0]) for curve in curves if curve.ages[0] <= WINDOW[0]]
    ends = [int(curve.ages[-1]) for curve in curves if curve.ages[-1] >= WINDOW[1]]
    return (
        max(starts, default=WINDOW[0]) if first is None else first,
        min(ends, default=WINDOW[1]) if last is None else last,
    )


def _profile(schedule: Schedule, curve: KernelCurve, first: int, last: int) -> Profile:
    inside = (curve.ages >= first) & (curve.ages <= last)
    ages, total = curve.ages[inside], float(curve.values[inside].sum())
    if not total > 0:
        raise InputError.of("analysis.no_migration", name=schedule.name, first=first, last=last)
    # Scaling an excerpt of a published profile again would inflate it. Counts and larger sums cannot be one.
    is_excerpt = len(ages) <= last - first and schedule.kind == "rates" and total < 1
    shares = curve.values if is_excerpt else curve.values / total
    scaled_over = None if is_excerpt else f"{ages[0]:.0f}-{ages[-1]:.0f}"
    overall = math.nan if is_excerpt or schedule.kind == "proportions" else total
    return Profile(schedule, curve, shares, scaled_over, overall, measure(curve.ages, shares))


def _method_notes(found: Sequence[Profile], request: Request, ages: str) -> list[Message]:
    if request.curve in (MODEL, BEST):
        method = [Message("analysis.from_model" if request.curve == MODEL else "analysis.from_best_estimate")]
    elif (bandwidth := request.bandwidth) is None:
        method = [Message("analysis.cross_validated")]
    else:
        method = [Message("analysis.smoothed" if bandwidth else "analysis.not_smoothed", years=bandwidth)]
    if any(p.scaled_over == ages for p in found):
        method.append(Message("analysis.scaled", ages=ages))
    excerpts = [p for p in found if p.scaled_over is None]
    short = [p for p in found if p.scaled_over not in (None, ages)]
    return [
        sentences(method, Grade.NOTE),
        *naming("analysis.excerpts", excerpts, ages=ages),
        *naming("analysis.scaled_over_fewer", short, ages=ages),
        *naming("analysis.graduated", [p for p in found if p.smoothed.graduated]),
        *naming("analysis.gaps_filled", [p for p in found if p.smoothed.has_gaps]),
    ]


def _by_age(found: Sequence[Profile]) -> Table:
    ages = np.arange(min(p.smoothed.ages[0] for p in found), max(p.smoothed.ages[-1] for p in found) + 1)
    values = np.array([np.interp(ages, p.smoothed.ages, p.shares, np.nan, np.nan) for p in found])
    rows = [(p.schedule.name, *row) for p, row in zip(found, values.tolist(), strict=True)]
    return Table(("schedule", *(f"{age:.0f}" for age in ages)), rows)
