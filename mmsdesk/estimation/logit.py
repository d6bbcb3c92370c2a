"""The logit system: Y = gamma + rho × Y of a standard, with Y = ln(M / (1 - M)) / 2 at unit GMR."""

from collections.abc import Sequence

import numpy as np

from mmsdesk.estimation.estimate import Estimate
from mmsdesk.model.ages import AgeGroup, widths
from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.schedule import Schedule

KEY_GROUPS = (AgeGroup(0, 4), AgeGroup(20, 24))
# The values of rho for which the 1981 study's rules were worked out.
USUAL_RHO = (0.5, 1.5)


def _logit(rates: Floats) -> Floats:
    rates = np.maximum(rates, 1e-300)
    return np.log(rates / (1 - rates)) / 2


def transformed(rates: Floats, gamma: float, rho: float) -> Floats:
    """Before scaling back to unit GMR."""
    return 1 / (1 + np.exp(np.clip(-2 * (gamma + rho * _logit(rates)), -600, 600)))


def from_logit(standard: Estimate, gamma: float, rho: float) -> Estimate:
    if rho <= 0:
        raise InputError.of("estimation.rho_not_positive", rho=rho)
    rates = transformed(standard.rates, gamma, rho)
    low, high = USUAL_RHO
    warnings = () if low <= rho <= high else (Message.warning("estimation.rho_unusual", rho=rho, low=low, high=high),)
    return Estimate(f"Logit on {standard.name}", rates / rates.sum(), None, {"gamma": gamma, "rho": rho}, warnings)


def by_ratio(child: float, adult: float) -> tuple[float, float]:
    """gamma and rho from the rates at 0-4 and 20-24, on any scale."""
    rho = 2.1 * (1 - child / adult)
    return 2 * (rho - 1), rho


def by_two_rates(standard: Estimate, child: float, adult: float) -> tuple[float, float]:
    """The same rates, at unit GMR."""
    if max(child, adult) >= 0.2:
        raise InputError.of("estimation.rate_too_high")
    return _line(standard, KEY_GROUPS, np.array([child, adult]))


def by_regression(standard: Estimate, rough: Schedule) -> tuple[float, float]:
    if rough.is_net:
        raise InputError.of("estimation.rough_is_net", name=rough.name)
    rows = [row for row, group in enumerate(rough.ages) if group.last is not None and rough.observed[row] > 0]
    if len(rows) < 2:
        raise InputError.of("estimation.too_few_values", name=rough.name)
    groups, rates = [rough.ages[row] for row in rows], rough.observed[rows]
    # Its GMR is unknown where ages are missing, so it is given the standard's over the ages that it has.
    return _line(standard, groups, rates * (standard.by_group(groups) @ widths(groups)) / (rates @ widths(groups)))


def _line(standard: Estimate, groups: Sequence[AgeGroup], rates: Floats) -> tuple[float, float]:
    x = _logit(standard.by_group(groups))
    if np.ptp(x) < 1e-9:
        raise InputError.of("estimation.flat_standard")
    rho, gamma = np.polyfit(x, _logit(rates), 1).tolist()
    return gamma, rho
