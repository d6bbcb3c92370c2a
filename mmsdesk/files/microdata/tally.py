"""Adding persons up by keys and age, in one pass that holds only the sums."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product

from mmsdesk.files.formats.grid import Cell, Grid, as_text, make_grid
from mmsdesk.files.microdata.columns import Columns, is_unknown
from mmsdesk.files.microdata.recognition import ANY_VALUE
from mmsdesk.files.options import ImportOptions
from mmsdesk.files.progress import Progress
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.names import find_name, folded, listing

MOST_GROUPS = 1_000_000
_FIRST_ROW = 2  # The headings are in row 1.
# Why rows are left out. Each has a note.
_BROKEN, _NO_WEIGHT = "microdata.broken_rows", "microdata.no_weight"
_NO_AGE, _NO_KEY, _NO_ANSWER = "microdata.no_age", "microdata.no_key", "microdata.no_answer"
# The keys, and the first age with its label.
_Place = tuple[tuple[str, ...], tuple[int, str]]


@dataclass(slots=True)
class _Sum:
    first_row: int
    rows: int = 0
    weight: float = 0.0


class Tally:
    """The persons of one table, added up as the options say."""

    def __init__(self, columns: Columns, options: ImportOptions) -> None:
        self._columns, self._records = columns, columns.records
        if not (options.age or columns.ages):
            raise InputError.of("microdata.which_age", columns=listing(self._records.headings, 40))
        self._age = self._find(options.age) if options.age else columns.ages[0]
        # The later stages look for the column that the user named, or else for a plain heading.
        self._age_heading = self._records.headings[self._age] if options.age else "age"
        self._weight = self._find(options.weight) if options.weight else None
        self._keys = [at for at in dict.fromkeys(map(self._find, options.keys)) if at != self._age]
        self._marks: dict[int, list[str]] = defaultdict(list)
        for name, value in options.moved:
            self._marks[self._find(name)].append(value)
        self._left_out: dict[tuple[str, int], _Sum] = {}
        self._notes: list[Message] = []

    def add_up(self, progress: Progress) -> tuple[Grid, list[Message]]:
        """Return a grid of keys, age, migrants and population, with notes on how it was made."""
        groups = self._groups(progress)
        marked = [
            self._marked(column, {cells[at] for cells in groups})
            for at, column in enumerate(self._marks, start=1 + len(self._keys))
        ]
        sums: dict[_Place, list[float]] = defaultdict(lambda: [0, 0])
        age_of, label_of, used = cache(self._columns.age), cache(self._records.label), 0
        for cells, group in groups.items():
            keys = tuple(map(label_of, self._keys, cells[1:]))
            answers = [known[cell] for known, cell in zip(marked, cells[1 + len(keys) :], strict=True)]
            if not (age := age_of(self._age, cells[0])):
                self._leave_out(_NO_AGE, self._age, group)
            elif "" in keys:
                self._leave_out(_NO_KEY, self._keys[keys.index("")], group)
            elif None in answers and False not in answers:
                self._leave_out(_NO_ANSWER, list(self._marks)[answers.index(None)], group)
            else:
                sums[keys, age][0] += group.weight * all(answers)
                sums[keys, age][1] += group.weight
                used += group.rows
        if not sums:
            raise InputError.of("microdata.nobody", reasons=self._notes_on_left_out(used))
        return self._grid(sums), [*self._summary(used), *self._notes, *self._notes_on_left_out(used)]

    def _find(self, name: str) -> int:
        return self._records.headings.index(find_name(name, self._records.headings, "column"))

    def _groups(self, progress: Progress) -> dict[tuple[Cell, ...], _Sum]:
        """Add up the rows that have the same cells. What the cells mean is settled afterwards."""
        described = [self._age, *self._keys, *self._marks]
        wanted = described if self._weight is None else [*described, self._weight]
        groups: dict[tuple[Cell, ...], _Sum] = {}
        for number, row in enumerate(self._records.rows(wanted, progress), start=_FIRST_ROW):
            if not row:
                self._leave_out(_BROKEN, self._age, _Sum(number, 1))
                continue
            weight = 1.0 if self._weight is None else self._columns.number(row[-1])
            if not 0 <= weight < math.inf:
                self._leave_out(_NO_WEIGHT, wanted[-1], _Sum(number, 1))
                continue
            if (group := groups.get(cells := tuple(row[: len(described)]))) is None:
                if len(groups) == MOST_GROUPS:
                    raise InputError.of("microdata.too_many_groups", most=MOST_GROUPS)
                group = groups[cells] = _Sum(number)
            group.rows += 1
            group.weight += weight
        return groups

    def _marked(self, column: int, cells: set[Cell]) -> dict[Cell, bool | None]:
        """Say of each value whether it marks a mover. None means that there was no answer."""
        heading = self._records.headings[column]
        labels = {cell: self._records.label(column, cell) for cell in cells}
        unknown = {cell for cell in cells if is_unknown(labels[cell])}
        movers, absent = set[Cell](), []
        for value in self._marks[column]:
            found = {cell for cell in cells if self._is_value(value, cell, labels[cell])}
            movers |= cells - unknown if value == ANY_VALUE else found
            absent += [] if found or value == ANY_VALUE else [value]
        if absent and cells:
            choices = listing(sorted(labels.values()), 20)
            note = Message.warning("microdata.no_such_value", column=heading, values=absent, choices=choices)
            if not movers:
                raise InputError(note)
            self._notes.append(note)
        if cells - movers - unknown:
            return {cell: cell in movers or (None if cell in unknown else False) for cell in cells}
        if unknown - movers and column != self._age:  # The question was put only to those who moved.
            self._notes.append(Message.note("microdata.blank_is_stayer", column=heading))
        return {cell: cell in movers for cell in cells}

    def _is_value(self, value: str, cell: Cell, label: str) -> bool:
        """Match a label, or a code however it is written: 1, 01 or 1.0."""
        if folded(value) in (folded(label), folded(as_text(cell))):
            return True
        return self._columns.number(value) == self._columns.number(cell)

    def _leave_out(self, reason: str, column: int, group: _Sum) -> None:
        total = self._left_out.setdefault((reason, column), _Sum(group.first_row))
        total.rows += group.rows

    def _grid(self, sums: Mapping[_Place, Sequence[float]]) -> Grid:
        """Give every combination of keys the same ages, so that thin data still make a plain table."""
        headings = [self._records.headings[column] for column in self._keys]
        ages = sorted({age for _, age in sums})
        combinations = sorted(
            {keys for keys, _ in sums},
            key=lambda keys: [(len(key) if key.isdecimal() else 0, key) for key in keys],
        )
        # A list of moves says nothing about the population, and an age that it lacks had no moves.
        only_moves = all(moved == everyone for moved, everyone in sums.values())
        quantities = ["migrants"] if only_moves else ["migrants", "population"]
        nobody: list[Cell] = [0.0] if only_moves else ["", ""]

        def rows() -> Iterator[list[Cell]]:
            yield [*headings, self._age_heading, *quantities]
            for keys, age in product(combinations, ages):
                found = sums.get((keys, age), ())[: len(quantities)]
                yield [*keys, age[1], *([float(f"{each:.12g}") for each in found] or nobody)]

        return make_grid(rows(), lambda cell: cell, sheet=self._records.name)

    def _summary(self, used: int) -> list[Message]:
        headings = self._records.headings
        age = headings[self._age]
        if self._weight is not None:
            return [Message.note("microdata.added_weighted", count=used, age=age, weight=headings[self._weight])]
        notes = [Message.note("microdata.added", count=used, age=age)]
        unused = self._columns.weights[:1]
        return notes + [Message.note("microdata.weight_unused", column=headings[at]) for at in unused]

    def _notes_on_left_out(self, used: int) -> list[Message]:
        """Make one note for each cause. It is a warning if it takes more than one row in twenty."""
        notes = []
        for (reason, column), total in self._left_out.items():
            make = Message.warning if reason == _BROKEN or 19 * total.rows > used else Message.note
            why = Message(reason, column=self._records.headings[column])
            notes.append(make("microdata.left_out", count=total.rows, row=total.first_row, reason=why))
        return notes
