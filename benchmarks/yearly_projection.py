"""A yearly projection of simulated regions, against a bare NumPy loop that does the same arithmetic."""

import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from projection import simulated as simulated_for_rogers

from mmsdesk.model.curve import Curve
from mmsdesk.model.family import Family
from mmsdesk.projection.yearly.drivers import drivers_of
from mmsdesk.projection.yearly.kinds import SEXES
from mmsdesk.projection.yearly.run import project
from mmsdesk.projection.yearly.table import InputTable
from mmsdesk.study.saving import save_study
from mmsdesk.study.sections.project.inputs import change_project, with_yearly_table
from mmsdesk.study.state import Source, State

AGES, FIRST_YEAR = np.arange(101), 2025
Inputs = dict[str, np.ndarray]  # Each as (first and last year × regions × sexes × ages).


def simulated(regions: int) -> Inputs:
    random = np.random.default_rng(2020)
    moving = Curve.standard(Family.parse("reduced")).at_gmr().by_age(AGES)
    shapes = {
        "population": 2000 * np.exp(-((AGES / 85) ** 7)),
        "fertility": 0.1 * np.exp(-(((AGES - 30) / 8) ** 2)) * np.array([[1], [0]]),
        "death_probability": 0.0002 + 0.00002 * np.exp(0.095 * AGES),
        "immigrants": 1500 * moving,
        "emigration_probability": 0.6 * moving,
        "moves_out_probability": 2 * moving,
        "moves_in": 4000 * moving,
    }
    return {name: shape * random.uniform(0.7, 1.3, (2, regions, 2, 1)) for name, shape in shapes.items()}


def as_table(inputs: Inputs, years: int) -> InputTable:
    rows = [
        [name, f"Region {region}", None, SEXES[sex], str(year), None, *values[at, region, sex].tolist()]
        for name, values in inputs.items()
        for at, year in enumerate([FIRST_YEAR] if name == "population" else [FIRST_YEAR, FIRST_YEAR + years - 1])
        for region, sex in np.ndindex(values.shape[1:3])
    ]
    return InputTable((*map(str, AGES[:-1]), "100+"), rows)


def bare_loop(inputs: Inputs, years: int) -> np.ndarray:
    """No checks, and no components."""
    changing = {**inputs, "moves_in": inputs["moves_in"] / inputs["moves_in"].sum(axis=1, keepdims=True)}
    first, _ = changing.pop("population")
    population = np.empty((years + 1, *first.shape))
    population[0] = first
    for year in range(years):
        f, q, immigrants, e, o, shares = (a + year / (years - 1) * (b - a) for a, b in changing.values())
        start, end = np.zeros_like(first), population[year + 1]
        start[..., 1:] = population[year, ..., :-1]
        start[..., -1] += population[year, ..., -1]
        for ages, k in ((slice(1, None), 1 / 2), (slice(0, 1), 2 / 3)):
            s = start[..., ages]
            leaving = o[..., ages] * s
            net = immigrants[..., ages] - e[..., ages] * s - leaving + shares[..., ages] * leaving.sum(axis=0)
            end[..., ages] = s + net - q[..., ages] * (s + k * net)
            if ages.start:
                births = (f[:, 0, 1:] * (s[:, 0] + end[:, 0, 1:]) / 2).sum(axis=1)
                start[..., 0] = births[:, None] * np.array([100, 105]) / 205
    return population


def seconds(work: Callable[[], object], repeats: int = 7) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return float(np.median(times))


def from_table(table: InputTable, years: int) -> np.ndarray:
    """Everything that follows an edit: checking, arranging and projecting."""
    return project(drivers_of(InputTable(table.ages, table.rows).given, years)).population


def main() -> None:
    print("regions years  bare loop  projection  ratio  with checks  ratio  peak MB  difference")
    for regions, years in ((150, 50), (300, 50), (600, 50), (300, 100)):
        inputs = simulated(regions)
        table = as_table(inputs, years)
        bare, ours = (
            seconds(partial(bare_loop, inputs, years)),
            seconds(partial(project, drivers_of(table.given, years))),
        )
        whole = seconds(partial(from_table, table, years))
        tracemalloc.start()
        population = from_table(table, years)
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        gap = np.abs(population / bare_loop(inputs, years) - 1).max()
        times = f"{bare:8.3f} s {ours:9.3f} s {ours / bare:6.1f} {whole:10.3f} s {whole / bare:6.1f}"
        print(f"{regions:7} {years:5} {times} {peak:8.0f} {gap:11.0e}")

    yearly = change_project(with_yearly_table(State(), as_table(simulated(50), 50), Source("simulated")), years=50)
    studies = {"yearly": yearly, "Rogers": change_project(State(), table=simulated_for_rogers(), years=100)}
    with tempfile.TemporaryDirectory() as folder:
        for name, state in studies.items():
            taken = seconds(partial(save_study, Path(folder, f"{name}.xlsx"), state, {}), repeats=1)
            print(f"Saving 50 regions, {name}: {taken:.1f} s")


if __name__ == "__main__":
    main()
