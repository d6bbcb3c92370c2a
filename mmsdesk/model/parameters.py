"""What a parameter is, and how to define each kind. The components list their own parameters.

The usual ranges cover most of the schedules in Rogers and Castro (1981); usual and standard heights
are for a unit GMR. `limits` is the default range of the search.
"""

import math
from dataclasses import dataclass
from typing import Literal

Role = Literal["height", "age", "rate"]
Range = tuple[float, float]

# How far a user's own bounds may go.
WIDEST: dict[Role, Range] = {"height": (0.0, math.inf), "age": (-100.0, 300.0), "rate": (0.001, 20.0)}


@dataclass(frozen=True)
class Parameter:
    name: str
    symbol: str
    label: str
    meaning: str
    role: Role
    standard: float
    usual: Range
    limits: Range


def height(name: str, symbol: str, label: str, meaning: str, standard: float, usual: Range) -> Parameter:
    """Define a parameter that its component is proportional to."""
    return Parameter(name, symbol, label, meaning, "height", standard, usual, WIDEST["height"])


def age(
    name: str,
    symbol: str,
    label: str,
    meaning: str,
    standard: float,
    usual: Range,
    limits: Range = WIDEST["age"],
) -> Parameter:
    """Define a parameter that moves its component along the age axis."""
    return Parameter(name, symbol, label, meaning, "age", standard, usual, limits)


def rate(
    name: str,
    symbol: str,
    label: str,
    meaning: str,
    standard: float,
    usual: Range,
    limits: Range,
) -> Parameter:
    """Define a slope or a width. It is above zero, and is searched in logarithms."""
    return Parameter(name, symbol, label, meaning, "rate", standard, usual, limits)
