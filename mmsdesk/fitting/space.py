"""The coordinates in which a family is searched, and their bounds.

A point holds each component's search parameters: heights as they are (for data of mean 1), ages in years and
rates as logarithms. Where the user fixes or bounds a classic parameter such as mu2 or a2, it stands in for its
search twin, so that every limit is a plain box.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from mmsdesk.fitting.batch import Batch
from mmsdesk.fitting.settings import Constraint
from mmsdesk.model.arrays import Floats
from mmsdesk.model.curve import Curve
from mmsdesk.model.family import Family
from mmsdesk.model.parameters import WIDEST, Parameter

_TINY = 1e-200


class Space:
    def __init__(self, family: Family, constraints: Mapping[str, Constraint], batch: Batch) -> None:
        self.family, self.batch = family, batch
        free = Constraint()
        self.parameters = tuple(
            classic if constraints.get(classic.name, free).restricts else search
            for classic, search in zip(family.classic, family.search, strict=True)
        )
        self.size = len(self.parameters)
        self.is_height = np.array([each.role == "height" for each in self.parameters])
        self.is_rate = np.array([each.role == "rate" for each in self.parameters])
        self.stands_in = np.array([a != b for a, b in zip(self.parameters, family.search, strict=True)])
        # A classic height can be as small as 1e-90.
        self.is_log = self.is_rate | (self.is_height & self.stands_in)
        # On the data's scale.
        self.limits = np.array([_limits(each, constraints.get(each.name, free)) for each in self.parameters]).T
        self.is_free = self.limits[0] < self.limits[1]
        self.units = np.where(self.is_height, batch.scale[:, None], 1.0)
        self.lower, self.upper = (self._encode(limit / self.units) for limit in self.limits)

    def values(self, points: Floats) -> Floats:
        """The search parameters at these points, for data of mean 1."""
        values = self.decode(points)
        if not self.stands_in.any():
            return values
        # A classic height is the search height times a factor, and mu the peak age plus a shift.
        neutral = np.where(self.is_rate, values, self.is_height)
        link = self.family.to_classic(neutral)
        height = values / np.where(link.real > _TINY, link, _TINY)
        height = np.where(height.real < 1e12, height, 1e12)
        return np.where(self.stands_in, np.where(self.is_height, height, values - link), values)

    def points(self, values: Floats, owners: np.ndarray) -> Floats:
        """The nearest allowed points to these search parameters, for the schedules `owners`."""
        lower, upper = self.lower[owners], self.upper[owners]
        if self.stands_in.any():
            allowed = self.decode(np.clip(self._encode(values), lower, upper))
            values = np.where(self.stands_in, values, allowed)
            values = np.where(self.stands_in, self.family.to_classic(values), values)
        return np.clip(self._encode(values), lower, upper)

    def points_of(self, curves: Sequence[Curve]) -> Floats:
        """The nearest allowed point to each schedule's curve."""
        search = self.family.to_search(np.array([curve.values for curve in curves]))
        return self.points(search / self.units, np.arange(len(curves)))

    def classic(self, points: Floats) -> Floats:
        """The classic parameters at each schedule's point, on the data's scale."""
        return self.family.to_classic(self.values(points) * self.units)

    def curves(self, points: Floats) -> list[Curve]:
        """The curve at each schedule's point, on the data's scale."""
        classic = self.classic(points)
        # A value that is fixed, or on a bound, is reported exactly and not as rounding left it.
        direct = np.array([a == b for a, b in zip(self.parameters, self.family.classic, strict=True)])
        classic = np.where(direct & (points <= self.lower), self.limits[0], classic)
        classic = np.where(direct & (points >= self.upper), self.limits[1], classic)
        return [Curve(self.family, tuple(values), self.batch.offset) for values in classic.tolist()]

    def decode(self, points: Floats) -> Floats:
        """The values of `parameters`, for data of mean 1."""
        return np.where(self.is_log, np.exp(points * self.is_log), points)

    def jacobian(self, owners: np.ndarray, points: Floats, spare_rows: int = 0) -> tuple[Floats, Floats]:
        """The model (points × groups) and its derivatives (points × coordinates × groups)."""
        x = self.batch.x.astype(points.dtype)
        # Coordinate by coordinate in memory, so that each derivative is written as one block.
        rows = np.empty((self.size + spare_rows, len(points), len(x)), points.dtype)
        rows[self.size :] = 0
        model = np.zeros(rows.shape[1:], points.dtype)
        row = 0
        for component, (height, *shape) in self.family.split(self.values(points)):
            rows[row], slopes = component.form.basis(x, tuple(shape))
            part = rows[row] * height
            model += part
            for row, slope in enumerate(slopes, row + 1):  # noqa: B020
                np.multiply(slope, part, out=rows[row])
            row += 1
        jacobian = rows.transpose(1, 0, 2)
        if self.stands_in.any():
            jacobian[:, : self.size] = self.chain(points) @ jacobian[:, : self.size]
        return self.batch.as_observed(owners, model, jacobian)

    def chain(self, points: Floats) -> Floats:
        """How the plain coordinates move with these, by a complex step."""
        step = 1e-20
        moved = self.values(points[:, None, :] + 1j * step * np.eye(self.size))
        return moved.imag / step / np.where(self.is_rate, moved.real, 1)

    def _encode(self, values: Floats) -> Floats:
        return np.where(self.is_log, np.log(np.clip(values, _TINY, 1e30)), values)


def _limits(parameter: Parameter, constraint: Constraint) -> tuple[float, float]:
    lower, upper = constraint.limits
    least, most = parameter.limits
    widest = WIDEST[parameter.role]
    # A bound of the user's beyond the far end of the default range lifts that end too.
    if lower is None:
        lower = least if upper is None or upper > least else widest[0]
    if upper is None:
        upper = most if lower < most else widest[1]
    return lower, upper
