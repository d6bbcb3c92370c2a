"""Numbers written as text. The decimal mark is decided once for a table, never cell by cell."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from mmsdesk.files.formats.grid import Cell

_MISSING_WORDS = (
    "na n/a n.a #n/a #na nan null none missing suppressed confidential np n.p nd n.d n/d ns n.s s/d s.d n.c nc "
    "n.v.t k.a b.d н/д н.д #н/д #nv #n/d #n/b #i/t #saknas #puuttuu! <na> x х × c s z"
)
_MISSING_MARKERS = frozenset(_MISSING_WORDS.split())
_MISSING_FORM = re.compile(
    r"[:.…] ?[a-z]{0,3}|[.…·•*:]+ ?[a-z]?|\. \.(?: \.)?|/|\[[a-z]{1,3}\]|\((?:[a-z]|na|\.+|\*+)\)"
)
_DASHES = frozenset("-‐‑‒–—―−﹘﹣－ー─ｰـ")
_SPACES = " \u00a0\u202f\u2009'’٬"
_DIRECTION_MARKS = "\u061c\u200b\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069\ufeff"
_VARIANTS = str.maketrans(
    {
        "，": ",",
        "．": ".",
        "％": "%",
        "٪": "%",
        "،": ",",
        **dict.fromkeys("−–‐‑－", "-"),
        **dict.fromkeys(_DIRECTION_MARKS),
    }
)
_ARABIC_DECIMAL = "٫"
# Status letters of SDMX and Eurostat. Without k and m, which are magnitudes, and a lone b only after a space.
_FLAG = re.compile(
    r"(?<=[\d%])(?: +(?!bn|bed|fps)([bcdefinprsuvz]{1,3}|[EFPRU])|([eprEPR])"
    r"| *([*†‡#]{1,3}|\([a-jln-zA-JLN-Z]{1,3}\)|\[\w{1,3}\]|\[note \d+\]|[¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈᵉᵖʳᴱ]⁾?))$"
)
_DECISIVE_VOTES = 1000
_OTHER_MARK = {".": ",", ",": "."}


def _form(decimal: str) -> re.Pattern[str]:
    point, group = f"[{decimal}{_ARABIC_DECIMAL}]", f"[{_OTHER_MARK[decimal]}{_SPACES}]"
    indian = r"|(?!0)\d{1,2}(?:,\d\d)+,\d{3}" if decimal == "." else ""
    whole = rf"(?:\d+|(?!0)\d{{1,3}}(?:{group}\d{{3}})+{indian})"
    number = rf"[-+]?(?:{whole}(?:{point}\d*)?|{point}\d+)(?:[eE][-+]?\d+)?"
    return re.compile(rf"{number}(?:\s?%)?|%\s?{number}")


_FORMS = {decimal: _form(decimal) for decimal in _OTHER_MARK}
_TO_PYTHON = {
    decimal: str.maketrans({decimal: ".", _ARABIC_DECIMAL: ".", **dict.fromkeys(other + _SPACES + "%")})
    for decimal, other in _OTHER_MARK.items()
}


class DecimalMark(NamedTuple):
    mark: str
    # A cell that the other mark would read differently, where no cell settles the matter.
    doubtful: str | None = None


def _split_flag(text: str) -> tuple[str, str]:
    """What may be a number, in ordinary signs, and the flag after it."""
    if not text.isascii():
        text = text.translate(_VARIANTS).replace("\u00a0", " ").strip()
    if not text[-1:].isdecimal() and (flag := _FLAG.search(text)):
        return text[: flag.start()], flag[0].strip()
    return text, ""


def is_number(cell: Cell) -> bool:
    """Tell whether the cell is a number, with either decimal mark."""
    if not isinstance(cell, str) or cell.isdecimal():
        return True
    text = _split_flag(cell)[0]
    return bool(_FORMS["."].fullmatch(text) or _FORMS[","].fullmatch(text))


def flag_of(cell: Cell) -> str:
    """The “p” of “2799 p”; empty for any cell that is not a number with a flag."""
    flag = _split_flag(cell)[1] if isinstance(cell, str) else ""
    return flag if flag and is_number(cell) else ""


def is_missing(cell: Cell) -> bool:
    """Tell whether the cell is blank or marked as missing. A dash is not, as it may mean zero."""
    if not isinstance(cell, str):
        return False
    text = cell.lower().translate(_VARIANTS)
    return not text or text.removesuffix(".") in _MISSING_MARKERS or bool(_MISSING_FORM.fullmatch(text))


def is_dash(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(text := cell.strip(_DIRECTION_MARKS)) and _DASHES.issuperset(text)


def parse_number(cell: Cell, decimal: str) -> float:
    """Return the cell's number, or NaN if it is not a number written with this decimal mark."""
    if not isinstance(cell, str):
        return cell
    if cell.replace(decimal, "", 1).isdecimal():  # Nearly every cell, and much quicker.
        return float(cell.replace(decimal, "."))
    text = _split_flag(cell)[0]
    if not _FORMS[decimal].fullmatch(text):
        return math.nan
    try:
        value = float(text.translate(_TO_PYTHON[decimal]))
    except ValueError:
        return math.nan
    return value / 100 if "%" in text else value


def decimal_mark(cells: Iterable[Cell], separator: str) -> DecimalMark:
    """The mark that a table's distinct values use, given what separates its cells."""
    votes: Counter[str] = Counter()
    doubtful: dict[str, str] = {}
    digit_counts = set()
    for cell in cells:
        if not isinstance(cell, str):
            continue
        text = _split_flag(cell)[0]
        if text.isdecimal():
            digit_counts.add(len(text.lstrip("0")))
        elif "." in text or "," in text:
            fitting = [decimal for decimal, form in _FORMS.items() if form.fullmatch(text)]
            if len(fitting) == 1:
                votes[fitting[0]] += 1
                if votes[fitting[0]] >= _DECISIVE_VOTES:
                    break
            elif fitting:
                doubtful.setdefault("." if "." in text else ",", cell)
    if votes or not doubtful:
        return DecimalMark("," if votes[","] > votes["."] else ".")
    mark, example = next(iter(doubtful.items()))
    if separator == ",":
        return DecimalMark(".", doubtful.get(","))
    if max(digit_counts, default=0) > 3:  # Thousands are not grouped in this table.
        return DecimalMark(mark, example)
    if any(digit_counts):  # 1,204 beside 703 is a count.
        return DecimalMark(_OTHER_MARK[mark], example)
    return DecimalMark("," if separator == ";" else ".", example)
