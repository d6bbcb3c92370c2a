import gc
import multiprocessing
import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QEvent, QLocale
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFileDialog

from mmsdesk.gui.window import MainWindow
from mmsdesk.study import opening
from mmsdesk.study.study import Study
from tests.gui.driving import counts_workbook, settle


@pytest.fixture
def window(qtbot, qapp):
    """The real window with its real worker. It must leave no thread or process behind."""
    QLocale.setDefault(QLocale("en_GB"))
    gc.disable()  # As in the application: a collection on a worker thread could destroy widgets there.
    main = MainWindow()
    main.resize(1366, 730)
    main.show()
    main.activateWindow()
    qtbot.waitActive(main)
    yield main
    main.shut_down()
    main.hide()
    main.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    gc.freeze()  # The next collection need not look through every module again.
    gc.enable()
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("mmsdesk")]
    assert not multiprocessing.active_children()


@pytest.fixture(scope="session")
def known_results():
    """The fit and the best estimate of each job that `open_fitted` has seen."""
    return {}


@pytest.fixture
def open_fitted(window, qtbot, known_results, monkeypatch):
    """Opens a file, and waits. The worker fits each only once, for all the tests that start from it."""
    read = opening._of_schedules

    def with_known_results(*given):
        state = read(*given).state
        known = {entry: known_results[entry.job] for entry in state.entries if entry.job in known_results}
        fits = {entry: replace(fit, schedule=entry.schedule) for entry, (fit, _) in known.items()}
        best = {entry: replace(each, schedule=entry.schedule) for entry, (_, each) in known.items()}
        return Study(state, fits, best) if len(known) == len(state.entries) else Study(state)

    def open(path):
        with monkeypatch.context() as patch:
            patch.setattr(opening, "_of_schedules", with_known_results)
            window.documents.open(path)
            settle(qtbot, window)
        study = window.session.study
        known_results.update({entry.job: (study.fit(entry), best) for entry, best in study.estimates().items()})
        return window

    return open


@pytest.fixture
def opened(open_fitted, tmp_path):
    """The window on a workbook of four simulated schedules, all fitted."""
    return open_fitted(counts_workbook(tmp_path / "moves.xlsx"))


@pytest.fixture(autouse=True)
def launched(monkeypatch):
    """The files that would have been handed to Excel or the desktop."""
    paths = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: not paths.append(url.toLocalFile()))
    return paths


@pytest.fixture
def save_as(monkeypatch):
    """Answers the platform's Save dialog, which a test cannot click."""

    def answer(path, kind=""):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), kind))
        return path

    return answer
