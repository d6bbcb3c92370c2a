"""The errors that the user is meant to read."""

from typing import Any

from mmsdesk.model.messages import Grade, Message


class InputError(ValueError):
    """Input that cannot be used. Its `message` names the cause and the place.

    As text it is that message in English, which is what a Python program sees.
    """

    def __init__(self, message: Message | object = "", *details: object) -> None:
        super().__init__(str(message), *details)
        said = message if isinstance(message, Message) else Message.verbatim(str(message))
        self.message = said.graded(Grade.ERROR)

    @classmethod
    def of(cls, id: str, /, **arguments: Any) -> "InputError":
        """Make the error whose message has this id and these arguments."""
        return cls(Message(id, **arguments))


class Cancelled(Exception):
    """Raised by a progress callback to stop the work that called it."""
