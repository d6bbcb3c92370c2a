"""Indicators as variables across schedules: what correlations, factors and clusters share."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from mmsdesk.analysis.common import Material, Request
from mmsdesk.analysis.indicators import Profile, naming, profiles
from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message

Result = TypeVar("Result")


def values_of(sample: Sequence[Profile], names: Sequence[str]) -> Floats:
    """A row for each profile, a column for each indicator."""
    return np.array([[getattr(each.indicators, name) for name in names] for each in sample], dtype=float)


def is_constant(values: Floats) -> bool:
    return bool(np.ptp(values) <= 1e-8 * np.abs(values).max())


def varying(sample: Sequence[Profile], names: Sequence[str], fewest: int) -> Floats:
    """`values_of`, if there are enough schedules and every indicator differs among them."""
    if len(sample) < fewest:
        raise InputError.of("analysis.too_few_peaks", fewest=fewest, count=len(sample))
    values = values_of(sample, names)
    if constant := [name for name, column in zip(names, values.T, strict=True) if is_constant(column)]:
        raise InputError.of("analysis.all_alike", indicators=constant)
    return values


def within_groups(
    material: Material, request: Request, names: Sequence[str], work: Callable[[list[Profile]], Result]
) -> tuple[dict[tuple[str, ...], Result], list[Message]]:
    """`work` on each group's comparable profiles. A group that cannot support it becomes a note."""
    found, notes = profiles(material, request)
    if any(each.scaled_over for each in found):
        notes += naming("analysis.scaled_otherwise", [p for p in found if not p.scaled_over])
        found = [each for each in found if each.scaled_over]
    complete = np.isfinite(values_of(found, names).sum(axis=1))
    notes += naming("analysis.no_whole_peak", [found[row] for row in np.flatnonzero(~complete)])
    samples: dict[tuple[str, ...], list[Profile]] = defaultdict(list)
    for profile, is_complete in zip(found, complete, strict=True):
        group = tuple(profile.schedule.keys.get(key, "") for key in request.by)
        samples[group] += [profile] if is_complete else []
    results, refusals = {}, []
    for group, sample in samples.items():
        material.checkpoint()
        try:
            results[group] = work(sample)
        except InputError as error:
            placed = Message("common.at", place=", ".join(group), message=error.message)
            refusals.append(placed if any(group) else error.message)
    if not results:
        raise InputError(refusals[0])
    if refusals:
        notes.append(
            Message.note("analysis.groups_refused", count=len(refusals), groups=len(samples), reasons=refusals[:3])
        )
    return results, notes
