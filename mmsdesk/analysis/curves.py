"""The choice between the observed values, the model and the best estimate."""

from dataclasses import replace

import numpy as np

from mmsdesk.analysis.common import CurveName, Material
from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError
from mmsdesk.model.rates import RatesByAge
from mmsdesk.model.schedule import Schedule
from mmsdesk.smoothing.result import BEST, MODEL


def curves_of(material: Material, curve: CurveName | None) -> dict[str, RatesByAge]:
    """Return by name the best estimates, if they are asked for, and otherwise the models."""
    if curve == BEST:
        return {name: each.rates for name, each in material.estimates.items() if each.rates}
    return {name: RatesByAge.of_curve(fit.curve) for name, fit in material.fits.items() if fit.curve}


def with_curves(material: Material, curve: CurveName | None) -> list[tuple[Schedule, RatesByAge]]:
    """Pair each schedule that has this curve with it. It is an error if none has."""
    curves = curves_of(material, curve)
    pairs = [(each, curves[each.name]) for each in material.schedules if each.name in curves]
    if pairs:
        return pairs
    if curve == BEST:
        raise InputError.of("analysis.needs_an_estimate")
    raise InputError.of("analysis.needs_a_fit")


def on_curve(material: Material, curve: CurveName | None) -> Material:
    """Put a curve's values in place of the observed ones, and leave out schedules that have none.

    If no curve is asked for, the material stays as it is.
    """
    if curve not in (MODEL, BEST):
        return material
    pairs = with_curves(material, curve)
    schedules = (_with_values(each, rates, material.settings(each.name).interval) for each, rates in pairs)
    return replace(material, schedules=tuple(schedules))


def in_groups(schedule: Schedule, rates: RatesByAge | None) -> Floats:
    """Return a curve's value for each of a schedule's closed groups, and NaN for an open one."""
    values = np.full(len(schedule.ages), np.nan)
    if rates is not None:
        closed = [group for group in schedule.ages if group.last is not None]
        values[np.isfinite(schedule.widths)] = rates.by_group(closed)
    return values


def in_single_years(schedule: Schedule, rates: RatesByAge) -> Schedule:
    """Make a schedule of a curve's values at every age from the first observed to the last."""
    known = [schedule.ages[row] for row in np.flatnonzero(np.isfinite(schedule.observed * schedule.widths))]
    ages = range(min((each.first for each in known), default=0), max((each.end for each in known), default=0))
    return Schedule(ages, rate=rates.by_age(ages), name=schedule.name)


def _with_values(schedule: Schedule, rates: RatesByAge, interval: int) -> Schedule:
    quantity = "rate" if schedule.kind == "rates" else "migrants"
    values = in_groups(schedule, rates)
    if quantity == "migrants":
        values *= schedule.exposure_over(schedule.widths)
    if interval == 1:  # An open group stays as observed, if it is for one year like the curve.
        values = np.where(np.isfinite(schedule.widths), values, schedule.quantities[quantity])
    return schedule.with_values({(quantity, row): value for row, value in enumerate(values.tolist())})
