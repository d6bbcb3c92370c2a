"""The functions that `mmsdesk` offers to Python programs. docs/python.md describes them."""

import logging
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from mmsdesk.assumptions.assumption import Assumer
from mmsdesk.assumptions.basis import Basis
from mmsdesk.assumptions.past import find_past
from mmsdesk.assumptions.plan import YEARS_AHEAD, Pattern, Plan
from mmsdesk.assumptions.statement import statement
from mmsdesk.assumptions.tables import tidy_table
from mmsdesk.estimation.net import from_counts, from_total
from mmsdesk.estimation.residual import BY_COHORT
from mmsdesk.estimation.standards import standard_curves
from mmsdesk.files.formats.sources import load_text
from mmsdesk.files.level_tables import read_levels, read_levels_file
from mmsdesk.files.options import ImportOptions, expand_ages
from mmsdesk.files.progress import unwatched
from mmsdesk.files.reading import read_file, read_text
from mmsdesk.files.views.counts import COUNTS
from mmsdesk.files.views.yearly import YEARLY, YearlyView
from mmsdesk.fitting.result import Fit, Job
from mmsdesk.fitting.runner import fit_all
from mmsdesk.fitting.settings import AUTO, Constraint, Settings
from mmsdesk.fitting.tables import curves_table, results_table
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.curve import DEFAULT_OFFSET
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Grade, Message, sentences
from mmsdesk.model.names import find_name
from mmsdesk.model.net_patterns import DEFAULT_NET_PATTERN
from mmsdesk.model.schedule import Schedule, key_names
from mmsdesk.projection.yearly.drivers import Method
from mmsdesk.projection.yearly.kinds import BOYS_PER_100_GIRLS, Convention, input_named
from mmsdesk.projection.yearly.table import InputTable
from mmsdesk.smoothing.checking import check_methods
from mmsdesk.smoothing.methods import MethodOptions, method_named, problems, smooth_all
from mmsdesk.smoothing.result import BEST
from mmsdesk.smoothing.tables import smoothed_table
from mmsdesk.study.opening import open_file
from mmsdesk.study.sections.project.one_off import results_of
from mmsdesk.study.sections.project.yearly_results import TABLES, notes_of

if TYPE_CHECKING:
    import pandas as pd

__all__ = [
    "Fit",
    "InputError",
    "Schedule",
    "assume",
    "curves",
    "estimate_net",
    "estimate_residual",
    "fit",
    "fit_many",
    "project",
    "read",
    "results",
    "smooth",
]


def read(
    path: str | PathLike[str],
    *,
    sheet: str | None = None,
    age: str | None = None,
    migrants: str | None = None,
    population: str | None = None,
    rate: str | None = None,
    population_file: str | PathLike[str] | None = None,
    where: Mapping[str, object] | None = None,
    sum_over: str | Iterable[str] = (),
    population_sheet: str | None = None,
    pairs: Mapping[str, str] | None = None,
    rate_per: float | None = None,
    dash: Literal["zero", "missing"] | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    age_labels: str | Iterable[str | int] = (),
    net: str | None = None,
    absent: Literal["zero", "missing"] | None = None,
    population_unit: float | None = None,
    layout: str | None = None,
    weight: str | None = None,
    moved: Mapping[str, object] | None = None,
    keys: str | Iterable[str] = (),
) -> list[Schedule]:
    """The schedules in a file. What was set aside or assumed is logged."""
    options = ImportOptions(
        sheet=sheet,
        age=age,
        migrants=migrants,
        population=population,
        rate=rate,
        population_file=None if population_file is None else fspath(population_file),
        where=_pairs(where),
        sum_over=_texts(sum_over),
        population_sheet=population_sheet,
        pairs=tuple((pairs or {}).items()),
        rate_per=rate_per,
        dash=dash,
        decimal=decimal,
        encoding=encoding,
        typed_ages=expand_ages(",".join(_texts(age_labels))),
        net=net,
        absent=absent,
        population_unit=population_unit,
        layout=layout,
        weight=weight,
        moved=_pairs(moved),
        keys=_texts(keys),
    )
    study, notes = open_file(Path(path), options)
    _log(notes)
    return [entry.schedule for entry in study.state.entries]


def fit(schedule: Schedule, family: str = AUTO, weighting: str | None = None, **options: Any) -> Fit:
    """Fit one schedule. Data that cannot be fitted give a Fit with the status "failed" and a message."""
    return fit_many([schedule], family, weighting, **options)[0]


def fit_many(
    schedules: Iterable[Schedule],
    family: str = AUTO,
    weighting: str | None = None,
    *,
    executor: Executor | None = None,
    ages: tuple[int | None, int | None] = (None, None),
    age_offset: float = DEFAULT_OFFSET,
    closing_age: int | None = None,
    curve_to: int | None = None,
    spline: bool = False,
    exclude: Iterable[str | int] = (),
    weights: Mapping[str | int, float] | None = None,
    initial: Mapping[str, float] | None = None,
    fixed: Mapping[str, float] | None = None,
    bounds: Mapping[str, tuple[float | None, float | None]] | None = None,
    only_initial: bool = False,
    match_total: bool = False,
    pool: bool | str | Iterable[str] = False,
    bootstrap: int = 0,
    seed: int = 0,
    lean: Literal["published"] | None = None,
    interval: int = 1,
    age_at_end: bool = False,
) -> list[Fit]:
    """Fit every schedule, in this thread or on `executor`. The fits are the same either way, and in order."""
    schedules = list(schedules)
    within = (
        () if isinstance(pool, bool) else tuple(find_name(key, key_names(schedules), "key") for key in _texts(pool))
    )
    initial, fixed, bounds = initial or {}, fixed or {}, bounds or {}
    settings = Settings(
        family=family,
        weighting=weighting,
        first_age=ages[0],
        last_age=ages[1],
        age_offset=age_offset,
        closing_age=closing_age,
        curve_to=curve_to,
        spline=spline,
        excluded=frozenset(map(AgeGroup.parse, exclude)),
        weights={AgeGroup.parse(age): weight for age, weight in (weights or {}).items()},
        constraints={
            name: Constraint(fixed.get(name, initial.get(name)), name in fixed, *bounds.get(name, (None, None)))
            for name in (*initial, *fixed, *bounds)
        },
        only_initial=only_initial,
        match_total=match_total,
        pool=None if pool is False else within,
        bootstrap=bootstrap,
        seed=seed,
        lean=lean,
        interval=interval,
        age_at_end=age_at_end,
    )
    return fit_all([Job(schedule, settings) for schedule in schedules], executor)


def results(fits: Fit | Iterable[Fit]) -> "pd.DataFrame":
    """A row for each fit, with the columns of `mmsdesk fit`."""
    return results_table(_listed(fits)).to_frame()


def curves(fits: Fit | Iterable[Fit]) -> "pd.DataFrame":
    """A row for each single year of age of each fit, with the columns of `mmsdesk fit --curves`."""
    return curves_table(_listed(fits)).to_frame()


def smooth(
    schedules: Schedule | Iterable[Schedule],
    method: str | None = None,
    *,
    alone: bool = False,
    check: bool = False,
    ages: tuple[int | None, int | None] = (None, None),
    closing_age: int | None = None,
    curve_to: int | None = None,
    exclude: Iterable[str | int] = (),
    interval: int = 1,
    age_at_end: bool = False,
    standard: Schedule | None = None,
    knot_spacing: float | None = None,
    penalty: float | None = None,
) -> "pd.DataFrame":
    """Return rates by single year of age, with the columns of `mmsdesk smooth`.

    The method is the best estimate unless another is named. A schedule that cannot be smoothed has
    no rows, and the reason is logged. With `check`, return the scores of all methods instead, with
    the verdict in the frame's `attrs`.
    """
    settings = Settings(
        first_age=ages[0],
        last_age=ages[1],
        closing_age=closing_age,
        curve_to=curve_to,
        excluded=frozenset(map(AgeGroup.parse, exclude)),
        interval=interval,
        age_at_end=age_at_end,
    )
    listed = [schedules] if isinstance(schedules, Schedule) else schedules
    jobs = [Job(schedule, settings) for schedule in listed]
    choices = MethodOptions(alone, standard, knot_spacing, penalty)
    if not check:
        found = smooth_all(jobs, method_named(method or BEST), choices)
        _log(problems(found))
        return smoothed_table(found).to_frame()
    if method is not None or curve_to is not None:
        raise InputError.of("methods.not_for_a_check")
    scores = check_methods(jobs, choices)
    frame = scores.table.to_frame()
    frame.attrs["verdict"] = str(sentences((*scores.verdict, *scores.notes)))
    return frame


def assume(
    schedules: Iterable[Schedule],
    years: int | Iterable[int] | None = None,
    *,
    time: str | None = None,
    base: Iterable[int] | None = None,
    totals: "str | PathLike[str] | pd.DataFrame | None" = None,
    pattern: str = BEST,
    then: str | None = None,
    by_year: int | None = None,
    whole: bool = False,
) -> "pd.DataFrame":
    """Return rates and migrants for future years, with the columns of `mmsdesk assume`.

    `totals` is a file or a frame with keys, `year` and `total`. The frame's `attrs["method"]` is a
    paragraph that describes the assumption.
    """
    past = find_past([Job(schedule, Settings()) for schedule in schedules], time)
    levels = []
    if isinstance(totals, str | PathLike):
        levels = read_levels_file(Path(totals), past)
    elif totals is not None:
        levels = read_levels(load_text(totals.to_csv(index=False), None, unwatched), past)
    wanted = [] if years is None else sorted(map(int, years if isinstance(years, Iterable) else [years]))
    plan = Plan(
        years=(wanted[0], wanted[-1]) if wanted else None,
        levels=tuple(levels),
        patterns=(((), Pattern(pattern, then, by_year)),),
        whole_persons=whole,
    )
    assumption = Assumer(Basis(past, past.base_years(base)), standard_curves()).assume(plan)
    _log(assumption.notes)
    frame = tidy_table(assumption).to_frame()
    frame.attrs["method"] = str(statement(assumption, "Python"))
    return frame


def estimate_net(total: float, pattern: str = DEFAULT_NET_PATTERN, *, width: int = 1) -> "pd.DataFrame":
    """Spread a net total over the sexes and ages by a UN pattern, as `mmsdesk estimate net` does."""
    return from_total(pattern, total, width).table.to_frame()


def estimate_residual(
    table: "str | PathLike[str] | pd.DataFrame",
    method: str | None = None,
    *,
    years: int | None = None,
    by_cohort: bool = False,
    life_expectancy: float | None = None,
    where: Mapping[str, object] | None = None,
) -> "pd.DataFrame":
    """Return net migration from two counts of a population, as `mmsdesk estimate residual` does."""
    options = ImportOptions(where=_pairs(where))
    if isinstance(table, str | PathLike):
        reading = read_file(COUNTS, Path(table), options)
    else:
        reading = read_text(COUNTS, table.to_csv(index=False), options)
    found = from_counts(reading.content, method, BY_COHORT if by_cohort else years, life_expectancy)
    _log([*reading.notes, *found.notes])
    return found.table.to_frame()


def project(
    inputs: "str | PathLike[str] | pd.DataFrame",
    years: int = YEARS_AHEAD,
    *,
    first_year: int | None = None,
    table: str = "projection",
    variant: str | None = None,
    own: "Mapping[str, str | PathLike[str] | pd.DataFrame] | None" = None,
    age_at_event: bool | Iterable[str] = False,
    sex_ratio: float = BOYS_PER_100_GIRLS,
    pairs: Mapping[str, str] | None = None,
    where: Mapping[str, object] | None = None,
) -> "pd.DataFrame":
    """Return a table of the yearly projection of two sexes, with the columns of `mmsdesk project`.

    `own` gives inputs that have files or frames of their own, by names such as "mortality".
    """

    def read_one(view: YearlyView, given: "str | PathLike[str] | pd.DataFrame", options: ImportOptions) -> InputTable:
        if isinstance(given, str | PathLike):
            reading = read_file(view, Path(given), options)
        else:
            reading = read_text(view, given.to_csv(index=False), options)
        _log(reading.notes)
        return reading.content

    if table not in TABLES:
        raise InputError.of("yearly.no_such_table", name=table, names=list(TABLES))
    main = read_one(YEARLY, inputs, ImportOptions(where=_pairs(where)))
    named = {input_named(name): given for name, given in (own or {}).items()}
    others = {name: read_one(YearlyView(name), given, ImportOptions()) for name, given in named.items()}
    by_event = () if isinstance(age_at_event, bool) else map(input_named, _texts(age_at_event))
    convention: Convention = "event" if age_at_event is True else "reached"
    method = Method(convention, dict.fromkeys(by_event, "event"), sex_ratio, dict(pairs or {}))
    runs = results_of(main, others, years, first_year or 0, method).runs_for(table, variant)
    _log(notes_of(runs))
    return TABLES[table](runs).to_frame()


def _log(notes: Iterable[Message]) -> None:
    for note in notes:
        level = logging.INFO if note.grade is Grade.NOTE else logging.WARNING
        logging.getLogger("mmsdesk").log(level, "%s", note)


def _listed(fits: Fit | Iterable[Fit]) -> list[Fit]:
    return [fits] if isinstance(fits, Fit) else list(fits)


def _pairs(wanted: Mapping[str, object] | None) -> tuple[tuple[str, str], ...]:
    return tuple((name, value) for name, values in (wanted or {}).items() for value in _texts(values))


def _texts(values: object) -> tuple[str, ...]:
    if isinstance(values, Iterable) and not isinstance(values, str):
        return tuple(map(str, values))
    return (str(values),)
