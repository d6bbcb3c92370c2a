"""Opening, reloading, recovering and closing the study."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMessageBox, QWidget

from mmsdesk.files.export.replacing import Stamp, stamp
from mmsdesk.files.options import NO_OPTIONS, ImportOptions
from mmsdesk.gui.document import saving
from mmsdesk.gui.document.recovery import Autosave, orphan
from mmsdesk.gui.document.watching import Watcher
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import tr
from mmsdesk.gui.widgets.file_dialogs import ask_open
from mmsdesk.gui.widgets.messages import Banner, tell, tell_all
from mmsdesk.gui.worker import Task
from mmsdesk.model.errors import InputError
from mmsdesk.study.examples import Example
from mmsdesk.study.study import Study

if TYPE_CHECKING:
    from mmsdesk.gui.document.importer import Importer
    from mmsdesk.gui.document.loading import Workbook


class Documents(QObject):
    def __init__(self, window: QWidget, session: Session, banner: Banner, saver: saving.Saver) -> None:
        super().__init__(window)
        self._window, self._session, self._banner, self._saver = window, session, banner, saver
        self._source_stamp: Stamp | None = None
        self.autosave = Autosave(session, saver)
        Watcher(self, self._watched).outdated.connect(self._offer_reload)

    def choose_file(self) -> None:
        if path := ask_open(self._window, tr("Open")):
            self.open(path)

    def open(self, path: Path) -> None:
        self._open(path.name, path)

    def open_example(self, example: Example) -> None:
        self._open(tr(example.title), example)

    def paste(self) -> None:
        text, title = QGuiApplication.clipboard().text(), tr("Pasted data")
        if text.strip():
            self._open(title, (text, title))
        else:
            tell(self._window, tr("The clipboard is empty. Copy a table with its ages and headings first."))

    def reload(self, path: Path | None = None, review: bool = False) -> None:
        """Read the source again, or another file like it, with the same choices."""
        state = self._session.state
        if path := path or (Path(state.source.path) if state.source.path else None):
            earlier = state.source.options
            self._load(
                path.name,
                lambda task, options: _loading().reload(state, path, task, options),
                lambda found: self._importer.take_in(found, review),
                # Without these choices, a file of persons asks for them again.
                replace(earlier, weight=None, moved=(), keys=()) if review else earlier,
                earlier,
            )

    def reload_from(self) -> None:
        if path := ask_open(self._window, tr("Reload from Another File")):
            self.reload(path)

    def close(self) -> None:
        self._saver.when_safe(lambda: self.show(Study()))

    def show_notes(self) -> None:
        notes = self._session.state.source.notes or (tr("Nothing was set aside or assumed."),)
        tell_all(self._window, notes, QMessageBox.Icon.Information)

    def offer_recovery(self) -> None:
        """Cancelling keeps the files, to be offered again next time."""
        if slot := orphan():
            title, path, known = slot.about()

            def restore(found: "Workbook") -> None:
                self.show(found.study, path, known, saved=False)
                self.autosave.adopt(slot)

            def discard() -> None:
                slot.discard()
                self.offer_recovery()

            choices = {
                tr("Recover"): lambda: self._saver.when_safe(
                    lambda: self._load(title, lambda task, _: _loading().load(slot.workbook, task), restore)
                ),
                tr("Discard"): discard,
            }
            text = tr("MMS Desk stopped before your changes to {0} were saved.").format(title or tr("a study"))
            tell(self._window, text, choices=choices, icon=QMessageBox.Icon.Question)

    def _open(self, name: str, what: Path | Example | tuple[str, str]) -> None:
        def work(task: Task, options: ImportOptions) -> object:
            return _loading().load(what, task, options)

        self._saver.when_safe(lambda: self._load(name, work, lambda new: self._importer.arrived(new)))

    def _load(
        self,
        name: str,
        work: Callable[[Task, ImportOptions], object],
        then: Callable[[Any], None],
        options: ImportOptions = NO_OPTIONS,
        offered: ImportOptions | None = None,
    ) -> None:
        """Do the work. A file of persons first asks how to add them up, starting from `offered`."""

        def refuse(error: InputError) -> None:
            from mmsdesk.files.microdata.recognition import PersonsQuestion
            from mmsdesk.gui.importing.persons_dialog import PersonsDialog

            if isinstance(error, PersonsQuestion):
                dialog = PersonsDialog(self._window, name, error, offered or options)
                dialog.answered.connect(partial(self._load, name, work, then))
                dialog.open()
            else:
                tell(self._window, tr("{0} could not be opened.").format(name), error.message)

        label = tr("Reading {0}").format(name)
        self._session.worker.submit("read", lambda task: work(task, options), then, refuse, label)

    @cached_property
    def _importer(self) -> "Importer":

        from mmsdesk.gui.document.importer import Importer  # By now the worker has imported its slow parts.

        return Importer(self, self._window, self._session, self._banner)

    def show(self, study: Study, path: Path | None = None, known: Stamp | None = None, saved: bool = True) -> None:
        self._banner.hide()
        self._saver.begin(study.state if saved else None, path, known)
        self._session.open(study)
        self.note_source()

    def note_source(self) -> None:
        source = self._session.state.source.path
        self._source_stamp = stamp(Path(source)) if source else None

    def _watched(self) -> tuple[Path | None, Stamp | None]:
        if self._saver.path:
            return self._saver.path, None if saving.LANE in self._session.worker.tasks else self._saver.stamp
        source = self._session.state.source.path
        return Path(source) if source else None, self._source_stamp

    def _offer_reload(self, path: Path) -> None:
        reload = partial(self.open, path) if path == self._saver.path else self.reload
        self._banner.say(tr("{0} has changed on disk.").format(path.name), "warning", {tr("Reload"): reload})


def _loading() -> ModuleType:
    """Imported by the worker, when it first needs it."""
    from mmsdesk.gui.document import loading

    return loading
