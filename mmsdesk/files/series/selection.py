"""Keeping some of the series, and adding them up over a key."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from mmsdesk.files.cells.headings import names_time, names_total, subject, year_in
from mmsdesk.files.series.values_by_age import COLUMN_KEY, COUNTED_KEY, NAME_KEY, SHEET_KEY, Series, ValuesByAge
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.names import find_name, find_value, folded, listing
from mmsdesk.model.places import Cells


def _labels(series: Series) -> dict[str, str]:
    return {folded(key): value for key, value in series.named_keys.items()}


def select(data: ValuesByAge, where: Iterable[tuple[str, str]]) -> ValuesByAge:
    """The series that have one of the wanted values of each key. The flows or the population may lack a key."""
    if not (where := list(where)):
        return data
    labels = [_labels(series) for series in data.series]
    keys = [key for key in data.keys if key != COUNTED_KEY] + [NAME_KEY] * any(series.name for series in data.series)
    wanted: dict[str, set[str]] = defaultdict(set)
    for name, value in where:
        key = find_name(name, keys, "key")
        present = dict.fromkeys(found.get(folded(key), "") for found in labels)
        wanted[folded(key)].add(folded(find_value(value, present, key)))

    of_flows = {key for series in data.flows for key in _labels(series)} & wanted.keys()
    subjects = {key: {"", *map(subject, values)} for key, values in wanted.items()}

    def is_wanted(series: Series, found: dict[str, str]) -> bool:
        if series.quantity != "population":
            return all(folded(found.get(key, "")) in wanted[key] for key in of_flows)
        return all(subject(found.get(key, "")) in values for key, values in subjects.items())

    kept = [series for series, found in zip(data.series, labels, strict=True) if is_wanted(series, found)]
    if all(series.quantity == "population" for series in kept):
        conditions = [f"{key}={value}" for key, value in where]
        raise InputError.of("series.none_selected", conditions=conditions)
    return data.then(kept)


def sum_over(data: ValuesByAge, names: Iterable[str]) -> ValuesByAge:
    for name in names:
        find_name(name, (key for key in data.keys if key != COUNTED_KEY), "key")
        if {"net", "net_rate"} <= {series.quantity for series in data.series}:
            counts = (series for series in data.series if series.quantity != "net_rate")
            data = data.then(counts, [Message.warning("series.net_rates_not_added")])
        data = _summed_over(data, [key for key in data.keys if folded(key) == folded(name)])
    return data


def _summed_over(data: ValuesByAge, keys: list[str]) -> ValuesByAge:
    """Add up over one key. `keys` has its spellings, which may differ between two files."""
    groups: dict[object, list[tuple[str, Series]]] = defaultdict(list)
    for series in data.series:
        label = next((series.keys[key] for key in keys if key in series.keys), "")
        rest = replace(series.without(keys), name="") if label else series
        identity = (rest.name, frozenset(rest.keys.items()), rest.quantity) if label else series
        groups[identity].append((label, rest))
    sums, notes = [], []
    years = _years(keys[0], [label for group in groups.values() for label, _ in group])
    one_population = data.populations and not any(key in each.keys for each in data.populations for key in keys)
    for group in groups.values():
        parts = [series for label, series in group if not names_total(label)] or [group[0][1]]
        if len(parts) < len(group):
            totals = listing(label for label, _ in group if names_total(label))
            notes.append(Message.warning("series.total_left_out", labels=totals, key=keys[0]))
        if len(parts) > 1 and parts[0].quantity == "population" and years < 2 and _all_equal(parts):
            notes.append(Message.warning("series.population_counted_once", key=keys[0]))
            parts = parts[:1]
        if len(parts) > 1 and parts[0].is_rate:
            notes.append(Message.warning("series.rates_added", key=keys[0]))
        if any(part.ages != parts[0].ages for part in parts):
            notes.append(Message.warning("series.uneven_sum", key=keys[0]))
        total = parts[0] if len(parts) == 1 else _total(parts)
        if years > 1 and one_population and total.quantity in ("migrants", "net"):
            # A list that leaves out its zeros has no series for a year in which nobody moved.
            is_sparse = any((part.cells.rows < 0).any() for part in parts)
            added = years if is_sparse else _years(keys[0], [label for label, _ in group])
            total = replace(total, years_added=max(added, 1))
            notes.append(Message.warning("series.population_counted_yearly", key=keys[0]))
        sums.append(total)
    return data.then(sums, dict.fromkeys(notes))


def _years(key: str, labels: list[str]) -> int:
    """Count the different years in the labels of a key, if it is the time of observation."""
    found = {label for label in labels if label and not names_total(label)}
    years = set(map(year_in, found))
    if names_time(key):
        return len(found if None in years else years)
    is_unnamed = key.startswith((COLUMN_KEY, SHEET_KEY, "column ", "group"))
    return len(years) if is_unnamed and None not in years else 0


def _all_equal(parts: list[Series]) -> bool:
    """Tell whether the series share some ages and have equal values at all of those."""
    seen: dict[object, float] = {}
    known = [
        (slot, value)
        for part in parts
        for slot, value in zip(part.slots, part.values.tolist(), strict=True)
        if value == value
    ]
    return all(seen.setdefault(slot, value) == value for slot, value in known) and len(seen) < len(known)


def _total(parts: list[Series]) -> Series:
    """Add up the series. A sum is missing if any part is.

    Each sum takes the cell of its worst part, so that a message points there.
    """
    if any(part.ages != parts[0].ages for part in parts):
        slots = sorted({slot for part in parts for slot in part.slots}, key=lambda slot: (slot[0].order, slot[1]))
        parts = [part.at(slots) for part in parts]
    values = np.array([part.values for part in parts])
    present = np.array([part.age_cells.rows >= 0 for part in parts]) | (values == 0)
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
    # A negative part of a gross flow must not hide inside a positive sum.
    is_faulty = (values < 0).any(axis=0) & ~np.isnan(total) & (not parts[0].is_net)
    return replace(
        parts[0],
        values=np.where(is_faulty, values[worst, everywhere], total),
        cells=of_worst([part.cells for part in parts]),
        age_cells=of_worst([part.age_cells for part in parts]),
        unreadable={row: text for part in reversed(parts) for row, text in part.unreadable.items()},
    )
