"""The tab that scores the raw rates, the model and each smoother on the study's own data."""

from functools import partial

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QPushButton, QTextBrowser, QWidget

from mmsdesk.fitting.processes import usable_cores
from mmsdesk.gui.exporting import exporter_of
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import Text, tooltip, tr
from mmsdesk.gui.widgets.layouts import column, fill, row
from mmsdesk.gui.widgets.tables import TableView
from mmsdesk.gui.worker import Task
from mmsdesk.model.errors import InputError
from mmsdesk.model.table import Table
from mmsdesk.smoothing.checking import Check, check_methods
from mmsdesk.smoothing.verdict import MEANINGS
from mmsdesk.study.state import Entry

LANE = "methods"


class MethodsCompared(QWidget):
    """Shows the scores and the verdict. It computes only while it is on show."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.check: Check | None = None
        self._entries: tuple[Entry, ...] | None = None  # What is shown, or on its way, is for these.
        self._waiting = False
        self.table = _Scores(self)
        self.verdict = QTextBrowser()
        self.verdict.setAccessibleName(tr("Verdict"))
        self.verdict.setFrameShape(QFrame.Shape.NoFrame)
        self.verdict.viewport().setAutoFillBackground(False)
        self.again_button = QPushButton(tr("Compare the Methods"))
        self.again_button.hide()
        words = column(self.verdict, self.again_button, stretch=self.verdict)
        fill(self, row(self.table, words, stretch=[words]))
        self.again_button.clicked.connect(self._compute)
        session.changed.connect(self._follow)
        session.worker.activity_changed.connect(self._notice_cancelling)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def hideEvent(self, event: QHideEvent) -> None:
        # A minimised window goes on working.
        if self._waiting and not event.spontaneous():
            self._waiting, self._entries = False, None
            self._session.worker.cancel(LANE)

    def _follow(self) -> None:
        if self.isVisible() and tuple(self._session.state.entries) != self._entries:
            self._compute()

    def _compute(self) -> None:
        self._entries = tuple(self._session.state.entries)
        self._say(tr("Hiding part of your data, to see which method predicts it best…"))
        work, label = partial(_work, self._entries), tr("Comparing the methods")
        self._session.worker.submit(LANE, work, self._present, self._refuse, label)
        self._waiting = True

    def _present(self, check: Check) -> None:
        self._say(*check.verdict, *check.notes)
        self.check = check
        self.table.present(check.table)

    def _refuse(self, error: InputError) -> None:
        self._say(error.message)

    def _notice_cancelling(self) -> None:
        if self._waiting and LANE not in self._session.worker.tasks:
            self._say(tr("The comparison was stopped."))
            self.again_button.show()

    def _say(self, headline: Text, *details: Text) -> None:
        """Show these words, and take away any scores, which are for other data."""
        self._waiting, self.check = False, None
        self.table.hide()
        self.again_button.hide()
        self.verdict.document().setDefaultStyleSheet("p { margin: 0 0 3px 0 }")
        self.verdict.setHtml(f"<b>{tooltip(headline)}</b>{tooltip(*details)}")


class _Scores(TableView):
    """The table of scores, whose export carries the verdict too."""

    def __init__(self, tab: MethodsCompared) -> None:
        super().__init__(tr("Methods compared"))
        self._tab = tab
        self.rows_model.meanings = {name: tr(meaning) for name, meaning in MEANINGS.items()}
        self.rows_model.titles = {name: tr(name.replace("_", " ").capitalize()) for name in MEANINGS}
        # Every method must show in the short space under the plot.
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 2)

    def present(self, table: Table) -> None:
        self.show_table(table, least=4)
        scroll_bar = self.verticalScrollBar().sizeHint().width()
        self.setFixedWidth(self.horizontalHeader().length() + 2 * self.frameWidth() + scroll_bar)
        self.show()

    def export(self) -> None:
        if check := self._tab.check:
            exporter_of(self).export_tables(self.accessibleName(), lambda: check.sheets)


def _work(entries: tuple[Entry, ...], task: Task) -> Check:
    jobs = [entry.job for entry in entries]
    return check_methods(jobs, processes=usable_cores(), progress=task.progress)
