"""Reading schedules from a file or the clipboard: the stages, in their order."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path

from mmsdesk.files.formats.grid import Grid
from mmsdesk.files.formats.sources import Source, load_file, load_text
from mmsdesk.files.layouts.detection import find_layouts
from mmsdesk.files.layouts.layout import VALUE_ROLES, Layout, RowRole
from mmsdesk.files.options import NO_OPTIONS, ImportOptions, Remark
from mmsdesk.files.progress import Progress, part, unwatched
from mmsdesk.files.series.assembly import assemble, check_count
from mmsdesk.files.series.extraction import extract
from mmsdesk.files.series.key_matching import Link, with_matched_keys
from mmsdesk.files.series.overlaps import with_totals_checked, without_overlaps
from mmsdesk.files.series.quantities import as_populations, nameable_labels, with_quantities
from mmsdesk.files.series.records import SHEET_KEY, Records, Series
from mmsdesk.files.series.selection import select, sum_over
from mmsdesk.model.errors import InputError
from mmsdesk.model.names import find_name, folded, listing
from mmsdesk.model.schedule import QUANTITIES, Schedule
from mmsdesk.model.table import key_columns

_Table = tuple[Grid, Layout]


@dataclass(frozen=True)
class Reading:
    """The schedules of a file, and sentences on what was set aside or assumed."""

    schedules: tuple[Schedule, ...]
    notes: tuple[str, ...] = ()
    # Every key and its values, before any were filtered or summed over.
    keys: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # Labels that can be named as the migrants, the population or the rates.
    columns: tuple[str, ...] = ()
    # Labels of the migrants that found no population, and labels of the population that matched nothing.
    unmatched: tuple[str, ...] = ()
    spare: tuple[str, ...] = ()

    @property
    def clean(self) -> bool:
        """Whether there is nothing for the user to check."""
        return all(isinstance(note, Remark) for note in self.notes)


@dataclass(frozen=True)
class Examination:
    """How far a source could be read. With a `problem` it cannot be imported as it is.

    A problem comes with a reading where no population matched, so that its names can be paired.
    """

    tables: tuple[_Table, ...]
    reading: Reading | None
    problem: str | None


def read_file(
    path: str | PathLike[str], options: ImportOptions = NO_OPTIONS, progress: Progress = unwatched
) -> Reading:
    path = Path(path)
    needs_other_sheet = options.population_sheet is not None and options.population_file is None
    with naming(path):
        sheet = None if needs_other_sheet else options.sheet
        source = load_file(path, sheet, part(progress, 0, 0.4), options.encoding)
        return _accepted(examine(source, path.stem, options, part(progress, 0.4, 1)))


def read_text(text: str, options: ImportOptions = NO_OPTIONS, progress: Progress = unwatched) -> Reading:
    source = load_text(text, options.sheet, part(progress, 0, 0.4))
    return _accepted(examine(source, "pasted", options, part(progress, 0.4, 1)))


def examine(source: Source, name: str, options: ImportOptions, progress: Progress = unwatched) -> Examination:
    """Read a source as far as it goes. `name` is for a schedule that has no other."""
    tables: list[_Table] = []
    try:
        reading = _read(source, name, options, tables, progress)
    except InputError as error:
        return Examination(tuple(tables), None, str(error))
    problem = None
    elsewhere = Path(options.population_file).name if options.population_file else options.population_sheet
    if elsewhere and all(schedule.population is None for schedule in reading.schedules):
        problem = f"Nothing in {elsewhere} has the keys of a schedule such as “{reading.schedules[0].name}”."
        if reading.unmatched and reading.spare:
            problem += f" Pair {listing(reading.unmatched, 4)} with its names: {listing(reading.spare, 4)}."
    return Examination(tuple(tables), reading, problem)


def _accepted(examination: Examination) -> Reading:
    if examination.problem or examination.reading is None:
        raise InputError(examination.problem)
    return examination.reading


@contextmanager
def naming(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from error


def _read(source: Source, name: str, options: ImportOptions, tables: list[_Table], progress: Progress) -> Reading:
    """`tables` gains each table of the source as it is found, so that they outlive a refusal."""
    is_apart = options.population_file is not None or options.population_sheet is not None
    own = replace(options, population=None) if is_apart else options
    records = _records(_flow_grids(source, options), source.notes, own, tables, part(progress, 0, 0.55))
    columns = nameable_labels(records)
    records = with_quantities(records, own)
    if is_apart:
        populations, labels = _population_apart(source, options, tables, part(progress, 0.55, 0.7))
        records = records.then([*records.flows, *populations.series], populations.notes)
        columns = tuple(dict.fromkeys(columns + labels))
    records, links = with_matched_keys(records, options)
    keys = _key_values(records)
    records = with_totals_checked(without_overlaps(select(records, options.where)))
    records, unmatched, spare = _with_unmatched_noted(records, links, options)
    schedules, notes = assemble(sum_over(records, options.sum_over), name, part(progress, 0.7, 1))
    progress(1)
    return Reading(schedules, notes, keys, columns, unmatched, spare)


def read_records(source: Source, options: ImportOptions, progress: Progress = unwatched) -> Records:
    """The first stages alone, for a table that holds something other than schedules."""
    return _records(_sheet(source, options.sheet), source.notes, options, [], progress)


def _sheet(source: Source, name: str | None) -> tuple[Grid, ...]:
    """The grid of that name, or all of them."""
    if name is None:
        return source.grids
    if not any(grid.sheet for grid in source.grids):
        raise InputError(f"There is no sheet “{name}”: this is text, and only workbooks have sheets.")
    found = find_name(name, (grid.sheet for grid in source.grids), "sheet")
    return tuple(grid for grid in source.grids if grid.sheet == found)


def _flow_grids(source: Source, options: ImportOptions) -> Sequence[Grid]:
    grids = _sheet(source, options.sheet)
    if options.population_sheet is None or options.population_file is not None:
        return grids
    taken = _sheet(source, options.population_sheet)
    if not (others := [grid for grid in grids if grid not in taken]):
        raise InputError(f"Sheet “{taken[0].sheet}” holds the migrants, so name the population's column instead.")
    return others


def _records(
    grids: Sequence[Grid], notes: Sequence[str], options: ImportOptions, tables: list[_Table], progress: Progress
) -> Records:
    """The records of every table. A sheet without one is set aside, unless all are."""
    found: list[_Table] = []
    refusals = []
    for grid in grids:
        progress(0)
        try:
            found += [(grid, layout) for layout in find_layouts(grid, options)]
        except InputError as error:
            if len(grids) == 1:
                raise
            if grid.filled.any():
                refusals.append(f"Sheet “{grid.sheet}” was set aside. {error}")
    if not found:
        raise InputError(" ".join(refusals[:5]) or "It is empty.")
    tables += found
    if not (options.where or options.sum_over or options.migrants or options.rate or options.population):
        check_count(sum(_fewest_schedules(*table) for table in found))
    several_sheets = len({grid.sheet for grid, _ in found}) > 1
    series: list[Series] = []
    notes = [*notes, *refusals]
    for index, (grid, layout) in enumerate(found):
        records = extract(grid, layout, index, part(progress, index / len(found), (index + 1) / len(found)), options)
        sheet = {key_columns([SHEET_KEY], records.keys)[0]: grid.sheet} if several_sheets else {}
        series += [replace(one, keys={**sheet, **one.keys}) for one in records.series] if sheet else records.series
        notes += records.notes
    return Records(tuple(series), tuple(notes))


def _fewest_schedules(grid: Grid, layout: Layout) -> int:
    """A bound that is known before the slow work: each schedule has a value per age and quantity at most."""
    values = grid.filled[:, layout.columns_with(*VALUE_ROLES)][layout.rows_with(RowRole.DATA)]
    return int(values.sum()) // (max(len(set(layout.ages)), 1) * len(QUANTITIES))


def _population_apart(
    source: Source, options: ImportOptions, tables: list[_Table], progress: Progress
) -> tuple[Records, tuple[str, ...]]:
    """The populations of another sheet or file, and the labels by which they could be chosen."""
    own = ImportOptions(population=options.population, dash=options.dash)
    if options.population_file is None:
        own = replace(own, decimal=options.decimal, column_roles=options.column_roles, row_roles=options.row_roles)
        found = _records(_sheet(source, options.population_sheet), (), own, tables, progress)
        populations, origin, prefix = as_populations(found, own.population), options.population_sheet, ""
    else:
        path = Path(options.population_file)
        with naming(path):
            other = load_file(path, options.population_sheet, part(progress, 0, 0.5))
            found = _records(other.grids, other.notes, own, [], part(progress, 0.5, 1))
            populations, origin, prefix = as_populations(found, own.population), path.name, f"[{path.name}]"
    series = tuple(
        replace(one, cells=one.cells._replace(sheet=prefix + one.cells.sheet), table=-1 - one.table)
        for one in populations.series
    )
    return Records(series, tuple(type(note)(f"{origin}: {note}") for note in populations.notes)), nameable_labels(found)


def _key_values(records: Records) -> dict[str, tuple[str, ...]]:
    """A key that only the population has is there too, since it must be filtered or summed over."""
    values: dict[str, dict[str, None]] = defaultdict(dict)
    for members in (records.flows, records.populations):
        known = set(values)
        for series in members:
            for key, value in series.keys.items():
                if key not in known:
                    values[key][value] = None
    return {key: tuple(found) for key, found in values.items()}


def _with_unmatched_noted(
    records: Records, links: list[Link], options: ImportOptions
) -> tuple[Records, tuple[str, ...], tuple[str, ...]]:
    """Also the labels that found no partner: the migrants', and the population's with the likeliest first."""
    unmatched, likely, notes = list[str](), list[str](), []
    summed = set(map(folded, options.sum_over))
    for link in links:
        if labels := link.unmatched(records.flows):
            unmatched += labels
            likely += link.spare
            left_over = f" Its names that are left over are {listing(link.spare, 6)}." if link.spare else ""
            is_summed = not summed.isdisjoint(map(folded, link.flow_keys))
            effect = ", so the sum has their migrants but not their population" if is_summed else ""
            notes.append(f"The population has no name that matches {listing(labels, 6)}{effect}.{left_over}")
    spare = dict.fromkeys([*likely, *(label for link in links for label in link.spare)])
    return records.then(records.series, notes), tuple(dict.fromkeys(unmatched)), tuple(spare)
