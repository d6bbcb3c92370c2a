"""The yearly projection: its inputs on the left, and a view of each result."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QPushButton, QSlider, QTabBar, QWidget

from mmsdesk.gui.exporting import exporter_of
from mmsdesk.gui.project.yearly.grid import InputsModel
from mmsdesk.gui.project.yearly.panel import YearlyPanel
from mmsdesk.gui.project.yearly.views import VARIANTS, VIEWS, figure_and_tables
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import tr
from mmsdesk.gui.widgets.grids import EditableGrid
from mmsdesk.gui.widgets.inputs import Choice
from mmsdesk.gui.widgets.layouts import Stack, column, fill, row, splitter
from mmsdesk.gui.widgets.messages import Notes
from mmsdesk.gui.widgets.outcome import Outcome, OutcomeView
from mmsdesk.gui.worker import Task
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Grade, Message
from mmsdesk.model.table import Table
from mmsdesk.projection.yearly import tables
from mmsdesk.projection.yearly.places import UnknownRegion
from mmsdesk.projection.yearly.tables import Runs
from mmsdesk.study.sections.project.inputs import ProjectInputs
from mmsdesk.study.sections.project.yearly_results import PATTERNS, YearlyResults, middle_variant, notes_of, summaries
from mmsdesk.study.state import State

_LANE = "yearly"
_DATA = "data"
_TABS = (_DATA, *VIEWS)


class _Wanted(NamedTuple):
    view: str
    region: str | None  # None is all together.
    variant: str | None
    step: int | None  # None is the last year.


class _Found(NamedTuple):
    variants: Runs
    variant: str
    exported: Runs  # What the view compares, for every region.
    outcome: Outcome | None


class YearlyPage(QWidget):
    def __init__(self, session: Session, sources: QWidget) -> None:
        super().__init__()
        self._session = session
        self.panel = YearlyPanel(self, session, sources)
        self._tabs = QTabBar(documentMode=True, expanding=False)
        self._tabs.setAccessibleName(tr("Views"))
        for title in (tr("Data"), *(tr(view.title) for view in VIEWS.values())):
            self._tabs.addTab(title)
        self._model = InputsModel(session)
        self.grid, self.messages = EditableGrid(tr("Inputs"), self._model), Notes(lines=3)
        self.region, self.variant = Choice(tr("Region")), Choice(tr("Variant"))
        self.region.setMinimumContentsLength(20)
        self.year = QSlider(Qt.Orientation.Horizontal)
        self.year.setMinimumWidth(220)
        self.year.setMaximum(0)
        self.year.setAccessibleName(tr("Year"))
        self._controls = [row(each.accessibleName(), each) for each in (self.region, self.variant, self.year)]
        self.outcome = OutcomeView(session, _LANE)
        self._export = QPushButton(tr("Export Tables"))
        menu = QMenu(self._export)
        menu.addAction(tr("Summaries…"), self.export_summaries)
        menu.addAction(tr("Population by Age, Every Year…"), self.export_population)
        self._export.setMenu(menu)
        self._views = Stack()
        self._views.addWidget(column(self.messages, self.grid, stretch=self.grid))
        self._views.addWidget(column(row(*self._controls, None), self.outcome, stretch=self.outcome))
        heading = row(self._tabs, self._export, stretch=[self._tabs])
        right = column(heading, self._views, stretch=self._views, margin=4)
        fill(self, splitter("project-yearly", (self.panel, 320), (right, 1040)))

        self._presented: State | None = None
        self._is_new = True  # A table that has just arrived shows its projection, if it has one.
        self._found: _Found | None = None
        self._task: Task | None = None
        self._latest: tuple[State, YearlyResults] | None = None  # Only the worker's lane touches it.
        for signal in (self._tabs.currentChanged, self.region.chosen, self.variant.chosen, self.year.valueChanged):
            signal.connect(self.refresh)
        session.worker.activity_changed.connect(self._notice_cancelling)

    @property
    def view(self) -> str:
        return _TABS[self._tabs.currentIndex()]

    def choose(self, view: str) -> None:
        self._is_new = False
        self._tabs.setCurrentIndex(_TABS.index(view))

    def arrive(self) -> None:
        """Show a new table, and then its projection."""
        self.choose(_DATA)
        self.year.setValue(self.year.maximum())
        self._is_new = True
        self.panel.first_year.setPlaceholderText("")  # It is that of the table before.
        self.refresh()

    def refresh(self) -> None:
        state, worker = self._session.state, self._session.worker
        yearly, self._task = ProjectInputs.of(state).yearly, None
        if yearly is None or not self.isVisible():
            return
        is_changed, self._presented = state is not self._presented, state
        if is_changed:
            self._model.present(yearly.table)
            self.panel.present(state)
        self._views.setCurrentIndex(self.view != _DATA)
        is_slow = is_changed or self._found is None or self.view == PATTERNS
        if is_slow and not self.year.isSliderDown():
            self._found = None
            self._export.setEnabled(False)
            self.outcome.mark_outdated()
        step = None if self.year.value() == self.year.maximum() else self.year.value()
        work = partial(self._work, state, _Wanted(self.view, self.region.value, self.variant.value, step))
        worker.submit(_LANE, work, self._present, self._refuse, tr("Projecting") if is_slow else "")
        self._task = worker.tasks.get(_LANE)

    def export_summaries(self) -> None:
        self._export_tables(tr("Projection"), summaries)

    def export_population(self) -> None:
        self._export_tables(tr("Population"), lambda runs: {"Projection": tables.population_table(runs)})

    def _export_tables(self, name: str, make: Callable[[Runs], dict[str, Table]]) -> None:
        if found := self._found:
            exporter_of(self).export_tables(name, lambda: make(found.exported))

    def _work(self, state: State, wanted: _Wanted, task: Task) -> _Found:
        if self._latest is None or self._latest[0] is not state:
            self._latest = state, YearlyResults(state)
        results = self._latest[1]
        variants = exported = results.variants(task.progress)
        variant = wanted.variant if wanted.variant in variants else middle_variant(variants)
        assert variant is not None
        if wanted.view == _DATA:
            return _Found(variants, variant, exported, None)
        runs = variants if wanted.view == VARIANTS else {variant: variants[variant]}
        if wanted.view == PATTERNS:
            runs = exported = results.patterns(variant, task.progress)
        first = variants[variant]
        region = wanted.region if wanted.region in first.regions else None
        last = len(first.dates) - 1
        step = last if wanted.step is None else min(wanted.step, last)
        own = {name: tables.of_region(run, region) for name, run in runs.items()}
        place = region or (tr("All regions") if len(first.regions) > 1 else first.regions[0])
        title = ", ".join(filter(None, (place, "" if wanted.view == VARIANTS else variant))) or tr("Projection")
        figure, shown = figure_and_tables(wanted.view, own, step, title)
        figure = replace(figure, subject=(state, wanted._replace(step=None)))
        return _Found(variants, variant, exported, Outcome(figure, shown, *_notes_and_warnings(notes_of(runs))))

    def _present(self, found: _Found) -> None:
        self._found, self._task = found, None
        self._export.setEnabled(True)
        self.panel.offer_pairs((), ())
        self._present_controls(found)
        notes, warnings = _notes_and_warnings([*notes_of(found.variants), *self._reading_notes()])
        self.messages.present(warnings, notes)
        if found.outcome:
            self.outcome.present(found.outcome)
        if self._is_new:
            self.choose("population")

    def _present_controls(self, found: _Found) -> None:
        run, is_varied = found.variants[found.variant], len(found.variants) > 1
        self.panel.first_year.setPlaceholderText(str(run.dates[0]))
        self.region.set_options({None: tr("All regions"), **{name: name for name in run.regions}})
        self.variant.set_options({name: name for name in found.variants})
        self.variant.set_value(found.variant)
        at_end = self.year.value() == self.year.maximum()  # A slider at its end stays there.
        self.year.blockSignals(True)
        self.year.setMaximum(len(run.dates) - 1)
        self.year.setValue(self.year.maximum() if at_end else self.year.value())
        self.year.blockSignals(False)
        has_year = self.view in VIEWS and VIEWS[self.view].has_year
        shown = len(run.regions) > 1, is_varied and self.view != VARIANTS, has_year
        for control, is_shown in zip(self._controls, shown, strict=True):
            control.setVisible(is_shown)
        self._tabs.setTabVisible(_TABS.index(VARIANTS), is_varied)

    def _refuse(self, error: InputError) -> None:
        self._found, self._task, self._is_new = None, None, False
        self._export.setEnabled(False)
        self.panel.offer_pairs(*((error.names, error.choices) if isinstance(error, UnknownRegion) else ((), ())))
        self.messages.present([error.message], self._reading_notes(), failed=True)
        self.outcome.refuse(error)

    def _reading_notes(self) -> list[Message]:
        inputs = ProjectInputs.of(self._session.state)
        own = inputs.yearly.sources.values() if inputs.yearly else ()
        said = ((each.title, note) for each in own for note in each.notes)
        return [*inputs.notes, *(Message("common.at", note.grade, place=title, message=note) for title, note in said)]

    def _notice_cancelling(self) -> None:
        if self._task and self._task.cancelled.is_set():
            self._task = None
            self.outcome.refuse(tr("The projection was cancelled. Choose another view, or change an input, to run it."))


def _notes_and_warnings(said: list[Message]) -> tuple[list[Message], list[Message]]:
    notes = [each for each in said if each.grade is Grade.NOTE]
    return notes, [each for each in said if each not in notes]
