"""Making a study from a file, the clipboard or an example, and taking in a newer file."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Generic

from mmsdesk.files.formats import sources
from mmsdesk.files.microdata.loading import load_cells, pasted_cells, with_same_persons
from mmsdesk.files.options import NO_OPTIONS, ImportOptions
from mmsdesk.files.progress import Progress, part, unwatched
from mmsdesk.files.reading import Examination, examine, read_file
from mmsdesk.files.views.regions import REGIONS, is_regional
from mmsdesk.files.views.schedules import SCHEDULES, Schedules
from mmsdesk.files.views.view import Content, Reading, View
from mmsdesk.files.views.yearly import YEARLY
from mmsdesk.files.views.yearly_recognition import is_yearly
from mmsdesk.fitting.settings import Settings
from mmsdesk.model.errors import InputError
from mmsdesk.model.names import find_name, find_value
from mmsdesk.projection.regions import RegionTable
from mmsdesk.projection.yearly.table import InputTable
from mmsdesk.study.edits import add_schedules, change_settings, remove_schedules
from mmsdesk.study.examples import Example
from mmsdesk.study.sections.project.inputs import ProjectInputs, change_project, with_table, with_yearly_table
from mmsdesk.study.state import Entry, Source, State
from mmsdesk.study.study import Study
from mmsdesk.study.workbook import Opened, is_study, open_workbook

# The share of the work that goes into loading the cells, before they are examined.
_LOADING = 0.4
# A view, or a function that chooses one by the cells.
ViewOrChooser = View[Content] | Callable[[sources.Source, ImportOptions], View[Content]]


@dataclass(frozen=True, eq=False)
class Import(Generic[Content]):
    """A table of any kind on its way in: its cells, the choices so far, and what they yield."""

    view: View[Content]
    title: str
    path: Path | None
    cells: sources.Source
    options: ImportOptions
    examination: Examination[Content]

    @classmethod
    def of_file(
        cls,
        view: ViewOrChooser[Content],
        path: Path,
        options: ImportOptions,
        progress: Progress,
    ) -> "Import[Content]":
        return cls.of_cells(
            view,
            path.name,
            path,
            _file_cells(path, options, progress),
            options,
            progress,
        )

    @classmethod
    def of_text(
        cls,
        view: ViewOrChooser[Content],
        text: str,
        title: str,
        progress: Progress,
    ) -> "Import[Content]":
        cells = _text_cells(text, NO_OPTIONS, progress)
        return cls.of_cells(view, title, None, cells, NO_OPTIONS, progress)

    @classmethod
    def of_cells(
        cls,
        view: ViewOrChooser[Content],
        title: str,
        path: Path | None,
        cells: sources.Source,
        options: ImportOptions,
        progress: Progress,
    ) -> "Import[Content]":
        view = view if isinstance(view, View) else view(cells, options)
        options, name = view.applicable(options), path.stem if path else "pasted"
        examination = examine(view, cells, name, options, part(progress, _LOADING, 1))
        return cls(view, title, path and path.absolute(), cells, options, examination)

    def revised(self, view: View[Any], options: ImportOptions, progress: Progress) -> "Import[Any]":
        """Read the same table with other choices. Only another encoding needs the file again."""
        options = with_same_persons(options, self.options)
        if self.path and options.encoding != self.options.encoding:
            return Import.of_file(view, self.path, options, progress)
        return Import.of_cells(view, self.title, self.path, self.cells, options, progress)

    @property
    def clean(self) -> bool:
        """Whether it can be imported with nothing for the user to check."""
        return not self.examination.problem and self.examination.accepted().clean

    @property
    def content(self) -> Content:
        """What was read. If the import has a problem, that is raised."""
        return self.examination.accepted().content

    @property
    def source(self) -> Source:
        """The record of where the table came from, which a study keeps."""
        return _source(self.examination.accepted(), self.title, self.path, self.options)


def take_file(path: Path, progress: Progress = unwatched, options: ImportOptions = NO_OPTIONS) -> Import[Any]:
    """Read a file as schedules, or as a table of regions if its headings are those of one."""
    return take_again(State(), path, progress, options)


def take_text(
    text: str, title: str, progress: Progress = unwatched, options: ImportOptions = NO_OPTIONS
) -> Import[Any]:
    """Read pasted text as `take_file` reads a file."""
    cells = _text_cells(text, options, progress)
    return Import.of_cells(
        _view_for(State(), None, cells),
        title,
        None,
        cells,
        options,
        progress,
    )


def take_again(
    state: State, path: Path, progress: Progress = unwatched, options: ImportOptions | None = None
) -> Import[Any]:
    """Read the study's source, or another file like it, by default with the study's options."""
    options = options or state.source.options
    cells = _file_cells(path, options, progress)
    view = _view_for(state, path, cells)
    if view is SCHEDULES:  # The user may have changed these settings since the import.
        options = replace(options, **_usual_timing(state))
    return Import.of_cells(view, path.name, path, cells, options, progress)


def new_study(found: Import[Any]) -> Study:
    """Make a study of imported schedules, or of a table of regions."""
    if found.view is not SCHEDULES:
        return Study(with_regions(State(), found.content, found.source))
    return _of_schedules(found.content, found.source)


def with_regions(state: State, table: RegionTable | InputTable, source: Source) -> State:
    """Take in the table of either kind of projection, as the study's source if no schedules came from another."""
    if not _has_imported_schedules(state):
        state = replace(state, source=source)
    if isinstance(table, InputTable):
        return with_yearly_table(state, table, source)
    return with_table(state, table, source)


def open_file(
    path: Path,
    options: ImportOptions = NO_OPTIONS,
    progress: Progress = unwatched,
) -> Opened:
    """Open a saved study, or read any other file as schedules. Its problems or notes come too.

    Naming a sheet reads that sheet of a saved study like any other table.
    """
    if options.sheet is not None or not is_study(path):
        reading = read_file(SCHEDULES, path, options, progress)
        source = _source(reading, path.name, path.absolute(), options)
        return Opened(_of_schedules(reading.content, source), reading.notes)
    if replace(options, where=()) != NO_OPTIONS:
        raise InputError.of("study.options_of_a_study", name=path.name)
    opened = open_workbook(path, progress)
    if options.where:
        opened.study.apply(
            "",
            remove_schedules(opened.study.state, _unwanted(opened.study.state, options)),
        )
    return opened


def open_example(example: Example) -> Study:
    """Make a study of one of the examples that come with the program."""
    if example.first_year:
        return Study(with_regions_example(State(), example, read_projection_example(example)))
    return _of_schedules(read_file(SCHEDULES, example.path).content, Source(example.title))


def read_projection_example(example: Example) -> Reading[Any]:
    view = projection_view(_file_cells(example.path, NO_OPTIONS, unwatched), NO_OPTIONS)
    return read_file(view, example.path)


def projection_view(cells: sources.Source, options: ImportOptions) -> View[Any]:
    """Return the view of the model that suits a table."""
    return YEARLY if is_yearly(cells, options) else REGIONS


def with_regions_example(state: State, example: Example, reading: Reading[Any]) -> State:
    """Take in an example's table of regions, with the year of its population."""
    state = with_regions(state, reading.content, Source(example.title, notes=reading.notes))
    return change_project(state, first_year=example.first_year)


def reloaded(old: State, new: State) -> State:
    """The study with its imported schedules replaced by those of `new`.

    A schedule keeps the settings of its namesake, and a new one takes the commonest. If the import
    chose another interval than the study's, all take that. Schedules that did not come from the
    file stay.
    """
    namesakes = {entry.schedule.name: entry for entry in old.entries}
    shared = Counter(replace(entry.settings, excluded=frozenset(), weights={}) for entry in old.entries)
    usual = shared.most_common(1)[0][0] if shared else Settings()
    timing = _timing(new.source.options)
    changes = {} if timing == _usual_timing(old) else timing
    entries = []
    for schedule in (entry.schedule for entry in new.entries):
        before = namesakes.pop(schedule.name, None)
        if before is None:
            entries.append(Entry(schedule, replace(usual, **timing)))
        else:
            # Keys that were split from the names are not in the file.
            schedule = replace(schedule, keys={**before.schedule.keys, **schedule.keys})
            after = replace(before, schedule=schedule, settings=replace(before.settings, **changes))
            entries.append(before if before.job == after.job else after)
    return replace(
        old,
        entries=(*entries, *(each for each in namesakes.values() if each.added)),
        source=new.source,
    )


def _timing(holder: ImportOptions | Settings) -> dict[str, Any]:
    """Return the choices that import options and settings share, by name."""
    return {"interval": holder.interval, "age_at_end": holder.age_at_end}


def _usual_timing(state: State) -> dict[str, Any]:
    """Return the timing that most of the imported schedules have."""
    imported = (entry.settings for entry in state.entries if not entry.added)
    counts = Counter(tuple(_timing(settings).items()) for settings in imported)
    return dict(counts.most_common(1)[0][0]) if counts else _timing(NO_OPTIONS)


def _unwanted(state: State, options: ImportOptions) -> set[int]:
    labels = {entry.id: {"schedule": entry.schedule.name, **entry.schedule.keys} for entry in state.entries}
    keys = list(dict.fromkeys(key for own in labels.values() for key in own))
    wanted: dict[str, set[str]] = {}
    for name, value in options.where:
        key = find_name(name, keys, "key")
        wanted.setdefault(key, set()).add(
            find_value(value, (own[key] for own in labels.values() if key in own), key),
        )
    unwanted = {each for each, own in labels.items() if any(own.get(key) not in wanted[key] for key in wanted)}
    if len(unwanted) == len(labels):
        raise InputError.of("study.none_wanted")
    return unwanted


def _file_cells(path: Path, options: ImportOptions, progress: Progress) -> sources.Source:
    return load_cells(path, None, options, part(progress, 0, _LOADING))


def _text_cells(text: str, options: ImportOptions, progress: Progress) -> sources.Source:
    return pasted_cells(text, None, options, part(progress, 0, _LOADING))


def _view_for(state: State, path: Path | None, cells: sources.Source) -> View[Any]:
    """Read a file as it was read before, and one that is new to the study by its headings."""
    options, known = state.source.options, path and str(path.absolute())
    if _has_imported_schedules(state) and (known == state.source.path or options.column_roles):
        return SCHEDULES
    project = ProjectInputs.of(state)
    if known is not None and known == project.path:
        return YEARLY if project.yearly else REGIONS
    if is_yearly(cells, options):
        return YEARLY
    return REGIONS if is_regional(cells, options) else SCHEDULES


def _has_imported_schedules(state: State) -> bool:
    return not all(entry.added for entry in state.entries)


def _source(reading: Reading[Any], title: str, path: Path | None, options: ImportOptions) -> Source:
    if options.population_file:  # So that Reload finds it from any working folder.
        options = replace(options, population_file=str(Path(options.population_file).absolute()))
    return Source(title, str(path) if path else None, options, reading.notes)


def _of_schedules(schedules: Schedules, source: Source) -> Study:
    state = add_schedules(State(source=source), schedules)
    settings = Settings(**_timing(source.options))
    return Study(change_settings(state, state.by_id, lambda _: settings))
