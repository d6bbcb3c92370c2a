"""The best estimates of a study. Each belongs to a whole set of schedules, as it was at the time."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from types import MappingProxyType

from mmsdesk.fitting.descent import Checkpoint
from mmsdesk.fitting.result import Job
from mmsdesk.fitting.settings import Settings
from mmsdesk.smoothing.best import best_estimates
from mmsdesk.smoothing.result import Smoothed
from mmsdesk.smoothing.sets import sets_of
from mmsdesk.study.state import Entry

Estimates = Mapping[Entry, Smoothed]
NO_ESTIMATES: Estimates = MappingProxyType({})

# The settings that say what the data are. The others concern only the model.
_OF_THE_DATA = ("first_age", "last_age", "closing_age", "excluded", "weights", "interval", "age_at_end")
_MOST_KEPT_FOR_UNDO = 30_000  # Schedules, at about 4 kB each.


def data_job(entry: Entry) -> Job:
    """Return an entry's schedule with only those settings that its best estimate depends on."""
    return Job(entry.schedule, _data_settings(entry.settings))


@lru_cache(maxsize=256)
def _data_settings(settings: Settings) -> Settings:
    return Settings(**{name: getattr(settings, name) for name in _OF_THE_DATA})


@dataclass(eq=False)
class EstimateSet:
    """Schedules that are estimated together, and their results once these are known."""

    jobs: tuple[Job, ...]
    results: Sequence[Smoothed] | None = None


class EstimateStore:
    """Finds the estimates of the present entries, among those of this and of earlier states."""

    def __init__(self) -> None:
        self._entries: Sequence[Entry] = ()
        self._jobs: list[Job] = []
        self._sets: dict[EstimateSet, list[int]] = {}  # With their positions among the entries.
        self._earlier: list[EstimateSet] = []  # The most recent comes first.
        self.ready: dict[Entry, Smoothed] = {}

    def follow(self, entries: Sequence[Entry]) -> None:
        """Make these the present entries."""
        if entries is self._entries:
            return
        known = dict(zip(self._entries, self._jobs, strict=True))
        jobs = [known.get(entry) or data_job(entry) for entry in entries]
        if jobs != self._jobs:
            self._regroup(jobs)
        self._entries, self._jobs = entries, jobs
        self._gather()

    def pending(self) -> list[EstimateSet]:
        """Return the present sets that have no results yet."""
        return [each for each in self._sets if each.results is None]

    def record(self, estimated: EstimateSet, results: Sequence[Smoothed]) -> None:
        """Keep a set's results, which are in the order of its jobs."""
        estimated.results = results
        self._gather()

    def adopt(self, estimates: Estimates) -> None:
        """Take over earlier results for each set that has one for every member."""
        for each, positions in self._sets.items():
            members = [self._entries[at] for at in positions]
            if all(entry in estimates for entry in members):
                each.results = [estimates[entry] for entry in members]
        self._gather()

    def _regroup(self, jobs: Sequence[Job]) -> None:
        known, self._sets = [*self._sets, *self._earlier], {}
        for positions in sets_of(jobs):
            members = tuple(jobs[at] for at in positions)
            same = next((each for each in known if each.jobs == members), None)
            self._sets[same or EstimateSet(members)] = positions
        self._earlier, kept = [], 0
        for each in known:
            if each.results and each not in self._sets and kept < _MOST_KEPT_FOR_UNDO:
                self._earlier.append(each)
                kept += len(each.jobs)

    def _gather(self) -> None:
        before, self.ready = self.ready, {}
        for each, positions in self._sets.items():
            for at, result in zip(positions, each.results or (), strict=False):
                entry = self._entries[at]
                found = before.get(entry)
                if found is None or found.rates is not result.rates or found.notes != result.notes:
                    found = replace(result, schedule=entry.schedule, settings=entry.settings)
                self.ready[entry] = found


def still_valid(estimates: Estimates, before: Sequence[Entry], after: Sequence[Entry]) -> Estimates:
    """Carry the estimates of `before` over to `after`, for each set that has not changed."""
    store = EstimateStore()
    store.follow(before)
    store.adopt(estimates)
    store.follow(after)
    return store.ready


def estimate_sets(
    sets: Iterable[EstimateSet], checkpoint: Checkpoint = lambda: None
) -> Iterator[tuple[EstimateSet, list[Smoothed]]]:
    """Estimate the sets one after another, and yield each with its results."""
    for each in sets:
        yield each, best_estimates(each.jobs, checkpoint=checkpoint)
