"""The results as tables. Each report's main table is whole by itself; its summaries are easier to read."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mmsdesk.model.arrays import Floats, ratio
from mmsdesk.model.messages import Message
from mmsdesk.model.table import Table, Value, key_columns
from mmsdesk.projection.long_table import long_table
from mmsdesk.projection.results import Results
from mmsdesk.projection.system import System

ALL_REGIONS = "All regions"


class Report(NamedTuple):
    table: Table
    summaries: Mapping[str, Table] = {}
    notes: Sequence[Message] = ()
    warnings: Sequence[Message] = ()


def life_table(results: Results) -> Report:
    life, system = results.life, results.system
    table = _long(
        {"born": system.regions, "residence": system.regions, "age": _labels(system)},
        probability=life.probabilities.T,
        probability_of_dying=life.dying.T[:, None, :],
        survivors=life.survivors.T,
        person_years=life.person_years.T,
    )
    note = Message.note("projection.life_table_units")
    return Report(table, notes=[note])


def expectancy(results: Results) -> Report:
    regions, years = results.system.regions, results.life.expectancy.T
    total = years.sum(axis=1, keepdims=True)
    names = key_columns(regions, ("born", "total"))
    shares = key_columns((f"share_{region}" for region in regions), names)
    return Report(_wide(("born", *names, "total", *shares), regions, np.hstack([years, total, years / total])))


def reproduction(results: Results) -> Report:
    system, nrr, root = results.system, results.nrr.T, results.dominant_root
    fertile = np.flatnonzero(system.fertility.any(axis=1) | (not system.fertility.any()))
    table = _long(
        {"born": system.regions, "residence": system.regions, "age": [_labels(system)[age] for age in fertile]},
        fertility=system.fertility[fertile].T,
        person_years=results.life.person_years[fertile].T,
        maternity=results.maternity[fertile].T,
        nrr=nrr[:, :, None],
        dominant_root=root,
    )
    own = ("born", "total", "grr", "dominant_root")
    rest = nrr.sum(axis=1), system.fertility.sum(axis=0) * system.width, np.full(len(nrr), root)
    columns = (own[0], *key_columns(system.regions, own), *own[1:])
    matrix = _wide(columns, system.regions, np.column_stack([nrr, *rest]))
    return Report(table, {"NRR": matrix}, [Message.note("projection.dominant_root", root=root)])


def projection(results: Results) -> Report:
    system, dates, path = results.system, results.dates, results.path
    summary = summarised(system, path)
    summary["growth_rate"] = growth_rates(summary["region_total"], system.width)
    notes = [Message.note("projection.growth_rates", group=system.ages[-1].label)]
    if dates[-1] - dates[0] != results.years:
        notes.append(Message.note("projection.whole_steps", width=system.width, years=dates[-1] - dates[0]))
    table, totals = _by_age_and_in_total({"year": dates}, system, path, summary)
    return Report(table, {"Totals": totals}, notes)


def stable(results: Results) -> Report:
    system, population, rate = results.system, results.stable.population, results.intrinsic_rate
    summary = {**summarised(system, population), "growth_rate": np.full(len(system.regions) + 1, rate)}
    age_share = ratio(population, population.sum(axis=0)).T
    table, totals = _by_age_and_in_total({}, system, population, summary, age_share=age_share)
    notes = [Message.note("projection.intrinsic_rate", rate=rate)]
    return Report(table, {"Totals": totals}, notes)


def zero_growth(results: Results) -> Report:
    system, found = results.system, results.zero_growth
    population = np.array([each.population for each in found.values()])
    factors = np.array([[*each.factors, each.factors[0] if name == "B" else np.nan] for name, each in found.items()])
    summary = {"fertility_factor": factors, **summarised(system, population)}
    table, totals = _by_age_and_in_total({"alternative": list(found)}, system, population, summary)
    notes = [Message.note("projection.alternatives")]
    return Report(
        table, {"Totals": totals}, notes, [] if "A" in found else [Message.warning("projection.no_alternative_a")]
    )


REPORTS: dict[str, Callable[[Results], Report]] = {
    "life-table": life_table,
    "expectancy": expectancy,
    "reproduction": reproduction,
    "projection": projection,
    "stable": stable,
    "zero-growth": zero_growth,
}


def flows(observed: System, used: System, schedules: Mapping[tuple[str, str], str | None]) -> Report:
    rows = [
        (*flow, schedules.get(flow), *(system.gmr(system.flow(*flow)) for system in (observed, used)))
        for flow in used.flows
    ]
    return Report(Table(("origin", "destination", "from_schedule", "gmr_observed", "gmr"), rows))


def scenarios(base: Results, changed: Results) -> Report:
    system, regions = base.system, [*base.system.regions, ALL_REGIONS]
    before, after = _measures(base), _measures(changed)
    rows: list[Sequence[Value]] = [
        (measure, region, old, new, new - old)
        for measure in before
        for region, old, new in zip(regions, before[measure].tolist(), after[measure].tolist(), strict=True)
        if not (np.isnan(old) and np.isnan(new))
    ]
    paths = (each.path.transpose(0, 2, 1) for each in (base, changed))
    totals = (summarised(system, each.path)["region_total"] for each in (base, changed))
    by_year = _side_by_side({"year": base.dates, "region": regions}, *totals)
    by_age = _side_by_side({"year": base.dates, "region": system.regions, "age": _labels(system)}, *paths)
    table = Table(("measure", "region", "base", "scenario", "difference"), rows)
    return Report(
        table, {"By year": by_year, "By age": by_age}, [Message.note("projection.scenario_year", year=base.dates[-1])]
    )


def summarised(system: System, population: Floats) -> dict[str, Floats]:
    """For populations by age and region: each region's figures, and then those of all together."""
    both = np.concatenate([population, population.sum(axis=-1, keepdims=True)], axis=-1)
    totals = both.sum(axis=-2)
    return {
        "region_total": totals,
        "region_share": ratio(totals, totals[..., -1:]),
        "mean_age": ratio(system.midpoints @ both, totals),
    }


def growth_rates(totals: Floats, width: int) -> Floats:
    """Per year, over the step that ends at each date."""
    logs = np.log(np.where(totals > 0, totals, np.nan))
    return np.diff(logs, axis=0, prepend=np.nan) / width


def _measures(results: Results) -> dict[str, Floats]:
    system, years, nobody = results.system, results.life.expectancy, np.full(len(results.system.regions), np.nan)
    final = summarised(system, results.path[-1])
    measures = {"population": final["region_total"], "share": final["region_share"], "mean_age": final["mean_age"]}
    measures |= {
        "gmr_out": np.append(system.migration[:-1].sum(axis=(0, 1)) * system.width, np.nan),
        "life_expectancy": np.append(years.sum(axis=0), np.nan),
        "years_in_region_of_birth": np.append(years.diagonal(), np.nan),
        "nrr": np.append(results.nrr.sum(axis=0), results.dominant_root),
    }
    is_alive = results.dominant_root > 0
    shares = summarised(system, results.stable.population)["region_share"][:-1] if is_alive else nobody
    rate = results.intrinsic_rate if is_alive else np.nan
    return measures | {"stable_share": np.append(shares, np.nan), "intrinsic_growth_rate": np.append(nobody, rate)}


def _side_by_side(labels: Mapping[str, Sequence[Value]], base: Floats, scenario: Floats) -> Table:
    return _long(labels, base=base, scenario=scenario, difference=scenario - base)


def _by_age_and_in_total(
    first: Mapping[str, Sequence[Value]], system: System, population: Floats, summary: dict[str, Floats], **more: Floats
) -> tuple[Table, Table]:
    repeated = {name: values[..., :-1, None] for name, values in summary.items()}
    labels = {**first, "region": system.regions, "age": _labels(system)}
    by_age = _long(labels, population=np.swapaxes(population, -1, -2), **more, **repeated)
    short = {"region_total": "population", "region_share": "share"}
    totals = {short.get(name, name): values for name, values in summary.items()}
    return by_age, _long({**first, "region": [*system.regions, ALL_REGIONS]}, **totals)


def _labels(system: System) -> list[str]:
    return [age.label for age in system.ages]


def _long(labels: Mapping[str, Sequence[Value]], **values: ArrayLike) -> Table:
    return long_table(labels, values)


def _wide(columns: tuple[str, ...], names: Sequence[str], values: Floats) -> Table:
    return Table(columns, [(name, *row) for name, row in zip(names, values.tolist(), strict=True)])
