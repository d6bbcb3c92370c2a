"""The File menu's commands for figures. Plots are slow to import, so they are imported on first use."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QApplication, QMessageBox

from mmsdesk.gui.text import in_words, tr
from mmsdesk.gui.widgets.file_dialogs import ask_save
from mmsdesk.gui.widgets.messages import tell
from mmsdesk.gui.workspace import Workspace
from mmsdesk.study.state import Entry

if TYPE_CHECKING:
    from mmsdesk.gui.figures.view import FigureView


def copy_figure(window: Workspace) -> None:
    if view := _figure_on_show(window):
        view.copy()


def export_figure(window: Workspace) -> None:
    if view := _figure_on_show(window):
        view.export()


def _figure_on_show(window: Workspace) -> "FigureView | None":
    """The one with the focus, or else the largest."""
    from mmsdesk.gui.figures.view import FigureView

    views = [view for view in window.findChildren(FigureView) if view.isVisible() and view.figure.panes]
    if not views:
        window.banner.say(tr("There is no figure on this page."), "pending")
        return None
    focus = QApplication.focusWidget()
    return max(views, key=lambda view: (focus is not None and view.isAncestorOf(focus), view.width() * view.height()))


def export_report(window: Workspace) -> None:
    session = window.session
    everything, selected = session.state.entries, session.selection
    scopes: dict[str, Sequence[Entry]] = {tr("All ({0})").format(len(everything)): everything}
    if 0 < len(session.visible) < len(everything):
        scopes[tr("Filtered ({0})").format(len(session.visible))] = session.visible
    if 0 < len(selected) < len(everything):
        scopes[tr("Selected ({0})").format(len(selected))] = selected
    choices: dict[str, Callable[[], object]] = {
        label: partial(_write_report, window, entries) for label, entries in scopes.items()
    }
    study, detail = session.study, ""
    pending = sum(study.fit(entry) is None or study.best(entry) is None for entry in everything)
    if pending:
        detail = tr("Not ready yet: {0} of {1}. The report shows their data and says so.")
        detail = detail.format(pending, len(everything))
    if len(choices) == 1 and not pending:
        _write_report(window, everything)
    else:
        tell(window, tr("Which schedules go into the report?"), detail, choices, QMessageBox.Icon.Question)


def _write_report(window: Workspace, entries: Sequence[Entry]) -> None:
    from mmsdesk.gui.figures.report import write_report

    kinds = [(tr("PDF in colour"), ".pdf"), (tr("PDF in black and white"), ".pdf")]
    if answer := ask_save(window, tr("Export PDF Report"), window.exporter.suggest(tr("Report")), kinds):
        (path, kind), study, log = answer, window.session.study, window.fit_page.plot.appearance.log
        title = " – ".join(filter(None, [tr("Model migration schedules"), study.state.source.title]))
        source = study.state.source
        population = source.options.population_file or source.options.population_sheet
        about = [tr("Population: {0}").format(Path(population).name)] if population else []
        about += map(in_words, source.notes[:8])
        schedules = [(entry.job, study.fit(entry), study.best(entry)) for entry in entries]
        window.exporter.write(
            path,
            lambda task: write_report(path, title, schedules, kind == 1, log, task.progress, about),
            partial(_write_report, window, entries),
        )
