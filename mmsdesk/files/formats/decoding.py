"""Decoding a file's bytes into text."""

import codecs
import io
import re
from itertools import islice

from mmsdesk.files.formats.code_pages import likely_code_page
from mmsdesk.files.formats.pc_axis import is_pc_axis
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message

_MARKED_ENCODINGS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_SAMPLE_SIZE = 200_000
# As PC-Axis, XML and HTML state it.
_DECLARATION = re.compile(rb"""(?:\bCODEPAGE|<\?xml[^>]*encoding|<meta[^>]*charset)\s*=\s*["']?([\w-]+)""", re.I)
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")


def decode(data: bytes, encoding: str | None = None) -> tuple[str, tuple[Message, ...]]:
    """Return the text with any byte-order mark, and a warning if the encoding was guessed."""
    encoding = encoding or _evident_encoding(data)
    text, notes = (_strictly(data, encoding), ()) if encoding else _unmarked(data)
    text = text.rstrip("\x00\x1a")
    if "\x00" not in text:
        return text, notes
    count, sample = text.count("\x00"), text[:_SAMPLE_SIZE]
    if count > len(text) / 20 or len(_CONTROL.findall(sample)) > len(sample) / 200:
        raise InputError.of("formats.not_text")
    line = len(text[: text.index("\x00") + 1].splitlines())
    # Inside a number it may have replaced a digit, so that cell must not pass for a number.
    text = re.sub(r"(?<=\d)\x00+(?=\d)", "\ufffd", text).replace("\x00", "")
    return text, (*notes, Message.warning("cells.stray_nul", count=count, line=line))


def _strictly(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        raise InputError.of("formats.wrong_encoding", byte=error.start + 1, encoding=encoding) from None
    except (LookupError, ValueError):
        raise InputError.of("formats.no_encoding", encoding=encoding) from None


def _unmarked(data: bytes) -> tuple[str, tuple[Message, ...]]:
    # UTF-8 comes first: it is seldom valid by chance, and a file saved again keeps its old declaration.
    for encoding in ["utf-8", *(name.decode() for name in _DECLARATION.findall(data[:5000]))]:
        try:
            return data.decode("cp1252" if encoding.lower() == "iso-8859-1" else encoding), ()
        except (LookupError, ValueError):
            continue
    encoding = _likely_encoding(data)
    note = Message.warning("formats.guessed_encoding", encoding=encoding)
    return data.decode(encoding, errors="replace"), (note,)


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKED_ENCODINGS:
        if data.startswith(mark):
            return encoding
    # Digits and separators in UTF-16 leave every other byte zero.
    start = data[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 40:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _likely_encoding(data: bytes) -> str:
    lines = islice((line for line in io.BytesIO(data) if not line.isascii()), 2000)
    sample = b"".join(lines)[:_SAMPLE_SIZE]
    text = sample.decode(errors="replace")
    if len(re.findall("[^\\x00-\\x7f\ufffd]", text)) > 3 * text.count("\ufffd"):
        return "utf-8"  # With a few stray bytes.
    start = data[:5000]
    if is_pc_axis(start.decode("latin-1")) and b"CHARSET" not in start:
        return likely_code_page(sample, "cp850")  # The format's default is the text of DOS.
    if b"\r" in start and b"\n" not in start:
        return likely_code_page(sample, "mac_roman")  # As Excel's “CSV (Macintosh)” ends its lines.
    return likely_code_page(sample)
