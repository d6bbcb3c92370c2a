"""Setting aside age groups that repeat what other groups hold, and checking the file's own totals."""

import math
from functools import lru_cache
from itertools import pairwise

import numpy as np

from mmsdesk.files.options import Remark
from mmsdesk.files.series.records import Records, Series
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.arrays import Floats
from mmsdesk.model.names import listing

_ROUNDING_UNITS = (1000, 100, 50, 10, 5, 3, 1, 0.1, 0.01, 0.001)
# Fewer values than this can all be multiples of 5 or 10 by chance.
_ENOUGH_TO_SHOW_ROUNDING = 8


@lru_cache(maxsize=1024)
def are_apart(ages: tuple[AgeGroup, ...]) -> bool:
    """Whether no two of these sorted groups share an age."""
    return all(before.end <= after.first for before, after in pairwise(ages))


def without_overlaps(records: Records) -> Records:
    """Where groups lie inside another, one level is kept. Repeated and crossing groups stay, as faults."""
    kept, broad, partial = [], set[AgeGroup](), set[AgeGroup]()
    for series in records.series:
        if not are_apart(series.ages):
            known = ~np.isnan(series.values)
            known[list(series.unreadable)] = True
            wide, narrow = _redundant(series.ages, known.tobytes())
            broad |= wide
            partial |= narrow
            series = series.at([slot for slot in series.slots if slot[0] not in wide and slot[0] not in narrow])
        kept.append(series)
    reasons = (
        (broad, "Age groups that overlap finer ones were set aside"),
        (partial, "Ages that give only part of a wider group were set aside in favour of that group"),
    )
    notes = (
        f"{reason}: {listing((age.label for age in sorted(ages, key=lambda age: age.order)), 8)}."
        for ages, reason in reasons
        if ages
    )
    return records.then(kept, notes)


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


def with_totals_checked(records: Records) -> Records:
    """A note of the totals over all ages that differ from the sum of their parts by more than rounding."""
    checked = [s for s in records.series if s.quantity != "rate" and math.isfinite(s.total) and not s.is_blank]
    wrong = [series for series in checked if _disagrees(series)]
    if not wrong:
        return records.then(records.series, [Remark("No total disagrees with the sum of its ages.")] * bool(checked))
    examples = "; ".join(
        f"{f'“{series.label}”' if series.label else 'the table'} has a total of {series.total:,.10g} "
        f"but its ages add up to {np.nansum(_parts(series)):,.10g}"
        for series in wrong[:3]
    )
    count = "A total disagrees with its" if len(wrong) == 1 else f"{len(wrong):,} totals disagree with their"
    return records.then(records.series, [f"{count} parts: {examples}. The values by age were kept."])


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
