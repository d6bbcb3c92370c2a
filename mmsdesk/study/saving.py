"""Save a study as a workbook."""

from collections.abc import Mapping
from pathlib import Path

from mmsdesk.files.progress import Progress, unwatched
from mmsdesk.fitting.result import Fit
from mmsdesk.study import comparing, estimating, projector
from mmsdesk.study.overwriting import check_replaceable
from mmsdesk.study.state import Entry, State
from mmsdesk.study.workbook import save_workbook


def save_study(
    path: Path,
    state: State,
    fits: Mapping[Entry, Fit],
    progress: Progress = unwatched,
    unattended: bool = False,
) -> None:
    """Save the study, unless that would overwrite the user's own changes.

    An `unattended` study is one that a command made straight from a data file. It holds no work
    of the user's, so a later command may replace it.
    """
    check_replaceable(path, "unattended study" if unattended else "study", state.input_files)
    extra = dict(comparing.kept_tables(state, fits))
    for page in (estimating, projector):
        extra |= page.kept_tables(state, fits.values())
    save_workbook(path, state, fits, extra, progress, unattended)
