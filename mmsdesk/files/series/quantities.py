"""Deciding whether each series is migrants, a population or rates."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from mmsdesk.files.cells.headings import quantity_of, rate_base, subject
from mmsdesk.files.options import ImportOptions, Remark
from mmsdesk.files.series.non_flows import without_non_flows
from mmsdesk.files.series.records import Records, Series
from mmsdesk.model.errors import InputError
from mmsdesk.model.names import find_name, folded, listing
from mmsdesk.model.schedule import QUANTITIES

_MOST_OFFERED = 40


def with_quantities(records: Records, options: ImportOptions) -> Records:
    """From the options, else from labels, else from the values."""
    records = without_non_flows(_as_chosen(_as_labelled(records), options), options)
    return _per_person(_as_judged(records, are_rates=options.rate_per is not None), options.rate_per)


def _as_judged(records: Records, are_rates: bool) -> Records:
    # A whole table at once: a small district's rates can be all zeros, and its neighbours' fractions.
    unknown: dict[tuple[int, str], list[Series]] = defaultdict(list)
    for series in records.series:
        if series.quantity is None:
            unknown[series.table, series.heading].append(series)
    judged = {column: "rate" if are_rates else _judged(members) for column, members in unknown.items()}
    usual = {table: quantity for (table, _), quantity in judged.items() if quantity}
    guesses = {column: quantity or usual.get(column[0], "migrants") for column, quantity in judged.items()}
    notes = []
    for quantity, meaning in (("migrants", "numbers of migrants"), ("rate", "rates")):
        if columns := [heading for (_, heading), guess in guesses.items() if guess == quantity]:
            under = f" under {listing(columns, 6)}" if any(columns) else ""
            notes.append(Remark(f"The values{under} were taken to be {meaning}."))
    return records.then(
        (s if s.quantity else replace(s, quantity=guesses[s.table, s.heading]) for s in records.series), notes
    )


def _per_person(records: Records, declared: float | None) -> Records:
    """Rates per 100 or 1,000, as the user or else their heading says, as rates per person."""
    if declared is not None and not 0 < declared < np.inf:
        raise InputError(f"Rates cannot be per {declared:g} people. Give a number such as 100 or 1000.")
    by_base: dict[float | None, list[Series]] = defaultdict(list)
    for series in records.series:
        if series.quantity == "rate":
            by_base[declared or _stated_base(series)].append(series)
    notes = ["No values are rates, so none were divided."] * (declared is not None and not by_base)
    divided: dict[Series, Series] = {}
    for base, members in by_base.items():
        values = np.concatenate([series.values for series in members])
        if base is None:
            if (values > 1).sum() > (values > 0).sum() / 2:
                notes.append("Most rates are above 1. If they are per 100 or per 1,000 people, declare that.")
        elif declared is None and base == 100 and not (values >= 1).any():
            # A spreadsheet shows 5% and holds 0.05.
            notes.append("The rates are headed as percentages but all are below 1, so they were not divided by 100.")
        else:
            notes.append(Remark(f"Rates per {base:,g} were divided by {base:,g}."))
            divided |= {series: replace(series, values=series.values / base) for series in members}
    return records.then((divided.get(series, series) for series in records.series), notes)


def _stated_base(series: Series) -> int | None:
    # In a table of named schedules, the keys only recall the headings of an earlier file.
    return next(filter(None, map(rate_base, [series.heading] if series.name else series.labels)), None)


def as_populations(records: Records, wanted: str | None) -> Records:
    """The series of a population file: those chosen or labelled as a population, else all of them."""
    options = ImportOptions(population=wanted)
    records = _as_chosen(_as_labelled(records), options)
    chosen = records.then(replace(series, quantity="population") for series in records.populations or records.series)
    return without_non_flows(chosen, options)


def _judged(members: list[Series]) -> str | None:
    values = np.concatenate([series.values for series in members])
    values = np.abs(values[np.isfinite(values) & (values != 0)])
    if not len(values):
        return None
    return "rate" if (values < 1).mean() > 0.75 else "migrants"


def _as_labelled(records: Records) -> Records:
    """A row's label or a sheet's name can say what its values are, as a heading can."""

    def labelled(series: Series) -> Series:
        if series.quantity:
            return series
        found = "rate" if _stated_base(series) else next(filter(None, map(quantity_of, series.labels[::-1])), None)
        return replace(series, quantity=found) if found else series

    found = list(map(labelled, records.series))
    populations = str(
        listing(
            label
            for before, after in zip(records.series, found, strict=True)
            if after is not before and after.quantity == "population"
            for label in after.keys.values()
            if quantity_of(label)
        )
    )
    note = Remark(f"Values labelled {populations} were taken to be a population.")
    return records.then(found, [note] * bool(populations))


def _as_chosen(records: Records, options: ImportOptions) -> Records:
    """Give the named series their quantity, and drop the others that could have played their part."""
    wanted = {quantity: name for quantity in QUANTITIES if (name := getattr(options, quantity)) is not None}
    if not wanted:
        return records
    chosen: dict[Series, Series] = {}
    for quantity, name in wanted.items():
        label, members = _named(records, name)
        if members[0] in chosen and all(series in chosen for series in members):
            raise InputError(f"“{label}” cannot be both {chosen[members[0]].quantity} and {quantity}.")
        spent = _keys_that_name(members, records) if quantity == "population" else []
        for series in members:
            own = [key for key, value in series.keys.items() if value == label][-1:]
            is_shared = quantity == "population" or not subject(label)
            chosen[series] = replace(series.without(spent + own * is_shared), quantity=quantity)
    flow_chosen = bool(wanted.keys() - {"population"})
    return records.then(
        chosen.get(series, series)
        for series in records.series
        if series in chosen or not ("population" in wanted if series.quantity == "population" else flow_chosen)
    )


def nameable_labels(records: Records) -> tuple[str, ...]:
    """What to offer as migrants, population or rates: headings, then the values of keys that have few."""
    values: dict[str, dict[str, None]] = defaultdict(dict)
    for series in records.series:
        for key, value in series.keys.items():
            values[key][value] = None
    few = [value for found in reversed(values.values()) if len(found) <= _MOST_OFFERED for value in found]
    return tuple(filter(None, dict.fromkeys([*(series.heading for series in records.series), *few])))


def _named(records: Records, name: str) -> tuple[str, list[Series]]:
    """The label that the user means, and its series. A column's “Total” goes before a row's."""
    labels = dict.fromkeys(series.heading for series in records.series)
    labels |= dict.fromkeys(value for series in records.series for value in series.keys.values())
    known = any(folded(label) == folded(name) for label in labels)
    label = find_name(name, labels if known else nameable_labels(records), "values")
    if members := [series for series in records.series if series.heading == label]:
        return label, members
    holders = {key for series in records.series for key, value in series.keys.items() if value == label}
    key = next(key for key in reversed(records.keys) if key in holders)
    return label, [series for series in records.series if series.keys.get(key) == label]


def _keys_that_name(members: list[Series], records: Records) -> list[str]:
    """Keys, such as a code above a heading, with one value that these series have and no others."""
    inside = set(members)
    others = [series for series in records.series if series not in inside]
    return [
        key
        for key, value in members[0].keys.items()
        if others
        and all(series.keys.get(key) == value for series in members)
        and all(series.keys.get(key) != value for series in others)
    ]
