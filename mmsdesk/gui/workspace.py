"""The parts of the window that the menus act on: the study, its documents and the pages."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QMainWindow, QTabBar, QWidget

from mmsdesk.fitting.processes import WORKERS
from mmsdesk.gui.document.opening import Documents
from mmsdesk.gui.document.saving import Saver
from mmsdesk.gui.exporting import Exporter
from mmsdesk.gui.session import Session
from mmsdesk.gui.start_page import StartPage
from mmsdesk.gui.status import StatusBar
from mmsdesk.gui.text import in_words, tr
from mmsdesk.gui.widgets.layouts import Stack, column, splitter
from mmsdesk.gui.widgets.messages import Banner
from mmsdesk.gui.widgets.schedule_list import ScheduleList
from mmsdesk.gui.worker import Worker
from mmsdesk.study.registry import pages

if TYPE_CHECKING:
    from mmsdesk.gui.fit.page import FitPage


class Workspace(QMainWindow):
    """Shows one page at a time. A page is made when first shown, so the program starts quickly."""

    page_made = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.worker = Worker(self)
        self.session = Session(self.worker)
        self.banner = Banner()
        self.exporter = Exporter(self, self.session, self.banner)
        self.saver = Saver(self, self.session, self.banner)
        self.documents = Documents(self, self.session, self.banner, self.saver)
        self.start_page = StartPage(self.documents)
        self.schedule_list = ScheduleList(self.session)
        self._pages = Stack()
        self._pages.addWidget(self.start_page)
        body = splitter("window", (self.schedule_list, 270), (self._pages, 1090))
        self.setCentralWidget(column(self.banner, body, stretch=body))
        self.status = StatusBar(self.session)
        self.setStatusBar(self.status)
        self._made: dict[str, QWidget] = {}
        self.page_tabs = QTabBar(documentMode=True, drawBase=False, expanding=False, usesScrollButtons=False)
        self.page_tabs.setAccessibleName(tr("Pages"))
        for page in pages().values():
            self.page_tabs.addTab(tr(page.title))
        self.page_tabs.currentChanged.connect(self._refresh)

        self.session.changed.connect(self.banner.expire)
        self.saver.changed.connect(self._refresh)
        self.session.opened.connect(self._show_opened)
        self.session.rates_wanted.connect(self._export_rates)
        self.session.refused.connect(self._complain)
        self.worker.refused.connect(self._complain)
        self.worker.activity_changed.connect(self._tell_of_one_process)
        self._refresh()

    @property
    def fit_page(self) -> "FitPage":
        return self.page("fit")

    def page(self, name: str) -> Any:
        """Return a page, after importing and making it if this is its first use."""
        if name not in self._made:
            module = import_module(f"mmsdesk.gui.{name}.page")
            self._made[name] = getattr(module, f"{name.capitalize()}Page")(self.session)
            self._pages.addWidget(self._made[name])
            self.page_made.emit(name)
        return self._made[name]

    @property
    def page_name(self) -> str:
        return list(pages())[self.page_tabs.currentIndex()]

    def show_page(self, name: str) -> None:
        self.page_tabs.setCurrentIndex(list(pages()).index(name))

    def step(self, rows: int) -> None:
        self.schedule_list.step(rows)

    def focus_filter(self) -> None:
        self.schedule_list.search.setFocus()
        self.schedule_list.search.selectAll()

    def _refresh(self) -> None:
        state = self.session.state
        shown = self.page_name
        listed = pages()[shown].needs_schedules
        for index, name in enumerate(pages()):  # Some styles hardly mark the current tab in a dark palette.
            self.page_tabs.setTabTextColor(index, QColor("#2A8FD0") if name == shown else QColor())
        with_list = listed and bool(state.entries)
        if not with_list:  # First, or for a moment the list and a wide page would widen the window.
            self.schedule_list.hide()
        self._pages.setCurrentWidget(self.start_page if listed and not state.entries else self.page(shown))
        self.schedule_list.setVisible(with_list)
        name = self.saver.path.name if self.saver.path else state.source.title
        self.setWindowTitle(f"{name.replace('[*]', '')}[*] – MMS Desk" if name else "MMS Desk[*]")
        self.setWindowModified(self.saver.modified)

    def _show_opened(self) -> None:
        state = self.session.state
        with_data = [name for name in state.sections if pages()[name].has_own_data]
        if with_data and all(entry.added for entry in state.entries):
            self.show_page(with_data[0])
        elif state.entries and not pages()[self.page_name].needs_schedules:
            self.show_page("fit")
        self.schedule_list.table.setFocus()

    def _export_rates(self, curve: str | None) -> None:
        from mmsdesk.gui.rates_dialog import RatesDialog  # Not needed at the start.

        RatesDialog(self, self.session, curve).open()

    def _tell_of_one_process(self) -> None:
        if notice := WORKERS.take_notice():
            if self.banner.isHidden():
                self.banner.say(notice, "pending")
            else:  # What the banner says about the data matters more.
                self.status.remark.setText(in_words(notice))

    def _complain(self, message: str) -> None:
        self.banner.say(message, "failed")
