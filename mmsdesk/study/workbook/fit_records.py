"""Fits and best estimates as values that JSON holds exactly. The names here are part of the format."""

import base64
from collections.abc import Mapping
from typing import Any

import numpy as np

from mmsdesk.fitting.result import Candidate, Fit, Interval
from mmsdesk.model.arrays import Floats, frozen
from mmsdesk.model.curve import Curve
from mmsdesk.model.messages import Grade, Message
from mmsdesk.model.rates import RatesByAge
from mmsdesk.smoothing.result import Smoothed
from mmsdesk.study.plain import check_known
from mmsdesk.study.state import Entry

_FIT_NUMBERS = ("objective", "e", "dispersion", "ages_used", "pooling")
_RATES = ("values", "lower", "upper")


def fit_record(fit: Fit) -> dict[str, Any]:
    return {
        **{name: getattr(fit, name) for name in _FIT_NUMBERS},
        "curve": fit.curve and _curve_record(fit.curve),
        "common": fit.common and _curve_record(fit.common),
        "measures": dict(fit.measures),
        "intervals": dict(fit.intervals),
        "band": None if fit.band is None else packed(fit.band),
        "warnings": [each.to_plain() for each in fit.warnings],
        "notes": [each.to_plain() for each in fit.notes],
        "candidates": [(_curve_record(each.curve), each.objective, each.e, each.score) for each in fit.candidates],
    }


def fit_of(record: dict[str, Any], entry: Entry) -> Fit:
    # Format version 1 stored messages as plain text, without a grade.
    grade = Grade.WARNING if record["curve"] else Grade.ERROR
    return Fit(
        entry.schedule,
        entry.settings,
        curve=record["curve"] and _curve_of(record["curve"]),
        common=record["common"] and _curve_of(record["common"]),
        measures=record["measures"],
        intervals={name: Interval(*ends) for name, ends in record["intervals"].items()},
        band=None if record["band"] is None else unpacked(record["band"]).reshape(2, -1),
        warnings=tuple(Message.from_plain(each, grade) for each in record["warnings"]),
        notes=tuple(Message.from_plain(each, Grade.NOTE) for each in record["notes"]),
        candidates=tuple(Candidate(_curve_of(curve), *numbers) for curve, *numbers in record["candidates"]),
        **{name: record[name] for name in _FIT_NUMBERS},
    )


def best_record(best: Smoothed) -> dict[str, Any]:
    """Make the record of a best estimate, or of the reason why there is none."""
    curves = {name: getattr(best.rates, name, None) for name in _RATES}
    return {
        **{name: None if each is None else packed(each) for name, each in curves.items()},
        "observed_ages": (best.observed_ages.start, best.observed_ages.stop),
        "dispersion": best.dispersion,
        "notes": [each.to_plain() for each in best.notes],
    }


def best_of(record: dict[str, Any], entry: Entry) -> Smoothed:
    """Reverse `best_record`."""
    check_known(record, best_record(Smoothed(*entry.job)))
    curves = {name: unpacked(record[name]) for name in _RATES if record[name]}
    return Smoothed(
        entry.schedule,
        entry.settings,
        rates=RatesByAge(**curves) if curves else None,
        observed_ages=range(*record["observed_ages"]),
        dispersion=record["dispersion"],
        notes=tuple(map(Message.from_plain, record["notes"])),
    )


def _curve_record(curve: Curve) -> dict[str, Any]:
    return {"family": curve.family.name, "parameters": curve.parameters, "offset": curve.offset}


def _curve_of(record: Mapping[str, Any]) -> Curve:
    return Curve.of(record["family"], record["parameters"], record["offset"])


def packed(values: Floats) -> str:
    return base64.b64encode(np.asarray(values, dtype="<f8").tobytes()).decode()


def unpacked(text: str) -> Floats:
    return frozen(np.frombuffer(base64.b64decode(text), dtype="<f8"))
