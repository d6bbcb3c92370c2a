"""Save a study as a workbook."""

from pathlib import Path

from mmsdesk.files.progress import Progress, unwatched
from mmsdesk.model.table import Table
from mmsdesk.study.estimates import NO_ESTIMATES, Estimates
from mmsdesk.study.overwriting import check_replaceable
from mmsdesk.study.registry import sections
from mmsdesk.study.section import Fits
from mmsdesk.study.state import State
from mmsdesk.study.workbook import save_workbook


def save_study(
    path: Path,
    state: State,
    fits: Fits,
    progress: Progress = unwatched,
    unattended: bool = False,
    estimates: Estimates = NO_ESTIMATES,
) -> None:
    """Save the study, unless that would overwrite the user's own changes.

    An `unattended` study is one that a command made straight from a data file. It holds no work
    of the user's, so a later command may replace it.
    """
    check_replaceable(path, "unattended study" if unattended else "study", state.input_files)
    results: dict[str, Table] = {}
    for name, section in sections().items():
        if name in state.sections:
            results.update(section.result_sheets(state, fits, estimates))
    save_workbook(path, state, fits, results, progress, unattended, estimates)
