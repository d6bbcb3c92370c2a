"""The open document: its current state, its history, and the results of both."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

from mmsdesk.fitting.descent import Checkpoint
from mmsdesk.fitting.pooling import pool_key
from mmsdesk.fitting.result import Fit
from mmsdesk.fitting.runner import stream_fits
from mmsdesk.smoothing.result import Smoothed
from mmsdesk.study.estimates import Estimates, EstimateSet, EstimateStore
from mmsdesk.study.state import Entry, State

_UNDO_DEPTH = 500


class _Step(NamedTuple):
    label: str
    state: State


class _Tally(NamedTuple):
    state: State
    fits: list[Fit]
    statuses: Counter[str]


class Study:
    """A state with its history, fits and best estimates. Undo brings back the earlier results too."""

    def __init__(
        self,
        state: State | None = None,
        fits: Mapping[Entry, Fit] | None = None,
        estimates: Estimates | None = None,
    ) -> None:
        self.state = state or State()
        self._fits: WeakKeyDictionary[Entry, Fit] = WeakKeyDictionary(fits or {})
        self._counted: _Tally | None = None
        self._past: list[_Step] = []
        self._future: list[_Step] = []
        self._store = EstimateStore()
        if estimates:
            self._present_store().adopt(estimates)

    def fit(self, entry: Entry) -> Fit | None:
        return self._fits.get(entry)

    def fits(self, entries: Iterable[Entry] | None = None) -> list[Fit]:
        """Return the fits that are ready, of these entries or of all."""
        if entries is None:
            return list(self._tally().fits)
        return [fit for fit in map(self._fits.get, entries) if fit is not None]

    def statuses(self) -> Counter[str]:
        """Count the fits that are ready by their outcome."""
        return self._tally().statuses

    def _tally(self) -> _Tally:
        # The window asks several times for each delivery of fits.
        if self._counted is None or self._counted.state is not self.state:
            fits = self.fits(self.state.entries)
            self._counted = _Tally(self.state, fits, Counter(fit.outcome for fit in fits))
        return self._counted

    def pending(self) -> list[Entry]:
        return [entry for entry in self.state.entries if entry not in self._fits]

    def record(self, fits: Mapping[Entry, Fit]) -> None:
        self._fits.update(fits)
        self._counted = None

    def best(self, entry: Entry) -> Smoothed | None:
        """Return the best estimate of one of the present entries, if it is ready."""
        return self.estimates().get(entry)

    def estimates(self) -> Estimates:
        """Return the best estimates that are ready. Later changes leave this mapping as it is."""
        return self._present_store().ready

    def pending_sets(self) -> list[EstimateSet]:
        """Return the sets of schedules whose best estimates are still to be made."""
        return self._present_store().pending()

    def record_set(self, estimated: EstimateSet, results: Sequence[Smoothed]) -> None:
        """Keep the best estimates of one set."""
        self._present_store().record(estimated, results)

    def _present_store(self) -> EstimateStore:
        self._store.follow(self.state.entries)
        return self._store

    def apply(self, label: str, state: State) -> bool:
        """Make `state` current, as one step that can be undone. Return False if nothing changed."""
        if state is self.state:
            return False
        self._past = [*self._past[-_UNDO_DEPTH:], _Step(label, self.state)]
        self._future.clear()
        before, self.state = self.state, _with_pools_renewed(self.state, state)
        for entry in (each for each in self.state.entries if each not in self._fits and each.settings.pool is None):
            old = before.by_id.get(entry.id)
            # New keys alone change no fit.
            if old and (fit := self.fit(old)) and old.schedule.keys != entry.schedule.keys:
                rekeyed = replace(old.schedule, keys=entry.schedule.keys)
                if (rekeyed, old.settings) == entry.job:
                    self.record({entry: replace(fit, schedule=entry.schedule)})
        return True

    @property
    def undo_label(self) -> str | None:
        return self._past[-1].label if self._past else None

    @property
    def redo_label(self) -> str | None:
        return self._future[-1].label if self._future else None

    def undo(self) -> None:
        self._move(self._past, self._future)

    def redo(self) -> None:
        self._move(self._future, self._past)

    def _move(self, source: list[_Step], destination: list[_Step]) -> None:
        if source:
            label, state = source.pop()
            destination.append(_Step(label, self.state))
            self.state = state


def fit_entries(
    state: State,
    entries: Sequence[Entry],
    processes: int,
    first: Entry | None = None,
    checkpoint: Checkpoint = lambda: None,
) -> Iterator[dict[Entry, Fit]]:
    """Fit some of a state's entries, and yield the fits as they become ready."""
    position = {entry: index for index, entry in enumerate(state.entries)}
    for delivery in stream_fits(
        [entry.job for entry in state.entries],
        wanted=[position[entry] for entry in entries],
        processes=processes,
        first=position[first] if first is not None and first in entries else None,
        checkpoint=checkpoint,
    ):
        yield {state.entries[index]: fit for index, fit in delivery.items()}


def _with_pools_renewed(before: State, after: State) -> State:
    """Make new entries of every member of a pool that has changed, so that all are refitted."""
    disturbed = {pool_key(entry.job) for entry in set(before.entries) ^ set(after.entries)} - {None}
    if not disturbed:
        return after
    entries = (replace(entry) if pool_key(entry.job) in disturbed else entry for entry in after.entries)
    return replace(after, entries=tuple(entries))
