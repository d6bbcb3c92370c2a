"""The best estimate in the window: on the Fit page, in a saved study and in exported rates."""

from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from mmsdesk.gui.figures.schedules import BEST_COLOUR, FITTED_COLOUR
from mmsdesk.gui.figures.spec import Band
from mmsdesk.gui.rates_dialog import RatesDialog, last_choices
from mmsdesk.study.edits import change_settings
from mmsdesk.study.rate_export import RateChoices
from mmsdesk.study.workbook import open_workbook
from tests.gui.driving import AGES, layer, settle, standard_rates


def change(window, **changes):
    ids = [window.session.current.id]
    window.session.edit("", lambda state: change_settings(state, ids, lambda old: replace(old, **changes)))


def grid_column(window, field):
    model = window.fit_page.grid.data_model
    return np.array([model.value(row, model.fields.index(field)) for row in model.rows])


def test_the_plot_has_both_curves_and_one_band(opened, qtbot):
    plot = opened.fit_page.plot

    def bands():
        return [each.colour for each in plot.view.figure.panes[0].layers if isinstance(each, Band)]

    rates = layer(plot.view, "Best estimate").y
    assert rates == pytest.approx(standard_rates(AGES + 0.5), rel=0.06)
    assert grid_column(opened, "best") == pytest.approx(rates)
    assert layer(plot.view, "Model") and bands() == [BEST_COLOUR]
    plot.view.hovered.emit(0, 30.5, 0.0)
    assert f"best estimate {rates[30]:.4f}" in plot.readout.full_text
    change(opened, curve_to=100)
    assert not opened.session.estimating
    settle(qtbot, opened)
    extended = layer(plot.view, "Extended")
    assert extended.dashed and np.flatnonzero(np.isfinite(extended.y)).tolist() == list(range(79, 101))
    plot.toggles["best"].trigger()
    assert layer(plot.view, "Best estimate") is None and bands() == [FITTED_COLOUR]


def test_it_shows_without_a_model_and_says_why_there_is_none(opened, qtbot):
    plot = opened.fit_page.plot
    change(opened, family="full", last_age=5)
    settle(qtbot, opened)
    assert layer(plot.view, "Model") is None and layer(plot.view, "Best estimate")
    change(opened, last_age=1)
    settle(qtbot, opened)
    assert opened.session.current_best.message in plot.purposes.full_text


def test_five_year_data_are_held_against_five_year_curves(opened, qtbot):
    change(opened, interval=5, age_at_end=True, family="reduced")
    settle(qtbot, opened)
    opened.fit_page.plot.toggles["residuals"].trigger()
    view, fit = opened.fit_page.plot.view, opened.session.current_fit
    expected = 1 - np.prod(1 - fit.predict(range(20, 25)))
    assert layer(view, "Model, 5 years").y[20] == pytest.approx(expected)
    assert grid_column(opened, "fitted")[25] == pytest.approx(expected)
    assert layer(view, "Observed, 5 years").y[20] == fit.schedule.observed[25]
    assert layer(view, "Best estimate, 1 year").y[20] == opened.session.current_best.predict(20)
    residuals = view.figure.panes[1].layers[1].y
    assert 100 * np.abs(residuals).sum() / fit.schedule.observed[5:].sum() == pytest.approx(fit.e)


def test_cancelled_estimates_are_not_saved_until_they_are_made(opened, qtbot, tmp_path, save_as):
    session, path = opened.session, save_as(tmp_path / "study.xlsx")
    opened.fit_page.grid.data_model.enter("Edit", {(23, 1): "2000"})
    assert session.estimating and not session.study.estimates()
    opened.status.cancel()
    opened.saver.save()
    settle(qtbot, opened)
    assert session.can_resume and "Best estimate" not in openpyxl.load_workbook(path).sheetnames
    session.fit_remaining()
    settle(qtbot, opened)
    assert len(open_workbook(path).study.estimates()) == 4
    session.undo()
    assert not session.working and session.current_best.schedule.migrants[23] != 2000


def test_the_dialog_exports_what_it_shows_and_remembers(opened, qtbot, tmp_path, save_as):
    path = save_as(tmp_path / "rates.xlsx")
    opened.fit_page.grid.data_model.enter("Edit", {(37, 1): "9000"})
    opened.menus.actions["rates"].trigger()
    dialog = opened.findChild(RatesDialog)
    assert [each for each in dialog.buttons.buttons() if each.isDefault()] == [dialog.export_button]
    assert not dialog.export_button.isEnabled()
    qtbot.waitUntil(dialog.export_button.isEnabled, timeout=120_000)
    assert "North female" in dialog.warned.toPlainText()
    dialog.open_group.choose(True)
    assert dialog.last_age.value() == 80
    dialog.last_age.setValue(90)
    shown = dialog.preview.rows_model.table()
    dialog.export_button.click()
    settle(qtbot, opened)
    book = openpyxl.load_workbook(path)
    heading, *rows = book["Best estimate"].values
    assert heading == shown.columns and rows[-1][0] == "90+"
    assert rows[20][1] == pytest.approx(opened.session.current_best.predict(20))
    assert rows[-1][1:] == pytest.approx(shown.rows[-1][1:])
    assert book["Warnings"]["A2"].value == "North female"
    assert last_choices() == RateChoices(last_age=90, open_group=True)


def test_asking_for_the_best_estimate_overrides_the_remembered_curve(opened, save_as):
    save_as("")
    opened.menus.actions["rates"].trigger()
    dialog = opened.findChild(RatesDialog)
    dialog.curve.choose("model")
    dialog.export_button.click()
    opened.session.export_rates()
    assert last_choices().curve == "model"
    assert opened.findChildren(RatesDialog)[-1].curve.value == "best"
