"""What the words of a heading suggest. The values have the last say wherever they can."""

import re
from functools import lru_cache

from mmsdesk.files.cells import age_vocabulary
from mmsdesk.files.cells import heading_vocabulary as vocabulary
from mmsdesk.files.cells.words import phrase, plain, terms, words

AGE_WORDS = frozenset(plain(age_vocabulary.AGE).split())
_AGE = terms(age_vocabulary.AGE)
# In order of precedence: a "migration rate" is a rate, and the "migrant population" migrants.
_QUANTITIES = {
    "rate": terms(vocabulary.RATE),
    "migrants": terms(vocabulary.MIGRANTS),
    "population": terms(vocabulary.POPULATION),
}
_FILLER = terms(vocabulary.FILLER)
_KEY_WORDS = frozenset(plain(vocabulary.KEY).split())
_TOTAL, _AFTER_TOTAL = terms(age_vocabulary.TOTAL), terms(age_vocabulary.AFTER_TOTAL)
_NET, _CHANGE, _MOVING_HOUSE = terms(vocabulary.NET), terms(vocabulary.CHANGE), terms(vocabulary.MOVING_HOUSE)
_WIDTH, _OTHER_EVENT = terms(vocabulary.WIDTH), terms(vocabulary.OTHER_EVENT)
_PER_NUMBER = re.compile(rf"(?:{terms(vocabulary.PER).pattern}) (?:cada )?(1(?: ?0){{2,5}})(?!\d| 000)")
_BASES = {base: terms(listed) for base, listed in vocabulary.RATE_BASES.items()}


def names_age(heading: str) -> bool:
    found = words(heading)
    return found == ("x",) or (len(found) <= 5 and bool(_AGE.search(phrase(heading))) and not quantity_of(heading))


def names_key(heading: str) -> bool:
    found = words(heading)
    return bool(found) and (_KEY_WORDS.issuperset(found) or found[-1] in ("code", "id"))


@lru_cache(maxsize=65_536)
def names_total(label: str) -> bool:
    if label.lower() in age_vocabulary.TOTAL_CODES.split():
        return True
    text = phrase(label)
    if not _TOTAL.search(text):
        return False
    found = words(label)
    if len(found) == 2 and _TOTAL.fullmatch(found[0]) and not found[1].isdecimal():
        return True
    return not _AGE.sub("", _AFTER_TOTAL.sub("", _TOTAL.sub("", text))).strip()


def names_net(label: str) -> bool:
    return bool(_NET.search(phrase(label)))


def names_change(label: str) -> bool:
    """Tell whether the label names growth or decline. A change of address does not count."""
    return bool(_CHANGE.search(phrase(label))) and not _MOVING_HOUSE.search(phrase(label))


def names_width(heading: str) -> bool:
    found = words(heading)
    rest = [word for word in found if word not in AGE_WORDS and word not in ("of", "group", "in", "years", "class")]
    # A lone “n” is a width in a life table, but “n_mig” is not.
    return bool(_WIDTH.search(" ".join(rest))) and not _WIDTH.sub("", " ".join(rest)).strip()


def names_other_event(label: str) -> bool:
    """Births, deaths, standard errors and the like: numbers by age that are not migration."""
    return bool(_OTHER_EVENT.search(phrase(label)))


def rate_base(label: str) -> int | None:
    """Return the base that a label gives its rates, such as 1000 for “per 1,000” or “‰”."""
    text = phrase(label)
    if per := _PER_NUMBER.search(text):
        return int(per[1].replace(" ", ""))
    signed = 1000 if "‰" in label else 100 if "%" in plain(label) else None
    return next((base for base, named in _BASES.items() if named.search(text)), signed)


@lru_cache(maxsize=65_536)
def quantity_of(heading: str) -> str | None:
    """Migrants, population or rate, where the heading says which."""
    text = phrase(heading)
    if _PER_NUMBER.search(text) or _BASES[1000].search(text) or re.search(r"\bper (?:cent|capita)\b", text):
        return "rate"
    return next((quantity for quantity, named in _QUANTITIES.items() if named.search(text)), None)


@lru_cache(maxsize=65_536)
def subject(label: str) -> str:
    """Whom a label is about: “London population” and “migrants_london” are both about london."""
    if quantity_of(label) is None:
        return " ".join(plain(label).replace("_", " ").split())
    text = phrase(label)
    for named in (*_QUANTITIES.values(), _FILLER):
        text = named.sub(" ", text)
    return " ".join(text.split())
