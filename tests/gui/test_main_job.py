"""Open, fit, edit, undo and export, through the real window and worker."""

import csv

import numpy as np
import openpyxl
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QGuiApplication

import mmsdesk
from mmsdesk.study.examples import EXAMPLES, YEARLY_EXAMPLE
from tests.gui.driving import AGES, counts_workbook, layer, settle, shown_message, standard_rates, type_into_cell


def records(sheet):
    header, *rows = sheet.iter_rows(values_only=True)
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_open_edit_undo_and_export(opened, qtbot, tmp_path, save_as):
    session, page = opened.session, opened.fit_page
    first = session.current_fit
    assert [fit.family for fit in session.study.fits()] == ["reduced"] * 4
    others = session.study.fits()[1:]

    type_into_cell(qtbot, page.grid, 23, 1, "9000")
    assert session.current.schedule.migrants[23] == 9000
    settle(qtbot, opened)
    assert session.current_fit.predict([23]) > 2 * first.predict([23])
    assert session.study.fits()[1:] == others

    opened.menus.actions["undo"].trigger()
    assert session.current_fit is first

    path = save_as(tmp_path / "out.xlsx")
    opened.menus.actions["excel"].trigger()
    settle(qtbot, opened)
    book = openpyxl.load_workbook(path, data_only=True)
    results = records(book["Results"])
    assert [row["schedule"] for row in results] == ["North female", "North male", "South female", "South male"]
    for row, fit in zip(results, mmsdesk.fit_many(mmsdesk.read(tmp_path / "moves.xlsx")), strict=True):
        assert row["alpha2"] == pytest.approx(fit.parameters["alpha2"], rel=1e-12)
        assert (row["mu2"], row["alpha2"], row["lambda2"]) == pytest.approx((20, 0.1, 0.4), rel=0.08)
    curve = [row["fitted"] for row in records(book["Curves"]) if row["schedule"] == "North female"]
    assert curve == pytest.approx(standard_rates(AGES + 0.5), rel=0.05)


def test_curves_export_as_csv_in_the_chosen_dialect(opened, qtbot, tmp_path, save_as):
    path = save_as(tmp_path / "curves.csv", "CSV with semicolons, 0,5 (*.csv)")
    opened.menus.actions["curves"].trigger()
    settle(qtbot, opened)
    rows = list(csv.DictReader(path.read_text("utf-8-sig").splitlines(), delimiter=";"))
    assert len(rows) == 4 * 80
    assert float(rows[20]["fitted"].replace(",", ".")) == opened.session.current_fit.predict([20])[0]


def test_the_imported_file_is_never_overwritten(opened, qtbot, tmp_path, save_as):
    source = save_as(tmp_path / "moves.xlsx")
    before = source.read_bytes()
    opened.menus.actions["results"].trigger()
    settle(qtbot, opened)
    assert "not overwritten" in shown_message(opened).text()
    assert source.read_bytes() == before


def test_a_result_for_changed_input_is_never_current(opened, qtbot):
    session = opened.session
    for text in ("5000", "6000", "7000"):
        opened.fit_page.grid.data_model.enter("Edit", {(23, 1): text})
        assert session.current_fit is None
        assert layer(opened.fit_page.plot.view, "Model") is None
        assert layer(opened.fit_page.plot.view, "Best estimate") is None
    settle(qtbot, opened)
    assert session.current_fit.schedule.migrants[23] == 7000


@pytest.mark.parametrize(
    "example", [each for each in EXAMPLES if each is not YEARLY_EXAMPLE], ids=lambda example: example.name
)
def test_every_example_is_fitted(window, qtbot, example):
    window.start_page.examples[example.name].click()
    settle(qtbot, window)
    fits = window.session.study.fits()
    assert len(fits) == len(window.session.state.entries) > 1
    assert all(fit.status != "failed" for fit in fits)


def test_cancel_holds_the_rest_until_fit_is_pressed(window, qtbot, tmp_path):
    window.documents.open(counts_workbook(tmp_path / "many.xlsx", regions=[f"R{n}" for n in range(30)]))
    qtbot.waitUntil(lambda: window.session.current_fit is not None, timeout=30_000)
    window.status.cancel_button.click()
    assert window.session.study.pending() and not window.worker.busy
    assert "cancelled" in window.status.label.text()
    window.fit_page.panel.fit_button.click()
    settle(qtbot, window)
    assert len(window.session.study.fits()) == 60


def test_closing_in_the_middle_of_a_fit_is_clean(window, qtbot, tmp_path):
    window.documents.open(counts_workbook(tmp_path / "many.xlsx", regions=[f"R{n}" for n in range(50)]))
    qtbot.waitUntil(lambda: window.session.current_fit is not None, timeout=30_000)
    assert window.session.fitting
    assert window.close()  # The fixture then checks that no thread or process is left.


def test_a_file_that_cannot_be_read_leaves_the_study_open(opened, qtbot, tmp_path):
    (tmp_path / "broken.xlsx").write_bytes(b"PK\x03\x04 cut short")
    opened.documents.open(tmp_path / "broken.xlsx")
    settle(qtbot, opened)
    assert "broken.xlsx" in shown_message(opened).text()
    assert len(opened.session.study.fits()) == 4


def test_a_table_pasted_on_the_start_page_is_fitted(window, qtbot):
    lines = (f"{age}\t{rate}" for age, rate in zip(AGES, standard_rates(AGES + 0.5), strict=True))
    QGuiApplication.clipboard().setText("age\t<b>Town</b>\n" + "\n".join(lines))
    window.menus.actions["paste"].trigger()
    settle(qtbot, window)
    assert window.session.current_fit.parameters["mu2"] == pytest.approx(20, abs=1e-3)
    assert window.fit_page.plot.title.textFormat() == Qt.TextFormat.PlainText


def test_a_dropped_file_opens(window, qtbot, tmp_path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(counts_workbook(tmp_path / "dropped.xlsx")))])
    buttons = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    window.dropEvent(QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, data, *buttons))
    settle(qtbot, window)
    assert np.isfinite(window.session.current_fit.e)
