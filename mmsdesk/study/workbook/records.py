"""Schedules, settings and fits as values that JSON holds exactly. The names here are part of the format."""

from dataclasses import asdict, fields
from typing import Any, NamedTuple

from mmsdesk.files.options import ImportOptions, RoleChoice
from mmsdesk.fitting.result import Fit
from mmsdesk.fitting.settings import Constraint, Settings
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.schedule import Schedule
from mmsdesk.study.state import Entry, Source
from mmsdesk.study.workbook.fit_records import fit_of, fit_record, packed, unpacked

Record = dict[str, Any]


class Saved(NamedTuple):
    """An entry as it was saved. `label` is its name on the visible sheets."""

    label: str
    entry: Entry
    fit: Fit | None


def saved_record(saved: Saved) -> Record:
    schedule = saved.entry.schedule
    return {
        "label": saved.label,
        "name": schedule.name,
        "keys": list(schedule.keys.items()),
        "ages": schedule.ages,
        "values": {quantity: packed(values) for quantity, values in schedule.quantities.items()},
        "unreadable": [(quantity, int(row), text) for (quantity, row), text in schedule.unreadable.items()],
        "added": saved.entry.added,
        "settings": _settings_record(saved.entry.settings),
        "fit": saved.fit and fit_record(saved.fit),
    }


def saved_of(record: Record) -> Saved:
    values: Record = {quantity: unpacked(text) for quantity, text in record["values"].items()}
    schedule = Schedule(
        [AgeGroup(*age) for age in record["ages"]],
        name=record["name"],
        keys=dict(record["keys"]),
        unreadable={(quantity, row): text for quantity, row, text in record["unreadable"]},
        **values,
    )
    entry = Entry(schedule, _settings_of(record["settings"]), record["added"])
    return Saved(record["label"], entry, record["fit"] and fit_of(record["fit"], entry))


def source_record(source: Source) -> Record:
    return asdict(source)


def source_of(record: Record) -> Source:
    options = {each.name: _tuples(record["options"].get(each.name, each.default)) for each in fields(ImportOptions)}
    for name in ("column_roles", "row_roles"):
        options[name] = tuple(RoleChoice(*choice) for choice in options[name])
    return Source(record["title"], record["path"], ImportOptions(**options), tuple(record["notes"]))


def _settings_record(settings: Settings) -> Record:
    return {
        **{each.name: getattr(settings, each.name) for each in fields(Settings)},
        "constraints": {name: asdict(constraint) for name, constraint in settings.constraints.items()},
        "excluded": sorted(settings.excluded, key=lambda age: age.order),
        "weights": list(settings.weights.items()),
    }


def _settings_of(record: Record) -> Settings:
    values: Record = {
        **record,
        "pool": _tuples(record["pool"]),
        "constraints": {name: Constraint(**constraint) for name, constraint in record["constraints"].items()},
        "excluded": frozenset(AgeGroup(*age) for age in record["excluded"]),
        "weights": {AgeGroup(*age): weight for age, weight in record["weights"]},
    }
    return Settings(**values)


def _tuples(value: Any) -> Any:
    return tuple(map(_tuples, value)) if isinstance(value, list) else value
