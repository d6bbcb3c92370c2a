"""Decide whether a file may be replaced. Every write of the user's files asks here first."""

from collections.abc import Iterable
from pathlib import Path
from typing import Literal

from mmsdesk.model.errors import InputError
from mmsdesk.study.workbook import Previous, holds_own_work, is_study

# What is about to be written:
# "export": tables, a figure or a report.
# "study": a study, over its own workbook or over a file that the user has agreed to replace.
# "unattended study": a study that a command made from another file, with nobody there to ask.
Content = Literal["export", "study", "unattended study"]

_ADDITIONS_NAMED = 6


def check_replaceable(target: Path, content: Content, inputs: Iterable[Path] = ()) -> Previous | None:
    """Raise an error that says what would be lost by writing to `target`, or return the study that is there.

    `inputs` are the files that the data came from. They are never replaced.
    """
    name = target.name
    if any(same_file(target, each) for each in inputs):
        raise InputError.of("overwriting.input", name=name)
    if not _has_contents(target):
        return None
    if content == "export":
        if is_study(target):
            raise InputError.of("overwriting.study", name=name)
        return None
    if not is_study(target):
        raise InputError.of("overwriting.not_a_study", name=name)
    previous = Previous(target)
    if previous.losses:
        raise InputError.of("overwriting.additions", name=name, additions=previous.losses[:_ADDITIONS_NAMED])
    if content == "unattended study" and holds_own_work(target):
        raise InputError.of("overwriting.edits", name=name)
    return previous


def same_file(one: Path, other: Path) -> bool:
    """Tell whether two paths lead to the same existing file."""
    try:
        return one.samefile(other)
    except (OSError, ValueError):
        return False


def _has_contents(path: Path) -> bool:
    try:
        return path.is_file() and path.stat().st_size > 0
    except OSError:  # The write itself will say what is wrong with the path.
        return False
