"""How the time and memory of reading grow with a simulated file's rows. Run as: python benchmarks/reading.py"""

import argparse
import csv
import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import xlsxwriter

from mmsdesk.files.reading import read_file
from mmsdesk.files.views.schedules import SCHEDULES

AGES = 100


def write(path: Path, count: int) -> None:
    rows = [("area", "age", "migrants", "population")]
    rows += [(f"Area {at // AGES}", at % AGES, at * 7 % 311, 5000 + at % 997) for at in range(count)]
    if path.suffix == ".csv":
        with path.open("w", newline="") as stream:
            csv.writer(stream).writerows(rows)
        return
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate(rows):
            sheet.write_row(at, 0, row)


def measure(path: Path) -> tuple[float, int]:
    """Processor seconds, and the rise in peak memory in the system's own unit."""
    before, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.process_time()
    read_file(SCHEDULES, path)
    return time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    # Each task has a new process, so that no peak hides a later one.
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool,
    ):
        for kind in ("csv", "xlsx"):
            path, results = Path(folder, f"simulated.{kind}"), []
            for count in (60_000, 600_000):
                pool.submit(write, path, count).result()
                results.append(pool.submit(measure, path).result())
            (short, small), (long, large) = results
            print(f"{kind}: {short:.2f} s and {long:.2f} s; ten times the rows take", end=" ")
            print(f"{long / short:.1f} times the time and {large / max(small, 1):.1f} times the memory", flush=True)


if __name__ == "__main__":
    main()
