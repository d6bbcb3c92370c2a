"""The main window: the workspace with its menus, and what happens when it closes."""

from pathlib import Path

from PySide6.QtCore import QSize, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent

from mmsdesk.gui.languages import choose_language
from mmsdesk.gui.menus import Menus
from mmsdesk.gui.storage import preferences
from mmsdesk.gui.widgets.tab_order import move_focus
from mmsdesk.gui.workspace import Workspace

_LARGEST, _FRAME = QSize(1500, 940), QSize(10, 40)


class MainWindow(Workspace):
    language_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._leaving = False
        self.menus = Menus(self)
        self.menus.language_chosen.connect(self._change_language)
        self.setAcceptDrops(True)
        self.resize((self.screen().availableSize() - _FRAME).boundedTo(_LARGEST))
        if geometry := preferences().value("geometry"):
            self.restoreGeometry(geometry)
        self.worker.activity_changed.connect(self._leave_if_free)

    def focusNextPrevChild(self, forwards: bool) -> bool:
        return move_focus(self, forwards)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.documents.open(next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()))

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.saver.modified and not self._leaving:
            event.ignore()
            self.saver.when_safe(self._leave)
        elif self._writing():
            event.ignore()
            self._leaving = True
        else:
            self.shut_down()

    def _change_language(self, language: str) -> None:
        choose_language(language)
        self._announce_language()

    def _announce_language(self) -> None:
        """A file that is being written is finished first."""
        if self._writing():
            QTimer.singleShot(200, self, self._announce_language)
        else:
            QTimer.singleShot(0, self, self.language_changed.emit)

    def _writing(self) -> bool:
        return any(lane.startswith("write") for lane in self.worker.tasks)

    def _leave(self) -> None:
        self._leaving = True
        self._leave_if_free()

    def _leave_if_free(self) -> None:
        """A file that is being written is finished first."""
        if self._leaving and not self._writing() and self.isVisible():
            QTimer.singleShot(0, self, self.close)

    def shut_down(self) -> None:
        preferences().setValue("geometry", self.saveGeometry())
        self.worker.close()
        self.documents.autosave.close()
