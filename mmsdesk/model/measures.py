"""The table of derived measures and classes (Rogers and Castro 1981)."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from mmsdesk.model.arrays import Floats, ratio
from mmsdesk.model.components import PARAMETER_EDITIONS
from mmsdesk.model.curve import MIDPOINTS, Curve, component_values
from mmsdesk.model.family import Family
from mmsdesk.model.landmarks import Landmarks
from mmsdesk.model.table import FIRST_EDITION


class _Curves:
    """What the measures are made from, for a stack of parameter sets."""

    def __init__(self, family: Family, classic: Floats, offset: float) -> None:
        self.p: dict[str, Floats] = defaultdict(lambda: np.full(len(classic), np.nan))
        self.p.update(zip((each.name for each in family.classic), classic.T, strict=True))
        self.rates = np.sum(list(component_values(family, classic, MIDPOINTS, offset).values()), axis=0)
        self.total = self.rates.sum(axis=1)
        self.marks = Landmarks(family, classic, offset)

    def percent(self, start: int, stop: int) -> Floats:
        return 100 * ratio(self.rates[:, start:stop].sum(axis=1), self.total)

    def over(self, top: str, bottom: str) -> Floats:
        return ratio(self.p[top], self.p[bottom])

    def theoretical_shift(self) -> Floats:
        dominance = self.over("a2", "a1")
        return self.p["mu2"] + np.log(np.where(dominance > 0, dominance, np.nan)) / self.p["alpha2"]


@dataclass(frozen=True)
class Measure:
    name: str
    symbol: str
    label: str
    meaning: str
    compute: Callable[[_Curves], Floats]
    # A quantity above zero whose uncertainty is symmetric in logarithms.
    positive: bool = True
    # Places its columns in the printed tables: see `table.by_edition`.
    edition: int = FIRST_EDITION


# fmt: off
_ALL = (
    Measure("gmr_model", "GMR fit", "model GMR", "The sum of the curve over ages 0 to 94.", lambda c: c.total),
    Measure("mean_age", "mean age", "mean age", "The mean age of the curve over ages 0 to 94.",
            lambda c: ratio((c.rates * MIDPOINTS).sum(axis=1), c.total), positive=False),
    Measure("pct_0_14", "% 0–14", "share at 0–14", "Percentage of the model GMR at ages 0 to 14.",
            lambda c: c.percent(0, 15)),
    Measure("pct_15_64", "% 15–64", "share at 15–64", "Percentage of the model GMR at ages 15 to 64.",
            lambda c: c.percent(15, 65)),
    Measure("pct_65_plus", "% 65+", "share at 65+", "Percentage of the model GMR at ages 65 to 94.",
            lambda c: c.percent(65, 95)),
    Measure("delta1c", "δ₁c", "child level to constant", "a1 / c.", lambda c: c.over("a1", "c")),
    Measure("delta12", "δ₁₂", "child dependency", "a1 / a2: how much children weigh against young adults.",
            lambda c: c.over("a1", "a2")),
    Measure("delta32", "δ₃₂", "retirement dominance", "a3 / a2.", lambda c: c.over("a3", "a2")),
    Measure("beta12", "β₁₂", "parental regularity",
            "alpha1 / alpha2: near 1 when children's rates mirror their parents'.",
            lambda c: c.over("alpha1", "alpha2")),
    Measure("sigma2", "σ₂", "labour asymmetry", "lambda2 / alpha2.", lambda c: c.over("lambda2", "alpha2")),
    Measure("sigma3", "σ₃", "retirement asymmetry", "lambda3 / alpha3.", lambda c: c.over("lambda3", "alpha3")),
    Measure("x_low", "low point", "low point",
            "The age of the trough before the first of the student and labour peaks.",
            lambda c: c.marks.x_low, positive=False),
    Measure("x_high", "high peak", "high peak", "The age of the curve's labour peak.",
            lambda c: c.marks.x_high, positive=False),
    Measure("x_ret", "retirement peak", "retirement peak", "The age of the curve's retirement peak.",
            lambda c: c.marks.x_ret, positive=False),
    Measure("x_shift", "labour shift", "labour shift", "Years from the low point to the high peak.",
            lambda c: c.marks.x_high - c.marks.x_low, positive=False),
    Measure("jump", "jump", "jump", "The rise from the low point to the high peak, at unit GMR.",
            lambda c: ratio(c.marks.rise, c.total)),
    Measure("parental_shift", "parental shift", "parental shift",
            "The mean gap in years between children and the adults who move at the same rate.",
            lambda c: c.marks.parental_shift, positive=False),
    Measure("parental_shift_theory", "shift, theory", "parental shift in theory",
            "mu2 + ln(1 / delta12) / alpha2.", _Curves.theoretical_shift, positive=False),
)
# fmt: on
MEASURES = {measure.name: measure for measure in _ALL}
# The edition of each number that is reported for a curve: its parameters and its measures.
NUMBER_EDITIONS = PARAMETER_EDITIONS | {measure.name: measure.edition for measure in _ALL}


def stacked_measures(family: Family, classic: Floats, offset: float) -> Floats:
    """A row of measures, in the table's order, for each row of classic parameters."""
    curves = _Curves(family, classic, offset)
    return np.stack([measure.compute(curves) for measure in _ALL], axis=1)


def measures(curve: Curve) -> dict[str, float]:
    """NaN where a measure does not apply."""
    row = stacked_measures(curve.family, np.array([curve.values]), curve.offset)[0]
    return dict(zip(MEASURES, row.tolist(), strict=True))


def labour_slope(curve: Curve, x: Floats) -> Floats:
    """The proportional slope of the labour component (1981, Table 13)."""
    p = curve.parameters
    return -p["alpha2"] + p["lambda2"] * np.exp(-p["lambda2"] * (x - p["mu2"]))


@dataclass(frozen=True)
class Classification:
    name: str
    measure: str
    meaning: str
    labels: tuple[str, ...]
    choose: Callable[[float], int]


# fmt: off
CLASSES = {each.name: each for each in (
    Classification("peaking", "mu2", "Early if mu2 is under 19, late if over 22.",
                   ("early", "average", "late"), lambda v: (v >= 19) + (v > 22)),
    Classification("dominance", "delta12", "Labour dominant if delta12 is at most 0.2, child dependent over 0.4.",
                   ("labour dominant", "average", "child dependent"), lambda v: (v > 1 / 5) + (v > 2 / 5)),
    Classification("asymmetry", "sigma2", "Symmetric if sigma2 is under 2, asymmetric from 5.",
                   ("symmetric", "average", "asymmetric"), lambda v: (v >= 2) + (v >= 5)),
    Classification("regularity", "beta12", "Irregular if beta12 is outside 0.8 to 1.2.",
                   ("regular", "irregular"), lambda v: int(not 4 / 5 <= v <= 6 / 5)),
)}
# fmt: on


def classes(values: Mapping[str, float]) -> dict[str, str | None]:
    """The four classes, from parameters and measures by name."""
    found = {each: float(values.get(each.measure, np.nan)) for each in CLASSES.values()}
    return {each.name: None if np.isnan(v) else each.labels[each.choose(v)] for each, v in found.items()}
