"""A fit in a few sentences: how good it is, where it misses, and its peaks."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mmsdesk.fitting.result import Fit
from mmsdesk.fitting.target import make_target
from mmsdesk.fitting.verdict import verdict
from mmsdesk.model.curve import Curve
from mmsdesk.model.messages import VERDICTS, Grade, Message

# Under this E, in percent, the place of the largest gap is a matter of rounding.
_EXACT = 0.05
# How many years the top of the whole curve may lie from that of one component.
_NEAR = 3


class Description(NamedTuple):
    headline: Message  # The verdict, as the workbook's Summary gives it.
    sentences: list[Message]
    notes: list[Message]  # Those on the fit as a whole that the sentences do not cover.


def describe(fit: Fit, scale: float = 1.0) -> Description:
    """Say how good a fit is. The heights of its peaks are multiplied by `scale`."""
    headline = Message("verdict.headline", verdict=verdict(fit))
    said, notes = list(fit.warnings), fit.notes_on(None)
    if fit.curve is None:
        return Description(headline, said, [])
    grades = {warning.grade for warning in fit.warnings}
    if grades >= {Grade.DO_NOT_USE, Grade.CHECK_DATA}:  # The headline gives only the graver.
        said.append(VERDICTS[Grade.CHECK_DATA])
    if not fit.warnings:
        miss = next((note for note in notes if _place_of(note)), None)
        notes = [note for note in notes if note is not miss]
        said.append(_error(fit, fit.curve, _place_of(miss) if miss else None))
    if Grade.DO_NOT_USE not in grades:
        peaks = list(_peaks(fit, fit.curve.scaled(scale)))
        said.append(Message("verdict.peaks", peaks=peaks) if peaks else Message("verdict.no_peak"))
    return Description(headline, said, notes)


def _place_of(note: Message) -> Message | None:
    """Return the ages that a note says are missed by more than chance, if it is such a note."""
    given = note.arguments
    if note.id == "fitting.ages_missed":
        return Message("verdict.missed", ages=given["ages"], count=given["count"])
    if note.id == "fitting.pattern_above":
        return Message("verdict.run_above", first=given["first"], last=given["last"])
    if note.id == "fitting.pattern_below":
        return Message("verdict.run_below", first=given["first"], last=given["last"])
    return None


def _error(fit: Fit, curve: Curve, place: Message | None) -> Message:
    if fit.e < _EXACT:
        return Message("verdict.error", share=fit.e / 100)
    return Message("verdict.error_and_place", share=fit.e / 100, place=place or _largest_gap(fit, curve))


def _largest_gap(fit: Fit, curve: Curve) -> Message:
    target = make_target(fit.schedule, fit.settings)
    gaps = target.y - target.modelled(curve)
    worst = int(np.abs(gaps).argmax())
    age = fit.schedule.ages[target.rows[worst]].label
    return Message("verdict.most_above" if gaps[worst] > 0 else "verdict.most_below", age=age)


def _peaks(fit: Fit, curve: Curve) -> Iterator[Message]:
    """Name each peak, from the youngest, with the height of the whole curve there."""
    ages = {
        "verdict.student_peak": top_near(fit, "peak5"),
        "verdict.labour_peak": fit.measures.get("x_high", math.nan),
        "verdict.retirement_peak": fit.measures.get("x_ret", math.nan),
        "verdict.elderly_peak": top_near(fit, "mu4"),
    }
    for age, name in sorted((age, name) for name, age in ages.items() if math.isfinite(age)):
        yield Message(name, age=age, height=float(curve.at([age])[0]))


def top_near(fit: Fit, parameter: str) -> float:
    """Return the single year at which the curve has a top near a component's own peak, or NaN."""
    if (curve := fit.curve) is None:
        return math.nan
    own = curve.search_parameters.get(parameter, math.nan)
    x = np.add(fit.job.curve_ages, curve.offset)
    y = curve.at(x)
    tops = x[1:-1][(y[1:-1] > y[:-2]) & (y[1:-1] >= y[2:]) & (np.abs(x[1:-1] - own) <= _NEAR)]
    return float(tops[np.abs(tops - own).argmin()]) if len(tops) else math.nan
