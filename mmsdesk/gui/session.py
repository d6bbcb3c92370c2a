"""The study as the window sees it: signals for its changes, the selection, and work on the worker."""

from collections.abc import Callable, Sequence
from functools import partial
from weakref import WeakSet

from PySide6.QtCore import QObject, Signal

from mmsdesk.fitting.processes import usable_cores
from mmsdesk.fitting.result import Fit
from mmsdesk.gui.text import in_words
from mmsdesk.gui.worker import Task, Worker
from mmsdesk.model.errors import InputError
from mmsdesk.smoothing.result import BEST, Smoothed
from mmsdesk.study.estimates import EstimateSet, estimate_sets
from mmsdesk.study.filtering import Filter
from mmsdesk.study.state import Entry, State
from mmsdesk.study.study import Study, fit_entries

FIT_LANE = "fit"
BEST_LANE = "best-estimate"
_HEAD_START = 0.2  # Seconds in which the fit of the schedule on show has the processor to itself.


class Session(QObject):
    opened = Signal()  # Another study took this one's place.
    changed = Signal()  # The state is new: by an edit, an undo or opening.
    fitted = Signal()  # More fits are ready.
    settled = Signal()  # Fitting has finished or been cancelled.
    estimated = Signal()  # More best estimates are ready, or work on them has ended.
    # The user wants to export rates: of this curve, or with None of the one last exported.
    rates_wanted = Signal(object)
    listed = Signal()  # `visible` is new.
    selected = Signal()
    refused = Signal(str)
    remarked = Signal(str)  # Something is done that leaves no trace on the screen.

    def __init__(self, worker: Worker) -> None:
        super().__init__(worker)
        self.worker = worker
        self.study = Study()
        self.filter = Filter()
        self.visible: list[Entry] = []
        self._current: int | None = None
        self._selection: tuple[int, ...] = ()
        self._in_hand: set[Entry] = set()
        self._held: WeakSet[Entry] = WeakSet()  # Cancelled, and not to be fitted until the user asks.
        self._sets_in_hand: set[EstimateSet] = set()
        self._held_sets: WeakSet[EstimateSet] = WeakSet()

    @property
    def state(self) -> State:
        return self.study.state

    @property
    def current(self) -> Entry | None:
        return None if self._current is None else self.state.by_id.get(self._current)

    @property
    def current_fit(self) -> Fit | None:
        return self.study.fit(self.current) if self.current else None

    @property
    def current_best(self) -> Smoothed | None:
        return self.study.best(self.current) if self.current else None

    @property
    def selection(self) -> list[Entry]:
        chosen = [self.state.by_id[each] for each in self._selection if each in self.state.by_id]
        return chosen or ([self.current] if self.current else [])

    @property
    def fitting(self) -> bool:
        return FIT_LANE in self.worker.tasks

    @property
    def estimating(self) -> bool:
        return BEST_LANE in self.worker.tasks

    @property
    def working(self) -> bool:
        """Whether fits or best estimates are being made."""
        return self.fitting or self.estimating

    @property
    def can_resume(self) -> bool:
        """Whether any fit or best estimate has been cancelled and is still wanted."""
        fits_wait = not self.fitting and bool(self.study.pending())
        return fits_wait or (not self.estimating and bool(self.study.pending_sets()))

    def export_rates(self) -> None:
        """Open the dialog that exports rates, with the best estimate chosen."""
        self.rates_wanted.emit(BEST)

    def open(self, study: Study) -> None:
        self.study, self.filter = study, Filter()
        self._current, self._selection = None, ()
        self._refresh()
        self.opened.emit()

    def edit(self, label: str, change: Callable[[State], State]) -> bool:
        """Make one undoable edit. False if it was refused; the user is then told why."""
        try:
            if self.study.apply(label, change(self.state)):
                self._refresh()
        except InputError as error:
            self.refused.emit(in_words(error.message))
            return False
        return True

    def undo(self) -> None:
        self._travel(self.study.undo)

    def redo(self) -> None:
        self._travel(self.study.redo)

    def select(self, current: int, selection: Sequence[int] = ()) -> None:
        chosen = tuple(selection) or (current,)
        if (current, chosen) != (self._current, self._selection):
            self._current, self._selection = current, chosen
            self.selected.emit()
            self._hurry_current()

    def set_filter(self, new: Filter) -> None:
        self.filter = new
        self._list()
        if self.visible and self.current not in self.visible:
            self.select(self.visible[0].id)

    def fit_remaining(self) -> None:
        self._held.clear()
        self._held_sets.clear()
        self._fit()
        self._estimate()

    def cancel_fitting(self) -> None:
        self._held.update(self.study.pending())
        self._held_sets.update(self.study.pending_sets())
        self._fit()
        self._estimate()

    def _travel(self, step: Callable[[], None]) -> None:
        """Undo or redo, and show the schedule that it touched."""
        before = self.state.by_id
        step()
        touched = [entry for entry in self.state.entries if before.get(entry.id) is not entry]
        self._refresh()
        if touched and self.current not in touched:
            self.select(touched[0].id)

    def _refresh(self) -> None:
        if self.current is None:
            self._current = self.state.entries[0].id if self.state.entries else None
        self._list()
        self._fit()
        self._estimate()
        self.changed.emit()

    def _list(self) -> None:
        self.visible = self.filter.apply(self.study)
        self.listed.emit()

    def _fit(self) -> None:
        pending = [entry for entry in self.study.pending() if entry not in self._held]
        if self.fitting and set(pending) == self._in_hand and pending:
            return
        was_fitting, self._in_hand = self.fitting, set(pending)
        self.worker.cancel(FIT_LANE)
        self.worker.cancel("current")
        if pending:
            self.worker.submit(FIT_LANE, partial(self._work, self.state, pending, self.current), self._settle)
        elif was_fitting:
            self._settle()

    def _hurry_current(self) -> None:
        """A schedule that the user turns to does not wait behind the whole batch."""
        entry = self.current
        if entry in self._in_hand and entry.settings.pool is None and self.fitting:
            self.worker.submit("current", partial(self._work, self.state, [entry], entry))

    def _work(self, state: State, entries: list[Entry], first: Entry | None, task: Task) -> None:
        # Before a batch starts, and again before its processes do, the window gets time to paint.
        breath = 0.1 if len(entries) > 1 else 0
        task.cancelled.wait(breath)
        for fits in fit_entries(state, entries, usable_cores(), first, task.checkpoint):
            task.deliver(self._record, fits)
            task.cancelled.wait(breath if first in fits else 0)

    def _record(self, fits: dict[Entry, Fit]) -> None:
        self.study.record(fits)
        self._in_hand.difference_update(fits)
        if self.filter.needing_a_look:
            self._list()
        self.fitted.emit()

    def _settle(self, _: object = None) -> None:
        self.settled.emit()

    def _estimate(self) -> None:
        pending = [each for each in self.study.pending_sets() if each not in self._held_sets]
        if self.estimating and pending and set(pending) == self._sets_in_hand:
            return
        was_estimating, self._sets_in_hand = self.estimating, set(pending)
        self.worker.cancel(BEST_LANE)
        if pending:
            work = partial(self._work_on_sets, pending)
            self.worker.submit(BEST_LANE, work, lambda _: self.estimated.emit())
        elif was_estimating:
            self.estimated.emit()

    def _work_on_sets(self, sets: list[EstimateSet], task: Task) -> None:
        task.cancelled.wait(_HEAD_START)
        for delivery in estimate_sets(sets, task.checkpoint):
            task.deliver(self._record_set, delivery)

    def _record_set(self, delivery: tuple[EstimateSet, list[Smoothed]]) -> None:
        self.study.record_set(*delivery)
        self._sets_in_hand.discard(delivery[0])
        self.estimated.emit()
