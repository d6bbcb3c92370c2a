"""Turn typed values into plain ones that JSON can hold, and back again.

A dataclass becomes an object with its fields' names, so those names are part of the workbook's
format. Named tuples, sets and arrays become lists. A mapping whose keys are not text becomes a
list of pairs.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

import numpy as np

from mmsdesk.model.arrays import Floats, frozen
from mmsdesk.model.messages import Message

T = TypeVar("T")
_SCALARS = {str, int, float, bool, NoneType}


class UnknownValue(ValueError):
    """A stored field or value that the type has no place for."""


def to_plain(value: Any) -> Any:
    """Return the value as dictionaries, lists, text and numbers."""
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Message):
        return value.to_plain()
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if is_dataclass(value):
        return {each.name: to_plain(getattr(value, each.name)) for each in fields(value)}
    if isinstance(value, Mapping):
        if all(isinstance(key, str) for key in value):
            return {key: to_plain(item) for key, item in value.items()}
        return to_plain(list(value.items()))
    if isinstance(value, frozenset):
        return sorted(map(to_plain, value), key=repr)
    return list(value) if _are_scalars(value) else [to_plain(item) for item in value]


def from_plain(kind: type[T], plain: Any) -> T:
    """Reverse `to_plain`. A missing field takes its default, and an unknown one is an error."""
    return _read(kind, plain)


def check_known(stored: Iterable[str], known: Iterable[str]) -> None:
    """Raise UnknownValue if any of the stored names is not among the known ones."""
    if unknown := set(stored).difference(known):
        raise UnknownValue(min(unknown))


def replace_within(value: Any, kind: type[T], change: Callable[[T], T]) -> Any:
    """Apply `change` to every `kind` inside the value. Parts that do not change are not copied."""
    if isinstance(value, kind):
        return change(value)
    old: Mapping[Any, Any]
    if is_dataclass(value):
        old = {each.name: getattr(value, each.name) for each in fields(value)}
    elif isinstance(value, Mapping):
        old = value
    elif isinstance(value, tuple | list) and not _are_scalars(value):
        old = dict(enumerate(value))
    else:
        return value
    new = {key: replace_within(item, kind, change) for key, item in old.items()}
    if all(new[key] is old[key] for key in old):
        return value
    if isinstance(value, tuple | list):
        return getattr(type(value), "_make", tuple)(new.values())
    return new if isinstance(value, Mapping) else replace(value, **new)


def _read(kind: Any, plain: Any) -> Any:
    if _is_scalar(kind):
        if type(plain) not in _SCALARS:
            raise UnknownValue(plain)
        return plain
    if kind is Message:
        return Message.from_plain(plain)
    if kind == Floats:
        return frozen(plain)
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is None:
        return _read_fields(kind, plain)
    if origin is Literal:
        check_known([plain], arguments)
        return plain
    if origin in (Union, UnionType):
        (only,) = set(arguments) - {NoneType}
        return None if plain is None else _read(only, plain)
    if origin is Mapping:
        pairs = plain.items() if isinstance(plain, dict) else plain
        return {_read(arguments[0], key): _read(arguments[1], item) for key, item in pairs}
    if not isinstance(plain, list):
        raise UnknownValue(plain)
    if origin is tuple and arguments[-1] is not ...:
        return tuple(_read(*each) for each in zip(arguments, plain, strict=True))
    if not (_is_scalar(arguments[0]) and _are_scalars(plain)):
        plain = [_read(arguments[0], item) for item in plain]
    return {tuple: tuple, Sequence: tuple, frozenset: frozenset}[origin](plain)


def _read_fields(kind: Any, plain: Any) -> Any:
    """Read a dataclass or a named tuple."""
    types = _field_types(kind)
    if isinstance(plain, list):
        plain = dict(zip(list(types)[: len(plain)], plain, strict=True))
    check_known(plain, types)
    return kind(**{name: _read(types[name], item) for name, item in plain.items()})


@cache
def _field_types(kind: Any) -> dict[str, Any]:
    hints = get_type_hints(kind)
    names = [each.name for each in fields(kind)] if is_dataclass(kind) else kind._fields
    return {name: hints[name] for name in names}


@cache
def _is_scalar(kind: Any) -> bool:
    is_union = get_origin(kind) in (Union, UnionType)
    return _SCALARS.issuperset(get_args(kind) if is_union else [kind])


def _are_scalars(items: Iterable[Any]) -> bool:
    """Check a row at once, since a table of regions can have a million cells."""
    return _SCALARS.issuperset(map(type, items))
