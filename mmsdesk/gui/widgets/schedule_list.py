"""The list of schedules, with its filter."""

from collections import Counter
from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QResizeEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QHeaderView,
    QInputDialog,
    QLineEdit,
    QMenu,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QVBoxLayout,
    QWidget,
)

from mmsdesk.gui.session import Session
from mmsdesk.gui.text import tooltip, tr
from mmsdesk.gui.widgets.entry_tables import EntryTable
from mmsdesk.gui.widgets.messages import ElidedLabel
from mmsdesk.gui.widgets.tables import Index
from mmsdesk.study import edits
from mmsdesk.study.filtering import Filter


class _Names(QStyledItemDelegate):
    """A name that is too long loses first the words that the names share, and then its middle."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.shared: set[str] = set()

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        option.textElideMode = Qt.TextElideMode.ElideMiddle
        if self.shared:
            words = option.text.split()
            if kept := [word for word in words if word not in self.shared]:
                option.text = ("…" if kept[0] != words[0] else "") + " ".join(kept)


def _shared_words(names: list[str]) -> set[str]:
    """Those of nearly all the names, if the names still differ without them."""
    counts = Counter(word for name in names for word in set(name.split()))
    shared = {word for word, count in counts.items() if count >= 0.8 * len(names)}
    shortened = {tuple(word for word in name.split() if word not in shared) for name in names}
    return shared if len(shortened) == len(names) else set()


class _List(EntryTable):
    def __init__(self, session: Session) -> None:
        super().__init__(tr("Schedules"), session)
        self.setShowGrid(False)
        self.setAlternatingRowColors(False)
        self.entry_model.fields = "schedule", "e"
        self.entry_model.meanings = {"E": self.entry_model.meanings["e"]}
        self.names = _Names(self)
        self.setItemDelegateForColumn(0, self.names)
        session.changed.connect(self._shorten)
        self.relist()
        self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.setColumnWidth(1, self.fontMetrics().horizontalAdvance("00.00") + 14)

    def headings(self) -> Sequence[str]:
        return tr("Schedule"), "E"

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._shorten()

    def _shorten(self) -> None:
        names = [entry.schedule.name for entry in self.session.state.entries]
        longest = self.fontMetrics().horizontalAdvance(max(names, key=len, default=""))
        room = self.viewport().width() - self.columnWidth(1) - 2 * self.fontMetrics().height()
        is_cut = len(names) > 1 and longest > room
        self.names.shared = _shared_words(names) if is_cut else set()
        self.viewport().update()

    def fill_menu(self, menu: QMenu) -> None:
        super().fill_menu(menu)
        menu.addSeparator()
        menu.addAction(tr("Rename…"), self.rename)
        menu.addAction(tr("Duplicate"), self.duplicate)
        menu.addAction(tr("Combine…"), self.combine)
        menu.addAction(tr("Remove"), self.remove)

    def shortcuts(self) -> dict[QKeySequence.StandardKey, Callable[[], None]]:
        return {**super().shortcuts(), QKeySequence.StandardKey.Delete: self.remove}

    def rename(self) -> None:
        if entry := self.session.current:
            name, accepted = QInputDialog.getText(self, tr("Rename"), tr("Name:"), text=entry.schedule.name)
            if accepted:
                self.session.edit(tr("Rename"), lambda state: edits.rename_schedule(state, entry.id, name))

    def split_names(self) -> None:
        from mmsdesk.gui.widgets.split_names import SplitNamesDialog  # It knows the readers' words, which are slow.

        SplitNamesDialog(self, self.session).open()

    def combine(self) -> None:
        from mmsdesk.gui.widgets.combine_dialog import CombineDialog  # As slow to load, for the same reason.

        CombineDialog(self, self.session, self.split_names).open()

    def duplicate(self) -> None:
        if entry := self.session.current:
            self.session.edit(
                tr("Duplicate"), lambda s: edits.add_schedules(s, [entry.schedule], entry.settings, added=True)
            )
            self.session.select(self.session.state.entries[-1].id)

    def remove(self) -> None:
        ids = [entry.id for entry in self.session.selection]
        self.session.edit(tr("Remove Schedules"), lambda state: edits.remove_schedules(state, ids))


class ScheduleList(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.search = QLineEdit(placeholderText=tr("Filter by name"), clearButtonEnabled=True)
        self.search.setAccessibleName(tr("Filter schedules"))
        self.search.setToolTip(tooltip(tr("Shows the schedules that have every word you type.")))
        self.attention = QCheckBox()
        self.table = _List(session)
        self._count = ElidedLabel()
        layout = QVBoxLayout(self)
        layout.setSpacing(4)
        layout.setContentsMargins(6, 6, 0, 4)
        for widget in (self.search, self.attention, self.table, self._count):
            layout.addWidget(widget)
        self.search.textEdited.connect(self._filter)
        self.attention.clicked.connect(self._filter)
        session.listed.connect(self._show_filter)
        session.listed.connect(self._recount)
        session.fitted.connect(self._recount)
        self._recount()

    def step(self, rows: int) -> None:
        """Move the selection down the list, or up it."""
        entries = list(self.table.entry_model.rows)
        if entries:
            here = entries.index(self._session.current) if self._session.current in entries else -rows
            self._session.select(entries[max(0, min(here + rows, len(entries) - 1))].id)

    def _filter(self) -> None:
        self._session.set_filter(Filter(self.search.text(), self.attention.isChecked()))

    def _show_filter(self) -> None:
        """The filter is also cleared by opening a study, and to show new schedules."""
        if self.search.text() != self._session.filter.text:
            self.search.setText(self._session.filter.text)
        self.attention.setChecked(self._session.filter.needing_a_look)

    def _recount(self) -> None:
        statuses = self._session.study.statuses()
        flagged = statuses["warning"] + statuses["failed"]
        self.attention.setText(tr("Only those that need a look ({0})").format(flagged))
        shown, total = len(self._session.visible), len(self._session.state.entries)
        self._count.set_text(tr("Showing {0} of {1}").format(shown, total))
