"""The Compare page's inputs: the comparisons that go into the workbook."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from mmsdesk.analysis.common import Request
from mmsdesk.analysis.tables import COMPARISONS
from mmsdesk.study.filtering import Filter
from mmsdesk.study.plain import check_known
from mmsdesk.study.state import PageInputs, ScheduleRef, State


@dataclass(frozen=True)
class KeptComparison:
    """A comparison as it was set up and filtered when the user chose to keep it."""

    request: Request = field(default_factory=Request)
    filter: Filter = field(default_factory=Filter)
    # The schedule that `request.national` named, if it was not the value of a key.
    nation: ScheduleRef | None = None

    def request_in(self, state: State) -> Request:
        """Return the request, with the present name of the schedule that stands for the nation."""
        entry, schedules = state.find(self.nation), (each.schedule for each in state.entries)
        if entry is None or any(self.request.national in each.keys.values() for each in schedules):
            return self.request
        return replace(self.request, national=entry.schedule.name)


@dataclass(frozen=True, eq=False)
class CompareInputs(PageInputs):
    page = "compare"

    kept: Mapping[str, KeptComparison] = field(default_factory=dict)  # By the comparison's name.

    def __post_init__(self) -> None:
        check_known(self.kept, COMPARISONS)


def keep(state: State, name: str, request: Request | None, chosen: Filter) -> State:
    """Keep a comparison in the workbook. With no request, stop keeping it."""
    kept = {other: each for other, each in CompareInputs.of(state).kept.items() if other != name}
    if request is not None:
        nation = None if request.national is None else state.refer_to(request.national)
        kept[name] = KeptComparison(request, chosen, nation)
    return state.with_inputs(CompareInputs(kept))
