"""The ways of getting a table of regions into the study."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QPushButton, QWidget

from mmsdesk.files.reading import read_file
from mmsdesk.files.views.regions import REGIONS
from mmsdesk.files.views.view import Reading
from mmsdesk.gui.importing.table_source import TableSource, small_button
from mmsdesk.gui.project.template import TemplateDialog
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import tr
from mmsdesk.projection.regions import RegionTable
from mmsdesk.study.examples import REGIONS_EXAMPLE
from mmsdesk.study.opening import Import, with_regions, with_regions_example
from mmsdesk.study.sections.project.inputs import ProjectInputs, with_table
from mmsdesk.study.state import Source


class Sources(QObject):
    """Opens, pastes or starts a table. Schedules stay, since flows may come from them."""

    arrived = Signal()

    def __init__(self, page: QWidget, session: Session) -> None:
        super().__init__(page)
        self._page, self._session = page, session
        self.table = TableSource(page, session, REGIONS, tr("Open a Table of Regions"))
        self.table.imported.connect(self._take_in)
        purpose = tr(
            "See and change how the table was read, or take its population from another file",
        )
        self.review_button = small_button(tr("Choices…"), purpose, self.review)
        session.changed.connect(self._offer_review)
        self._offer_review()

    def large_buttons(self) -> list[QPushButton]:
        """Make the buttons of a page that has no table yet."""
        actions = {
            tr("Open a Table…"): self.table.choose_file,
            tr("Paste from Excel"): self.table.paste,
            tr("Make a Blank Table…"): self.ask_template,
            tr("Example: Soviet Union, 1970"): self.open_example,
        }
        buttons = [QPushButton(text) for text in actions]
        for button, action in zip(buttons, actions.values(), strict=True):
            button.setMinimumHeight(38)
            button.clicked.connect(action)
        return buttons

    def small_buttons(self) -> list[QPushButton]:
        """Make the buttons that stand above a table's inputs."""
        return [
            small_button(tr("Open…"), tr("Open a Table…"), self.table.choose_file),
            small_button(tr("Paste"), tr("Paste from Excel"), self.table.paste),
            small_button(tr("Blank…"), tr("Make a Blank Table…"), self.ask_template),
            self.review_button,
        ]

    def review(self) -> None:
        """Show the import dialog for the table's file, or for the text that was pasted."""
        inputs = ProjectInputs.of(self._session.state)
        if inputs.path:
            self.table.open(Path(inputs.path), inputs.options, review=True)
        else:
            self.table.review()

    def open_example(self) -> None:
        def take_in(reading: Reading[RegionTable]) -> None:
            self._session.edit(
                tr("Open Table"),
                lambda state: with_regions_example(state, REGIONS_EXAMPLE, reading),
            )
            self.arrived.emit()

        self._session.worker.submit(
            "read",
            lambda _: read_file(REGIONS, REGIONS_EXAMPLE.path),
            take_in,
        )

    def ask_template(self) -> None:
        dialog = TemplateDialog(self._page)
        dialog.started.connect(self._start)
        dialog.open()

    def _offer_review(self) -> None:
        inputs, latest = ProjectInputs.of(self._session.state), self.table.latest
        self.review_button.setEnabled(
            bool(inputs.path or (latest and latest.title == inputs.title)),
        )

    def _take_in(self, found: Import[RegionTable]) -> None:
        self._session.edit(
            tr("Open Table"),
            lambda state: with_regions(state, found.content, found.source),
        )
        self.arrived.emit()

    def _start(self, table: RegionTable) -> None:
        source = Source(tr("New table"))
        self._session.edit(tr("Blank Table"), lambda state: with_table(state, table, source))
        self.arrived.emit()
