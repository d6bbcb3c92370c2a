"""Making a study from a file, the clipboard or an example, and taking in a newer file."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from mmsdesk.files.formats import sources
from mmsdesk.files.options import NO_OPTIONS, ImportOptions
from mmsdesk.files.progress import Progress, part, unwatched
from mmsdesk.files.reading import Examination, Reading, examine, read_file
from mmsdesk.files.regions import RegionsRead, is_regional, read_regions
from mmsdesk.fitting.settings import Settings
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.names import find_name, find_value
from mmsdesk.study.edits import add_schedules, remove_schedules
from mmsdesk.study.examples import Example
from mmsdesk.study.sections.project.inputs import change_project, with_table
from mmsdesk.study.state import Entry, Source, State
from mmsdesk.study.study import Study
from mmsdesk.study.workbook import Opened, is_study, open_workbook


@dataclass(frozen=True, eq=False)
class Import:
    """A file or pasted text on its way in: its cells, the choices so far, and what they yield."""

    title: str
    path: Path | None
    cells: sources.Source
    options: ImportOptions
    examination: Examination

    @classmethod
    def of_file(cls, path: Path, options: ImportOptions = NO_OPTIONS, progress: Progress = unwatched) -> "Import":
        cells = sources.load_file(path, None, part(progress, 0, 0.4), options.encoding)
        return cls.of_cells(path.name, path.absolute(), cells, options, part(progress, 0.4, 1))

    @classmethod
    def of_cells(
        cls, title: str, path: Path | None, cells: sources.Source, options: ImportOptions, progress: Progress
    ) -> "Import":
        return cls(title, path, cells, options, examine(cells, path.stem if path else "pasted", options, progress))

    def revised(self, options: ImportOptions, progress: Progress = unwatched) -> "Import":
        if self.path and options.encoding != self.options.encoding:
            return self.of_file(self.path, options, progress)
        return self.of_cells(self.title, self.path, self.cells, options, progress)

    @property
    def clean(self) -> bool:
        reading = self.examination.reading
        return reading is not None and reading.clean and not self.examination.problem

    def study(self) -> Study:
        if self.examination.reading is None or self.examination.problem:
            raise InputError(self.examination.problem)
        return _study(self.examination.reading, self.title, self.path, self.options)


@dataclass(frozen=True, eq=False)
class RegionsImport:
    """A table of regions on its way in. It has its `found` once it has been read."""

    title: str
    path: Path | None
    cells: sources.Source
    options: ImportOptions = NO_OPTIONS
    first_year: int | None = None
    found: RegionsRead | None = None

    @classmethod
    def of_file(cls, path: Path, progress: Progress, options: ImportOptions = NO_OPTIONS) -> "RegionsImport":
        return cls(path.name, path.absolute(), sources.load_file(path, None, progress, options.encoding), options)

    @classmethod
    def of_text(cls, text: str, title: str, progress: Progress) -> "RegionsImport":
        return cls(title, None, sources.load_text(text, None, progress))

    @classmethod
    def of_example(cls, example: Example) -> "RegionsImport":
        return cls(example.title, None, sources.load_file(example.path, None, unwatched), first_year=example.first_year)

    def or_schedules(self, progress: Progress) -> "RegionsImport | Import":
        """For a file that could be of either kind."""
        if is_regional(self.cells) and not self.options.column_roles:
            return self
        return Import.of_cells(self.title, self.path, self.cells, self.options, progress)

    def read(self, progress: Progress = unwatched) -> "RegionsImport":
        return replace(self, found=read_regions(self.cells, self.options, progress=progress))

    def into(self, state: State) -> State:
        """It becomes the study's source, unless the study has schedules from another."""
        assert self.found is not None
        table, notes = self.found[0], _as_messages(self.found[1])
        path = str(self.path) if self.path else None
        if all(entry.added for entry in state.entries):
            state = replace(state, source=Source(self.title, path, self.options, notes))
        state = with_table(state, table, self.title, path, notes)
        return state if self.first_year is None else change_project(state, first_year=self.first_year)


def take_file(
    path: Path, options: ImportOptions = NO_OPTIONS, progress: Progress = unwatched
) -> Import | RegionsImport:
    return RegionsImport.of_file(path, part(progress, 0, 0.4), options).or_schedules(part(progress, 0.4, 1))


def take_text(text: str, title: str, progress: Progress = unwatched) -> Import | RegionsImport:
    return RegionsImport.of_text(text, title, part(progress, 0, 0.4)).or_schedules(part(progress, 0.4, 1))


def open_file(path: Path, options: ImportOptions = NO_OPTIONS, progress: Progress = unwatched) -> Opened:
    """A saved study with its bad edits, or any other file with what was set aside or assumed.

    Naming a sheet reads that sheet of a saved study like any other table.
    """
    if options.sheet is not None or not is_study(path):
        reading = read_file(path, options, progress)
        return Opened(_study(reading, path.name, path.absolute(), options), _as_messages(reading.notes))
    if replace(options, where=()) != NO_OPTIONS:
        raise InputError.of("study.options_of_a_study", name=path.name)
    opened = open_workbook(path, progress)
    if options.where:
        opened.study.apply("", remove_schedules(opened.study.state, _unwanted(opened.study.state, options)))
    return opened


def open_example(example: Example) -> Study:
    if example.first_year:
        return Study(RegionsImport.of_example(example).read().into(State()))
    return _study(replace(read_file(example.path), notes=()), example.title, None, NO_OPTIONS)


def reloaded(old: State, new: State) -> State:
    """The study with its imported schedules replaced by those of `new`.

    A schedule keeps the settings of its namesake, and a new one takes the commonest. Those that did not come
    from the file stay.
    """
    namesakes = {entry.schedule.name: entry for entry in old.entries}
    shared = Counter(replace(entry.settings, excluded=frozenset(), weights={}) for entry in old.entries)
    usual = shared.most_common(1)[0][0] if shared else Settings()
    entries = []
    for schedule in (entry.schedule for entry in new.entries):
        before = namesakes.pop(schedule.name, None)
        if before is None:
            entries.append(Entry(schedule, usual))
        else:
            # Keys that were split from the names are not in the file.
            schedule = replace(schedule, keys={**before.schedule.keys, **schedule.keys})
            entries.append(before if before.schedule == schedule else replace(before, schedule=schedule))
    return replace(old, entries=(*entries, *(each for each in namesakes.values() if each.added)), source=new.source)


def _unwanted(state: State, options: ImportOptions) -> set[int]:
    labels = {entry.id: {"schedule": entry.schedule.name, **entry.schedule.keys} for entry in state.entries}
    keys = list(dict.fromkeys(key for own in labels.values() for key in own))
    wanted: dict[str, set[str]] = {}
    for name, value in options.where:
        key = find_name(name, keys, "key")
        wanted.setdefault(key, set()).add(find_value(value, (own[key] for own in labels.values() if key in own), key))
    unwanted = {each for each, own in labels.items() if any(own.get(key) not in wanted[key] for key in wanted)}
    if len(unwanted) == len(labels):
        raise InputError.of("study.none_wanted")
    return unwanted


def _study(reading: Reading, title: str, path: Path | None, options: ImportOptions) -> Study:
    if options.population_file:  # So that Reload finds it from any working folder.
        options = replace(options, population_file=str(Path(options.population_file).absolute()))
    source = Source(title, str(path) if path else None, options, _as_messages(reading.notes))
    return Study(add_schedules(State(source=source), reading.schedules))


def _as_messages(notes: Iterable[Message | str]) -> tuple[Message, ...]:
    return tuple(Message.from_plain(each) if isinstance(each, str) else each for each in notes)
