"""The one reader: its stages in their order, for every kind of table.

1. `formats` turns bytes into a grid of cells for each sheet.
2. `layouts`, the detector, finds the tables of a grid and the roles of their rows and columns.
3. `series` turns those into values by keys and age, joins a population from elsewhere, and keeps
   or adds up the values of keys.
4. A view, from `views`, makes its own kind of content of those values.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Generic

from mmsdesk.files.formats.grid import Grid
from mmsdesk.files.formats.sources import Source, load_file
from mmsdesk.files.microdata.loading import load_cells, pasted_cells
from mmsdesk.files.notes import grouped
from mmsdesk.files.options import NO_OPTIONS, ImportOptions
from mmsdesk.files.progress import Progress, part, unwatched
from mmsdesk.files.questions import Question
from mmsdesk.files.series.choices import nameable_labels
from mmsdesk.files.series.gathering import FoundTable, detect_tables, gather_values
from mmsdesk.files.series.key_matching import Unmatched, unmatched_labels, with_matched_keys
from mmsdesk.files.series.overlaps import with_totals_checked, without_overlaps
from mmsdesk.files.series.pairing import Partners
from mmsdesk.files.series.quantities import as_populations
from mmsdesk.files.series.selection import select, sum_over
from mmsdesk.files.series.values_by_age import COUNTED_KEY, ValuesByAge
from mmsdesk.files.views.view import Content, Context, Reading, View
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message, sentences
from mmsdesk.model.names import listing


@dataclass(frozen=True)
class Findings:
    """What a file offers to choose from. It is known even where the reading fails later on."""

    tables: tuple[FoundTable, ...] = ()
    # Labels that can be named as the migrants, the population or the rates.
    columns: tuple[str, ...] = ()
    # Every key and its values, before any were filtered or summed over.
    keys: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    unmatched: Unmatched = field(default_factory=Unmatched)


@dataclass(frozen=True)
class Examination(Generic[Content]):
    """How far a source could be read. With a `problem` it cannot be imported as it is."""

    findings: Findings
    reading: Reading[Content] | None
    problem: Message | None
    question: Question | None = None  # The problem, if one of a few answers would solve it.

    def accepted(self) -> Reading[Content]:
        """Return the reading, or raise the problem."""
        if self.problem or self.reading is None:
            raise self.question or InputError(self.problem)
        return self.reading


def read_file(
    view: View[Content],
    path: str | PathLike[str],
    options: ImportOptions = NO_OPTIONS,
    progress: Progress = unwatched,
) -> Reading[Content]:
    """Read a file as one kind of table, or raise an error that starts with the file's name."""
    path = Path(path)
    sheet = None if _has_population_sheet(options) else options.sheet
    with _naming(path):
        source = load_cells(path, sheet, options, part(progress, 0, 0.4))
        return examine(view, source, path.stem, options, part(progress, 0.4, 1)).accepted()


def read_text(
    view: View[Content],
    text: str,
    options: ImportOptions = NO_OPTIONS,
    progress: Progress = unwatched,
) -> Reading[Content]:
    """Read pasted text as one kind of table."""
    source = pasted_cells(text, options.sheet, options, part(progress, 0, 0.4))
    return examine(view, source, "pasted", options, part(progress, 0.4, 1)).accepted()


def examine(
    view: View[Content],
    source: Source,
    name: str,
    options: ImportOptions,
    progress: Progress = unwatched,
) -> Examination[Content]:
    """Read a source as far as it goes. `name` is for values that have no other."""
    reader = _Reader(view, source, view.applicable(options))
    try:
        unselected, data = reader.values(part(progress, 0, 0.7))
        reading = view.build(
            data,
            Context(name, reader.options, unselected, part(progress, 0.7, 1)),
        )
    except InputError as error:
        return Examination(reader.findings, None, error.message, error if isinstance(error, Question) else None)
    progress(1)
    reading = replace(reading, notes=grouped(reading.notes))
    return Examination(reader.findings, reading, reader.population_problem(data, name))


class _Reader(Generic[Content]):
    """One pass through the second and third stages. Its `findings` outlive a refusal."""

    def __init__(self, view: View[Content], source: Source, options: ImportOptions) -> None:
        self._view, self._source, self.options = view, source, options
        self.findings = Findings()

    def values(self, progress: Progress) -> tuple[ValuesByAge, ValuesByAge]:
        """Return the values by keys and age: all of them, and those that the options select."""
        options = self.options
        data = self._own_values(part(progress, 0, 0.8))
        if options.population_elsewhere:
            population = self._population(part(progress, 0.8, 1))
            data = data.then([*data.flows, *population.series], population.notes)
        unselected, links = with_matched_keys(data, options)
        self.findings = replace(self.findings, keys=_key_values(unselected))
        data = with_totals_checked(without_overlaps(select(unselected, options.where)))
        unmatched = unmatched_labels(data, links, options.sum_over)
        self.findings = replace(self.findings, unmatched=unmatched)
        return unselected, sum_over(data.then(data.series, unmatched.notes), options.sum_over)

    def population_problem(self, data: ValuesByAge, name: str) -> Message | None:
        """Say so if a population from elsewhere serves none of the values."""
        options, unmatched = self.options, self.findings.unmatched
        if not options.population_elsewhere:
            return None
        partners = Partners(series for series in data.populations if not series.is_blank)
        if any(map(partners.matching, data.flows)):
            return None
        file = options.population_file
        place = Path(file).name if file else options.population_sheet
        example = replace(data.flows[0].without([COUNTED_KEY]), heading="").label or name
        said = [Message("reading.population_matches_nothing", place=place, example=example)]
        if unmatched.labels and unmatched.spare:
            labels, spare = listing(unmatched.labels, 4), listing(unmatched.spare, 4)
            said.append(Message("reading.pair_names", labels=labels, spare=spare))
        return sentences(said)

    def _own_values(self, progress: Progress) -> ValuesByAge:
        view, options = self._view, self.options
        if options.population_elsewhere:
            options = replace(options, population=None)  # It names a column of that other place.
        grids = self._own_grids()
        if grids and (ageless := view.without_ages(grids[0])):
            return view.identify(ageless, options)
        tables, notes = detect_tables(
            grids,
            lambda grid: view.for_detector(grid, options),
            progress,
            view.reads_every_sheet,
        )
        self._found(tables)
        data = gather_values(tables, [*self._source.notes, *notes], options, progress)
        self._offer(data)
        return view.identify(data, options)

    def _own_grids(self) -> Sequence[Grid]:
        grids = self._source.sheets(self.options.sheet)
        if not _has_population_sheet(self.options):
            return grids
        taken = self._source.sheets(self.options.population_sheet)
        if not (others := [grid for grid in grids if grid not in taken]):
            raise InputError.of("reading.sheet_holds_migrants", sheet=taken[0].sheet)
        return others

    def _population(self, progress: Progress) -> ValuesByAge:
        """Read the population of another sheet or file. Its notes and cells say where it is."""
        options = self.options
        own = ImportOptions(population=options.population, dash=options.dash)
        if options.population_file is None:
            place, prefix = options.population_sheet, ""
            roles = {"column_roles": options.column_roles, "row_roles": options.row_roles}
            own = replace(own, decimal=options.decimal, **roles)  # type: ignore[arg-type]
            tables, notes = detect_tables(self._source.sheets(place), lambda _: own, progress)
            self._found(tables)
            data = self._as_population(gather_values(tables, notes, own, progress))
        else:
            path = Path(options.population_file)
            place, prefix = path.name, f"[{path.name}]"
            with _naming(path):
                other = load_file(path, options.population_sheet, part(progress, 0, 0.5))
                rest = part(progress, 0.5, 1)
                tables, notes = detect_tables(other.grids, lambda _: own, rest)
                data = self._as_population(gather_values(tables, [*other.notes, *notes], own, rest))
        series = tuple(
            replace(
                one,
                cells=one.cells._replace(sheet=prefix + one.cells.sheet),
                table=-1 - one.table,
            )
            for one in data.series
        )
        placed = (Message("common.at", note.grade, place=place, message=note) for note in data.notes)
        return ValuesByAge(series, tuple(placed))

    def _as_population(self, data: ValuesByAge) -> ValuesByAge:
        self._offer(data)
        return as_populations(data, self.options)

    def _found(self, tables: Sequence[FoundTable]) -> None:
        self.findings = replace(self.findings, tables=(*self.findings.tables, *tables))

    def _offer(self, data: ValuesByAge) -> None:
        columns = dict.fromkeys(self.findings.columns + nameable_labels(data))
        self.findings = replace(self.findings, columns=tuple(columns))


def _has_population_sheet(options: ImportOptions) -> bool:
    """Tell whether the population is on another sheet of the same file."""
    return options.population_sheet is not None and options.population_file is None


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except Question as question:
        raise Question(Message("common.at", place=path.name, message=question.asked), question.answers) from None
    except InputError as error:
        raise InputError.of("common.at", place=path.name, message=error.message) from error


def _key_values(data: ValuesByAge) -> dict[str, tuple[str, ...]]:
    """Return each key's values. A key that only the population has must be offered too."""
    values: dict[str, dict[str, None]] = defaultdict(dict)
    for members in (data.flows, data.populations):
        known = {COUNTED_KEY, *values}
        for series in members:
            for key, value in series.keys.items():
                if key not in known:
                    values[key][value] = None
    return {key: tuple(found) for key, found in values.items()}
