"""A sheet as it is in the file, coloured by what each row and column is taken to be."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QCursor
from PySide6.QtWidgets import QMenu, QTableView

from mmsdesk.files.formats.grid import Grid
from mmsdesk.files.layouts.layout import ColumnRole, Layout, RowRole
from mmsdesk.gui import theme
from mmsdesk.gui.text import tooltip, tr
from mmsdesk.gui.widgets.tables import DISPLAY, TOOLTIP, Index, Role
from mmsdesk.model.places import column_letters

AnyRole = ColumnRole | RowRole
_ROOT = QModelIndex()
_BACKGROUND, _FOREGROUND = Role.BackgroundRole, Role.ForegroundRole
_COLOURS: dict[AnyRole, str] = {
    ColumnRole.AGE: "#E69F00",
    ColumnRole.WIDTH: "#E69F00",
    RowRole.AGES: "#E69F00",
    ColumnRole.KEY: "#CC79A7",
    ColumnRole.NAME: "#CC79A7",
    ColumnRole.VALUES: "#56B4E9",
    ColumnRole.MIGRANTS: "#56B4E9",
    ColumnRole.RATE: "#56B4E9",
    ColumnRole.POPULATION: "#009E73",
    RowRole.HEADER: "#8C8C8C",
}


def role_names() -> dict[AnyRole, str]:
    return {
        ColumnRole.AGE: tr("ages"),
        ColumnRole.WIDTH: tr("group widths"),
        ColumnRole.KEY: tr("key"),
        ColumnRole.NAME: tr("schedule names"),
        ColumnRole.VALUES: tr("values"),
        ColumnRole.MIGRANTS: tr("migrants"),
        ColumnRole.POPULATION: tr("population"),
        ColumnRole.RATE: tr("rates"),
        ColumnRole.IGNORED: tr("set aside"),
        RowRole.HEADER: tr("heading"),
        RowRole.AGES: tr("ages"),
        RowRole.DATA: tr("data"),
        RowRole.IGNORED: tr("set aside"),
    }


def colour_key(column_roles: Sequence[ColumnRole]) -> str:
    """Return the line of HTML that explains the colours."""
    shown: list[AnyRole] = [RowRole.HEADER, ColumnRole.KEY, ColumnRole.AGE, ColumnRole.VALUES]
    shown += [ColumnRole.POPULATION] * (ColumnRole.POPULATION in column_roles)
    names = role_names()
    keys = " &nbsp; ".join(f'<span style="color:{_COLOURS[role]}">■</span> {names[role]}' for role in shown)
    return f"{keys} &nbsp; – {tr('click a column letter or a row number to change its role')}"


class RawModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.grid: Grid | None = None
        self._layouts: Sequence[Layout] = ()
        self._table_of_row = np.zeros(0, dtype=int)
        self._names = role_names()
        # The roles that this kind of table has. Values of any other role are shown as just values.
        self.column_roles: Sequence[ColumnRole] = tuple(ColumnRole)

    def present(self, grid: Grid, layouts: Sequence[Layout]) -> None:
        same = grid is self.grid
        if not same:
            self.beginResetModel()
        self.grid, self._layouts = grid, layouts
        self._table_of_row = np.full(len(grid.codes), -1)
        for number, layout in reversed(list(enumerate(layouts))):  # Stacked tables may share a heading.
            span = self._table_of_row[layout.top : layout.top + len(layout.rows)]
            span[[role is not RowRole.IGNORED for role in layout.rows]] = number
        if same:
            self.layoutChanged.emit()
        else:
            self.endResetModel()

    def row_role(self, row: int) -> RowRole:
        layout = self._layout(row)
        return RowRole.IGNORED if layout is None else layout.rows[row - layout.top]

    def column_role(self, column: int) -> ColumnRole:
        roles = (layout.columns[column] for layout in self._layouts)
        used = (self._shown(role) for role in roles if role is not ColumnRole.IGNORED)
        return next(used, ColumnRole.IGNORED)

    def cell_role(self, row: int, column: int) -> AnyRole:
        if (layout := self._layout_of_cell(row, column)) is None:
            return ColumnRole.IGNORED
        role = layout.rows[row - layout.top]
        if role is RowRole.AGES and layout.columns[column] in (ColumnRole.KEY, ColumnRole.NAME):
            return RowRole.HEADER
        return self._shown(layout.columns[column]) if role is RowRole.DATA else role

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if self.grid is None or parent.isValid() else self.grid.codes.shape[0]

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if self.grid is None or parent.isValid() else self.grid.codes.shape[1]

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        row, column = index.row(), index.column()
        if role in (DISPLAY, TOOLTIP) and self.grid is not None:
            text, layout = self.grid.text(row, column), self._layout_of_cell(row, column)
            if layout is not None and (repair := layout.repairs.get((row, column))):
                text = f"{text} → {repair}"
            return text if role == DISPLAY else tooltip(text)
        if role == _BACKGROUND and (tint := _COLOURS.get(self.cell_role(row, column))):
            return theme.colour(tint, 0.28)
        if role == _FOREGROUND and self.cell_role(row, column) is ColumnRole.IGNORED:
            return QColor("#8C8C8C")
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if role != DISPLAY:
            return None
        if orientation == Qt.Orientation.Horizontal:
            return f"{column_letters(section)} · {self._names[self.column_role(section)]} ▾"
        return f"{section + 1} · {self._names[self.row_role(section)]}"

    def _shown(self, role: ColumnRole) -> ColumnRole:
        if role in self.column_roles:
            return role
        return ColumnRole.KEY if role is ColumnRole.NAME else ColumnRole.VALUES

    def _layout(self, row: int) -> Layout | None:
        return None if self._table_of_row[row] < 0 else self._layouts[self._table_of_row[row]]

    def _layout_of_cell(self, row: int, column: int) -> Layout | None:
        """Find the first table that uses a cell. Tables that stand side by side share their rows."""
        first = self._table_of_row[row]
        for layout in self._layouts[first:] if first >= 0 else ():
            at = row - layout.top
            has_row = 0 <= at < len(layout.rows) and layout.rows[at] is not RowRole.IGNORED
            if has_row and layout.columns[column] is not ColumnRole.IGNORED:
                return layout
        return None


class RawSheet(QTableView):
    # The field of ImportOptions, the rows or columns, and their role (None: as guessed).
    assigned = Signal(str, object, object)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(tr("The file's cells"))
        self.raw = RawModel()
        self.setModel(self.raw)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.verticalHeader().setFixedWidth(self.fontMetrics().horizontalAdvance("00000 · set aside") + 8)
        self.horizontalHeader().setDefaultSectionSize(self.fontMetrics().horizontalAdvance("AA · population ▾") + 10)
        self.horizontalHeader().sectionClicked.connect(lambda at: self.role_menu(True, at).popup(QCursor.pos()))
        self.verticalHeader().sectionClicked.connect(lambda at: self.role_menu(False, at).popup(QCursor.pos()))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._cell_menu)

    def role_menu(self, is_column: bool, position: int) -> QMenu:
        """Return the menu of roles for a row or column, and for any others selected with it."""
        ranges = list(self.selectionModel().selection())  # type: ignore[call-overload]
        spans = [range(r.left(), r.right() + 1) if is_column else range(r.top(), r.bottom() + 1) for r in ranges]
        positions = sorted({each for span in spans for each in span})
        positions = positions if position in positions else [position]
        current = self.raw.column_role(position) if is_column else self.raw.row_role(position)
        assign = partial(self.assigned.emit, "column_roles" if is_column else "row_roles", positions)
        menu = QMenu(tr("Column Holds") if is_column else tr("Row Holds"), self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for role, name in role_names().items():
            if role in (self.raw.column_roles if is_column else tuple(RowRole)):
                action = menu.addAction(name.capitalize())
                action.triggered.connect(lambda _=False, role=role: assign(role.value))
                action.setCheckable(True)
                action.setChecked(role is current)
        menu.addSeparator()
        menu.addAction(tr("As Guessed"), lambda: assign(None))
        return menu

    def _cell_menu(self) -> None:
        """Offer the same choices from the keyboard's menu key or a right click."""
        if (index := self.currentIndex()).isValid():
            menu = QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            menu.addMenu(self.role_menu(True, index.column()))
            menu.addMenu(self.role_menu(False, index.row()))
            menu.popup(self.viewport().mapToGlobal(self.visualRect(index).center()))
