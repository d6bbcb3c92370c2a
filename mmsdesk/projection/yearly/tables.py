"""The results of a yearly projection as tables. With several variants, a last column names them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from mmsdesk.model.arrays import Floats, ratio
from mmsdesk.model.table import Table, Value, key_columns
from mmsdesk.projection.long_table import long_table
from mmsdesk.projection.tables import ALL_REGIONS
from mmsdesk.projection.yearly.kinds import FEMALE, MALE, SEXES
from mmsdesk.projection.yearly.run import COMPONENTS, Projected

Runs = Mapping[str, Projected]  # By variant, or by the source of the age pattern.
_Labels = Mapping[str, Sequence[Value]]
BOTH_SEXES = "both"
WORKING_AGE, OLD_AGE = 15, 65


def population_table(runs: Runs) -> Table:
    """The population on each 1 January."""
    first = _first(runs)
    labels: _Labels = {
        "year": first.dates,
        "region": first.regions,
        "sex": SEXES,
        "age": [age.label for age in first.ages],
    }
    return _by_variant(runs, labels, lambda run: {"population": run.population})


def components_table(runs: Runs) -> Table:
    """What happened in each year. The start and the components add up to the end."""

    def columns(run: Projected) -> dict[str, Floats]:
        totals = run.population.sum(axis=-1)
        by_sex = {"start": totals[:-1], **{name: run.components[name] for name in COMPONENTS}, "end": totals[1:]}
        return {name: with_whole(_with_sum(each, axis=2)) for name, each in by_sex.items()}

    first = _first(runs)
    labels: _Labels = {"year": first.dates[:-1], "region": region_labels(first), "sex": (*SEXES, BOTH_SEXES)}
    return _by_variant(runs, labels, columns)


def summary_table(runs: Runs) -> Table:
    """Totals, broad age groups, the median age and dependency ratios."""
    first = _first(runs)
    return _by_variant(runs, {"year": first.dates, "region": region_labels(first)}, summary)


def side_by_side(runs: Runs) -> Table:
    """The main figures, with a column for each run."""
    first, summaries = _first(runs), [summary(run) for run in runs.values()]
    labels: _Labels = {"measure": list(summaries[0]), "region": region_labels(first), "year": first.dates}
    names = key_columns((name or "value" for name in runs), labels)
    values = (np.array([each.T for each in own.values()]) for own in summaries)
    return long_table(labels, dict(zip(names, values, strict=True)))


def one_year_by_age(runs: Runs, step: int = -1) -> Table:
    """The population of one date by age, with a column for each run."""
    first = _first(runs)
    ages = [age.label for age in first.ages]
    labels: _Labels = {"year": [first.dates[step]], "region": first.regions, "sex": SEXES, "age": ages}
    names = key_columns(runs, labels)
    return long_table(labels, {name: run.population[step] for name, run in zip(names, runs.values(), strict=True)})


def of_region(run: Projected, region: str | None) -> Projected:
    """Return the part of a projection that is one region's, or with None the sum of all."""
    if len(run.regions) == 1:
        return run

    def own(values: Floats) -> Floats:
        return values.sum(axis=1, keepdims=True) if region is None else values[:, [run.regions.index(region)]]

    components = {name: own(values) for name, values in run.components.items()}
    regions = (ALL_REGIONS if region is None else region,)
    return replace(run, regions=regions, population=own(run.population), components=components, shortfalls=())


def shortfall_table(runs: Runs) -> Table:
    """Every place where more people were to leave than there were."""
    is_varied = len(runs) > 1
    rows: list[Sequence[Value]] = [
        (year, run.regions[region], SEXES[sex], run.ages[age].label, people, *([variant] if is_varied else []))
        for variant, run in runs.items()
        for year, region, sex, age, people in run.shortfalls
    ]
    return Table(("year", "region", "sex", "age", "not_moved", *(["variant"] if is_varied else [])), rows)


def summary(run: Projected) -> dict[str, Floats]:
    """Return each measure as (dates × regions). With several regions, the last is all together."""
    by_sex, by_age = with_whole(run.population.sum(axis=-1)), with_whole(run.population.sum(axis=2))
    young, working, old = (part.sum(axis=-1) for part in np.split(by_age, [WORKING_AGE, OLD_AGE], axis=-1))
    if run.ages[-1].first < OLD_AGE:  # The open group cannot be parted.
        working = old = np.full(young.shape, np.nan)
        young = young if run.ages[-1].first >= WORKING_AGE else old
    return {
        "population": by_sex.sum(axis=-1),
        "females": by_sex[..., FEMALE],
        "males": by_sex[..., MALE],
        "aged_0_14": young,
        "aged_15_64": working,
        "aged_65_plus": old,
        "median_age": _median_age(by_age),
        "young_dependency": 100 * ratio(young, working),
        "old_dependency": 100 * ratio(old, working),
        "total_dependency": 100 * ratio(young + old, working),
    }


def region_labels(run: Projected) -> list[str]:
    """Name the regions as `with_whole` orders them."""
    return [*run.regions, ALL_REGIONS] if len(run.regions) > 1 else list(run.regions)


def with_whole(by_region: Floats) -> Floats:
    """Add all regions together to an array whose second axis is the regions, if there are several."""
    return _with_sum(by_region, axis=1) if by_region.shape[1] > 1 else by_region


def _with_sum(values: Floats, axis: int) -> Floats:
    return np.concatenate([values, values.sum(axis=axis, keepdims=True)], axis=axis)


def _median_age(by_age: Floats) -> Floats:
    """People are spread evenly over each year of age. A median in the open group is unknown."""
    below = by_age.cumsum(axis=-1)
    half = below[..., -1:] / 2
    age = (below < half).sum(axis=-1, keepdims=True)
    excess = ratio(np.take_along_axis(below, age, -1) - half, np.take_along_axis(by_age, age, -1))
    return np.where(age < by_age.shape[-1] - 1, age + 1 - excess, np.nan)[..., 0]


def _first(runs: Runs) -> Projected:
    return next(iter(runs.values()))


def _by_variant(runs: Runs, labels: _Labels, columns: Callable[[Projected], Mapping[str, Floats]]) -> Table:
    found = [columns(run) for run in runs.values()]
    if len(found) == 1:
        return long_table(labels, found[0])
    values = {name: np.array([each[name] for each in found]) for name in found[0]}
    return long_table({"variant": list(runs), **labels}, values, columns=(*labels, *values, "variant"))
