import json

import pytest
from PySide6.QtGui import QGuiApplication

from mmsdesk.gui.learn.households import HouseholdsTab
from mmsdesk.study.plain import from_plain, to_plain
from mmsdesk.study.sections.learn.inputs import LearnInputs
from tests.gui.driving import settle, shown_message, type_into


@pytest.fixture
def tab(window):
    tab = HouseholdsTab(window.session)
    tab.setParent(window)
    tab.resize(1366, 700)
    tab.show()
    return tab


def shown(tab, name):
    return tab.results.outcome.tables["Summary"].column(name)[0]


def test_a_slider_redraws_as_it_moves_and_is_saved_when_let_go(tab, window):
    before, slider = shown(tab, "d_o"), tab.sliders["growth"]
    slider.setSliderDown(True)
    slider.setValue(slider.maximum())
    assert shown(tab, "d_o") > before
    assert not window.session.state.sections
    slider.setSliderDown(False)
    assert LearnInputs.of(window.session.state).households.growth == 0.05
    window.session.undo()
    assert shown(tab, "d_o") == before


def test_an_impossible_value_gets_the_reason_and_a_preset_mends_it(tab, qtbot):
    type_into(qtbot, tab.fields["growth"], "3")
    assert "Write 3% as 0.03" in tab.results.message.text()
    tab.presets.choose(11)
    assert [shown(tab, name) for name in ("growth", "o1", "o2")] == [0.03, 0.16, 0.16]


def test_a_pasted_life_table_replaces_the_life_expectancy(tab, window, qtbot):
    QGuiApplication.clipboard().setText("Age\tl(x)\n0\t100000\n50\t50000\n100\t0\n")
    tab.life_table.paste.click()
    settle(qtbot, window)
    assert tab.fields["life_expectancy"].text() == "50"
    saved = LearnInputs.of(window.session.state)
    assert from_plain(LearnInputs, json.loads(json.dumps(to_plain(saved)))) == saved
    tab.remove_button.click()
    assert shown(tab, "life_expectancy") == 69
    QGuiApplication.clipboard().setText("")
    tab.life_table.paste.click()
    assert "clipboard is empty" in shown_message(window).text()
