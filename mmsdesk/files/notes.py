"""Keeping the notes on a file few enough to read."""

from collections import defaultdict
from collections.abc import Iterable

from mmsdesk.model.messages import Message

_SHOWN = 3


def grouped(notes: Iterable[Message]) -> tuple[Message, ...]:
    """Keep the first few notes of each kind, and make one of the rest, with their count."""
    distinct = list(dict.fromkeys(notes))
    by_kind: dict[object, list[Message]] = defaultdict(list)
    for note in distinct:
        by_kind[note.grade, _kind(note)].append(note)
    shown: dict[Message, Message] = {}
    for alike in by_kind.values():
        rest = alike[_SHOWN:] if len(alike) > _SHOWN + 1 else []
        shown |= {note: note for note in alike[: len(alike) - len(rest)]}
        if rest:
            shown[rest[0]] = Message("reading.more_alike", rest[0].grade, count=len(rest), first=rest[0])
    return tuple(shown[note] for note in distinct if note in shown)


def _kind(note: Message) -> tuple[object, ...]:
    """Return a note's id with those of the messages in it, apart from lists of names."""
    inner = [each for value in note.arguments.values() for each in (value if isinstance(value, tuple) else [value])]
    causes = (_kind(each) for each in inner if isinstance(each, Message) and not each.id.startswith("names."))
    return note.id, frozenset(causes)
