"""Rates by single year as an office takes them away: one curve, to one age, with its warnings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mmsdesk.fitting.result import Fit, Job
from mmsdesk.fitting.target import make_target
from mmsdesk.model.ages import OLDEST_AGE, AgeGroup
from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Grade, Message, sentences
from mmsdesk.model.rates import SURVIVORS, RatesByAge
from mmsdesk.model.schedule import key_names
from mmsdesk.model.table import Table, Value, key_columns
from mmsdesk.smoothing.result import BEST, MODEL, Smoothed
from mmsdesk.smoothing.tables import measure_of, net_counts
from mmsdesk.study.study import Study

SHEET_NAMES = {BEST: "Best estimate", MODEL: "Model"}
_BEFORE_KEYS, _AFTER_KEYS = ("schedule", "age", "rate", "lower", "upper"), ("extended", "warning")
_OF_NET = ("net", "measure")  # These come last, and only with net migration.


@dataclass(frozen=True)
class RateChoices:
    """What to export, and in which form."""

    curve: str = BEST
    last_age: int | None = None  # None: as far as the data go.
    open_group: bool = False  # The last row then stands for its age and all above it.
    tidy: bool = False

    def __post_init__(self) -> None:
        if self.curve not in SHEET_NAMES:
            raise InputError.of("rates.unknown_curve", name=str(self.curve), known=list(SHEET_NAMES))
        if self.last_age is not None and self.last_age not in range(OLDEST_AGE + 1):
            raise InputError.of("fitting.age_out_of_range", age=self.last_age, oldest=OLDEST_AGE)


class Results(NamedTuple):
    """A schedule with whichever of its results are ready."""

    job: Job
    fit: Fit | None
    best: Smoothed | None

    def has_rates(self, curve: str) -> bool:
        return bool(self.best and self.best.rates if curve == BEST else self.fit and self.fit.curve)

    def warnings(self, curve: str) -> tuple[Message, ...]:
        """Return the warnings that concern this curve, or the reason why it has no rates."""
        if curve == MODEL:
            return self.fit.warnings if self.fit else (Message.warning("rates.not_ready"),)
        if self.best is None:
            return (Message.warning("rates.not_ready"),)
        if self.best.rates is None:
            return self.best.notes
        if self.job.schedule.is_net:
            years = self.job.settings.interval
            return (Message.warning("rates.net_over_interval", years=years),) if years > 1 else ()
        if self.fit is None:
            return (Message.warning("rates.not_checked"),)
        of_the_model = Grade.DO_NOT_USE, Grade.ERROR
        return tuple(each for each in self.fit.warnings if each.grade not in of_the_model)


def results_of(study: Study) -> list[Results]:
    """Gather a study's results as they are now. Later edits leave the list as it is."""
    return [Results(each.job, study.fit(each), study.best(each)) for each in study.state.entries]


def usual_last_age(schedules: Sequence[Results], open_group: bool) -> int:
    """Return the age of the last row, unless another is chosen."""
    return max((_last_age(each.job, open_group) for each in schedules), default=0)


def _last_age(job: Job, open_group: bool) -> int:
    if not open_group or job.settings.curve_to is not None:
        return job.curve_ages[-1]
    # The data's own open group, or else one that follows their last age.
    starts = (group.first if group.last is None else group.end for group in job.schedule.ages)
    return min(max(starts, default=0), OLDEST_AGE)


def rate_tables(schedules: Sequence[Results], choices: RateChoices) -> dict[str, Table]:
    """Make the table of rates, and one of warnings if there are any, by the names of their sheets."""
    last = choices.last_age
    if last is None:
        last = usual_last_age(schedules, choices.open_group)
    included = [each for each in schedules if each.has_rates(choices.curve)]
    make = _tidy if choices.tidy else _ages_down
    tables = {SHEET_NAMES[choices.curve]: make(included, choices, last)}
    warned: list[Sequence[Value]] = [
        (each.job.schedule.name, "yes" if each.has_rates(choices.curve) else "no", str(sentences(found)))
        for each in schedules
        if (found := each.warnings(choices.curve))
    ]
    if warned:
        tables["Warnings"] = Table(("schedule", "exported", "warning"), warned)
    return tables


def _ages_down(schedules: Sequence[Results], choices: RateChoices, last: int) -> Table:
    columns = [next(_columns(each, choices, last)) for each in schedules]
    headings = key_columns(map(_heading, schedules), ["age"])
    return Table(("age", *headings), list(zip(_ages(choices, last), *columns, strict=True)))


def _heading(results: Results) -> str:
    """Return a column's heading, which keeps net migration from being taken for a flow."""
    schedule = results.job.schedule
    return f"{schedule.name} ({measure_of(schedule)})" if schedule.is_net else schedule.name


def _tidy(schedules: Sequence[Results], choices: RateChoices, last: int) -> Table:
    keys, ages = key_names(each.job.schedule for each in schedules), _ages(choices, last)
    with_net = any(each.job.schedule.is_net for each in schedules)
    rows: list[Sequence[Value]] = []
    for each in schedules:
        schedule, known = each.job.schedule, _observed_ages(each, choices.curve)
        labels, warning = list(map(schedule.keys.get, keys)), str(sentences(each.warnings(choices.curve)))
        rates, *limits = _columns(each, choices, last)
        if schedule.is_net and not schedule.has_rates:
            rates = [np.nan] * len(ages)
        for age, net, *values in zip(ages, _net_column(each, choices, last), rates, *limits, strict=True):
            extended = "no" if isinstance(age, int) and age in known else "yes"
            of_net = (net, measure_of(schedule)) if with_net else ()
            rows.append((schedule.name, age, *values, *labels, extended, warning, *of_net))
    after = (*_AFTER_KEYS, *_OF_NET) if with_net else _AFTER_KEYS
    return Table((*_BEFORE_KEYS, *key_columns(keys, (*_BEFORE_KEYS, *after)), *after), rows)


def _net_column(results: Results, choices: RateChoices, last: int) -> list[float]:
    """Return the net migrants in each row, or NaN where they are not known."""
    counts = net_counts(results.job.schedule, _curves(results, choices.curve)[0])
    if counts is None:
        return [np.nan] * (last + 1)
    column: list[float] = counts[: last + 1].tolist()
    if choices.open_group:
        column[-1] += float(np.nansum(counts[last + 1 :]))
    return column


def _ages(choices: RateChoices, last: int) -> list[Value]:
    return [*range(last), AgeGroup(last, None).label if choices.open_group else last]


def _columns(schedule: Results, choices: RateChoices, last: int) -> Iterator[list[float]]:
    """Yield the rates, then their lower limits, and then their upper ones."""
    for values in _curves(schedule, choices.curve):
        column = values[: last + 1].tolist()
        if choices.open_group:
            column[-1] = _from_age(values, last, schedule, choices.curve)
        yield column


def _curves(schedule: Results, curve: str) -> list[Floats]:
    """Return the values and their limits at every age. An unknown limit is NaN."""
    _, fit, best = schedule
    limits = np.full((2, OLDEST_AGE + 1), np.nan)
    if curve == BEST:
        assert best is not None and best.rates is not None
        lower, upper = best.rates.lower, best.rates.upper
        return [best.rates.values, *(limits if lower is None or upper is None else (lower, upper))]
    assert fit is not None and fit.curve is not None
    if fit.band is not None:
        limits[:, : fit.band.shape[1]] = fit.band
    return [RatesByAge.of_curve(fit.curve).values, *limits]


def _from_age(values: Floats, first: int, schedule: Results, curve: str) -> float:
    """Return the open group's value: a mean of rates, or a sum of shares or of net migrants."""
    if schedule.job.schedule.has_rates:
        return RatesByAge(values).from_age(first)
    if curve == MODEL:
        # Past the data, shares fade as the people do. The model's constant alone would not.
        values = values * np.minimum(1, SURVIVORS / SURVIVORS[_observed_ages(schedule, curve)[-1]])
    return float(values[first:].sum())


def _observed_ages(schedule: Results, curve: str) -> range:
    if curve == BEST and schedule.best is not None:
        return schedule.best.observed_ages
    target = make_target(*schedule.job)
    end = target.groups[-1].end + target.interval - 1
    return range(target.groups[0].first, min(end, OLDEST_AGE + 1))
