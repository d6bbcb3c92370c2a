"""What the worker does to open something. Slow to import, so the start page goes without it."""

from pathlib import Path
from typing import Any, NamedTuple

from mmsdesk.files.export.replacing import Stamp, stamp
from mmsdesk.gui.worker import Task
from mmsdesk.model.messages import Message
from mmsdesk.study import opening
from mmsdesk.study.examples import Example
from mmsdesk.study.opening import Import
from mmsdesk.study.state import State
from mmsdesk.study.study import Study
from mmsdesk.study.workbook import is_study, open_workbook


class Workbook(NamedTuple):
    study: Study
    problems: tuple[Message, ...]
    path: Path
    stamp: Stamp | None


def load(what: Path | Example | tuple[str, str], task: Task) -> Study | Workbook | Import[Any]:
    """Load a file, an example, or pasted text with its title."""
    if isinstance(what, Example):
        return opening.open_example(what)
    if isinstance(what, tuple):
        return opening.take_text(*what, task.progress)
    if not is_study(what):
        return opening.take_file(what, task.progress)
    known = stamp(what)
    opened = open_workbook(what, task.progress)
    return Workbook(opened.study, opened.problems, what.absolute(), known)


def reload(state: State, path: Path, task: Task) -> Import[Any]:
    """Read a file with the import options of the study's source."""
    return opening.take_again(state, path, task.progress)
