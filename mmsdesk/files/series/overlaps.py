"""Setting aside age groups that repeat what other groups hold, and checking the file's own totals."""

import math
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise

import numpy as np

from mmsdesk.files.series.values_by_age import Series, ValuesByAge
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.arrays import Floats
from mmsdesk.model.messages import Message
from mmsdesk.model.names import listing

_ROUNDING_UNITS = (100_000, 10_000, 1000, 100, 50, 10, 5, 3, 1, 0.1, 0.01, 0.001)
# Fewer values than this can all be multiples of 5 or 10 by chance.
_ENOUGH_TO_SHOW_ROUNDING = 8


@lru_cache(maxsize=1024)
def are_apart(ages: tuple[AgeGroup, ...]) -> bool:
    """Whether no two of these sorted groups share an age."""
    return all(before.end <= after.first for before, after in pairwise(ages))


def without_overlaps(data: ValuesByAge) -> ValuesByAge:
    """Keep one level of ages where groups lie inside another.

    Repeated and crossing groups stay, so that they can be reported as faults.
    """
    kept, broad, partial = [], set[AgeGroup](), set[AgeGroup]()
    for series in data.series:
        if not are_apart(series.ages):
            known = ~np.isnan(series.values)
            known[list(series.unreadable)] = True
            wide, narrow = _redundant(series.ages, known.tobytes())
            broad |= wide
            partial |= narrow
            series = series.at([slot for slot in series.slots if slot[0] not in wide and slot[0] not in narrow])
        kept.append(series)
    notes = []
    if broad:
        notes.append(Message.warning("series.broad_groups", ages=age_listing(broad, 8)))
    if partial:
        notes.append(Message.warning("series.partial_groups", ages=age_listing(partial, 8)))
    return data.then(kept, notes)


def age_listing(ages: Iterable[AgeGroup], most: int) -> Message:
    """List age groups for a message, from the youngest."""
    return listing((age.label for age in sorted(ages, key=lambda age: age.order)), most)


@lru_cache(maxsize=1024)
def _redundant(ages: tuple[AgeGroup, ...], known: bytes) -> tuple[frozenset[AgeGroup], frozenset[AgeGroup]]:
    """The broad groups that finer ones replace, and the finer ones that are too few to replace theirs."""
    with_value = {age for age, has_value in zip(ages, known, strict=True) if has_value}
    kept, broad, partial = set[AgeGroup](), set[AgeGroup](), set[AgeGroup]()
    for group in sorted(set(ages), key=lambda age: (age.end - age.first, age.last is None)):
        inside = {age for age in kept if group.first <= age.first and age.end <= group.end}
        covered = len({year for age in inside & with_value for year in range(age.first, age.end)})
        # An open group is never fitted, so any finer value is worth more.
        needed = 0 if group.last is None else (group.end - group.first) / 2
        if inside and (covered > needed or group not in with_value):
            broad.add(group)
        elif inside and all(age.first == age.last for age in ages if age != group and age.last is not None):
            kept.add(group)  # One group among single years is a mistyped label, and stays as a fault.
        else:
            partial |= inside
            kept = kept - inside | {group}
    return frozenset(broad), frozenset(partial)


def with_totals_checked(data: ValuesByAge) -> ValuesByAge:
    """Warn of totals over all ages that differ from their parts by more than rounding."""
    checked = [s for s in data.series if not s.is_rate and math.isfinite(s.total) and not s.is_blank]
    wrong = [series for series in checked if _disagrees(series)]
    if not wrong:
        return data.then(data.series, [Message.note("series.totals_agree")] * bool(checked))
    examples = [
        Message(
            "series.total_of_series" if series.label else "series.total_of_table",
            label=series.label,
            total=series.total,
            sum=np.nansum(_parts(series)),
        )
        for series in wrong[:3]
    ]
    warning = Message.warning("series.totals_disagree", count=len(wrong), examples=examples)
    return data.then(data.series, [warning])


def _parts(series: Series) -> Floats:
    return series.values if math.isnan(series.unknown_age) else np.append(series.values, series.unknown_age)


def _disagrees(series: Series) -> bool:
    parts = _parts(series)
    known = parts[np.isfinite(parts)]
    excess = float(known.sum()) - series.total
    if excess == 0 or (excess < 0 and len(known) < len(parts)):
        return False
    # Rounding errors mostly cancel: the root of their number is over three standard deviations of their sum.
    roundings = min((len(known) + 1) / 2, math.sqrt(len(known) + 1))
    return abs(excess) > _rounding_unit(known) * roundings


def _rounding_unit(values: Floats) -> float:
    can_be_coarse = np.count_nonzero(values) >= _ENOUGH_TO_SHOW_ROUNDING
    for unit in _ROUNDING_UNITS:
        if (unit <= 1 or can_be_coarse) and np.abs(values / unit - (values / unit).round()).max(initial=0) < 1e-6:
            return unit
    return _ROUNDING_UNITS[-1]
