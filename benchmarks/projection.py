"""Projecting 50 regions by 100 single ages for 100 years, against the same steps with the full growth matrix."""

import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import numpy as np

from mmsdesk.cli.main import main as command
from mmsdesk.files.export.tables import write_csv
from mmsdesk.model.curve import Curve
from mmsdesk.model.family import Family
from mmsdesk.projection.rates import rates_of
from mmsdesk.projection.regions import RegionTable
from mmsdesk.projection.results import Results

REGIONS, AGES, YEARS = 50, 100, 100


def simulated() -> RegionTable:
    random, x = np.random.default_rng(1978), np.arange(AGES)
    blank = RegionTable.blank([f"Region {number}" for number in range(1, REGIONS + 1)], 1, AGES - 1)
    moving, rows = Curve.standard(Family.parse("reduced")).by_age(x), []
    for region in range(REGIONS):
        people = np.round(random.uniform(5, 50) * 1000 * np.exp(-((x / 85) ** 7)))
        births = random.uniform(0.05, 0.08) * np.exp(-(((x - 29) / 8) ** 2)) * (abs(x - 32) < 18)
        rates = [births, 0.0003 + 0.00002 * np.exp(0.1 * x), *np.outer(random.uniform(0, 0.06, REGIONS), moving)]
        rates[2 + region] = 0 * x
        values = np.vstack([people, random.poisson(people * np.array(rates))]).T.tolist()
        rows += [[*blank.rows[region * AGES + age][:2], *values[age]] for age in range(AGES)]
    return RegionTable(blank.columns, rows)


def by_full_matrix(results: Results) -> np.ndarray:
    system, life = results.system, results.life
    growth = np.zeros((AGES, REGIONS, AGES, REGIONS))
    for age, survivorship in enumerate(life.survivorship):
        growth[age + 1, :, age] = survivorship
        bearing = np.diag(system.fertility[age]) + np.diag(system.fertility[age + 1]) @ survivorship
        growth[0, :, age] = life.person_years[0] @ bearing / 2
    population, matrix = system.population.ravel(), growth.reshape(AGES * REGIONS, -1)
    for _ in range(YEARS):
        population = matrix @ population
    return population.reshape(AGES, REGIONS)


def measured(work: Callable[[], object]) -> tuple[float, float]:
    """Seconds, and the peak of megabytes in a second run."""
    start = time.perf_counter()
    work()
    seconds = time.perf_counter() - start
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return seconds, peak


def main() -> None:
    table = simulated()
    system = rates_of(table).system
    gap = np.abs(Results(system, YEARS).path[-1] / by_full_matrix(Results(system)) - 1).max()
    ours, full = measured(lambda: Results(system, YEARS).path), measured(lambda: by_full_matrix(Results(system)))
    print(f"Life table and projection: {ours[0]:.2f} s, {ours[1]:.0f} MB")
    print(f"With the full matrix:      {full[0]:.2f} s, {full[1]:.0f} MB")
    print(f"Ratios: time {ours[0] / full[0]:.2f}, memory {ours[1] / full[1]:.2f}. Largest difference {gap:.0e}")
    with tempfile.TemporaryDirectory() as folder:
        source, output = Path(folder, "regions.csv"), Path(folder, "projection.csv")
        write_csv(table.to_table(), source)
        start = time.perf_counter()
        command(["project", str(source), "--years", str(YEARS), "-o", str(output)])
        print(f"The whole command, from CSV to CSV: {time.perf_counter() - start:.1f} s")


if __name__ == "__main__":
    main()
