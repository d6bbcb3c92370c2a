"""Turn the methods' deviances into a table and a verdict, allowing for chance."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.arrays import Floats
from mmsdesk.model.messages import Message
from mmsdesk.model.table import Table
from mmsdesk.smoothing.methods import KERNEL, P_SPLINES, P_TOPALS
from mmsdesk.smoothing.result import BEST, MODEL

RAW = "raw"
NAMES = {
    BEST: Message("checking.best"),
    P_TOPALS: Message("checking.p_topals"),
    P_SPLINES: Message("checking.p_splines"),
    KERNEL: Message("checking.kernel"),
    MODEL: Message("checking.model"),
    RAW: Message("checking.raw"),
}
MEANINGS = {
    "method": "best is the best estimate, model the fitted model schedule, and raw the observed rates.",
    "deviance": "The Poisson deviance of the hidden data's age pattern. Lower is better.",
    "ratio": "The deviance as a multiple of the lowest.",
    "wins": "The number of schedules, or of series over time, in which the method did best.",
    "clearly_worse": "yes where it trails the first by over two standard errors, and by over 0.1%.",
}
# With fewer schedules than this, chance is judged from how the lead varies between ages.
_ENOUGH_UNITS = 10
_STANDARD_ERRORS, _LEAST_LEAD = 2, 0.001
_NO_DEVIANCE = 1e-6  # Below this, differences are rounding errors.


class Scored(NamedTuple):
    """Each method's deviance in each hidden age group of one case."""

    unit: int
    groups: tuple[AgeGroup, ...]
    deviances: Mapping[str, Floats]


def judge(scored: Sequence[Scored]) -> tuple[Table, tuple[Message, ...]]:
    """Return a row for each method, with the best first, and sentences that say what they show."""
    methods = list(scored[0].deviances)
    by_unit = _summed(scored, lambda unit, _: unit)
    parts = by_unit if len(by_unit) >= _ENOUGH_UNITS else _summed(scored, lambda *cell: cell)
    totals = np.maximum(by_unit.sum(axis=0), _NO_DEVIANCE)
    order = np.argsort(totals, kind="stable").tolist()
    ratios = totals / totals[order[0]]
    leads = parts - parts[:, order[:1]]
    errors = np.sqrt(len(leads) * leads.var(axis=0, ddof=1))
    is_worse = (leads.sum(axis=0) > _STANDARD_ERRORS * errors) & (ratios > 1 + _LEAST_LEAD)
    wins = np.bincount(by_unit.argmin(axis=1), minlength=len(methods))
    rows = [
        (methods[at], float(totals[at]), float(ratios[at]), int(wins[at]), "yes" if is_worse[at] else "no")
        for at in order
    ]
    close, behind = (
        [_trailing(methods[at], ratios[at]) for at in order[1:] if is_worse[at] == clearly] for clearly in (False, True)
    )
    return Table(tuple(MEANINGS), rows), _verdict(NAMES[methods[order[0]]], close, behind)


def _summed(scored: Sequence[Scored], part_of: Callable[[int, AgeGroup], Hashable]) -> Floats:
    """Add the deviances up into a (parts × methods) array."""
    sums: dict[Hashable, Floats] = defaultdict(lambda: np.zeros(len(scored[0].deviances)))
    for each in scored:
        for group, row in zip(each.groups, np.array(list(each.deviances.values())).T, strict=True):
            sums[part_of(each.unit, group)] += row
    return np.array(list(sums.values()))


def _trailing(method: str, ratio: float) -> Message:
    if ratio < 2:
        return Message("checking.share_more", method=NAMES[method], share=ratio - 1)
    return Message("checking.times_as_much", method=NAMES[method], ratio=ratio)


def _verdict(winner: Message, close: Sequence[Message], behind: Sequence[Message]) -> tuple[Message, ...]:
    if not close:
        return Message.note("checking.clear_win", method=winner), Message.note("checking.behind", methods=behind)
    narrow = Message.note("checking.narrow_win", method=winner, methods=close)
    return (narrow, Message.note("checking.behind", methods=behind)) if behind else (narrow,)
