"""Turn smoothed log rates into rates at every age that keep the schedule's observed totals."""

from typing import NamedTuple

import numpy as np

from mmsdesk.fitting.result import Job
from mmsdesk.model.ages import OLDEST_AGE, widths
from mmsdesk.model.arrays import Floats, frozen
from mmsdesk.model.messages import Message
from mmsdesk.model.rates import EVERY_AGE, SURVIVORS, RatesByAge
from mmsdesk.smoothing.observations import Observations, from_hazard, spans

# A little over 1.96, because the variances are themselves estimated.
BAND_WIDTH = 2.0
_WIDEST_BAND = 20  # As a factor. Where nobody moves, the logarithm is all but unknown.
_ANCHOR_AGES = 3  # The curve goes on from its mean departure at this many last ages.
_SLOPE_AGES = 8
_DRIFT_PER_YEAR, _MOST_DRIFT = 0.03, 0.6  # How the error of a log rate grows past the data.
_BEND_YEARS = 3  # The curve takes about this long to bend towards the open group's level.
_FEWEST_OPEN_MOVERS = 20  # An open group with fewer is too noisy to be kept exactly.


class LogRates(NamedTuple):
    """A smoother's result at every age, before it is brought to the observed totals."""

    values: Floats
    variances: Floats
    dispersion: float


def extended(log_rates: Floats, variances: Floats, base: Floats) -> tuple[Floats, Floats]:
    """Continue log rates and their variances to the oldest age, with the shape of the base."""
    known = len(log_rates)
    start = base[known - 1] + (log_rates - base[:known])[-_ANCHOR_AGES:].mean()
    slopes = np.diff(base[known - 1 :])
    # A rise of the base is followed only as far as the schedule itself was rising.
    last = log_rates[-_SLOPE_AGES:]
    own_slope = np.polyfit(np.arange(len(last)), last, 1)[0] if np.isfinite(last).all() else 0
    slopes = np.where(slopes > 0, slopes * np.clip(own_slope / max(slopes.max(initial=0), 1e-9), 0, 1), slopes)
    drift = np.minimum(_DRIFT_PER_YEAR * np.arange(1, len(base) - known + 1), _MOST_DRIFT)
    return np.append(log_rates, start + np.cumsum(slopes)), np.append(variances, variances[-1] + drift**2)


def finished(job: Job, observations: Observations, found: LogRates) -> tuple[RatesByAge, list[Message]]:
    """Return the rates with their band, and any note on the open group."""
    hazards = np.exp(found.values)
    if job.schedule.kind == "proportions":  # Shares of the migrants fade as the people do.
        hazards = hazards * np.minimum(1, SURVIVORS / SURVIVORS[observations.ages[-1]])
    hazards, notes = _with_open_total(job, observations, _with_total(observations, hazards), found.dispersion)
    reach = np.minimum(np.exp(BAND_WIDTH * np.sqrt(found.variances)), _WIDEST_BAND)
    curves = (from_hazard(each, observations.interval) for each in (hazards, hazards / reach, hazards * reach))
    return RatesByAge(*map(frozen, curves)), notes


def _with_total(observations: Observations, hazards: Floats) -> Floats:
    """Scale to the migrants in the closed groups, or for rates alone to their GMR."""
    sizes = observations.exposure if observations.counted else widths(observations.groups)
    matrix = spans(observations.groups, observations.interval, len(hazards))
    for _ in range(1 if observations.interval == 1 else 30):
        implied = from_hazard(matrix @ hazards, observations.interval)
        hazards = hazards * (sizes @ observations.rates) / (sizes @ implied)
    return hazards


def _with_open_total(
    job: Job, observations: Observations, rates: Floats, dispersion: float
) -> tuple[Floats, list[Message]]:
    """Bend the curve past the closed groups, so that it gives the open group's migrants."""
    found = _open_group(job, observations)
    if found is None:
        return rates, []
    first, observed, weights, exposure = found
    expected = float(weights @ rates[first:])
    # The movers that the group is worth, were they as steady as Poisson counts.
    movers = exposure * max(observed, expected) / dispersion
    notes = []
    if movers < _FEWEST_OPEN_MOVERS or observed == 0:
        trust = movers / (movers + _FEWEST_OPEN_MOVERS)
        observed = trust * observed + (1 - trust) * expected
        notes.append(Message.note("smoothing.thin_open_group", age=first))
    bend = -np.expm1(-(EVERY_AGE[first:] - first + 1) / _BEND_YEARS)
    size = 0.0
    for _ in range(12):  # Newton's method. The logarithm of the total is nearly straight in `size`.
        parts = weights * rates[first:] * np.exp(size * bend)
        size += np.log(observed / parts.sum()) * parts.sum() / (parts @ bend)
    return np.append(rates[:first], rates[first:] * np.exp(size * bend)), notes


def open_row(job: Job, observations: Observations) -> int | None:
    """Return the row of the schedule's open group, if its total is to be kept."""
    schedule, settings = job
    row = next((row for row, group in enumerate(schedule.ages) if group.last is None), None)
    if row is None or observations.interval > 1 or settings.last_age is not None:
        return None
    group = schedule.ages[row]
    is_left_out = group in settings.excluded or settings.weights.get(group) == 0
    return None if is_left_out or not observations.ages.stop <= group.first < OLDEST_AGE else row


def _open_group(job: Job, observations: Observations) -> tuple[int, float, Floats, float] | None:
    """Return the open group's first age and value, the weights of its ages, and its exposure."""
    if (row := open_row(job, observations)) is None:
        return None
    schedule = job.schedule
    group = schedule.ages[row]
    years = np.ones(len(schedule.ages))
    value, exposure = schedule.observed_over(years)[row], schedule.exposure_over(years)[row]
    if not 0 <= value < np.inf:
        return None
    alive = SURVIVORS[group.first :]
    if schedule.kind == "proportions":  # Its value is then the sum of its ages' shares.
        return group.first, value, np.ones(len(alive)), exposure
    if not observations.counted:
        last = observations.groups[-1]
        exposure = observations.exposure[-1] * alive.sum() / SURVIVORS[last.first : last.end].sum()
    return (group.first, value, alive / alive.sum(), exposure) if exposure > 0 else None
