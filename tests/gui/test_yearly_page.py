"""The yearly projection in the window."""

import numpy as np
import pandas as pd
import pytest

from mmsdesk.assumptions.plan import Level
from mmsdesk.study.examples import EXAMPLES, YEARLY_EXAMPLE
from mmsdesk.study.sections.assume.inputs import change_plan
from mmsdesk.study.sections.project.inputs import ProjectInputs
from tests.gui.driving import settle, type_into, type_into_cell


def shown(page, title):
    return page.outcome.outcome.tables[title].to_frame()


def assume_arrivals(window, **totals):
    levels = tuple(Level((("flow", "arrivals"),), 2024, total, variant=name) for name, total in totals.items())
    window.session.edit("Assume", lambda state: change_plan(state, levels=levels))


@pytest.fixture
def page(qtbot, window):
    window.documents.open_example(YEARLY_EXAMPLE)
    settle(qtbot, window)
    settle(qtbot, window)
    return window.page("project").yearly


def test_from_past_moves_to_three_pyramids_and_back_from_the_workbook(qtbot, window, save_as, tmp_path):
    window.documents.open_example(next(each for each in EXAMPLES if each.name == "years_simulated"))
    settle(qtbot, window)
    assume_arrivals(window, low=5000, principal=7000, high=9000)
    window.show_page("project")
    window.page("project").sources.open_example(YEARLY_EXAMPLE)
    settle(qtbot, window)
    page = window.page("project").yearly
    page.panel.take_assumed.click()
    page.choose("components")
    settle(qtbot, window)
    assert shown(page, "Components").query("sex == 'both'").immigrants.to_numpy() == pytest.approx(7000)

    assume_arrivals(window, low=5000, principal=7500, high=9000)
    settle(qtbot, window)
    assert shown(page, "Components").query("sex == 'both'").immigrants.to_numpy() == pytest.approx(7500)
    page.choose("patterns")
    settle(qtbot, window)
    by_age = shown(page, "By age")
    assert 0 < np.abs(by_age.raw / by_age.best - 1).median() < 0.02
    page.choose("variants")
    page.year.setValue(10)
    settle(qtbot, window)
    titles = [pane.title for pane in page.outcome.outcome.figure.panes]
    assert titles[:3] == ["low, 2034", "principal, 2034", "high, 2034"]

    inputs, before = ProjectInputs.of(window.session.state), shown(page, "Variants")
    save_as(tmp_path / "study.xlsx")
    window.saver.save()
    settle(qtbot, window)
    window.documents.open(tmp_path / "study.xlsx")
    settle(qtbot, window)
    window.show_page("project")
    page.choose("variants")
    settle(qtbot, window)
    assert ProjectInputs.of(window.session.state) == inputs
    pd.testing.assert_frame_equal(shown(page, "Variants"), before)


def test_a_fault_is_named_and_can_be_undone(qtbot, window, page):
    assert page.view == "population"
    page.choose("data")
    type_into_cell(qtbot, page.grid, 9, 46, "1.5")
    settle(qtbot, window)
    assert "Mortality, Capital (simulated), females, 2024, age 40: the probability 1.5" in page.outcome.message.text()
    window.session.undo()
    type_into(qtbot, page.panel.years, "3")
    page.choose("population")
    settle(qtbot, window)
    assert shown(page, "Summary").year.tolist() == [2024, 2025, 2026, 2027]


def test_a_file_of_its_own_with_another_name_for_a_region(qtbot, window, page, tmp_path):
    regions = ["Capital (simulated)", "Coast (simulated)", "Highlands"]
    ages = [*range(100), "100+"]
    rows = [(region, age, 120 - at) for region in regions for at, age in enumerate(ages)]
    pd.DataFrame(rows, columns=["region", "age", "arrivals"]).to_csv(tmp_path / "arrivals.csv", index=False)
    page.panel.inputs["immigration"].source.open(tmp_path / "arrivals.csv")
    settle(qtbot, window)
    assert page.panel.inputs["immigration"].currentText() == "arrivals.csv"
    assert (page.panel.other_name.value, page.panel.region.value) == ("Highlands", "Hills (simulated)")
    page.panel.pair.click()
    page.choose("components")
    settle(qtbot, window)
    assert shown(page, "Components").immigrants[2] == pytest.approx(sum(row[2] for row in rows))


def test_the_full_table_is_exported_on_request(qtbot, window, page, save_as, tmp_path):
    save_as(tmp_path / "full.csv")
    page.export_population()
    settle(qtbot, window)
    assert len(pd.read_csv(tmp_path / "full.csv")) == 3 * 26 * 3 * 2 * 101


def test_cancelling_says_so(qtbot, window, page):
    page.choose("patterns")
    window.worker.cancel("yearly")
    assert "cancelled" in page.outcome.message.text()
