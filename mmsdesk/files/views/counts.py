"""Two counts of a population by age, with the deaths or the survival between them."""

import re
from typing import NamedTuple

import numpy as np

from mmsdesk.estimation.residual import Column, Counts
from mmsdesk.files.series.values_by_age import Series, ValuesByAge
from mmsdesk.files.views.view import Context, Preview, Reading, View
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.names import listing

_WORD = re.compile(r"[^\W_]+")
_YEAR = re.compile(r"(18|19|20|21)\d\d")
_MEANINGS = {
    "survival": {"survival"},
    "deaths": {"deaths", "death"},
    "births": {"births"},
    "person_years": {"lx", "nlx", "5lx"},
    "nation": {"nation", "national"},
}
_MOMENTS = {"start": {"start", "first", "before", "p0"}, "end": {"end", "second", "after", "p1"}}
_FILLERS = {"pop", "population", "persons", "people", "census", "count", "value", "ratio", "ratios", "at"}
# What several areas can have in common.
_SHARED = ("survival", "person_years", "nation_start", "nation_end")


class _Labelled(NamedTuple):
    role: str | None
    area: tuple[str, ...]  # The words of its labels that say nothing of its role.
    series: Series


class CountsView(View[Counts]):
    """Tells the two counts apart by “start” and “end”, or else by their years."""

    reads_every_sheet = False

    def build(self, data: ValuesByAge, context: Context) -> Reading[Counts]:
        filled = [series for series in data.series if not series.is_blank]
        moments, years = _moments(filled)
        labelled = [_labelled(series, moments) for series in filled]
        areas = {}
        for area in dict.fromkeys(each.area for each in labelled if each.role in ("start", "end")):
            name = " ".join(area) or context.name
            areas[name] = _columns(name, area, labelled)
        if not areas:
            raise InputError.of("residual.no_counts")
        taken = {id(column.values) for columns in areas.values() for column in columns.values()}
        unused = [each.label for each in filled if id(each.values) not in taken]
        notes = [Message.warning("residual.set_aside", labels=listing(unused, 4))] if unused else []
        return Reading(Counts(areas, years), (*data.notes, *notes))

    def preview(self, content: Counts) -> list[Preview]:
        return [
            Preview(f"{name}: {role}", *column, Message("reading.values"))
            for name, columns in content.areas.items()
            for role, column in columns.items()
        ]

    def import_label(self, count: int) -> Message:
        return Message("residual.import_counts")


COUNTS = CountsView()


def _words(series: Series) -> list[str]:
    return [word for label in dict.fromkeys([series.name, *series.labels]) for word in _WORD.findall(label)]


def _meaning(words: list[str]) -> str | None:
    return next((name for name, terms in _MEANINGS.items() if terms & {word.lower() for word in words}), None)


def _moments(series: list[Series]) -> tuple[dict[str, set[str]], int | None]:
    """Return the words that mark each count, and the years between them if those are the words."""
    words = {word.lower() for each in map(_words, series) if _meaning(each) in (None, "nation") for word in each}
    if all(words & terms for terms in _MOMENTS.values()):
        return _MOMENTS, None
    years = sorted(filter(_YEAR.fullmatch, words))
    if len(years) > 2:
        raise InputError.of("residual.many_years", years=listing(years, 6))
    if len(years) < 2:
        raise InputError.of("residual.no_counts")
    return {"start": {years[0]}, "end": {years[1]}}, int(years[1]) - int(years[0])


def _labelled(series: Series, moments: dict[str, set[str]]) -> _Labelled:
    words = _words(series)
    meaning = _meaning(words)
    moment = next((name for name, terms in moments.items() if terms & {word.lower() for word in words}), None)
    role = moment and f"nation_{moment}" if meaning == "nation" else meaning or moment
    known = _FILLERS.union(*_MEANINGS.values(), *moments.values())
    return _Labelled(role, tuple(word for word in words if word.lower() not in known), series)


def _columns(name: str, area: tuple[str, ...], labelled: list[_Labelled]) -> dict[str, Column]:
    """Return an area's own columns, and those that hold for a wider group, such as its sex."""
    columns: dict[str, Column] = {}
    seen = set()
    for role, words, series in sorted(labelled, key=lambda each: len(each.area)):
        if role and (set(words) == set(area) or (role in _SHARED and set(words) < set(area))):
            if (role, frozenset(words)) in seen or len(set(series.ages)) < len(series.ages):
                raise InputError.of("residual.given_twice", label=series.label)
            seen.add((role, frozenset(words)))
            _check_cells(series)
            columns[role] = Column(series.ages, series.values)
    if not {"start", "end"} <= columns.keys():
        raise InputError.of("residual.one_count", name=name)
    return columns


def _check_cells(series: Series) -> None:
    if rows := [*series.unreadable, *np.flatnonzero((series.values < 0) | np.isinf(series.values)).tolist()]:
        raise InputError.of("residual.bad_cell", label=series.label, cell=series.cell(min(rows)) or "")
