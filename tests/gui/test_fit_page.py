import numpy as np
import pytest
from PySide6.QtCore import QItemSelectionModel, QLocale, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication

from mmsdesk.gui.figures.spec import Bars
from mmsdesk.study.examples import EXAMPLES
from tests.gui.driving import layer, settle, type_into, type_into_cell


def families(window):
    return [entry.settings.family for entry in window.session.state.entries]


def test_a_slider_redraws_as_it_moves_and_edits_once(opened, qtbot):
    slider, view = opened.fit_page.panel.parameters.rows["mu2"].slider, opened.fit_page.plot.view
    slider.setSliderDown(True)
    peaks = []
    for position in (600, 800):
        slider.setValue(position)
        line = layer(view, "Your values")
        peaks.append(line.x[line.y.argmax()])
    assert peaks[1] > peaks[0] + 3
    assert opened.session.study.undo_label is None
    slider.setSliderDown(False)
    assert opened.session.current.settings.constraint("mu2").initial == slider.number
    settle(qtbot, opened)
    assert opened.session.current_fit.parameters["mu2"] == pytest.approx(20, abs=0.3)


def test_locks_and_bounds_hold(opened, qtbot):
    rows = opened.fit_page.panel.parameters.rows
    opened.fit_page.panel.bounds.button.click()
    type_into(qtbot, rows["mu2"].value, "21")
    rows["mu2"].lock.click()
    type_into(qtbot, rows["alpha1"].upper_bound, "0.05")
    settle(qtbot, opened)
    parameters = opened.session.current_fit.parameters
    assert (parameters["mu2"], parameters["alpha1"]) == (21, 0.05)
    assert rows["mu2"].fitted.text() == "21"


def test_a_bound_that_cannot_hold_is_refused(opened, qtbot):
    row = opened.fit_page.panel.parameters.rows["alpha2"]
    opened.fit_page.panel.bounds.button.click()
    type_into(qtbot, row.lower_bound, "-1")
    assert "alpha2 must be between" in opened.banner.label.full_text
    assert (row.lower_bound.text(), opened.session.study.undo_label) == ("", None)


def test_settings_reach_this_schedule_the_selection_or_all(opened):
    panel, table = opened.fit_page.panel, opened.schedule_list.table
    flags = QItemSelectionModel.SelectionFlag
    table.selectionModel().select(table.model().index(1, 0), flags.Select | flags.Rows)
    panel.options.family.presets.choose("peak")
    assert families(opened) == ["peak", "peak", "auto", "auto"]
    panel.scope.choose("this")
    panel.options.family.ticks["elderly"].click()
    assert families(opened) == ["full", "peak", "auto", "auto"]
    panel.scope.choose("all")
    panel.options.family.presets.choose("slope")
    assert families(opened) == ["slope"] * 4
    opened.menus.actions["undo"].trigger()
    panel.all_button.click()
    assert families(opened) == ["full"] * 4


def test_the_elderly_bell_takes_the_place_of_the_slope(opened, qtbot):
    panel = opened.fit_page.panel
    panel.options.family.presets.choose("slope")
    panel.options.family.ticks["elderly-bell"].click()
    settle(qtbot, opened)
    assert opened.session.current_fit.family == "reduced+elderly-bell"
    assert not panel.options.family.ticks["elderly"].isChecked()
    assert {"a4", "mu4", "width4"} <= set(panel.parameters.rows)
    assert "mu4" in opened.fit_page.results.entry_model.columns


def test_from_my_values_only_starts_from_the_curve_on_screen(opened, qtbot):
    before = opened.session.current_fit
    opened.fit_page.panel.options.ticks["only_initial"].click()
    settle(qtbot, opened)
    assert opened.session.current.settings.initial_values == before.parameters
    assert opened.session.current_fit.objective == pytest.approx(before.objective)


def test_the_filter_matches_the_starts_of_words(opened, qtbot):
    qtbot.keyClicks(opened.schedule_list.search, "male sou")
    assert [entry.schedule.name for entry in opened.fit_page.results.entry_model.rows] == ["South male"]
    assert opened.session.current.schedule.name == "South male"


def test_results_sort_and_select(opened):
    results = opened.fit_page.results
    results.sortByColumn(list(results.entry_model.columns).index("e"), Qt.SortOrder.DescendingOrder)
    results.selectRow(0)
    assert opened.session.current_fit.e == max(fit.e for fit in opened.session.study.fits())
    errors = results.entry_model.table().column("e")
    assert errors == sorted(errors, reverse=True)


def test_paste_from_and_copy_to_excel(opened):
    grid, clipboard = opened.fit_page.grid, QGuiApplication.clipboard()
    grid.setCurrentIndex(grid.model().index(79, 0))
    clipboard.setText("79\t1,234\t50000\r\n80+\t12\t900\r\n")
    grid.paste()
    schedule = opened.session.current.schedule
    assert (schedule.ages[-1].label, *schedule.migrants[-2:]) == ("80+", 1234, 12)
    grid.selectAll()
    grid.copy()
    lines = clipboard.text().splitlines()
    assert lines[0].startswith("Age\tMigrants\tPopulation")
    assert lines[80].startswith("79\t1234\t50000\t0.02468")


def test_a_paste_with_a_bad_cell_changes_nothing(opened):
    grid = opened.fit_page.grid
    grid.setCurrentIndex(grid.model().index(0, 1))
    QGuiApplication.clipboard().setText("5\nsix\n")
    grid.paste()
    assert "Row 2, under Migrants: “six” is not a number" in opened.banner.label.full_text
    assert opened.session.study.undo_label is None


def test_a_bad_value_names_its_cell_and_stops_no_other_schedule(opened, qtbot):
    type_into_cell(qtbot, opened.fit_page.grid, 4, 1, "-3")
    settle(qtbot, opened)
    assert "North female, age 4 (cell Moves!D6)" in opened.fit_page.messages.toPlainText()
    opened.schedule_list.attention.click()
    assert [entry.schedule.name for entry in opened.session.visible] == ["North female"]


def test_numbers_follow_the_locale(opened, qtbot):
    QLocale.setDefault(QLocale("de_DE"))
    type_into_cell(qtbot, opened.fit_page.grid, 0, 1, "1.234,5")
    assert opened.session.current.schedule.migrants[0] == 1234.5
    assert opened.fit_page.grid.model().index(0, 1).data() == "1234,5"


def test_groups_are_bars_of_their_width_and_scale_to_unit_gmr(window, qtbot):
    window.documents.open_example(next(each for each in EXAMPLES if each.name == "soviet_union_1970"))
    settle(qtbot, window)
    plot = window.fit_page.plot
    plot.toggles["unit_gmr"].trigger()
    plot.toggles["log"].trigger()
    bars = layer(plot.view, "Observed")
    assert isinstance(bars, Bars) and set(bars.right - bars.left) == {5}
    assert 5 * bars.top.sum() == pytest.approx(1)
    assert plot.view.plots[0].vb.viewRange()[1][1] > np.log10(bars.top.max()) > -2


def test_hovering_reads_out_the_age(opened):
    opened.fit_page.plot.view.hovered.emit(0, 23.4, 0)
    observed = opened.session.current.schedule.observed[23]
    assert opened.fit_page.plot.readout.full_text.startswith(f"Age 23  ·  observed {observed:.4f}  ·  best")


def test_a_family_that_was_tried_can_be_overlaid_and_adopted(opened, qtbot):
    tried = opened.fit_page.families
    table = tried.table.rows_model.table()
    assert len(table.rows) == 8 and table.column("why")[0].startswith("Chosen")
    tried.table.selectRow(table.column("family").index("peak"))
    assert layer(opened.fit_page.plot.view, "peak (E") is not None
    tried.adopt_button.click()
    settle(qtbot, opened)
    assert opened.session.current_fit.family == "peak"
    assert layer(opened.fit_page.plot.view, "peak (E") is None


def test_pooling_shows_the_common_curve(opened, qtbot):
    opened.fit_page.panel.options.lean_on.choose(())
    settle(qtbot, opened)
    assert layer(opened.fit_page.plot.view, "Common curve") is not None
    assert "4 pooled schedules" in opened.fit_page.messages.toPlainText()


def test_a_fit_that_arrives_leaves_the_cell_being_typed_alone(opened, qtbot):
    grid = opened.fit_page.grid
    type_into_cell(qtbot, grid, 3, 1, "700")
    grid.setCurrentIndex(grid.model().index(4, 1))
    qtbot.keyClick(grid, "6")
    editor = QApplication.focusWidget()
    settle(qtbot, opened)
    assert editor.text() == "6"


def test_every_age_stays_in_view_when_the_panes_are_made_anew(opened, qtbot):
    plot = opened.fit_page.plot
    for _ in range(3):
        plot.toggles["residuals"].toggle()
        qtbot.wait(20)
    assert [each.vb.viewRange()[0] for each in plot.view.plots] == [[0, 80.5], [0, 80.5]]
    plot.view.plots[1].vb.setXRange(10, 30, padding=0)
    assert plot.view.plots[0].vb.viewRange()[0] == [10, 30]


def test_long_names_lose_the_words_that_they_share(window, qtbot):
    window.documents.open_example(EXAMPLES[0])
    names = window.schedule_list.table.names
    qtbot.waitUntil(lambda: bool(names.shared), timeout=20_000)
    assert names.shared == {"(simulated)"}
