"""Smooth the age pattern of a migration input, and keep its level."""

from collections.abc import Sequence

import numpy as np

from mmsdesk.fitting.descent import Checkpoint
from mmsdesk.fitting.result import Job
from mmsdesk.fitting.runner import stream_fits
from mmsdesk.fitting.settings import Settings
from mmsdesk.model.ages import AgeGroup, single_years, widths
from mmsdesk.model.arrays import Floats
from mmsdesk.model.messages import Message
from mmsdesk.model.rates import RatesByAge
from mmsdesk.model.schedule import Schedule
from mmsdesk.projection.yearly.given import Given
from mmsdesk.projection.yearly.single_years import age_layouts
from mmsdesk.smoothing.best import best_estimates
from mmsdesk.smoothing.result import MODEL

_NEWBORN = AgeGroup(0, 0)


def smoothed(given: Given, source: str, checkpoint: Checkpoint, notes: list[Message]) -> Given:
    """Replace each row by the model or the best estimate. Net migration has no model, and gets the latter.

    The newborn, who may be at risk for only part of the year, and the open group stay as they are.
    """
    cells: list[dict[AgeGroup, float]] = [{} for _ in given.rows]
    failed = 0
    for groups, positions, values in age_layouts(given):
        inner = [at for at, age in enumerate(groups) if age != _NEWBORN and age.last is not None]
        ages = [groups[at] for at in inner]
        distinct, copies = np.unique(values[:, inner], axis=0, return_inverse=True)
        curves = _curves(given, ages, distinct, source, checkpoint) if ages else [None]
        for position, row, copy in zip(positions, values, copies.ravel(), strict=True):
            cells[position] = dict(zip(groups, row, strict=True))
            if (curve := curves[copy]) is None:
                failed += bool(row[inner].any())
                continue
            kept = {age: value for age, value in cells[position].items() if age not in ages}
            cells[position] = kept | dict(zip(single_years(ages[0].first, ages[-1].end - 1), curve, strict=True))
    if failed:
        notes.append(Message.warning("yearly.stay_raw", input=given.label, count=failed))
    every_age = sorted({age for row in cells for age in row}, key=lambda age: age.order)
    table = np.array([[row.get(age, np.nan) for age in every_age] for row in cells])
    return Given(given.kind, tuple(every_age), given.rows, table)


def _curves(
    given: Given, ages: Sequence[AgeGroup], rows: Floats, source: str, checkpoint: Checkpoint
) -> list[Floats | None]:
    """Return each row by single year with its own total, or None where no curve is found."""
    is_net, is_number = given.kind.input == "net", given.kind.form == "number"
    quantity = "net" if is_net else "migrants" if is_number else "rate"
    jobs = [Job(Schedule(ages, name=str(at), **{quantity: row}), Settings()) for at, row in enumerate(rows)]
    found: list[RatesByAge | None] = [None] * len(jobs)
    if source == MODEL and not is_net:
        for delivery in stream_fits(jobs, checkpoint=checkpoint):
            for at, fit in delivery.items():
                found[at] = RatesByAge.of_curve(fit.curve) if fit.curve else None
    else:
        found = [each.rates for each in best_estimates(jobs, checkpoint=checkpoint, by_years=False)]

    curves: list[Floats | None] = []
    for row, rates in zip(rows, found, strict=True):
        single = np.zeros(0) if rates is None else rates.values[ages[0].first : ages[-1].end]
        total = row.sum() if is_number else row @ widths(ages)
        if not single.any():
            curves.append(None)
        elif is_net:  # Its total can be zero, so it is never scaled.
            curves.append(single + (total - single.sum()) * np.abs(single) / np.abs(single).sum())
        else:
            curves.append(np.minimum(single * total / single.sum(), np.inf if is_number else 1))
    return curves
