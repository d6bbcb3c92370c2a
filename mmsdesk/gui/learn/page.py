"""The Learn page: three tabs that need no data, and the lab that goes through them."""

from PySide6.QtGui import QTextOption
from PySide6.QtWidgets import QPushButton, QTabWidget, QWidget

from mmsdesk.gui.learn.anatomy import AnatomyTab
from mmsdesk.gui.learn.households import HouseholdsTab
from mmsdesk.gui.learn.practice import PracticeTab
from mmsdesk.gui.manual.pages import Manual, Place
from mmsdesk.gui.manual.reader import Reader
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import tooltip, tr
from mmsdesk.gui.widgets.layouts import fill, splitter


class LearnPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.tabs = QTabWidget(documentMode=True)
        self.anatomy = AnatomyTab(session)
        self.practice = PracticeTab(session)
        self.households = HouseholdsTab(session)
        self.tabs.addTab(self.anatomy, tr("Anatomy"))
        self.tabs.addTab(self.practice, tr("Practice"))
        self.tabs.addTab(self.households, tr("Families and Migration"))
        self.lab = Reader(Manual())
        self.lab.setWordWrapMode(QTextOption.WrapMode.WordWrap)  # A wide table scrolls, and its words stay whole.
        self.lab_button = QPushButton(tr("Show the Lab"))
        self.lab_button.setCheckable(True)
        self.lab_button.setToolTip(tooltip(tr("Ninety minutes of exercises, with answers, beside this page.")))
        self.tabs.setCornerWidget(self.lab_button)
        fill(self, splitter("learn", (self.lab, 330), (self.tabs, 1030)))
        self.lab.hide()
        self.lab_button.toggled.connect(self._show_lab)

    def _show_lab(self, shown: bool) -> None:
        self.lab.setVisible(shown)
        handout = Manual().in_own_language(Place("lab"))
        if self.lab.page != handout.page:
            self.lab.go(handout)
