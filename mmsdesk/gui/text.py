"""Words and numbers as the user reads and types them."""

import html
import math
import re

from PySide6.QtCore import QCoreApplication, QLocale

from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message, NumberMarks
from mmsdesk.model.table import Value

# The window's own words, which have been through `tr`, or a message of the core.
Text = str | Message


def tr(text: str) -> str:
    return QCoreApplication.translate("", text)


def tooltip(*paragraphs: Text) -> str:
    """Qt would read a tooltip that looks like HTML as HTML. This one stays text, and wraps."""
    return "".join(f"<p>{html.escape(in_words(each))}</p>" for each in paragraphs if each)


def menu_text(text: str) -> str:
    return text.replace("&", "&&")


def decimal_mark() -> str:
    return QLocale().decimalPoint()


def number_text(value: Value, digits: int = 4) -> str:
    """Rounded to significant digits, but never in its whole part. Text passes through."""
    if value is None or isinstance(value, str):
        return value or ""
    if math.isnan(value):
        return ""
    size = abs(value)
    if size == 0 or (size < 1e12 and value == int(value)):
        text = f"{value + 0:.0f}"
    elif 1e-4 <= size < 1e12:
        text = f"{value:.{max(0, digits - 1 - math.floor(math.log10(size)))}f}"
    else:
        text = f"{value:.{max(0, digits - 2)}e}"
    return text.replace(".", decimal_mark())


def short_text(value: Value, digits: int = 4) -> str:
    """As `number_text`, without trailing zeros."""
    text = number_text(value, digits)
    figures, e, exponent = text.partition("e")
    trim = not isinstance(value, str) and decimal_mark() in figures
    return figures.rstrip("0").rstrip(decimal_mark()) + e + exponent if trim else text


def count_text(value: float) -> str:
    """A whole number with its thousands grouped, unless it could be a year."""
    return QLocale().toString(float(value), "f", 0) if abs(value) >= 10_000 else number_text(value)


def in_words(text: Text) -> str:
    """Put a message of the core into words, with the user's decimal and thousands marks."""
    if isinstance(text, str):
        return text
    locale = QLocale()
    return text.in_words(NumberMarks(locale.decimalPoint(), locale.groupSeparator()))


def parse_number(text: str) -> float:
    """A number typed or pasted in the user's locale; NaN for nothing.

    The other decimal mark is understood too, unless it could be a thousands separator.
    """
    plain = re.sub(r"[\s'’]", "", text).replace("−", "-")
    if not plain:
        return math.nan
    decimal = decimal_mark()
    other = "," if decimal == "." else "."
    divisor = 100 if plain.endswith("%") else 1
    plain = plain.removesuffix("%")
    if re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}(\{other}\d{{3}})+({re.escape(decimal)}\d*)?", plain):
        plain = plain.replace(other, "")
    plain = plain.replace(decimal, ".").replace(",", ".")
    if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?", plain):
        raise InputError(tr("“{0}” is not a number.").format(text.strip()))
    return float(plain) / divisor
