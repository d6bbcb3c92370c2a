"""The whole `mmsdesk fit` command against one SciPy descent per family. Run as: python benchmarks/speed.py"""

import argparse
import os
import subprocess
import sys
import time

import numpy as np
from common import data_file, schedules
from scipy.optimize import least_squares
from scipy.special import xlogy
from threadpoolctl import threadpool_limits

import mmsdesk
from mmsdesk.model.arrays import Floats
from mmsdesk.model.curve import DEFAULT_OFFSET, Curve
from mmsdesk.model.family import Family

SAMPLE = 12  # Schedules for the baseline, which takes seconds for each.
TURNS = 3  # The command and SciPy take turns, so that a change in the machine's load falls on both.
SMALLEST_RATE = 1e-12  # Keeps the deviance finite.


def formula(names: list[str], values: Floats, x: Floats) -> Floats:
    """The classic curve, written as a user of SciPy would, with none of this package's overhead."""
    p = dict(zip(names, values, strict=True))
    total = p["c"] + p["a1"] * np.exp(-p["alpha1"] * x)
    for n in "235":
        if "a" + n in p:
            past = x - p["mu" + n]
            total += p["a" + n] * np.exp(-p["alpha" + n] * past - np.exp(-p["lambda" + n] * past))
    if "a4" in p:
        total += p["a4"] * np.exp(p["lambda4"] * x)
    return total


def scipy_descent(schedule: mmsdesk.Schedule, family: Family) -> float:
    """The deviance after one descent from the standard at the data's level, with default differences."""
    x = np.array([age.first for age in schedule.ages]) + DEFAULT_OFFSET
    migrants, population = np.asarray(schedule.migrants), np.asarray(schedule.population)
    names = [each.name for each in family.classic]

    def residuals(values: Floats) -> Floats:
        expected = population * np.maximum(formula(names, values, x), SMALLEST_RATE)
        deviance = 2 * (xlogy(migrants, migrants / expected) - migrants + expected)
        return np.sign(migrants - expected) * np.sqrt(np.maximum(deviance, 0))

    start = Curve.standard(family).at_gmr(float((migrants / population).sum()))
    with np.errstate(all="ignore"):
        return float(2 * least_squares(residuals, start.values, bounds=(0, np.inf)).cost)


def command_seconds(count: int) -> float:
    """The processor time of the command, from start to exit. Windows does not report it, and gives the time elapsed."""
    command = [sys.executable, "-m", "mmsdesk", "fit", str(data_file("england_wales")), "--jobs", "1"]
    before, start = os.times(), time.perf_counter()
    output = subprocess.run(command, capture_output=True, check=True).stdout
    after, elapsed = os.times(), time.perf_counter() - start
    if len(output.splitlines()) != count + 1:
        raise SystemExit("The command did not print a row for each schedule.")
    return after.children_user + after.children_system - before.children_user - before.children_system or elapsed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", action="store_true", help=f"run SciPy on every schedule, and not on {SAMPLE}")
    everything = parser.parse_args().all
    data = list(schedules("england_wales").values())
    sample = data if everything else [data[row] for row in np.linspace(0, len(data) - 1, SAMPLE, dtype=int)]
    fits = mmsdesk.fit_many(sample)

    ours, theirs, ratios = 0.0, 0.0, []
    for turn in range(TURNS):
        ours += command_seconds(len(data)) / TURNS
        start = time.process_time()
        for fit in fits[turn::TURNS]:
            ratios += [scipy_descent(fit.schedule, each.curve.family) / each.objective for each in fit.candidates]
        theirs += (time.process_time() - start) * len(data) / len(sample)

    print(f"mmsdesk fit: {ours:7.1f} s for {len(data)} schedules, {1000 * ours / len(data):.0f} ms each")
    print(f"SciPy:       {theirs:7.1f} s, from {len(ratios)} descents on {len(sample)} schedules")
    print(f"SciPy's objective is over 0.1% above ours in {np.mean(np.array(ratios) > 1.001):.0%} of them")
    print(f"The command is {theirs / ours:.1f} times as fast")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
