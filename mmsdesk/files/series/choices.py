"""The series that the user named as migrants, a population, rates or net migration."""

from collections import defaultdict
from typing import NamedTuple

from mmsdesk.files.cells.headings import subject
from mmsdesk.files.options import ImportOptions
from mmsdesk.files.series.values_by_age import Series, ValuesByAge
from mmsdesk.model.errors import InputError
from mmsdesk.model.names import find_name, folded

_MOST_OFFERED = 40
_CHOOSABLE = ("migrants", "population", "rate", "net")
_CHOSEN_TWICE = {
    ("migrants", "population"): "series.both_migrants_and_population",
    ("migrants", "rate"): "series.both_migrants_and_rate",
    ("population", "rate"): "series.both_population_and_rate",
}


class Choices(NamedTuple):
    """What the user said that series are, by name or by the role of their column."""

    quantities: dict[Series, str]
    # The keys that did nothing but name a series.
    spent: dict[Series, list[str]]
    # The quantities that were asked for by name, so that others of their kind are left out.
    named: set[str]


def choices_in(data: ValuesByAge, options: ImportOptions) -> Choices:
    """Find the series that the options name, or raise an error that lists the names there are."""
    wanted = {quantity: name for quantity in _CHOOSABLE if (name := getattr(options, quantity)) is not None}
    chosen: dict[Series, str] = {}
    spent: dict[Series, list[str]] = {}
    for quantity, name in wanted.items():
        label, members = _named(data, name)
        if all(series in chosen for series in members):
            id = _CHOSEN_TWICE.get((chosen[members[0]], quantity), "series.both_net_and_other")
            raise InputError.of(id, label=label)
        naming = _keys_that_name(members, data) if quantity == "population" else []
        is_shared = quantity == "population" or not subject(label)
        for series in members:
            own = [key for key, value in series.keys.items() if value == label][-1:]
            chosen[series], spent[series] = quantity, naming + own * is_shared
    if roles := {(each.sheet, each.position): each.role for each in options.column_roles if each.role in _CHOOSABLE}:
        for series in data.series:
            if role := roles.get((series.cells.sheet, int(series.cells.columns[0]))):
                chosen.setdefault(series, role)
    return Choices(chosen, spent, set(wanted))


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
