"""One number for each schedule, for the comparisons that follow it over time or rank by it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mmsdesk.analysis.common import Material, Request
from mmsdesk.analysis.observed import left_out
from mmsdesk.fitting.result import Fit
from mmsdesk.model.components import CLASSIC_NAMES
from mmsdesk.model.errors import InputError
from mmsdesk.model.measures import MEASURES
from mmsdesk.model.messages import Message
from mmsdesk.model.schedule import Schedule, key_names

LABOUR_PEAK, HIGHEST_PEAK = "x_high", "x_top"
NAMES = ("gmr", HIGHEST_PEAK, *MEASURES, *CLASSIC_NAMES, "e")
_ADULT_AGES = np.arange(10, 80, 0.05)
_ANOTHER_PEAK = 2  # Years from the labour peak.


def narrowed(material: Material, request: Request) -> Material:
    """Keep the schedules that have the key values which the request asks for."""
    kept = tuple(each for each in material.schedules if all(each.keys.get(k) == value for k, value in request.only))
    if not kept:
        raise InputError.of("analysis.none_with_values", values=[value for _, value in request.only])
    return replace(material, schedules=kept)


def varying_keys(schedules: Sequence[Schedule]) -> dict[str, list[str]]:
    """Return the keys that tell these schedules apart, each with its values in order of appearance."""
    found = {key: list(Counter(each.keys.get(key, "") for each in schedules)) for key in key_names(schedules)}
    return {key: values for key, values in found.items() if len(values) > 1}


def highest_peak(fit: Fit) -> float:
    """Return the exact age of the model's highest peak at ages 10 to 80, of whichever component."""
    assert fit.curve is not None
    rates = fit.curve.at(_ADULT_AGES)
    tops = np.flatnonzero((rates[1:-1] > rates[:-2]) & (rates[1:-1] >= rates[2:])) + 1
    return round(float(_ADULT_AGES[tops[rates[tops].argmax()]]), 2) if len(tops) else np.nan


def measured(material: Material, measure: str) -> tuple[list[tuple[Schedule, float]], list[Message]]:
    """Pair each fitted schedule that has this measure with its value, and note what a reader could miss."""
    if measure not in NAMES:
        raise InputError.of("analysis.no_such_measure", name=measure)
    fits = material.fitted()
    pairs = [(fit.schedule, _value(fit, measure)) for fit in fits]
    known = [pair for pair in pairs if np.isfinite(pair[1])]
    if not known:
        raise InputError.of("analysis.measure_lacking")
    notes = left_out("analysis.left_out_without_measure", [each.name for each, value in pairs if np.isnan(value)])
    if measure == LABOUR_PEAK:
        others = [top for fit in fits if abs((top := highest_peak(fit)) - _value(fit, measure)) > _ANOTHER_PEAK]
        if others:
            age = int(np.median(others))
            notes.append(Message.note("analysis.higher_peak", count=len(others), schedules=len(fits), age=age))
    return known, notes


def _value(fit: Fit, measure: str) -> float:
    if measure == HIGHEST_PEAK:
        return highest_peak(fit)
    return float({"e": fit.e, **fit.parameters, **fit.measures}.get(measure, np.nan))
