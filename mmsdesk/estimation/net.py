"""Estimates of net migration by age: a total spread by a UN pattern, or a residual of two counts."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mmsdesk.estimation.residual import Counts, residuals
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.net_patterns import SEXES, five_year_shares, single_year_shares
from mmsdesk.model.schedule import Schedule
from mmsdesk.model.table import Table

NET_METHODS = ("net", "residual")
_SINGLE_YEARS = 121  # As the UN's patterns have.


class NetEstimate(NamedTuple):
    """Net migrants by age, as schedules and as one table."""

    schedules: Sequence[Schedule]
    table: Table
    notes: Sequence[Message] = ()


def from_total(pattern: str, total: float, width: int = 1) -> NetEstimate:
    """Spread a net total of either sign over the sexes and ages."""
    if not math.isfinite(total):
        raise InputError.of("residual.bad_total")
    if width not in (1, 5, 10):
        raise InputError.of("estimation.bad_group_width", years=width)
    step = min(width, 5)
    shares = single_year_shares(pattern, total >= 0)[:, :_SINGLE_YEARS] if step == 1 else five_year_shares(pattern)
    end = step * shares.shape[1]
    groups = [AgeGroup(first, min(first + width, end) - 1) for first in range(0, end, width)]
    net = total * np.add.reduceat(shares, [group.first // step for group in groups], axis=1)
    ages = [group.first if width == 1 else group.label for group in groups]
    schedules = [
        Schedule(groups, net=values, name=f"UN {pattern} {sex} (estimated)", keys={"sex": sex, "source": "estimated"})
        for sex, values in zip(SEXES, net, strict=True)
    ]
    rows = [
        (sex, *pair) for sex, values in zip(SEXES, net.tolist(), strict=True) for pair in zip(ages, values, strict=True)
    ]
    return NetEstimate(schedules, Table(("sex", "age", "net"), rows))


def from_counts(
    counts: Counts, method: str | None = None, years: int | None = None, life_expectancy: float | None = None
) -> NetEstimate:
    """Find net migrants over the whole interval, by age at the second count."""
    areas, notes = residuals(counts, method, years, life_expectancy)
    schedules = [
        Schedule(each.ages, net=each.net, name=f"{name} (estimated)", keys={"source": "estimated"})
        for name, each in areas.items()
    ]
    rows = [
        (name, age.label, *values)
        for name, each in areas.items()
        for age, values in zip(each.ages, np.transpose(each[1:]).tolist(), strict=True)
    ]
    return NetEstimate(schedules, Table(("schedule", "age", "start", "end", "survival", "deaths", "net"), rows), notes)
