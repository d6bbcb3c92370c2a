"""An estimated schedule, and what can be done to any of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.arrays import Floats
from mmsdesk.model.components import COMPONENTS
from mmsdesk.model.curve import MIDPOINTS, Curve
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message

AGES = np.arange(len(MIDPOINTS))


@dataclass(frozen=True, eq=False)
class Estimate:
    name: str
    rates: Floats  # For each of AGES.
    curve: Curve | None = None  # Where the method has parameters.
    values: Mapping[str, float] = field(default_factory=dict)  # The method's own, such as gamma and rho.
    warnings: tuple[Message, ...] = ()

    @classmethod
    def of(cls, name: str, curve: Curve, warnings: Sequence[Message] = ()) -> "Estimate":
        """At unit GMR."""
        if not curve.gmr > 0:
            raise InputError.of("estimation.no_migration")
        curve = replace(curve, offset=0.5).at_gmr()
        return cls(name, curve.by_age(AGES), curve, warnings=tuple(warnings))

    @property
    def gmr(self) -> float:
        return float(self.rates.sum())

    def scaled(self, factor: float) -> "Estimate":
        return replace(self, rates=self.rates * factor, curve=self.curve.scaled(factor) if self.curve else None)

    def by_group(self, groups: Sequence[AgeGroup]) -> Floats:
        """Group means. Ages past the last take its rate, and an open group ends there."""
        last = len(AGES) - 1
        return np.array([self.rates[min(group.first, last) : group.end].mean() for group in groups])

    def with_component(self, name: str, source: Curve) -> "Estimate":
        """With the retirement or elderly component of `source`, at the weight that it has there, and the same GMR."""
        if name not in source.family.names:
            raise InputError.of("estimation.component_lacking", component=name)
        source = source.at_gmr(self.gmr)
        if self.curve is None:
            result = replace(self, rates=self.rates + source.parts(MIDPOINTS)[name])
        else:
            taken = {each.name: source.parameters[each.name] for each in COMPONENTS[name].classic}
            family = self.curve.family.with_component(COMPONENTS[name])
            curve = Curve.of(family, {**self.curve.parameters, **taken})
            result = replace(self, curve=curve, rates=curve.by_age(AGES))
        return result.scaled(self.gmr / result.gmr)
