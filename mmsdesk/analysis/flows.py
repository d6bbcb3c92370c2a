"""A flow split by reason: finding the key, and adding schedules up to parts and a whole."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mmsdesk.analysis.observed import is_total
from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.schedule import Schedule, key_names

_CAUSE_KEY = re.compile(r"(?<![a-z])(cause|reason|motive|purpose)", re.IGNORECASE)
_CAUSE_VALUE = re.compile(r"\b(education|study|employment|work|job|marriage|housing|health|family)\b", re.IGNORECASE)
_SAME_POPULATION = 0.005  # Allows for rounding.


class Piece(NamedTuple):
    """A part, or the whole, with the user's schedules that were added to make it."""

    schedule: Schedule
    sources: tuple[Schedule, ...]
    one_cause: bool


class Split(NamedTuple):
    parts: dict[str, Piece]
    whole: Piece
    flows: int


def cause_key(schedules: Sequence[Schedule], chosen: str | None) -> str:
    keys = key_names(schedules)
    if chosen is not None:
        if chosen not in keys:
            raise InputError.of("analysis.no_such_key" if keys else "analysis.no_keys", name=chosen, keys=keys)
        return chosen
    named = [key for key in keys if _CAUSE_KEY.search(key)]
    values = {key: {each.keys.get(key, "") for each in schedules} for key in keys}
    likely = named or [key for key in keys if sum(bool(_CAUSE_VALUE.search(value)) for value in values[key]) > 1]
    if not likely:
        advice = Message("analysis.choose_a_key", keys=keys) if keys else Message("analysis.no_key_to_choose")
        raise InputError.of("analysis.needs_cause_key", advice=advice)
    return likely[0]


def split(schedules: Sequence[Schedule], key: str) -> Split:
    """Schedules that agree in every other key are one flow. Several flows are pooled, cause by cause."""
    flows = _flows(schedules, key)
    causes = [cause for cause in dict.fromkeys(each.keys[key] for each in schedules) if not is_total(cause)]
    if len(causes) < 2:
        raise InputError.of("analysis.too_few_causes", key=key)
    members = {cause: [flow[cause] for flow in flows if cause in flow] for cause in causes}
    totals = [[each for cause, each in flow.items() if is_total(cause)][:1] or list(flow.values()) for flow in flows]
    whole = [each for total in totals for each in total]

    first = schedules[0]
    exposure: Floats | None = None
    if first.kind == "counts":
        exposure = np.sum([next(iter(flow.values())).quantities["population"] for flow in flows], axis=0)
    elif first.kind == "proportions":
        # Each part is a share of all the migrants, so that the parts add up to the whole.
        exposure = np.nansum(_sum(whole, "migrants")) * first.widths

    def piece(name: str, sources: list[Schedule]) -> Piece:
        if len(flows) == len(sources) == 1 and first.kind != "proportions":
            made = sources[0]
        elif exposure is None:
            made = Schedule(first.ages, rate=_sum(sources, "rate") / len(flows), name=name)
        else:
            made = Schedule(first.ages, migrants=_sum(sources, "migrants"), population=exposure, name=name)
        return Piece(made, tuple(sources), len({each.keys[key] for each in sources}) == 1)

    return Split({cause: piece(cause, members[cause]) for cause in causes}, piece("all causes", whole), len(flows))


def _sum(schedules: Sequence[Schedule], quantity: str) -> Floats:
    return np.sum([each.quantities[quantity] for each in schedules], axis=0)


def _flows(schedules: Sequence[Schedule], key: str) -> list[dict[str, Schedule]]:
    flows: dict[frozenset[tuple[str, str]], dict[str, Schedule]] = {}
    first = schedules[0]
    for each in schedules:
        if (each.ages, each.kind) != (first.ages, first.kind):
            raise InputError.of("analysis.causes_differ", name=each.name, other=first.name)
        flow = flows.setdefault(frozenset(pair for pair in each.keys.items() if pair[0] != key), {})
        if twin := flow.get(each.keys[key]):
            raise InputError.of("analysis.twins", name=twin.name, other=each.name)
        other = next(iter(flow.values()), each)
        if each.kind == "counts" and not np.allclose(
            each.quantities["population"], other.quantities["population"], rtol=_SAME_POPULATION, equal_nan=True
        ):
            raise InputError.of("analysis.populations_differ", name=other.name, other=each.name, key=key)
        flow[each.keys[key]] = each
    return list(flows.values())
