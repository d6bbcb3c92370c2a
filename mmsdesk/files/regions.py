"""Reading a table of regions, by the same first stages as schedules and so in the same layouts."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mmsdesk.files.cells.age_labels import age_label
from mmsdesk.files.cells.headings import names_total
from mmsdesk.files.cells.region_headings import column_named, holds_regions, known_columns
from mmsdesk.files.formats.sources import Source
from mmsdesk.files.options import NO_OPTIONS, ImportOptions, RoleChoice
from mmsdesk.files.progress import Progress, unwatched
from mmsdesk.files.reading import read_records
from mmsdesk.files.series.overlaps import with_totals_checked, without_overlaps
from mmsdesk.files.series.records import Records
from mmsdesk.files.series.selection import select, sum_over
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.errors import InputError
from mmsdesk.model.names import find_name, folded, listing
from mmsdesk.model.table import Value
from mmsdesk.projection.regions import EVENTS, Column, RegionTable

_LAYOUT = "A table of regions has the columns region, age, population, births, deaths and a to_REGION for each region."
_ONLY_REGION = "region"
_COUNTED = "what is counted"  # A key, so that a sum over another key keeps the columns apart.


class RegionsRead(NamedTuple):
    table: RegionTable
    notes: tuple[str, ...]


class SpareKey(InputError):
    """The table varies by something besides region and age, so one value must be kept or all added up."""

    def __init__(self, key: str, values: Sequence[str]) -> None:
        super().__init__(
            f"The table varies by {key} too: {listing(values, 4)}. Keep one with --where, or add them with --sum-over."
        )
        self.key, self.values = key, values


def is_regional(source: Source) -> bool:
    return any(map(holds_regions, source.grids))


def read_regions(
    source: Source,
    options: ImportOptions = NO_OPTIONS,
    named: Mapping[str, str | None] | None = None,
    progress: Progress = unwatched,
) -> RegionsRead:
    """`named` gives the headings of the births and the deaths, where they do not explain themselves."""
    roles = {heading: role for role, heading in {"population": options.population, **(named or {})}.items() if heading}
    # A column of zeros, or of one rate for all ages, would otherwise be taken for a code.
    values = tuple(RoleChoice(grid.sheet, at, "values") for grid in source.grids for at in known_columns(grid))
    records = read_records(source, replace(options, population=None, column_roles=values), progress)
    records = _by_column(records, roles)
    columns = _columns(records, roles, options)
    records = _with_open_group(with_totals_checked(without_overlaps(records)), source)
    if options.sum_over:
        _check_counts(records, columns)
    records = sum_over(select(records, options.where), options.sum_over)
    key = _region_key(records, columns)
    table = RegionTable(tuple(columns), _rows(records, key, columns))
    table = _paired(table, options.pairs)
    notes = list(records.notes)
    if any(series.unknown_age > 0 for series in records.series):
        notes.append("Values for unknown ages were left out.")
    sums = [table.columns.index(column) for column in table.unpaired if names_total(column.destination or "")]
    table = table.with_columns(sums, role="ignored", destination=None)
    served = {table.region_named(column.destination) for column in table.columns}
    if totals := [region for region in table.regions if names_total(region) and region not in served]:
        table = table.without_rows(at for at, row in enumerate(table.rows) if row[0] in totals and served - {None})
        notes += [f"Set aside {listing(totals)}, so as not to count twice."] * bool(served - {None})
    if ignored := [column.heading for column in table.columns if column.role == "ignored"]:
        notes.append(f"Not used: {listing(ignored)}.")
    return RegionsRead(table, tuple(map(str, dict.fromkeys(notes))))


def _by_column(records: Records, roles: Mapping[str, str]) -> Records:
    """Each series headed by what it counts, whether a column, a key or a sheet says so."""

    def known(labels: Iterable[str]) -> int:
        given = set(map(folded, roles))
        return len(
            {folded(each) if folded(each) in given else column_named(each).role for each in labels} - {"ignored"}
        )

    labels = {key: {series.keys.get(key, "") for series in records.series} for key in records.keys}
    key = max(labels, key=lambda each: known(labels[each]), default=None)
    if key is None or known(labels[key]) < 2:
        found = str(listing(series.heading for series in records.series))
        raise InputError(f"{_LAYOUT} This one's values are {found or 'not named'}.")
    series = []
    for each in (each for each in records.series if key in each.keys):
        keys = {**each.without([key]).named_keys, _COUNTED: each.keys[key]}
        series.append(replace(each, keys=keys, heading=each.keys[key], name="", quantity=None))
    return records.then(series)


def _columns(records: Records, roles: Mapping[str, str], options: ImportOptions) -> list[Column]:
    labels = frozenset(label for series in records.series for label in series.keys.values())
    columns = {series.heading: column_named(series.heading, labels) for series in records.series}
    for wanted, role in roles.items():
        heading = find_name(wanted, columns, "column")
        columns = {name: each._replace(role="ignored") if each.role == role else each for name, each in columns.items()}
        columns[heading] = columns[heading]._replace(role=role, destination=None)  # type: ignore[arg-type]
    if options.rate_per:
        events = [each for each in columns.values() if each.role in EVENTS]
        rates = [each for each in events if each.per] or events
        columns |= {each.heading: each._replace(per=float(options.rate_per)) for each in rates}
    return list(columns.values())


def _with_open_group(records: Records, source: Source) -> Records:
    """Where the table's oldest age is a bare number, it stands for that age and over."""
    grids = {grid.sheet: grid for grid in source.grids}
    oldest = max(records.series, key=lambda series: series.ages[-1].order)
    last, (sheet, rows, columns) = oldest.ages[-1], oldest.age_cells
    label = age_label(grids[sheet].text(rows[-1], columns[-1]))
    if last.last is None or label is None or not label.bare or label.group.first != last.first:
        return records
    opened = AgeGroup(last.first, None)
    series = [replace(each, ages=tuple(opened if age == last else age for age in each.ages)) for each in records.series]
    notes = [note.replace(f"… {last.label}.", f"… {opened.label}.") for note in records.notes]
    return Records(tuple(series), (*notes, f"The last age, {last.first}, was taken as the open group {opened.label}."))


def _check_counts(records: Records, columns: Sequence[Column]) -> None:
    for column in (column for column in columns if column.role in EVENTS):
        values = np.nan_to_num(np.concatenate([s.values for s in records.series if s.heading == column.heading]))
        if column.per or ((values % 1).any() and values.max() < 1):
            raise InputError(f"“{column.heading}” holds rates, which cannot be added up. Give counts, or keep one.")


def _region_key(records: Records, columns: Sequence[Column]) -> str | None:
    """The key whose values are most like the destinations. Any other must have one value."""
    destinations = [folded(column.destination or "") for column in columns if column.role == "moves"]
    keys = [key for key in records.keys if key != _COUNTED]
    values = {key: list(dict.fromkeys(series.keys.get(key, "") for series in records.series)) for key in keys}

    def likeness(key: str) -> tuple[int, bool, bool, bool]:
        shared = len(set(destinations).intersection(map(folded, values[key])))
        is_named = folded(key) in ("region", "origin", "area", "from")
        return shared, is_named, len(values[key]) == len(destinations), len(values[key]) > 1

    region = max(keys, key=likeness, default=None)
    for key in (key for key in keys if key != region):
        if len({(s.keys.get(region or ""), s.keys.get(key)) for s in records.series}) > len(values[region or ""]):
            raise SpareKey(key, values[key])
    return region


def _rows(records: Records, key: str | None, columns: Sequence[Column]) -> list[list[Value]]:
    position = {column.heading: at for at, column in enumerate(columns, start=2)}
    regions: dict[str, dict[tuple[AgeGroup, int], list[Value]]] = {}
    spellings: dict[str, str] = {}
    for series in records.series:
        region = series.keys.get(key, "") if key else _ONLY_REGION
        region = spellings.setdefault(folded(region), region)
        rows = regions.setdefault(region, {})
        for at, (slot, value) in enumerate(zip(series.slots, series.values.tolist(), strict=True)):
            row = rows.get(slot) or rows.setdefault(slot, [region, slot[0].label, *[None] * len(columns)])
            if row[position[series.heading]] is not None:
                raise InputError(f"{region} has two values under “{series.heading}” at age {slot[0].label}.")
            row[position[series.heading]] = series.unreadable.get(at, value if value == value else None)
    return [rows[slot] for rows in regions.values() for slot in sorted(rows, key=lambda slot: slot[0].order)]


def _paired(table: RegionTable, pairs: Iterable[tuple[str, str]]) -> RegionTable:
    """Each pair is a column, by its heading or its destination, and a region, in either order."""
    spare = [(at, column) for at, column in enumerate(table.columns) if column.role in ("moves", "ignored")]
    names = {name: at for at, column in spare for name in (column.heading, column.destination) if name}
    for first, second in pairs:
        if table.region_named(first) and not table.region_named(second):
            first, second = second, first
        region = table.region_named(second) or find_name(second, table.regions, "region")
        table = table.with_columns([names[find_name(first, names, "column")]], role="moves", destination=region)
    # A column that is headed by just a region's name holds the moves to it.
    for at, column in spare:
        if table.columns[at].role == "ignored" and table.region_named(column.heading):
            table = table.with_columns([at], role="moves", destination=column.heading)
    return table
