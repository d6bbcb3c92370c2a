"""Standard schedules as log rates at every age, and continuing a smoothed curve along one."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from mmsdesk.model.arrays import Floats, frozen
from mmsdesk.model.curve import Curve
from mmsdesk.model.family import Family
from mmsdesk.model.rates import EVERY_AGE
from mmsdesk.smoothing.finishing import LogRates, extended
from mmsdesk.smoothing.observations import Observations, spans, to_hazard

_IN_PLACE_OF_NONE = 0.5  # Movers. No multiple of a standard's zero could give a rate.


class Stretch(NamedTuple):
    """Smoothed log rates at the single ages that the data cover."""

    values: Floats
    variances: Floats | None = None  # None for a method that gives no band.
    dispersion: float = math.nan


@cache
def published_standard() -> Floats:
    """Return the log rates of the basic standard of Rogers and Castro (1981)."""
    return frozen(np.log(Curve.standard(Family.parse("reduced")).by_age(EVERY_AGE)))


def standard_from(observed: Observations) -> Floats:
    """Return log rates that are the observed ones wherever those are by single year.

    Inside age groups, across gaps and past the data, the published standard gives the shape.
    """
    published = published_standard()
    matrix = spans(observed.groups, observed.interval, len(published))
    # A sum of schedules can mix ways of grouping ages, so two groups may share their middle.
    middles, owner = np.unique((matrix @ EVERY_AGE / observed.interval).round(6), return_inverse=True)
    movers = np.bincount(owner, observed.exposure * to_hazard(observed.rates, observed.interval))
    expected = np.bincount(owner, observed.exposure * (matrix @ np.exp(published)))
    ratios = np.where(movers > 0, movers, _IN_PLACE_OF_NONE) / expected
    return published + np.interp(EVERY_AGE, middles, np.log(ratios))


def continued(stretch: Stretch, ages: range, standard: Floats) -> LogRates:
    """Continue log rates down to birth and up to the oldest age, with the standard's shape."""
    variances = np.zeros(len(ages)) if stretch.variances is None else stretch.variances
    values, variances = extended(stretch.values[::-1], variances[::-1], standard[: ages.stop][::-1])
    dispersion = 1.0 if math.isnan(stretch.dispersion) else stretch.dispersion
    return LogRates(*extended(values[::-1], variances[::-1], standard), dispersion)
