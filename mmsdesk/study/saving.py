"""Save a study as a workbook."""

from functools import partial
from pathlib import Path

from mmsdesk.files.progress import Progress, unwatched
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.table import Table
from mmsdesk.study.estimates import NO_ESTIMATES, Estimates
from mmsdesk.study.overwriting import check_replaceable, same_file
from mmsdesk.study.registry import sections
from mmsdesk.study.section import Fits
from mmsdesk.study.state import State
from mmsdesk.study.workbook import Previous, is_study, save_workbook

_CANNOT_MERGE = ("workbook.name_taken", "workbook.not_merged")


def save_study(
    path: Path,
    state: State,
    fits: Fits,
    progress: Progress = unwatched,
    unattended: bool = False,
    estimates: Estimates = NO_ESTIMATES,
    copy_of: Path | None = None,
) -> list[Message]:
    """Save the study, unless that would overwrite the user's own changes. Return what they should be told.

    Their own work in the workbook at `path` is kept, or else that in the workbook `copy_of`.

    An `unattended` study is one that a command made straight from a data file. It holds no work
    of the user's, so a later command may replace it.
    """
    previous = check_replaceable(path, "unattended study" if unattended else "study", state.input_files)
    notes = []
    if copy_of and is_study(copy_of) and not same_file(path, copy_of) and not (previous and previous.needs_merging):
        previous = Previous(copy_of)
        if previous.losses:
            notes.append(Message.warning("workbook.not_in_copy", name=copy_of.name, additions=previous.losses[:6]))
    results: dict[str, Table] = {}
    for name, section in sections().items():
        if name in state.sections:
            results.update(section.result_sheets(state, fits, estimates))
    save = partial(save_workbook, path, state, fits, results, progress, unattended, estimates)
    try:
        return [*notes, *save(previous)]
    except InputError as error:
        if not previous or previous.path == path or error.message.id not in _CANNOT_MERGE:
            raise
    # A copy must always be possible.
    return [Message.warning("workbook.plain_copy", name=previous.path.name), *save(None)]
