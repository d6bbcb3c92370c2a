"""What the user can choose about a fit."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from mmsdesk.fitting.objectives import WEIGHTINGS
from mmsdesk.model.ages import OLDEST_AGE, AgeGroup
from mmsdesk.model.components import COMPONENTS, PARAMETERS
from mmsdesk.model.curve import DEFAULT_OFFSET
from mmsdesk.model.errors import InputError
from mmsdesk.model.family import Family
from mmsdesk.model.intervals import MOST_YEARS
from mmsdesk.model.parameters import WIDEST

AUTO = "auto"
PUBLISHED = "published"


@dataclass(frozen=True)
class Constraint:
    """The user's wishes for one parameter, on the data's scale. A fixed one stays at its initial value."""

    initial: float | None = None
    fixed: bool = False
    lower: float | None = None
    upper: float | None = None

    @property
    def limits(self) -> tuple[float | None, float | None]:
        return (self.initial, self.initial) if self.fixed else (self.lower, self.upper)

    @property
    def restricts(self) -> bool:
        return self.limits != (None, None)


_FREE = Constraint()


@dataclass(frozen=True)
class Settings:
    family: str = AUTO
    weighting: str | None = None  # None: Poisson for counts, chi-square for rates.
    first_age: int | None = None
    last_age: int | None = None
    age_offset: float = DEFAULT_OFFSET
    closing_age: int | None = None  # Ends the open group, so that it is fitted.
    curve_to: int | None = None  # The last single age reported; None: as far as the data go.
    spline: bool = False
    match_total: bool = False
    only_initial: bool = False
    # None: fitted alone. Otherwise pooled with the schedules that share its values of these keys.
    pool: tuple[str, ...] | None = None
    bootstrap: int = 0  # The number of resamples; 0 for intervals by the delta method.
    seed: int = 0
    lean: str | None = None  # PUBLISHED: a fit that is not pooled leans on the 1981 schedules.
    interval: int = 1  # The years over which moves were observed. Curves are always for one year.
    # Age was recorded at the interval's end. Over one year, infants were then at risk for half of it.
    age_at_end: bool = False
    constraints: Mapping[str, Constraint] = field(default_factory=dict, hash=False)
    excluded: frozenset[AgeGroup] = frozenset()
    weights: Mapping[AgeGroup, float] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        family = self.family.strip().lower()
        vars(self).update(
            family=AUTO if family == AUTO else Family.parse(family).name,
            constraints={name: each for name, each in self.constraints.items() if each != Constraint()},
            weights={age: weight for age, weight in self.weights.items() if weight != 1},
        )
        if self.weighting is not None and self.weighting not in WEIGHTINGS:
            raise InputError.of("fitting.not_a_weighting", name=str(self.weighting), known=list(WEIGHTINGS))
        self._check_ages()
        if self.lean not in (None, PUBLISHED):
            raise InputError.of("fitting.bad_lean", name=str(self.lean), known=PUBLISHED)
        if self.interval not in range(1, MOST_YEARS + 1):
            raise InputError.of("fitting.bad_interval", given=str(self.interval), most=MOST_YEARS)
        vars(self).update(interval=int(self.interval))
        if not 0 <= self.bootstrap <= 10_000 or self.seed < 0:
            raise InputError.of("fitting.bad_bootstrap")
        for name, constraint in self.constraints.items():
            _check_constraint(name, constraint)
        self._check_kinds()

    def with_constraint(self, name: str, **changes: Any) -> "Settings":
        changed = replace(self.constraint(name), **changes)
        return replace(self, constraints={**self.constraints, name: changed})

    def constraint(self, name: str) -> Constraint:
        return self.constraints.get(name, _FREE)

    @property
    def initial_values(self) -> dict[str, float]:
        return {name: each.initial for name, each in self.constraints.items() if each.initial is not None}

    def _check_ages(self) -> None:
        for age in (self.first_age, self.last_age, self.closing_age, self.curve_to):
            if age is not None and not 0 <= age <= OLDEST_AGE:
                raise InputError.of("fitting.age_out_of_range", age=age, oldest=OLDEST_AGE)
        if self.first_age is not None and self.last_age is not None and self.first_age > self.last_age:
            raise InputError.of("fitting.ages_backwards", first=self.first_age, last=self.last_age)
        if not abs(self.age_offset) <= 10:
            raise InputError.of("fitting.bad_offset", offset=self.age_offset)
        for group, weight in self.weights.items():
            if not 0 <= weight < math.inf:
                raise InputError.of("fitting.bad_weight", age=group.label, weight=weight)

    def _check_kinds(self) -> None:
        for component in COMPONENTS.values():
            for classic, search in zip(component.classic, component.search, strict=True):
                if classic != search and all(self.constraint(each.name).restricts for each in (classic, search)):
                    raise InputError.of("fitting.both_twins_limited", classic=classic.name, search=search.name)


def _check_constraint(name: str, constraint: Constraint) -> None:
    if name not in PARAMETERS:
        raise InputError.of("fitting.not_a_parameter", name=name, known=list(PARAMETERS))
    least, most = WIDEST[PARAMETERS[name].role]
    for value in (constraint.initial, constraint.lower, constraint.upper):
        if value is not None and not (least <= value <= most and math.isfinite(value)):
            if math.isinf(most):
                raise InputError.of("fitting.value_too_low", name=name, least=least, value=value)
            raise InputError.of("fitting.value_out_of_range", name=name, least=least, most=most, value=value)
    if constraint.fixed and constraint.initial is None:
        raise InputError.of("fitting.fixed_without_value", name=name)
    if constraint.lower is not None and constraint.upper is not None and constraint.lower > constraint.upper:
        raise InputError.of("fitting.bounds_backwards", name=name)
