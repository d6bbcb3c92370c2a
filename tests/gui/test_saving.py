"""Saving, closing and recovering: nothing is lost."""

import subprocess
import sys
import time
from pathlib import Path

import openpyxl
import pytest
from PySide6.QtWidgets import QMessageBox

import mmsdesk
from mmsdesk.gui.document.recovery import orphan
from mmsdesk.gui.storage import data_folder
from tests.gui.driving import press, settle, shown_message


@pytest.fixture
def saved(opened, qtbot, tmp_path, save_as):
    save_as(tmp_path / "study.xlsx")
    opened.menus.actions["save"].trigger()
    settle(qtbot, opened)
    return opened.saver.path


def edit(window, qtbot, value=777):
    window.fit_page.grid.data_model.enter("Edit", {(3, 1): str(value)})
    settle(qtbot, window)


def save(window, qtbot):
    window.menus.actions["save"].trigger()
    settle(qtbot, window)


def test_a_saved_study_opens_without_a_refit(opened, saved, qtbot):
    before = [fit.parameters for fit in opened.session.study.fits()]
    refitted = []
    opened.session.fitted.connect(lambda: refitted.append(True))
    opened.documents.open(saved)
    settle(qtbot, opened)
    assert [fit.parameters for fit in opened.session.study.fits()] == before
    assert not refitted and not opened.isWindowModified()


def test_open_in_excel_waits_for_the_fits(opened, saved, qtbot, launched):
    opened.fit_page.panel.options.family.presets.choose("peak")
    opened.menus.actions["excel"].trigger()
    settle(qtbot, opened)
    assert list(map(Path, launched)) == [saved]
    assert openpyxl.load_workbook(saved)["Results"]["B2"].value == "peak"


def test_closing_asks_and_can_save(opened, saved, qtbot):
    edit(opened, qtbot)
    assert opened.isWindowModified() and not opened.close()
    press(shown_message(opened), "Cancel")
    assert opened.isVisible() and not opened.close()
    press(shown_message(opened), "Save")
    qtbot.waitUntil(lambda: not opened.isVisible(), timeout=20_000)
    assert mmsdesk.read(saved)[0].migrants[3] == 777
    assert orphan() is None


def test_a_change_on_disk_is_offered_and_not_overwritten(opened, saved, qtbot):
    book = openpyxl.load_workbook(saved)
    book["Data"]["C5"] = 555
    book.save(saved)
    qtbot.waitUntil(lambda: "changed on disk" in opened.banner.label.full_text)
    save(opened, qtbot)
    assert "changed by another program" in shown_message(opened).text()
    press(shown_message(opened), "Cancel")
    opened.banner.buttons["Reload"].click()
    settle(qtbot, opened)
    assert opened.session.current_fit.schedule.migrants[3] == 555


def test_a_sheet_of_the_users_is_kept_and_the_backup_is_named(opened, saved, qtbot):
    book = openpyxl.load_workbook(saved)
    book.create_sheet("Notes")["A1"] = "mine"
    book.save(saved)
    opened.documents.open(saved)
    settle(qtbot, opened)
    edit(opened, qtbot)
    save(opened, qtbot)
    assert openpyxl.load_workbook(saved)["Notes"]["A1"].value == "mine" and mmsdesk.read(saved)[0].migrants[3] == 777
    opened.banner.buttons["Details"].click()
    assert ".backup.xlsx" in shown_message(opened).text()


def test_closing_after_an_import_does_not_offer_to_save_the_imported_file(opened, qtbot):
    edit(opened, qtbot)
    opened.documents.close()
    assert shown_message(opened).text() == "Save this study as a workbook?"


def test_a_change_that_cannot_be_kept_leads_to_a_copy(opened, saved, qtbot, save_as, tmp_path):
    book = openpyxl.load_workbook(saved)
    book.create_sheet("Notes")["A1"] = "mine"
    book["Results"]["F2"] = "mine too"
    book.save(saved)
    before = saved.read_bytes()
    opened.documents.open(saved)
    settle(qtbot, opened)
    edit(opened, qtbot)
    save(opened, qtbot)
    assert "column F of the sheet “Results”" in shown_message(opened).text()
    copy = save_as(tmp_path / "copy.xlsx")
    press(shown_message(opened), "Save a Copy…")
    settle(qtbot, opened)
    assert saved.read_bytes() == before and mmsdesk.read(copy)[0].migrants[3] == 777
    assert "Notes" in openpyxl.load_workbook(copy).sheetnames


def test_the_imported_source_is_not_saved_over(opened, qtbot, save_as, tmp_path):
    before = save_as(tmp_path / "moves.xlsx").read_bytes()
    save(opened, qtbot)
    assert "imported" in shown_message(opened).text()
    assert (tmp_path / "moves.xlsx").read_bytes() == before


def test_a_file_open_in_excel_stays_whole(opened, saved, qtbot):
    before = saved.read_bytes()
    saved.with_name(f"~${saved.name}").touch()
    edit(opened, qtbot)
    save(opened, qtbot)
    assert "open in Excel" in shown_message(opened).text()
    assert saved.read_bytes() == before and opened.isWindowModified()


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
def test_a_full_disk_leaves_the_old_file_whole(saved):
    before = saved.read_bytes()
    script = "import resource, sys; resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000)); "
    script += "from mmsdesk.cli.main import main; sys.exit(main(sys.argv[1:]))"
    command = [sys.executable, "-B", "-c", script, "fit", saved, "-o", saved]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 1 and "could not be saved" in result.stderr and "Traceback" not in result.stderr
    assert saved.read_bytes() == before and not list(saved.parent.glob("*.tmp"))


# Another copy of the program: it edits the study, and then idles or stalls half-way through saving it.
OTHER_COPY = """
import sys, time, zipfile
from pathlib import Path
from mmsdesk.gui.application import Application
from mmsdesk.gui.storage import data_folder

app = Application()
window = app.open_window()
def until(done):
    while not done():
        app.processEvents()
        time.sleep(0.01)
window.documents.open(Path(sys.argv[1]))
until(lambda: window.session.current)
window.fit_page.grid.data_model.enter("Edit", {(3, 1): "777"})
until(lambda: list(data_folder().glob("recovery/*.xlsx")) and not window.worker.busy)
ready = Path(sys.argv[1]).with_name("ready")
if sys.argv[2] == "saving":
    zipfile.ZipFile.close = lambda self: self.mode == "w" and (ready.touch(), time.sleep(60))
    window.saver.save()
else:
    ready.touch()
until(lambda: False)
"""


@pytest.mark.parametrize("moment", ["editing", "saving"])
def test_after_a_kill_the_old_file_is_whole_and_the_work_comes_back(opened, saved, qtbot, moment):
    before = saved.read_bytes()
    other = subprocess.Popen([sys.executable, "-c", OTHER_COPY, saved, moment], cwd=Path(__file__).parents[2])
    try:
        deadline = time.monotonic() + 90
        while not saved.with_name("ready").exists():
            assert other.poll() is None and time.monotonic() < deadline
            time.sleep(0.05)
        opened.documents.offer_recovery()  # A running copy's work is not ours to take.
        assert not [box for box in opened.findChildren(QMessageBox) if box.isVisible()]
    finally:
        other.kill()
        other.wait()
    assert saved.read_bytes() == before

    opened.documents.offer_recovery()
    press(shown_message(opened), "Recover")
    settle(qtbot, opened)
    assert opened.session.current_fit.schedule.migrants[3] == 777 and opened.isWindowModified()
    save(opened, qtbot)
    assert mmsdesk.read(saved)[0].migrants[3] == 777
    qtbot.waitUntil(lambda: not list(data_folder().glob("recovery/*.xlsx")))
