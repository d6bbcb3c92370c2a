"""Compare the study's schedules."""

from collections.abc import Callable, Iterable, Sequence

from mmsdesk.analysis.common import Material
from mmsdesk.analysis.tables import analyse
from mmsdesk.fitting.result import Fit
from mmsdesk.model.errors import InputError
from mmsdesk.study.estimates import Estimates
from mmsdesk.study.section import Fits, Sheets, notes_table
from mmsdesk.study.sections.compare.inputs import CompareInputs
from mmsdesk.study.state import Entry, State
from mmsdesk.study.study import Study


def material(
    entries: Sequence[Entry],
    fits: Iterable[Fit],
    estimates: Estimates,
    checkpoint: Callable[[], None] = lambda: None,
) -> Material:
    """Gather the schedules to compare, with their best estimates and the fits that have a curve."""
    curves = {fit.schedule.name: fit for fit in fits if fit.curve is not None}
    ready = {entry.schedule.name: estimates[entry] for entry in entries if entry in estimates}
    return Material(tuple(entry.schedule for entry in entries), curves, checkpoint, ready)


def result_sheets(state: State, fits: Fits, estimates: Estimates) -> Sheets:
    """Make the tables of each kept comparison, or a note of why it cannot be made."""
    study = Study(state, fits, estimates)
    for name, kept in CompareInputs.of(state).kept.items():
        entries = kept.filter.apply(study)
        try:
            analysis = analyse(name, material(entries, study.fits(entries), estimates), kept.request_in(state))
        except InputError as error:
            yield name.capitalize(), notes_table([error.message])
            continue
        yield name.capitalize(), analysis.table
        for title, table in analysis.details.items():
            yield f"{name.capitalize()}, {title.lower()}", table
