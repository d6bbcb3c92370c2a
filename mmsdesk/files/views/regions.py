"""A table of regions: population, births, deaths and moves to each region, by region and age."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mmsdesk.files.cells.headings import names_total
from mmsdesk.files.cells.region_headings import holds_regions, known_columns
from mmsdesk.files.formats.grid import Grid
from mmsdesk.files.formats.sources import Source
from mmsdesk.files.layouts.layout import ColumnRole
from mmsdesk.files.options import ImportOptions, RoleChoice
from mmsdesk.files.series.values_by_age import COUNTED_KEY, Slot, ValuesByAge
from mmsdesk.files.views.region_ages import POPULATION, with_open_groups, with_population_joined
from mmsdesk.files.views.region_columns import (
    columns_of,
    columns_of_rates,
    headed_by_column,
    with_destinations,
    with_population_unit,
)
from mmsdesk.files.views.view import POPULATION_OPTIONS, Context, Preview, Reading, View
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.names import folded, listing
from mmsdesk.model.table import Value
from mmsdesk.projection.regions import LABELS, Column, RegionTable, Role

_ONLY_REGION = "region"


@dataclass(frozen=True)
class RegionsView(View[RegionTable]):
    """Makes a row for each region and age. Bad cells stay, so that the user can mend them.

    `births` and `deaths` name those columns, where their headings do not explain themselves.
    """

    births: str | None = None
    deaths: str | None = None

    special_options = POPULATION_OPTIONS | {"rate_per"}

    def for_detector(self, grid: Grid, options: ImportOptions) -> ImportOptions:
        # A column of zeros, or of one rate for all ages, would otherwise be taken for a code.
        known = (RoleChoice(grid.sheet, at, ColumnRole.VALUES.value) for at in known_columns(grid))
        return replace(options, population=None, column_roles=(*known, *options.column_roles))

    def identify(self, data: ValuesByAge, options: ImportOptions) -> ValuesByAge:
        return headed_by_column(data, self._named_roles(options))

    def build(self, data: ValuesByAge, context: Context) -> Reading[RegionTable]:
        options, everything = context.options, context.unselected.flows
        columns = columns_of(everything, self._named_roles(options), options.rate_per)
        rates = columns_of_rates(everything, columns)
        if options.sum_over and rates:
            raise InputError.of("regions.rates_added", heading=rates[0].heading)
        data = with_open_groups(data, context.unselected)
        if options.population_elsewhere:
            columns = [POPULATION, *(each for each in columns if each.role != "population")]
            data = with_population_joined(data, columns, events_add_up=not rates)
        elif options.population_unit:
            data = with_population_unit(data, columns, options.population_unit)
        table = RegionTable(tuple(columns), _rows(data, _region_key(data, columns), columns))
        table = with_destinations(table, options.pairs, options.population_elsewhere)
        table, set_aside = _without_totals(table)
        return Reading(table, (*data.notes, *_cell_notes(data), *set_aside, *_column_notes(table)))

    def preview(self, content: RegionTable) -> list[Preview]:
        """Show each region's population, or else the first column that there is."""
        at = next(iter(content.positions("population")), 0)
        quantity = Message.verbatim(content.columns[at].heading)
        cells: dict[str, list[tuple[str, Value]]] = defaultdict(list)
        for row in content.rows:
            value = row[len(LABELS) + at]
            cells[str(row[0])].append((str(row[1]), None if isinstance(value, str) else value))
        previews = []
        for region, found in cells.items():
            ages = [AgeGroup.parse(label) for label, _ in found]
            values = np.array([value for _, value in found], dtype=float)
            previews.append(Preview(region, ages, values, quantity))
        return previews

    def import_label(self, count: int) -> Message:
        return Message("regions.import", count=count)

    def _named_roles(self, options: ImportOptions) -> dict[str, Role]:
        population = None if options.population_elsewhere else options.population
        named: dict[Role, str | None]
        named = {"population": population, "births": self.births, "deaths": self.deaths}
        return {heading: role for role, heading in named.items() if heading}


REGIONS = RegionsView()


def is_regional(source: Source, options: ImportOptions) -> bool:
    """Tell whether the headings of any sheet are plainly those of a table of regions."""
    return any(holds_regions(grid, not options.population_elsewhere) for grid in source.grids)


def _region_key(data: ValuesByAge, columns: Sequence[Column]) -> str | None:
    """Return the key whose values are most like the destinations. No other key may vary."""
    destinations = [folded(each.destination or "") for each in columns if each.role == "moves"]
    keys = [key for key in data.keys if key != COUNTED_KEY]
    values = {key: list(dict.fromkeys(each.keys.get(key, "") for each in data.series)) for key in keys}

    def likeness(key: str) -> tuple[int, bool, bool, bool]:
        shared = len(set(destinations).intersection(map(folded, values[key])))
        is_named = folded(key) in ("region", "origin", "area", "from")
        return shared, is_named, len(values[key]) == len(destinations), len(values[key]) > 1

    if not keys:
        return None
    region = max(keys, key=likeness)
    for key in (key for key in keys if key != region):
        combinations = {(each.keys.get(region), each.keys.get(key)) for each in data.series}
        if len(combinations) > len(values[region]):
            raise InputError.of("regions.spare_key", key=key, values=listing(values[key], 4))
    return region


def _rows(data: ValuesByAge, key: str | None, columns: Sequence[Column]) -> list[list[Value]]:
    position = {column.heading: at for at, column in enumerate(columns, start=len(LABELS))}
    regions: dict[str, dict[Slot, list[Value]]] = {}
    spellings: dict[str, str] = {}
    for series in data.series:
        region = series.keys.get(key, "") if key else _ONLY_REGION
        region = spellings.setdefault(folded(region), region)
        rows, column = regions.setdefault(region, {}), position[series.heading]
        for at, (slot, value) in enumerate(zip(series.slots, series.values.tolist(), strict=True)):
            if slot not in rows:
                rows[slot] = [region, slot[0].label, *[None] * len(columns)]
            if rows[slot][column] is not None:
                heading, age = series.heading, slot[0].label
                said = Message("regions.two_values", region=region, heading=heading, age=age)
                cell = series.cell(at)
                raise InputError(Message("common.at", place=cell, message=said) if cell else said)
            rows[slot][column] = series.unreadable.get(at, value if value == value else None)
    return [rows[slot] for rows in regions.values() for slot in sorted(rows, key=lambda slot: slot[0].order)]


def _without_totals(table: RegionTable) -> tuple[RegionTable, list[Message]]:
    """Set aside a column of all moves, and the rows of all regions together."""
    sums = [table.columns.index(each) for each in table.unpaired if names_total(each.destination or "")]
    table = table.with_columns(sums, role="ignored", destination=None)
    served = {table.region_named(column.destination) for column in table.columns} - {None}
    totals = [region for region in table.regions if names_total(region) and region not in served]
    if not (totals and served):
        return table, []
    table = table.without_rows(at for at, row in enumerate(table.rows) if row[0] in totals)
    return table, [Message.note("regions.totals_aside", regions=listing(totals))]


def _cell_notes(data: ValuesByAge) -> list[Message]:
    notes = []
    if any(series.unknown_age > 0 for series in data.series):
        notes.append(Message.note("regions.unknown_ages"))
    # The projection names the region and age of each bad cell. Only here is its place known.
    bad = ((text, each.cell(row)) for each in data.series for row, text in each.unreadable.items())
    if first := next(((text, cell) for text, cell in bad if cell), None):
        notes.append(Message.note("cells.not_a_number", text=first[0], cell=first[1]))
    return notes


def _column_notes(table: RegionTable) -> list[Message]:
    notes = []
    if ignored := [column.heading for column in table.columns if column.role == "ignored"]:
        notes.append(Message.note("regions.not_used", headings=listing(ignored)))
    if not table.positions("population"):
        notes.append(Message.warning("regions.lacks_population"))
    return notes
