"""Numbers written as text. The decimal mark is decided for whole columns, never cell by cell."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from mmsdesk.files.formats.grid import Cell, as_text

_MISSING_WORDS = (
    "na n/a n.a #n/a #na nan null none missing suppressed confidential np n.p nd n.d n/d ns n.s s/d s.d n.c nc "
    "n.v.t k.a b.d н/д н.д #н/д #nv #n/d #n/b #i/t #saknas #puuttuu! <na> x х × c s z"
)
_MISSING_MARKERS = frozenset(_MISSING_WORDS.split())
_MISSING_FORM = re.compile(
    r"[:.…] ?[a-z]{0,3}|[.…·•*:]+ ?[a-z]?|\. \.(?: \.)?|/|\[[a-z]{1,3}\]|\((?:[a-z]|na|\.+|\*+)\)"
)
# These could be keys or ages, so they mean a withheld value only among values.
_WITHHELD = re.compile(r"[NDFUWnu]|(?:<=?|≤) ?\d{1,2}|-([1-9])\1{5,}(?:\.0+)?")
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
# Status letters of SDMX and Eurostat. Without k and m, which are magnitudes.
# With no space before them they must be in alphabetical order, which spares “2nd” and “3rd”.
_FLAG = re.compile(
    r"(?<=[\d%])(?: +(?!bn|bed|fps)([bcdefinprsuvz]{1,3}|[EFPRU])|((?!bn)(?=[bdefpru])b?c?d?e?f?i?n?p?r?s?u?|[EPR])"
    r"| *([*†‡#]{1,3}|\([a-jln-zA-JLN-Z]{1,3}\)|\[\w{1,3}\]|\[note \d+\]|[¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈᵉᵖʳᴱ]⁾?))$"
)
_DECISIVE_VOTES = 1000
OTHER_MARK = {".": ",", ",": "."}


def _form(decimal: str) -> re.Pattern[str]:
    point, group = f"[{decimal}{_ARABIC_DECIMAL}]", f"[{OTHER_MARK[decimal]}{_SPACES}]"
    indian = r"|(?!0)\d{1,2}(?:,\d\d)+,\d{3}" if decimal == "." else ""
    whole = rf"(?:\d+|(?!0)\d{{1,3}}(?:{group}\d{{3}})+{indian})"
    number = rf"[-+]?(?:{whole}(?:{point}\d*)?|{point}\d+)(?:[eE][-+]?\d+)?"
    return re.compile(rf"{number}(?:\s?%)?|%\s?{number}")


_FORMS = {decimal: _form(decimal) for decimal in OTHER_MARK}
_TO_PYTHON = {
    decimal: str.maketrans({decimal: ".", _ARABIC_DECIMAL: ".", **dict.fromkeys(other + _SPACES + "%")})
    for decimal, other in OTHER_MARK.items()
}


@dataclass
class Digits:
    """What some cells show of how their numbers are written."""

    # For each decimal mark, the cells that only it can read.
    votes: Counter[str] = field(default_factory=Counter)
    # The cells that either mark can read, by the mark that they hold.
    doubtful: dict[str, list[str]] = field(default_factory=dict)
    # Whole numbers that have no mark, except 0.
    whole: list[float] = field(default_factory=list)
    longest_whole: int = 0  # In digits, among those that are text.
    has_fractions: bool = False  # Among the numbers that a workbook stores as such.

    @property
    def voted(self) -> str:
        return "," if self.votes[","] > self.votes["."] else "."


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


def is_withheld(cell: Cell) -> bool:
    """Tell whether a cell among values stands for a withheld one, as N, <5 and -666666666 do."""
    return bool(_WITHHELD.fullmatch(as_text(cell)))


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


def digits_of(cells: Iterable[Cell]) -> Digits:
    """Survey distinct cells, stopping once the decimal mark is beyond doubt."""
    found = Digits()
    for cell in cells:
        if not isinstance(cell, str):
            if cell % 1:
                found.has_fractions = True
            elif 0 < cell < 1000:
                found.whole.append(cell)
            continue
        text = _split_flag(cell)[0]
        if text.isdecimal():
            if size := len(text.lstrip("0")):
                found.whole.append(float(text))
                found.longest_whole = max(found.longest_whole, size)
        elif "." in text or "," in text:
            fitting = [decimal for decimal, form in _FORMS.items() if form.fullmatch(text)]
            if len(fitting) == 1:
                found.votes[fitting[0]] += 1
                if found.votes[fitting[0]] >= _DECISIVE_VOTES:
                    return Digits(found.votes)
            elif fitting:
                found.doubtful.setdefault("." if "." in text else ",", []).append(cell)
    return found
