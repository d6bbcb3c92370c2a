"""What every comparison takes and gives."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Final, Literal

from mmsdesk.fitting.result import Fit
from mmsdesk.fitting.settings import Settings
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.schedule import Schedule
from mmsdesk.model.table import Table
from mmsdesk.smoothing.result import Smoothed

CurveName = Literal["observed", "model", "best"]
OBSERVED: Final = "observed"


@dataclass(frozen=True)
class Material:
    """The schedules to compare, and by name the fits of those that have a curve."""

    schedules: tuple[Schedule, ...]
    fits: Mapping[str, Fit] = field(default_factory=dict)
    checkpoint: Callable[[], None] = lambda: None
    # The best estimates that are ready, by name, including those that found no rates.
    estimates: Mapping[str, Smoothed] = field(default_factory=dict)
    # Told by a slow comparison how many of its fits are done, of how many, and how to make its results so far.
    progress: "Progress" = lambda done, total, so_far: None

    def settings(self, name: str) -> Settings:
        """Return the settings that a schedule was fitted or estimated with, or else the defaults."""
        result = self.fits.get(name) or self.estimates.get(name)
        return result.settings if result else Settings()

    def without_net(self) -> "Material":
        """Leave out net migration, which no comparison can use."""
        flows = tuple(each for each in self.schedules if not each.is_net)
        estimates = {name: each for name, each in self.estimates.items() if not each.schedule.is_net}
        return replace(self, schedules=flows, estimates=estimates)

    def fitted(self) -> list[Fit]:
        fits = [self.fits[each.name] for each in self.schedules if each.name in self.fits]
        if not fits:
            raise InputError.of("analysis.needs_a_fit")
        return fits

    def groups(self, by: Sequence[str]) -> dict[tuple[str, ...], "Material"]:
        """By the values of these keys, in order of first appearance."""
        if not by:
            return {(): self}
        members: dict[tuple[str, ...], list[Schedule]] = defaultdict(list)
        for schedule in self.schedules:
            members[tuple(schedule.keys.get(key, "") for key in by)].append(schedule)
        return {
            values: replace(
                self, schedules=tuple(some), fits={s.name: self.fits[s.name] for s in some if s.name in self.fits}
            )
            for values, some in members.items()
        }


@dataclass(frozen=True)
class Request:
    by: tuple[str, ...] = ()  # Keys to group by.
    cause: str | None = None  # The key that splits a flow by reason.
    national: str | None = None  # A schedule's name, or a key's value, that stands for the nation.
    bandwidth: float | None = 1.5  # In years. 0: no smoothing. None: cross-validated.
    ages: tuple[int | None, int | None] = (None, None)  # Over which profiles sum to 1.
    clusters: int = 3
    curve: CurveName | None = None  # Whose values are compared. None: the comparison's own default.
    measure: str | None = None  # What is followed over time, or ranked by. None: the comparison's own default.
    across: str | None = None  # The key whose values are ranked. None: the one that seems to hold regions.
    only: tuple[tuple[str, str], ...] = ()  # Keys, each with the value that a schedule must have.


@dataclass(frozen=True)
class Analysis:
    table: Table
    notes: tuple[Message, ...] = ()
    details: Mapping[str, Table] = field(default_factory=dict)  # Further tables, by title.


Progress = Callable[[int, int, Callable[[], Analysis]], None]


def first_few(names: Sequence[str], most: int) -> Message:
    """List the first names, and say that there are others if there are."""
    return Message("analysis.and_others" if len(names) > most else "names.all", names=names[:most])
