"""Standard schedules from Rogers and Castro (1981) and the UN (1992), and those of the four classes."""

import re
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from mmsdesk.estimation.estimate import Estimate
from mmsdesk.model import published
from mmsdesk.model.curve import Curve
from mmsdesk.model.errors import InputError
from mmsdesk.model.family import Family

BASIC = "basic"
# A value well inside each class. "Average" is the basic standard's own.
CLASS_VALUES = {
    "peaking": {"average": 20.0, "early": 18.0, "late": 23.0},
    "dominance": {"average": 1 / 3, "labour": 0.15, "child": 0.5},
    "asymmetry": {"average": 4.0, "symmetric": 1.5, "asymmetric": 6.0},
    "regularity": {"regular": 1.0, "irregular": 1.5},
}


class Standard(NamedTuple):
    title: str
    source: str
    curve: Curve


@cache
def published_standards() -> Mapping[str, Standard]:
    """By the names that the command line takes."""
    paper = "Rogers and Castro (1981), Table"
    found = {BASIC: Standard("Basic standard", f"{paper} 17", published.curve(published.rows("rr81_table17")[0]))}
    for row in published.rows("rr81_tables3_9"):
        flow, _, detail = row["flow"].partition(", ")
        sex = "" if row["sex"] == "total" else f" {row['sex']}"
        title = f"{row['country']}{sex}, {row['family']}" if flow == "mean" else flow[0].upper() + flow[1:]
        title += f" ({detail.replace(' data', '')})" if detail else ""
        source = f"{paper} {row['table']}" + (f": mean of {row['n_schedules']}" if flow == "mean" else "")
        found[_short_name(title)] = Standard(title, source, published.curve(row))
    for row in published.rows("un1992_parameters"):
        title = f"UN 1992, {row['schedule']}, {row['sex']}"
        found[_short_name(title)] = Standard(title, "United Nations (1992)", published.curve(row))
    return found


def _short_name(title: str) -> str:
    return re.sub(r"\W+", "-", title.lower()).strip("-")


def standard_curves() -> dict[str, Curve]:
    """Return the curve of each published standard, by its name."""
    return {name: each.curve for name, each in published_standards().items()}


def find_standard(name: str, standards: Mapping[str, Standard]) -> Standard:
    if name not in standards:
        raise InputError.of("estimation.no_such_standard", name=name, known=list(standards)[:60])
    return standards[name]


def from_classes(peaking: str, dominance: str, asymmetry: str, regularity: str, family: Family) -> Estimate:
    """The basic standard with its mu2, delta12, sigma2 and beta12 moved into these classes."""
    chosen = peaking, dominance, asymmetry, regularity
    mu2, delta12, sigma2, beta12 = (values[name] for values, name in zip(CLASS_VALUES.values(), chosen, strict=True))
    basic = published_standards()[BASIC].curve.parameters
    a2, alpha2 = basic["a2"], basic["alpha2"]
    moved = {**basic, "mu2": mu2, "a1": delta12 * a2, "lambda2": sigma2 * alpha2, "alpha1": beta12 * alpha2}
    return Estimate.of(", ".join(dict.fromkeys(chosen)).capitalize(), Curve.standard(family).with_parameters(moved))
