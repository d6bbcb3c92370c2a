"""Put patterns and levels together, as rates and migrants for every series, year and age."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mmsdesk.assumptions.basis import Basis
from mmsdesk.assumptions.levels import find_levels
from mmsdesk.assumptions.past import Past
from mmsdesk.assumptions.patterns import Shapes, find_shapes
from mmsdesk.assumptions.plan import MOST_YEARS, YEARS_AHEAD, Plan
from mmsdesk.assumptions.rounding import largest_remainders, whole_levels
from mmsdesk.fitting.descent import Checkpoint
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.arrays import Floats, ratio
from mmsdesk.model.curve import Curve
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.names import listing


class Future(NamedTuple):
    """One series in one variant, as (years × ages). What cannot be known is NaN."""

    ages: tuple[AgeGroup, ...]
    rates: Floats
    migrants: Floats


@dataclass(frozen=True, eq=False)
class Assumption:
    """The result of a plan. The values by age are worked out for one series at a time, on request."""

    basis: Basis
    plan: Plan
    years: range
    shapes: list[Shapes]
    levels: Mapping[str, Floats]  # By variant: totals, or GMRs for rates alone, as (series × years).
    notes: tuple[Message, ...]

    @property
    def past(self) -> Past:
        return self.basis.past

    def future(self, position: int, variant: str) -> Future:
        """Return the rates and migrants of the series at this position."""
        (ages, population), levels = self.basis.frames[position], self.levels[variant][position]
        values = self.shapes[position].at(levels)
        unknown = np.full(values.shape, np.nan)
        if not self.past.series[position].is_counted:
            return Future(ages, values, unknown)
        # Rates come from the migrants before rounding, or those of a small area would be ragged.
        rates = unknown if population is None else ratio(values, population)
        return Future(ages, rates, largest_remainders(values, levels) if self.plan.whole_persons else values)


def future_years(past: Past, plan: Plan) -> range:
    """Return the years to assume. By default they follow the last observed one."""
    start = past.years[-1] + 1
    first, last = plan.years or (start, max([start + YEARS_AHEAD - 1, *(level.year for level in plan.levels)]))
    if not 0 <= last - first < MOST_YEARS:
        raise InputError.of("assumptions.bad_years", first=first, last=last, most=MOST_YEARS)
    return range(first, last + 1)


class Assumer:
    """Makes assumptions from one basis. It keeps the last shapes, so that dragging a total is quick."""

    def __init__(self, basis: Basis, standards: Mapping[str, Curve]) -> None:
        self.basis, self._standards = basis, standards
        self._kept: tuple[object, list[Shapes], list[Message]] | None = None

    def assume(self, plan: Plan, checkpoint: Checkpoint = lambda: None) -> Assumption:
        """Work out every variant of the plan, or raise an error that names what is wrong with it."""
        basis, past = self.basis, self.basis.past
        years, kept = future_years(past, plan), self._kept
        if kept is None or kept[0] != (plan.patterns, years):
            kept = self._kept = (plan.patterns, years), *find_shapes(basis, plan, years, self._standards, checkpoint)
        _, shapes, notes = kept

        def migrants_at_unit_gmr(position: int) -> Floats:
            series, frame = past.series[position], basis.frames[position]
            if series.is_net or (series.is_counted and frame.population is None):
                raise InputError.of("assumptions.gmr_needs_population", name=series.name)
            if frame.population is None:
                return np.ones(len(years))
            is_closed = [age.last is not None for age in frame.ages]
            return 1 / np.nansum(ratio(shapes[position].at(np.ones(len(years))), frame.population) * is_closed, axis=1)

        is_counted = np.array([each.is_counted for each in past.series])
        levels = {}
        for variant in plan.variant_names:
            checkpoint()
            try:
                values, paths = find_levels(basis, plan.levels_of(variant), years, migrants_at_unit_gmr)
            except InputError as error:
                if not variant:
                    raise
                raise InputError.of("assumptions.in_variant", variant=variant, message=error.message) from None
            levels[variant] = (
                np.where(is_counted[:, None], whole_levels(values, paths), values) if plan.whole_persons else values
            )
        return Assumption(basis, plan, years, shapes, levels, (*past.notes, *_short_bases(basis), *notes))


def _short_bases(basis: Basis) -> list[Message]:
    observed = basis.past.levels[:, [basis.past.years.index(year) for year in basis.years]]
    names = [basis.past.series[at].name for at in np.flatnonzero(np.isnan(observed).any(axis=1))]
    return [Message.warning("assumptions.short_base", names=listing(names, 4), count=len(names))] if names else []
