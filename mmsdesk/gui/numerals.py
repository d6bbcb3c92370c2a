"""Read a number in the digits and marks of any locale. One that is in doubt is refused."""

import math
import re
import unicodedata

from PySide6.QtCore import QLocale

_ARABIC_POINT = "٫"
_GROUP = " "  # Stands for every mark that can only part groups of digits.
_VARIANTS = {
    **dict.fromkeys("'’٬", _GROUP),
    **dict.fromkeys("−–‐‑－", "-"),
    **dict.fromkeys("٪％", "%"),
    **dict.fromkeys("，،", ","),
    "．": ".",
}
_NUMBER = re.compile(r"([-+]?) ?([\d.,٫][\d.,٫ ]*?)(e[-+]?\d{1,2})?")
# In threes, or in lakhs and crores.
_GROUPED = re.compile(r"[1-9]\d{0,2}( \d{3})+|[1-9]\d?( \d\d)+ \d{3}")


class AmbiguousNumber(ValueError):
    """A mark could be the decimal mark or could part the thousands."""

    def __init__(self, *readings: float) -> None:
        super().__init__(*readings)
        self.readings = readings


def read_number(text: str, locale: QLocale) -> float:
    """Return the number, or NaN for a blank. Raise ValueError for anything else."""
    plain = _plain(text, locale)
    if not plain:
        return math.nan
    figures = plain.removeprefix("%") if plain.startswith("%") else plain.removesuffix("%")
    match = _NUMBER.fullmatch(figures.strip())
    if not match:
        raise ValueError(text)
    sign, digits, exponent = match.groups("")
    point = _decimal_mark(sign, digits, locale, has_exponent=bool(exponent))
    whole, _, fraction = digits.partition(point) if point else (digits, "", "")
    if not re.fullmatch(r"\d*", fraction):
        raise ValueError(text)
    number = float(f"{sign}{_ungrouped(whole, locale)}.{fraction}{exponent}")
    return number if figures == plain else number / 100


def _plain(text: str, locale: QLocale) -> str:
    """Return the text with ASCII digits and signs, and without marks of writing direction."""
    plain = "".join(map(_plain_character, text.lower()))
    for exponent in ("×10^", "·10^", "".join(map(_plain_character, locale.exponential().lower()))):
        plain = plain.replace(exponent, "e")
    if (group := "".join(map(_plain_character, locale.groupSeparator()))) not in ("", ".", ","):
        plain = plain.replace(group, _GROUP)
    return plain.strip()


def _plain_character(character: str) -> str:
    if character.isdecimal():
        return str(int(character))
    if unicodedata.category(character) == "Cf":
        return ""
    return _GROUP if character.isspace() else _VARIANTS.get(character, character)


def _decimal_mark(sign: str, digits: str, locale: QLocale, has_exponent: bool) -> str:
    """Return the mark that starts the fraction, or nothing for a whole number."""
    marks = re.sub(r"\d", "", digits).rstrip(_GROUP)
    if not marks or marks.count(marks[-1]) > 1:
        return ""
    mark = marks[-1]
    # Those who write the Arabic mark find a point on their keyboards.
    own = (_ARABIC_POINT, "." if locale.decimalPoint() == _ARABIC_POINT else locale.decimalPoint())
    if mark in own or has_exponent or not re.fullmatch(r"[1-9]\d*[.,]\d{3}", digits):
        return mark
    if mark == _plain(locale.groupSeparator(), locale) and _GROUPED.fullmatch(digits.replace(mark, _GROUP)):
        return ""
    raise AmbiguousNumber(float(sign + digits.replace(mark, "")), float(sign + digits.replace(mark, ".")))


def _ungrouped(whole: str, locale: QLocale) -> str:
    """Return the digits of a whole number, provided that its groups are regular."""
    marks = set(re.sub(r"\d", "", whole))
    if not marks:
        return whole
    spaced, digits = re.sub("[.,]", _GROUP, whole), re.sub(r"\D", "", whole)
    is_regular = _GROUPED.fullmatch(spaced) or whole == _plain(locale.toString(float(digits), "f", 0), locale)
    if len(marks) > 1 or not is_regular:
        raise ValueError(whole)
    return digits
