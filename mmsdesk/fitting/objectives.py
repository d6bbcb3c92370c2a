"""The three weightings, as functions of the observed value y and the modelled value m.

Each gives the loss per age at unit weight, half its slope in m, and half its Gauss-Newton curvature.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mmsdesk.model.arrays import Floats, ratio

Terms = tuple[Floats, Floats, Floats]


def _poisson(y: Floats, m: Floats) -> Terms:
    """The deviance (McCullagh and Nelder 1989)."""
    inverse = 1 / m
    share = y * inverse
    return 2 * (y * np.log(share + 1e-30) + (m - y)), 1 - share, inverse


def _chi2(y: Floats, m: Floats) -> Terms:
    """Rogers and Castro's choice (1981). The model in the denominator is differentiated too."""
    inverse = 1 / m
    middle = (y * inverse + 1) / 2
    relative = (m - y) * inverse
    return (m - y) * relative, relative * middle, middle * middle * inverse


def _least_squares(y: Floats, m: Floats) -> Terms:
    residual = m - y
    return residual * residual, residual, np.ones_like(m)


@dataclass(frozen=True)
class Weighting:
    name: str
    label: str
    terms: Callable[[Floats, Floats], Terms]
    # Multiplying y and m by s multiplies the objective by s to this power.
    degree: int
    by_population: bool = False


WEIGHTINGS = {
    each.name: each
    for each in (
        Weighting("poisson", "Poisson", _poisson, 1, by_population=True),
        Weighting("chi2", "Chi-square", _chi2, 1),
        Weighting("ls", "Least squares", _least_squares, 2),
    )
}


def fit_index(observed: Floats, modelled: Floats) -> float:
    """E: the absolute error as a percentage of the observed total."""
    return float(100 * ratio(np.abs(modelled - observed).sum(), observed.sum()))
