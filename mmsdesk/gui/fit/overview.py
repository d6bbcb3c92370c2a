"""All at once: a wall of small plots, one for each listed schedule, whose selection is the session's."""

import math
from itertools import groupby
from typing import Any

from PySide6.QtCore import QAbstractListModel, QItemSelection, QItemSelectionModel, QModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPen, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from mmsdesk.fitting.verdict import verdict
from mmsdesk.gui import theme
from mmsdesk.gui.fit.tiles import Tiles
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import in_words, tooltip, tr
from mmsdesk.gui.widgets.earlier_fits import EarlierFits
from mmsdesk.gui.widgets.inputs import Choice
from mmsdesk.gui.widgets.tables import DISPLAY, TOOLTIP, Index, Role
from mmsdesk.study.state import Entry

_WIDTH, _HEIGHT = 10, 7.6  # Of a tile at its smallest, in lines of text.
_ROOT = QModelIndex()
_TROUBLE = {"failed": 0, "warning": 1, "ok": 2, "net": 3}


class _Entries(QAbstractListModel):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.entries: list[Entry] = []

    def set_entries(self, entries: list[Entry]) -> None:
        """As many entries as before are changed in place, which keeps the scrolling."""
        if len(entries) == len(self.entries):
            self.entries = entries
            return
        self.beginResetModel()
        self.entries = entries
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.entries)

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        entry = self.entries[index.row()]
        if role == DISPLAY:
            return entry.schedule.name
        if role == Role.AccessibleDescriptionRole:
            return in_words(verdict(self._session.study.fit(entry)))
        if role == TOOLTIP:
            fit = self._session.study.fit(entry)
            return tooltip(entry.schedule.name, verdict(fit), tr("Double-click, or press Enter, to see it large."))
        return None


class _Painter(QStyledItemDelegate):
    def __init__(self, wall: "Overview", session: Session, model: _Entries) -> None:
        super().__init__(wall)
        self._wall, self._session, self._model = wall, session, model
        self._earlier = EarlierFits.of(session)
        self.tiles = Tiles()

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return self._wall.gridSize()

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        entry, box = self._model.entries[index.row()], option.rect.adjusted(2, 2, -2, -2)
        earlier, highlight = self._earlier.fit(entry), option.palette.highlight().color()
        painter.save()
        painter.setPen(theme.colour("muted", 0.3))
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(box, theme.colour(highlight.name(), 0.12))
            painter.setPen(QPen(highlight, 3 if option.state & QStyle.StateFlag.State_HasFocus else 1))
        painter.drawRect(box)
        self.tiles.paint(painter, box, entry, self._session.study.fit(entry) or earlier, earlier is not None)
        painter.restore()


class Overview(QListView):
    """Paints only the tiles in view, and does nothing while it is hidden. The owner lays out `order`."""

    opened = Signal()  # The user wants to see the current schedule large.
    counted = Signal()  # Other schedules are listed.

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._syncing = session, False
        self._model = _Entries(session)
        self._painter = _Painter(self, session, self._model)
        self.order = Choice(tr("Order of the plots"), {"file": tr("In the file's order"), "worst": tr("Worst first")})
        self.order.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.setAccessibleName(tr("Plots of all listed schedules"))
        self.setModel(self._model)
        self.setItemDelegate(self._painter)
        self.setFlow(QListView.Flow.LeftToRight)
        self.setWrapping(True)
        self.setUniformItemSizes(True)
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setSelectionMode(QListView.SelectionMode.ExtendedSelection)
        self.setVerticalScrollMode(QListView.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.selectionModel().selectionChanged.connect(self._tell_session)
        self.doubleClicked.connect(self.opened)
        self.order.chosen.connect(self._reorder)
        session.selected.connect(self._follow_session)
        session.listed.connect(self._relist)
        # Tiles keep their places while fits stream in, and are sorted again at the end.
        session.fitted.connect(self.viewport().update)
        session.settled.connect(self._relist)

    @property
    def entries(self) -> list[Entry]:
        """Those on the wall, in its order."""
        return self._model.entries

    def set_log(self, log: bool) -> None:
        self._painter.tiles = Tiles(log)
        self.viewport().update()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._relist()
        self.scrollTo(self.currentIndex())

    def resizeEvent(self, event: QResizeEvent) -> None:
        line, room = self.fontMetrics().height(), self.viewport().width() - 2
        width = room // max(1, room // (_WIDTH * line))
        self.setGridSize(QSize(width, round(width * _HEIGHT / _WIDTH)))
        super().resizeEvent(event)

    def updateGeometries(self) -> None:
        super().updateGeometries()
        self.verticalScrollBar().setSingleStep(self.gridSize().height() // 3)  # A notch of the wheel is one row.

    def keyPressEvent(self, event: QKeyEvent) -> None:
        steps: dict[int, int] = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Escape):
            self.opened.emit()
        elif event.key() in steps and not event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier:
            # As in reading, the end of a row leads to the start of the next.
            if 0 <= (row := self.currentIndex().row() + steps[event.key()]) < len(self.entries):
                self.selectionModel().setCurrentIndex(
                    self._model.index(row), QItemSelectionModel.SelectionFlag.ClearAndSelect
                )
        else:
            super().keyPressEvent(event)

    def _reorder(self) -> None:
        self._relist()
        self.scrollToTop()

    def _relist(self) -> None:
        if not self.isVisible():
            return
        entries = list(self._session.visible)
        if self.order.value == "worst":
            earlier = EarlierFits.of(self._session)
            entries.sort(key=lambda entry: self._rank(entry, earlier))
        self._syncing = True
        self._model.set_entries(entries)
        self._syncing = False
        self._follow_session()
        self.viewport().update()
        self.counted.emit()

    def _rank(self, entry: Entry, earlier: EarlierFits) -> tuple[int, float]:
        fit = self._session.study.fit(entry) or earlier.fit(entry)
        if fit is None:
            return len(_TROUBLE), 0.0
        return _TROUBLE[fit.outcome], -fit.e if math.isfinite(fit.e) else 0.0

    def _tell_session(self) -> None:
        rows = sorted(index.row() for index in self.selectedIndexes()) if not self._syncing else []
        if rows:
            current = self.currentIndex().row() if self.currentIndex().row() in rows else rows[-1]
            self._syncing = True
            try:
                self._session.select(self.entries[current].id, [self.entries[row].id for row in rows])
            finally:
                self._syncing = False

    def _follow_session(self) -> None:
        if self._syncing or not self.isVisible():
            return
        chosen, current, selection = set(self._session.selection), self._session.current, QItemSelection()
        for is_chosen, run in groupby(range(len(self.entries)), lambda row: self.entries[row] in chosen):
            if is_chosen:
                rows = list(run)
                selection.select(self._model.index(rows[0]), self._model.index(rows[-1]))
        flags = QItemSelectionModel.SelectionFlag
        self._syncing = True
        self.selectionModel().select(selection, flags.ClearAndSelect)
        if current in self.entries:
            self.selectionModel().setCurrentIndex(self._model.index(self.entries.index(current)), flags.NoUpdate)
        self._syncing = False
