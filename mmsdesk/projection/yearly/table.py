"""The table of inputs as the user gave it. Bad cells are kept, so that they can be seen and mended."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.errors import InputError
from mmsdesk.model.key_words import sex_in
from mmsdesk.model.messages import Message
from mmsdesk.model.names import folded
from mmsdesk.model.table import Table, Value
from mmsdesk.projection.edited_rows import with_cells_set
from mmsdesk.projection.yearly.given import Given, Row, place_of
from mmsdesk.projection.yearly.kinds import INPUTS, KINDS, SEXES, Input

LABELS = ("input", "region", "destination", "sex", "year", "variant")  # The first cells of a row.
_TEMPLATE = ("population", "fertility", "death_probability", "immigrants", "emigration_probability")
_POOL = ("moves_out_probability", "moves_in")


@dataclass(frozen=True, eq=False)
class InputTable:
    """A row holds its labels as text or None, and then a number, None or unreadable text for each age."""

    ages: tuple[str, ...] = ()
    rows: Sequence[Sequence[Value]] = ()

    @classmethod
    def blank(cls, regions: Sequence[str], open_age: int, year: int) -> "InputTable":
        """Make a table to fill in. Rows that stay blank are not used."""
        ages = (*map(str, range(open_age)), f"{open_age}+")
        rows: list[list[Value]] = [
            [kind, region, None, sex, str(year), None, *[None] * len(ages)]
            for kind in (*_TEMPLATE, *(_POOL if len(regions) > 1 else ()))
            for region in regions
            for sex in (SEXES[:1] if kind == "fertility" else SEXES)
        ]
        return cls(ages, rows)

    def to_table(self) -> Table:
        return Table((*LABELS, *self.ages), self.rows)

    def with_ages_down(self) -> Table:
        """Return the table as offices lay it out: a column for each input, and only the labels that are used."""
        kinds = list(dict.fromkeys(str(row[0]) for row in self.rows))
        labels = [at for at in range(1, len(LABELS)) if any(row[at] for row in self.rows)]
        places: dict[tuple[Value, ...], dict[str, Sequence[Value]]] = defaultdict(dict)
        for row in self.rows:
            places[tuple(row[at] for at in labels)][str(row[0])] = row
        rows = [
            [*place, age, *(own[kind][at] if kind in own else None for kind in kinds)]
            for place, own in places.items()
            for at, age in enumerate(self.ages, len(LABELS))
        ]
        return Table((*(LABELS[at] for at in labels), "age", *kinds), rows)

    @cached_property
    def inputs(self) -> list[Input]:
        """The inputs that have any value."""
        found = {_input_of(row) for row in self.rows if _is_filled(row)}
        return [name for name in INPUTS if name in found]

    @cached_property
    def given(self) -> dict[Input, Given]:
        """Each input as numbers. An error names the first cell that cannot be used."""
        by_kind: dict[str, list[tuple[Row, Sequence[Value]]]] = defaultdict(list)
        for number, row in enumerate(self.rows, 1):
            if _is_filled(row):
                try:
                    by_kind[_kind_name(row)].append((_place(row), row[len(LABELS) :]))
                except InputError as error:
                    raise InputError.of("yearly.in_row", row=number, message=error.message) from None
        found: dict[Input, Given] = {}
        for name, rows in by_kind.items():
            input = KINDS[name].input
            if input in found:
                names = [each for each in by_kind if KINDS[each].input == input]
                raise InputError.of("yearly.two_forms", input=INPUTS[input], names=names)
            found[input] = self._given(name, rows)
        return found

    def _given(self, name: str, rows: Sequence[tuple[Row, Sequence[Value]]]) -> Given:
        ages = [AgeGroup.parse(label) for label in self.ages]
        for row, cells in rows:
            if str in set(map(type, cells)):
                age, text = next(each for each in zip(ages, cells, strict=True) if isinstance(each[1], str))
                problem = Message("projection.not_a_number", text=text)
                raise InputError.of("common.at", place=place_of(KINDS[name].input, row, age), message=problem)
        values = np.array([cells for _, cells in rows], dtype=float)
        used = sorted(np.flatnonzero(~np.isnan(values).all(axis=0)), key=lambda at: ages[at].order)
        return Given(KINDS[name], tuple(ages[at] for at in used), [row for row, _ in rows], values[:, used])

    def only(self, inputs: Collection[Input]) -> "InputTable":
        """Keep the rows of these inputs."""
        return replace(self, rows=[row for row in self.rows if _input_of(row) in inputs])

    def overlaid(self, other: "InputTable") -> "InputTable":
        """Take the other table's inputs in place of this one's."""
        kept = replace(self, rows=[row for row in self.rows if _input_of(row) not in other.inputs])
        ages = tuple(sorted({*kept._used_ages(), *other._used_ages()}, key=lambda label: AgeGroup.parse(label).order))
        return InputTable(ages, [*kept._on(ages), *other._on(ages)])

    def _used_ages(self) -> Iterable[str]:
        is_blank = not any(map(_is_filled, self.rows))
        for at, age in enumerate(self.ages, len(LABELS)):
            if any(is_blank or row[at] is not None for row in self.rows):
                yield age

    def _on(self, ages: Sequence[str]) -> list[list[Value]]:
        columns = {age: at for at, age in enumerate(self.ages, len(LABELS))}
        sources = [*range(len(LABELS)), *map(columns.get, ages)]
        return [[None if at is None else row[at] for at in sources] for row in self.rows]

    def with_cells(self, cells: Mapping[tuple[int, int], Value]) -> "InputTable":
        """Set cells by row and column. Rows past the end are added."""
        rows = with_cells_set(self.rows, cells, self._new_row(len(self.rows) - 1))
        return replace(self, rows=rows)

    def with_row_after(self, row: int) -> "InputTable":
        return replace(self, rows=[*self.rows[: row + 1], self._new_row(row), *self.rows[row + 1 :]])

    def without_rows(self, doomed: Iterable[int]) -> "InputTable":
        gone = set(doomed)
        return replace(self, rows=[row for at, row in enumerate(self.rows) if at not in gone])

    def _new_row(self, above: int) -> list[Value]:
        labels = self.rows[above][: len(LABELS)] if self.rows else [None] * len(LABELS)
        return [*labels, *[None] * len(self.ages)]


def _is_filled(row: Sequence[Value]) -> bool:
    return row[-1] is not None or any(cell is not None for cell in row[len(LABELS) :])


def _bare_kind(row: Sequence[Value]) -> str:
    return folded(str(row[0] or "")).replace(" ", "_")


def _input_of(row: Sequence[Value]) -> Input | None:
    kind = KINDS.get(_bare_kind(row))
    return kind.input if kind else None


def _kind_name(row: Sequence[Value]) -> str:
    if _bare_kind(row) not in KINDS:
        raise InputError.of("yearly.not_an_input", name=str(row[0] or ""), names=list(KINDS))
    return _bare_kind(row)


def _place(row: Sequence[Value]) -> Row:
    region, destination, sex, year, variant = [str(cell).strip() if cell else "" for cell in row[1 : len(LABELS)]]
    if sex and sex not in SEXES:
        if not (meant := sex_in(sex)):
            raise InputError.of("yearly.not_a_sex", text=sex)
        sex = meant
    if year and not year.isdecimal():
        raise InputError.of("yearly.not_a_year", text=year)
    return Row(region, destination, sex, int(year) if year else None, variant)
