import openpyxl
import pytest
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFileDialog
from pytest import approx

from mmsdesk.gui.figures.export_dialog import last_output
from mmsdesk.gui.figures.formats import to_image
from mmsdesk.gui.importing.dialog import ImportDialog
from mmsdesk.gui.project.template import TemplateDialog
from mmsdesk.gui.project.views import VIEWS
from mmsdesk.study.examples import REGIONS_EXAMPLE
from tests.gui.driving import settle, type_into, type_into_cell
from tests.projection.systems import as_csv, soviet_counts

HEAD, *BODY = soviet_counts()


@pytest.fixture
def page(window, qtbot):
    window.start_page.examples[REGIONS_EXAMPLE.name].click()
    settle(qtbot, window)
    return window.page("project")


def shown(qtbot, window, view):
    page = window.page("project")
    page.choose(view)
    settle(qtbot, window)
    return page.outcome.outcome


def urban_years(qtbot, window):
    return next(iter(shown(qtbot, window, "expectancy").tables.values())).column("urban")


def opened_on(qtbot, window, path, rows):
    path.write_text(as_csv(rows), encoding="utf-8")
    window.documents.open(path)
    settle(qtbot, window)


def test_the_example_opens_on_its_projection_and_every_view_draws(page, window, qtbot):
    assert page.isVisible() and page.view == "projection"
    page.panel.scenario.fitted.click()
    assert page.view == "scenarios"
    for view in VIEWS:
        outcome = shown(qtbot, window, view)
        assert all(table.rows for table in outcome.tables.values())
        assert all(pane.layers and pane.x.title for pane in outcome.figure.panes)
        assert not to_image(outcome.figure, last_output()).isNull()


def test_the_slider_moves_the_pyramid_through_the_years(page, window, qtbot):
    type_into(qtbot, page.panel.years, "30")
    assert shown(qtbot, window, "projection").figure.panes[0].title == "Year 2000"
    page.controls.year.setValue(0)
    pyramid = shown(qtbot, window, "projection").figure.panes[0]
    assert pyramid.title == "Year 1970" and pyramid.layers[0].left[0] == approx(-9876 / 5)


def test_a_bad_cell_is_marked_and_named_until_it_is_undone(page, window, qtbot):
    page.choose("data")
    type_into_cell(qtbot, page.grid, 2, 2, "0")
    settle(qtbot, window)
    assert list(page.grid.data_model.faults) == [(2, 2)]
    assert shown(qtbot, window, "stable") is None and "urban, age 10-14" in page.outcome.message.text()
    window.session.undo()
    assert urban_years(qtbot, window) == approx([59.51, 41.27], abs=0.02)


def test_columns_are_paired_in_the_panel_and_stay_so_on_reloading(window, qtbot, tmp_path):
    opened_on(qtbot, window, tmp_path / "regions.csv", [[*HEAD[:5], "to_U", "to_R"], *BODY])
    page = window.page("project")
    assert page.view == "data" and "to_U" in page.messages.toPlainText()
    for choice, region in zip(page.panel.columns.roles[3:], ("urban", "rural"), strict=True):
        assert choice.isVisible()
        choice.choose(("moves", region))
    window.documents.reload()
    settle(qtbot, window)
    assert urban_years(qtbot, window) == approx([59.51, 41.27], abs=0.02)
    assert [fit.schedule.name for fit in window.session.study.fits()] == ["urban to rural", "rural to urban"]


def test_flows_are_matched_by_keys_and_take_a_typed_gmr(page, window, qtbot):
    page.panel.flows.match_button.click()
    type_into(qtbot, page.panel.flows.gmr, "1.25")
    table = shown(qtbot, window, "flows").tables["Flows"]
    assert table.column("from_schedule") == ["urban to rural", "rural to urban"]
    assert table.column("gmr") == [approx(1.25), approx(2.838, rel=0.03)]


def test_a_further_key_is_asked_about(window, qtbot, tmp_path):
    opened_on(qtbot, window, tmp_path / "r.csv", [["group", *HEAD], *([group, *row] for group in "XY" for row in BODY)])
    dialog = window.findChild(ImportDialog)
    assert not dialog.import_button.isEnabled()
    dialog.choices.keys.choices["group"].choose("sum")
    settle(qtbot, window)
    dialog.import_button.click()
    settle(qtbot, window)
    assert window.page("project").grid.data_model.value(0, 2) == 2 * 9_876_000


def test_a_blank_table_is_filled_in_excel_or_by_pasting(opened, qtbot, tmp_path, save_as, monkeypatch):
    opened.show_page("project")
    page, path = opened.page("project"), save_as(tmp_path / "blank.xlsx")

    def ask():
        page.sources.ask_template()
        dialog = next(each for each in page.findChildren(TemplateDialog) if each.isVisible())
        dialog.names.setPlainText("urban\nrural")
        dialog.model.choose("rogers")
        dialog.oldest.choose(70)
        return dialog

    ask().excel_button.click()
    settle(qtbot, opened)
    book = openpyxl.load_workbook(path)
    for cells, row in zip(book.active.iter_rows(min_row=2, min_col=3), BODY, strict=True):
        for cell, value in zip(cells, row[2:], strict=True):
            cell.value = value
    book.save(path)
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    page.sources.table.choose_file()
    settle(qtbot, opened)
    assert urban_years(qtbot, opened) == approx([59.51, 41.27], abs=0.02)
    assert len(opened.session.state.entries) == 4 + 2

    ask().here_button.click()
    assert shown(qtbot, opened, "expectancy") is None
    page.choose("data")
    page.grid.setCurrentIndex(page.grid.model().index(0, 2))
    QGuiApplication.clipboard().setText(as_csv(row[2:] for row in BODY).replace(",", "\t"))
    page.grid.paste()
    assert urban_years(qtbot, opened) == approx([59.51, 41.27], abs=0.02)


def test_fitted_migration_can_use_the_best_estimate_and_undo_returns_to_the_model(page, window, qtbot):
    def projected():
        return shown(qtbot, window, "flows").figure.panes[0].layers[-1].y[::2]

    page.panel.scenario.fitted.click()
    page.choose("flows")
    page.controls.of_scenario.click()
    settle(qtbot, window)
    by_model = projected()
    page.panel.flows.curve.choose("best")
    best = window.session.study.best(window.session.state.entries[0])
    assert projected()[:-1] == approx(best.predict(range(70)).reshape(-1, 5).mean(axis=1))
    window.session.undo()
    assert projected() == approx(by_model) and page.panel.flows.curve.value == "model"
