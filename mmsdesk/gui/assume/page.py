"""The Assume page: choices on the left, and the levels, patterns and tables that they give."""

from dataclasses import replace
from functools import partial

from PySide6.QtGui import QGuiApplication, QShowEvent
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from mmsdesk.assumptions.assumption import Assumption
from mmsdesk.assumptions.focus import Focus
from mmsdesk.assumptions.past import Past
from mmsdesk.assumptions.plan import Measure, Plan, Scope
from mmsdesk.assumptions.statement import statement
from mmsdesk.assumptions.tables import given_table, levels_table, tables_across, tidy_table
from mmsdesk.assumptions.year_lists import year_spans
from mmsdesk.gui.assume.figures import assumption_figure
from mmsdesk.gui.assume.panel import PlanPanel
from mmsdesk.gui.assume.plot_editor import PlotEditor
from mmsdesk.gui.assume.scope_bar import ScopeBar
from mmsdesk.gui.exporting import exporter_of
from mmsdesk.gui.figures.spec import Figure
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import Text, in_words, tr
from mmsdesk.gui.widgets.inputs import Choice
from mmsdesk.gui.widgets.layouts import column, fill, row, splitter
from mmsdesk.gui.widgets.outcome import Outcome, OutcomeView
from mmsdesk.gui.worker import Task
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Grade
from mmsdesk.model.schedule import key_names
from mmsdesk.model.table import Table
from mmsdesk.study.sections.assume.inputs import change_plan, plan_of, with_values
from mmsdesk.study.sections.assume.results import Hindsights, assumption_of, method_table, past_of
from mmsdesk.study.state import State

_LANE = "assume"
_MOST_SERIES_LISTED = 24  # In the tables by age. An export has them all.


class AssumePage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._hindsights = session, Hindsights()
        self.focus: Focus | None = None
        self._dragged: Plan | None = None  # The latest plan of a drag, while it waits for the worker.
        self.panel = PlanPanel(session)
        self.scope_bar = ScopeBar()
        self.variant = Choice(tr("The variant whose age pattern is drawn"))
        self.outcome = OutcomeView(session, _LANE)
        self.editor = PlotEditor(self.outcome.view)
        self.export_button = QPushButton(tr("Export"))
        self.export_button.setMenu(menu := QMenu(self))
        menu.addAction(tr("With Years Across…"), partial(self.export, across=True))
        menu.addAction(tr("As a Tidy Table…"), partial(self.export, across=False))
        self.copy_button = QPushButton(tr("Copy Method"))

        left = column(self.panel, row(self.export_button, self.copy_button), stretch=self.panel, margin=6)
        choices = row(self.scope_bar, self.variant, stretch=[self.scope_bar])
        right = column(choices, self.outcome, stretch=self.outcome, margin=4)
        fill(self, splitter("assume-page", (left, 380), (right, 980)))

        for signal in (session.changed, self.scope_bar.changed, self.panel.measure_changed, self.variant.chosen):
            signal.connect(self.refresh)
        self.editor.base_chosen.connect(self._choose_base)
        self.editor.level_moved.connect(self._move_level)
        self.outcome.view.drag_abandoned.connect(self.refresh)
        self.copy_button.clicked.connect(self._copy_method)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        """Find the series first, since the panel and the choice of scope depend on them."""
        if self.isVisible():
            state, self._dragged = self._session.state, None
            self._set_focus(None)
            self.panel.present_time_keys(key_names(entry.schedule for entry in state.entries))
            self.outcome.mark_outdated()
            self._session.worker.submit(
                _LANE, lambda _: past_of(state, plan_of(state)), self._present_past, self._refuse
            )

    def export(self, across: bool) -> None:
        if self.focus is not None:
            make = partial(_exported, self.focus.assumption, self._session.state.source.title, across)
            exporter_of(self).export_tables(tr("Assumptions"), make)

    def _present_past(self, past: Past) -> None:
        state = self._session.state
        self.scope_bar.present(past)
        variants = plan_of(state).variant_names
        self.variant.set_options({each: each for each in variants})
        self.variant.setVisible(len(variants) > 1)
        try:
            self.panel.present(past, self.scope_bar.scope)
        except InputError as error:
            self._refuse(error)
            return
        work = partial(self._work, state, self.scope_bar.scope, self.panel.measure.value, self.variant.value)
        self._session.worker.submit(_LANE, work, self._present, self._refuse)

    def _work(self, state: State, scope: Scope, measure: Measure, variant: str, task: Task) -> tuple[Focus, Outcome]:
        focus, figure = _drawn(state, plan_of(state), scope, measure, variant, task)
        assumption, listed = focus.assumption, focus.members[:_MOST_SERIES_LISTED]
        hindsight = self._hindsights.of(assumption.basis, task.checkpoint)
        tables = {"Totals": levels_table(assumption, focus.members), **tables_across(assumption, listed)}
        tables |= {"Given": given_table(assumption.plan)} if assumption.plan.levels else {}
        tables["Check on the Past"] = hindsight.table
        notes: list[Text] = [hindsight.verdict, *(each for each in assumption.notes if each.grade is Grade.NOTE)]
        if len(listed) < len(focus.members):
            notes.append(
                tr("The tables by age list {0} of {1} series. Export gives them all.").format(
                    len(listed), len(focus.members)
                )
            )
        return focus, Outcome(
            figure, tables, notes, [each for each in assumption.notes if each.grade is not Grade.NOTE]
        )

    def _present(self, found: tuple[Focus, Outcome]) -> None:
        focus, outcome = found
        self._set_focus(focus)
        self.panel.levels.present(focus.scope, focus.measure, focus.assumption.years, focus)
        self.outcome.present(outcome)

    def _refuse(self, error: InputError) -> None:
        self.outcome.refuse(error)

    def _set_focus(self, focus: Focus | None) -> None:
        self.focus = self.editor.focus = focus
        self.editor.variant = self.variant.value or ""
        for button in (self.export_button, self.copy_button):
            button.setEnabled(focus is not None)

    def _choose_base(self, years: tuple[int, ...], finished: bool) -> None:
        self.panel.base.setText(year_spans(years))
        if finished and years:
            self._session.edit(tr("Change Base Years"), partial(change_plan, base=years))
        elif finished:
            self.refresh()

    def _move_level(self, variant: str, year: int, level: float, finished: bool) -> None:
        scope, measure = self.scope_bar.scope, self.panel.measure.value
        plan = with_values(plan_of(self._session.state), scope, measure, {(variant, year): level})
        if finished:
            self.variant.set_value(variant)
            self._session.edit(tr("Drag Level"), partial(change_plan, levels=plan.levels))
        else:
            self._dragged = plan
            self._preview()

    def _preview(self, found: tuple[Focus, Figure] | InputError | None = None) -> None:
        """Draw one step of a drag at a time, and then go on with the latest."""
        if isinstance(found, tuple):
            self.outcome.view.show_figure(replace(found[1], subject=self.outcome.view.figure.subject))
        if self._dragged is not None and _LANE not in self._session.worker.tasks:
            plan, self._dragged = self._dragged, None
            shown = self.scope_bar.scope, self.panel.measure.value, self.variant.value
            self._session.worker.submit(
                _LANE, partial(_drawn, self._session.state, plan, *shown), self._preview, self._preview
            )

    def _copy_method(self) -> None:
        if self.focus is not None:
            QGuiApplication.clipboard().setText(
                in_words(statement(self.focus.assumption, self._session.state.source.title))
            )
            self._session.remarked.emit(tr("A paragraph on the method is on the clipboard."))


def _drawn(state: State, plan: Plan, scope: Scope, measure: Measure, variant: str, task: Task) -> tuple[Focus, Figure]:
    focus = Focus(assumption_of(state, plan, task.checkpoint), scope, measure)
    if not focus.members:
        raise InputError(tr("No series has all of these keys."))
    return focus, assumption_figure(focus, variant, " ".join(value for _, value in scope) or tr("All series"))


def _exported(assumption: Assumption, source: str, across: bool) -> dict[str, Table]:
    tables = tables_across(assumption) if across else {"Assumed": tidy_table(assumption)}
    return {**tables, "Totals": levels_table(assumption), "Method": method_table(assumption, source)}
