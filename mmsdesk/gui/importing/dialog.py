"""The import dialog: the file as it is, what is made of it, and the means to change that."""

import html
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHeaderView,
    QProgressBar,
    QPushButton,
    QTabBar,
    QTextBrowser,
    QWidget,
)

from mmsdesk.files.options import ImportOptions, Remark, RoleChoice
from mmsdesk.fitting.result import Job
from mmsdesk.fitting.settings import Settings
from mmsdesk.gui import theme
from mmsdesk.gui.figures.schedules import Appearance, fit_figure
from mmsdesk.gui.figures.spec import Figure
from mmsdesk.gui.figures.view import FigureView
from mmsdesk.gui.importing.options_panel import OptionsPanel
from mmsdesk.gui.importing.raw_sheet import RawSheet, colour_key
from mmsdesk.gui.text import menu_text, tr
from mmsdesk.gui.widgets.layouts import column, fill, row, scrolling, splitter
from mmsdesk.gui.widgets.tables import RowsModel, TableView
from mmsdesk.gui.worker import Task, Worker
from mmsdesk.model.schedule import Schedule
from mmsdesk.model.table import Value
from mmsdesk.study.opening import Import

_LANE = "preview"


class _Schedules(RowsModel):
    def value(self, row: Schedule, column: int) -> Value:
        if column == 0:
            return row.name
        if column == 1:
            return f"{row.ages[0].label} … {row.ages[-1].label}" if row.ages else ""
        return {"counts": tr("counts"), "rates": tr("rates"), "proportions": tr("migrants only")}[row.kind]


class ImportDialog(QDialog):
    imported = Signal(object)  # The Import that the user accepted.

    def __init__(self, parent: QWidget, worker: Worker, found: Import) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(tr("Import {0}").format(found.title))
        self._worker, self.found = worker, found
        self.sheet = RawSheet()
        self._tabs = QTabBar(shape=QTabBar.Shape.RoundedSouth, expanding=False, drawBase=False)
        for grid in found.cells.grids:
            self._tabs.addTab(menu_text(grid.sheet))
        self._tabs.setVisible(len(found.cells.grids) > 1)
        self.choices = OptionsPanel()
        self.schedules = TableView(tr("Schedules found"), _Schedules())
        self.schedules.setSelectionBehavior(TableView.SelectionBehavior.SelectRows)
        self.schedules.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.plot = FigureView(tr("Preview of the selected schedule"))
        self.notes = QTextBrowser()
        self.notes.setAccessibleName(tr("What was set aside or assumed"))
        self._progress = QProgressBar(textVisible=False, maximum=100)
        self._progress.setFixedSize(200, 12)
        self._progress.hide()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton("", QDialogButtonBox.ButtonRole.AcceptRole)
        start_again = QPushButton(tr("Start Again"), autoDefault=False)

        raw = column(colour_key(), self.sheet, self._tabs, stretch=self.sheet)
        above = splitter("import-above", (raw, 880), (scrolling(self.choices), 340))
        below = splitter("import-below", (self.schedules, 480), (self.plot, 330), (self.notes, 420))
        body = splitter("import", (above, 370), (below, 230), vertical=True)
        fill(self, column(body, row(start_again, self._progress, None, buttons), stretch=body, margin=8))
        self.resize(min(1400, parent.width() - 50), min(860, parent.height() - 50))

        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        start_again.clicked.connect(self._start_again)
        self.accepted.connect(lambda: self.imported.emit(self.found))
        self.finished.connect(lambda: worker.cancel(_LANE))
        self.choices.changed.connect(self._revise)
        self.choices.refused.connect(self._show_notes)
        self.sheet.assigned.connect(self._assign)
        self._tabs.currentChanged.connect(self._show_sheet)
        self.schedules.selectionModel().currentRowChanged.connect(self._show_schedule)
        worker.activity_changed.connect(self._show_progress)
        self._present(found)
        if tables := found.examination.tables:  # Past a long title, to where the table starts.
            start = self.sheet.raw.index(max(0, tables[0][1].top - 2), 0)
            QTimer.singleShot(0, self, lambda: self.sheet.scrollTo(start, RawSheet.ScrollHint.PositionAtTop))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Return in a text box applies that box; it must not import before the preview has caught up.
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter) or not hasattr(
            self.focusWidget(), "cursorPosition"
        ):
            super().keyPressEvent(event)

    def _start_again(self) -> None:
        self.choices.ages.clear()
        self._revise(ImportOptions())

    def _revise(self, options: ImportOptions) -> None:
        self.choices.options = options
        self.import_button.setEnabled(False)
        self._worker.submit(_LANE, partial(_revised, self.found, options), self._present, self._show_notes)

    def _assign(self, field: str, positions: list[int], role: str | None) -> None:
        sheet, options = self.found.cells.grids[self._tabs.currentIndex()].sheet, self.choices.options
        touched = set(positions)
        kept = [each for each in getattr(options, field) if each.sheet != sheet or each.position not in touched]
        added = [RoleChoice(sheet, position, role) for position in positions] if role else []
        self._revise(replace(options, **{field: (*kept, *added)}))  # type: ignore[arg-type]

    def _present(self, found: Import) -> None:
        self.found = found
        reading, tables = found.examination.reading, found.examination.tables
        self.choices.present(found)
        used, sheets = [grid.sheet for grid, _ in tables], [grid.sheet for grid in found.cells.grids]
        if used and sheets[self._tabs.currentIndex()] not in used:
            self._tabs.setCurrentIndex(sheets.index(used[0]))
        self._show_sheet()
        schedules = reading.schedules if reading else ()
        self.schedules.rows_model.set_rows((tr("Schedule"), tr("Ages"), tr("Data")), schedules)
        self.schedules.fit_columns()
        self.schedules.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        if not self.schedules.currentIndex().isValid():
            self.schedules.selectRow(0)
        self._show_schedule()
        self._show_notes(found.examination.problem)
        count = len(schedules)
        self.import_button.setText(tr("Import 1 Schedule") if count == 1 else tr("Import {0} Schedules").format(count))
        self.import_button.setEnabled(found.examination.problem is None)
        self.import_button.setDefault(True)

    def _show_sheet(self) -> None:
        grid = self.found.cells.grids[self._tabs.currentIndex()]
        self.sheet.raw.present(grid, [each for own, each in self.found.examination.tables if own.sheet == grid.sheet])

    def _show_schedule(self) -> None:
        rows, index = self.schedules.rows_model.rows, self.schedules.currentIndex().row()
        job = Job(rows[index], Settings()) if 0 <= index < len(rows) else None
        self.plot.show_figure(fit_figure(job, None, Appearance(residuals=False)) if job else Figure())

    def _show_notes(self, problem: object = None) -> None:
        reading = self.found.examination.reading
        notes = sorted(reading.notes if reading else (), key=lambda note: isinstance(note, Remark))
        marked = [("failed", "✕", str(problem))] if problem else []
        marked += [("pending", "●", note) if isinstance(note, Remark) else ("warning", "▲", note) for note in notes]
        lines = [
            f'<p style="margin:3px"><font color="{theme.STATUS_COLOURS[status]}">{sign}</font> {html.escape(text)}</p>'
            for status, sign, text in marked[:200]
        ]
        self.notes.setHtml("".join(lines) or tr("Nothing was set aside or assumed."))

    def _show_progress(self) -> None:
        task = self._worker.tasks.get(_LANE)
        self._progress.setVisible(task is not None)
        self._progress.setValue(int(100 * task.fraction) if task else 0)


def _revised(found: Import, options: ImportOptions, task: Task) -> Import:
    return found.revised(options, task.progress)
