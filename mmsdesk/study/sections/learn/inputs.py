"""The Learn page's inputs: one part for each of its tabs."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from mmsdesk.estimation.households import Households
from mmsdesk.fitting.settings import Constraint, Settings
from mmsdesk.model.curve import Curve
from mmsdesk.model.errors import InputError
from mmsdesk.study.plain import check_known
from mmsdesk.study.state import PageInputs

BASIC_STANDARD = Curve.of(
    "reduced",
    {"a1": 0.02, "alpha1": 0.1, "a2": 0.06, "mu2": 20, "alpha2": 0.1, "lambda2": 0.4, "c": 0.003},
)
_HIGHEST_RATE = 100


@dataclass(frozen=True)
class ShapedCurve:
    """A curve that the user has shaped by hand."""

    family: str = BASIC_STANDARD.family.name
    parameters: Mapping[str, float] = field(default_factory=lambda: BASIC_STANDARD.parameters)

    def __post_init__(self) -> None:
        check_known(self.parameters, Curve.of(self.family, self.parameters).parameters)

    @classmethod
    def of(cls, curve: Curve) -> "ShapedCurve":
        return cls(curve.family.name, curve.parameters)

    def checked(self) -> Curve:
        """Return the curve, or raise InputError for values that no schedule can have."""
        curve = Curve.of(self.family, self.parameters)
        Settings(constraints={name: Constraint(value) for name, value in self.parameters.items()})
        if not curve.gmr < 95 * _HIGHEST_RATE:
            raise InputError.of("sections.rates_too_high", most=_HIGHEST_RATE)
        return curve


@dataclass(frozen=True)
class CurveInputs:
    """What the Anatomy and Practice tabs have in common."""

    curve: ShapedCurve = field(default_factory=ShapedCurve)
    by_peak: bool = False  # Show each peak's height and age in place of a and mu.


@dataclass(frozen=True)
class Anatomy(CurveInputs):
    frozen: tuple[ShapedCurve, ...] = ()  # Earlier curves, kept on the plot.
    sweep: str = ""  # The parameter that is drawn as a fan of curves.
    components: bool = True
    landmarks: bool = True
    slope: bool = True


@dataclass(frozen=True)
class Practice(CurveInputs):
    number: int = 1  # The same number and population always give the same sample.
    people: int = 500_000
    group_years: int = 1
    revealed: bool = False


@dataclass(frozen=True, eq=False)
class LearnInputs(PageInputs):
    page = "learn"

    anatomy: Anatomy = field(default_factory=Anatomy)
    practice: Practice = field(default_factory=Practice)
    households: Households = field(default_factory=Households)
    life_table_path: str | None = None  # The file that the life table was read from.

    @property
    def files(self) -> tuple[str, ...]:
        return (self.life_table_path,) if self.life_table_path else ()
