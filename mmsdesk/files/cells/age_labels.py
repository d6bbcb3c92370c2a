"""Age labels as publishers write them: reduced to a shape such as “5-<10”, then classified, then checked."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from mmsdesk.files.cells import age_vocabulary as vocabulary
from mmsdesk.files.cells.headings import AGE_WORDS, names_total
from mmsdesk.files.cells.numbers import is_number
from mmsdesk.files.cells.words import LETTER, UNSPACED, is_unspaced, phrase, plain, terms, words
from mmsdesk.files.formats.grid import Cell, as_text
from mmsdesk.model.ages import OLDEST_AGE, AgeGroup


class AgeLabel(NamedTuple):
    group: AgeGroup
    # A bare number may be a single year or the first age of a group: only its neighbours can tell.
    bare: bool
    # “Over 85” starts at 85 after 80-84, but at 86 after 81-85.
    over: bool = False


# An open group whose label gives no age. It starts where the other groups of its schedule end.
UNPLACED = AgeGroup(OLDEST_AGE, None)

_SIGNS = {
    word: sign
    for sign, listed in (
        ("", f"{vocabulary.FILLER} {vocabulary.LINKS} , ( ) ' . : _"),
        ("U", vocabulary.YEARS),
        ("A", vocabulary.AGE),
        ("&", f"{vocabulary.AND} &"),
        ("~", vocabulary.TO),
        ("^", vocabulary.UP_TO),
        ("<", f"{vocabulary.UNDER} <"),
        ("≤", f"{vocabulary.AT_MOST} ≤"),
        (">", f"{vocabulary.OVER} >"),
        ("≥", f"{vocabulary.FROM} ≥"),
        ("-", "- ‐ ‒ – — ― − ~ 〜 ー ־"),
        ("+", "+"),
    )
    for word in plain(listed).split()
}
_UNSPACED_WORDS = "|".join(sorted(filter(is_unspaced, _SIGNS), key=len, reverse=True))
_TOKEN = re.compile(rf"\d+|{_UNSPACED_WORDS}|t/m|(?:(?![{UNSPACED}]){LETTER})+|\S")
_FOOTNOTE = re.compile(r"(?:[*†‡¹²³⁰⁴-⁹⁽⁾ᵃᵇᶜ]+\)?|\(\w\)|\[(?:note )?\w{1,2}\]|(?<=[^\d(-]) ?\b[\da-z]\)) *$")
_CODED = re.compile(r"(?:\d+ ?: |[a-z][\w-]*\d ?:|\[[\w-]+\]) *(.+?)(?: \(.*\))?")
_REWRITES = tuple(
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"^y_?(?:ge|gte)_?(\d+)$|^y(\d+)[-_t](?:max|open)$", r"\1\2+"),
        (r"^y_?gt_?(\d+)$", r">\1"),
        (r"^y_?lt_?(\d+)$", r"<\1"),
        (r"^y_?le_?(\d+)$", r"0-\1"),
        (r"^y(\d+)t(\d+)$", r"\1-\2"),
        (r"^y(?=\d)", "age "),
        (r"^(?:in )?(?:1st|first) year(?: of life)?$", "<1"),
        (r"(?<=\d)_(?=\d)|[-‐–—]{2,}", "-"),
        (r"(?<=\d)[.,]00?$", ""),
        (r"-[wω]$", "+"),
        (r">=|≧|at least", "≥"),
        (r"<=|≦|up to|fino a", "≤"),
    )
)


def _span(first: int, last: int | None) -> AgeLabel:
    return AgeLabel(AgeGroup(first, last), False)


def _under(end: int = 1) -> AgeLabel:
    return AgeLabel(AgeGroup(0, end - 1), end == 1)


def _up_to(age: int) -> AgeLabel:
    """Read “up to N”, which leaves out N itself if that is 1 or a multiple of 5."""
    return _under(age) if age == 1 or (age and age % 5 == 0) else _span(0, age)


_FORMS: tuple[tuple[re.Pattern[str], Callable[..., AgeLabel]], ...] = tuple(
    (re.compile(pattern.replace("N", r"(\d{1,3}) ")), make)
    for pattern, make in (
        ("N", lambda age: AgeLabel(AgeGroup(age, age), True)),
        ("≥?N[-~^]&?N", _span),
        ("≥?N[-~^&]?<N", lambda first, end: _span(first, end - 1)),
        ("N[-~^>]N<", lambda first, end: _span(first, end - 1)),
        (r"N[-&~]?(?:\+|>+)|N-", lambda first: _span(first, None)),
        (r"[≥+]N[&>]*", lambda first: _span(first, None)),
        (">N", lambda first: AgeLabel(AgeGroup(first, None), False, over=True)),
        ("<N|N<", _under),
        ("N[-&~][<≤]", lambda last: _span(0, last)),
        ("[≤^]N|N≤", _up_to),
    )
)
_UNDER_A_YEAR = re.compile(r"[<^][&~]?U|U<")
_OPEN = terms(vocabulary.OPEN)
_FOOTNOTE_NUMBERS = re.compile(r"(?<=[^\d\s,.-]) ?\d{1,2}(?:[ ,]+\d{1,2})*$")
# Only a group this old is surely open, so that a number after it is a footnote: “1+2” is a sum.
_YOUNGEST_WITH_FOOTNOTE = 50
_LONGEST_LABEL = 60
_VALUE = re.compile(r"[\d.,]{4,}(?<![.,]0)(?<![.,]00)")
_UNKNOWN, _NUMBERED = terms(vocabulary.UNKNOWN), terms(vocabulary.NUMBERED)
_PIECE = re.compile(r"[^\s_,;:|/.]+")
_GLUED = re.compile(rf"(?i)({'|'.join(vocabulary.SEXES.split())})(\d.*)")
_EXPONENT = re.compile(r"\d(\.\d+)?[eE]\+0+[012]")
_MOST_PIECES = 24
_LONGEST_AGE_PIECES = 8


def age_label(cell: Cell) -> AgeLabel | None:
    text = as_text(cell)
    if _EXPONENT.fullmatch(text):  # As numerical programs write every number.
        text = as_text(float(text))
    # Most cells are values or packed keys, and are turned away by this alone.
    if len(text) > _LONGEST_LABEL or _VALUE.fullmatch(text) or text.count(",") > 2:
        return None
    return _parsed(text)


@lru_cache(maxsize=4096)
def _parsed(text: str) -> AgeLabel | None:
    text = plain(_FOOTNOTE.sub("", text)).strip()
    if coded := _CODED.fullmatch(text):
        text = coded[1]
    label = _classified(_shape(text)) or _irregular(text)
    return label if label and label.group.first < label.group.end <= OLDEST_AGE + 1 else None


def _irregular(text: str) -> AgeLabel | None:
    """Read the first and last groups that lack a bound or carry a footnote's number."""
    if _OPEN.fullmatch(phrase(text)):
        return AgeLabel(UNPLACED, False)
    if text.startswith(("-", "–")) and not is_number(text):  # “- 14” and “-14 years”
        label = _classified(_shape(text[1:].strip()))
        return _up_to(label.group.first) if label and label.bare and label.group.first > 1 else None
    if (short := _FOOTNOTE_NUMBERS.sub("", text)) != text and (label := _classified(_shape(short))):
        is_open = label.group.last is None and label.group.first >= _YOUNGEST_WITH_FOOTNOTE
        return label if is_open else None
    return None


def _shape(text: str) -> str:
    """Numbers and signs in place of words; empty if any word has no place in an age label."""
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    if re.match(r"[.,(]\d", text):
        return ""
    signs: list[str] = []
    for token in _TOKEN.findall(text):
        sign = f"{token} " if token.isdecimal() else _SIGNS.get(token)
        # “D1” and “Group 2” are names, although their words can occur in ages.
        if sign is None or (not signs and not sign and re.fullmatch(r"(?:\w|gr\w+|class\w*) ?\d+", text)):
            return ""
        signs.append(sign)
    return "".join(signs)


def _classified(shape: str) -> AgeLabel | None:
    if _UNDER_A_YEAR.fullmatch(shape):
        return _under()
    if shape.startswith("U"):  # “Year 5”
        return None
    shape = shape.removeprefix("A-").replace("-U", "").replace("U", "").replace("A", "")
    if (pair := re.fullmatch(r"(\d+) &(\d+) ", shape)) and int(pair[1]) + 1 == int(pair[2]):
        return _span(int(pair[1]), int(pair[2]))  # “18 and 19 years”
    for pattern, make in _FORMS:
        if match := pattern.fullmatch(shape):
            return make(*(int(number) for number in match.groups() if number))
    return None


def special_label(cell: Cell) -> str | None:
    """Return “total” or “unknown” for the labels that stand among ages without being one.

    People aged -1 count as unknown, since they too are in the total but in no group.
    """
    if not isinstance(cell, str) or len(cell) > _LONGEST_LABEL:
        return None
    if cell.count(",") > 2 or (cell[:1].isdecimal() and is_number(cell)):  # Most cells, so asked first.
        return None
    text = re.sub(r"(?i)^(?:col|column|row) (?=total)", "", _FOOTNOTE.sub("", cell).strip())
    if text.upper() == "_U" or _names_unknown(text) or names_unborn(text):
        return "unknown"
    return "total" if names_total(text) or names_total(text.partition(":")[2].strip()) else None


def names_unborn(text: str) -> bool:
    """Tell whether the text is the age -1, which those born during a year had at its start."""
    if not re.match(r"[-−–]1(?![\d.,])", text):
        return False
    shape = _shape(plain(_FOOTNOTE_NUMBERS.sub("", text[1:])))
    return shape in ("1 ", "1 U")


def _names_unknown(text: str) -> bool:
    """Tell whether the text means an unknown age, as “Age not stated” does."""
    rest, count = _UNKNOWN.subn(" ", phrase(text))
    return count > 0 and all(token in _SIGNS or token.isdecimal() for token in _TOKEN.findall(rest))


@lru_cache(maxsize=4096)
def split_age(text: str) -> tuple[str, str] | None:
    """The age and the rest of a heading such as “20 years To capital area” or “Males_5-9”."""
    if is_number(text) or age_label(text):
        return None
    if (glued := _GLUED.fullmatch(text)) and age_label(glued[2]):
        return glued[2], glued[1]
    pieces = list(_PIECE.finditer(text))
    if len(pieces) > _MOST_PIECES or not re.search(r"\d", text):
        return None
    found = []
    for index, first in enumerate(pieces):
        for last in pieces[index : index + _LONGEST_AGE_PIECES]:
            before, age, after = text[: first.start()], text[first.start() : last.end()], text[last.end() :]
            if age_label(age) and _stands_apart(before, age, after):
                rest = " ".join(filter(None, (part.strip(" _,;:|/.-–") for part in (before, after))))
                found.append((age, rest))
    age, rest = max(found, key=lambda split: len(split[0]), default=("", ""))
    return (age, rest) if any(map(str.isalnum, rest)) else None


def _stands_apart(before: str, age: str, after: str) -> bool:
    if re.search(r"\d[.,:/]$", before) or re.match(r"[.,:/]\d", after) or re.search(r"\s[-–]$", age):
        return False
    if _SIGNS.get(plain(age.split()[-1])) == "":
        return False
    beside = (*words(before)[-1:], *words(after)[:1])
    if not age.isdecimal() or not AGE_WORDS.isdisjoint(beside):
        return True
    return not any((word.isdecimal() and len(word) != 4) or _NUMBERED.fullmatch(word) for word in beside)


def age_groups(labels: Sequence[AgeLabel], widths: Sequence[float] | None = None) -> tuple[AgeGroup, ...]:
    """One schedule's labels as groups: 0, 5, 10 are first ages, while 1, 2, 4, 5 merely lack age 3.

    `widths` has one for each label, and an infinite or NaN width is an open group.
    """
    if widths is not None:
        return tuple(_widened(label, width) for label, width in zip(labels, widths, strict=True))
    if any(label.group == UNPLACED for label in labels):
        others = age_groups([label for label in labels if label.group != UNPLACED])
        end = max((group.end for group in others if group.last is not None), default=0)
        placed, rest = AgeGroup(min(end, OLDEST_AGE), None), iter(others)
        return tuple(placed if label.group == UNPLACED else next(rest) for label in labels)
    firsts = sorted({label.group.first for label in labels})
    closed = [label for label in labels if label.group.last is not None]
    if all(label.bare for label in closed) and _are_first_ages(firsts):
        width_of = dict(zip(firsts, _widths(firsts), strict=True))
        return tuple(
            AgeGroup(label.group.first, min(label.group.first + width_of[label.group.first] - 1, OLDEST_AGE))
            if label.bare
            else label.group
            for label in labels
        )
    groups = _without_shared_ends([label.group for label in labels])
    lasts = {group.last for group in groups}
    return tuple(
        AgeGroup(group.first + 1, None) if label.over and group.first in lasts - {OLDEST_AGE} else group
        for label, group in zip(labels, groups, strict=True)
    )


def _widened(label: AgeLabel, width: float) -> AgeGroup:
    first = label.group.first
    if not label.bare or width < 1:
        return label.group
    return AgeGroup(first, first + int(width) - 1 if first + width <= OLDEST_AGE + 1 else None)


def _without_shared_ends(groups: list[AgeGroup]) -> list[AgeGroup]:
    """Read groups that share their ends, such as 0-5 and 5-10, as 0-4 and 5-9."""
    ranges = {group for group in groups if group.first != group.last}
    firsts = {group.first for group in ranges}
    if sum(group.last in firsts for group in ranges) <= sum(group.end in firsts for group in ranges):
        return _with_first_group_mended(groups)
    # “Under 6” before 6-15 has left out its upper age already.
    starts = {group.first for group in groups}
    kept = {group for group in ranges if group.end in starts and group.last not in starts}
    return [
        AgeGroup(first, last - 1) if last and last > first and (first, last) not in kept else AgeGroup(first, last)
        for first, last in groups
    ]


def _with_first_group_mended(groups: list[AgeGroup]) -> list[AgeGroup]:
    """Read 0-5 as 0-4 where 5-9 and 10-14 follow it."""
    distinct = sorted(set(groups), key=lambda group: group.order)
    if len(distinct) < 3:
        return groups
    first, second, third = distinct[:3]
    if first.first < second.first == first.last != second.last and second.end == third.first:
        mended = AgeGroup(first.first, second.first - 1)
        return [mended if group == first else group for group in groups]
    return groups


def _are_first_ages(firsts: list[int]) -> bool:
    # Abridged tables split infants from the first group: 0, 1, 5, 10.
    regular = firsts[2:] if firsts[:3] == [0, 1, 5] else firsts
    gaps = {later - earlier for earlier, later in pairwise(regular)}
    if len(firsts) < 3 or not gaps:
        return False
    return all(gap % 5 == 0 for gap in gaps) or (len(firsts) > 4 and len(gaps) == 1 and gaps != {1})


def _widths(firsts: list[int]) -> list[int]:
    gaps = [later - earlier for earlier, later in pairwise(firsts)]
    widths = []
    for index, gap in enumerate(gaps):
        # One long gap among shorter ones is an absent group, not a wide one.
        around = max(gaps[max(index - 1, 0) : index] + gaps[index + 1 : index + 2])
        widths.append(around if gap > around and gap % around == 0 and around > 1 else gap)
    return [*widths, widths[-1]]
