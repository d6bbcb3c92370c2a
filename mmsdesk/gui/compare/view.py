"""What a view of the Compare page is. A view only describes, so it can be worked out on the worker."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import cycle
from typing import Any, NamedTuple

from mmsdesk.analysis.common import OBSERVED, Analysis, Material, Request
from mmsdesk.analysis.tables import COMPARISONS
from mmsdesk.gui.figures.spec import PALETTE, Figure
from mmsdesk.gui.text import tr
from mmsdesk.model.components import CLASSIC_NAMES, PARAMETERS
from mmsdesk.model.measures import MEASURES
from mmsdesk.model.schedule import Schedule, key_names
from mmsdesk.model.table import Table
from mmsdesk.smoothing.result import BEST, MODEL


class Control(NamedTuple):
    """A drop-down list, whose first option is the default. One named like a field of Request sets that field."""

    name: str
    label: str
    options: Callable[[Sequence[Schedule]], Mapping[Any, str]]
    applies: Callable[[Mapping[str, Any]], bool] = lambda choices: True  # Else it is hidden.
    letters: int = 11  # Its width.


class View(NamedTuple):
    name: str  # Of its table.
    title: str
    question: str
    controls: tuple[Control, ...]
    # The last argument holds the other controls' values, and under "current" the selected schedule's name.
    draw: Callable[[Material, Request, Analysis, Mapping[str, Any]], Figure]
    follows_selection: bool = False
    # The tables under the figure, led by the numbers that it draws. None: the comparison's own tables are those.
    tables: Callable[[Material, Request, Analysis, Mapping[str, Any]], dict[str, Table]] | None = None
    answer: Callable[[Material, Request, Analysis], str] = lambda *_: ""  # The figure's message, in words.
    # The keys by which the user can narrow the view, with their values, given the controls' values.
    narrowing: Callable[[Sequence[Schedule], Mapping[str, Any]], Mapping[str, Sequence[str]]] | None = None


BY = Control("by", "Group by", lambda schedules: {(): tr("Nothing"), **{(key,): key for key in key_names(schedules)}})


def curve_control(name: str) -> Control:
    """Make the choice between the curves that this comparison can work on."""

    def options(_: Sequence[Schedule]) -> dict[Any, str]:
        labels = {OBSERVED: tr("Observed"), MODEL: tr("Model"), BEST: tr("Best estimate")}
        return {curve: labels[curve] for curve in COMPARISONS[name].curves}

    return Control("curve", "Curve", options)


def measure_labels() -> dict[str, str]:
    """Every number that a fit has, by its column's name."""
    labels = {name: each.label for name, each in MEASURES.items()} | {n: PARAMETERS[n].label for n in CLASSIC_NAMES}
    return {"gmr": "GMR", **{name: f"{name}: {tr(label)}" for name, label in labels.items()}, "e": "E"}


def group_colours(labels: Iterable[str]) -> dict[str, str]:
    return dict(zip(dict.fromkeys(labels), cycle(PALETTE), strict=False))
