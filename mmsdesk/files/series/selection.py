"""Keeping some of the records, and adding them up over a key."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from mmsdesk.files.cells.headings import names_total, subject
from mmsdesk.files.series.records import NAME_KEY, Records, Series
from mmsdesk.model.errors import InputError
from mmsdesk.model.names import find_name, find_value, folded, listing
from mmsdesk.model.places import Cells


def _labels(series: Series) -> dict[str, str]:
    return {folded(key): value for key, value in series.named_keys.items()}


def select(records: Records, where: Iterable[tuple[str, str]]) -> Records:
    """The series that have one of the wanted values of each key. The flows or the population may lack a key."""
    if not (where := list(where)):
        return records
    labels = [_labels(series) for series in records.series]
    keys = records.keys + [NAME_KEY] * any(series.name for series in records.series)
    wanted: dict[str, set[str]] = defaultdict(set)
    for name, value in where:
        key = find_name(name, keys, "key")
        present = dict.fromkeys(found.get(folded(key), "") for found in labels)
        wanted[folded(key)].add(folded(find_value(value, present, key)))

    of_flows = {key for series in records.flows for key in _labels(series)} & wanted.keys()
    subjects = {key: {"", *map(subject, values)} for key, values in wanted.items()}

    def is_wanted(series: Series, found: dict[str, str]) -> bool:
        if series.quantity != "population":
            return all(folded(found.get(key, "")) in wanted[key] for key in of_flows)
        return all(subject(found.get(key, "")) in values for key, values in subjects.items())

    kept = [series for series, found in zip(records.series, labels, strict=True) if is_wanted(series, found)]
    if all(series.quantity == "population" for series in kept):
        raise InputError(f"No schedule has {' and '.join(f'{key}={value}' for key, value in where)}.")
    return records.then(kept)


def sum_over(records: Records, names: Iterable[str]) -> Records:
    for name in names:
        find_name(name, records.keys, "key")
        records = _summed_over(records, [key for key in records.keys if folded(key) == folded(name)])
    return records


def _summed_over(records: Records, keys: list[str]) -> Records:
    """`keys` are one key, as the files of migrants and population each spell it."""
    groups: dict[object, list[tuple[str, Series]]] = defaultdict(list)
    for series in records.series:
        label = next((series.keys[key] for key in keys if key in series.keys), "")
        rest = replace(series.without(keys), name="") if label else series
        identity = (rest.name, frozenset(rest.keys.items()), rest.quantity) if label else series
        groups[identity].append((label, rest))
    sums, notes = [], []
    for group in groups.values():
        parts = [series for label, series in group if not names_total(label)] or [group[0][1]]
        if len(parts) < len(group):
            totals = str(listing(label for label, _ in group if names_total(label)))
            notes.append(f"{totals} was left out of the sum over {keys[0]}, so as not to count twice.")
        if len(parts) > 1 and parts[0].quantity == "population" and _all_equal(parts):
            notes.append(f"A population that is the same for every {keys[0]} was counted once.")
            parts = parts[:1]
        if len(parts) > 1 and parts[0].quantity == "rate":
            notes.append(f"Rates were added over {keys[0]}, which is right only if they share one population.")
        if any(part.ages != parts[0].ages for part in parts):
            notes.append(f"Some ages have no row for some {keys[0]}. Their sums are of the rows that exist.")
        sums.append(parts[0] if len(parts) == 1 else _total(parts))
    return records.then(sums, dict.fromkeys(notes))


def _all_equal(parts: list[Series]) -> bool:
    """Wherever they have the same age."""
    seen: dict[object, float] = {}
    records = [
        (slot, value)
        for part in parts
        for slot, value in zip(part.slots, part.values.tolist(), strict=True)
        if value == value
    ]
    return all(seen.setdefault(slot, value) == value for slot, value in records) and len(seen) < len(records)


def _total(parts: list[Series]) -> Series:
    """A sum is missing where any part is. Its cell is its worst part's, so that a message points there."""
    if any(part.ages != parts[0].ages for part in parts):
        slots = sorted({slot for part in parts for slot in part.slots}, key=lambda slot: (slot[0].order, slot[1]))
        parts = [part.at(slots) for part in parts]
    values = np.array([part.values for part in parts])
    present = np.array([part.age_cells.rows >= 0 for part in parts])
    badness = present.astype(int) + (values < 0)
    for index, part in enumerate(parts):
        badness[index, list(part.unreadable)] = 3
    worst, everywhere = badness.argmax(axis=0), np.arange(len(parts[0].ages))

    def of_worst(cells: list[Cells]) -> Cells:
        same_sheet = np.array([found.sheet == cells[0].sheet for found in cells])[worst]
        rows = np.where(same_sheet, np.array([found.rows for found in cells])[worst, everywhere], -1)
        return Cells(cells[0].sheet, rows, np.array([found.columns for found in cells])[worst, everywhere])

    with np.errstate(invalid="ignore", over="ignore"):
        total = np.where(present, values, 0).sum(axis=0)
    return replace(
        parts[0],
        # A negative part must not hide inside a positive sum.
        values=np.where((values < 0).any(axis=0) & ~np.isnan(total), values[worst, everywhere], total),
        cells=of_worst([part.cells for part in parts]),
        age_cells=of_worst([part.age_cells for part in parts]),
        unreadable={row: text for part in reversed(parts) for row, text in part.unreadable.items()},
    )
