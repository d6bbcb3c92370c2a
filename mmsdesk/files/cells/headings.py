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
_MOVING, _DIRECTION = terms(vocabulary.MOVING), terms(vocabulary.DIRECTION)
_STAYERS, _MARGIN = terms(vocabulary.STAYERS), terms(vocabulary.MARGIN)
_SHARE, _COUNT = terms(vocabulary.SHARE), terms(vocabulary.COUNT)
_AT_RISK, _BESIDE_CHANGE = terms(vocabulary.AT_RISK), terms(vocabulary.BESIDE_CHANGE)
_NOT_APPLICABLE = terms(vocabulary.NOT_APPLICABLE)
# The case matters, since Moe is a town.
_MARGIN_SIGN = re.compile(r"±|\+/-|(?<![A-Za-z])(?:M[Oo]E|moe)(?![a-z])")
_TIME_WORDS = frozenset(plain(vocabulary.TIME).split())
_UNITS = {unit: terms(listed) for unit, listed in vocabulary.COUNT_UNITS.items()}
# Such as '000, (000s), x 1,000, in 1000 and 1 000 persons.
_THOUSANDS = re.compile(
    r"(?<![\d,.])['’]000s?(?!\d)|[(\[](?:1[ ,.]?)?000s?[)\]]|[(\[]thousand[)\]]|(?<![\d,.])\b000s\b"
    r"|(?:\bx|×|\bin|\ben) ?1[ ,.]?000s?(?![ ,.]?\d)|(?:^|[(\[]|[,:] )1[ ,.]?000 pe\w+|^thousand$"
)
_YEAR = re.compile(r"(?<!\d)(?:1[89]|2[01])\d\d(?!\d)")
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


def names_growth(label: str) -> bool:
    """Tell whether the label names a change in the population, and not one such as of employer."""
    rest = phrase(label)
    for named in (_CHANGE, _BESIDE_CHANGE, _BASES[100], *_QUANTITIES.values()):
        rest = named.sub("", rest)
    return names_change(label) and not any(map(str.isalpha, rest))


def names_moving(label: str) -> bool:
    """Tell whether the label is about moves, as in “Population that moved in”."""
    text = phrase(label)
    is_base = quantity_of(label) == "population" and _AT_RISK.search(text)
    return bool(_MOVING.search(text)) and not is_base


def names_direction(label: str) -> bool:
    return direction_in(label) is not None


def direction_in(label: str) -> str | None:
    """Return a label's word for arrivals or departures. “Net immigration” has none."""
    text = re.sub(r"\0(?: in| out)? \S+", "", _NET.sub("\0", phrase(label)))
    if found := _DIRECTION.search(text):
        return found[0]
    return text if text in ("in", "out") else None


def names_not_applicable(label: str) -> bool:
    return bool(_NOT_APPLICABLE.search(phrase(label)))


def names_stayers(label: str) -> bool:
    return bool(_STAYERS.search(phrase(label)))


def names_margin(label: str) -> bool:
    """Tell whether the label names a measure of uncertainty, such as a standard error."""
    return bool(_MARGIN_SIGN.search(label) or _MARGIN.search(phrase(label)))


def names_share(label: str) -> bool:
    return rate_base(label) == 100 or bool(_SHARE.search(phrase(label)))


def names_count(label: str) -> bool:
    return bool(_COUNT.search(phrase(label)))


def names_time(heading: str) -> bool:
    """Tell whether a key is the time of observation. A year of birth is not."""
    return bool(words(heading)) and _TIME_WORDS.issuperset(words(heading))


def year_in(label: str) -> str | None:
    """Return the first year in a label such as “2030/31” or “2030Q1”."""
    found = _YEAR.search(label)
    return found[0] if found else None


def names_width(heading: str) -> bool:
    found = words(heading)
    rest = [word for word in found if word not in AGE_WORDS and word not in ("of", "group", "in", "years", "class")]
    # A lone “n” is a width in a life table, but “n_mig” is not.
    return bool(_WIDTH.search(" ".join(rest))) and not _WIDTH.sub("", " ".join(rest)).strip()


def names_other_event(label: str) -> bool:
    """Births, deaths, standard errors and the like: numbers by age that are not migration."""
    return bool(_OTHER_EVENT.search(phrase(label))) or names_margin(label)


@lru_cache(maxsize=65_536)
def count_unit(label: str) -> int | None:
    """Return the unit that a label gives its counts, such as 1000 for “in thousands”."""
    if (rate_base(label) or 0) > 100:
        return None
    written = 1000 if _THOUSANDS.search(plain(label).strip()) else None
    return next((unit for unit, named in _UNITS.items() if named.search(phrase(label))), written)


@lru_cache(maxsize=65_536)
def rate_base(label: str) -> int | None:
    """Return the base that a label gives its rates, such as 1000 for “per 1,000” or “‰”."""
    text = phrase(label)
    if per := _PER_NUMBER.search(text):
        return int(per[1].replace(" ", ""))
    signed = 1000 if "‰" in label else 100 if re.search(r"(?<![\d ]) *%|^ *%|\d{4} *%", plain(label)) else None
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
    if count_unit(label):
        text = phrase(_THOUSANDS.sub(" ", plain(label)))
        for named in _UNITS.values():
            text = named.sub(" ", text)
        text = re.sub(r"\b(?:in|en) *$", "", text)
    for named in (*_QUANTITIES.values(), _FILLER):
        text = named.sub(" ", text)
    return " ".join(text.split())


@lru_cache(maxsize=65_536)
def net_subject(label: str) -> str:
    """Whom a net figure is about: “NetMig2030” and “Rate2030” are both about 2030."""
    text = _PER_NUMBER.sub(" ", phrase(label))
    for named in (*_BASES.values(), _NET, *_QUANTITIES.values(), _MOVING, _COUNT, _FILLER):
        text = named.sub(" ", text)
    return " ".join(text.split())
