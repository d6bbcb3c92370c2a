"""Combining schedules in the window."""

from PySide6.QtCore import Qt

from mmsdesk.gui.widgets.combine_dialog import CombineDialog
from tests.gui.driving import settle


def dialog_of(qtbot, window):
    window.menus.actions["combine"].trigger()
    settle(qtbot, window)
    return next(each for each in window.findChildren(CombineDialog) if each.isVisible())


def test_sums_over_a_key_are_previewed_fitted_saved_and_undone(opened, qtbot, tmp_path, save_as):
    session, dialog = opened.session, dialog_of(qtbot, opened)
    dialog.over.choose("sex")
    dialog.none_button.click()
    assert not dialog.add_button.isEnabled()
    dialog.all_button.click()
    qtbot.keyClicks(dialog.label, "both")
    settle(qtbot, opened)
    assert [row[0] for row in dialog.preview.rows_model.rows] == ["North both", "South both"]
    dialog.add_button.click()
    settle(qtbot, opened)
    total = session.current.schedule
    assert (total.name, total.population[0]) == ("North both", 100_000) and session.current_fit.curve

    path = save_as(tmp_path / "study.xlsx")
    opened.saver.save_as()
    settle(qtbot, opened)
    session.undo()
    assert len(session.state.entries) == 4
    session.redo()
    opened.documents.open(path)
    settle(qtbot, opened)
    assert session.state.entries[4].schedule == total


def test_a_selection_is_combined_and_shown_despite_the_filter(opened, qtbot):
    qtbot.keyClicks(opened.schedule_list.search, "female")
    opened.schedule_list.table.selectAll()
    dialog = dialog_of(qtbot, opened)
    qtbot.keyClicks(dialog.label, "Women")
    settle(qtbot, opened)
    qtbot.keyClick(dialog.label, Qt.Key.Key_Return)
    settle(qtbot, opened)
    assert opened.session.current.schedule.name == "Women" and opened.session.current in opened.session.visible
    assert opened.schedule_list.search.text() == opened.session.filter.text
