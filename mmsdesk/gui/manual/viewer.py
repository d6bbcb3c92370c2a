"""The manual's window, and the notices of licences."""

from collections.abc import Callable, Sequence
from weakref import WeakKeyDictionary

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QFontDatabase, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPlainTextEdit,
    QPushButton,
    QWidget,
)

from mmsdesk import locations
from mmsdesk.gui.manual.pages import INDEX, Entry, Manual, Place
from mmsdesk.gui.manual.reader import Reader
from mmsdesk.gui.text import tr
from mmsdesk.gui.widgets.layouts import column, fill, row, splitter

Keys = QKeySequence.StandardKey
_LARGEST, _FRAME = QSize(1180, 900), QSize(60, 70)
_viewers: WeakKeyDictionary[QWidget, "ManualViewer"] = WeakKeyDictionary()


def show_manual(parent: QWidget, page: str | None = None) -> QWidget:
    """`page` is the stem of a file, with or without an #anchor. With None the reader's place is kept."""
    owner = parent.window()
    if owner not in _viewers:
        # Not the owner's child, which would always cover the window that the reader is trying to work in.
        _viewers[owner] = ManualViewer()
        _viewers[owner].resize((owner.screen().availableSize() - _FRAME).boundedTo(_LARGEST))
        owner.destroyed.connect(_viewers[owner].deleteLater)
    viewer = _viewers[owner]
    viewer.setWindowState(viewer.windowState() & ~Qt.WindowState.WindowMinimized)
    viewer.show()
    if page or not viewer.reader.page:
        viewer.search.clear()
        viewer.reader.go(Manual().in_own_language(Place.parse(page or INDEX)))
    viewer.reader.setFocus()
    viewer.raise_()
    viewer.activateWindow()
    return viewer


def show_notices(parent: QWidget) -> QWidget:
    """Only an installed program carries other people's libraries, and with them the file of their notices."""
    dialog = QDialog(parent)
    dialog.setWindowTitle(tr("Licences"))
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    text = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
    text.setAccessibleName(tr("Licences"))
    notices = locations.RESOURCES / "THIRD-PARTY-NOTICES.txt"
    if notices.is_file():
        text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        text.setPlainText(notices.read_text("utf-8", errors="replace"))
        dialog.resize((parent.screen().availableSize() - _FRAME).boundedTo(QSize(860, 700)))
    else:
        qt = tr("It uses Qt through PySide6, under the GNU Lesser General Public License (LGPL), version 3.")
        text.setPlainText(f"{tr('MMS Desk is under the MIT licence.')}\n\n{qt}")
        dialog.resize(460, 190)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    fill(dialog, column(text, buttons, stretch=text, margin=10))
    dialog.show()
    return dialog


class ManualViewer(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)  # It does not keep the program running.
        self._manual = Manual()
        self._contents = self._manual.contents()
        self._entries: Sequence[Entry] = ()
        self.back = QPushButton(tr("Back"))
        self.search = QLineEdit(placeholderText=tr("Search the manual"), clearButtonEnabled=True)
        self.search.setAccessibleName(tr("Search the manual"))
        self.listing = QListWidget()
        self.listing.setWordWrap(True)
        self.listing.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.listing.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.reader = Reader(self._manual)
        side = column(row(self.back, self.search), self.listing, stretch=self.listing, margin=6)
        fill(self, splitter("manual", (side, 270), (self.reader, 910)))

        self.back.clicked.connect(self.reader.backward)
        self.search.textChanged.connect(self._list)
        self.search.returnPressed.connect(self._next_result)
        self.listing.currentItemChanged.connect(self._choose)
        self.listing.itemClicked.connect(self._choose)
        self.listing.itemActivated.connect(lambda: self.reader.setFocus())
        self.reader.turned.connect(self._refresh)
        self._bind(Keys.Back, self.reader.backward)
        self._bind(Keys.Find, self._focus_search)
        self._bind(Keys.FindNext, self._next_result)
        self._bind(Keys.ZoomIn, lambda: self.reader.enlarge(1))
        self._bind(Keys.ZoomOut, lambda: self.reader.enlarge(-1))
        self._bind(Keys.Cancel, lambda: self.search.clear() if self.search.text() else self.close())
        self._bind(Keys.Close, self.close)
        self._list()

    @property
    def _words(self) -> list[str]:
        return self.search.text().split()

    def _bind(self, keys: Keys, action: Callable[[], object]) -> None:
        QShortcut(keys, self).activated.connect(action)

    def _focus_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _list(self) -> None:
        """The contents or, while there is something to search for, the results."""
        words = self._words
        self._entries = (self._manual.search(words) or [Entry(tr("Nothing found"))]) if words else self._contents
        self.listing.setAccessibleName(tr("Search results") if words else tr("Contents"))
        with QSignalBlocker(self.listing):  # Clearing moves the current item, which would turn the page.
            self.listing.clear()
        for entry in self._entries:
            item = QListWidgetItem(entry.title, self.listing)
            if entry.place is None:
                font = item.font()
                font.setBold(True)
                item.setFont(font)
                item.setFlags(Qt.ItemFlag.NoItemFlags)
                item.setSizeHint(QSize(0, round(1.5 * self.fontMetrics().height())))
                item.setTextAlignment(Qt.AlignmentFlag.AlignBottom)
        self.reader.mark(words)
        self._refresh()

    def _next_result(self) -> None:
        if self._words:
            self.listing.setCurrentRow((self.listing.currentRow() + 1) % self.listing.count())

    def _choose(self, item: QListWidgetItem | None) -> None:
        if item and item is self.listing.currentItem() and (place := self._entries[self.listing.row(item)].place):
            self.reader.go(place, self._words)

    def _refresh(self) -> None:
        self.setWindowTitle(tr("{0} – MMS Desk manual").format(self.reader.document().firstBlock().text()))
        self.back.setEnabled(self.reader.can_go_back)
        if not self._words:
            places, here = [entry.place for entry in self._entries], Place(self.reader.page)
            with QSignalBlocker(self.listing):
                self.listing.setCurrentRow(places.index(here) if here in places else -1)
