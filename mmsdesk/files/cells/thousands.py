"""Deciding whether the mark in “6.590” or “18,576” starts decimals or parts thousands."""

from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from mmsdesk.files.cells.headings import quantity_of, rate_base
from mmsdesk.files.cells.numbers import OTHER_MARK, Digits, parse_number
from mmsdesk.files.cells.words import phrase, terms

_IN_THOUSANDS = terms(
    "thousand* 000 000s 1000 1000s miles milhares milliers migliaia tausend tsd tusen* tys tis тыс* 千人 万人 천명"
)


class Subject(NamedTuple):
    """What the words above some values say of their size."""

    quantity: str | None = None
    # True for numbers of people, False where a thousand or more is absurd, and None if unknown.
    is_whole: bool | None = None


def subject_of(label: str, title: str) -> Subject | None:
    """Return what a label says that its values are. The title may put them in thousands."""
    base, quantity = rate_base(label), quantity_of(label)
    if base or quantity == "rate":
        return Subject("rate", False if (base or 1) <= 1000 else None)
    if quantity:
        return Subject(quantity, None if _IN_THOUSANDS.search(phrase(f"{label} {title}")) else True)
    return None


def shared_subject(labels: Sequence[str], title: str) -> Subject | None:
    """Return what the labels of a table's rows agree on, or None if none names a quantity."""
    found = {subject for label in labels if (subject := subject_of(label, title))}
    if len(found) <= 1:
        return next(iter(found), None)
    return Subject(None, all(subject.is_whole for subject in found) or None)


def title_subject(title: str) -> Subject:
    """Return what a title says. It is weaker than a label, as it may name several quantities."""
    subject = subject_of(title, "") or Subject()
    return Subject(None, None if subject.quantity == "rate" and not rate_base(title) else subject.is_whole)


def column_mark(own: Digits, table: Digits, subject: Subject, separator: str) -> str | None:
    """Return the decimal mark of columns that share a subject, or None if nothing tells.

    `own` describes their cells, of which some could be read in both ways.
    """
    written = next(iter(own.doubtful))
    decimal, grouping = written, OTHER_MARK[written]
    if own.votes:
        return table.voted
    if subject.quantity == "rate" and subject.is_whole is False:
        # Whole rates beside them may be per 100,000.
        return grouping if _continues_whole_numbers(own, grouping) else decimal
    if subject.is_whole and _continues_whole_numbers(own, grouping):
        return grouping
    if table.votes:
        return table.voted
    if own.has_fractions:
        return "."
    if _continues_whole_numbers(own, grouping):
        return grouping
    if subject.is_whole is False and not own.whole:
        return decimal
    if separator == "," and (written == "," or not subject.is_whole):
        return "."
    if table.longest_whole > 3:  # Thousands are not grouped in this table.
        return decimal
    if separator == ",":
        return grouping if _is_outnumbered(own, table, subject) else None
    if table.whole or subject.is_whole:
        return grouping
    return "," if separator == ";" else "." if written == "," else None


def _continues_whole_numbers(own: Digits, grouping: str) -> bool:
    """Tell whether the cells, read as thousands, go on from whole numbers: 1.204 after 703."""
    if not own.whole:
        return False
    smallest = min(_values(own, grouping))
    # Spanish and Polish leave four digits ungrouped.
    if own.longest_whole > (4 if smallest >= 10_000 else 3):
        return False
    largest = max(own.whole)
    return smallest / largest < largest / (smallest / 1000)


def _is_outnumbered(own: Digits, table: Digits, subject: Subject) -> bool:
    """Tell whether a population with decimals would be smaller than the counts beside it."""
    if subject.quantity != "population" or not table.whole:
        return False
    return median(_values(own, ".")) < max(table.whole)


def _values(own: Digits, mark: str) -> Sequence[float]:
    return [abs(parse_number(cell, mark)) for cells in own.doubtful.values() for cell in cells]
