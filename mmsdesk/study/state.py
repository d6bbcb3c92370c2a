"""Everything the user has chosen, as one immutable value."""

import itertools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from mmsdesk.files.options import ImportOptions
from mmsdesk.fitting.result import Job
from mmsdesk.fitting.settings import Settings
from mmsdesk.model.schedule import Schedule

_ids = itertools.count()


@dataclass(frozen=True, eq=False)
class Entry:
    """A schedule with its settings. Each edit makes a new entry, and a fit belongs to one entry alone.

    That is why a result for input that has since changed cannot be shown. `id` outlives edits.
    """

    schedule: Schedule
    settings: Settings = field(default_factory=Settings)
    added: bool = False  # Made in the study, so not replaced when the file is reloaded.
    id: int = field(default_factory=_ids.__next__)

    @property
    def job(self) -> Job:
        return Job(self.schedule, self.settings)


@dataclass(frozen=True)
class Source:
    """Where the data came from. Pasted data and examples have no path."""

    title: str = ""
    path: str | None = None
    options: ImportOptions = field(default_factory=ImportOptions)
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class State:
    entries: tuple[Entry, ...] = ()
    source: Source = field(default_factory=Source)
    # The inputs of the other pages, by page, as plain values that JSON can hold.
    pages: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    @cached_property
    def by_id(self) -> Mapping[int, Entry]:
        return {entry.id: entry for entry in self.entries}

    @property
    def input_files(self) -> list[Path]:
        """The files that the study's data, or a page's, came from."""
        names = self.source.path, self.source.options.population_file, *(p.get("path") for p in self.pages.values())
        return [Path(name) for name in names if name]

    def with_entries(self, changed: Iterable[Entry]) -> "State":
        """Replace the entries that have these ids, where they differ. No change gives the same state."""
        new = {entry.id: entry for entry in changed if entry.job != self.by_id[entry.id].job}
        return replace(self, entries=tuple(new.get(entry.id, entry) for entry in self.entries)) if new else self
