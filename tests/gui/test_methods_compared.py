"""The tab that compares the methods, on the real worker."""

import openpyxl
import pytest
from PySide6.QtGui import QGuiApplication

from mmsdesk.gui.fit.methods import LANE, MethodsCompared
from mmsdesk.study.edits import remove_schedules
from tests.gui.driving import counts_workbook, settle


@pytest.fixture
def tab(window, qtbot, tmp_path):
    window.documents.open(counts_workbook(tmp_path / "moves.xlsx", regions=["North"]))
    settle(qtbot, window)
    tab = MethodsCompared(window.session)
    tab.setParent(window)
    return tab


def test_it_computes_only_while_shown_and_follows_edits(tab, window, qtbot):
    assert not window.worker.busy
    tab.show()
    tab.hide()
    assert not window.worker.busy
    tab.show()
    settle(qtbot, window)
    assert sum(tab.check.table.column("wins")) == 2
    assert str(tab.check.verdict[0]) in tab.verdict.toPlainText()
    tab.hide()
    tab.show()
    assert not window.worker.busy

    window.session.edit("Remove", lambda state: remove_schedules(state, {state.entries[0].id}))
    assert tab.check is None and not tab.table.isVisible()
    settle(qtbot, window)
    assert sum(tab.check.table.column("wins")) == 1


def test_it_can_be_cancelled_started_again_copied_and_exported(tab, window, qtbot, tmp_path, save_as):
    tab.show()
    window.status.cancel_button.click()
    assert LANE not in window.worker.tasks and tab.again_button.isVisible()
    tab.again_button.click()
    settle(qtbot, window)
    tab.table.copy_table()
    assert len(QGuiApplication.clipboard().text().splitlines()) == 7
    path = save_as(tmp_path / "scores.xlsx")
    tab.table.export()
    settle(qtbot, window)
    assert openpyxl.load_workbook(path)["Verdict"]["A2"].value == str(tab.check.verdict[0])
