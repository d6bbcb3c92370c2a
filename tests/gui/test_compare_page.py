import numpy as np
import openpyxl
import pytest

from mmsdesk.gui.compare.views import VIEWS
from mmsdesk.gui.figures.spec import Heat
from mmsdesk.gui.widgets.split_names import SplitNamesDialog
from tests.gui.driving import layer, settle
from tests.support import STANDARD, noisy_counts, tidy_rows, write_tidy


@pytest.fixture
def page(window, qtbot, tmp_path, monkeypatch):
    """Twelve schedules that have only names, until those are split into keys; and one that fails."""
    names = [
        (region, sex, year) for region in ("Far North", "South") for sex in ("f", "m") for year in (2001, 2002, 2003)
    ]
    rows = [["Nowhere f 2001", age, 0, 100] for age in range(90)]
    for n, name in enumerate(names):
        shape = {**STANDARD, "mu2": 18 + n / 2, "alpha2": 0.08 + n % 5 / 100}
        rows += tidy_rows(noisy_counts(shape, " ".join(map(str, name)), seed=n))
    window.documents.open(write_tidy(tmp_path / "moves.csv", rows))
    settle(qtbot, window)
    window.menus.actions["split"].trigger()
    dialog = window.findChild(SplitNamesDialog)
    dialog.keys.setText("region, sex, year")
    dialog.split_button.click()
    assert not window.session.study.pending()
    window.show_page("compare")
    settle(qtbot, window)
    return window.page("compare")


def show(window, qtbot, name, **controls):
    page = window.page("compare")
    page.choose(name)
    for control, value in controls.items():
        page.controls[control].choose(value)
    settle(qtbot, window)
    return page.outcome


def test_every_view_shows_a_figure_and_a_table_or_says_what_it_needs(window, page, qtbot):
    for name in VIEWS:
        outcome = show(window, qtbot, name)
        if name == "causes":
            assert outcome.outcome is None and "key" in outcome.message.text()
        else:
            assert outcome.view.figure.panes and outcome.tables[0].rows_model.rows, outcome.message.text()
            assert not outcome.view.grab().isNull()
    assert "1 of 13 schedules have no fit" in show(window, qtbot, "summary").notes.toPlainText()

    assert len(show(window, qtbot, "profiles", form="multiples", by=("region",)).view.figure.panes) == 2
    heat = show(window, qtbot, "profiles", form="heat").view.figure.panes[0].layers[0]
    assert isinstance(heat, Heat) and heat.values.sum(axis=1) == pytest.approx(np.ones(12))
    points = layer(show(window, qtbot, "profiles", form="time", measure="mu2").view, "Far North")
    assert points.x.tolist() == [2001, 2002, 2003] * 2 and points.y == pytest.approx(18 + np.arange(6) / 2, abs=0.6)


def test_clicks_select_the_filter_chooses_and_the_workbook_keeps(window, page, qtbot, tmp_path, save_as):
    view = page.outcome.view
    curve = layer(view, "South m 2003")
    view.clicked.emit(0, curve.x[29], curve.y[0, 29])
    assert window.session.current.schedule.name == "South m 2003"

    qtbot.keyClicks(window.schedule_list.search, "south")
    table = show(window, qtbot, "indicators").tables[0]
    assert len(table.rows_model.rows) == 6
    table.clicked.emit(table.model().index(1, 2))
    assert window.session.current.schedule.name == "South f 2002"

    page.keep.click()
    path = save_as(tmp_path / "study.xlsx")
    window.saver.save()
    settle(qtbot, window)
    assert [cell.value for cell in openpyxl.load_workbook(path)["Indicators"]["A"]][1:3] == [
        "South f 2001",
        "South f 2002",
    ]
    window.documents.open(path)
    settle(qtbot, window)
    assert page.keep.isChecked()


def test_the_best_estimate_holds_across_views_and_is_kept(window, page, qtbot, tmp_path, save_as):
    study = window.session.study
    best = next(each for each in study.estimates().values() if each.schedule.name == "South m 2003")
    outcome = show(window, qtbot, "profiles", curve="best", unit=False)
    assert layer(outcome.view, "South m 2003").y[0] == pytest.approx(best.predict(range(90)))
    assert "Nowhere f 2001" in outcome.notes.toPlainText()
    assert show(window, qtbot, "profiles", form="time").outcome is not None
    for name in ("summary", "differentials", "composition", "clusters", "indicators"):
        assert show(window, qtbot, name).outcome is not None, page.outcome.message.text()
    assert page.controls["curve"].value == "best" and not page.controls["bandwidth"].isVisible()

    page.keep.click()
    path = save_as(tmp_path / "study.xlsx")
    window.saver.save()
    settle(qtbot, window)
    head, *rows = openpyxl.load_workbook(path)["Indicators"].values
    assert rows[-1][head.index("overall_intensity")] == pytest.approx(best.predict(range(90)).sum())
