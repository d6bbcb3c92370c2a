"""The summary statistics of a set of fits (Rogers and Castro 1981)."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from mmsdesk.analysis.common import Analysis, Material, Request
from mmsdesk.fitting.result import Fit
from mmsdesk.model import published
from mmsdesk.model.arrays import Floats, ratio
from mmsdesk.model.components import CLASSIC_NAMES, PARAMETERS
from mmsdesk.model.measures import MEASURES
from mmsdesk.model.messages import Message
from mmsdesk.model.names import cut_short
from mmsdesk.model.table import Table, Value, key_columns

NAMES = ("gmr", "e", *CLASSIC_NAMES, *MEASURES)
ALL_FAMILIES = "all"
_CLASSES = 10
_EXTREME_SHARE, _DROPPED_SHARE = 0.05, 0.1


class Statistics(NamedTuple):
    lowest: float
    highest: float
    mean: float
    median: float
    mode: float
    sd: float
    sd_over_mean: float


def statistics(values: Floats) -> Statistics:
    """The mode is the midpoint of the first fullest of ten equal classes."""
    low, high, mean = float(values.min()), float(values.max()), float(values.mean())
    width = (high - low) / _CLASSES
    fullest = np.bincount(np.minimum((values - low) / width, _CLASSES - 1).astype(int)).argmax() if width else 0
    sd = float(values.std(ddof=1)) if len(values) > 1 else math.nan
    return Statistics(
        low, high, mean, float(np.median(values)), low + (fullest + 0.5) * width, sd, float(ratio(sd, mean))
    )


def comparable(fit: Fit) -> dict[str, float]:
    """A fit's numbers, with heights at unit GMR as in the 1981 tables."""
    gmr = fit.measures["gmr"] or math.nan
    heights = {name: value / gmr for name, value in fit.parameters.items() if PARAMETERS[name].role == "height"}
    return {"e": fit.e, **fit.parameters, **fit.measures, **heights}


@cache
def ranges_1981() -> dict[str, tuple[float, float]]:
    """The lowest and highest of each measure in Tables 10 and 11, both sexes together."""
    ends: dict[str, list[float]] = defaultdict(list)
    for row in published.rows("rr81_tables10_11"):
        ends[row["measure"]] += [float(row["lowest"]), float(row["highest"])]
    return {name: (min(values), max(values)) for name, values in ends.items()}


def extremes(columns: Mapping[str, Floats], names: Sequence[str]) -> dict[int, list[str]]:
    """The rows that the reduced set drops, each with the measures in which it is extreme."""
    marks: dict[int, list[str]] = defaultdict(list)
    for measure, values in columns.items():
        known = np.sort(values[np.isfinite(values)])
        count = max(1, round(_EXTREME_SHARE * len(known)))
        if len(known) > 2 * count:
            # Strictly beyond the next value, so that many schedules on one bound are not all extreme.
            for row in np.flatnonzero((values < known[count]) | (values > known[-count - 1])).tolist():
                marks[row].append(measure)
    worst = sorted(marks, key=lambda row: (-len(marks[row]), names[row]))
    return {row: marks[row] for row in worst[: int(_DROPPED_SHARE * len(names))]}


def _sets(fits: Sequence[Fit]) -> Iterator[tuple[str, Sequence[Fit]]]:
    families = Counter(fit.family for fit in fits)
    if len(families) > 1:
        yield ALL_FAMILIES, fits
    for family, _ in families.most_common():
        yield family, [fit for fit in fits if fit.family == family]


def _columns(fits: Sequence[Fit]) -> dict[str, Floats]:
    """Every measure that some fit has, and the parameters that all have."""
    records = [comparable(fit) for fit in fits]
    columns = {name: np.array([each[name] for each in records]) for name in NAMES if all(name in r for r in records)}
    return {name: values for name, values in columns.items() if np.isfinite(values).any()}


def _typical(fits: Sequence[Fit]) -> Iterator[tuple[float, ...]]:
    ages = np.arange(min(fit.job.curve_ages.stop for fit in fits))
    curves = np.array([fit.predict(ages) for fit in fits])
    curves = ratio(curves, curves.sum(axis=1, keepdims=True))
    return zip(
        ages.tolist(), curves.mean(axis=0).tolist(), *np.percentile(curves, [10, 90], axis=0).tolist(), strict=True
    )


def table(material: Material, request: Request) -> Analysis:
    material.fitted()
    rows: list[Sequence[Value]] = []
    dropped: list[Sequence[Value]] = []
    typical: list[Sequence[Value]] = []
    for group, members in material.groups(request.by).items():
        for index, (family, fits) in enumerate(_sets(members.fitted()) if members.fits else ()):
            material.checkpoint()
            columns, names = _columns(fits), [fit.schedule.name for fit in fits]
            gone = extremes(columns, names)
            kept = [row for row in range(len(fits)) if row not in gone]
            dropped += [(names[row], *group, family, len(marks), ", ".join(marks)) for row, marks in gone.items()]
            for label, chosen in (("full", list(range(len(fits)))), ("reduced", kept)):
                for measure, values in columns.items():
                    if len(known := values[chosen][np.isfinite(values[chosen])]):
                        then = ranges_1981().get(measure, (None, None))
                        rows.append((*group, family, label, measure, len(known), *statistics(known), *then))
            if index == 0:
                typical += [(*group, *row) for row in _typical([fits[row] for row in kept])]

    own = ("family", "set", "measure", "n", *Statistics._fields, "lowest_1981", "highest_1981")
    keys = key_columns(request.by, (*own, "schedule", "marks", "extreme_in", "age", "typical", "p10", "p90"))
    notes = [Message.note("analysis.summary_method")]
    if names := list(dict.fromkeys(str(row[0]) for row in dropped)):
        notes.append(Message.note("analysis.dropped", names=cut_short(names, 5)))
    details = {
        "Dropped": Table(("schedule", *keys, "family", "marks", "extreme_in"), dropped),
        "Typical curve": Table((*keys, "age", "typical", "p10", "p90"), typical),
    }
    return Analysis(Table((*keys, *own), rows), tuple(notes), details)
