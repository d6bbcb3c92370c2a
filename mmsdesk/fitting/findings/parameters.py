"""Notes that concern only a parameter. Each names its parameters in the argument `about`."""

from collections.abc import Iterable, Iterator

import numpy as np

from mmsdesk.fitting.settings import Settings
from mmsdesk.fitting.space import Space
from mmsdesk.model.arrays import Floats
from mmsdesk.model.components import Component
from mmsdesk.model.curve import Curve
from mmsdesk.model.messages import Message, sentences
from mmsdesk.model.parameters import Parameter

# The standard errors of a poorly determined parameter: of ln(rate), and of an age in years.
_VAGUE = {"rate": 0.7, "age": 4.0}
_DISTANT = 10  # Years between mu and its peak.
_AT_BOUND = 1e-7

_ADVICE = {
    ("peak3", "upper"): Message("fitting.advice_elderly_slope"),
    ("mu3", "upper"): Message("fitting.advice_elderly_slope"),
    ("peak3", "lower"): Message("fitting.advice_working_life"),
    ("mu3", "lower"): Message("fitting.advice_working_life"),
    ("lambda2", "upper"): Message("fitting.advice_jump"),
    ("alpha1", "lower"): Message("fitting.advice_flat_child"),
    ("alpha1", "upper"): Message("fitting.advice_steep_child"),
    ("lambda4", "lower"): Message("fitting.advice_flat_elderly"),
    ("lambda4", "upper"): Message("fitting.advice_steep_elderly"),
}


def on_bounds(space: Space, point: Floats, settings: Settings) -> Iterator[Message]:
    """Note each parameter that ended on a limit, or on a bound of the user's."""
    sides = {"lower": space.lower[0], "upper": space.upper[0]}
    for component, slot in space.family.slots.items():
        for index in range(slot.start, slot.stop):
            parameter = space.parameters[index]
            if not space.is_free[index] or (index > slot.start and _is_absent(space, point, slot)):
                continue
            for (side, ends), limit in zip(sides.items(), space.limits[:, index], strict=True):
                if abs(point[index] - ends[index]) < _AT_BOUND:
                    own = getattr(settings.constraint(parameter.name), side) is not None
                    yield _about(space, [index], _bound(component, parameter, side, limit, own))


def poorly_determined(space: Space, point: Floats, spread: Floats) -> Iterator[Message]:
    """Note the slopes and ages whose standard errors are large. `spread` is their covariance."""
    errors = np.sqrt(np.maximum(np.diag(spread), 0))
    inside = (point > space.lower[0] + _AT_BOUND) & (point < space.upper[0] - _AT_BOUND)
    vague = [
        index
        for slot in space.family.slots.values()
        if not _is_absent(space, point, slot)
        for index in range(slot.start + 1, slot.stop)
        if inside[index] and errors[index] > _VAGUE[space.parameters[index].role]
    ]
    if vague:
        named = [_named(space.parameters[index]) for index in vague]
        message = Message("fitting.poorly_determined", parameters=named, count=len(named))
        yield _about(space, vague, message)


def far_from_peaks(curve: Curve) -> Iterator[Message]:
    """Note each position mu that could be mistaken for the age of its peak."""
    values = {**curve.search_parameters, **curve.parameters}
    for classic, search in zip(curve.family.classic, curve.family.search, strict=True):
        if classic.role == "age" and abs(values[classic.name] - values[search.name]) > _DISTANT:
            yield Message.note(
                "fitting.far_from_peak",
                parameter=_named(classic),
                age=values[search.name],
                about=[classic.name],
            )


def _bound(component: Component, parameter: Parameter, side: str, limit: float, own: bool) -> Message:
    if own:
        id = "fitting.at_your_lower_bound" if side == "lower" else "fitting.at_your_upper_bound"
        return Message(id, parameter=_named(parameter), limit=limit)
    if parameter.role == "height" and len(component.search) > 1:
        label, name = Message.label(component.label), component.classic[0].name
        return Message("fitting.no_height", component=label, name=name)
    id = "fitting.at_lower_limit" if side == "lower" else "fitting.at_upper_limit"
    message = Message(id, parameter=_named(parameter), limit=limit)
    advice = _ADVICE.get((parameter.name, side))
    return sentences([message, advice]) if advice else message


def _about(space: Space, indices: Iterable[int], message: Message) -> Message:
    """Make a note on these parameters, under both their classic names and their search names."""
    family = space.family
    names = {kind[index].name for index in indices for kind in (family.classic, family.search)}
    return Message.note(message.id, **message.arguments, about=sorted(names))


def _is_absent(space: Space, point: Floats, slot: slice) -> bool:
    return bool(space.values(point)[slot.start] < 1e-9)


def _named(parameter: Parameter) -> Message:
    return Message("fitting.parameter", label=Message.label(parameter.label), name=parameter.name)
