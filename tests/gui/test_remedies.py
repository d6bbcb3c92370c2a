"""Warnings under the plot, their remedies, and the panel's settings for leaning and for the data."""

import pytest

from mmsdesk.model.ages import AgeGroup
from mmsdesk.study import edits
from mmsdesk.study.remedies import Remedy
from tests.gui.driving import counts_workbook, settle, type_into


def scale_counts(window, qtbot, factor, rows):
    """Multiply one count in each of the first schedules."""
    for entry, row in zip(window.session.state.entries, rows, strict=False):
        cells = {("migrants", row): entry.schedule.migrants[row] * factor}
        window.session.edit("", lambda state, id=entry.id, cells=cells: edits.set_cells(state, id, cells))
    settle(qtbot, window)


def setting(window, name):
    return [getattr(entry.settings, name) for entry in window.session.state.entries]


def offered(window):
    return [remedy for remedy, button in window.fit_page.findings.buttons.items() if button.isVisible()]


@pytest.fixture
def thin(window, qtbot, tmp_path):
    window.documents.open(counts_workbook(tmp_path / "thin.xlsx", people=20))
    settle(qtbot, window)
    assert window.session.study.statuses() == {"warning": 4}
    return window


def test_stray_ages_are_left_out_for_one_schedule_or_all_in_one_edit(opened, qtbot):
    findings, height = opened.fit_page.findings, opened.fit_page.plot.height()
    assert offered(opened) == []
    scale_counts(opened, qtbot, 10, [37, 50])
    assert "Check the data. Age 37 " in findings.notes.toPlainText()
    assert offered(opened) == [Remedy.LEAVE_OUT] and opened.fit_page.plot.height() == height
    findings.buttons[Remedy.LEAVE_OUT].click()
    assert setting(opened, "excluded") == [{AgeGroup(37, 37)}, set(), set(), set()]
    opened.session.undo()
    assert "2" in findings.for_all.text()
    findings.for_all.click()
    findings.buttons[Remedy.LEAVE_OUT].click()
    settle(qtbot, opened)
    assert setting(opened, "excluded") == [{AgeGroup(37, 37)}, {AgeGroup(50, 50)}, set(), set()]
    assert opened.session.study.statuses() == {"ok": 4}
    opened.session.undo()
    assert not any(setting(opened, "excluded"))


@pytest.mark.parametrize(("remedy", "cured"), [(Remedy.LEAN, 1), (Remedy.POOL, 4)])
def test_thin_data_are_cured_by_leaning_or_pooling(thin, qtbot, remedy, cured):
    assert offered(thin) == [Remedy.LEAN, Remedy.POOL, Remedy.BEST_ESTIMATE]
    thin.fit_page.findings.buttons[remedy].click()
    settle(qtbot, thin)
    assert thin.session.study.statuses()["ok"] == cured and offered(thin) == []


def test_the_best_estimate_is_offered_for_export(thin, qtbot):
    with qtbot.waitSignal(thin.session.rates_wanted):
        thin.fit_page.findings.buttons[Remedy.BEST_ESTIMATE].click()
    assert thin.session.study.undo_label is None


def test_a_note_on_a_parameter_is_beside_it_and_not_under_the_plot(opened, qtbot):
    rows = opened.fit_page.panel.parameters.rows
    assert not rows["alpha2"].mark.isVisible()
    opened.fit_page.panel.bounds.button.click()
    type_into(qtbot, rows["alpha2"].upper_bound, "0.05")
    settle(qtbot, opened)
    assert rows["alpha2"].mark.isVisible() and "0.05" in rows["alpha2"].mark.toolTip()
    assert "alpha2" not in opened.fit_page.messages.toPlainText()


def test_the_offer_to_allow_for_infants_is_made_once(opened, qtbot):
    banner = opened.fit_page.infants
    assert not banner.isVisible()
    scale_counts(opened, qtbot, 0.5, [0])
    banner.buttons["Allow for It"].click()
    settle(qtbot, opened)
    assert setting(opened, "age_at_end") == [True, False, False, False] and not banner.isVisible()
    opened.session.undo()
    settle(qtbot, opened)
    banner.buttons["Dismiss"].click()
    scale_counts(opened, qtbot, 1.01, [30])
    assert not banner.isVisible()


def test_leaning_follows_the_scope_and_a_pool_takes_in_all(opened):
    box = opened.fit_page.panel.options.lean_on
    box.choose("published")
    assert setting(opened, "lean") == ["published", None, None, None]
    box.choose(())
    assert (setting(opened, "lean"), setting(opened, "pool")) == ([None] * 4, [()] * 4)
    box.choose(None)
    assert setting(opened, "pool") == [None] * 4


def test_what_describes_the_data_applies_to_all_and_survives_a_reset(opened, qtbot):
    panel = opened.fit_page.panel
    panel.options.more.button.click()
    type_into(qtbot, panel.options.numbers["interval"], "5")
    panel.options.ticks["age_at_end"].click()
    panel.reset_button.click()
    assert (setting(opened, "interval"), setting(opened, "age_at_end")) == ([5] * 4, [True] * 4)
