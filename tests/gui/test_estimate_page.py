import openpyxl
import pytest
from PySide6.QtGui import QGuiApplication

from tests.gui.driving import layer, settle, type_into


@pytest.fixture
def page(window, qtbot):
    window.show_page("estimate")
    settle(qtbot, window)
    return window.page("estimate")


def peak_age(page):
    line = layer(page.outcome.view, "Estimated")
    return line.x[line.y.argmax()]


def test_facts_redraw_while_dragged_and_impossible_ones_say_why(window, page, qtbot):
    assert peak_age(page) == pytest.approx(23.3, abs=0.2)
    page.questions.choices["method"].choose("regression")
    slider, edit, _ = page.questions.numbers["x_high"]
    slider.setSliderDown(True)
    slider.setValue(250)
    settle(qtbot, window)
    # For a peak age of 20, Table 16 gives mu2 = 16.25, lambda2 = 0.633 and sigma2 = 5.42: a top at 18.9.
    assert peak_age(page) == pytest.approx(18.9, abs=0.25)
    slider.setSliderDown(False)
    type_into(qtbot, edit, "35")
    settle(qtbot, window)
    assert page.outcome.outcome is None and "lambda2" in page.outcome.message.text()


def test_totals_are_spread_saved_and_restored(window, page, qtbot, tmp_path, save_as):
    page.questions.choices["scale"].choose("total")
    QGuiApplication.clipboard().setText(
        "age\tNorth\tSouth\n" + "".join(f"{a}-{a + 4}\t900\t70\n" for a in range(0, 90, 5))
    )
    page.questions.tables["population"].paste.click()
    settle(qtbot, window)
    type_into(qtbot, page.questions.totals, "1,001 13")
    settle(qtbot, window)
    table = page.outcome.outcome.tables["Migrants"]
    assert (sum(table.column("North")), sum(table.column("South"))) == (1001, 13)

    path = save_as(tmp_path / "estimate.xlsx")
    window.saver.save()
    settle(qtbot, window)
    assert sum(cell.value for cell in openpyxl.load_workbook(path)["Estimate, migrants"]["B"][1:]) == 1001
    window.documents.open(path)
    settle(qtbot, window)
    assert page.outcome.outcome.tables["Migrants"] == table


def test_an_estimate_joins_the_study_and_is_laid_over_a_schedule(window, page, qtbot):
    page.join_button.click()
    settle(qtbot, window)
    fit = window.session.current_fit
    assert (fit.schedule.name, fit.parameters["mu2"]) == ("Basic standard (estimated)", pytest.approx(20))
    page.questions.choices["observed"].choose(fit.schedule.name)
    type_into(qtbot, page.questions.numbers["gmr"][1], "1.5")
    settle(qtbot, window)
    assert "E = 50" in page.outcome.notes.toPlainText()
