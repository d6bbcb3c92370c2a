"""Tables on screen. Every one sorts, copies to Excel and exports."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QContextMenuEvent, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QMenu, QTableView

from mmsdesk.files.export.tables import to_clipboard_text
from mmsdesk.gui.exporting import exporter_of
from mmsdesk.gui.text import decimal_mark, number_text, tooltip, tr
from mmsdesk.model.table import Table, Value, is_blank

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
# Looking up a Qt enum is slow, and data() is called for every role of every cell.
DISPLAY, ALIGNMENT, TOOLTIP = Role.DisplayRole, Role.TextAlignmentRole, Role.ToolTipRole
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_ROOT = QModelIndex()


class RowsModel(QAbstractTableModel):
    """Rows of any kind under named columns. By default a row is a sequence of values."""

    def __init__(self) -> None:
        super().__init__()
        self.columns: Sequence[str] = ()
        self.meanings: Mapping[str, str] = {}
        self.titles: Mapping[str, str] = {}  # Plain headings for the screen. Copies and exports keep the names.
        self.rows: Sequence[Any] = ()  # As shown.
        self._unsorted: Sequence[Any] = ()
        self._order = -1, Qt.SortOrder.AscendingOrder

    def value(self, row: Any, column: int) -> Value:
        return row[column]

    def shown_value(self, row: Any, column: int) -> Value:
        """A model may show an earlier value where the present one is still blank."""
        return self.value(row, column)

    def text(self, row: Any, column: int) -> str:
        return number_text(self.shown_value(row, column))

    def sort_value(self, row: Any, column: int) -> Value:
        return self.value(row, column)

    def extra(self, row: Any, column: int, role: int) -> Any:
        """What a cell has for any other role."""
        if role == TOOLTIP and isinstance(value := self.value(row, column), str) and len(value) > 20:
            return tooltip(value)
        return None

    def set_rows(self, columns: Sequence[str], rows: Sequence[Any]) -> None:
        """A table of the same shape is changed in place, which keeps its scrolling and selection."""
        same_shape = tuple(columns) == tuple(self.columns) and len(rows) == len(self.rows)
        if not same_shape:
            self.beginResetModel()
        self.columns, self._unsorted = columns, rows
        self.rows = self._sorted()
        if same_shape:
            self.repaint()
        else:
            self.endResetModel()

    def repaint(self) -> None:
        if self.rows and self.columns:
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.rows) - 1, len(self.columns) - 1))

    def table(self, rows: Sequence[int] | None = None, columns: Sequence[int] | None = None) -> Table:
        """The values at full precision, in the order shown."""
        columns = range(len(self.columns)) if columns is None else columns
        chosen = self.rows if rows is None else [self.rows[row] for row in rows]
        values = [[self.value(row, column) for column in columns] for row in chosen]
        return Table(tuple(self.columns[column] for column in columns), values)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.beginResetModel()
        self._order = column, order
        self.rows = self._sorted()
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        row, column = self.rows[index.row()], index.column()
        if role == DISPLAY:
            return self.text(row, column)
        if role == ALIGNMENT:
            return None if isinstance(self.shown_value(row, column), str) else _RIGHT
        return self.extra(row, column, role)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if role not in (DISPLAY, TOOLTIP) or orientation != Qt.Orientation.Horizontal:
            return None
        name = self.columns[section] if section < len(self.columns) else ""
        if role == DISPLAY:
            return self.titles.get(name, name)
        exported = tr("Copied and exported as “{0}”.").format(name) if name in self.titles else ""
        return tooltip(self.meanings.get(name, ""), exported)

    def _sorted(self) -> Sequence[Any]:
        """Numbers before text, and blanks last in either direction."""
        column, order = self._order
        if not 0 <= column < len(self.columns):
            return self._unsorted
        pairs = [(self.sort_value(row, column), row) for row in self._unsorted]
        known = [pair for pair in pairs if not is_blank(pair[0])]
        known.sort(key=lambda pair: _sort_key(pair[0]), reverse=order == Qt.SortOrder.DescendingOrder)
        return [row for _, row in known] + [row for value, row in pairs if is_blank(value)]


def _sort_key(value: Value) -> tuple[float, str]:
    return (float("inf"), value.casefold()) if isinstance(value, str) else (value or 0.0, "")


class TableView(QTableView):
    def __init__(self, name: str, model: RowsModel | None = None) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.rows_model = model or RowsModel()
        self.setModel(self.rows_model)
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSortIndicatorClearable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)

    def show_table(self, table: Table, least: int = 8) -> None:
        self.rows_model.set_rows(table.columns, table.rows)
        self.fit_columns(least)

    def fit_columns(self, least: int = 8) -> None:
        """From a sample of the rows, since measuring them all is slow."""
        model, advance = self.rows_model, self.fontMetrics().horizontalAdvance
        sample = model.rows[:: len(model.rows) // 15 + 1]
        for column, name in enumerate(model.columns):
            heading = model.titles.get(name, name)
            longest = max(["0" * least, *(model.text(row, column) for row in sample)], key=len)
            self.setColumnWidth(column, min(max(advance(longest) + 16, advance(heading) + 26), 420))

    def copy(self) -> None:
        """The selected cells; with their headings when whole columns are selected."""
        ranges = list(self.selectionModel().selection())  # type: ignore[call-overload]
        rows = sorted({row for each in ranges for row in range(each.top(), each.bottom() + 1)})
        columns = sorted({column for each in ranges for column in range(each.left(), each.right() + 1)})
        if rows:
            copy_to_clipboard(self.rows_model.table(rows, columns), headings=len(rows) == len(self.rows_model.rows) > 1)

    def copy_table(self) -> None:
        copy_to_clipboard(self.rows_model.table(), headings=True)

    def fill_menu(self, menu: QMenu) -> None:
        menu.addAction(tr("Copy"), self.copy)
        menu.addAction(tr("Copy Whole Table"), self.copy_table)
        menu.addAction(tr("Export Table…"), self.export)

    def export(self) -> None:
        table = self.rows_model.table()
        exporter_of(self).export_tables(self.accessibleName(), lambda: {self.accessibleName(): table})

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.fill_menu(menu)
        menu.popup(event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        for keys, action in self.shortcuts().items():
            # The key that a Mac labels “delete” is Backspace.
            if event.matches(keys) or (keys == QKeySequence.StandardKey.Delete and event.key() == Qt.Key.Key_Backspace):
                action()
                return
        super().keyPressEvent(event)

    def shortcuts(self) -> dict[QKeySequence.StandardKey, Callable[[], None]]:
        return {QKeySequence.StandardKey.Copy: self.copy}


def copy_to_clipboard(table: Table, headings: bool) -> None:
    rows = [table.columns, *table.rows] if headings else table.rows
    QGuiApplication.clipboard().setText(to_clipboard_text(rows, decimal_mark()))
