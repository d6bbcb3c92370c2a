"""How soon the start screen appears and how fast a dragged curve redraws, each against a bare pyqtgraph window."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable

from common import own_home

RUNS, FRAMES = 9, 200
# Both programs leave as soon as their window has been painted.
LEAVE_ONCE_PAINTED = """
import os
from PySide6.QtWidgets import QApplication

def run(application):
    while not any(w.isVisible() and w.windowHandle().isExposed() for w in application.topLevelWidgets()):
        application.processEvents()
    application.processEvents()
    os._exit(0)

QApplication.exec = run
"""
BARE = """
import pyqtgraph
application = QApplication([])
plot = pyqtgraph.PlotWidget()
plot.plot([1, 3, 2])
plot.show()
application.exec()
"""
OURS = "from mmsdesk.cli.main import main\nmain([])"


def start_times() -> tuple[float, float]:
    """Medians of alternating runs, from launching Python to the painted window."""
    times: dict[str, list[float]] = {OURS: [], BARE: []}
    for _ in range(RUNS + 1):
        for program, taken in times.items():
            start = time.perf_counter()
            subprocess.run([sys.executable, "-c", LEAVE_ONCE_PAINTED + program], check=True)
            taken.append(time.perf_counter() - start)
    return statistics.median(times[OURS][1:]), statistics.median(times[BARE][1:])


def redraw_times() -> None:
    import numpy as np
    import pyqtgraph
    from PySide6.QtCore import QPoint, QPointF, Qt
    from PySide6.QtTest import QTest
    from scale import watch

    from mmsdesk.gui.application import Application
    from mmsdesk.study.examples import EXAMPLES

    application = Application()
    window = application.open_window()
    window.showMaximized()
    window.documents.open_example(EXAMPLES[0])
    watch(window)
    plot = window.fit_page.plot
    canvas, handle = plot.view.canvas, plot.editor.handles()[1]
    start = canvas.mapFromScene(plot.view.plots[0].vb.mapViewToScene(QPointF(handle.age, handle.value)))

    def frames(step: Callable[[int], object]) -> list[float]:
        """Milliseconds from a step until everything has been painted."""
        taken = []
        for frame in range(FRAMES):
            time.sleep(0.012)  # pyqtgraph drops moves that come sooner.
            began = time.perf_counter()
            step(frame)
            for _ in range(3):
                application.processEvents()
            taken.append(1000 * (time.perf_counter() - began))
        return taken

    curves = set()

    def drag(frame: int) -> None:
        QTest.mouseMove(canvas.viewport(), start + QPoint(10 + frame % 50, 10 + frame // 4))
        curves.add(plot.editor.dragged)

    QTest.mouseMove(canvas.viewport(), start)
    QTest.mousePress(canvas.viewport(), Qt.MouseButton.LeftButton, pos=start)
    ours = frames(drag)
    assert len(curves) > 0.9 * FRAMES, "The curve did not follow the pointer."

    bare, x = pyqtgraph.PlotWidget(), np.linspace(0, 90, 361)
    line = bare.plot(pen=pyqtgraph.mkPen(width=1.6), antialias=True)
    bare.resize(canvas.size())
    bare.show()
    baseline = statistics.median(frames(lambda frame: line.setData(x, np.exp(-(((x - 20 - frame / 10) / 9) ** 2)))))
    median, slow = statistics.median(ours), statistics.quantiles(ours, n=20)[-1]
    print(f"Drag in a window of {window.width()} × {window.height()}: median {median:.1f} ms, 95% within {slow:.1f} ms")
    print(f"One bare curve: {baseline:.1f} ms. Ratio {median / baseline:.1f}")
    window.shut_down()


if __name__ == "__main__":
    with own_home():
        ours, bare = start_times()
        print(f"Start screen {ours:.2f} s, bare window {bare:.2f} s. Ratio {ours / bare:.2f}")
        redraw_times()
