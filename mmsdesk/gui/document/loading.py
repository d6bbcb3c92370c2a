"""What the worker does to open something. Slow to import, so the start page goes without it."""

from pathlib import Path
from typing import Any, NamedTuple

from mmsdesk.files.export.replacing import Stamp, stamp
from mmsdesk.files.options import NO_OPTIONS, ImportOptions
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


def load(
    what: Path | Example | tuple[str, str], task: Task, options: ImportOptions = NO_OPTIONS
) -> Study | Workbook | Import[Any]:
    """Load a file, an example, or pasted text with its title."""
    if isinstance(what, Example):
        return opening.open_example(what)
    if isinstance(what, tuple):
        return opening.take_text(*what, task.progress, options)
    if not is_study(what):
        return opening.take_file(what, task.progress, options)
    known = stamp(what)
    opened = open_workbook(what, task.progress)
    return Workbook(opened.study, opened.problems, what.absolute(), known)


def reload(state: State, path: Path, task: Task, options: ImportOptions) -> Import[Any]:
    """Read the study's source again, or another file in its place."""
    return opening.take_again(state, path, task.progress, options)
