"""Proposers that look at the values of one measure at a time."""

from collections.abc import Iterator

import numpy as np

from mmsdesk.files.cells.headings import names_direction, names_share
from mmsdesk.files.series.label_matching import SEXES, is_total, terms
from mmsdesk.files.series.meanings.from_words import quantity_named
from mmsdesk.files.series.meanings.labels import said_by
from mmsdesk.files.series.meanings.measures import Measure, Table
from mmsdesk.files.series.meanings.patterns import Pool, sample
from mmsdesk.files.series.meanings.proposals import COUNTS, NETS, RATES, Meaning, Proposal
from mmsdesk.files.series.overlaps import without_overlaps
from mmsdesk.files.series.values_by_age import ValuesByAge
from mmsdesk.model.messages import Message


def whole_or_fractions(table: Table) -> Iterator[Proposal]:
    """Counts are whole and rates are small. Zeros and blanks are what the rest of their table is."""
    unnamed = [each for each in table.measures if not quantity_named(table, each)[0]]
    usual = Pool([series for each in unnamed or table.measures for series in each.members])
    for measure in table.measures:
        pool = measure if measure.values.size or measure not in unnamed else usual
        if pool.is_small:
            yield Proposal(measure, RATES, 4)
        elif pool.is_whole:
            yield Proposal(measure, COUNTS, 2)


def totals_that_are_no_sums(table: Table) -> Iterator[Proposal]:
    """The figure for all ages is the sum of counts, but lies among rates and ratios."""
    for measure in table.measures:
        totalled = [each for each in sample(measure.members) if each.total > 0 and len(each.ages) > 4]
        if totalled and not measure.is_whole and not measure.negatives.size:
            among = sum(each.total < np.nansum(each.values) / 3 for each in totalled)
            if among > 0.8 * len(totalled):
                yield Proposal(measure, [*RATES, Meaning.OTHER], 4)


def ratios(table: Table) -> Iterator[Proposal]:
    """Fractions that stay near 1 at every age compare two things, and are not a schedule."""
    for measure in table.measures:
        if measure.is_whole or measure.negatives.size or quantity_named(table, measure)[0]:
            continue
        if 0.7 < np.median(measure.values) < 1.4 and 0.5 < measure.peak_of_rates < 1.5:
            yield Proposal(measure, [Meaning.OTHER], 12, Message("meanings.is_ratio"))


def shares_of_all_ages(table: Table) -> Iterator[Proposal]:
    """Shares add up to 100 or to 1. Where there are no counts, they stand in for migrants.

    Rates are often scaled to add up to 1 too, so that sum needs a word for shares beside it.
    """
    has_counts = any(each.is_whole and each.values.size for each in table.measures)
    for measure in table.measures:
        is_named = any(map(names_share, [*measure.names, *table.title.splitlines()]))
        if not is_named and (measure.is_whole or not has_counts or quantity_named(table, measure)[0]):
            continue
        if _adds_up_to(measure, 100) or _adds_up_to(measure, 1):
            yield Proposal(measure, [Meaning.SHARE], 20, Message("meanings.is_share"))
            yield Proposal(measure, RATES, -25)


def _adds_up_to(measure: Measure, whole: float) -> bool:
    members = without_overlaps(ValuesByAge(tuple(sample(measure.members)))).series
    sums = [(np.nansum([*each.values, each.unknown_age]), each.total) for each in members]
    agree = [
        abs(found / whole - 1) < 0.015 or (total == whole and 0.8 < found / whole < 1.05)
        for found, total in sums
        if found
    ]
    return bool(agree) and sum(agree) >= 0.9 * len(agree) and measure.values.min() > 0


def signs(table: Table) -> Iterator[Proposal]:
    """A net figure has both signs. A few negative values leave it in doubt."""
    for measure in table.measures:
        if quantity_named(table, measure)[0] == "population":
            continue
        if measure.has_both_signs:
            yield Proposal(measure, NETS, 6, Message("meanings.has_both_signs"))
        elif measure.negatives.size > 0.04 * measure.values.size:
            yield Proposal(measure, NETS, 2.5, Message("meanings.has_both_signs"))


def net_like_the_rest(table: Table) -> Iterator[Proposal]:
    """Values that happen to have no negative one are net too, if they are of a kind with nets."""

    def is_named(measure: Measure) -> bool:
        return any(said_by(label).net for label in measure.names)

    flows = [each for each in table.measures if each.values.size and quantity_named(table, each)[0] != "population"]
    nets = [each for each in flows if each.has_both_signs or is_named(each)]
    if not nets:
        return
    others = [each for each in flows if not (each.has_both_signs or is_named(each))]
    unnamed = sum(not any(any(said_by(label)) for label in table.own_labels(each)) for each in nets)
    are_rates = all(quantity_named(table, each)[0] == "rate" for each in others)
    are_sexes = all(is_total(label) or SEXES & set(terms(label)) for each in flows for label in table.own_labels(each))
    if unnamed > len(others) or are_sexes or are_rates:
        for measure in others:
            said = [said_by(label) for label in table.own_labels(measure)]
            if not any(each.moving for each in said) and not any(map(names_direction, measure.names)):
                yield Proposal(measure, NETS, 5, Message("meanings.has_both_signs"))
