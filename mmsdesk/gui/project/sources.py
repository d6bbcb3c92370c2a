"""The ways of getting a table of regions into the study."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QPushButton, QWidget

from mmsdesk.gui.project.importing import read_regions
from mmsdesk.gui.project.template import TemplateDialog
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import tooltip, tr
from mmsdesk.gui.widgets.file_dialogs import ask_open
from mmsdesk.gui.widgets.messages import tell
from mmsdesk.gui.worker import Task
from mmsdesk.model.errors import InputError
from mmsdesk.projection.regions import RegionTable
from mmsdesk.study.examples import REGIONS_EXAMPLE
from mmsdesk.study.opening import RegionsImport
from mmsdesk.study.sections.project.inputs import with_table


class Sources(QObject):
    """The study's schedules stay, since the table's flows may come from them."""

    arrived = Signal()

    def __init__(self, page: QWidget, session: Session) -> None:
        super().__init__(page)
        self._page, self._session = page, session

    def buttons(self, full: bool) -> list[QPushButton]:
        actions = [
            (tr("Open…"), tr("Open a Table…"), self.choose_file),
            (tr("Paste"), tr("Paste from Excel"), self.paste),
            (tr("Blank…"), tr("Make a Blank Table…"), self.ask_template),
            (tr("Example"), tr("Example: Soviet Union, 1970"), self.open_example),
        ]
        made = []
        for short, long, action in actions if full else actions[:-1]:
            made.append(QPushButton(long if full else short))
            made[-1].setToolTip("" if full else tooltip(long))
            made[-1].setMinimumHeight(38 if full else 0)
            made[-1].clicked.connect(action)
        return made

    def choose_file(self) -> None:
        if path := ask_open(self._page, tr("Open a Table of Regions")):
            self._load(path.name, lambda task: RegionsImport.of_file(path, task.progress))

    def paste(self) -> None:
        text, title = QGuiApplication.clipboard().text(), tr("Pasted table")
        self._load(title, lambda task: RegionsImport.of_text(text, title, task.progress))

    def open_example(self) -> None:
        self._load(REGIONS_EXAMPLE.title, lambda _: RegionsImport.of_example(REGIONS_EXAMPLE))

    def ask_template(self) -> None:
        dialog = TemplateDialog(self._page)
        dialog.started.connect(self._start)
        dialog.open()

    def _load(self, name: str, work: Callable[[Task], RegionsImport]) -> None:
        def refuse(error: InputError) -> None:
            tell(self._page, tr("{0} could not be opened.").format(name), error.message)

        worker = self._session.worker
        then = partial(read_regions, self._page, worker, then=self._take_in)
        worker.submit("read", work, then, refuse, tr("Reading {0}").format(name))

    def _take_in(self, found: RegionsImport) -> None:
        self._session.edit(tr("Open Table"), found.into)
        self.arrived.emit()

    def _start(self, table: RegionTable) -> None:
        self._session.edit(tr("Blank Table"), lambda state: with_table(state, table, tr("New table"), None, ()))
        self.arrived.emit()
