"""Everything the user has chosen, as one immutable value."""

import secrets
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import ClassVar, NamedTuple, Self

from mmsdesk.files.options import ImportOptions
from mmsdesk.fitting.result import Job
from mmsdesk.fitting.settings import Settings
from mmsdesk.model.messages import Message
from mmsdesk.model.schedule import Schedule
from mmsdesk.study.plain import replace_within, to_plain


def new_id() -> int:
    """Draw an id at random, so that it differs from those of any workbook or other process."""
    return secrets.randbits(53)  # The most that every reader of JSON holds exactly.


@dataclass(frozen=True, eq=False)
class Entry:
    """A schedule with its settings.

    Each edit makes a new entry, and a fit belongs to one entry alone. That is why a result for
    input that has since changed cannot be shown. The `id` stays the same through edits and saving.
    """

    schedule: Schedule
    settings: Settings = field(default_factory=Settings)
    added: bool = False  # Made in the study, so not replaced when the file is reloaded.
    id: int = field(default_factory=new_id)

    @property
    def job(self) -> Job:
        return Job(self.schedule, self.settings)


class ScheduleRef(NamedTuple):
    """How a page refers to a schedule of the study: by its id.

    The name follows the schedule's. If the schedule is removed, the name tells the user what is
    missing, and a schedule that comes back under that name is used in its place.
    """

    name: str
    id: int | None = None


@dataclass(frozen=True)
class Source:
    """Where the data came from. Pasted data and examples have no path."""

    title: str = ""
    path: str | None = None
    options: ImportOptions = field(default_factory=ImportOptions)
    notes: tuple[Message, ...] = ()


class PageInputs:
    """The base of a page's inputs, which are a frozen dataclass with a default for every field."""

    page: ClassVar[str]  # The page's name in the registry.

    @classmethod
    def of(cls, state: "State") -> Self:
        """Return the inputs that the state holds, or the defaults if it has none."""
        inputs = state.sections.get(cls.page)
        return inputs if isinstance(inputs, cls) else cls()

    @property
    def files(self) -> tuple[str, ...]:
        """The files that the page's tables were read from. They are never overwritten."""
        return ()

    @property
    def schedules(self) -> list[ScheduleRef]:
        """The schedules that the page uses: every reference anywhere in its fields."""
        found: dict[ScheduleRef, ScheduleRef] = {}
        replace_within(self, ScheduleRef, lambda each: found.setdefault(each, each))
        return list(found)

    def __eq__(self, other: object) -> bool:
        # Inputs hold arrays and tables, which have no equality of their own.
        return self is other or (type(other) is type(self) and to_plain(self) == to_plain(other))


@dataclass(frozen=True, eq=False)
class State:
    """The schedules, where they came from, and the inputs of each page that the user has used."""

    entries: tuple[Entry, ...] = ()
    source: Source = field(default_factory=Source)
    sections: Mapping[str, PageInputs] = field(default_factory=dict)
    # What a workbook of format 1 stored under a name that no page has. It is saved as it came.
    unclaimed: Mapping[str, object] = field(default_factory=dict)

    @cached_property
    def by_id(self) -> Mapping[int, Entry]:
        return {entry.id: entry for entry in self.entries}

    @cached_property
    def _by_name(self) -> Mapping[str, Entry]:
        return {entry.schedule.name: entry for entry in self.entries}

    @property
    def is_empty(self) -> bool:
        return not (self.entries or self.sections)

    @property
    def input_files(self) -> list[Path]:
        """The files that the study's data, or a page's, came from."""
        of_pages = (name for inputs in self.sections.values() for name in inputs.files)
        names = self.source.path, self.source.options.population_file, *of_pages
        return [Path(name) for name in names if name]

    def refer_to(self, name: str) -> ScheduleRef:
        """Make a reference to the schedule that has this name now."""
        entry = self._by_name.get(name)
        return ScheduleRef(name, entry.id if entry else None)

    def find(self, reference: ScheduleRef | None) -> Entry | None:
        """Return the entry that a reference stands for, if it is in the study."""
        if reference is None:
            return None
        entry = None if reference.id is None else self.by_id.get(reference.id)
        return entry or self._by_name.get(reference.name)

    def with_inputs(self, inputs: PageInputs) -> "State":
        """Replace one page's inputs. If they have not changed, return the same state."""
        if inputs == inputs.of(self):
            return self
        return replace(self, sections={**self.sections, inputs.page: inputs})

    def with_entries(self, changed: Iterable[Entry]) -> "State":
        """Replace the entries that have these ids. If none differs, return the same state."""
        new = {entry.id: entry for entry in changed if entry.job != self.by_id[entry.id].job}
        if not new:
            return self
        state = replace(self, entries=tuple(new.get(entry.id, entry) for entry in self.entries))
        renamed = any(new[each].schedule.name != self.by_id[each].schedule.name for each in new)
        return state.with_references_from(self) if renamed else state

    def with_references_from(self, before: "State") -> "State":
        """Give each reference the id and the present name of the schedule that it meant before."""

        def renewed(reference: ScheduleRef) -> ScheduleRef:
            meant = before.find(reference)
            entry = (meant and self.by_id.get(meant.id)) or self.find(reference)
            return ScheduleRef(entry.schedule.name, entry.id) if entry else reference

        return replace(self, sections=replace_within(self.sections, ScheduleRef, renewed))
