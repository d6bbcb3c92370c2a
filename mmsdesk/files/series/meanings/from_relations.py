"""Proposers that compare measures with each other, age by age."""

import re
from collections.abc import Iterator
from itertools import permutations

import numpy as np

from mmsdesk.files.cells.age_labels import special_label
from mmsdesk.files.cells.headings import (
    direction_in,
    names_not_applicable,
    names_share,
    names_total,
)
from mmsdesk.files.cells.numbers import is_missing
from mmsdesk.files.series.meanings.from_words import quantity_named
from mmsdesk.files.series.meanings.labels import SHORT_MARGIN, said_by
from mmsdesk.files.series.meanings.measures import Comparison, Measure, Table
from mmsdesk.files.series.meanings.proposals import FLOWS, NETS, RATES, Meaning, Proposal
from mmsdesk.model.arrays import Floats
from mmsdesk.model.messages import Message

_UNHEADED = re.compile(r"(column [A-Z]+)?")
# A code such as “p1all” could stand for anything, so its size alone does not settle what it is.
_CODE = re.compile(r"\S*[^\W\d]\d+[^\W\d]\S*")


def stayers_and_their_total(table: Table) -> Iterator[Proposal]:
    """Beside people who stayed, the total of everyone is the population and the rest are movers."""
    for found in _estimates(table):
        sizes = found.values.sum(axis=1)
        named = [row for row, label in enumerate(found.labels) if said_by(label).stayers]
        if not named:
            continue
        stayers, total = max(named, key=lambda row: sizes[row]), int(sizes.argmax())
        has_total = total not in named and not said_by(found.labels[total]).moving
        has_total = has_total and _mostly(found.values[total] >= found.values[stayers])
        for row, measure in enumerate(found.measures):
            if row in named and sizes[row] < sizes[stayers] / 2 and measure.peak > 1.5:
                # Beside “non-movers”, “non-migrants” are those who moved within their town.
                yield Proposal(measure, [Meaning.STAYERS], -25)
                yield Proposal(measure, FLOWS, 10)
            elif row != total and _is_unclassified(found.labels[row]):
                yield Proposal(measure, [Meaning.OTHER], 25, Message("meanings.is_unclassified"))
            elif row != total or not has_total:
                if row not in named and said_by(found.labels[row]).quantity != "population":
                    yield Proposal(measure, FLOWS, 10)
            elif not _is_everyone(found.values[row]):
                reason = Message("meanings.is_total_with_stayers")
                yield Proposal(measure, [Meaning.POPULATION], 16, reason, found.labels[row], spent=found.keys)


def population_by_size(table: Table) -> Iterator[Proposal]:
    """A population exceeds its movers at every age, and lacks their peak among young adults.

    If the other values add up to it, the one that makes up most of it is those who stayed.
    """
    if table.population_is_given or any(quantity_named(table, each)[0] == "population" for each in table.measures):
        return
    for found in _estimates(table):
        total, *parts = np.argsort(-found.values.sum(axis=1), kind="stable").tolist()
        whole, label, stayers = found.measures[total], found.labels[total], None
        if said_by(label).moving or any(said_by(each).stayers for each in found.labels):
            continue
        rest = found.values[parts].sum(axis=0)
        if len(parts) > 1 and _mostly(np.isclose(rest, found.values[total], rtol=0.02, atol=2)):
            stayers = parts.pop(0)
            if said_by(found.labels[stayers]).moving or found.measures[stayers].size < 0.6 * whole.size:
                continue
        movers = [found.measures[row] for row in parts]
        if whole.is_small or not whole.could_be_population_of(movers):
            continue
        if not _mostly(found.values[total] >= np.abs(found.values[parts]).sum(axis=0)):
            continue
        is_clear = movers[0].peak > 1.5 * whole.peak and whole.peak < 1.5 and not _CODE.fullmatch(label)
        is_clear |= any(said_by(each).moving for each in found.labels) or bool(_UNHEADED.fullmatch(label))
        reason = Message("meanings.looks_like_population")
        yield Proposal(whole, [Meaning.POPULATION], 6 if is_clear else 2.5, reason, label, spent=found.keys)
        if stayers is not None:
            reason = Message("meanings.looks_like_stayers")
            yield Proposal(found.measures[stayers], [Meaning.STAYERS], 8, reason, found.labels[stayers])


def percentages_of_a_total(table: Table) -> Iterator[Proposal]:
    """Under a total of people, or of 100, small fractions are percentages of it.

    They are rates if the total is everyone, and only shares if it is the movers.
    """
    for found in _estimates(table):
        total, *parts = np.argsort(-found.values.sum(axis=1), kind="stable").tolist()
        whole, label = found.measures[total], found.labels[total]
        members, rest = [found.measures[row] for row in parts], found.values[parts]
        has_stayers = any(said_by(each).stayers for each in found.labels)
        if not (has_stayers or names_total(label)) or rest.max() > 100 or rest.min() < 0:
            continue
        is_everyone = _is_everyone(found.values[total])
        is_people = whole.is_whole and whole.size > 100 and whole.size > 3 * sum(each.size for each in members)
        if any(each.is_whole for each in members) or not (is_everyone or is_people):
            continue
        if not has_stayers and _is_everyone(rest.sum(axis=0)):
            yield from (Proposal(each, [Meaning.SHARE], 20, Message("meanings.is_part")) for each in members)
            continue
        if is_everyone:
            yield Proposal(whole, [Meaning.SHARE], 30, Message("meanings.is_part"), label)
        elif has_stayers or not (whole.peak > 2 or said_by(label).moving):
            reason = Message("meanings.is_base_of_percentages")
            yield Proposal(whole, [Meaning.POPULATION], 6, reason, label, spent=found.keys)
        else:
            continue
        base = 100 if rest.max() > 1 else None
        yield from (Proposal(each, RATES, 8, Message("meanings.are_percentages"), base=base) for each in members)


def shares_of_each_age(table: Table) -> Iterator[Proposal]:
    """Percentages that add up to 100 at each age divide the movers, unless some of them stayed."""
    for found in _estimates(table):
        rows = [
            row
            for row, measure in enumerate(found.measures)
            if any(map(names_share, measure.names)) and not _is_everyone(found.values[row])
        ]
        has_stayers = any(said_by(label).stayers for label in found.labels)
        if len(rows) > 1 and not has_stayers and _is_everyone(found.values[rows].sum(axis=0)):
            for row in rows:
                yield Proposal(found.measures[row], [Meaning.SHARE], 20, Message("meanings.is_part"))


def balances(table: Table) -> Iterator[Proposal]:
    """What equals arrivals less departures is net, even if it is never negative."""
    for found in _estimates(table):
        directions = [direction_in(label) for label in found.labels]
        gross = [row for row, direction in enumerate(directions) if direction]
        differences = [
            found.values[one] - found.values[other]
            for one, other in permutations(gross, 2)
            if directions[one] != directions[other]
        ]
        for measure, values, direction in zip(found.measures, found.values, directions, strict=True):
            is_open = not direction and values.any()
            if is_open and any(_mostly(np.isclose(values, each)) for each in differences):
                yield Proposal(measure, NETS, 8, Message("meanings.is_balance"))


def margins_beside_estimates(table: Table) -> Iterator[Proposal]:
    """An abbreviation such as “SE” names a margin of error only where it goes with an estimate.

    Either its label is the estimate's with an ending, or it grows more slowly than the estimate.
    """
    labels = {label.casefold() for measure in table.measures for label in table.own_labels(measure)}
    reason = Message("meanings.is_margin")
    for measure in table.measures:
        for label in table.own_labels(measure):
            if found := SHORT_MARGIN.fullmatch(label.casefold()):
                estimate = found["name"] or (found["code"] and f"{found['code']}e")
                if estimate in labels if estimate else _grows_as_an_error(table, measure):
                    yield Proposal(measure, [Meaning.MARGIN], 40, reason, label)


def _grows_as_an_error(table: Table, measure: Measure) -> bool:
    """Tell whether the values go with about the square root of those before them."""
    for found in table.comparisons:
        if measure in found.measures[1:]:
            row = found.measures.index(measure)
            pair = found.values[row - 1 : row + 1]
            estimates, errors = np.log(pair[:, (pair > 0).all(axis=0)])
            if estimates.size > 4 and estimates.std() and errors.std():
                fit = np.corrcoef(estimates, errors)[0, 1]
                return bool(abs(fit) > 0.8 and fit * errors.std() < 0.7 * estimates.std())
    return False


def _estimates(table: Table) -> Iterator[Comparison]:
    """Yield the comparisons without their margins of error, births and the like."""
    for found in table.comparisons:
        rows = [
            row
            for row, measure in enumerate(found.measures)
            if not any(said_by(label).other_event for label in measure.names)
        ]
        if len(rows) > 1:
            measures, labels = (
                [found.measures[row] for row in rows],
                [found.labels[row] for row in rows],
            )
            yield Comparison(measures, labels, found.keys, found.values[rows])


def _is_unclassified(label: str) -> bool:
    is_unknown = is_missing(label) or special_label(label) == "unknown" or names_not_applicable(label)
    return bool(label) and is_unknown and not said_by(label).moving


def _mostly(holds: np.ndarray) -> bool:
    return bool(holds.mean() >= 0.95)


def _is_everyone(values: Floats) -> bool:
    """Tell whether the values are 100%, as far as rounding allows."""
    return _mostly(np.abs(values - 100) < 1) or _mostly(np.abs(values - 1) < 0.01)
