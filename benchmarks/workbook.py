"""Saving and opening simulated studies, against pandas with openpyxl writing and reading their data alone.

Run as: python benchmarks/workbook.py [SCHEDULES AGES], where the two numbers time just one study of that size.
"""

import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import pandas as pd

import mmsdesk
from mmsdesk.files.export.tidy import schedules_table
from mmsdesk.model.curve import Curve
from mmsdesk.model.family import Family
from mmsdesk.smoothing.best import best_estimates
from mmsdesk.study.saving import save_study
from mmsdesk.study.state import Entry, State
from mmsdesk.study.workbook import open_workbook

SIZES = (1225, 12_250)


def simulated(count: int, ages: int = 90) -> tuple[State, dict, dict]:
    """A study with its fits and best estimates. Six real results are repeated, since fitting is not timed."""
    population = np.linspace(30_000, 5_000, ages).round()
    expected = population * Curve.standard(Family.parse("reduced")).by_age(range(ages))
    draws = np.random.default_rng(1).poisson(expected, (6, ages))
    models = mmsdesk.fit_many(mmsdesk.Schedule(range(ages), migrants=each, population=population) for each in draws)
    smoothed = best_estimates([each.job for each in models])
    fits, estimates = {}, {}
    for index in range(count):
        model = models[index % len(models)]
        keys = {"area": f"Area {index // 2}", "sex": ("female", "male")[index % 2]}
        schedule = replace(model.schedule, name=" ".join(keys.values()), keys=keys)
        entry = Entry(schedule, model.settings)
        fits[entry] = replace(model, schedule=schedule)
        estimates[entry] = replace(smoothed[index % len(models)], schedule=schedule)
    return State(tuple(fits)), fits, estimates


def seconds(work: Callable[[], object]) -> float:
    """Processor time, which other programs on the machine disturb least."""
    start = time.process_time()
    work()
    return time.process_time() - start


def touch_every_sheet(path: Path) -> None:
    """As any spreadsheet does in saving, so that no sheet can be taken for granted."""
    with ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content + b"\n")


def measure(count: int, ages: int, folder: Path, in_full: bool) -> dict[str, float]:
    state, fits, estimates = simulated(count, ages)
    path = folder / f"study {count}.xlsx"

    def save() -> None:
        save_study(path, state, fits, estimates=estimates)

    def open_whole() -> None:
        study, problems = open_workbook(path)
        assert len(study.fits()) == count and not problems

    found = {"Save": seconds(save), "Open": seconds(open_whole), "File, MB": path.stat().st_size / 1e6}
    if in_full:
        found["Save over it"] = seconds(save)
        touch_every_sheet(path)
        found |= {"Open after a spreadsheet": seconds(open_whole), "Merged save": seconds(save)}
    return found


def baseline(count: int, path: Path) -> float:
    frame = schedules_table(entry.schedule for entry in simulated(count)[0].entries).to_frame()
    writing = seconds(lambda: frame.to_excel(path, index=False, engine="openpyxl"))
    return writing + seconds(lambda: pd.read_excel(path, engine="openpyxl"))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        if len(sys.argv) > 2:
            print(measure(int(sys.argv[1]), int(sys.argv[2]), Path(folder), in_full=False))
            return
        pandas = baseline(SIZES[0], Path(folder, "pandas.xlsx"))
        small, large = (measure(count, 90, Path(folder), in_full=True) for count in SIZES)
    print(f"| | {SIZES[0]:,} schedules | {SIZES[1]:,} schedules | Ratio |\n|---|---|---|---|")
    for step in small:
        print(f"| {step} | {small[step]:.1f} | {large[step]:.1f} | {large[step] / small[step]:.1f} |")
    print(f"pandas with openpyxl writes and reads the data in {pandas:.1f} s.")
    for steps in (("Save", "Open"), ("Save over it", "Open"), ("Merged save", "Open after a spreadsheet")):
        print(f"{' and '.join(steps)}: {sum(map(small.__getitem__, steps)) / pandas:.2f} of that")


if __name__ == "__main__":
    main()
