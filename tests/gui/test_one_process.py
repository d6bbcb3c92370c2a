"""Where worker processes cannot start, everything is fitted in the one process, and the user is told once."""

import multiprocessing.context
import sys

import pytest

from mmsdesk.cli.main import main
from mmsdesk.fitting import runner
from mmsdesk.fitting.processes import WORKERS
from mmsdesk.gui import session
from tests.gui.driving import counts_workbook, settle

NOTICE = "Worker processes cannot start"


@pytest.fixture(autouse=True)
def _small_batches_want_processes(monkeypatch):
    monkeypatch.setattr(runner, "_WORTH_PROCESSES", 2)
    monkeypatch.setattr(session, "usable_cores", lambda: 2)
    monkeypatch.setattr(WORKERS, "can_start", True)
    monkeypatch.setattr(WORKERS, "_is_told", False)


def refuse(monkeypatch, error):
    def start(_):
        raise error

    monkeypatch.setattr(multiprocessing.context.SpawnProcess, "_Popen", staticmethod(start))


FAULTS = {
    "forbidden": lambda patch: refuse(patch, PermissionError(13, "Access is denied")),
    "as on Windows": lambda patch: refuse(patch, OSError("handle is closed")),
    "no semaphores": lambda patch: patch.setitem(sys.modules, "multiprocessing.synchronize", None),
    "dead at the start": lambda patch: patch.setenv("PYTHONHOME", "absent"),
}


@pytest.mark.filterwarnings("ignore:resource_tracker")
@pytest.mark.parametrize(("command", "fault"), [*(("fit", fault) for fault in FAULTS), ("smooth --alone", "forbidden")])
def test_a_command_prints_the_same_and_says_so_once(command, fault, tmp_path, monkeypatch, capsys):
    words = [*command.split(), str(counts_workbook(tmp_path / "moves.xlsx")), "--jobs"]
    assert main([*words, "1"]) == 0
    expected = capsys.readouterr().out
    FAULTS[fault](monkeypatch)
    assert main([*words, "2"]) == 0
    out, err = capsys.readouterr()
    assert out == expected and err.count(NOTICE) == 1


def test_the_window_fits_everything_and_says_so_once(window, qtbot, tmp_path, monkeypatch):
    FAULTS["as on Windows"](monkeypatch)
    for is_first in (True, False):
        window.documents.open(counts_workbook(tmp_path / f"{is_first}.xlsx"))
        settle(qtbot, window)
        assert [fit.outcome != "failed" for fit in window.session.study.fits()] == [True] * 4
        said = window.banner.label.full_text * window.banner.isVisible() + window.status.remark.text()
        assert (NOTICE in said) == is_first
        window.banner.hide()
