"""The time and memory of adding up simulated persons. Run as: python benchmarks/microdata.py"""

import argparse
import random
import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise
from multiprocessing import get_context
from pathlib import Path

from mmsdesk.files.microdata.loading import load_cells
from mmsdesk.files.microdata.recognition import PersonsQuestion
from mmsdesk.files.options import NO_OPTIONS, ImportOptions
from mmsdesk.files.progress import unwatched

ANSWERS = 95
CHOICES = ImportOptions(weight="weight", moved=(("moved", "1"),), keys=("sex",))


def write(path: Path, count: int) -> None:
    draw = random.Random(0)
    answers = [",".join(str(draw.randrange(100)) for _ in range(ANSWERS)) for _ in range(1000)]
    with path.open("w") as file:
        print("person,weight,sex,age,moved", *(f"q{at}" for at in range(ANSWERS)), sep=",", file=file)
        for person in range(count):
            weight, age, moved = 5 + 50 * draw.random(), draw.randrange(90), int(draw.random() < 0.1)
            file.write(f"{person},{weight:.3f},{1 + person % 2},{age},{moved},{answers[person % 1000]}\n")


def measure(path: Path) -> tuple[float, float, float, int]:
    """Return processor seconds (to ask, to add up, between chances to cancel) and peak memory."""
    start = time.process_time()
    try:
        load_cells(path, None, NO_OPTIONS, unwatched)
    except PersonsQuestion:
        times = [time.process_time()]
    load_cells(path, None, CHOICES, lambda share: times.append(time.process_time()))
    times.append(time.process_time())
    wait = max(after - before for before, after in pairwise(times))
    return times[0] - start, times[-1] - times[0], wait, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    most = parser.parse_args().rows
    print("rows, megabytes, seconds to ask, seconds to add up, longest wait to cancel, peak memory")
    with tempfile.TemporaryDirectory() as folder:
        for count in (most // 10, most):
            write(path := Path(folder, "persons.csv"), count)
            with ProcessPoolExecutor(1, get_context("spawn")) as pool:
                *seconds, memory = pool.submit(measure, path).result()
            print(count, path.stat().st_size // 10**6, *(f"{each:.2f}" for each in seconds), memory, sep=", ")


if __name__ == "__main__":
    main()
