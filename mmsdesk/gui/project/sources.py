"""The ways of getting a table of regions into the study."""

from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from mmsdesk.files.views.regions import REGIONS
from mmsdesk.files.views.view import Reading
from mmsdesk.files.views.yearly import YEARLY, YearlyView
from mmsdesk.gui.importing.model_names import model_names
from mmsdesk.gui.importing.table_source import TableSource, small_button
from mmsdesk.gui.project.template import TemplateDialog
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import tr
from mmsdesk.projection.regions import RegionTable
from mmsdesk.projection.yearly.table import InputTable
from mmsdesk.study.examples import REGIONS_EXAMPLE, YEARLY_EXAMPLE, Example
from mmsdesk.study.opening import Import, projection_view, read_projection_example, with_regions, with_regions_example
from mmsdesk.study.sections.project.inputs import (
    ProjectInputs,
    change_project,
    change_yearly,
    with_table,
    with_yearly_table,
)
from mmsdesk.study.state import Source, State


class Sources(QObject):
    """Opens, pastes or starts a table. Schedules stay, since flows may come from them."""

    arrived = Signal()

    def __init__(self, page: QWidget, session: Session) -> None:
        super().__init__(page)
        self._page, self._session = page, session
        self.table = TableSource(page, session, projection_view, tr("Open a Table of Regions"), model_names())
        self.table.imported.connect(self._take_in)
        self.population = TableSource(page, session, YearlyView("population"), tr("Open a Population"))
        self.population.imported.connect(self._start_from)
        self.review_buttons: list[QPushButton] = []
        session.changed.connect(self._offer_review)

    def large_buttons(self) -> list[QPushButton]:
        """Make the buttons of a page that has no table yet."""
        actions = {
            tr("Open a Table…"): self.table.choose_file,
            tr("Paste from Excel"): self.table.paste,
            tr("Start from a Population…"): self.population.choose_file,
            tr("Make a Blank Table…"): self.ask_template,
        }
        buttons = [QPushButton(text) for text in (*actions, tr("Examples"))]
        for button, action in zip(buttons, actions.values(), strict=False):
            button.clicked.connect(action)
        examples = QMenu(buttons[-1])
        for example in (YEARLY_EXAMPLE, REGIONS_EXAMPLE):
            examples.addAction(tr(example.title), partial(self.open_example, example))
        buttons[-1].setMenu(examples)
        for button in buttons:
            button.setMinimumHeight(38)
        return buttons

    def small_buttons(self) -> list[QPushButton]:
        """Make the buttons that stand above a table's inputs."""
        purpose = tr("See and change how the table was read, and which model it is for")
        self.review_buttons.append(small_button(tr("Choices…"), purpose, self.review))
        self._offer_review()
        return [
            small_button(tr("Open…"), tr("Open a Table…"), self.table.choose_file),
            small_button(tr("Paste"), tr("Paste from Excel"), self.table.paste),
            small_button(tr("Blank…"), tr("Make a Blank Table…"), self.ask_template),
            self.review_buttons[-1],
        ]

    def review(self) -> None:
        """Show the import dialog for the table's file, or for the text that was pasted."""
        inputs = ProjectInputs.of(self._session.state)
        if inputs.path:
            self.table.open(Path(inputs.path), inputs.options, review=True, view=YEARLY if inputs.yearly else REGIONS)
        else:
            self.table.review()

    def open_example(self, example: Example = REGIONS_EXAMPLE) -> None:
        def take_in(reading: Reading[Any]) -> None:
            self._session.edit(tr("Open Table"), lambda state: with_regions_example(state, example, reading))
            self.arrived.emit()

        self._session.worker.submit("read", lambda _: read_projection_example(example), take_in)

    def ask_template(self) -> None:
        dialog = TemplateDialog(self._page)
        dialog.started.connect(self._start)
        dialog.open()

    def _offer_review(self) -> None:
        inputs, latest = ProjectInputs.of(self._session.state), self.table.latest
        for button in self.review_buttons:
            button.setEnabled(bool(inputs.path or (latest and latest.title == inputs.title)))

    def _take_in(self, found: Import[Any]) -> None:
        self._session.edit(
            tr("Open Table"),
            lambda state: with_regions(state, found.content, found.source),
        )
        self.arrived.emit()

    def _start(self, table: RegionTable | InputTable) -> None:
        def start(state: State) -> State:
            if isinstance(table, InputTable):
                return with_yearly_table(change_project(state, yearly=None), table, Source(tr("New table")))
            return with_table(state, table, Source(tr("New table")))

        self._session.edit(tr("Blank Table"), start)
        self.arrived.emit()

    def _start_from(self, found: Import[InputTable]) -> None:
        def start(state: State) -> State:
            state = with_yearly_table(state, InputTable(), Source(found.title))
            return change_yearly(state, lambda yearly: yearly.with_own_file("population", found.content, found.source))

        self._session.edit(tr("Open Table"), start)
        self.arrived.emit()
