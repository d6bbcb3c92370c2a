"""What the worker does to open something. Slow to import, so the start page goes without it."""

from pathlib import Path
from typing import NamedTuple

from mmsdesk.files.export.replacing import Stamp, stamp
from mmsdesk.files.options import ImportOptions
from mmsdesk.gui.worker import Task
from mmsdesk.model.messages import Message
from mmsdesk.study import opening
from mmsdesk.study.examples import Example
from mmsdesk.study.opening import Import, RegionsImport
from mmsdesk.study.study import Study
from mmsdesk.study.workbook import is_study, open_workbook


class Workbook(NamedTuple):
    study: Study
    problems: tuple[Message, ...]
    path: Path
    stamp: Stamp | None


def load(what: Path | Example | tuple[str, str], task: Task) -> Study | Workbook | Import | RegionsImport:
    """A file, an example, or pasted text with its title."""
    if isinstance(what, Example):
        return opening.open_example(what)
    if isinstance(what, tuple):
        return opening.take_text(*what, task.progress)
    if not is_study(what):
        return opening.take_file(what, progress=task.progress)
    known = stamp(what)
    opened = open_workbook(what, task.progress)
    return Workbook(opened.study, opened.problems, what.absolute(), known)


def reload(path: Path, options: ImportOptions, review: bool, task: Task) -> Import | RegionsImport:
    return (Import.of_file if review else opening.take_file)(path, options, task.progress)
