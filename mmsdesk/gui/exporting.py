"""Asking where to write something, writing it on the worker, and saying that it is done."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import QObject, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QMessageBox, QWidget

from mmsdesk.files.export.tables import write_csv, write_xlsx
from mmsdesk.fitting.result import Fit
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import Text, decimal_mark, in_words, tr
from mmsdesk.gui.widgets.file_dialogs import ask_save
from mmsdesk.gui.widgets.messages import Banner, tell, tell_all
from mmsdesk.gui.worker import Task
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Grade, Message
from mmsdesk.model.table import Table


class Exporter(QObject):
    def __init__(self, window: QWidget, session: Session, banner: Banner) -> None:
        super().__init__(window)
        self.window, self.session, self._banner = window, session, banner

    def export_tables(self, name: str, make: Callable[[], Mapping[str, Table]]) -> None:
        """`make` runs on the worker. CSV takes its first table."""
        dialects = {tr("CSV with commas, 0.5"): (",", "."), tr("CSV with semicolons, 0,5"): (";", ",")}
        if decimal_mark() == ",":  # The first is the one that this user's Excel expects.
            dialects = dict(reversed(dialects.items()))
        dialects[tr("CSV with semicolons, 0.5")] = ";", "."
        kinds = [(tr("Excel workbook"), ".xlsx"), *((each, ".csv") for each in dialects)]
        if answer := ask_save(self.window, tr("Export"), self.suggest(name), kinds):
            path, kind = answer
            separator, decimal = dialects.get(kinds[kind][0], ("", ""))

            def work(task: Task) -> None:
                if separator:
                    write_csv(next(iter(make().values())), path, separator=separator, decimal=decimal)
                else:
                    write_xlsx(path, make())

            self.write(path, work, lambda: self.export_tables(name, make))

    def export_fits(self, name: str, make: Callable[[list[Fit]], Table]) -> None:
        """Never export part of a study without saying so."""
        study = self.session.study

        def export() -> None:
            fits = study.fits()
            self.export_tables(name, lambda: {name: make(fits)})

        if pending := len(study.pending()):
            text = tr("{0} of {1} schedules are not fitted yet.").format(pending, len(study.state.entries))
            tell(self.window, text, choices={tr("Export the Rest"): export})
        else:
            export()

    def suggest(self, name: str) -> str:
        return f"{Path(self.session.state.source.title).stem} {name.lower()}".strip()

    def write(self, path: Path, work: Callable[[Task], object], again: Callable[[], object]) -> None:
        """`again` asks for another place."""

        def refuse(reason: InputError) -> None:
            tell(self.window, reason.message, choices={tr("Choose Another Place…"): again})

        inputs = self.session.state.input_files

        def guarded(task: Task) -> None:
            from mmsdesk.study.overwriting import check_replaceable  # Slow to import, so not at the start.

            check_replaceable(path, "export", inputs)
            work(task)

        # A lane that is free, because one export must not cancel another.
        worker = self.session.worker
        lane = next(name for number in itertools.count() if (name := f"write{number}") not in worker.tasks)
        worker.submit(lane, guarded, lambda _: self.announce(path), refuse, tr("Writing {0}").format(path.name))

    def announce(self, path: Path, notes: Sequence[Message] = ()) -> None:
        choices = {tr("Open It"): lambda: self.launch(path), tr("Show Folder"): lambda: self.launch(path.parent)}
        said: list[Text] = [tr("Saved {0}").format(path), *notes]
        if notes:  # The banner has room for one line.
            choices = {tr("Details"): lambda: tell_all(self.window, said, QMessageBox.Icon.Information), **choices}
        self._banner.say(" — ".join(map(in_words, said)), choices=choices)
        self.warn(path, notes)

    def warn(self, path: Path, notes: Sequence[Message]) -> None:
        """Interrupt the user with those notes on a save that ask them to look at something."""
        if warnings := [note for note in notes if note.grade is not Grade.NOTE]:
            tell_all(self.window, (tr("Saved {0}").format(path.name), *warnings), QMessageBox.Icon.Warning)

    def launch(self, path: Path) -> None:
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(str(path.absolute()))):
            self._banner.say(tr("No program on this computer would open {0}").format(path), "warning")


def exporter_of(widget: QWidget) -> Exporter:
    """The exporter of the main window that a widget or its dialog belongs to."""
    top = widget
    while (parent := top.parentWidget()) is not None:
        top = parent
    exporter = top.findChild(Exporter)
    assert exporter is not None
    return exporter
