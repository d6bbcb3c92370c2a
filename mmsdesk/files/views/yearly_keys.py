"""Which of a table's keys are the region, the destination, the sex, the year and the variant."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from mmsdesk.files.cells.headings import names_time, names_total, year_in
from mmsdesk.files.cells.words import phrase, terms, words
from mmsdesk.files.series.label_matching import DESTINATION_WORDS, ORIGIN_WORDS
from mmsdesk.model.errors import InputError
from mmsdesk.model.key_words import sex_in
from mmsdesk.model.names import listing
from mmsdesk.projection.yearly.given import Row

_SEX = terms("sex sexe sexo sesso gender geschlecht kon kjonn geslacht")
_SEX_CODES = {"1": "male", "2": "female"}  # ISO/IEC 5218.
_VARIANT = terms("variant* scenario* szenario* escenario* cenario* hypothes* hipotes*")
_VARIANTS = terms("low lower high higher medium middle central principal main reference base baseline")
_REGION = terms("region* area* geo* district* canton* count* state* provinc* municip* commune* place* name")

Keys = Mapping[str, str]


class KeyRoles(NamedTuple):
    """The key that has each role, or "". `spare` are the keys that tell rows apart and have none."""

    region: str
    destination: str
    sex: str
    year: str
    variant: str
    spare: Sequence[str]

    def row(self, keys: Keys) -> Row:
        """Say what a series with these keys is for. A total stands for all."""
        region, destination, sex, year, variant = (keys.get(key, "").strip() if key else "" for key in self[:5])
        if year and not names_total(year) and not (year.isdecimal() or year_in(year)):
            raise InputError.of("yearly.not_a_year", text=year)
        if sex and not names_total(sex) and not _sex(sex):
            raise InputError.of("yearly.not_a_sex", text=sex)
        when = int(year_in(year) or year) if year and not names_total(year) else None
        return Row("" if names_total(region) else region, destination, _sex(sex), when, variant)


def key_roles(labels: Sequence[Keys], has_destinations: bool = False) -> KeyRoles:
    """Tell the keys' roles by their names and their values, from the keys of every series."""
    names = list(dict.fromkeys(key for keys in labels for key in keys))
    values = {key: {keys[key] for keys in labels if keys.get(key) and not names_total(keys[key])} for key in names}

    def take(by_name: Callable[[str], object], by_value: Callable[[str], object] = lambda _: False) -> str:
        fitting = [key for key in names if by_name(key)]
        fitting += [key for key in names if values[key] and all(map(by_value, values[key]))]
        if fitting:
            names.remove(fitting[0])
        return fitting[0] if fitting else ""

    sex = take(lambda key: _SEX.fullmatch(phrase(key)), sex_in)
    variant = take(lambda key: _VARIANT.search(phrase(key)), lambda value: _VARIANTS.search(phrase(value)))
    year = take(names_time, _is_year)
    destination = take(lambda key: DESTINATION_WORDS.intersection(words(key)))

    def likeness(key: str) -> tuple[object, ...]:
        is_worded = not any(sign.isdigit() for value in values[key] for sign in value)
        is_origin = bool(ORIGIN_WORDS.intersection(words(key)))
        return is_origin, len(values[key]) > 1, bool(_REGION.search(phrase(key))), is_worded

    region = max(names, key=likeness, default="")
    if region and not any(likeness(region)[:3]):
        region = ""
    taken = [region, destination, sex, year, variant]
    spare = [key for key in names if key != region and _count(labels, [*taken, key]) > _count(labels, taken)]
    if has_destinations and not destination and spare:
        destination = spare.pop(0)
    return KeyRoles(region, destination, sex, year, variant, spare)


def refuse_spare_keys(roles: KeyRoles, labels: Sequence[Keys]) -> None:
    """Raise an error if a key without a role tells rows apart."""
    for key in roles.spare:
        raise InputError.of("yearly.spare_key", key=key, values=listing((keys.get(key, "") for keys in labels), 4))


def has_sex_codes(roles: KeyRoles, labels: Sequence[Keys]) -> bool:
    return any(keys.get(roles.sex, "").strip() in _SEX_CODES for keys in labels)


def _sex(label: str) -> str:
    return "" if names_total(label) else _SEX_CODES.get(label) or sex_in(label) or ""


def _is_year(label: str) -> bool:
    year = year_in(label)
    return year is not None and 1800 <= int(year) <= 2300


def _count(labels: Sequence[Keys], keys: Sequence[str]) -> int:
    return len({tuple(own.get(key) for key in keys) for own in labels})
