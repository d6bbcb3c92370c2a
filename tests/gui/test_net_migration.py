"""Net migration in the window."""

import pytest

from mmsdesk import Schedule
from mmsdesk.fitting.settings import Settings
from mmsdesk.gui.compare.views import VIEWS
from mmsdesk.gui.figures.report import write_report
from mmsdesk.study.filtering import Filter
from mmsdesk.study.rate_export import results_of
from mmsdesk.study.registry import REGISTRY
from mmsdesk.study.state import Entry, State
from mmsdesk.study.study import Study
from tests.gui.driving import settle, type_into_cell
from tests.support import mentioning, net_migration, noisy_counts


def show(window, qtbot, *schedules):
    window.documents.show(Study(State(tuple(Entry(each, Settings(family="reduced")) for each in schedules))))
    settle(qtbot, window)
    return window.fit_page


@pytest.fixture
def page(window, qtbot):
    return show(window, qtbot, net_migration(), noisy_counts())


def test_it_is_plotted_on_both_sides_of_zero(page, window):
    window.session.select(window.session.state.entries[1].id)
    for name in ("log", "unit_gmr"):
        page.plot.toggles[name].setChecked(True)
    window.session.select(window.session.state.entries[0].id)
    (pane,) = page.plot.view.figure.panes
    zero, points, *_ = pane.layers
    assert not zero.y.any() and points.y.tolist() == net_migration().net.tolist()
    low, high = pane.spans()[1]
    assert low < points.y.min() < 0 < high and not pane.y.log
    assert not page.plot.toggles["log"].isEnabled()


def test_its_best_estimate_is_drawn_with_a_band_until_it_is_turned_off(page, window):
    def drawn():
        return {each.label: each for each in page.plot.view.figure.panes[0].layers}

    line = drawn()["Best estimate"]
    assert line.y.min() < 0 < line.y.max() and "95% band" in drawn()
    assert line.y.sum() == pytest.approx(net_migration().net.sum())
    page.plot.view.hovered.emit(0, 20.5, 0.0)
    assert "best estimate" in page.plot.readout.text()
    assert page.plot.toggles["best"].isEnabled()
    page.plot.toggles["best"].trigger()
    assert drawn().keys().isdisjoint({"Best estimate", "95% band"})


@pytest.mark.parametrize("interval", [1, 5])
def test_the_grid_gives_the_best_estimate_of_whole_groups(window, qtbot, interval):
    net = net_migration().net[:80].reshape(-1, 5).sum(axis=1)
    schedule = Schedule([f"{age}-{age + 4}" for age in range(0, 80, 5)], net=net)
    window.documents.show(Study(State((Entry(schedule, Settings(interval=interval)),))))
    settle(qtbot, window)
    model = window.fit_page.grid.model()
    best = [model.value(row, model.fields.index("best")) for row in range(len(net))]
    assert sum(best) == pytest.approx(net.sum())


def test_it_does_not_need_a_look_and_the_model_makes_way(page, window):
    assert not Filter(needing_a_look=True).apply(window.session.study)
    assert window.status.label.text() == "Fitted 1 of 1  ·  1 of net migration"
    assert not page.panel.isVisible()
    window.session.select(window.session.state.entries[1].id)
    assert page.panel.isVisible() and page.plot.toggles["log"].isEnabled()


def test_a_negative_value_can_be_typed(page, window, qtbot):
    assert page.grid.model().fields == ["age", "net", "population", "best", "weight", "use"]
    type_into_cell(qtbot, page.grid, 3, 1, "-41")
    settle(qtbot, window)
    assert window.session.current.schedule.net[3] == -41
    assert not page.grid.model().faults


def test_compare_draws_the_flows_while_net_migration_is_selected(window, qtbot):
    show(window, qtbot, net_migration(), *(noisy_counts(name=f"flow {n}", seed=n) for n in range(4)))
    window.show_page("compare")
    page = window.page("compare")
    for name in VIEWS:
        page.choose(name)
        settle(qtbot, window)
        if outcome := page.outcome.outcome:
            assert mentioning("analysis.left_out_net", outcome.notes)
            assert "net" not in {name for pane in outcome.figure.panes for each in pane.layers for name in each.owners}


def test_every_page_and_the_report_open_on_net_migration_alone(window, qtbot, tmp_path):
    page = show(window, qtbot, net_migration("North"), net_migration("South"))
    for index in range(page.tabs.count()):
        page.tabs.setCurrentIndex(index)
        settle(qtbot, window)
    for name, feature in REGISTRY.items():
        if feature.title:
            window.show_page(name)
            settle(qtbot, window)
    write_report(tmp_path / "report.pdf", "Net", results_of(window.session.study))
    assert (tmp_path / "report.pdf").stat().st_size
