"""Tables that can be typed into, pasted into and cleared, as in a spreadsheet."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtGui import QGuiApplication, QKeySequence
from PySide6.QtWidgets import QLineEdit, QMenu, QStyledItemDelegate, QWidget

from mmsdesk.files.export.tables import from_clipboard_text
from mmsdesk.gui import theme
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import Text, in_words, short_text, tooltip, tr
from mmsdesk.gui.widgets.tables import TOOLTIP, Index, Role, RowsModel, TableView
from mmsdesk.model.errors import InputError
from mmsdesk.study.state import State

EDIT, _BACKGROUND = Role.EditRole, Role.BackgroundRole
Place = tuple[int, int]  # A row of the data, and a column.


class GridModel(RowsModel):
    """A row is the index of a row of the data. Every change is one undoable edit."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.faults: Mapping[Place, Text] = {}

    def parsed(self, text: str, column: int) -> Any:
        raise NotImplementedError

    def with_cells(self, state: State, cells: Mapping[Place, Any]) -> State:
        raise NotImplementedError

    def with_row_after(self, state: State, row: int) -> State:
        raise NotImplementedError

    def without_rows(self, state: State, rows: set[int]) -> State:
        raise NotImplementedError

    def is_label(self, column: int) -> bool:
        """Clearing cells spares these."""
        raise NotImplementedError

    def extra(self, row: int, column: int, role: int) -> Any:
        if role == EDIT:
            return short_text(self.value(row, column), 15)
        if role in (_BACKGROUND, TOOLTIP) and (fault := self.faults.get((row, column))):
            return tooltip(fault) if role == TOOLTIP else theme.colour(theme.STATUS_COLOURS["failed"], 0.35)
        return None

    def setData(self, index: Index, value: Any, role: int = EDIT) -> bool:
        unchanged = value == self.data(index, EDIT)
        return unchanged or self.enter(tr("Edit Data"), {(index.row(), index.column()): str(value)})

    def enter(self, label: str, texts: Mapping[Place, str]) -> bool:
        """Put texts into cells as shown, all or none. Rows past the end are added."""

        def change(state: State) -> State:
            cells = {}
            for (shown, column), text in texts.items():
                if column >= len(self.columns):
                    raise InputError(tr("The pasted cells do not fit: they reach past the last column."))
                try:
                    cells[self.rows[shown] if shown < len(self.rows) else shown, column] = self.parsed(text, column)
                except InputError as error:
                    place = tr("Row {0}, under {1}: {2} Nothing was changed.")
                    raise InputError(place.format(shown + 1, self.columns[column], in_words(error.message))) from None
            return self.with_cells(state, cells)

        return bool(self.columns) and self.session.edit(label, change)


class _Typing(QStyledItemDelegate):
    def setEditorData(self, editor: QWidget, index: Index) -> None:
        # Results that arrive must not wipe what the user is typing.
        if not (isinstance(editor, QLineEdit) and editor.isModified()):
            super().setEditorData(editor, index)


class EditableGrid(TableView):
    def __init__(self, name: str, model: GridModel) -> None:
        super().__init__(name, model)
        self.data_model = model
        self.setItemDelegate(_Typing(self))
        model.modelReset.connect(lambda: self.fit_columns(least=7))

    def paste(self) -> None:
        block = from_clipboard_text(QGuiApplication.clipboard().text())
        selected = self._selected_cells()
        if not block or not selected:
            return
        top, left = min(selected)
        if [cell.strip() for cell in block[0]] == list(self.data_model.columns[left : left + len(block[0])]):
            block = block[1:]  # Our own headings, copied with the cells.
        if len(block) == 1 and len(block[0]) == 1:
            texts = dict.fromkeys(selected, block[0][0])
        else:
            texts = {(top + r, left + c): text for r, cells in enumerate(block) for c, text in enumerate(cells)}
        self.data_model.enter(tr("Paste"), texts)

    def clear_cells(self) -> None:
        cells = [cell for cell in self._selected_cells() if not self.data_model.is_label(cell[1])]
        self.data_model.enter(tr("Clear Cells"), dict.fromkeys(cells, ""))

    def insert_row(self) -> None:
        model = self.data_model
        if rows := self._selected_rows():
            model.session.edit(tr("Insert Row"), lambda state: model.with_row_after(state, max(rows)))

    def delete_rows(self) -> None:
        model = self.data_model
        if rows := self._selected_rows():
            model.session.edit(tr("Delete Rows"), lambda state: model.without_rows(state, rows))

    def fill_menu(self, menu: QMenu) -> None:
        super().fill_menu(menu)
        menu.addSeparator()
        menu.addAction(tr("Paste"), self.paste)
        menu.addAction(tr("Clear"), self.clear_cells)
        menu.addAction(tr("Insert Row Below"), self.insert_row)
        menu.addAction(tr("Delete Rows"), self.delete_rows)

    def shortcuts(self) -> dict[QKeySequence.StandardKey, Callable[[], None]]:
        keys = QKeySequence.StandardKey
        return {**super().shortcuts(), keys.Paste: self.paste, keys.Delete: self.clear_cells}

    def _selected_cells(self) -> list[Place]:
        return [(index.row(), index.column()) for index in self.selectedIndexes()]

    def _selected_rows(self) -> set[int]:
        return {self.data_model.rows[row] for row, _ in self._selected_cells()}
