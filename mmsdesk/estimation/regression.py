"""The regression system of Rogers and Castro (1981, Table 16)."""

from collections.abc import Iterator, Mapping

from mmsdesk.estimation.estimate import Estimate
from mmsdesk.model import published
from mmsdesk.model.curve import Curve
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message

# delta12 as a multiple of the rate at 0-4 over the rate at 20-24.
DEPENDENCY_PER_RATIO = {"male": 0.7, "female": 0.6}


def parameters(sex: str, delta12: float, x_low: float, x_high: float) -> dict[str, float]:
    """Before scaling to unit GMR."""
    if delta12 <= 0:
        raise InputError.of("estimation.dependency_not_positive")
    if not 0 < x_low < x_high:
        raise InputError.of("estimation.low_point_misplaced", low=x_low, peak=x_high)
    equations = {
        row["dependent"]: published.numbers(row) for row in published.rows("rr81_table16") if row["sex"] == sex
    }
    known = {"intercept": 1.0, "delta12": delta12, "x_low": x_low, "x_high": x_high}

    def predicted(name: str) -> float:
        value = sum(coefficient * known[term] for term, coefficient in equations[name].items())
        if value <= 0:
            raise InputError.of("estimation.parameter_not_positive", name=name, value=value)
        return value

    lambda2 = predicted("lambda2")
    alpha2 = known["alpha2"] = lambda2 / predicted("sigma2")
    a2 = predicted("a2")
    child = {"a1": delta12 * a2, "alpha1": predicted("beta12") * alpha2}
    labour = {"a2": a2, "mu2": predicted("mu2"), "alpha2": alpha2, "lambda2": lambda2}
    return {**child, **labour, "c": child["a1"] / predicted("delta1c")}


def from_facts(sex: str, delta12: float, x_low: float, x_high: float) -> Estimate:
    curve = Curve.of("reduced", parameters(sex, delta12, x_low, x_high))
    facts = {"delta12": delta12, "x_low": x_low, "x_high": x_high}
    return Estimate.of(f"Regression, {sex}", curve, list(_outside_1981(sex, facts)))


def _outside_1981(sex: str, facts: Mapping[str, float]) -> Iterator[Message]:
    for row in published.rows("rr81_tables10_11"):
        name, low, high = row["measure"], float(row["lowest"]), float(row["highest"])
        if row["sex"] == sex and name in facts and not low <= facts[name] <= high:
            yield Message.warning("estimation.outside_1981", name=name, value=facts[name], low=low, high=high)
