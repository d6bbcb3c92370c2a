"""How a page gets a table of its own from a file or the clipboard."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QPushButton, QWidget

from mmsdesk.files.options import NO_OPTIONS, ImportOptions
from mmsdesk.files.views.view import View
from mmsdesk.gui.importing.dialog import ImportDialog
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import tooltip, tr
from mmsdesk.gui.widgets.file_dialogs import ask_open
from mmsdesk.gui.widgets.layouts import column, fill, row
from mmsdesk.gui.widgets.messages import ElidedLabel, tell
from mmsdesk.gui.worker import Task
from mmsdesk.model.errors import InputError
from mmsdesk.study.opening import Import, ViewOrChooser


class TableSource(QObject):
    """Reads one kind of table on the worker. The dialog opens only if something needs checking."""

    imported = Signal(object)  # The Import, which has its content.

    def __init__(
        self,
        page: QWidget,
        session: Session,
        view: ViewOrChooser[Any],
        open_title: str,
        kinds: Mapping[View[Any], str] | None = None,
    ) -> None:
        """`kinds` are the views that the user may choose between in the dialog."""
        super().__init__(page)
        self._page, self._worker, self._view = page, session.worker, view
        self._open_title, self._kinds = open_title, kinds
        # What was imported most recently into this study, so that its choices can be changed.
        self.latest: Import[Any] | None = None
        session.opened.connect(self.forget)

    def choose_file(self) -> None:
        if path := ask_open(self._page, self._open_title):
            self.open(path)

    def open(
        self, path: Path, options: ImportOptions = NO_OPTIONS, review: bool = False, view: View[Any] | None = None
    ) -> None:
        """Read a file. With `review`, show the dialog even if the file is clean."""
        self._read(
            path.name,
            lambda task: Import.of_file(view or self._view, path, options, task.progress),
            review,
        )

    def paste(self) -> None:
        text, title = QGuiApplication.clipboard().text(), tr("Pasted table")
        if text.strip():
            self._read(title, lambda task: Import.of_text(self._view, text, title, task.progress))
        else:
            tell(
                self._page,
                tr("The clipboard is empty. Copy a table with its ages and headings first."),
            )

    def review(self) -> None:
        """Show the dialog for the latest import."""
        if self.latest:
            self._show_dialog(self.latest)

    def forget(self) -> None:
        self.latest = None

    def _read(self, name: str, work: Callable[[Task], Import[Any]], review: bool = False) -> None:
        def arrive(found: Import[Any]) -> None:
            if found.clean and not review:
                self._accept(found)
            else:
                self._show_dialog(found)

        def refuse(error: InputError) -> None:
            tell(self._page, tr("{0} could not be opened.").format(name), error.message)

        self._worker.submit("read", work, arrive, refuse, tr("Reading {0}").format(name))

    def _show_dialog(self, found: Import[Any]) -> None:
        dialog = ImportDialog(self._page.window(), self._worker, found, self._kinds)
        dialog.imported.connect(self._accept)
        dialog.open()

    def _accept(self, found: Import[Any]) -> None:
        self.latest = found
        self.imported.emit(found)


class SourceButtons(QWidget):
    """A line about a page's table, over buttons that paste it, open it or change how it was read.

    The line gives `hint` until there is a table.
    """

    def __init__(self, source: TableSource, name: str, hint: str, *more: QPushButton) -> None:
        super().__init__()
        self._source, self._hint = source, hint
        self.summary = ElidedLabel()
        self.paste = small_button(
            tr("Paste"),
            tr("{0}: paste from Excel").format(name),
            source.paste,
        )
        self.open = small_button(
            tr("Open…"),
            tr("{0}: open a file").format(name),
            source.choose_file,
        )
        purpose = tr("{0}: see and change how it was read").format(name)
        self.review = small_button(tr("Choices…"), purpose, source.review)
        fill(self, column(self.summary, row(self.paste, self.open, self.review, *more)))
        self.present(None)

    def present(self, summary: str | None) -> None:
        """Describe the page's table, or with None show that it has none."""
        self.summary.set_text(summary or self._hint)
        self.review.setEnabled(summary is not None and self._source.latest is not None)


def small_button(text: str, purpose: str, action: Callable[[], None]) -> QPushButton:
    """Make a button that may be as narrow as its text, so that several fit a side panel."""
    button = QPushButton(text)
    button.setAccessibleDescription(purpose)
    button.setToolTip(tooltip(purpose))
    button.setMinimumWidth(button.fontMetrics().horizontalAdvance(text) + 14)
    button.clicked.connect(action)
    return button
