"""From what the user knows to a scaled estimate and its tables. The page and the command both come here."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from mmsdesk.estimation import logit, regression
from mmsdesk.estimation.estimate import Estimate
from mmsdesk.estimation.populations import ByAge, expected_migrants, from_profile, whole_numbers
from mmsdesk.estimation.standards import BASIC, Standard, find_standard, from_classes
from mmsdesk.model.curve import Curve
from mmsdesk.model.errors import InputError
from mmsdesk.model.family import Family
from mmsdesk.model.messages import Message
from mmsdesk.model.net_patterns import DEFAULT_NET_PATTERN
from mmsdesk.model.schedule import Schedule
from mmsdesk.model.table import Table, key_columns

METHODS = ("standard", "regression", "logit", "profile", "classes")
_MUST_BE_POSITIVE = {
    "child_rate": "estimation.child_rate_not_positive",
    "adult_rate": "estimation.adult_rate_not_positive",
    "gmr": "estimation.gmr_not_positive",
    "crude_rate": "estimation.crude_rate_not_positive",
}


@dataclass(frozen=True)
class Recipe:
    """Plain values only: it is saved with the study under these names."""

    method: str = "standard"
    standard: str = BASIC
    sex: str = "female"
    dependency: str = "delta12"  # Or "rates": from the two rates below.
    delta12: float = 0.33
    x_low: float = 15.0
    x_high: float = 23.0
    child_rate: float = 0.018
    adult_rate: float = 0.035
    route: str = "ratio"  # To gamma and rho: "hand", "schedule", "rates" or "ratio".
    gamma: float = 0.0
    rho: float = 1.0
    peaking: str = "average"
    dominance: str = "average"
    asymmetry: str = "average"
    regularity: str = "regular"
    family: str = "reduced"
    adjustments: Mapping[str, float] = field(default_factory=dict)  # Parameters changed by hand, at unit GMR.
    add: Sequence[str] = ()  # "retirement", "elderly".
    add_from: str | None = None  # A standard; None for typical values.
    scale: str = "gmr"  # Or "crude", or "total". A profile brings its own crude rate.
    gmr: float = 1.0
    crude_rate: float = 0.02
    totals: Sequence[float] = ()  # Of migrants, for each area of the population.
    both_sexes: bool = False
    # For the methods that give net migration.
    pattern: str = DEFAULT_NET_PATTERN
    net_total: float = 1000.0
    residual: str | None = None  # None for the method that the table suits.
    years_apart: int | None = None  # None to take them from the table's headings.
    life_expectancy: float = 75.0


class Evidence(NamedTuple):
    standards: Mapping[str, Standard]
    rough: Schedule | None = None
    profile: ByAge | None = None
    population: ByAge | None = None


class Result(NamedTuple):
    shape: Estimate  # Before any addition or scaling.
    estimate: Estimate  # With many areas, at their joint level.
    migrants: Table | None = None


def estimate(recipe: Recipe, evidence: Evidence) -> Result:
    for name, refusal in _MUST_BE_POSITIVE.items():
        if not 0 < getattr(recipe, name) < math.inf:
            raise InputError.of(refusal)
    shape = _shape(recipe, evidence)
    if shape.curve and recipe.adjustments:
        curve = shape.curve.with_parameters(recipe.adjustments)
        shape = replace(shape, curve=curve, rates=Estimate.of("", curve).rates * curve.gmr)
    whole = shape
    for name in recipe.add:
        typical = Curve.standard(Family.parse("full"))
        source = find_standard(recipe.add_from, evidence.standards).curve if recipe.add_from else typical
        whole = whole.with_component(name, source)
    scale = "crude" if recipe.method == "profile" and recipe.scale == "gmr" else recipe.scale
    if scale == "gmr":
        return Result(shape, whole.scaled(recipe.gmr / whole.gmr))
    population = _needed(evidence.population, Message("estimation.scaling_needs_population"))
    expected = expected_migrants(whole, population.ages, population.together).sum()
    if scale == "crude":
        return Result(shape, whole.scaled(recipe.crude_rate * population.together.sum() / expected))
    migrants = _spread(whole, population, recipe.totals)
    return Result(shape, whole.scaled(sum(recipe.totals) / expected), migrants)


def _shape(recipe: Recipe, evidence: Evidence) -> Estimate:
    if recipe.method == "regression":
        from_rates = regression.DEPENDENCY_PER_RATIO[recipe.sex] * recipe.child_rate / recipe.adult_rate
        delta12 = from_rates if recipe.dependency == "rates" else recipe.delta12
        return regression.from_facts(recipe.sex, delta12, recipe.x_low, recipe.x_high)
    if recipe.method == "classes":
        chosen = recipe.peaking, recipe.dominance, recipe.asymmetry, recipe.regularity
        return from_classes(*chosen, Family.parse(recipe.family))
    if recipe.method == "profile":
        need = Message("estimation.profile_needs_both")
        return from_profile(_needed(evidence.profile, need), _needed(evidence.population, need), recipe.crude_rate)
    found = find_standard(recipe.standard, evidence.standards)
    standard = Estimate.of(found.title, found.curve)
    return standard if recipe.method == "standard" else logit.from_logit(standard, *_line(recipe, evidence, standard))


def _line(recipe: Recipe, evidence: Evidence, standard: Estimate) -> tuple[float, float]:
    if recipe.route == "hand":
        return recipe.gamma, recipe.rho
    if recipe.route == "ratio":
        return logit.by_ratio(recipe.child_rate, recipe.adult_rate)
    if recipe.route == "rates":
        return logit.by_two_rates(standard, recipe.child_rate / recipe.gmr, recipe.adult_rate / recipe.gmr)
    if evidence.rough is None:
        raise InputError.of("estimation.no_rough_schedule")
    return logit.by_regression(standard, evidence.rough)


def _needed(table: ByAge | None, message: Message) -> ByAge:
    if table is None:
        raise InputError(message)
    return table


def check_totals(totals: Sequence[float], areas: Sequence[str]) -> None:
    """Raise InputError unless there is a whole number of migrants for each area."""
    if len(totals) != len(areas):
        raise InputError.of("estimation.totals_miscounted", count=len(areas), names=list(areas[:5]))
    if not all(0 <= total < 1e15 and total == int(total) for total in totals) or not sum(totals):
        raise InputError.of("estimation.bad_totals")


def _spread(whole: Estimate, population: ByAge, totals: Sequence[float]) -> Table:
    check_totals(totals, list(population.areas))
    columns = [
        whole_numbers(expected_migrants(whole, population.ages, people), int(total))
        for people, total in zip(population.areas.values(), totals, strict=True)
    ]
    rows = [(age.label, *row) for age, row in zip(population.ages, np.transpose(columns).tolist(), strict=True)]
    return Table(("age", *key_columns(population.areas, ["age"])), rows)
