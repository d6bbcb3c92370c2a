import numpy as np
import openpyxl
import pytest

from mmsdesk.gui.compare.views import VIEWS
from mmsdesk.gui.figures.export_dialog import last_output
from mmsdesk.gui.figures.formats import to_image
from mmsdesk.gui.figures.spec import Heat, LineEnds
from mmsdesk.gui.widgets.split_names import SplitNamesDialog
from tests.gui.driving import settle
from tests.support import STANDARD, noisy_counts, tidy_rows, write_tidy


@pytest.fixture
def plain(open_fitted, tmp_path):
    """Twelve schedules that have only names, and one that fails."""
    names = [
        (region, sex, year) for region in ("Far North", "South") for sex in ("f", "m") for year in (2001, 2002, 2003)
    ]
    rows = [["Nowhere f 2001", age, 0, 100] for age in range(90)]
    for n, name in enumerate(names):
        shape = {**STANDARD, "mu2": 18 + n / 2, "alpha2": 0.08 + n % 5 / 100}
        rows += tidy_rows(noisy_counts(shape, " ".join(map(str, name)), seed=n))
    open_fitted(write_tidy(tmp_path / "moves.csv", rows))


@pytest.fixture
def page(window, qtbot, plain):
    """The names are split into keys."""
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


def named(view):
    """The lines that are named at their ends."""
    return {
        line.label: line for each in view.figure.panes[0].layers if isinstance(each, LineEnds) for line in each.lines
    }


def test_plain_names_lead_to_a_change_over_time_and_a_ranking(window, plain, qtbot, tmp_path, save_as):
    window.show_page("compare")
    page = window.page("compare")
    page.offer.decline_button.click()
    assert not page.offer.isVisible()
    assert "years" in show(window, qtbot, "trends", measure="mu2").message.text()
    assert page.offer.isVisible() and "year: 2001" in page.offer.preview.full_text
    page.offer.accept_button.click()
    page.filters["area"].choose("Far North")
    outcome = show(window, qtbot, "trends")
    lines = named(outcome.view)
    assert not page.offer.isVisible() and list(lines) == ["f", "m"]
    assert lines["m"].y[0] == pytest.approx([19.5, 20, 20.5], abs=0.6)
    assert [row[2:] for row in outcome.tables[0].rows_model.rows] == [tuple(each.y[0]) for each in lines.values()]
    assert "in 2003" in outcome.answer.text() and not to_image(outcome.view.figure, last_output()).isNull()
    outcome.view.hovered.emit(0, 2002.0, lines["m"].y[0, 1])
    assert outcome.tag.isVisible() and outcome.tag.text() == "Far North m 2002"

    page.keep.click()
    path = save_as(tmp_path / "study.xlsx")
    window.saver.save()
    settle(qtbot, window)
    assert openpyxl.load_workbook(path)["Trends"].max_row == 3
    window.documents.open(path)
    settle(qtbot, window)
    assert page.keep.isChecked()

    rows = show(window, qtbot, "ranking", across="year", measure="mu2").tables[0].rows_model.rows
    assert rows[-1][0] == "2002" and "differs most" in outcome.answer.text()


def test_the_table_holds_the_profiles_that_are_drawn(window, page, qtbot):
    for by in ((), ("sex",)):
        outcome = show(window, qtbot, "profiles", by=by)
        name, *values = outcome.tables[0].rows_model.rows[0]
        assert values == named(outcome.view)[name].y.ravel().tolist()


def test_slow_results_come_in_parts_that_cannot_be_exported(window, page, qtbot, monkeypatch):
    monkeypatch.setattr("mmsdesk.analysis.composition.BATCH", 5)
    view, seen = page.outcome, []
    view.progress.valueChanged.connect(
        lambda done: seen.append((done, view.outcome, len(view.tables[2].rows_model.rows)))
    )
    show(window, qtbot, "composition")
    assert seen == [(0, None, 12), (5, None, 12), (10, None, 12)]
    assert not page.outcome.progress.isVisible()
    assert np.isfinite(page.outcome.outcome.tables["Composition"].column("phi1")).sum() == 12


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


def test_clicks_select_the_filter_chooses_and_the_workbook_keeps(window, page, qtbot, tmp_path, save_as):
    view = page.outcome.view
    curve = named(view)["South m 2003"]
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
    assert named(outcome.view)["South m 2003"].y[0] == pytest.approx(best.predict(range(90)))
    assert "Nowhere f 2001" in outcome.notes.toPlainText()
    for name in ("summary", "differentials", "composition", "clusters", "indicators"):
        assert show(window, qtbot, name).outcome is not None, page.outcome.message.text()
    assert page.controls["curve"].value == "best" and not page.controls["bandwidth"].isVisible()

    page.keep.click()
    path = save_as(tmp_path / "study.xlsx")
    window.saver.save()
    settle(qtbot, window)
    head, *rows = openpyxl.load_workbook(path)["Indicators"].values
    assert rows[-1][head.index("overall_intensity")] == pytest.approx(best.predict(range(90)).sum())
