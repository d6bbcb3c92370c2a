"""Fitting by hand, with the pointer on the real plot."""

import pytest
from PySide6.QtCore import QLocale, QPointF, Qt
from PySide6.QtGui import QGuiApplication, QMouseEvent
from PySide6.QtWidgets import QApplication
from pytest import approx

from mmsdesk.gui.figures.spec import Grips
from mmsdesk.gui.storage import preferences
from mmsdesk.gui.text import in_words
from mmsdesk.model.messages import Message
from tests.gui.driving import layer, settle

LEFT, NONE = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton


class Pointer:
    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.plot = qtbot, window, window.fit_page.plot

    def send(self, kind, place, button=LEFT, held=LEFT, keys=Qt.KeyboardModifier.NoModifier):
        view = self.plot.view
        x, y = place[0], float(view.figure.panes[0].y.placed(place[1]))
        at = view.canvas.viewportTransform().map(view.plots[0].vb.mapViewToScene(QPointF(x, y)))
        surface = view.canvas.viewport()
        self.qtbot.wait(15)  # pyqtgraph drops moves that come sooner.
        QApplication.sendEvent(surface, QMouseEvent(kind, at, surface.mapToGlobal(at), button, held, keys))

    def press(self, place, **keys):
        self.send(QMouseEvent.Type.MouseButtonPress, place, **keys)

    def move(self, place, **keys):
        self.send(QMouseEvent.Type.MouseMove, place, NONE, **keys)

    def release(self, place, **keys):
        self.send(QMouseEvent.Type.MouseButtonRelease, place, held=NONE, **keys)
        settle(self.qtbot, self.window)

    def drag(self, start, end, **keys):
        self.press(start, **keys)
        self.move(end, **keys)
        self.release(end, **keys)

    def click(self, place):
        self.press(place)
        self.release(place)

    def handle(self, name):
        found = next(each for each in self.plot.editor.handles() if each.component.name == name)
        return found.age, found.value * self.plot.editor.scene.scale

    def point(self, age):
        return age + 0.5, self.window.session.current.schedule.observed[age]


@pytest.fixture
def pointer(opened, qtbot):
    return Pointer(qtbot, opened)


def excluded(window):
    return sorted(age.first for age in window.session.current.settings.excluded)


@pytest.mark.parametrize("toggle", [None, "log", "unit_gmr"])
def test_the_curve_and_its_error_follow_a_handle(pointer, opened, toggle):
    if toggle:
        pointer.plot.toggles[toggle].toggle()
    state, (age, value) = opened.session.state, pointer.handle("labour")
    pointer.press((age, value))
    pointer.move((30, 0.8 * value))
    curve, line = pointer.plot.editor.dragged, layer(pointer.plot.view, "Your values")
    assert curve.search_parameters["peak2"] == approx(30, abs=0.2)
    assert line.y[abs(line.x - 30).argmin()] == approx(0.8 * value, rel=0.02)
    observed = opened.session.current.schedule.observed
    assert f"E {100 * abs(observed - curve.by_age(range(80))).sum() / observed.sum():.3g}" in line.label
    assert opened.session.state is state


def test_releasing_refits_from_there_and_undoes_in_one_step(pointer, opened):
    before = opened.session.current_fit
    pointer.drag(pointer.handle("labour"), (27, 0.03))
    fit = opened.session.current_fit
    assert fit is not before and fit.settings.only_initial and fit.objective == approx(before.objective, rel=1e-4)
    assert pointer.handle("labour") == approx((27, 0.03), rel=0.02)
    assert "from your values only" in opened.fit_page.messages.toPlainText()
    opened.session.undo()
    assert opened.session.current_fit is before and layer(pointer.plot.view, "Your values") is None


def test_a_released_handle_can_be_locked_and_dragged_again(pointer, opened):
    preferences().setValue("release", "hold")
    for age in (27, 21):
        pointer.drag(pointer.handle("labour"), (age, 0.03))
        assert opened.session.current_fit.curve.search_parameters["peak2"] == approx(age, abs=0.2)


def test_handles_come_back_into_view_after_a_drag_off_the_top(pointer):
    pointer.drag(pointer.handle("constant"), (50, 0.08))
    top = pointer.plot.view.plots[0].vb.viewRange()[1][1]
    assert 0.08 < max(each.value for each in pointer.plot.editor.handles()) < top


def test_a_level_moves_only_up_and_down_and_escape_abandons_the_drag(pointer, opened, qtbot):
    state, (age, value) = opened.session.state, pointer.handle("child")
    pointer.press((age, value))
    pointer.move((20, 0.03))
    assert pointer.handle("child") == approx((age, 0.03), rel=0.02)
    qtbot.keyClick(pointer.plot.view.canvas, Qt.Key.Key_Escape)
    pointer.release((20, 0.03))
    assert opened.session.state is state and pointer.handle("child") == (age, value)


def test_a_click_or_a_sweep_leaves_ages_out_and_brings_them_back(pointer, opened):
    pointer.click(pointer.point(18))
    assert excluded(opened) == [18] and opened.session.current_fit.ages_used == 79
    pointer.click(pointer.point(18))
    pointer.click((60, 0.03))
    assert excluded(opened) == []
    for expected in ([60, 61, 62, 63, 64], []):
        pointer.drag((65.1, 0.03), (60.1, 0.02), keys=Qt.KeyboardModifier.ShiftModifier)
        assert excluded(opened) == expected
    opened.session.undo()
    assert excluded(opened) == [60, 61, 62, 63, 64]


def test_a_double_click_on_a_point_changes_no_data(pointer, opened):
    state, place = opened.session.state, pointer.point(18)
    pointer.click(place)
    pointer.send(QMouseEvent.Type.MouseButtonDblClick, place)
    pointer.release(place)
    assert opened.session.state is state


def test_the_zoom_outlasts_refits_and_undo(pointer, opened):
    box = pointer.plot.view.plots[0].vb
    box.setXRange(15, 70, padding=0)
    pointer.drag((50, 0.03), (60, 0.03))
    moved = box.viewRange()
    assert 0 <= moved[0][0] < 10 and moved[0][1] - moved[0][0] == approx(55)
    pointer.click(pointer.point(18))
    pointer.drag(pointer.handle("labour"), (27, 0.03))
    opened.session.undo()
    assert excluded(opened) == [18] and pointer.plot.view.plots[0].vb.viewRange() == moved


def test_the_plot_cannot_be_dragged_away_and_a_button_resets_the_zoom(pointer):
    view = pointer.plot.view
    box = view.plots[0].vb
    whole = box.viewRange()
    pointer.drag((40, 0.03), (75, 0.03))
    assert box.viewRange()[0] == approx(whole[0]) and not view.reset_button.isVisible()
    box.setXRange(10, 50, padding=0)
    pointer.drag((30, 0.035), (49, 0.035))
    assert box.viewRange()[0] == approx([0, 40]) and view.reset_button.isVisible()
    view.reset_button.click()
    assert box.viewRange() == whole and not view.reset_button.isVisible()


def test_handles_stay_out_of_exports(pointer):
    assert any(isinstance(each, Grips) for each in pointer.plot.view.figure.panes[0].layers)
    assert not any(isinstance(each, Grips) for each in pointer.plot.view.as_zoomed().panes[0].layers)


def test_a_pinned_fit_stays_while_the_keyboard_steps_on(opened, qtbot):
    plot, pinned = opened.fit_page.plot, opened.session.current_fit
    qtbot.keyClick(opened, Qt.Key.Key_K, Qt.KeyboardModifier.ControlModifier)
    qtbot.keyClick(opened, Qt.Key.Key_Down, Qt.KeyboardModifier.ControlModifier)
    line = layer(plot.view, "Pinned: North female")
    assert plot.title.full_text == "North male" and line.y == approx(pinned.curve.at(line.x))
    plot.toggles["unit_gmr"].toggle()
    assert layer(plot.view, "Pinned").y == approx(pinned.curve.at(line.x) / pinned.schedule.gmr)
    plot.toggles["pin"].toggle()
    assert layer(plot.view, "Pinned") is None


def test_parameters_are_copied_for_excel_in_the_locale(opened):
    QLocale.setDefault(QLocale("de_DE"))
    opened.fit_page.panel.copy_button.menu().actions()[0].trigger()
    heading, first, *_ = (line.split("\t") for line in QGuiApplication.clipboard().text().splitlines())
    assert dict(zip(heading, first, strict=True))["value"] == repr(opened.session.current_fit.parameters["a1"]).replace(
        ".", ","
    )


def test_the_numbers_of_a_sentence_follow_the_locale(window):
    QLocale.setDefault(QLocale("de_DE"))
    assert in_words(Message("names.some", names=["1.5", 0.25], count=1200)) == "1.5, 0,25 and 1.200 more"
