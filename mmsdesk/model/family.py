"""Families: sets of components, and their names."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mmsdesk.model.arrays import Floats
from mmsdesk.model.components import COMPONENTS, Component
from mmsdesk.model.errors import InputError
from mmsdesk.model.forms import Values
from mmsdesk.model.parameters import Parameter

_REDUCED = frozenset({"child", "labour", "constant"})
PRESETS = {
    "reduced": _REDUCED,
    "slope": _REDUCED | {"elderly"},
    "peak": _REDUCED | {"retirement"},
    "full": _REDUCED | {"retirement", "elderly"},
}


@dataclass(frozen=True)
class Family:
    """Components in the table's order. Parameter arrays follow that order along their last axis."""

    components: tuple[Component, ...]

    @classmethod
    def of(cls, names: Iterable[str]) -> "Family":
        """The family of these presets and components."""
        chosen: set[str] = set()
        for name in names:
            if name not in PRESETS and name not in COMPONENTS:
                raise InputError.of("model.not_a_family", name=name, known=[*PRESETS, *COMPONENTS])
            chosen |= PRESETS.get(name, {name})
        if not chosen:
            raise InputError.of("model.no_components")
        by_place: dict[str, Component] = {}
        for component in (each for name, each in COMPONENTS.items() if name in chosen):
            if (rival := by_place.setdefault(component.place, component)) is not component:
                raise InputError.of("model.rival_components", one=rival.name, other=component.name)
        return cls(tuple(by_place.values()))

    @classmethod
    def parse(cls, name: str) -> "Family":
        return cls.of(part.strip() for part in name.lower().split("+"))

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(component.name for component in self.components)

    @cached_property
    def name(self) -> str:
        # Wilson's model is known as reduced+bell+elderly+student, so the bell keeps the smallest preset.
        for preset in ["reduced"] if "bell" in self.names else reversed(PRESETS):
            if PRESETS[preset] <= set(self.names):
                return "+".join([preset, *(name for name in self.names if name not in PRESETS[preset])])
        return "+".join(self.names)

    @cached_property
    def classic(self) -> tuple[Parameter, ...]:
        return tuple(parameter for component in self.components for parameter in component.classic)

    @cached_property
    def search(self) -> tuple[Parameter, ...]:
        return tuple(parameter for component in self.components for parameter in component.search)

    @cached_property
    def slots(self) -> dict[Component, slice]:
        """Where each component's parameters lie."""
        ends = np.cumsum([len(component.classic) for component in self.components]).tolist()
        return {each: slice(end - len(each.classic), end) for each, end in zip(self.components, ends, strict=True)}

    def with_component(self, component: Component) -> "Family":
        """Return the family with this component, in place of any that it is an alternative to."""
        kept = [other.name for other in self.components if other.place != component.place]
        return Family.of([*kept, component.name])

    def without(self, component: Component) -> "Family":
        return Family(tuple(other for other in self.components if other is not component))

    def split(self, values: Floats) -> Iterator[tuple[Component, Values]]:
        """Each component with its parameters, as columns that broadcast against ages."""
        for component, slot in self.slots.items():
            yield component, tuple(values[..., index, None] for index in range(slot.start, slot.stop))

    def to_classic(self, search: Floats) -> Floats:
        return np.concatenate([v for c, own in self.split(search) for v in c.form.to_classic(own)], axis=-1)

    def to_search(self, classic: Floats) -> Floats:
        return np.concatenate([v for c, own in self.split(classic) for v in c.form.to_search(own)], axis=-1)
