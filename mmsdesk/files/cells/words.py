"""Text in any script, reduced to words that can be looked up."""

import re
import unicodedata
from functools import lru_cache

# Thai, Chinese, Japanese and Korean, whose words are not set apart by spaces.
UNSPACED = "\u0e01-\u0e4f\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"
# The vowel signs of Indian scripts and Thai do not count as letters by themselves.
LETTER = r"(?:[^\W\d_]|[\u0900-\u0963\u0e01-\u0e4f])"
_WORD = re.compile(rf"{LETTER}+|\d+")
_SAME_LETTERS = str.maketrans("łøđıæيىكة", "lodiaییکه", "ـ")


def plain(text: str) -> str:
    """Lower case with ASCII digits, and without accents, direction marks or typographic variants."""
    if text.isascii():
        return text.lower()
    signs = (
        str(unicodedata.decimal(sign, sign))
        for sign in unicodedata.normalize("NFKD", text).casefold()
        if not unicodedata.combining(sign) and unicodedata.category(sign) != "Cf"
    )
    return unicodedata.normalize("NFC", "".join(signs)).translate(_SAME_LETTERS)


@lru_cache(maxsize=65_536)
def words(heading: str) -> tuple[str, ...]:
    """The words of “n_mig”, “Pop2020” and “FemaleMigrants” alike."""
    return tuple(_WORD.findall(plain(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", heading))))


def is_unspaced(word: str) -> bool:
    return bool(re.match(f"[{UNSPACED}]", word))


def terms(listed: str) -> re.Pattern[str]:
    """Finds any term of a vocabulary in `phrase(text)`. In a term, _ is a space and * any start or ending."""
    patterns = []
    for term in sorted(plain(listed).split(), key=len, reverse=True):
        pattern = term.replace("_", " ").replace("*", r"\S*")
        patterns.append((is_unspaced(term), pattern))
    spaced, unspaced = ("|".join(p for kind, p in patterns if kind is wanted) or "(?!)" for wanted in (False, True))
    return re.compile(rf"(?<!\S)(?:{spaced})(?!\S)|{unspaced}")


def phrase(text: str) -> str:
    return " ".join(words(text))
