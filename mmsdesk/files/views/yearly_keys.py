"""Which of a table's keys are the region, the destination, the sex, the year and the variant."""

import re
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
# What else a variant's name may hold, unlike “High Peak”.
_QUALIFIERS = terms(
    "very and case series projection* assumption* growth population fertility mortality life expectancy net "
    "*migration* migrants arrivals departures births deaths rate* probabilit* qx mx asfr male* female* value"
)
_REGION = terms(
    "region* area* geo* district* canton* county counties countr* state* provinc* municip* commune* kommun* "
    "gemeinde* place* town* city authority"
)
_NAME = terms("name")
_TRIANGLE = terms("triangle* lexis")
_MONTH_AND_YEAR = re.compile(r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[- ]([0-6]\d)", re.IGNORECASE)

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
        row = self.row_as_named(keys)
        return row._replace(region="") if names_total(row.region) else row

    def row_as_named(self, keys: Keys) -> Row:
        """Do the same, but keep the name of a region that sounds like a total."""
        region, destination, sex, year, variant = (keys.get(key, "").strip() if key else "" for key in self[:5])
        if short := _MONTH_AND_YEAR.fullmatch(year):
            year = f"20{short[1]}"
        if year and not names_total(year) and not (year.isdecimal() or year_in(year)):
            raise InputError.of("yearly.not_a_year", text=year)
        if sex and not names_total(sex) and not _sex(sex):
            raise InputError.of("yearly.not_a_sex", text=sex)
        when = int(year_in(year) or year) if year and not names_total(year) else None
        return Row(region, destination, _sex(sex), when, variant)

    def of_one_place(self, is_arriving: bool) -> "KeyRoles":
        """Give the roles for an input that is no flow. Those who arrive belong to their destination."""
        if not self.destination:
            return self
        region, other = (self.destination, self.region) if is_arriving else (self.region, self.destination)
        return self._replace(region=region, destination="", spare=[*self.spare, *filter(None, [other])])


def key_roles(labels: Sequence[Keys], has_destinations: bool = False) -> KeyRoles:
    """Tell the keys' roles by their names and their values, from the keys of every series."""
    names = list(dict.fromkeys(key for keys in labels for key in keys))
    values = {key: {keys[key] for keys in labels if keys.get(key) and not names_total(keys[key])} for key in names}

    def take(by_name: Callable[[str], object], by_value: Callable[[str], object] = lambda _: False) -> str:
        fitting = [key for key in names if by_name(key)]
        # A region may be called “Central”, “Man” or 2030.
        others = (key for key in names if values[key] and not _REGION.search(phrase(key)))
        fitting += [key for key in others if all(map(by_value, values[key]))]
        if fitting:
            names.remove(fitting[0])
        return fitting[0] if fitting else ""

    sex = take(lambda key: _SEX.fullmatch(phrase(key)), names_sex)
    variant = take(lambda key: _VARIANT.search(phrase(key)), _names_variant)
    year = take(names_time, _is_year)
    destination = take(
        lambda key: DESTINATION_WORDS.intersection(words(key)), lambda value: words(value)[:1] == ("to",)
    )

    def likeness(key: str) -> tuple[object, ...]:
        is_worded = not any(sign.isdigit() for value in values[key] for sign in value)
        is_origin = bool(ORIGIN_WORDS.intersection(words(key)))
        is_named = bool(_REGION.search(phrase(key)) or _NAME.search(phrase(key)))
        varies = len(values[key]) > 1, len({keys[key] for keys in labels if keys.get(key)}) > 1  # Totals count less.
        return is_origin, varies[0], is_named, varies[1], is_worded

    region = max((key for key in names if not names_triangle(key)), key=likeness, default="")
    if region and not any(likeness(region)[:4]):
        region = ""
    taken = [region, destination, sex, year, variant]
    spare = [key for key in names if key != region and _count(labels, [*taken, key]) > _count(labels, taken)]
    if has_destinations and not destination and spare:
        destination = spare.pop(0)
    return KeyRoles(region, destination, sex, year, variant, spare)


def refuse_spare_keys(roles: KeyRoles, labels: Sequence[Keys]) -> None:
    """Raise an error if a key without a role tells rows apart."""
    for key in roles.spare:
        if len(values := dict.fromkeys(keys.get(key, "") for keys in labels)) > 1:
            raise InputError.of("yearly.spare_key", key=key, values=listing(values, 4))


def has_sex_codes(roles: KeyRoles, labels: Sequence[Keys]) -> bool:
    return any(keys.get(roles.sex, "").strip() in _SEX_CODES for keys in labels)


def names_triangle(key: str) -> bool:
    return bool(_TRIANGLE.search(phrase(key)))


def names_sex(label: str) -> bool:
    return bool(sex_in(label)) and "of man" not in phrase(label)  # The Isle of Man is a place.


def _names_variant(label: str) -> bool:
    said = phrase(label)
    rest = _QUALIFIERS.sub("", _VARIANT.sub("", _VARIANTS.sub("", said)))
    return bool(_VARIANTS.search(said)) and not any(sign.isalpha() for sign in rest)


def _sex(label: str) -> str:
    return "" if names_total(label) else _SEX_CODES.get(label) or sex_in(label) or ""


def _is_year(label: str) -> bool:
    year = year_in(label)
    return year is not None and 1800 <= int(year) <= 2300


def _count(labels: Sequence[Keys], keys: Sequence[str]) -> int:
    return len({tuple(own.get(key) for key in keys) for own in labels})
