from mmsdesk.gui.figures.spec import Marks
from mmsdesk.study.examples import EXAMPLES
from tests.gui.driving import layer, settle


def test_the_marks_follow_the_selected_schedule(window, qtbot):
    window.documents.open_example(next(each for each in EXAMPLES if each.name == "brazil_france"))
    settle(qtbot, window)
    window.show_page("compare")
    page = window.page("compare")
    page.choose("indicators")
    assert page.controls["bandwidth"].value == 1.5
    page.controls["bandwidth"].choose(0)
    settle(qtbot, window)
    view = page.outcome.view

    def marked_ages():
        return [each.x.tolist() for pane in view.figure.panes for each in pane.layers if isinstance(each, Marks)]

    assert marked_ages() == [[24], [19, 33]] and layer(view, "Breadth 19.0% (broad)")
    view.clicked.emit(0, 26, 3.288)
    settle(qtbot, window)
    assert marked_ages() == [[26], [19, 32]] and layer(view, "Breadth 33.7% (narrow)")
