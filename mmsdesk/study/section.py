"""What a page declares so that its work is saved in the workbook and comes back from it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from mmsdesk.fitting.result import Fit
from mmsdesk.model.messages import Message
from mmsdesk.model.table import Table
from mmsdesk.study.estimates import Estimates
from mmsdesk.study.plain import UnknownValue, check_known, from_plain, to_plain
from mmsdesk.study.sheet_cells import Rows, Sheet
from mmsdesk.study.state import Entry, PageInputs, State

Inputs = TypeVar("Inputs", bound=PageInputs)
Plain = dict[str, Any]
Fits = Mapping[Entry, Fit]
Sheets = Iterable[tuple[str, Table]]
_MOST_CELLS_SAVED = 150_000


@dataclass(frozen=True)
class InputSheet(Generic[Inputs]):
    """A sheet that shows some of a page's inputs, and is read back with the user's edits."""

    name: str
    # Makes the table, or gives None while the page has nothing to put there.
    table: Callable[[Inputs], Table | None]
    # Finds the table among the sheet's cells, or gives None if it cannot be read.
    locate: Callable[[Rows], Sheet | None]
    # Applies the edits to the state. With no edits, it returns the same state.
    read: Callable[[State, Sheet], State]
    # What the user is told if the table cannot be found.
    unreadable: Message


@dataclass(frozen=True)
class Section(Generic[Inputs]):
    """A page's part of the study.

    The class of its inputs gives the name, the defaults, the schedules used and the files read.
    """

    inputs: type[Inputs]
    # The first turns the stored inputs of version 1 into those of version 2, and so on.
    migrations: Sequence[Callable[[Plain], Plain]] = ()
    # The names under which workbooks of format 1 stored this page. Together they are version 1.
    format_1_pages: Sequence[str] = ()
    input_sheets: Sequence[InputSheet[Inputs]] = ()
    # Makes the sheets of results, with their names. Opening a workbook ignores them.
    result_sheets: Callable[[State, Fits, Estimates], Sheets] = lambda state, fits, estimates: ()
    # What the Guide says about each sheet, by the sheet's name.
    descriptions: Mapping[str, Message] = field(default_factory=dict)

    @property
    def version(self) -> int:
        return len(self.migrations) + 1

    def to_record(self, inputs: Inputs) -> Plain:
        """Return the inputs with their version, as values that JSON can hold."""
        return {"version": self.version, "inputs": to_plain(inputs)}

    def from_record(self, record: Plain) -> Inputs:
        """Read the inputs of this or any earlier version."""
        check_known(record, ("version", "inputs"))
        if record["version"] > self.version:
            raise UnknownValue(f"{self.inputs.page} {record['version']}")
        plain = record["inputs"]
        for migrate in self.migrations[record["version"] - 1 :]:
            plain = migrate(plain)
        return from_plain(self.inputs, plain)


def notes_table(notes: Iterable[Message]) -> Table:
    """Make a sheet of notes, such as the reason why a page has no results."""
    return Table(("note",), [(words,) for words in dict.fromkeys(map(str, notes))])


def small_enough(tables: Mapping[str, Table], notes: list[Message]) -> dict[str, Table]:
    """Leave out the tables of a projection that would make every save slow, each with a note."""
    large = [name for name, table in tables.items() if len(table.rows) * len(table.columns) > _MOST_CELLS_SAVED]
    notes += [Message.note("yearly.too_large_to_save", sheet=name, rows=len(tables[name].rows)) for name in large]
    return {name: table for name, table in tables.items() if name not in large}
