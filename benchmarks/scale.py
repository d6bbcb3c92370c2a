"""240 and 2,400 schedules in the real window: time, memory, stalls of the event loop, and cancelling. Linux only."""

import os
import time
from pathlib import Path
from typing import Any

import numpy as np
from common import own_home, schedules

import mmsdesk
from mmsdesk.files.export.tables import write_csv
from mmsdesk.files.export.tidy import schedules_table


def resampled(copies: int) -> list[mmsdesk.Schedule]:
    """England and Wales, with fresh Poisson noise in each copy and the names split into keys."""
    random = np.random.default_rng(0)
    return [
        mmsdesk.Schedule(
            each.ages,
            migrants=random.poisson(each.migrants),
            population=each.population,
            name=f"{name} #{copy}",
            keys=dict(zip(("region", "sex", "year"), name.rsplit(" ", 2), strict=True)),
        )
        for copy in range(copies)
        for name, each in schedules("england_wales").items()
    ]


def megabytes(process: int) -> float:
    """The resident memory of a process and its children."""
    try:
        pages = int(Path(f"/proc/{process}/statm").read_text().split()[1])
        children = [
            pid for file in Path(f"/proc/{process}/task").glob("*/children") for pid in file.read_text().split()
        ]
    except OSError:
        return 0
    return pages * os.sysconf("SC_PAGE_SIZE") / 2**20 + sum(megabytes(int(child)) for child in children)


def watch(window: Any) -> tuple[float, float, float]:
    """Run the event loop until the worker is idle: the seconds, the longest stall in ms, and the peak memory."""
    from PySide6.QtCore import QEventLoop, Qt, QTimer

    loop, timer = QEventLoop(), QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
    beats, memory, busy_until = [time.perf_counter()], [0.0], [0]

    def beat() -> None:
        beats.append(time.perf_counter())
        if len(beats) % 50 == 0:
            memory.append(megabytes(os.getpid()))
        if window.worker.busy:
            busy_until[0] = len(beats)
        elif len(beats) > busy_until[0] + 10:  # The painting of the last results counts too.
            loop.quit()

    timer.timeout.connect(beat)
    timer.start()
    loop.exec()
    timer.stop()
    return beats[-1] - beats[0], 1000 * np.diff(beats).max(), max(memory)


def main(folder: Path) -> None:
    from mmsdesk.gui.application import Application
    from mmsdesk.study.examples import EXAMPLES

    window = Application().open_window()
    window.documents.open_example(EXAMPLES[1])  # The page itself is built once, when it is first shown.
    watch(window)
    window.fit_page.tabs.setCurrentWidget(window.fit_page.results)
    seconds = []
    for copies in (1, 10):
        path = folder / f"{copies}.csv"
        write_csv(schedules_table(resampled(copies)), path)
        window.documents.open(path)
        elapsed, stall, memory = watch(window)
        seconds.append(elapsed)
        print(f"{len(window.session.study.fits())} schedules: {elapsed:.1f} s, {memory:.0f} MB, stall {stall:.0f} ms")
    print(f"Ratio of times: {seconds[1] / seconds[0]:.1f}")
    window.fit_page.panel.scope.choose("all")
    window.fit_page.panel.options.weighting.choose("ls")
    time.sleep(3)
    start = time.perf_counter()
    window.shut_down()
    print(f"Cancelling, until every process has gone: {time.perf_counter() - start:.2f} s")


if __name__ == "__main__":
    with own_home() as home:
        main(home)
