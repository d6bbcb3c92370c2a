"""Make keys from the parts of schedules' names."""

import re
from collections.abc import Sequence
from dataclasses import replace

from mmsdesk.files.layouts.key_labels import name_from_values
from mmsdesk.model.errors import InputError
from mmsdesk.study.state import State

_SPACES = re.compile(r"\s+")
_JOINS = re.compile(r"[\s_]+|(?<=[^\W\d_A-Z])(?=[A-Z\d])")  # As in “AleutiansEastMale” or “east_male2013”.


def parts_of(name: str, count: int) -> list[str]:
    """Split a name into `count` parts. Spare words go to the first, as in "East Midlands"."""
    name = name.strip()
    for gaps in (list(pattern.finditer(name)) for pattern in (_SPACES, _JOINS)):
        if len(gaps) >= count - 1:
            cuts = gaps[len(gaps) - count + 1 :]
            starts, ends = [0, *(gap.end() for gap in cuts)], [*(gap.start() for gap in cuts), len(name)]
            return [name[start:end] for start, end in zip(starts, ends, strict=True)]
    raise InputError.of("study.too_few_parts", name=name, parts=count)


def suggested_keys(names: Sequence[str]) -> list[str]:
    """Suggest a key for each last part that has few values, and one for the rest of the name."""
    keys: list[str] = []
    while len(keys) < 5:
        try:
            values = {parts_of(name, len(keys) + 2)[1] for name in names}
        except InputError:
            break
        if 2 * len(values) > len(names):
            break
        keys.insert(0, known if (known := name_from_values(values)) not in keys else "")
    return ["area", *(key or f"part {number}" for number, key in enumerate(keys, start=2))]


def split_names(state: State, keys: Sequence[str]) -> State:
    if not keys or len(set(keys)) < len(keys):
        raise InputError.of("study.keys_not_distinct")
    entries = []
    for entry in state.entries:
        parts = dict(zip(keys, parts_of(entry.schedule.name, len(keys)), strict=True))
        entries.append(replace(entry, schedule=replace(entry.schedule, keys={**entry.schedule.keys, **parts})))
    return state.with_entries(entries)
