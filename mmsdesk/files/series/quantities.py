"""Deciding whether each series is migrants, a population or rates."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from mmsdesk.files.cells.headings import quantity_of, rate_base, subject
from mmsdesk.files.options import ImportOptions
from mmsdesk.files.series.non_flows import without_non_flows
from mmsdesk.files.series.values_by_age import Series, ValuesByAge
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.names import find_name, folded, listing
from mmsdesk.model.schedule import QUANTITIES

_MOST_OFFERED = 40
# By quantity, the notes on a guess for values without and with headings.
_GUESSES = {
    "migrants": ("series.taken_as_migrants", "series.columns_taken_as_migrants"),
    "rate": ("series.taken_as_rates", "series.columns_taken_as_rates"),
}
_CHOSEN_TWICE = {
    ("migrants", "population"): "series.both_migrants_and_population",
    ("migrants", "rate"): "series.both_migrants_and_rate",
    ("population", "rate"): "series.both_population_and_rate",
}


def with_quantities(data: ValuesByAge, options: ImportOptions) -> ValuesByAge:
    """Give each series its quantity: from the options, else its labels, else its values."""
    data = without_non_flows(_as_chosen(_as_labelled(data), options), options)
    return _per_person(_as_judged(data, are_rates=options.rate_per is not None), options.rate_per)


def _as_judged(data: ValuesByAge, are_rates: bool) -> ValuesByAge:
    # A whole table at once: a small district's rates can be all zeros, and its neighbours' fractions.
    unknown: dict[tuple[int, str], list[Series]] = defaultdict(list)
    for series in data.series:
        if series.quantity is None:
            unknown[series.table, series.heading].append(series)
    judged = {column: "rate" if are_rates else _judged(members) for column, members in unknown.items()}
    usual = {table: quantity for (table, _), quantity in judged.items() if quantity}
    guesses = {column: quantity or usual.get(column[0], "migrants") for column, quantity in judged.items()}
    notes = []
    for quantity, (unheaded, headed) in _GUESSES.items():
        if columns := [heading for (_, heading), guess in guesses.items() if guess == quantity]:
            id = headed if any(columns) else unheaded
            notes.append(Message.note(id, headings=listing(columns, 6)))
    return data.then(
        (s if s.quantity else replace(s, quantity=guesses[s.table, s.heading]) for s in data.series), notes
    )


def _per_person(data: ValuesByAge, declared: float | None) -> ValuesByAge:
    """Rates per 100 or 1,000, as the user or else their heading says, as rates per person."""
    if declared is not None and not 0 < declared < np.inf:
        raise InputError.of("series.bad_rate_base", base=declared)
    by_base: dict[float | None, list[Series]] = defaultdict(list)
    for series in data.series:
        if series.quantity == "rate":
            by_base[declared or _stated_base(series)].append(series)
    notes = [Message.warning("series.no_rates")] * (declared is not None and not by_base)
    divided: dict[Series, Series] = {}
    for base, members in by_base.items():
        values = np.concatenate([series.values for series in members])
        if base is None:
            if (values > 1).sum() > (values > 0).sum() / 2:
                notes.append(Message.warning("series.rates_above_1"))
        elif declared is None and base == 100 and not (values >= 1).any():
            # A spreadsheet shows 5% and holds 0.05.
            notes.append(Message.warning("series.percentages_below_1"))
        else:
            notes.append(Message.note("series.rates_divided", base=base))
            divided |= {series: replace(series, values=series.values / base) for series in members}
    return data.then((divided.get(series, series) for series in data.series), notes)


def _stated_base(series: Series) -> int | None:
    # In a table of named schedules, the keys only recall the headings of an earlier file.
    return next(filter(None, map(rate_base, [series.heading] if series.name else series.labels)), None)


def as_populations(data: ValuesByAge, wanted: str | None) -> ValuesByAge:
    """The series of a population file: those chosen or labelled as a population, else all of them."""
    options = ImportOptions(population=wanted)
    data = _as_chosen(_as_labelled(data), options)
    chosen = data.then(replace(series, quantity="population") for series in data.populations or data.series)
    return without_non_flows(chosen, options)


def _judged(members: list[Series]) -> str | None:
    values = np.concatenate([series.values for series in members])
    values = np.abs(values[np.isfinite(values) & (values != 0)])
    if not len(values):
        return None
    return "rate" if (values < 1).mean() > 0.75 else "migrants"


def _as_labelled(data: ValuesByAge) -> ValuesByAge:
    """Take the quantity from a row's label or a sheet's name, where no heading has given it."""

    def labelled(series: Series) -> Series:
        if series.quantity:
            return series
        found = "rate" if _stated_base(series) else next(filter(None, map(quantity_of, series.labels[::-1])), None)
        return replace(series, quantity=found) if found else series

    found = list(map(labelled, data.series))
    populations = [
        label
        for before, after in zip(data.series, found, strict=True)
        if after is not before and after.quantity == "population"
        for label in after.keys.values()
        if quantity_of(label)
    ]
    note = Message.note("series.taken_as_population", labels=listing(populations))
    return data.then(found, [note] * bool(populations))


def _as_chosen(data: ValuesByAge, options: ImportOptions) -> ValuesByAge:
    """Give the named series their quantity, and drop the others that could have played their part."""
    wanted = {quantity: name for quantity in QUANTITIES if (name := getattr(options, quantity)) is not None}
    if not wanted:
        return data
    chosen: dict[Series, Series] = {}
    for quantity, name in wanted.items():
        label, members = _named(data, name)
        if members[0] in chosen and all(series in chosen for series in members):
            raise InputError.of(_CHOSEN_TWICE[str(chosen[members[0]].quantity), quantity], label=label)
        spent = _keys_that_name(members, data) if quantity == "population" else []
        for series in members:
            own = [key for key, value in series.keys.items() if value == label][-1:]
            is_shared = quantity == "population" or not subject(label)
            chosen[series] = replace(series.without(spent + own * is_shared), quantity=quantity)
    flow_chosen = bool(wanted.keys() - {"population"})
    return data.then(
        chosen.get(series, series)
        for series in data.series
        if series in chosen or not ("population" in wanted if series.quantity == "population" else flow_chosen)
    )


def nameable_labels(data: ValuesByAge) -> tuple[str, ...]:
    """What to offer as migrants, population or rates: headings, then the values of keys that have few."""
    values: dict[str, dict[str, None]] = defaultdict(dict)
    for series in data.series:
        for key, value in series.keys.items():
            values[key][value] = None
    few = [value for found in reversed(values.values()) if len(found) <= _MOST_OFFERED for value in found]
    return tuple(filter(None, dict.fromkeys([*(series.heading for series in data.series), *few])))


def _named(data: ValuesByAge, name: str) -> tuple[str, list[Series]]:
    """The label that the user means, and its series. A column's “Total” goes before a row's."""
    labels = dict.fromkeys(series.heading for series in data.series)
    labels |= dict.fromkeys(value for series in data.series for value in series.keys.values())
    known = any(folded(label) == folded(name) for label in labels)
    label = find_name(name, labels if known else nameable_labels(data), "values")
    if members := [series for series in data.series if series.heading == label]:
        return label, members
    holders = {key for series in data.series for key, value in series.keys.items() if value == label}
    key = next(key for key in reversed(data.keys) if key in holders)
    return label, [series for series in data.series if series.keys.get(key) == label]


def _keys_that_name(members: list[Series], data: ValuesByAge) -> list[str]:
    """Keys, such as a code above a heading, with one value that these series have and no others."""
    inside = set(members)
    others = [series for series in data.series if series not in inside]
    return [
        key
        for key, value in members[0].keys.items()
        if others
        and all(series.keys.get(key) == value for series in members)
        and all(series.keys.get(key) != value for series in others)
    ]
