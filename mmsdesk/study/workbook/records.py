"""The study as records that JSON holds exactly. The names here are part of the format."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from mmsdesk.fitting.assessment import reassessed
from mmsdesk.fitting.result import Fit
from mmsdesk.fitting.settings import Settings
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.schedule import ALL_QUANTITIES, Schedule
from mmsdesk.smoothing.result import Smoothed
from mmsdesk.study.plain import check_known, from_plain, to_plain
from mmsdesk.study.registry import sections
from mmsdesk.study.state import Entry, Source, State
from mmsdesk.study.workbook.fit_records import best_of, best_record, fit_of, fit_record, packed, unpacked

Record = dict[str, Any]
_SCHEDULE_FIELDS = (
    "id", "label", "name", "keys", "ages", "values", "unreadable", "added", "settings", "fit",
    "best",
)  # fmt: skip


class Saved(NamedTuple):
    """An entry as it was saved. `label` is its name on the visible sheets."""

    label: str
    entry: Entry
    fit: Fit | None
    best: Smoothed | None = None


def saved_record(saved: Saved) -> Record:
    """Make the record of one schedule, with its settings, its fit and its best estimate."""
    schedule = saved.entry.schedule
    return {
        "id": saved.entry.id,
        "label": saved.label,
        "name": schedule.name,
        "keys": list(schedule.keys.items()),
        "ages": schedule.ages,
        "values": {quantity: packed(values) for quantity, values in schedule.quantities.items()},
        "unreadable": [(quantity, int(row), text) for (quantity, row), text in schedule.unreadable.items()],
        "added": saved.entry.added,
        "settings": to_plain(saved.entry.settings),
        "fit": saved.fit and fit_record(saved.fit),
        "best": saved.best and best_record(saved.best),
    }


def saved_of(record: Record) -> Saved:
    """Reverse `saved_record`. A schedule of format 1 has no id, and gets a new one."""
    check_known(record, _SCHEDULE_FIELDS)
    check_known(record["values"], ALL_QUANTITIES)
    values: Record = {quantity: unpacked(text) for quantity, text in record["values"].items()}
    schedule = Schedule(
        [AgeGroup(*age) for age in record["ages"]],
        name=record["name"],
        keys=dict(record.get("keys", ())),
        unreadable={(quantity, row): text for quantity, row, text in record.get("unreadable", ())},
        **values,
    )
    settings = from_plain(Settings, record.get("settings", {}))
    entry = Entry(schedule, settings, record.get("added", False))
    if "id" in record:
        entry = replace(entry, id=record["id"])
    fit = _whole_fit(record["fit"], entry) if record.get("fit") else None
    if fit and "id" not in record:
        fit = reassessed(fit)
    best = best_of(record["best"], entry) if record.get("best") else None
    return Saved(record["label"], entry, fit, best)


def study_record(state: State) -> Record:
    """Make the record of everything but the schedules."""
    known = sections()
    return {
        "source": to_plain(state.source),
        "sections": {name: known[name].to_record(each) for name, each in state.sections.items()},
        "pages": dict(state.unclaimed),
    }


def study_of(record: Record) -> State:
    """Reverse `study_record`. Each section takes over its own `pages` of format 1."""
    check_known(record, ("source", "sections", "pages"))
    stored, pages = dict(record.get("sections", {})), dict(record.get("pages", {}))
    known = sections() if stored or pages else {}
    check_known(stored, known)
    for name, section in known.items():
        if own := {page: pages.pop(page) for page in section.format_1_pages if page in pages}:
            stored[name] = {"version": 1, "inputs": own}
    inputs = {name: known[name].from_record(each) for name, each in stored.items()}
    return State((), from_plain(Source, record.get("source", {})), inputs, pages)


def _whole_fit(record: Record, entry: Entry) -> Fit:
    """Read a fit, and check that saving it again would keep every field."""
    defaults = fit_record(Fit(entry.schedule, entry.settings))
    fit = fit_of({**defaults, **record}, entry)
    _check_kept(record, fit_record(fit))
    return fit


def _check_kept(stored: Mapping[str, Any], written: Mapping[str, Any]) -> None:
    check_known(stored, written)
    for name, value in stored.items():
        if isinstance(value, dict):
            _check_kept(value, written[name])
