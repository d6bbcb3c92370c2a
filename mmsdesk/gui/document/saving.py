"""Saving the study as a workbook, and never over anything that would be lost."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from mmsdesk.files.export.replacing import Stamp, stamp
from mmsdesk.fitting.result import Fit
from mmsdesk.gui import exporting
from mmsdesk.gui.session import Session
from mmsdesk.gui.storage import remember_file
from mmsdesk.gui.text import tr
from mmsdesk.gui.widgets.file_dialogs import ask_save
from mmsdesk.gui.widgets.messages import Banner, tell
from mmsdesk.gui.worker import Task
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.study.estimates import Estimates
from mmsdesk.study.state import Entry, State

Action = Callable[[], object]
LANE = "write-study"


def _nothing() -> None:
    pass


class Saver(QObject):
    changed = Signal()  # `path` or `modified` may be new.

    def __init__(self, window: QWidget, session: Session, banner: Banner) -> None:
        super().__init__(window)
        self._window, self._session, self._banner = window, session, banner
        self.path: Path | None = None
        self.stamp: Stamp | None = None  # Of the workbook, when it was last read or written here.
        self._saved: State | None = session.state
        self._when_fitted: Action | None = None
        session.changed.connect(self.changed)
        session.settled.connect(self._fitted)
        session.estimated.connect(self._fitted)

    @property
    def modified(self) -> bool:
        return self._session.state is not self._saved

    def begin(self, saved: State | None, path: Path | None, known: Stamp | None) -> None:
        """Another study is about to open. `saved` is the state that needs no saving, if there is one."""
        self._saved, self.path, self.stamp, self._when_fitted = saved, path, known, None

    def save(self, then: Action = _nothing) -> None:
        if self.path is None:
            self.save_as(then)
        elif stamp(self.path) in (self.stamp, None):
            self._write(self.path, then)
        else:
            text = tr("{0} was changed by another program since it was last opened or saved here.")
            kept = tr(
                "Saving keeps your own sheets, names, charts and comments, but replaces edits of the data and settings."
            )
            choices = {
                tr("Save a Copy…"): partial(self.save_as, then),
                tr("Save Over It"): partial(self._write, self.path, then),
            }
            tell(self._window, text.format(self.path.name), kept, choices=choices)

    def save_as(self, then: Action = _nothing) -> None:
        title = Path(self._session.state.source.title).stem
        stem = tr("{0} copy").format(self.path.stem) if self.path else tr("{0} study").format(title).strip()
        if answer := ask_save(self._window, tr("Save Study"), stem, [(tr("Excel workbook"), ".xlsx")]):
            self._write(answer[0].absolute(), then)

    def open_in_excel(self) -> None:
        if self._session.working:
            self._when_fitted = self.open_in_excel
            self._banner.say(tr("The workbook will open when every schedule is fitted."), "pending")
        else:
            self.save(lambda: exporting.exporter_of(self._window).launch(self.path) if self.path else None)

    def when_safe(self, action: Action) -> None:
        """Do something that ends this study, once the user has saved or given up any changes."""
        if not self.modified:
            action()
            return
        question = (
            tr("Save the changes to {0}?").format(self.path.name) if self.path else tr("Save this study as a workbook?")
        )
        choices: dict[str, Action] = {tr("Save"): partial(self.save, action), tr("Don't Save"): action}
        tell(self._window, question, choices=choices)

    def _write(self, path: Path, then: Action) -> None:
        study = self._session.study
        state, estimates = study.state, study.estimates()
        fits = {entry: fit for entry in state.entries if (fit := study.fit(entry))}

        def written(found: tuple[Stamp | None, list[Message]]) -> None:
            known, notes = found
            remember_file(path)
            if self._session.study is not study:
                return
            self._saved, self.path, self.stamp = state, path, known
            self.changed.emit()
            if waiting := sum(each not in fits or each not in estimates for each in state.entries):
                text = tr("Saved {0}, with {1} schedules not fitted yet. It is saved again when they are.")
                if len(fits) == len(state.entries):
                    text = tr("Saved {0}, with {1} best estimates not ready yet. It is saved again when they are.")
                self._banner.say(text.format(path.name, waiting), "pending")
                exporting.exporter_of(self._window).warn(path, notes)
                self._when_fitted = self._save_again
            else:
                exporting.exporter_of(self._window).announce(path, notes)
            then()
            if waiting:
                self._fitted()

        def refused(reason: InputError) -> None:
            tell(self._window, reason.message, choices={tr("Save a Copy…"): partial(self.save_as, then)})

        label = tr("Saving {0}").format(path.name)
        self._session.worker.submit(
            LANE, partial(_save, path, self.path, state, fits, estimates), written, refused, label
        )

    def _save_again(self) -> None:
        """Complete a save that lacked some results. If they were cancelled, go on waiting."""
        if self.modified:
            return
        if self._session.can_resume:
            self._when_fitted = self._save_again
        else:
            self.save()

    def _fitted(self) -> None:
        if self._session.working:
            return
        action, self._when_fitted = self._when_fitted, None
        if action:
            action()


def _save(
    path: Path, before: Path | None, state: State, fits: dict[Entry, Fit], estimates: Estimates, task: Task
) -> tuple[Stamp | None, list[Message]]:
    from mmsdesk.study.saving import save_study  # Slow to import, and the start page does not need it.

    notes = save_study(path, state, fits, task.progress, estimates=estimates, copy_of=before)
    return stamp(path), notes
