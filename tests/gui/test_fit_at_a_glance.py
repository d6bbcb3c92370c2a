"""The Fit page at a glance: a large plot, its verdict, results that wait for a refit, and all plots at once."""

from itertools import combinations

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QGuiApplication

from mmsdesk.gui.figures.marks import place_labels
from mmsdesk.gui.figures.spec import Points
from mmsdesk.study import edits
from tests.gui.driving import layer, settle, type_into


def test_the_plot_keeps_its_size_under_a_banner_and_a_long_title_shows_whole(opened, qtbot):
    page, name = opened.fit_page, "Armagh City, Banbridge and Craigavon to the rest of the United Kingdom, women, 2013"
    opened.session.edit("", lambda state: edits.rename_schedule(state, opened.session.current.id, name))
    opened.banner.say("Saved.")
    settle(qtbot, opened)
    qtbot.wait(50)
    area = page.plot.view.plots[0].vb.size()
    assert area.width() >= 700 and area.height() >= 340 and page.grid.isVisible()
    assert page.plot.title.text().split() == name.split()
    page.room.enlarge_button.click()
    assert page.tabs.height() > 250


def test_bounds_are_folded_unless_in_force_and_the_scope_is_counted(opened, qtbot):
    panel = opened.fit_page.panel
    rows = panel.parameters.rows
    assert rows["mu2"].value.isVisible() and not rows["mu2"].upper_bound.isVisible()
    assert panel.options.family.ticks["retirement"].isVisible() and panel.options.weighting.isVisible()
    panel.bounds.button.click()
    type_into(qtbot, rows["mu2"].upper_bound, "30")
    panel.bounds.button.click()
    assert [name for name, row in rows.items() if row.upper_bound.isVisible()] == ["mu2"]
    assert panel.scope.currentText() == "This schedule only"
    opened.schedule_list.table.selectAll()
    assert panel.scope.currentText() == "The 4 selected"
    panel.options.lean_on.choose("published")
    assert panel.options.more.button.text() == "More options (1 in use)"


def test_an_earlier_result_stays_in_view_but_is_never_copied(opened, qtbot):
    page, session = opened.fit_page, opened.session
    model, grid = page.results.entry_model, page.grid.data_model
    assert page.messages.toPlainText().startswith("● Close fit. The model is off by")
    column, fitted = model.columns.index("alpha2"), grid.fields.index("fitted")
    assert model.headerData(column, Qt.Orientation.Horizontal) == "Labour descent α₂"
    cells = model.index(0, column), grid.index(5, fitted)
    before = [cell.data() for cell in cells]
    for count in ("2100", "2200"):
        grid.enter("Edit", {(23, 1): count})
    assert session.current_fit is None and [cell.data() for cell in cells] == before
    assert cells[0].data(Qt.ItemDataRole.ForegroundRole) and not page.panel.parameters.rows["mu2"].fitted.isEnabled()
    assert layer(page.plot.view, "Before the change") and "Before the change: Close" in page.messages.toPlainText()
    assert [type(each) for each in page.plot.view.as_zoomed().panes[0].layers] == [Points]
    assert np.isnan(grid.table().column("Model")).all()
    page.results.copy_table()
    headings, first, second, *_ = (line.split("\t") for line in QGuiApplication.clipboard().text().splitlines())
    assert (headings[column], first[column]) == ("alpha2", "") and second[column]
    settle(qtbot, opened)
    assert layer(page.plot.view, "Before the change") is None and not cells[0].data(Qt.ItemDataRole.ForegroundRole)


def test_the_wall_selects_by_pointer_and_keyboard(opened, qtbot):
    plot, session = opened.fit_page.plot, opened.session
    wall = plot.overview
    qtbot.keyClick(opened, Qt.Key.Key_G, Qt.KeyboardModifier.ControlModifier)
    qtbot.wait(20)
    assert wall.hasFocus() and wall.entries == session.visible
    tile = wall.visualRect(wall.model().index(2))
    qtbot.mouseClick(wall.viewport(), Qt.MouseButton.LeftButton, pos=tile.center())
    assert session.current.schedule.name == "South female"
    qtbot.keyClick(wall, Qt.Key.Key_Right)
    assert session.current.schedule.name == "South male"
    wall.order.choose("worst")
    errors = [session.study.fit(entry).e for entry in wall.entries]
    assert errors == sorted(errors, reverse=True) and wall.entries[wall.currentIndex().row()] is session.current
    qtbot.keyClicks(opened.schedule_list.search, "north")
    assert len(wall.entries) == 2
    qtbot.keyClick(wall, Qt.Key.Key_Return)
    assert plot.view.isVisible() and opened.fit_page.tabs.isVisible()


def test_labels_keep_clear_of_each_other_and_inside_the_pane():
    pane, points = QRectF(0, 0, 400, 200), [QPointF(100 + 4 * step, 196) for step in range(4)]
    boxes = place_labels(points, [QSizeF(70, 15)] * 4, [True] * 4, pane, (np.empty(0), np.empty(0)))
    assert all(map(pane.contains, boxes)) and not any(a.intersects(b) for a, b in combinations(boxes, 2))
