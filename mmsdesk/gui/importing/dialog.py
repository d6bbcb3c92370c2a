"""The import dialog: the file as it is, what is made of it, and the means to change that."""

import html
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHeaderView,
    QLabel,
    QProgressBar,
    QPushButton,
    QTabBar,
    QTextBrowser,
    QWidget,
)

from mmsdesk.files.options import NO_OPTIONS, ImportOptions, RoleChoice
from mmsdesk.files.progress import part
from mmsdesk.files.questions import Question
from mmsdesk.files.views.view import View
from mmsdesk.gui import theme
from mmsdesk.gui.figures.spec import Figure
from mmsdesk.gui.figures.view import FigureView
from mmsdesk.gui.importing.options_panel import OptionsPanel
from mmsdesk.gui.importing.preview import PartsModel, preview_figure
from mmsdesk.gui.importing.question import AnswerCard, QuestionPanel
from mmsdesk.gui.importing.raw_sheet import RawSheet, colour_key
from mmsdesk.gui.text import in_words, menu_text, tr
from mmsdesk.gui.widgets.layouts import column, fill, row, scrolling, splitter
from mmsdesk.gui.widgets.tables import TableView
from mmsdesk.gui.worker import Task, Worker
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Grade, Message
from mmsdesk.study.opening import Import

_LANE = "preview"
_MOST_NOTES = 200
# The colour and the sign of each grade of message.
_MARKS = {Grade.ERROR: ("failed", "✕"), Grade.WARNING: ("warning", "▲"), Grade.NOTE: ("pending", "●")}


class ImportDialog(QDialog):
    """Serves every kind of table. The import's view decides the preview and the options.

    `kinds` are the views that the user may choose between, each with its name.
    """

    imported = Signal(object)  # The Import that the user accepted.

    def __init__(
        self,
        parent: QWidget,
        worker: Worker,
        found: Import[Any],
        kinds: Mapping[View[Any], str] | None = None,
    ) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(tr("Import {0}").format(found.title))
        self._worker, self.found, self._view = worker, found, found.view
        self.question = QuestionPanel()
        self.sheet = RawSheet()
        self._tabs = QTabBar(shape=QTabBar.Shape.RoundedSouth, expanding=False, drawBase=False)
        for grid in found.cells.grids:
            self._tabs.addTab(menu_text(grid.sheet))
        self._tabs.setVisible(len(found.cells.grids) > 1)
        self.choices = OptionsPanel(kinds or {})
        self.parts = TableView(tr("What was found"), PartsModel())
        self.parts.setSelectionBehavior(TableView.SelectionBehavior.SelectRows)
        self.parts.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.plot = FigureView(tr("Preview of the selected line"))
        self.notes = QTextBrowser()
        self.notes.setAccessibleName(tr("What was set aside or assumed"))
        self._progress = QProgressBar(textVisible=False, maximum=100)
        self._progress.setFixedSize(200, 12)
        self._progress.hide()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton("", QDialogButtonBox.ButtonRole.AcceptRole)
        start_again = QPushButton(tr("Start Again"), autoDefault=False)

        self._colour_key = QLabel()
        raw = column(self._colour_key, self.sheet, self._tabs, stretch=self.sheet)
        above = splitter("import-above", (raw, 880), (scrolling(self.choices), 340))
        self._below = splitter("import-below", (self.parts, 480), (self.plot, 330), (self.notes, 420))
        reading = splitter("import", (above, 370), (self._below, 230), vertical=True)
        body = splitter("import-question", (self.question, 370), (reading, 230), vertical=True)
        fill(self, column(body, row(start_again, self._progress, None, buttons), stretch=body, margin=8))
        self.resize(min(1400, parent.width() - 50), min(860, parent.height() - 50))

        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        start_again.clicked.connect(self._start_again)
        self.accepted.connect(lambda: self.imported.emit(self.found))
        self.finished.connect(lambda: worker.cancel(_LANE))
        self.question.answered.connect(self._answer)
        self.choices.changed.connect(self._revise)
        self.choices.kind.chosen.connect(self._change_view)
        self.choices.refused.connect(self._refuse)
        self.sheet.assigned.connect(self._assign)
        self._tabs.currentChanged.connect(self._show_sheet)
        self.parts.selectionModel().currentRowChanged.connect(self._show_part)
        worker.activity_changed.connect(self._show_progress)
        self._present(found)
        if tables := found.examination.findings.tables:  # Past a long title, to where the table starts.
            start = self.sheet.raw.index(max(0, tables[0].layout.top - 2), 0)
            QTimer.singleShot(0, self, lambda: self.sheet.scrollTo(start, RawSheet.ScrollHint.PositionAtTop))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Return in a text box applies that box; it must not import before the preview has caught up.
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter) or not hasattr(
            self.focusWidget(), "cursorPosition"
        ):
            super().keyPressEvent(event)

    def _start_again(self) -> None:
        self.choices.ages.clear()
        self._revise(NO_OPTIONS)

    def _change_view(self, view: View[Any]) -> None:
        self._view = view
        self._start_again()

    def _revise(self, options: ImportOptions) -> None:
        self.choices.options = options
        self.import_button.setEnabled(False)
        work = partial(_revised, self.found, self._view, options)
        self._worker.submit(_LANE, work, self._present, self._refuse)

    def _assign(self, field: str, positions: list[int], role: str | None) -> None:
        sheet, options = self.found.cells.grids[self._tabs.currentIndex()].sheet, self.choices.options
        touched = set(positions)
        kept = [each for each in getattr(options, field) if each.sheet != sheet or each.position not in touched]
        added = [RoleChoice(sheet, position, role) for position in positions] if role else []
        self._revise(replace(options, **{field: (*kept, *added)}))  # type: ignore[arg-type]

    def _present(self, found: Import[Any]) -> None:
        self.found = found
        reading, tables = found.examination.reading, found.examination.findings.tables
        self.choices.present(found)
        self.sheet.raw.column_roles = found.view.column_roles
        self._colour_key.setText(colour_key(found.view.column_roles))
        used = [table.grid.sheet for table in tables]
        sheets = [grid.sheet for grid in found.cells.grids]
        if used and sheets[self._tabs.currentIndex()] not in used:
            self._tabs.setCurrentIndex(sheets.index(used[0]))
        self._show_sheet()
        parts = found.view.preview(reading.content) if reading else ()
        self.parts.rows_model.set_rows((tr("Name"), tr("Ages"), tr("Data")), parts)
        self.parts.fit_columns()
        self.parts.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        if not self.parts.currentIndex().isValid():
            self.parts.selectRow(0)
        self._show_part()
        self._show_notes(found.examination.problem)
        self.import_button.setText(in_words(found.view.import_label(len(parts))))
        self.import_button.setEnabled(found.examination.problem is None)
        self.import_button.setDefault(True)
        self._ask(found.examination.question)

    def _ask(self, question: Question | None) -> None:
        """Put the reader's question, if it has one, in place of what was found."""
        self.question.present(question)
        self._below.setVisible(question is None)
        if cards := self.question.cards:
            self.import_button.setText(tr("Import"))
            cards[0].button.setFocus()
            self._worker.submit(_LANE, partial(_preview_answers, self.found, cards))

    def _answer(self, card: AnswerCard) -> None:
        if card.found is None:
            self._revise(card.answer.applied_to(self.found.options))
        else:
            self._worker.cancel(_LANE)
            self._present(card.found)

    def _show_sheet(self) -> None:
        grid = self.found.cells.grids[self._tabs.currentIndex()]
        tables = self.found.examination.findings.tables
        self.sheet.raw.present(grid, [each.layout for each in tables if each.grid.sheet == grid.sheet])

    def _show_part(self) -> None:
        rows, index = self.parts.rows_model.rows, self.parts.currentIndex().row()
        self.plot.show_figure(preview_figure(rows[index]) if 0 <= index < len(rows) else Figure())

    def _refuse(self, error: InputError) -> None:
        self._show_notes(error.message)

    def _show_notes(self, problem: Message | None) -> None:
        reading = self.found.examination.reading
        notes = [problem.graded(Grade.ERROR)] if problem else []
        notes += sorted(reading.notes if reading else (), key=lambda note: note.grade is Grade.NOTE)
        lines = []
        for note in notes[:_MOST_NOTES]:
            status, sign = _MARKS[note.grade]
            mark = f'<font color="{theme.STATUS_COLOURS[status]}">{sign}</font>'
            lines.append(f'<p style="margin:3px">{mark} {html.escape(in_words(note))}</p>')
        self.notes.setHtml("".join(lines) or tr("Nothing was set aside or assumed."))

    def _show_progress(self) -> None:
        task = self._worker.tasks.get(_LANE)
        self._progress.setVisible(task is not None)
        self._progress.setValue(int(100 * task.fraction) if task else 0)


def _revised(found: Import[Any], view: View[Any], options: ImportOptions, task: Task) -> Import[Any]:
    return found.revised(view, options, task.progress)


def _preview_answers(found: Import[Any], cards: Sequence[AnswerCard], task: Task) -> None:
    for done, card in enumerate(cards):
        progress = part(task.progress, done / len(cards), (done + 1) / len(cards))
        options = card.answer.applied_to(found.options)
        try:
            task.deliver(card.present, found.revised(found.view, options, progress))
        except InputError as error:  # With another encoding, the file itself may be refused.
            task.deliver(card.summary.setText, in_words(error.message))
