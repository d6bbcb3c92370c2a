"""Score the raw rates, the model and each smoother on a user's own data, and say which did best."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from mmsdesk.fitting.descent import Checkpoint
from mmsdesk.fitting.result import Job
from mmsdesk.fitting.runner import stream_fits
from mmsdesk.model.ages import first_ages, widths
from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError
from mmsdesk.model.intervals import over_interval
from mmsdesk.model.messages import Message
from mmsdesk.model.table import Table
from mmsdesk.smoothing.holding_out import Case, plan_check
from mmsdesk.smoothing.methods import METHODS, NO_CHOICES, P_TOPALS, MethodOptions, smooth_all
from mmsdesk.smoothing.observations import Observations
from mmsdesk.smoothing.penalised import deviances
from mmsdesk.smoothing.result import MODEL
from mmsdesk.smoothing.verdict import NAMES, RAW, Scored, judge

_CONTENDERS = (*METHODS, MODEL, RAW)


class Check(NamedTuple):
    """The methods' scores with the best first, what they show, and how they were made."""

    table: Table
    verdict: tuple[Message, ...]
    notes: tuple[Message, ...]

    @property
    def sheets(self) -> dict[str, Table]:
        """The scores and the words, as the sheets of a workbook."""
        words = Table(("verdict",), [(str(each),) for each in (*self.verdict, *self.notes)])
        return {"Methods compared": self.table, "Verdict": words}


def check_methods(
    jobs: Sequence[Job],
    choices: MethodOptions = NO_CHOICES,
    processes: int = 1,
    progress: Callable[[float], None] = lambda _: None,
) -> Check:
    """Hide part of the data, and score each method by how well it predicts that part.

    The score is the Poisson deviance of the age pattern, each schedule's total being given. The
    same data always give the same scores. `progress` gets the share that is done, and may cancel.
    """
    plan = plan_check(jobs, partial(progress, 0))
    steps = [(cases, method) for cases in plan.rounds for method in _CONTENDERS]
    scores: dict[str, list[Floats | None]] = {method: [] for method in _CONTENDERS}
    for done, (cases, method) in enumerate(steps):
        checkpoint = partial(progress, done / len(steps))
        predicted = _predictions(cases, method, choices, processes, checkpoint)
        scores[method] += [_score(case.hidden, each) for case, each in zip(cases, predicted, strict=True)]

    cases = [case for each in plan.rounds for case in each]
    scored, left_out = _on_equal_terms(cases, scores)
    notes = [*plan.notes, *left_out]
    if any((case.seen.counts == 0).any() for case in cases):
        notes.append(Message.note("checking.floor"))
    if not all(case.hidden.counted for case in cases):
        notes.append(Message.note("checking.nominal"))
    return Check(*judge(scored), tuple(notes))


def _predictions(
    cases: Sequence[Case], method: str, choices: MethodOptions, processes: int, checkpoint: Checkpoint
) -> list[Floats]:
    """Return the method's rates for each case's hidden age groups, or NaN where it has none."""
    if method == RAW:
        return [_raw_rates(case) for case in cases]
    jobs = [case.job for case in cases]
    curves: list[Callable[[Floats], Floats]]
    if method == MODEL:
        deliveries = stream_fits(jobs, processes=processes, checkpoint=checkpoint)
        fits = {at: fit for delivery in deliveries for at, fit in delivery.items()}
        curves = [fits[at].predict for at in range(len(jobs))]
    else:
        own = choices if method == P_TOPALS else MethodOptions(choices.alone)
        curves = [each.predict for each in smooth_all(jobs, method, own, processes, checkpoint)]
    return [
        over_interval(curve, case.hidden.groups, case.hidden.interval)
        for case, curve in zip(cases, curves, strict=True)
    ]


def _raw_rates(case: Case) -> Floats:
    """Return the seen rates, joined by straight lines where an age was not seen."""
    seen = case.seen
    if not seen.counts.any():
        return np.full(len(case.hidden.groups), np.nan)
    # A rate of zero would lose infinitely to a single mover.
    floor = 0.5 / seen.exposure if seen.counted else 0.5 * seen.rates[seen.rates > 0].min()
    rates = np.where(seen.counts > 0, seen.rates, floor)
    order = np.argsort(_middles(seen))
    return np.interp(_middles(case.hidden), _middles(seen)[order], rates[order])


def _middles(observed: Observations) -> Floats:
    return first_ages(observed.groups) + widths(observed.groups) / 2


def _score(hidden: Observations, rates: Floats) -> Floats | None:
    """Return each hidden group's deviance, once the rates are scaled to the hidden total."""
    expected = rates * hidden.exposure
    total = hidden.weights @ expected
    if not (0 < total < np.inf and hidden.counts.any()):
        return None
    return hidden.weights * deviances(hidden.counts, expected * (hidden.weights @ hidden.counts) / total)


def _on_equal_terms(
    cases: Sequence[Case], scores: dict[str, list[Floats | None]]
) -> tuple[list[Scored], list[Message]]:
    """Drop any method that mostly failed, and then every case in which another did."""
    successes = {method: sum(each is not None for each in own) for method, own in scores.items()}
    kept = [method for method in scores if 2 * successes[method] > successes[RAW]]
    scored = []
    for at, case in enumerate(cases):
        found = {method: score for method in kept if (score := scores[method][at]) is not None}
        if len(found) == len(kept):
            scored.append(Scored(case.unit, case.hidden.groups, found))
    if len(kept) < 2 or not scored:
        raise InputError.of("checking.too_thin")
    notes = []
    if dropped := [NAMES[method] for method in scores if method not in kept]:
        notes.append(Message.note("checking.not_scored", methods=dropped))
    if len(scored) < len(cases):
        notes.append(Message.note("checking.failed", count=len(cases) - len(scored), all=len(cases)))
    return scored, notes
