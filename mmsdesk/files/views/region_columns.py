"""The columns of a table of regions: what each one counts, and which region its moves go to."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from mmsdesk.files.cells.region_headings import column_named
from mmsdesk.files.series.units import in_persons
from mmsdesk.files.series.values_by_age import COUNTED_KEY, Series, ValuesByAge
from mmsdesk.model.errors import InputError
from mmsdesk.model.names import find_name, folded, listing
from mmsdesk.projection.regions import EVENTS, Column, RegionTable, Role


def headed_by_column(data: ValuesByAge, named: Iterable[str]) -> ValuesByAge:
    """Head each series with what it counts, whether a column, a key or a sheet says so.

    `named` are the headings to which the user has given a role.
    """
    given = set(map(folded, named))

    def known(labels: Iterable[str]) -> int:
        roles = {folded(each) if folded(each) in given else column_named(each).role for each in labels}
        return len(roles - {"ignored"})

    labels = {key: {series.keys.get(key, "") for series in data.series} for key in data.keys}
    key = max(labels, key=lambda each: known(labels[each]), default=None)
    if key is None or known(labels[key]) < 2:
        headings = [series.heading for series in data.series]
        id = "regions.other_values" if any(headings) else "regions.unnamed_values"
        raise InputError.of(id, headings=listing(headings))
    series = []
    for each in (each for each in data.series if key in each.keys):
        keys = {**each.without([key]).named_keys, COUNTED_KEY: each.keys[key]}
        series.append(replace(each, keys=keys, heading=each.keys[key], name="", quantity=None))
    return data.then(series)


def columns_of(
    members: Sequence[Series],
    roles: Mapping[str, Role],
    rate_per: float | None,
) -> list[Column]:
    """Return a column for each heading. `roles` are those that the user gave, by heading."""
    labels = frozenset(label for series in members for label in series.keys.values())
    columns = {series.heading: column_named(series.heading, labels) for series in members}
    for wanted, role in roles.items():
        heading = find_name(wanted, columns, "column")
        rivals = [each for each in columns.values() if each.role == role]
        columns |= {each.heading: each._replace(role="ignored") for each in rivals}
        columns[heading] = columns[heading]._replace(role=role, destination=None)
    if rate_per:
        events = [each for each in columns.values() if each.role in EVENTS]
        rates = [each for each in events if each.per] or events
        columns |= {each.heading: each._replace(per=float(rate_per)) for each in rates}
    return list(columns.values())


def columns_of_rates(members: Sequence[Series], columns: Sequence[Column]) -> list[Column]:
    """Return the columns of events that hold rates, going by their headings or their values."""
    values: dict[str, list[np.ndarray]] = {each.heading: [] for each in columns if each.role in EVENTS}
    for series in members:
        values.get(series.heading, []).append(series.values)

    def holds_fractions(heading: str) -> bool:
        found = np.nan_to_num(np.concatenate(values[heading]))
        return bool((found % 1).any() and found.max() < 1)

    events = (each for each in columns if each.role in EVENTS)
    return [each for each in events if each.per or holds_fractions(each.heading)]


def with_population_unit(data: ValuesByAge, columns: Sequence[Column], unit: float) -> ValuesByAge:
    """Multiply the table's own population by its unit, such as 1,000."""
    headings = {each.heading for each in columns if each.role == "population"}
    return data.then(in_persons(each, unit) if each.heading in headings else each for each in data.series)


def with_destinations(
    table: RegionTable,
    pairs: Iterable[tuple[str, str]],
    population_elsewhere: bool,
) -> RegionTable:
    """Give columns of moves their regions.

    A pair is a column, by its heading or its destination, and a region, in either order. With a
    population from elsewhere, any other pair is a label and the population's name for it.
    """
    spare = [(at, each) for at, each in enumerate(table.columns) if each.role in ("moves", "ignored")]
    names = {name: at for at, column in spare for name in (column.heading, column.destination) if name}
    for first, second in pairs:
        if table.region_named(first) and not table.region_named(second):
            first, second = second, first
        is_column = folded(first) in map(folded, names) and table.region_named(second)
        if is_column or not population_elsewhere:
            region = table.region_named(second) or find_name(second, table.regions, "region")
            position = names[find_name(first, names, "column")]
            table = table.with_columns([position], role="moves", destination=region)
    # A column that is headed by just a region's name holds the moves to it.
    for at, column in spare:
        if table.columns[at].role == "ignored" and table.region_named(column.heading):
            table = table.with_columns([at], role="moves", destination=column.heading)
    return table
