"""The inputs of a yearly projection: all of them in one table, or one in a file of its own."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from mmsdesk.files.cells.headings import count_unit, names_total, quantity_of, rate_base
from mmsdesk.files.cells.words import phrase
from mmsdesk.files.cells.yearly_headings import Heading, heading_of, is_unmistakable, known_columns, year_column
from mmsdesk.files.formats.grid import Grid
from mmsdesk.files.layouts.layout import ColumnRole
from mmsdesk.files.options import ImportOptions, RoleChoice
from mmsdesk.files.series.ageless import totals_by_year
from mmsdesk.files.series.overlaps import are_apart
from mmsdesk.files.series.selection import sum_over
from mmsdesk.files.series.values_by_age import COLUMN_KEY, COUNTED_KEY, Series, ValuesByAge
from mmsdesk.files.views.region_ages import with_open_groups
from mmsdesk.files.views.view import Context, Preview, Reading, View
from mmsdesk.files.views.yearly_keys import has_sex_codes, key_roles, names_sex, names_triangle, refuse_spare_keys
from mmsdesk.files.views.yearly_sums import Labelled, redundant_nets, total_regions
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.errors import InputError
from mmsdesk.model.key_words import sex_in
from mmsdesk.model.messages import Message
from mmsdesk.model.names import listing
from mmsdesk.model.table import Value
from mmsdesk.projection.yearly.given import Row, place_of
from mmsdesk.projection.yearly.kinds import INPUTS, KIND_NAMES, KINDS, Input, Kind, kind_for
from mmsdesk.projection.yearly.table import LABELS, InputTable

# A column for one of these may serve the other, where the user says which is wanted.
_ALIKE = ({"immigration", "moves_in"}, {"emigration", "moves_out", "moves"}, {"population", "national"})


@dataclass(frozen=True)
class YearlyView(View[InputTable]):
    """Makes a row for each input, region, sex, year and variant. With `input`, the file holds only that."""

    input: Input | None = None

    special_options = frozenset({"rate_per", "population_unit"})

    def without_ages(self, grid: Grid) -> ValuesByAge | None:
        return totals_by_year(grid) if self.input == "national" else None

    def for_detector(self, grid: Grid, options: ImportOptions) -> ImportOptions:
        # A column of zeros, or of one rate for all ages, would otherwise be taken for a code.
        known = [RoleChoice(grid.sheet, at, ColumnRole.VALUES.value) for at in known_columns(grid)]
        if (year := year_column(grid)) is not None:  # With blanks, it would be taken for values.
            known.append(RoleChoice(grid.sheet, year, ColumnRole.KEY.value))
        return replace(options, column_roles=(*known, *options.column_roles))

    def identify(self, data: ValuesByAge, options: ImportOptions) -> ValuesByAge:
        """Head each series with what it holds, whether a column, a key or a sheet says so."""
        labels = {key: {series.keys.get(key, "") for series in data.series} for key in data.keys}
        key = max(labels, key=lambda each: len(_kinds_among(labels[each])), default="")
        if not key or len(_kinds_among(labels[key])) < 2:
            key = ""
        series = []
        for each, form in self._in_one_form(data.series):
            heading = _refined(each.keys.get(key, ""), form, each.heading) if key else each.heading
            keys = dict(each.without([key]).named_keys)
            if key and (sex := sex_in(heading)) and not any(map(names_sex, keys.values())):
                keys["sex"] = sex
            keys[COUNTED_KEY] = heading if key else ""
            series.append(replace(_on_own_ages(each), keys=keys, heading=heading, name="", quantity=None))
        return data.then(series)

    def _in_one_form(self, series: Sequence[Series]) -> list[tuple[Series, str]]:
        """Of a column of migrants and one of their rates, as Assume writes them, keep what suits the input."""
        headings = {each.keys.get(COLUMN_KEY, "") for each in series}
        if self.input is None or sorted(str(quantity_of(each)) for each in headings) != ["migrants", "rate"]:
            return [(each, "") for each in series]
        rates = [each for each in series if quantity_of(each.keys[COLUMN_KEY]) == "rate"]
        if kind_for(self.input, False) and not any(each.is_blank for each in rates):
            return [(each.without([COLUMN_KEY]), "rate") for each in rates]
        return [(each.without([COLUMN_KEY]), "") for each in series if each not in rates]

    def build(self, data: ValuesByAge, context: Context) -> Reading[InputTable]:
        options = context.options
        if self.input != "fertility":  # Mothers' ages end where their table does.
            data = with_open_groups(data, context.unselected)
        if triangles := [key for key in data.keys if names_triangle(key)]:
            data = sum_over(data, triangles)
            data = data.then(data.series, [Message.warning("yearly.triangles", key=triangles[0])])
        notes = list(data.notes)
        headings = self._headings([each for each in context.unselected.series if not each.is_blank], options, notes)
        used = [each for each in data.series if each.heading in headings and not each.is_blank]
        if not used:
            raise InputError.of("yearly.no_inputs", headings=listing(each.heading for each in data.series))
        if (options.sum_over or triangles) and (
            rates := [text for text, each in headings.items() if each.kind.form != "number"]
        ):
            raise InputError.of("regions.rates_added", heading=rates[0])

        labels = [each.without([COUNTED_KEY]).keys for each in used]
        needs_destinations = any(each.kind.input == "moves" and not each.destination for each in headings.values())
        roles = key_roles(labels, needs_destinations and self.input == "moves")
        if self.input not in (None, "moves"):
            roles = roles.of_one_place(self.input in ("immigration", "moves_in"))
        refuse_spare_keys(roles, labels)
        if has_sex_codes(roles, labels):
            notes.append(Message.warning("yearly.sex_codes", key=roles.sex))
        if any(each.unknown_age > 0 for each in used):
            notes.append(Message.note("regions.unknown_ages"))
        rows = [(headings[each.heading], roles.row_as_named(each.keys), each) for each in used]
        totals = total_regions(rows, notes)
        rows = [
            (heading, row._replace(region="") if row.region in totals else row, each) for heading, row, each in rows
        ]
        return Reading(_table(_placed(rows, self.input), options), tuple(notes))

    def preview(self, content: InputTable) -> list[Preview]:
        ages, previews = [AgeGroup.parse(label) for label in content.ages], []
        for row in content.rows:
            filled = [(age, cell) for age, cell in zip(ages, row[len(LABELS) :], strict=True) if cell is not None]
            values = np.array([np.nan if isinstance(cell, str) else cell for _, cell in filled])
            name = " ".join(str(label) for label in row[: len(LABELS)] if label)
            previews.append(Preview(name, [age for age, _ in filled], values, INPUTS[KINDS[str(row[0])].input]))
        return previews

    def import_label(self, count: int) -> Message:
        return Message("yearly.import", count=count)

    def _headings(self, series: Sequence[Series], options: ImportOptions, notes: list[Message]) -> dict[str, Heading]:
        """Return what each heading that is used holds: of several forms of one input, the preferred."""
        names = frozenset(label for each in series for label in each.keys.values())
        members: dict[str, list[Series]] = defaultdict(list)
        for each in series:
            members[each.heading].append(each)
        found = {text: heading for text in members if (heading := heading_of(text, names))}
        if self.input:
            found = self._as_own_input(found, members)
        found = _by_their_values(found, members, notes)
        if not self.input and (nets := redundant_nets(found, members)):
            notes.append(Message.note("yearly.net_is_difference", headings=listing(nets)))
            for text in nets:
                del found[text], members[text]
        if options.rate_per:
            rates = [text for text, each in found.items() if each.kind.form != "number" or self.input]
            large = [text for text in rates if max(np.nanmax(each.values, initial=0) for each in members[text]) > 1]
            for text in large or rates:
                found[text] = _as_rate(found[text])._replace(per=options.rate_per)
        best: dict[Input, Kind] = {}
        for kind in (kind for kind in KINDS.values() if any(each.kind == kind for each in found.values())):
            best.setdefault(kind.input, kind)
        found = {text: each for text, each in found.items() if best[each.kind.input] == each.kind}
        if unused := [text for text in members if text not in found]:
            # In a whole table, a column that is not understood may be migration that would go missing.
            is_lost = not self.input and any(heading_of(text, names) is None for text in unused)
            said = Message.warning if is_lost else Message.note
            notes.append(said("regions.not_used", headings=listing(unused)))
        return found

    def _as_own_input(self, found: Mapping[str, Heading], members: Mapping[str, list[Series]]) -> dict[str, Heading]:
        """Take the columns that name the wanted input, or else all, if none names another."""
        assert self.input is not None
        alike = next((each for each in _ALIKE if self.input in each), {self.input})
        own = {text: each for text, each in found.items() if each.kind.input == self.input}
        own = own or {text: each for text, each in found.items() if each.kind.input in alike}
        has_several = any(each.keys.get(COUNTED_KEY) for some in members.values() for each in some)
        if not own and (has_several or all(map(is_unmistakable, members))):
            raise InputError.of("yearly.input_not_there", input=INPUTS[self.input], headings=listing(members))
        counted = kind_for(self.input, True)
        assert counted is not None
        chosen = {}
        for text in own or members:
            heading = own.get(text) or Heading(counted, per=rate_base(text) or rate_base(members[text][0].title))
            if heading.kind.input != self.input or (text not in own and heading.per):
                is_rate = heading.kind.form != "number" or heading.per
                heading = heading._replace(kind=counted)
                heading = _as_rate(heading) if is_rate else heading
            elif text not in own and self.input == "mortality" and _says_probability(members[text][0]):
                heading = heading._replace(kind=KINDS["death_probability"])
            chosen[text] = heading
        return chosen


YEARLY = YearlyView()


def _kinds_among(labels: set[str]) -> set[tuple[Kind, str]]:
    found = {each[:2] for label in labels if (each := heading_of(label))}
    return {(kind, destination) for kind, destination in found}


def _on_own_ages(series: Series) -> Series:
    """Where inputs have different age groups, a row's blanks under the others' are no overlap."""
    if are_apart(series.ages) or series.is_blank:
        return series
    filled = ~np.isnan(series.values)
    return series.at([slot for at, slot in enumerate(series.slots) if filled[at] or at in series.unreadable])


def _refined(label: str, form: str, column: str) -> str:
    """A sheet or key names the input, but the column may tell its form: “qx” on the sheet “Mortality”."""
    named, own = heading_of(label), heading_of(column)
    if form or named is None or column == label:
        return f"{label} {form}".strip()
    if own and own.kind.input == named.kind.input:
        return column if sex_in(column) or not sex_in(label) else f"{sex_in(label)} {column}"
    return f"{label} {column}" if not own and (rate_base(column) or "probab" in phrase(column)) else label


def _says_probability(series: Series) -> bool:
    texts = (series.title, *series.keys.values())
    return any((each := heading_of(text)) and each.kind == KINDS["death_probability"] for text in texts)


def _as_rate(heading: Heading) -> Heading:
    if heading.kind.form != "number":
        return heading
    kind = KINDS["death_rate"] if heading.kind.input == "mortality" else kind_for(heading.kind.input, False)
    if kind is None:
        raise InputError.of("yearly.needs_numbers", input=INPUTS[heading.kind.input])
    return heading._replace(kind=kind)


def _by_their_values(
    found: Mapping[str, Heading], members: Mapping[str, Sequence[Series]], notes: list[Message]
) -> dict[str, Heading]:
    """Take an input of fractions for rates, where it can be given so. Its columns are judged together."""
    headings = dict(found)
    for kind in dict.fromkeys(each.kind for each in found.values() if each.kind.form == "number"):
        texts = [text for text, each in found.items() if each.kind == kind]
        values = np.nan_to_num(np.concatenate([each.values for text in texts for each in members[text]]))
        if kind_for(kind.input, False) and (values % 1).any() and values.max() <= 1:
            headings |= {text: _as_rate(found[text]) for text in texts}
            id = "yearly.taken_as_death_rates" if kind.input == "mortality" else "yearly.fractions_are_rates"
            notes.append(Message.warning(id, input=INPUTS[kind.input]))
    return headings


def _placed(rows: Sequence[Labelled], input: Input | None) -> list[Labelled]:
    """Give moves their destinations. A population of all regions, beside the regions', is the nation's."""
    has_regions = any(row.region for heading, row, _ in rows if heading.kind.input == "population")
    placed = []
    for heading, row, series in rows:
        if heading.kind.input == "moves":
            row = row._replace(destination=heading.destination or row.destination)
            if names_total(row.destination) or (row.destination and not row.region):
                continue  # A sum of flows.
        elif heading.kind.input == "population" and has_regions and not row.region:
            if input or row.year is None:
                continue
            heading = heading._replace(kind=KINDS["national_population"])
        placed.append((heading, row, series))
    return placed


def _table(rows: Sequence[Labelled], options: ImportOptions) -> InputTable:
    ages = sorted({age for _, _, series in rows for age in series.ages}, key=lambda age: age.order)
    columns = {age: at for at, age in enumerate(ages)}
    table: dict[tuple[Kind, Row], list[Value]] = {}
    columns_of: dict[tuple[Kind, Row], str] = {}
    order = {kind: at for at, kind in enumerate(KINDS.values())}
    for heading, row, series in sorted(rows, key=lambda each: order[each[0].kind]):
        unit = 1.0
        if heading.kind.form == "number":
            is_people = heading.kind.input in ("population", "national")
            unit = (is_people and options.population_unit) or count_unit(series.heading) or 1
        values = series.values * unit / (heading.per or 1)
        cells = table.setdefault((heading.kind, row), [None] * len(ages))
        first = columns_of.setdefault((heading.kind, row), series.heading)
        for at, (age, value) in enumerate(zip(series.ages, values.tolist(), strict=True)):
            cell = series.unreadable.get(at, value if value == value else None)
            if cell is not None and cells[columns[age]] is not None:
                place = series.cell(at)
                meant = place_of(heading.kind.input, row, age)
                twice = Message("yearly.twice")
                if first != series.heading:
                    twice = Message("yearly.in_two_columns", first=first, second=series.heading)
                said = Message("common.at", place=meant, message=twice)
                raise InputError(Message("common.at", place=place, message=said) if place else said)
            cells[columns[age]] = cells[columns[age]] if cell is None else cell
    lines = [
        [KIND_NAMES[kind], *(None if label in ("", None) else str(label) for label in row), *cells]
        for (kind, row), cells in table.items()
    ]
    return InputTable(tuple(age.label for age in ages), lines)
