"""Age labels that a spreadsheet took for dates or times: 5-9 became 9 May, and “1: 1” a minute past one."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from functools import lru_cache
from itertools import permutations

from mmsdesk.files.cells.age_labels import age_label
from mmsdesk.files.cells.words import plain
from mmsdesk.files.formats.grid import Cell, as_text
from mmsdesk.model.ages import AgeGroup

# How the name of each month starts.
_MONTHS = (
    "jan ene gen sty led tammi oca sij saus янв січ ιαν ian",
    "feb fev lut uno helmi sub velj vas фев лют φεβ",
    "mar mrz mrt maa bre ozu kov мар бер μαρ",
    "apr abr avr kwi dub huhti nis tra bal апр кві απρ",
    "may mai mag mei maj kve touko svi geg май мая тра μαι",
    "jun juin giu cze cvn kesa haz bir июн чер ιουν iun",
    "jul juil lug lip cvc heina tem lie июл лип ιουλ iul",
    "aug ago aou sie srp elo agu kol авг сер αυγ avg",
    "sep set wrz zar syys eyl ruj szep сен вер σεπ",
    "oct okt out ott paz rij loka eki spa окт жов οκτ",
    "nov lis marras kas stu lap ноя лис νοε noi",
    "dec dez dic des gru pro joulu ara дек гру δεκ",
)
_MONTH_OF = {plain(start): month for month, starts in enumerate(_MONTHS, 1) for start in starts.split()}
_PART = r"(\d{1,4}|[^\W\d_]{3,10})"
_BETWEEN = r"(?:[-/. ]{1,2}|[年月년월] ?)"
_DATE = re.compile(rf"{_PART}{_BETWEEN}{_PART}(?:{_BETWEEN}(\d{{1,4}}))?[.日月일월]?(?:[ t]0?0:00(?::00)?)?")
_TIME = re.compile(r"(\d{1,2}):(\d\d)(?::00)?(?: ?([ap])m)?")
_SERIALS = range(36_526, 55_153)  # The years 2000 to 2050.
_DAY_ZERO = date(1899, 12, 30)


def is_mangled(cell: Cell) -> bool:
    """Whether an age label could have become this cell. Only `repairs` can say that one did."""
    return bool(_originals(cell))


def repairs(cells: Sequence[Cell]) -> dict[int, str]:
    """The right label, by position, for each date or time that continues the ages of its line."""
    distinct = dict.fromkeys(cells)
    pending = {cell: found for cell in distinct if (found := _originals(cell))}
    if not pending:
        return {}
    # Whole numbers are everywhere, and so cannot vouch for a date.
    wants_single = any(group.first == group.last for groups in pending.values() for group in groups)
    known = {label.group for cell in distinct if (label := age_label(cell)) and (wants_single or not label.bare)}
    solved = _continuing(known, pending)
    return {position: solved[cell].label for position, cell in enumerate(cells) if cell in solved}


def _continuing(known: set[AgeGroup], pending: dict[Cell, tuple[AgeGroup, ...]]) -> dict[Cell, AgeGroup]:
    """Grows the known ages outwards, through the cells that have one best way to join them."""
    ranges = {group for group in known if group.first != group.last}
    shared_ends = sum(group.last in {other.first for other in ranges} for group in ranges)
    overlap = int(2 * shared_ends > len(ranges))  # As in 15-20, 20-25.
    possible = known.union(*pending.values())
    possible_firsts, possible_ends = {g.first for g in possible}, {g.end - overlap for g in possible} | {0}
    solved: dict[Cell, AgeGroup] = {}
    while True:
        firsts, ends = {group.first for group in known}, {group.end - overlap for group in known}
        found = {}
        for cell, groups in pending.items():
            sides = {g: (g.first in possible_ends) + (g.end - overlap in possible_firsts) for g in groups}
            best = [group for group in groups if sides[group] == max(sides.values())]
            if len(best) == 1 and (best[0].first in ends or best[0].end - overlap in firsts):
                found[cell] = best[0]
        if not found:
            return solved
        solved |= found
        known = known.union(found.values())
        pending = {cell: groups for cell, groups in pending.items() if cell not in found}


def _originals(cell: Cell) -> tuple[AgeGroup, ...]:
    text = as_text(cell)
    if text.isdecimal():
        if len(text) != 5 or int(text) not in _SERIALS:
            return ()
        text = (_DAY_ZERO + timedelta(int(text))).isoformat()
    return _read(text) if isinstance(cell, str) or "-" in text[1:] else ()


@lru_cache(maxsize=4096)
def _read(text: str) -> tuple[AgeGroup, ...]:
    text = plain(text)
    if time := _TIME.fullmatch(text):
        age = int(time[2])
        hour = int(time[1]) % 12 + 12 * (time[3] == "p") if time[3] else int(time[1])
        return (AgeGroup(age, age),) if hour == age or (time[3] and hour == age % 24) else ()
    match = _DATE.fullmatch(text)
    # Two plain numbers are a range or a decimal.
    if not match or re.fullmatch(r"\d+[-/. ]+\d+", text):
        return ()
    parts = [int(part) if part.isdecimal() else _month(part) for part in match.groups() if part]
    if not all(parts):
        return ()
    if len(parts) == 2:
        pairs = [(first % 100, last % 100) for first, last in permutations(parts)]
    else:
        year, one, other = parts if parts[0] > 31 else (parts[2], parts[0], parts[1])
        # 10-14 is read as the first of October 2014.
        pairs = [(one, other), (other, one), *((b, year % 100) for a, b in ((one, other), (other, one)) if a == 1)]
    return tuple({AgeGroup(first, last): None for first, last in pairs if 1 <= first <= 12 and first < last < 100})


def _month(name: str) -> int:
    """0 for a word that names none."""
    return next((_MONTH_OF[name[:size]] for size in (6, 5, 4, 3) if name[:size] in _MONTH_OF), 0)
