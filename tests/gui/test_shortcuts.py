"""The menus' shortcuts."""

from PySide6.QtCore import Qt

from mmsdesk.gui.rates_dialog import RatesDialog


def test_no_two_commands_share_a_shortcut_and_rates_have_theirs(opened, qtbot):
    actions = [*opened.menus.actions.values(), *opened.fit_page.plot.toggles.values()]
    keys = [each.toString() for action in actions for each in action.shortcuts()]
    assert len(keys) == len(set(keys))
    qtbot.keyClick(opened, Qt.Key.Key_E, Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier)
    opened.findChild(RatesDialog).reject()
