"""A point on a curve for each component, by which that component can be moved."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mmsdesk.model.components import Component
from mmsdesk.model.curve import Curve
from mmsdesk.model.parameters import Parameter

_LEAST_SHARE = 0.001  # Of the whole curve: a component of no height could not be brought back.
_LEAST_FLANK = 0.02  # Of a peak's height: further down, a small drag would make the peak huge.


class Handle(NamedTuple):
    component: Component
    age: float
    value: float  # Of the whole curve, so that the handle can be dragged onto the data.


def handles(curve: Curve, first: float, last: float) -> list[Handle]:
    """Between these exact ages: at a peak, at the end where a slope is highest, or well away from the peaks."""
    components = curve.family.components
    peaks = {each: _near_peak(curve, each, each.peak, first, last) for each in components if each.peak}
    gap = max(pairwise(sorted([first, last, *peaks.values()])), key=lambda ends: ends[1] - ends[0])
    others = {"youngest": first, "oldest": last, None: sum(gap) / 2}
    ages = [peaks.get(each, others[each.form.highest_at]) for each in components]
    return list(map(Handle, components, ages, curve.at(ages).tolist()))


def _near_peak(curve: Curve, component: Component, peak: Parameter, first: float, last: float) -> float:
    """Return the age of a peak or, where only its flank lies within these ages, the nearer end."""
    top = curve.search_parameters[peak.name]
    nearest = min(max(top, first), last)
    unit = curve.with_parameters({component.search[0].name: 1.0})
    return nearest if unit.parts([nearest])[component.name][0] >= _LEAST_FLANK else top


def moved(curve: Curve, handle: Handle, age: float, value: float) -> Curve:
    """The curve that passes through this point, by one component's height and, if it has one, its peak's age."""
    component, height = handle.component, handle.component.search[0].name
    changes = {height: 1.0}
    if peak := component.peak:
        beyond = curve.search_parameters[peak.name] - handle.age
        changes[peak.name] = float(np.clip(age + beyond, *peak.limits))
        age = changes[peak.name] - beyond
    else:
        age = handle.age
    unit = curve.with_parameters(changes)
    parts = {name: float(part[0]) for name, part in unit.parts([age]).items()}
    own = parts.pop(component.name)
    rest = sum(parts.values())
    return unit.with_parameters({height: max(value - rest, _LEAST_SHARE * (rest or handle.value)) / own})
