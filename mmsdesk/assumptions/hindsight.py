"""How well a choice of base years would have predicted the last observed years."""

from typing import NamedTuple

import numpy as np

from mmsdesk.assumptions.assumption import Assumer, Future
from mmsdesk.assumptions.basis import Basis
from mmsdesk.assumptions.past import migrants_of
from mmsdesk.assumptions.plan import Plan
from mmsdesk.assumptions.year_lists import year_spans
from mmsdesk.fitting.descent import Checkpoint
from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.schedule import Schedule
from mmsdesk.model.table import Table

_MOST_YEARS = 5


class Hindsight(NamedTuple):
    table: Table
    verdict: Message


def check_on_the_past(basis: Basis, checkpoint: Checkpoint = lambda: None) -> Hindsight:
    """Predict the last observed years from the base mean and the best estimate of the base.

    If the base reaches the last observed year, it is moved back in time to make room.
    """
    past = basis.past
    tested = [year for year in past.years if year > basis.years[-1]][-_MOST_YEARS:]
    if not tested:
        steps = min(3, len(past.years) // 2)
        positions = [past.years.index(year) - steps for year in basis.years]
        if not steps or max(positions) < 0:
            raise InputError.of("assumptions.one_year")
        basis, tested = Basis(past, [past.years[at] for at in positions if at >= 0]), past.years[-steps:]
    assumption = Assumer(basis, {}).assume(Plan(years=(tested[0], tested[0])), checkpoint)

    sums = np.zeros((len(tested), 5))
    for at, series in enumerate(past.series):
        checkpoint()
        future = assumption.future(at, "")
        for row, year in enumerate(tested):
            if year in series.by_year and at in basis.sums:
                sums[row] += _errors(series.by_year[year].schedule, future, basis.levels[at], series.is_counted)
    with np.errstate(all="ignore"):
        predicted, observed, off, misplaced, size = np.vstack([sums, sums.sum(axis=0)]).T
        total_errors, pattern_errors = 100 * off / size, 50 * misplaced / size
    columns = (each[:-1].tolist() for each in (predicted, observed, total_errors, pattern_errors))
    table = Table(
        ("year", "predicted", "observed", "total_error_pct", "misplaced_pct"), list(zip(tested, *columns, strict=True))
    )
    verdict = Message.note(
        "assumptions.hindsight",
        base=year_spans(basis.years),
        tested=year_spans(tested),
        total=total_errors[-1] / 100,
        pattern=pattern_errors[-1] / 100,
    )
    return Hindsight(table, verdict)


def _errors(schedule: Schedule, future: Future, level: float, is_counted: bool) -> Floats:
    """Return the two levels, the error of the level, that of the pattern, and the observed size."""
    migrants = migrants_of(schedule)
    observed = schedule.observed * schedule.widths if migrants is None else migrants
    by_age, firsts = (future.migrants if is_counted else future.rates)[0], np.array([age.first for age in future.ages])
    known = np.isfinite(observed)
    predicted = np.array([by_age[(age.first <= firsts) & (firsts < age.end)].sum() for age in schedule.ages])[known]
    observed = observed[known]
    # The pattern is judged at the observed level, which for net migration is reached by a shift.
    if schedule.is_net or not predicted.sum() > 0:
        levelled = predicted + (observed.sum() - predicted.sum()) / max(len(observed), 1)
    else:
        levelled = predicted * observed.sum() / predicted.sum()
    total = observed.sum()
    return np.array([level, total, abs(level - total), np.abs(levelled - observed).sum(), np.abs(observed).sum()])
