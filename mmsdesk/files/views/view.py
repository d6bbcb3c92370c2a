"""What a kind of table must tell the reader and the import dialog."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Generic, NamedTuple, TypeVar

from mmsdesk.files.formats.grid import Grid
from mmsdesk.files.layouts.layout import ColumnRole
from mmsdesk.files.options import NO_OPTIONS, ImportOptions
from mmsdesk.files.progress import Progress
from mmsdesk.files.series.values_by_age import ValuesByAge
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.arrays import Floats
from mmsdesk.model.messages import Grade, Message
from mmsdesk.model.schedule import Schedule

Content = TypeVar("Content")

# Fields of ImportOptions that only some views take. Every other field applies to all of them.
POPULATION_OPTIONS = frozenset({"population", "population_file", "population_sheet", "population_unit", "pairs"})
SPECIAL_OPTIONS = POPULATION_OPTIONS | {"migrants", "rate", "rate_per", "net", "absent", "weight", "moved", "keys"}


@dataclass(frozen=True)
class Reading(Generic[Content]):
    """What a view made of a file, with notes on what was set aside or assumed."""

    content: Content
    notes: tuple[Message, ...] = ()

    @property
    def clean(self) -> bool:
        """Whether there is nothing for the user to check."""
        return all(note.grade is Grade.NOTE for note in self.notes)


class Context(NamedTuple):
    """What a view may need besides the values that were selected."""

    name: str  # The file's, for values that have no name of their own.
    options: ImportOptions
    unselected: ValuesByAge  # As they were before `where` and `sum_over`.
    progress: Progress


class Preview(NamedTuple):
    """A line of the import dialog's list, with the values that are plotted for it."""

    name: str
    ages: Sequence[AgeGroup]
    values: Floats
    quantity: Message


class View(ABC, Generic[Content]):
    """A kind of table. The reader calls `for_detector`, `identify` and `build`, in that order."""

    special_options: ClassVar[frozenset[str]] = frozenset()
    # The roles that the user can give to a column.
    column_roles: ClassVar[tuple[ColumnRole, ...]] = (
        ColumnRole.AGE,
        ColumnRole.WIDTH,
        ColumnRole.KEY,
        ColumnRole.VALUES,
        ColumnRole.IGNORED,
    )
    # Where no sheet is named, either all are read or only the first that has a table.
    reads_every_sheet: ClassVar[bool] = True

    def applicable(self, options: ImportOptions) -> ImportOptions:
        """Return the options without those that this view does not take."""
        others = SPECIAL_OPTIONS - self.special_options
        return replace(options, **{name: getattr(NO_OPTIONS, name) for name in others})

    def without_ages(self, grid: Grid) -> ValuesByAge | None:
        """Read a table that has no ages, if this kind of table may lack them. None leaves it to the detector."""
        return None

    def for_detector(self, grid: Grid, options: ImportOptions) -> ImportOptions:
        """Add what this kind of table says about a grid's columns to the user's options."""
        return options

    def identify(self, data: ValuesByAge, options: ImportOptions) -> ValuesByAge:
        """Say what each series holds, before any is selected. By default they are all alike."""
        return data.then(replace(series, quantity=None) for series in data.series)

    @abstractmethod
    def build(self, data: ValuesByAge, context: Context) -> Reading[Content]:
        """Make the content of the selected values, or raise an error that names the fault."""

    @abstractmethod
    def preview(self, content: Content) -> Sequence[Preview | Schedule]:
        """Return the parts of the content that the import dialog lists and plots."""

    @abstractmethod
    def import_label(self, count: int) -> Message:
        """Return the words of the button that imports so many parts."""
