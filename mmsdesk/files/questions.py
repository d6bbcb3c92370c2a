"""The question that the reader asks when a file can be read in more than one way."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from mmsdesk.files.options import ImportOptions
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message


class Answer(NamedTuple):
    """One way of reading the file, and the options that choose it."""

    label: Message
    changes: Mapping[str, Any]  # Fields of ImportOptions.
    flags: Sequence[str]  # The same as words of a command, such as ("--age", "Alder").

    def applied_to(self, options: ImportOptions) -> ImportOptions:
        return replace(options, **self.changes)


class Question(InputError):
    """The file is not read until the user has answered.

    The window previews each answer. As an error, the question is followed by a line for each answer
    with the option that gives it.
    """

    def __init__(self, asked: Message, answers: Sequence[Answer]) -> None:
        lines = [Message("reading.answer", flags=_quoted(each.flags), label=each.label) for each in answers]
        super().__init__(Message("reading.question", asked=asked, answers=lines))
        self.asked, self.answers = asked, tuple(answers)

    def __reduce__(self) -> tuple[object, ...]:
        return Question, (self.asked, self.answers)


def _quoted(flags: Sequence[str]) -> str:
    """Use double quotes, which the shells of Windows understand too."""
    return " ".join(word if shlex.quote(word) == word else f'"{word}"' for word in flags)
