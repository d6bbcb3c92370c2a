"""The mathematical forms that components take.

Each has two sets of parameters, in the same order. The classic ones are reported. The search ones are well
conditioned, and always start with a height that the curve is proportional to. All arguments broadcast.
"""

from abc import ABC, abstractmethod
from typing import Literal

import numpy as np

from mmsdesk.model.arrays import Floats

Values = tuple[Floats, ...]
# Exponents are held above this: smaller results add nothing, and denormal numbers are very slow.
_NEGLIGIBLE = -36.0


def _exp(exponent: Floats) -> Floats:
    held = exponent.clip(_NEGLIGIBLE, -_NEGLIGIBLE)
    return np.exp(held, out=held)


class Form(ABC):
    # The classic curve as a spreadsheet formula of {x} and the parameters {0}, {1}, …
    spreadsheet: str
    latex: str
    # For a slope: the end of the ages at which it is highest, and so has its handle.
    highest_at: Literal["youngest", "oldest"] | None = None

    @abstractmethod
    def curve(self, x: Floats, classic: Values) -> Floats: ...

    @abstractmethod
    def basis(self, x: Floats, shape: Values) -> tuple[Floats, Values]:
        """The curve at unit height, and the derivatives of its logarithm by each age and each ln(rate)."""

    def to_classic(self, search: Values) -> Values:
        return search

    def to_search(self, classic: Values) -> Values:
        return classic


class Decay(Form):
    spreadsheet = "{0}*EXP(-{1}*{x})"
    latex = r"{0}\,e^{{-{1} x}}"
    highest_at = "youngest"

    def curve(self, x: Floats, classic: Values) -> Floats:
        a, alpha = classic
        return a * np.exp(-alpha * x)

    def basis(self, x: Floats, shape: Values) -> tuple[Floats, Values]:
        exponent = -shape[0] * x
        return _exp(exponent), (exponent,)


class Hump(Form):
    """The double exponential of Coale and McNeil, searched by its peak's height and age."""

    spreadsheet = "{0}*EXP(MAX(-700,-{2}*({x}-{1})-EXP(MIN(50,-{3}*({x}-{1})))))"
    latex = r"{0}\,e^{{-{2}(x - {1}) - e^{{-{3}(x - {1})}}}}"

    def curve(self, x: Floats, classic: Values) -> Floats:
        a, mu, alpha, lam = classic
        past = x - mu
        return a * np.exp(np.clip(-alpha * past - np.exp(np.minimum(-lam * past, 50)), -700, 700))

    def basis(self, x: Floats, shape: Values) -> tuple[Floats, Values]:
        peak, alpha, lam = shape
        # The search spends much of its time here, so arrays are reused.
        rise = peak - x
        rise *= lam
        rise.clip(-np.inf, 15, out=rise)  # Further from the peak the curve is zero anyway.
        growth = np.exp(rise)
        excess = growth - 1
        exponent = rise - excess
        exponent *= alpha / lam
        growth *= rise
        by_lambda = np.subtract(excess, growth, out=growth)
        by_lambda *= alpha / lam
        excess *= -alpha
        return _exp(exponent), (excess, exponent, by_lambda)

    def to_classic(self, search: Values) -> Values:
        height, peak, alpha, lam = search
        r = alpha / lam
        return height * np.exp(r - r * np.log(r)), peak + np.log(r) / lam, alpha, lam

    def to_search(self, classic: Values) -> Values:
        a, mu, alpha, lam = classic
        r = alpha / lam
        return a * np.exp(np.minimum(r * np.log(r) - r, 700)), mu - np.log(r) / lam, alpha, lam


class Bell(Form):
    spreadsheet = "{0}*EXP(-MIN(700,(({x}-{1})/{2})^2))"
    latex = r"{0}\,e^{{-((x - {1})/{2})^2}}"

    def curve(self, x: Floats, classic: Values) -> Floats:
        a, mu, width = classic
        return a * np.exp(-(((x - mu) / width) ** 2))

    def basis(self, x: Floats, shape: Values) -> tuple[Floats, Values]:
        mu, width = shape
        z = (x - mu) / width
        return _exp(-z * z), (z * (2 / width), 2 * z * z)


class Growth(Form):
    """A rising exponential, searched by its height at 90."""

    spreadsheet = "{0}*EXP({1}*{x})"
    latex = r"{0}\,e^{{{1} x}}"
    highest_at = "oldest"

    def curve(self, x: Floats, classic: Values) -> Floats:
        a, lam = classic
        return a * np.exp(np.minimum(lam * x, 600))

    def basis(self, x: Floats, shape: Values) -> tuple[Floats, Values]:
        exponent = shape[0] * (x - 90)
        return _exp(exponent), (exponent,)

    def to_classic(self, search: Values) -> Values:
        height, lam = search
        return height * np.exp(-90 * lam), lam

    def to_search(self, classic: Values) -> Values:
        a, lam = classic
        return a * np.exp(np.minimum(90 * lam, 600)), lam


class Constant(Form):
    spreadsheet = "{0}"
    latex = "{0}"

    def curve(self, x: Floats, classic: Values) -> Floats:
        return classic[0] + np.zeros_like(x)

    def basis(self, x: Floats, shape: Values) -> tuple[Floats, Values]:
        return np.ones_like(x), ()
