"""The import dialog asks the reader's question, whatever the kind of table."""

from pathlib import Path

import pytest
from PySide6.QtCore import Qt

from mmsdesk.files.options import NO_OPTIONS
from mmsdesk.files.progress import unwatched
from mmsdesk.files.questions import Answer, Question
from mmsdesk.files.views.areas import AreasView
from mmsdesk.files.views.schedules import SchedulesView
from mmsdesk.gui.importing.dialog import ImportDialog
from mmsdesk.model.messages import Message
from mmsdesk.study.opening import Import
from tests.gui.driving import counts_workbook, settle

SEXES = "female", "male", "<b>nobody</b>"


def asking(kind):
    """Make a view of this kind that asks which sex to keep."""

    class Asking(kind):
        def identify(self, data, options):
            if not options.where:
                answers = [Answer(Message.verbatim(each), {"where": (("sex", each),)}, ()) for each in SEXES]
                raise Question(Message.verbatim("Which sex?"), answers)
            return super().identify(data, options)

    return Asking()


def ask(window, tmp_path, kind=SchedulesView):
    path = tmp_path / "people.csv"
    rows = (f"{area},{sex},{age},{900 - age}" for area in "AB" for sex in SEXES[:2] for age in range(80))
    path.write_text("\n".join(["area,sex,age,people", *rows]))
    path = counts_workbook(tmp_path / "moves.xlsx") if kind is SchedulesView else path
    dialog = ImportDialog(window, window.worker, Import.of_file(asking(kind), path, NO_OPTIONS, unwatched))
    dialog.open()
    return dialog


@pytest.mark.parametrize("kind", [SchedulesView, AreasView])
def test_each_answer_is_previewed_and_one_click_chooses_it(window, qtbot, tmp_path, kind):
    dialog = ask(window, tmp_path, kind)
    settle(qtbot, window)
    _, male, nobody = dialog.question.cards
    assert dialog.question.asked.text() == "Which sex?" and not dialog.import_button.isEnabled()
    assert ": 2 " in male.summary.text() and male.plot.isVisible()
    assert "<b>nobody</b>" in nobody.summary.text() and not nobody.plot.isVisible()

    qtbot.mouseClick(male.button, Qt.MouseButton.LeftButton)
    assert dialog.found.options.where == (("sex", "male"),)
    assert not dialog.question.isVisible() and dialog.parts.isVisible() and dialog.import_button.isEnabled()


def test_nothing_is_fitted_until_a_files_question_is_answered(window, qtbot):
    window.documents.open(Path(__file__).parents[1] / "files" / "inputs" / "age-at-the-end-of-a-code.csv")
    settle(qtbot, window)
    dialog = window.findChild(ImportDialog)
    assert not window.session.state.entries
    next(card for card in dialog.question.cards if "population" in card.answer.changes).button.click()
    dialog.import_button.click()
    settle(qtbot, window)
    assert [fit.schedule.kind for fit in window.session.study.fits()] == ["counts"] * 3


def test_an_answer_can_be_given_before_its_preview_and_taken_back(window, qtbot, tmp_path):
    dialog = ask(window, tmp_path)
    dialog.question.cards[0].button.click()
    settle(qtbot, window)
    assert [each.keys["sex"] for each in dialog.found.content] == ["female", "female"]
    dialog.choices.changed.emit(NO_OPTIONS)
    settle(qtbot, window)
    assert dialog.question.isVisible() and not dialog.import_button.isEnabled()
