from pathlib import Path

import pandas as pd
from PySide6.QtCore import Qt

from mmsdesk.gui.importing.persons_dialog import PersonsDialog
from mmsdesk.study.opening import open_file, take_again
from mmsdesk.study.saving import save_study
from tests.gui.driving import settle

PERSONS = Path(__file__).parents[1] / "files" / "inputs" / "one-row-a-person.csv"


def shown_dialog(window):
    return next((each for each in window.findChildren(PersonsDialog) if each.isVisible()), None)


def test_the_choices_add_up_the_persons_and_are_kept(window, qtbot, tmp_path):
    window.documents.open(PERSONS)
    settle(qtbot, window)
    dialog = shown_dialog(window)
    assert [box.currentText() for box in (dialog.age, dialog.weight, dialog.moved)] == ["age", "weight", "moved"]
    mover = dialog.values.findItems("1", Qt.MatchFlag.MatchExactly)[0]
    mover.setCheckState(Qt.CheckState.Unchecked)
    assert not dialog.add_button.isEnabled()
    mover.setCheckState(Qt.CheckState.Checked)
    dialog.keys.findItems("sex", Qt.MatchFlag.MatchExactly)[0].setCheckState(Qt.CheckState.Checked)
    dialog.add_button.click()
    settle(qtbot, window)
    expected = pd.read_csv(PERSONS).query("moved == 1").groupby("sex").weight.sum().tolist()
    assert [entry.schedule.migrants.sum() for entry in window.session.state.entries] == expected

    window.documents.reload()
    settle(qtbot, window)
    assert shown_dialog(window) is None
    save_study(tmp_path / "study.xlsx", window.session.state, {})
    reopened = open_file(tmp_path / "study.xlsx").study.state
    assert [each.migrants.sum() for each in take_again(reopened, PERSONS).content] == expected

    window.documents.reload(review=True)
    settle(qtbot, window)
    assert shown_dialog(window).options() == reopened.source.options
