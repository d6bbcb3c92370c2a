"""Telling a file with a row for each person from a table, and asking how to add it up."""

from itertools import pairwise
from typing import Any

from mmsdesk.files.cells.words import phrase
from mmsdesk.files.microdata.columns import Columns
from mmsdesk.files.options import ImportOptions
from mmsdesk.files.questions import Answer, Question
from mmsdesk.model.messages import Message
from mmsdesk.model.names import listing

# In `--moved COLUMN=*`, this stands for every value that is not blank.
ANY_VALUE = "*"
_FEWEST_ROWS = 30
_MANY_CODED = 8


def holds_persons(columns: Columns) -> bool:
    """Tell from the first rows whether each is a person. In doubt, they are a table.

    A table's ages run in order, it has a column of counts, and no two of its rows are alike.
    Persons come in any order of age, with weights, serial numbers and coded answers.
    """
    records = columns.records
    if len(records.first_rows) < _FEWEST_ROWS or not columns.ages:
        return False
    is_survey = bool(columns.weights and columns.identifiers)
    if not _is_unordered(columns, columns.ages[0]):
        return is_survey and bool(columns.moves) and not columns.counts
    if is_survey or len(columns.coded) >= 3 * _MANY_CODED:
        return True
    if columns.counts:
        return False
    # Rows of a table may look alike where a key is written once and left blank below.
    rows = [tuple(row) for row in records.first_rows if row[0] != ""]
    repeats = len(rows) - len(set(rows)) > 0.05 * len(records.first_rows)
    numbered = columns.identifiers or "id" in map(phrase, records.headings)
    signs = (columns.weights, numbered, columns.moves)
    return sum(map(bool, signs)) >= 2 or repeats or len(columns.coded) >= _MANY_CODED


def _is_unordered(columns: Columns, column: int) -> bool:
    """Tell whether age both rises and falls from row to row, without repeating one cycle."""
    cells = columns.cells(column)
    known = {cell: columns.age(column, cell) for cell in set(cells)}
    ages = [age[0] for cell in cells if (age := known[cell])]
    steps = [(before, after) for before, after in pairwise(ages) if before != after]
    falls = sum(after < before for before, after in steps)
    return 0.2 * len(steps) < falls < 0.85 * len(steps) and len(set(steps)) > 1.3 * len(set(ages))


class PersonsQuestion(Question):
    """Asks for the weight, who moved and the keys. A dialog can offer all of `columns`."""

    def __init__(self, columns: Columns, options: ImportOptions) -> None:
        self.columns = columns
        headings = columns.records.headings
        asked = Message("microdata.question", columns=listing(headings, 15))
        weight = options.weight or next((headings[each] for each in columns.weights), None)
        marks = [
            tuple((headings[column], value) for value in movers)
            for column in columns.moves[:3]
            if (movers := columns.movers(column))
        ] or [((options.age or headings[columns.ages[0]], ANY_VALUE),)]
        answers = [_answer(weight, moved, options.keys) for moved in marks]
        if columns.keys and not options.keys:
            answers.append(_answer(weight, marks[0], (headings[columns.keys[0]],)))
        super().__init__(asked, answers)


def _answer(weight: str | None, moved: tuple[tuple[str, str], ...], keys: tuple[str, ...]) -> Answer:
    column, values = moved[0][0], [value for _, value in moved]
    who = Message("microdata.all_moved")
    if values != [ANY_VALUE]:
        who = Message("microdata.moved_if", column=column, values=values)
    parts = [who, Message("microdata.weighted", column=weight) if weight else Message("microdata.unweighted")]
    parts += [Message("microdata.by_keys", keys=keys)] if keys else []
    flags = ["--weight", weight] if weight else []
    flags += [word for value in values for word in ("--moved", f"{column}={value}")]
    flags += [word for key in keys for word in ("--key", key)]
    changes: dict[str, Any] = {"weight": weight, "moved": moved, "keys": keys}
    return Answer(Message("common.sentences", sentences=parts), changes, flags)
