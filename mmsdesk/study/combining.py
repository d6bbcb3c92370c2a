"""Combine schedules: which go together, what each sum is called, and the edit that adds the sums."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, fields, replace
from typing import NamedTuple

from mmsdesk.files.cells.headings import names_time, names_total
from mmsdesk.files.layouts.key_labels import name_from_values
from mmsdesk.fitting.descent import Checkpoint
from mmsdesk.fitting.settings import Settings
from mmsdesk.model.errors import InputError
from mmsdesk.model.key_words import direction_in, sex_in
from mmsdesk.model.messages import Message
from mmsdesk.model.names import listing
from mmsdesk.model.schedule import key_names
from mmsdesk.model.series import name_and_period
from mmsdesk.model.sums import SUM_KEY, Part, People, add_up
from mmsdesk.study.edits import remove_schedules
from mmsdesk.study.state import Entry, State
from mmsdesk.study.sum_names import label_of, name_of

# These suit one schedule's own size or company, so a sum starts without them.
_NOT_INHERITED = ("pool", "constraints", "only_initial", "weights", "excluded")
_SELECTION = "selection"


@dataclass(frozen=True)
class Request:
    """Add up over some `values` of a key, or with no key make one sum of everything given."""

    key: str | None = None
    values: tuple[str, ...] = ()
    label: str = ""  # The key's value in the sums; with no key, the sum's name. Blank to have one made.
    people: People = People.AUTOMATIC


class Combined(NamedTuple):
    """One new entry, or with None the reason in `notes` why it cannot be made."""

    name: str
    parts: tuple[Entry, ...]
    entry: Entry | None
    how: Message | None
    notes: tuple[Message, ...]


def values_by_key(entries: Sequence[Entry]) -> dict[str, list[str]]:
    """Return the keys that can be added over, with their values. Time comes first."""
    found = {}
    for key in key_names(entry.schedule for entry in entries):
        values = dict.fromkeys(entry.schedule.keys[key] for entry in entries if _is_part(entry, key))
        if key != SUM_KEY and len(values) > 1:
            found[key] = sorted(values, key=lambda each: (len(each), each)) if _is_time(key, values) else list(values)
    return dict(sorted(found.items(), key=lambda pair: not _is_time(*pair)))


def combine(
    state: State, entries: Sequence[Entry], request: Request, checkpoint: Checkpoint = lambda: None
) -> list[Combined]:
    """Work out the sums that a request asks for among these entries. The study is not changed."""
    groups: dict[object, list[Entry]] = defaultdict(list)
    for entry in entries:
        keys = entry.schedule.keys
        if request.key is None:
            groups[None].append(entry)
        elif _is_part(entry, request.key) and keys[request.key] in request.values:
            groups[frozenset(pair for pair in keys.items() if pair[0] != request.key)].append(entry)
    combiner, found = _Combiner(state, request), []
    for group in groups.values():
        checkpoint()
        found.append(combiner.sum_of(group))
    return found


def add_sums(state: State, sums: Sequence[Combined], replacing: bool = False) -> State:
    """Add the sums that could be made, beside their parts or in their place."""
    made = [each.entry for each in sums if each.entry]
    if replacing:
        state = remove_schedules(state, [part.id for each in sums if each.entry for part in each.parts])
        made = [_with_mark_of(each.entry, each.parts[0]) for each in sums if each.entry]
    return replace(state, entries=(*state.entries, *made))


def _with_mark_of(entry: Entry, part: Entry) -> Entry:
    """A sum that takes the place of its parts repeats no more than they did."""
    keys = {key: value for key, value in entry.schedule.keys.items() if key != SUM_KEY}
    keys |= {key: value for key, value in part.schedule.keys.items() if key == SUM_KEY}
    return replace(entry, schedule=replace(entry.schedule, keys=keys))


def _added_over(entry: Entry) -> list[str]:
    return [key for key in entry.schedule.keys.get(SUM_KEY, "").split(", ") if key]


def _is_part(entry: Entry, key: str) -> bool:
    """An earlier sum over the key would be counted together with its own parts."""
    return bool(entry.schedule.keys.get(key)) and key not in _added_over(entry)


def _is_time(key: str, values: Collection[str]) -> bool:
    # A year of birth or of arrival is not, but then its populations differ and are added all the same.
    return names_time(key) or name_from_values(values) == "year"


class _Combiner:
    def __init__(self, state: State, request: Request) -> None:
        self._request = request
        self._values = values_by_key(state.entries)
        self._times = [key for key, values in self._values.items() if _is_time(key, values)]
        self._taken = {entry.schedule.name for entry in state.entries}

    def sum_of(self, group: Sequence[Entry]) -> Combined:
        """Make the sum of one group of entries."""
        totals = [entry for key in self._differing(group) for entry in self._totals(group, key)]
        parts = tuple(entry for entry in group if entry not in totals) or tuple(group)
        differing = self._differing(parts)
        labels = {key: self._label(key, parts) for key in differing}
        name = self._free_name(parts, labels)
        try:
            settings = self._checked_settings(parts)
            total = add_up([self._part(entry) for entry in parts], self._request.people)
        except InputError as error:
            return Combined(name, parts, None, None, (error.message,))
        over = sorted({*(differing or [_SELECTION]), *(key for entry in parts for key in _added_over(entry))})
        keys = {**parts[0].schedule.keys, **labels, SUM_KEY: ", ".join(over)}
        schedule = replace(total.schedule, name=name, keys=keys)
        entry = Entry(schedule, replace(settings, excluded=total.excluded), added=True)
        return Combined(name, parts, entry, total.how, (*self._cautions(parts, totals), *total.notes))

    def _differing(self, parts: Sequence[Entry]) -> list[str]:
        if self._request.key:
            return [self._request.key]
        keys = (key for key in key_names(entry.schedule for entry in parts) if key != SUM_KEY)
        return [key for key in keys if len({entry.schedule.keys.get(key) for entry in parts}) > 1]

    def _totals(self, group: Sequence[Entry], key: str) -> list[Entry]:
        """Over a key the user ticks what is wanted. In a selection, a total is easily swept in."""
        return [] if self._request.key else [each for each in group if names_total(each.schedule.keys.get(key, ""))]

    def _label(self, key: str, parts: Sequence[Entry]) -> str:
        request = self._request
        if request.key and request.label.strip():
            return request.label.strip()
        values = request.values or [entry.schedule.keys[key] for entry in parts if key in entry.schedule.keys]
        return label_of(values, self._values.get(key, []), key in self._times)

    def _free_name(self, parts: Sequence[Entry], labels: dict[str, str]) -> str:
        own = "" if self._request.key else self._request.label.strip()
        name = wanted = own or name_of([entry.schedule for entry in parts], labels)
        number = 1
        while name in self._taken:
            number += 1
            name = f"{wanted} ({number})"
        self._taken.add(name)
        return name

    def _checked_settings(self, parts: Sequence[Entry]) -> Settings:
        """Return the settings that all the parts share, provided that they can be added at all."""
        first, key = parts[0], self._request.key
        if len(parts) < 2:
            raise InputError.of("combining.alone", name=first.schedule.name)
        seen: dict[object, Entry] = {}
        for entry in parts:
            own = entry.settings
            if (own.interval, own.age_at_end) != (first.settings.interval, first.settings.age_at_end):
                raise InputError.of("combining.unlike_intervals", name=first.schedule.name, other=entry.schedule.name)
            if key and (twin := seen.setdefault(entry.schedule.keys[key], entry)) is not entry:
                raise InputError.of("combining.twins", name=twin.schedule.name, other=entry.schedule.name)
        ours = {each.name: getattr(first.settings, each.name) for each in fields(Settings)}
        shared = (name for name in ours if all(getattr(entry.settings, name) == ours[name] for entry in parts))
        return Settings(**{name: ours[name] for name in shared if name not in _NOT_INHERITED})

    def _part(self, entry: Entry) -> Part:
        schedule = entry.schedule
        time = tuple(schedule.keys.get(key) for key in self._times)
        if not time and not self._request.key:
            time = (name_and_period(schedule.name)[1],)
        return Part(schedule, time, sex_in(self._own_words(entry)), entry.settings.excluded)

    def _own_words(self, entry: Entry) -> str:
        """Return the words that may tell an entry from the others of its group."""
        schedule, key = entry.schedule, self._request.key
        return schedule.keys[key] if key else " ".join([schedule.name, *schedule.keys.values()])

    def _cautions(self, parts: Sequence[Entry], totals: Sequence[Entry]) -> list[Message]:
        key, found = self._request.key, []
        if totals:
            found.append(Message.note("combining.totals_left_out", names=listing(e.schedule.name for e in totals)))
        if key:
            present = [entry.schedule.keys[key] for entry in parts]
            if lacking := [value for value in self._request.values if value not in present]:
                found.append(Message.warning("combining.lacking", values=listing(lacking, 3)))
            if ticked := [value for value in present if names_total(value)]:
                found.append(Message.warning("combining.total_included", values=listing(ticked, 3)))
        elif len({SUM_KEY in entry.schedule.keys for entry in parts}) > 1:
            found.append(Message.warning("combining.sum_included"))
        if {"in", "out"} <= {direction_in(self._own_words(entry)) for entry in parts}:
            found.append(Message.warning("combining.both_directions"))
        return found
