import logging
import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from PySide6.QtCore import QLocale

from mmsdesk.gui import launch
from mmsdesk.gui.crashes import CrashReporter
from mmsdesk.gui.storage import data_folder
from mmsdesk.gui.text import parse_number
from mmsdesk.model.errors import InputError
from tests.gui.driving import counts_workbook


def run_python(script, *arguments, **environment):
    """A process has one application, and this one has pytest-qt's."""
    command = [sys.executable, "-X", "utf8", "-c", script, *arguments]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", env=os.environ | environment, timeout=200)
    assert done.returncode == 0, done.stderr
    return done.stdout


DROPPING = """
import sys
from PySide6.QtGui import QFileOpenEvent
from mmsdesk.gui.application import Application

app = Application()
app.sendEvent(app, QFileOpenEvent(sys.argv[1]))
window = app.open_window()
for following in (sys.argv[2], None):
    while "read" in window.worker.tasks:
        app.processEvents()
    print(window.session.state.source.title)
    if following:
        app.sendEvent(app, QFileOpenEvent(following))
print(max(size.width() for size in window.windowIcon().availableSizes()))
window.shut_down()
"""


def test_a_file_dropped_on_the_program_opens_before_or_after_its_window(tmp_path):
    files = [counts_workbook(tmp_path / name, ["North"]) for name in ("früh.xlsx", "spät.xlsx")]
    assert run_python(DROPPING, *files).split() == ["früh.xlsx", "spät.xlsx", "256"]


WITHOUT_A_CONSOLE = """
import sys
from PySide6.QtWidgets import QMessageBox
from mmsdesk.cli.main import main

out, sys.stdout, sys.stderr = sys.stdout, None, None
QMessageBox.exec = lambda box: print(box.text(), file=out)  # Nobody is here to click it.
try:
    status = main(sys.argv[1:])
except SystemExit as leaving:
    status = leaving.code
print("status", status, file=out, flush=True)
"""


@pytest.mark.parametrize(
    ("word", "text", "status"),
    [("absent é.xlsx", "absent é.xlsx does not exist", 1), ("--wrong", "--wrong", 2), ("--version", "mmsdesk ", 0)],
)
def test_with_no_console_a_dialog_speaks(word, text, status):
    said = run_python(WITHOUT_A_CONSOLE, word)
    assert text in said and said.endswith(f"status {status}\n")


def test_with_no_console_a_command_still_writes_its_file(tmp_path):
    moves, out = counts_workbook(tmp_path / "moves.xlsx", ["North"]), tmp_path / "out.csv"
    assert run_python(WITHOUT_A_CONSOLE, "fit", moves, "--family", "reduced", "-o", out) == "status 0\n"
    assert len(out.read_bytes().splitlines()) == 3


LAUNCHING = """
import subprocess, sys
sys.frozen = True
from mmsdesk.gui.application import Application
app = Application()
subprocess.run(["env"])
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux finds libraries this way")
@pytest.mark.parametrize("original", ["", "/theirs"])
def test_programs_that_a_frozen_copy_launches_do_not_get_its_libraries(original):
    frozen = {"LD_LIBRARY_PATH": "/ours", "LD_LIBRARY_PATH_ORIG": original, "QT_PLUGIN_PATH": "/ours/plugins"}
    inherited = run_python(LAUNCHING, **frozen).splitlines()
    paths = [line for line in inherited if line.startswith(("LD_LIBRARY_PATH", "QT_PLUGIN_PATH"))]
    assert paths == ([f"LD_LIBRARY_PATH={original}"] if original else [])


def test_the_home_folder_may_name_other_variables(monkeypatch):
    monkeypatch.setenv("STUDENT", "zoë")
    monkeypatch.setenv("MMSDESK_HOME", "~/lab/$STUDENT")
    assert data_folder() == Path.home() / "lab" / "zoë"


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_exception_is_shown_and_logged(opened, qtbot, monkeypatch):
    for owner, name in ((sys, "excepthook"), (threading, "excepthook")):
        monkeypatch.setattr(owner, name, getattr(owner, name))
    monkeypatch.setattr(logging.getLogger("mmsdesk"), "handlers", [])
    reporter = CrashReporter()
    reporter.install()
    opened.worker.submit("test", lambda _: 1 / 0)
    qtbot.waitUntil(lambda: reporter.dialog is not None)
    assert "ZeroDivisionError" in reporter.dialog.text()
    assert "1 / 0" in reporter.log_file.read_text("utf-8")
    assert len(opened.session.study.fits()) == 4
    reporter.dialog.close()


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("cc"), reason="needs Linux and a C compiler")
def test_a_missing_system_library_is_named(tmp_path):
    (tmp_path / "a.c").write_text("int a;")
    needed, user = tmp_path / "libxcb-absent.so.0", tmp_path / "user.so"
    build = ["cc", "-shared", "a.c", "-o"]
    subprocess.run([*build, needed, f"-Wl,-soname,{needed.name}"], cwd=tmp_path, check=True)
    subprocess.run([*build, user, "-Wl,--no-as-needed", needed], cwd=tmp_path, check=True)
    needed.unlink()
    assert launch.missing_libraries([user]) == ["libxcb-absent.so.0"]


@pytest.mark.parametrize(
    ("locale", "text", "number"),
    [
        ("en_GB", "1,234", 1234),
        ("en_GB", "0,003", 0.003),
        ("de_DE", "1,234", 1.234),
        ("de_DE", "1.234", 1234),
        ("de_DE", "0.003", 0.003),
        ("fr_FR", "12 345,5", 12345.5),
        ("en_GB", "2.5%", 0.025),
        ("en_GB", "1e-5", 0.00001),
    ],
)
def test_typed_numbers(locale, text, number):
    QLocale.setDefault(QLocale(locale))
    assert parse_number(text) == number


@pytest.mark.parametrize("text", ["nan", "inf", "1,2,3", "12 or so"])
def test_typed_text_is_not_a_number(text):
    with pytest.raises(InputError, match="not a number"):
        parse_number(text)
