"""Decoding a file's bytes into text."""

import codecs
import io
import re
from itertools import islice

from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message

_MARKED_ENCODINGS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "cp949", "gb18030", "big5"]
_SAMPLE_SIZE = 200_000
# As PC-Axis, XML and HTML state it.
_DECLARATION = re.compile(rb"""(?:^CODEPAGE|<\?xml[^>]*encoding|<meta[^>]*charset)\s*=\s*["']?([\w-]+)""", re.I | re.M)


def decode(data: bytes, encoding: str | None = None) -> tuple[str, tuple[Message, ...]]:
    """Return the text with any byte-order mark, and a warning if the encoding was guessed."""
    encoding = encoding or _evident_encoding(data)
    text, notes = (_strictly(data, encoding), ()) if encoding else _unmarked(data)
    text = text.rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError.of("formats.not_text")
    return text, notes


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
    encoding = _likely_code_page(data)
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


def _likely_code_page(data: bytes) -> str:
    data = b"\n".join(islice((line for line in io.BytesIO(data) if not line.isascii()), 2000))
    sample = data[:_SAMPLE_SIZE].decode(errors="replace")
    if len(re.findall("[^\\x00-\\x7f\ufffd]", sample)) > 3 * sample.count("\ufffd"):
        return "utf-8"  # With a few stray bytes.
    # Detectors go astray on a few accents among digits, but other scripts show as runs of high bytes.
    words = list(dict.fromkeys(re.findall(rb"[@-~\x80-\xff]+", data[:_SAMPLE_SIZE])))
    words = [word for word in words if not word.isascii()]
    # In Shift JIS the second byte of a character may be a low one.
    if sum(bool(re.search(rb"[\x80-\xff]{3}|([\x81-\x9f].){3}", word)) for word in words) <= len(words) / 3:
        return "cp1252"
    from charset_normalizer import from_bytes  # Slow to import, and seldom needed.

    best = from_bytes(b" ".join(words), cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
