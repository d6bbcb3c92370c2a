"""A figure with its notes and tables, worked out on the worker. Every page but Fit shows its results so."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtWidgets import QSizePolicy, QStackedWidget, QTabWidget, QWidget

from mmsdesk.gui.exporting import exporter_of
from mmsdesk.gui.figures.picking import highlighted, owner_at
from mmsdesk.gui.figures.spec import Figure
from mmsdesk.gui.figures.view import FigureView
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import Text, in_words, menu_text, tr
from mmsdesk.gui.widgets.layouts import column, fill, splitter
from mmsdesk.gui.widgets.messages import ElidedLabel, Notes, plain_label
from mmsdesk.gui.widgets.tables import TableView
from mmsdesk.gui.worker import Task
from mmsdesk.model.errors import InputError
from mmsdesk.model.table import Table


class Outcome(NamedTuple):
    figure: Figure
    tables: Mapping[str, Table]  # By title.
    notes: Sequence[Text] = ()
    warnings: Sequence[Text] = ()


class OutcomeView(QWidget):
    row_chosen = Signal(QModelIndex)

    def __init__(self, session: Session, name: str) -> None:
        """`name` is also the worker's lane."""
        super().__init__()
        self._session, self._name = session, name
        self.outcome: Outcome | None = None
        self.view = FigureView(tr("Figure"))
        self.notes = Notes(lines=2)
        self.readout = ElidedLabel()
        self.tabs = QTabWidget(documentMode=True)
        self.readout.setFixedWidth(320)
        self.readout.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.tabs.setCornerWidget(self.readout)
        self.tables: list[TableView] = []
        self.message = plain_label(wrap=True, scale=1.15)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.message.setMargin(40)
        above = column(self.view, self.notes, stretch=self.view)
        self._results = splitter(name, (above, 450), (self.tabs, 170), vertical=True)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.message)
        self._stack.addWidget(self._results)
        fill(self, self._stack)
        self.view.hovered.connect(lambda *place: self.readout.set_text(self._owner_at(*place) or ""))
        self.view.clicked.connect(lambda *place: self._select(self._owner_at(*place)))
        session.selected.connect(self._draw)

    def compute(self, work: Callable[[Task], Outcome]) -> None:
        """An InputError is shown in place of the results."""
        self.mark_outdated()
        self._session.worker.submit(self._name, work, self.present, self.refuse)

    def mark_outdated(self) -> None:
        self._session.worker.cancel(self._name)
        self.outcome = None
        self.tabs.setEnabled(False)
        self.readout.set_text(tr("Working… What is shown is out of date."))
        self.message.setText(self.message.text() or tr("Working…"))

    def present(self, outcome: Outcome) -> None:
        self.outcome = outcome
        self._stack.setCurrentWidget(self._results)
        self.readout.set_text("")
        self.notes.present(outcome.warnings, outcome.notes)
        self.notes.setVisible(bool(outcome.warnings or outcome.notes))
        while len(self.tables) < len(outcome.tables):
            self.tables.append(TableView(""))
            self.tables[-1].clicked.connect(self._select_row)
            self.tables[-1].activated.connect(self._select_row)
            self.tabs.addTab(self.tables[-1], "")
        for index, view in enumerate(self.tables):
            self.tabs.setTabVisible(index, index < len(outcome.tables))
            title, table = list(outcome.tables.items())[index] if index < len(outcome.tables) else ("", Table((), ()))
            self.tabs.setTabText(index, menu_text(tr(title)))
            view.setAccessibleName(tr(title))
            view.show_table(table)
            view.horizontalScrollBar().setValue(0)
        self.tabs.setEnabled(True)
        self._draw()

    def refuse(self, reason: InputError | Text) -> None:
        self._session.worker.cancel(self._name)
        self.outcome = None
        self.message.setText(in_words(reason.message if isinstance(reason, InputError) else reason))
        self._stack.setCurrentWidget(self.message)

    def export_tables(self) -> None:
        if outcome := self.outcome:
            exporter_of(self).export_tables(next(iter(outcome.tables), ""), lambda: outcome.tables)

    def _draw(self) -> None:
        if self.outcome is not None:
            figure, current = self.outcome.figure, self._session.current
            self.view.show_figure(highlighted(figure, current.schedule.name) if current else figure)

    def _owner_at(self, pane: int, x: float, y: float) -> str | None:
        if pane < 0 or self.outcome is None:
            return None
        return owner_at(self.view.figure.panes[pane], x, y, self.view.plots[pane].vb.viewPixelSize())

    def _select_row(self, index: QModelIndex) -> None:
        model = self.tables[self.tabs.currentIndex()].rows_model
        self.row_chosen.emit(index)
        if "schedule" in model.columns:
            self._select(model.rows[index.row()][list(model.columns).index("schedule")])

    def _select(self, name: object) -> None:
        if entry := next((each for each in self._session.state.entries if each.schedule.name == name), None):
            self._session.select(entry.id)
