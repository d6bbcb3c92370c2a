"""Open a workbook. The visible sheets say what the study is, and the hidden one makes it exact."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from mmsdesk.files import limits
from mmsdesk.files.export.worksheets import ROWS_PER_SHEET
from mmsdesk.files.formats.workbooks import damage_reported
from mmsdesk.files.progress import Progress, part, unwatched
from mmsdesk.fitting.pooling import pool_key
from mmsdesk.fitting.result import Fit
from mmsdesk.fitting.settings import Settings
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.names import listing
from mmsdesk.model.schedule import NET_QUANTITIES, Schedule
from mmsdesk.study.estimates import still_valid
from mmsdesk.study.sheet_cells import Line, Rows, Sheet, text_of
from mmsdesk.study.state import Entry, Source, State, new_id
from mmsdesk.study.study import Study
from mmsdesk.study.workbook.data_sheet import (
    DATA,
    DATA_COLUMNS,
    Block,
    blocks_of,
    read_schedule,
    with_places,
    with_weights,
)
from mmsdesk.study.workbook.hidden_sheet import HIDDEN_SHEET, Memory, recall
from mmsdesk.study.workbook.input_sheets import input_sheets
from mmsdesk.study.workbook.package import Package
from mmsdesk.study.workbook.records import Saved
from mmsdesk.study.workbook.settings_sheet import FIRST_COLUMNS, SETTINGS, SETTINGS_COLUMNS, edited_settings

_MOST_PROBLEMS = 100


class Opened(NamedTuple):
    study: Study
    problems: tuple[Message, ...]


def open_workbook(path: Path, progress: Progress = unwatched) -> Opened:
    """Open a saved study. Schedules that were edited in a spreadsheet come without a fit."""
    data = file_bytes(Path(path))
    with damage_reported(progress) as watched:
        contents = Contents(Package(data), part(watched, 0, 0.5))
    entries = contents.entries(part(progress, 0.5, 1))
    memory, problems = contents.memory, contents.problems
    if memory.study is None or not memory.has_every_schedule:
        lost = "workbook.fits_lost" if memory.study else "workbook.inputs_lost"
        problems.insert(0, Message.warning(lost, sheet=HIDDEN_SHEET))
    if len(problems) > _MOST_PROBLEMS:
        more = len(problems) - _MOST_PROBLEMS
        problems[_MOST_PROBLEMS:] = [Message.warning("workbook.more_problems", count=more)]
    state = memory.study or State(source=Source(Path(path).name))
    as_saved = State(tuple(each.entry for each in memory.saved))
    state = replace(state, entries=tuple(entries)).with_references_from(as_saved)
    # A set that lost a member with a damaged record would look unchanged.
    kept = {each.entry: each.best for each in memory.saved if each.best and memory.has_every_schedule}
    estimates = still_valid(kept, as_saved.entries, entries) if kept else None
    study = Study(contents.with_sheet_edits(state), _valid_fits(entries, memory), estimates)
    return Opened(study, tuple(problems))


def file_bytes(path: Path) -> bytes:
    try:
        limits.check_study(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        reason = (error.strerror or str(error)).lower()
        raise InputError.of("workbook.not_opened", name=path.name, reason=reason) from error


class Contents:
    """The hidden sheet and the sheets of inputs, as they are found in a workbook.

    After `entries` has run, `skipped` names a cell of each row that could not be used.
    """

    def __init__(self, package: Package, progress: Progress = unwatched) -> None:
        self.problems: list[Message] = []
        self.skipped: list[str] = []
        self.memory = recall(package)
        progress(0.3)
        layout = self.memory.layout
        written = layout.get("sheets", {}) if layout else {}
        # The sheets that no program has touched. They need not be read.
        self.untouched = {
            name for name, member in package.parts.items() if tuple(written.get(name, ())) == package.signatures[member]
        }
        self._data_names = layout["data"] if layout else [DATA]
        self.keys: dict[str, str] = dict(layout["keys"]) if layout else {}
        self._is_as_saved = self.memory.has_every_schedule and {*self._data_names, SETTINGS} <= self.untouched
        self.data: list[Sheet] = []
        self.settings = Sheet.of(SETTINGS, [], ())
        if not self._is_as_saved:
            self._read_inputs(package, part(progress, 0.3, 1))
        declared = [sheet for sheet, _ in input_sheets(self.memory.study or State())]
        touched = (each for each in declared if each.name not in self.untouched)
        self._of_pages = [(each, each.locate(package.rows(each.name))) for each in touched]
        self.problems += [each.unreadable for each, found in self._of_pages if found is None]
        outputs = (*layout["tables"], *layout["pages"]) if layout else ()
        self.own_sheets = {*self._data_names, SETTINGS, *outputs, HIDDEN_SHEET}

    def _read_inputs(self, package: Package, progress: Progress) -> None:
        names, is_described = list(self._data_names), self.memory.layout is not None
        grids = {name: package.rows(name, progress) for name in names}
        while not is_described and len(grids[names[-1]]) > ROWS_PER_SHEET:
            names.append(f"{DATA} ({len(names) + 1})")
            grids[names[-1]] = package.rows(names[-1])
        self._net = self._net_columns(grids[DATA])
        if not is_described:
            self.keys = _keys(Sheet.of(DATA, grids[DATA], (*DATA_COLUMNS, *self._net)))
        self._headings = (*DATA_COLUMNS, *self.keys, *self._net)
        self.data = [Sheet.of(name, rows, self._headings) for name, rows in grids.items()]
        self.settings = Sheet.of(SETTINGS, package.rows(SETTINGS), SETTINGS_COLUMNS)

    @property
    def editable(self) -> list[Sheet]:
        """The tables whose edits are read back."""
        return [*self.data, self.settings, *(found for _, found in self._of_pages if found)]

    def with_sheet_edits(self, state: State) -> State:
        """Apply the edits on the pages' own sheets. If there are none, return the same state."""
        for sheet, found in self._of_pages:
            state = sheet.read(state, found) if found else state
        return state

    def entries(self, progress: Progress = unwatched) -> list[Entry]:
        """Read the schedules, in the order in which they were saved and then the new ones."""
        if self._is_as_saved:
            return with_places([each.entry for each in self.memory.saved], self._data_names, self.keys)
        report = self.problems.append
        known = {each.label: each for each in self.memory.saved}
        if not self._data_is_usable():
            return [each.entry for each in known.values()]
        blocks = blocks_of((line for sheet in self.data for line in sheet.lines()), known, report, self.skipped.append)
        origins = self._origins(blocks, known)
        if self.memory.has_every_schedule:
            position = {label: at for at, label in enumerate(known)}
            blocks.sort(key=lambda each: position[origins[each.label].label] if each.label in origins else math.inf)
        lines = self._settings_lines({*known, *(block.label for block in blocks)})
        shared = Counter(replace(each.entry.settings, excluded=frozenset(), weights={}) for each in known.values())
        usual = shared.most_common(1)[0][0] if shared else Settings()

        entries = []
        for index, unordered in enumerate(blocks):
            progress(index / len(blocks))
            origin = origins.get(unordered.label)
            before = origin.entry if origin else None
            schedule = before.schedule if before else None
            block = unordered.ordered(schedule)
            name = known[block.label].entry.schedule.name if block.label in known else block.label
            settings = before.settings if before else usual
            if line := lines.get(block.label) or (origin and lines.get(origin.label)):
                settings = edited_settings(line, settings, self.keys, report)
            added = before.added if before else self.memory.has_every_schedule
            schedule = read_schedule(block, schedule, name, self.keys, self._net, report)
            settings = with_weights(settings, block, before, report)
            entries.append(Entry(schedule, settings, added, before.id if before else new_id()))
        return entries

    def _net_columns(self, rows: Rows) -> tuple[str, ...]:
        """Find the columns of net migration. One such heading alone may be the user's own."""
        found = Sheet.of(DATA, rows, (*DATA_COLUMNS, *self.keys, *NET_QUANTITIES)).columns
        has_both = all(each in found and each not in self.keys for each in NET_QUANTITIES)
        was_saved = any(each.entry.schedule.is_net for each in self.memory.saved)
        return NET_QUANTITIES if has_both or was_saved else ()

    def _data_is_usable(self) -> bool:
        for sheet in self.data:
            missing = [heading for heading in self._headings if heading not in sheet.columns]
            fault = _fault(sheet, missing)
            if {"schedule", "age"} & set(missing):
                if not self.memory.has_every_schedule:
                    raise InputError.of("workbook.cannot_open", fault=fault)
                self.problems.append(Message.warning("workbook.opens_as_saved", fault=fault))
                self.skipped += [f"{sheet.name}!A1"] if sheet.rows else []
                return False
            if missing:
                self.problems.append(Message.warning("workbook.taken_as_blank", fault=fault))
        return True

    def _origins(self, blocks: Sequence[Block], known: dict[str, Saved]) -> dict[str, Saved]:
        """Find each block's saved entry: by its name, or else by its values if it was renamed."""
        origins = {block.label: known[block.label] for block in blocks if block.label in known}
        gone: dict[Hashable, list[Saved]] = defaultdict(list)
        for each in known.values():
            if each.label not in origins:
                gone[_likeness(each.entry.schedule)].append(each)
        for block in blocks:
            if gone and block.label not in origins:
                schedule = read_schedule(block, None, block.label, {}, self._net, lambda problem: None)
                if alike := gone.get(_likeness(schedule)):
                    origins[block.label] = alike.pop(0)
        return origins

    def _settings_lines(self, labels: set[str]) -> dict[str, Line]:
        missing = [heading for heading in FIRST_COLUMNS if heading not in self.settings.columns]
        if missing:
            fault = _fault(self.settings, missing)
            self.problems.append(Message.warning("workbook.settings_stay", fault=fault))
        lines: dict[str, Line] = {}
        for line in self.settings.lines() if "schedule" not in missing else ():
            label = text_of(line["schedule"])
            if label in labels and label not in lines:
                lines[label] = line
                continue
            id = "workbook.row_repeated" if label in lines else "workbook.row_without_data"
            self.problems.append(line.problem("schedule", Message(id, name=label, sheet=DATA)))
            self.skipped.append(line.place("schedule"))
        return lines


def _fault(sheet: Sheet, missing: Sequence[str]) -> Message:
    if not sheet.rows:
        return Message("workbook.sheet_missing", sheet=sheet.name)
    return Message("workbook.columns_missing", sheet=sheet.name, columns=listing(missing))


def _keys(sheet: Sheet) -> dict[str, str]:
    """Guess the keys: they are the further columns that have one value for each schedule."""
    if "schedule" not in sheet.columns:
        return {}
    body, keys = sheet.rows[sheet.header + 1 :], {}
    for column, heading in enumerate(map(text_of, sheet.rows[sheet.header])):
        if heading and column not in sheet.columns.values():
            pairs = {(row[sheet.columns["schedule"]], row[column]) for row in body if row[column] != ""}
            if len(pairs) == len(dict(pairs)):
                keys[heading] = heading
    return keys


def _likeness(schedule: Schedule) -> Hashable:
    values = next(values for name, values in schedule.quantities.items() if name != "population")
    return frozenset((age, f"{value:.7g}") for age, value in zip(schedule.ages, values.tolist(), strict=True))


def _valid_fits(entries: Iterable[Entry], memory: Memory) -> dict[Entry, Fit]:
    """Keep each saved fit whose schedule and settings are unchanged, as is all of its pool."""
    waiting: dict[Hashable, list[Saved]] = defaultdict(list)
    for each in memory.saved:
        waiting[each.entry.job].append(each)
    fits, disturbed = {}, set()
    for entry in entries:
        if not waiting[entry.job]:
            disturbed.add(pool_key(entry.job))
        elif fit := waiting[entry.job].pop(0).fit:
            fits[entry] = replace(fit, schedule=entry.schedule, settings=entry.settings)
    disturbed |= {pool_key(each.entry.job) for left in waiting.values() for each in left}
    return {
        entry: fit
        for entry, fit in fits.items()
        if (key := pool_key(entry.job)) is None or (memory.has_every_schedule and key not in disturbed)
    }
