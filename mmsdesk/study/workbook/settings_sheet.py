"""The Settings sheet: a row for each schedule. Weights and excluded ages are on the Data sheet."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from mmsdesk.fitting.objectives import WEIGHTINGS
from mmsdesk.fitting.settings import AUTO, PUBLISHED, Constraint, Settings
from mmsdesk.model.errors import InputError
from mmsdesk.model.family import PRESETS
from mmsdesk.model.messages import Message
from mmsdesk.model.names import find_name
from mmsdesk.model.table import Table, Value
from mmsdesk.study.sheet_cells import Cell, Line, agrees, answer_of, legible, number_of, text_of, yes_or_no
from mmsdesk.study.workbook.data_sheet import Report
from mmsdesk.study.workbook.records import Saved

if TYPE_CHECKING:
    from xlsxwriter.worksheet import Worksheet

SETTINGS = "Settings"
_AGES = ("first_age", "last_age", "closing_age", "curve_to")
_SWITCHES = ("spline", "match_total", "only_initial")
_YES_OR_NO = (*_SWITCHES, "age_at_end")
_WHOLE_NUMBERS = (*_AGES, "bootstrap", "seed", "interval")
_CONSTRAINTS = ("initial", "fixed", "bounds")
# Every version writes these. An older workbook lacks the later ones.
FIRST_COLUMNS = (
    *("schedule", "family", "weighting", *_AGES, "age_offset", *_SWITCHES),
    *(*_CONSTRAINTS, "pool", "pool_within", "bootstrap", "seed"),
)
SETTINGS_COLUMNS = (*FIRST_COLUMNS, "lean", "interval", "age_at_end")
_PROMPTS = {
    "first_age": Message("workbook.hint_first_age"),
    "last_age": Message("workbook.hint_last_age"),
    "closing_age": Message("workbook.hint_closing_age"),
    "curve_to": Message("workbook.hint_curve_to"),
    "initial": Message("workbook.hint_initial"),
    "fixed": Message("workbook.hint_fixed"),
    "bounds": Message("workbook.hint_bounds"),
    "pool_within": Message("workbook.hint_pool_within"),
    "interval": Message("workbook.hint_interval"),
}
_DEFAULT = Settings()
_NO_LEAN = "no"


def settings_table(saved: Sequence[Saved]) -> Table:
    shown = ({"schedule": each.label, **_shown(each.entry.settings)} for each in saved)
    return Table(SETTINGS_COLUMNS, [[row[heading] for heading in SETTINGS_COLUMNS] for row in shown])


def add_choices(sheet: "Worksheet", headings: Sequence[str]) -> None:
    """Add drop-down lists and hints to whole columns, so that added rows have them too."""
    rules: dict[str, dict[str, Any]] = {
        **{heading: {"validate": "any", "input_message": str(prompt)} for heading, prompt in _PROMPTS.items()},
        **{heading: {"validate": "list", "source": ["yes", "no"]} for heading in (*_YES_OR_NO, "pool", "use")},
        # Families that are not in the list can be typed.
        "family": {"validate": "list", "source": [AUTO, *PRESETS, "reduced+student"], "show_error": False},
        "weighting": {"validate": "list", "source": [AUTO, *WEIGHTINGS]},
        "lean": {"validate": "list", "source": [_NO_LEAN, PUBLISHED]},
    }
    for column, heading in enumerate(headings):
        if heading in rules:
            sheet.data_validation(1, column, sheet.xls_rowmax - 1, column, rules[heading])


def edited_settings(line: Line, before: Settings, keys: Mapping[str, str], report: Report) -> Settings:
    """Apply a row's edits to `before`. A cell that cannot be used is reported and ignored."""
    edits = {
        heading: line[heading]
        for heading, written in _shown(before).items()
        if heading in line.sheet.columns and not agrees(line[heading], written)
    }
    # Some edits are valid only together, such as a new first and last age; and some only after another.
    settings, errors = before, dict[str, InputError]()
    for headings in [list(edits), *([heading] for heading in [*edits, *edits])]:
        if not (pending := {heading: edits[heading] for heading in headings if heading in edits}):
            continue
        try:
            settings = _with_cells(settings, pending, keys)
        except InputError as error:
            errors[headings[0]] = error
        else:
            edits = {heading: cell for heading, cell in edits.items() if heading not in pending}
    for heading in edits:
        reason = errors[heading].message
        report(line.problem(heading, Message("workbook.setting_stays", reason=reason)))
    return settings


def _shown(settings: Settings) -> dict[str, Value]:
    def listed(describe: Callable[[Constraint], str]) -> str:
        return "; ".join(f"{name}={text}" for name, each in settings.constraints.items() if (text := describe(each)))

    def exact(number: float | None) -> str:
        return "" if number is None else text_of(float(number))

    return {
        "family": settings.family,
        "weighting": settings.weighting or AUTO,
        **{name: getattr(settings, name) for name in (*_AGES, "age_offset", "bootstrap", "interval")},
        **{name: yes_or_no(getattr(settings, name)) for name in _YES_OR_NO},
        "lean": settings.lean or _NO_LEAN,
        "initial": listed(lambda each: "" if each.fixed else exact(each.initial)),
        "fixed": listed(lambda each: exact(each.initial) if each.fixed else ""),
        "bounds": listed(
            lambda each: (
                "" if each.lower is None and each.upper is None else f"{exact(each.lower)}..{exact(each.upper)}"
            )
        ),
        "pool": yes_or_no(settings.pool is not None),
        "pool_within": legible("; ".join(settings.pool or ())),
        "seed": settings.seed if settings.seed < 10**12 else str(settings.seed),
    }


def _with_cells(settings: Settings, cells: Mapping[str, Cell], keys: Mapping[str, str]) -> Settings:
    changes: dict[str, Any] = {}
    for heading, cell in cells.items():
        text = text_of(cell).strip()
        if heading == "family":
            changes[heading] = text or AUTO
        elif heading == "weighting":
            changes[heading] = None if text.lower() in ("", AUTO) else text.lower()
        elif heading == "lean":
            changes[heading] = None if text.lower() in ("", _NO_LEAN) else text.lower()
        elif heading in _YES_OR_NO:
            changes[heading] = answer_of(cell, blank=False)
        elif heading in (*_WHOLE_NUMBERS, "age_offset") and not text:
            changes[heading] = getattr(_DEFAULT, heading)
        elif heading == "age_offset":
            changes[heading] = number_of(cell)
        elif heading in _WHOLE_NUMBERS:
            if not text.isdecimal():
                raise InputError.of("workbook.not_a_whole_number", text=text)
            changes[heading] = int(text)
    if cells.keys() & _CONSTRAINTS:
        shown = _shown(settings)
        changes["constraints"] = _constraints(*(text_of(cells.get(name, str(shown[name]))) for name in _CONSTRAINTS))
    if cells.keys() & {"pool", "pool_within"}:
        changes["pool"] = _pool(settings.pool, cells, keys)
    return replace(settings, **changes)


def _pool(before: tuple[str, ...] | None, cells: Mapping[str, Cell], keys: Mapping[str, str]) -> tuple[str, ...] | None:
    within = before or ()
    if "pool_within" in cells:
        known = {**keys, **{key: key for key in keys.values()}}
        within = tuple(known[find_name(name, known, "key")] for name in _items(text_of(cells["pool_within"])))
    pooled = answer_of(cells["pool"], blank=False) if "pool" in cells else before is not None or bool(within)
    return within if pooled else None


def _constraints(initial: str, fixed: str, bounds: str) -> dict[str, Constraint]:
    parts: dict[str, dict[str, Any]] = {}
    for text, locked in ((initial, False), (fixed, True)):
        for name, value in _assignments(text, r"(.+)", "mu2=20"):
            parts[name.lower()] = {"initial": _number(value), "fixed": locked}
    for name, lower, upper in _assignments(bounds, r"(.*?)(?:\.\.(?!\.)|…)(.*)", "mu2=18..25"):
        parts.setdefault(name.lower(), {}).update(lower=_number(lower), upper=_number(upper))
    return {name: Constraint(**each) for name, each in parts.items()}


def _assignments(text: str, value: str, example: str) -> list[tuple[str, ...]]:
    found = []
    for item in _items(text):
        if not (match := re.fullmatch(rf"(\w+)\s*=\s*{value}", item)):
            raise InputError.of("workbook.not_written_like", text=item, example=example)
        found.append(match.groups())
    return found


def _items(text: str) -> list[str]:
    return [item.strip() for item in text.split(";") if item.strip()]


def _number(text: str) -> float | None:
    """Read a parameter's value. None runs to thousands, so a comma is a decimal mark."""
    try:
        return float(text.replace(",", ".")) if text.strip() else None
    except ValueError:
        raise InputError.of("workbook.not_one_number", text=text.strip()) from None
