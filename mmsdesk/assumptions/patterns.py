"""Each series' age pattern in each year, on the ages of its results."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mmsdesk.assumptions.basis import Basis, Frame
from mmsdesk.assumptions.plan import OBSERVED, SERIES, STANDARD, UN, Pattern, Plan
from mmsdesk.fitting.descent import Checkpoint
from mmsdesk.model.arrays import Floats
from mmsdesk.model.curve import Curve
from mmsdesk.model.errors import InputError
from mmsdesk.model.family import Family
from mmsdesk.model.key_words import sex_in
from mmsdesk.model.messages import Message
from mmsdesk.model.names import find_name, listing
from mmsdesk.model.net_patterns import DEFAULT_NET_PATTERN, SEXES, single_year_shares
from mmsdesk.model.rates import SURVIVORS, RatesByAge
from mmsdesk.smoothing.result import BEST, MODEL


class Shape(NamedTuple):
    """How a level becomes migrants by age, or rates by age for a series of rates alone.

    A level L gives `fixed + (L - fixed's level) × shares`. Gross flows have no fixed part. For net
    migration it is the observed pattern, which must never be scaled, since its total can be zero.
    """

    fixed: Floats
    gains: Floats  # The shares of a level above the fixed part's.
    losses: Floats

    def at(self, levels: Floats, counted: Floats) -> Floats:
        """Return (years × ages) values. `counted` marks the ages that count towards the level."""
        change = (levels - self.fixed @ counted)[:, None]
        return self.fixed + change * np.where(change >= 0, self.gains, self.losses)


class Shapes(NamedTuple):
    """A series' first and final shape, and the share of the way between them in each year."""

    first: Shape
    final: Shape
    progress: Floats
    counted: Floats

    def at(self, levels: Floats) -> Floats:
        values = self.first.at(levels, self.counted)
        if self.final is self.first:
            return values
        return values + self.progress[:, None] * (self.final.at(levels, self.counted) - values)


def find_shapes(
    basis: Basis, plan: Plan, years: range, standards: Mapping[str, Curve], checkpoint: Checkpoint
) -> tuple[list[Shapes], list[Message]]:
    """Return the shapes of every series, and a warning about those that fell back on a standard."""
    past = basis.past
    patterns = [Pattern()] * len(past.series)
    for scope, pattern in plan.patterns:
        for position in past.members(past.resolved(scope)):
            patterns[position] = pattern
    finder, shapes = _Finder(basis, standards, checkpoint), []
    for position, pattern in enumerate(patterns):
        checkpoint()
        first = final = finder.shape(position, pattern.source)
        progress = np.zeros(len(years))
        if pattern.then is not None:
            by_year = years[-1] if pattern.by_year is None else pattern.by_year
            final = finder.shape(position, pattern.then)
            progress = np.interp(years, [min(past.years[-1], by_year - 1), by_year], [0, 1])
        shapes.append(Shapes(first, final, progress, finder.counted(position)))
    lacking = [past.series[position].name for position in sorted(finder.lacking)]
    warning = Message.warning("assumptions.no_pattern", names=listing(lacking, 4), count=len(lacking))
    return shapes, [warning] if lacking else []


class _Finder:
    def __init__(self, basis: Basis, standards: Mapping[str, Curve], checkpoint: Checkpoint) -> None:
        self._basis, self._standards, self._checkpoint = basis, standards, checkpoint
        self._series = basis.past.series
        self._positions = {each.name: position for position, each in enumerate(self._series)}
        self.lacking: set[int] = set()

    def counted(self, position: int) -> Floats:
        """A total takes in every age, and a GMR only the closed ones."""
        is_closed = [age.last is not None for age in self._basis.frames[position].ages]
        return np.where(self._series[position].is_counted, 1.0, is_closed)

    def shape(self, position: int, source: str) -> Shape:
        if not (source in (BEST, MODEL, OBSERVED) or source.startswith((STANDARD, SERIES, UN))):
            raise InputError.of("assumptions.no_such_pattern", name=source)
        if self._series[position].is_net:
            return self._net_shape(position, source)
        shares = self._values(position, *self._gross_rates(position, source))
        total = shares @ self.counted(position)
        if not total > 0:
            raise InputError.of("assumptions.no_last_population", name=self._series[position].latest.schedule.name)
        return Shape(0 * shares, shares / total, shares / total)

    def _gross_rates(self, position: int, source: str) -> tuple[RatesByAge, bool]:
        """Return the source's curve, and whether it holds shares of the migrants in place of rates."""
        owner = position
        if source.startswith(SERIES):
            owner = self._positions[find_name(source.removeprefix(SERIES), self._positions, "schedule")]
        if source.startswith(UN) or self._series[owner].is_net:
            raise InputError.of("assumptions.net_pattern_for_gross", name=self._series[position].name)
        if source.startswith(STANDARD):
            name = source.removeprefix(STANDARD)
            if name not in self._standards:
                raise InputError.of("assumptions.no_such_standard", name=name, known=listing(self._standards, 60))
            return RatesByAge.of_curve(self._standards[name]), False
        found = self._own_curves(source).get(owner)
        if found is None:
            self.lacking.add(position)
            return RatesByAge.of_curve(Curve.standard(Family.parse("reduced"))), False
        are_shares = self._series[owner].latest.schedule.kind == "proportions"
        if are_shares and source == MODEL:  # The model's constant would go on for ever in an open group.
            last = self._basis.frames[owner].ages[-1].first
            found = RatesByAge(found.values * np.minimum(1, SURVIVORS / SURVIVORS[last]))
        return found, are_shares

    def _own_curves(self, source: str) -> Mapping[int, RatesByAge]:
        if source == OBSERVED:
            return self._basis.observed
        return (self._basis.models if source == MODEL else self._basis.best)(self._checkpoint)

    def _values(self, position: int, curve: RatesByAge, are_shares: bool) -> Floats:
        """Return the curve as the series' migrants by age, or as its rates if it has no migrants."""
        frame, is_counted = self._basis.frames[position], self._series[position].is_counted
        if are_shares and is_counted:
            return _added_up(curve.values, frame)
        # Where the curve or the series lacks a population, a standard one stands in.
        rates = RatesByAge(curve.values / np.maximum(SURVIVORS, 0.01)) if are_shares else curve
        values = np.array(
            [rates.from_age(first) if last is None else rates.values[first] for first, last in frame.ages]
        )
        if not is_counted:
            return values
        return values * (_added_up(SURVIVORS, frame) if frame.population is None else frame.population)

    def _net_shape(self, position: int, source: str) -> Shape:
        """Keep the observed pattern, and spread any change by a UN pattern; or use that alone."""
        series, frame = self._series[position], self._basis.frames[position]
        is_own = source in (BEST, OBSERVED)
        if not is_own and not source.startswith(UN):
            raise InputError.of("assumptions.gross_pattern_for_net", name=series.name)
        pattern = DEFAULT_NET_PATTERN if is_own else source.removeprefix(UN)
        sex, counted = sex_in(series.name), self.counted(position)
        both = []
        for is_gain in (True, False):
            by_sex = single_year_shares(pattern, is_gain)
            shares = _added_up(by_sex.sum(axis=0) if sex is None else by_sex[SEXES.index(sex)], frame)
            both.append(shares / (shares @ counted))

        found = self._own_curves(source).get(position) if is_own else None
        if found is None:
            return Shape(0 * counted, *both)
        if series.latest.schedule.has_rates:
            return Shape(self._values(position, found, False), *both)
        # The best estimate of net counts is in people, here over all the base years.
        years = len(series.by_year.keys() & set(self._basis.years))
        return Shape(_added_up(found.values, frame) / years, *both)


def _added_up(by_age: Floats, frame: Frame) -> Floats:
    return np.array([by_age[age.first : age.end].sum() for age in frame.ages])
