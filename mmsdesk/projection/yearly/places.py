"""Give every region and sex its rows of an input, and say which are missing."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.names import cut_short, listing
from mmsdesk.projection.regions import bare_name
from mmsdesk.projection.yearly.by_year import ByYear
from mmsdesk.projection.yearly.given import Given, Row, place_of
from mmsdesk.projection.yearly.kinds import SEXES

Place = tuple[str, str]  # A region, and a destination or "".
_Years = dict[int | None, int]  # The position of a row, by its year.
_MOST_CELLS = 60_000_000
_FROM, _TO = (re.compile(rf"^{word}[\s_:]+(?=\S)", re.IGNORECASE) for word in ("from", "to"))
_NOWHERE = re.compile(r"\b(unknown|unspecified|not stated|not known)\b", re.IGNORECASE)


class UnknownRegion(InputError):
    """An input names regions that the population does not. Pairing `names` with `choices` mends it."""

    names: Sequence[str] = ()
    choices: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class Places:
    """The regions of the population, and the years that are projected."""

    regions: tuple[str, ...]
    shares: Floats  # Of the whole population.
    years: range
    pairs: Mapping[str, str] = field(default_factory=dict)  # Other names for regions.

    @cached_property
    def _by_bare_name(self) -> dict[str, str]:
        known = {bare_name(region): region for region in self.regions}
        paired = {bare_name(name): known.get(bare_name(region)) for name, region in self.pairs.items()}
        return {name: region for name, region in paired.items() if region} | known

    def named_alike(self, given: Given, notes: list[Message]) -> Given:
        """Call the input's regions as the population does. Rows for other regions are left out."""
        is_flows = given.kind.input == "moves"
        if odd := next((row for row in given.rows if bool(row.destination) != is_flows), None):
            raise given.refuse(odd, Message("yearly.no_destination" if is_flows else "yearly.needless_destination"))
        if is_flows and (odd := next((row for row in given.rows if not row.region), None)):
            raise given.refuse(odd, Message("yearly.no_origin"))
        if is_flows:
            given = self._between_regions(given, notes)
        names = list(dict.fromkeys(name for row in given.rows for name in row[:2] if name))
        meant = {name: name if name in self.regions else self._by_bare_name.get(bare_name(name)) for name in names}
        has_totals = self.regions == ("",) and not all(row.region for row in given.rows)
        if self.regions == ("",) and len(names) == 1 and not has_totals:
            meant = {names[0]: ""}
        unknown = [name for name in names if meant[name] is None]
        if unknown:
            lacking = sorted(set(self.regions) - set(meant.values()), key=self.regions.index)
            if is_flows:  # A region may be spelt rightly as an origin, and wrongly as a destination.
                raise _unknown_region(given, unknown, list(dict.fromkeys((*lacking, *self.regions))))
            if lacking and not has_totals:
                raise _unknown_region(given, unknown, lacking)
            notes.append(Message.note("yearly.regions_left_out", input=given.label, names=listing(unknown, 4)))
        if all(name == region for name, region in meant.items()):
            return given
        given = given.only([at for at, row in enumerate(given.rows) if row.region not in unknown])
        rows = [Row(meant.get(row.region) or "", meant.get(row.destination) or "", *row[2:]) for row in given.rows]
        return replace(given, rows=rows)

    def _between_regions(self, given: Given, notes: list[Message]) -> Given:
        """Take “From” and “To” off the names, and leave out the moves that have one end unknown."""

        def plain(name: str, prefix: re.Pattern[str]) -> str:
            return name if bare_name(name) in self._by_bare_name else prefix.sub("", name)

        origins = {name: plain(name, _FROM) for name in {row.region for row in given.rows}}
        ends = {name: plain(name, _TO) for name in {row.destination for row in given.rows}}
        given = replace(given, rows=[Row(origins[row.region], ends[row.destination], *row[2:]) for row in given.rows])
        names = {*origins.values(), *ends.values()}
        if nowhere := {name for name in names if _NOWHERE.search(name) and bare_name(name) not in self._by_bare_name}:
            notes.append(Message.warning("yearly.moves_left_out", names=listing(sorted(nowhere), 4)))
            return given.only([at for at, row in enumerate(given.rows) if nowhere.isdisjoint(row[:2])])
        return given

    def arranged(self, given: Given, values: Floats, places: Sequence[Place], notes: list[Message]) -> ByYear:
        """Return the rows' values as (places × sexes × ages), for each year in which any of them bends."""
        rows = rows_by_place(given)
        has_regions = any(region for region, _ in rows)
        is_number, sexes = given.kind.form == "number", SEXES[:1] if given.kind.input == "fertility" else SEXES
        given_years = {row.year for row in given.rows if row.year is not None}
        years = sorted({min(max(year, self.years[0]), self.years[-1]) for year in (self.years[0], *given_years)})
        if len(years) * len(places) * len(sexes) * values.shape[1] > _MOST_CELLS:
            raise InputError.of("yearly.too_large", input=given.label)

        arranged = np.zeros((len(years), len(places), len(sexes), values.shape[1]))
        gaps: list[Message] = []
        for at, place in enumerate(places):
            by_sex, share = rows.get(place), 1.0
            if by_sex is None:
                by_sex = None if is_number and has_regions else rows.get(("", ""))
                if by_sex is None:
                    raise given.refuse(Row(*place), Message("yearly.region_lacking"))
                if is_number and len(places) > 1:
                    share = self.shares[at]
                    notes.append(Message.note("yearly.split_by_population", input=given.label))
            if by_sex.keys() == {""} and is_number and len(sexes) > 1:
                share /= 2
                notes.append(Message.note("yearly.split_by_sex", input=given.label))
            for index, sex in enumerate(sexes):
                own = by_sex[""] if by_sex.keys() == {""} else by_sex.get(sex)
                if own is None:
                    raise given.refuse(Row(*place, sex), Message("yearly.sex_lacking"))
                path = self._path(given, Row(*place, sex), own, values)
                arranged[:, at, index] = [share * path.at(year) for year in years]
                if None not in own and (absent := [each for each in given_years - own.keys() if each in self.years]):
                    gaps.append(place_of(None, Row(*place, sex, min(absent))))
        if gaps:
            notes.append(Message.warning("yearly.year_gaps", input=given.label, places=gaps[0], count=len(gaps)))
        return ByYear(years, arranged)

    def _path(self, given: Given, place: Row, own: _Years, values: Floats) -> ByYear:
        """A row without a year holds at the start, unless a dated one does."""
        first = self.years[0]
        dated = {year: at for year, at in own.items() if year is not None}
        if min(dated, default=first + 1) > first:
            if None not in own:
                raise given.refuse(place, Message("yearly.starts_late", first=str(min(dated)), year=str(first)))
            dated[first] = own[None]
        years = sorted(dated)
        return ByYear(years, values[[dated[year] for year in years]])


def rows_by_place(given: Given) -> dict[Place, dict[str, _Years]]:
    """Return the position of each row by its place, sex and year. Two rows for the same are an error."""
    rows: dict[Place, dict[str, _Years]] = defaultdict(lambda: defaultdict(dict))
    for at, row in enumerate(given.rows):
        if rows[row.region, row.destination][row.sex].setdefault(row.year, at) != at:
            raise given.refuse(row, Message("yearly.twice"))
    return rows


def _unknown_region(given: Given, names: Sequence[str], choices: Sequence[str]) -> UnknownRegion:
    if not any(choices):
        return UnknownRegion(Message("yearly.population_without_regions", input=given.label, names=cut_short(names, 4)))
    error = UnknownRegion(
        Message("yearly.unknown_region", input=given.label, names=listing(names, 4), regions=listing(choices, 4))
    )
    error.names, error.choices = names, choices
    return error
