"""Comparing, finding and listing the names that a user gives to things."""

from collections.abc import Iterable, Sequence
from typing import Literal

from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message

Named = Literal["key", "sheet", "column", "values", "region", "schedule"]

_NO_SUCH = {
    "key": "names.no_key",
    "sheet": "names.no_sheet",
    "column": "names.no_column",
    "values": "names.no_values",
    "region": "names.no_region",
    "schedule": "names.no_schedule",
}


def folded(name: str) -> str:
    """Return the form in which names are compared: lower case, with single spaces."""
    return " ".join(name.casefold().split())


def listing(names: Iterable[str], most: int = 12) -> Message:
    """Quote the distinct names for a message, and cut the list short where there are many."""
    distinct = (name for name in dict.fromkeys(names) if name)
    return cut_short([Message("names.quoted", name=name) for name in distinct], most)


def cut_short(names: Sequence[str | Message], most: int) -> Message:
    """List the first names as they are, and count the rest."""
    if len(names) > most:
        return Message("names.some", names=names[:most], count=len(names) - most)
    return Message("names.all", names=names)


def find_name(wanted: str, names: Iterable[str], what: Named) -> str:
    """Return the one of `names` that the user means, or raise an error that lists them."""
    names = list(names)
    if (found := _match(wanted, names)) is None:
        raise InputError.of(_NO_SUCH[what], name=wanted.strip(), choices=_choices(names))
    return found


def find_value(wanted: str, values: Iterable[str], key: str) -> str:
    """Return the value of a key that the user means, or raise an error that lists its values."""
    values = list(values)
    if (found := _match(wanted, values)) is None:
        raise InputError.of("names.no_value", key=key, name=wanted.strip(), choices=_choices(values))
    return found


def _match(wanted: str, names: list[str]) -> str | None:
    if wanted in names:
        return wanted
    return next((name for name in names if folded(name) == folded(wanted)), None)


def _choices(names: list[str]) -> Message:
    return Message("names.choices", names=listing(names, 40)) if any(names) else Message("names.no_choices")
