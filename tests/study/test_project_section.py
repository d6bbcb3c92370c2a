from pathlib import Path

import numpy as np
import openpyxl
import pytest
from pytest import approx

from mmsdesk import Schedule
from mmsdesk.model.errors import InputError
from mmsdesk.smoothing.best import best_estimates
from mmsdesk.study import edits
from mmsdesk.study.examples import REGIONS_EXAMPLE
from mmsdesk.study.opening import open_example
from mmsdesk.study.saving import save_study
from mmsdesk.study.sections.project import flows
from mmsdesk.study.sections.project.inputs import Modelled, ProjectInputs, Scenario, change_project
from mmsdesk.study.sections.project.results import ProjectResults
from mmsdesk.study.workbook import additions, open_workbook
from tests.support import refusal

SAMPLE = Path(__file__).parent / "samples" / "regions_version_1.xlsx"
OUT = "urban", "rural"


@pytest.fixture
def state():
    state = open_example(REGIONS_EXAMPLE).state
    return change_project(state, modelled={OUT: Modelled(None, 1.0)}, scenario=Scenario(fertility=[("urban", 1.1)]))


def test_the_workbook_holds_every_result_and_restores_the_inputs(state, tmp_path):
    save_study(tmp_path / "study.xlsx", state, {})
    book = openpyxl.load_workbook(tmp_path / "study.xlsx")
    results = {"Life table", "Expectancy", "Reproduction", "Projection", "Stable", "Zero growth", "Scenarios"}
    assert results <= set(book.sheetnames)
    assert book["Expectancy"]["B2"].value == approx(ProjectResults(state, []).base.life.expectancy[0, 0])
    study, problems = open_workbook(tmp_path / "study.xlsx")
    assert study.state.sections == state.sections and not problems


def test_the_sample_of_format_1_opens_whole(state):
    study, problems = open_workbook(SAMPLE)
    assert ProjectInputs.of(study.state) == ProjectInputs.of(state) and not problems


def test_edits_to_the_regions_sheet_are_kept_and_reach_the_flows(state, tmp_path):
    path = tmp_path / "study.xlsx"
    save_study(path, state, {})
    book = openpyxl.load_workbook(path)
    book["Regions"]["G6"] = 0.05
    book.save(path)
    edited = open_workbook(path).study.state
    assert ProjectResults(edited, []).rates.system.flow(*OUT)[4] == edited.entries[0].schedule.rate[4] == 0.05
    assert not [each for each in additions(path) if "Regions" in str(each)]
    book["Regions"]["E3"] = "oops"
    book.save(path)
    with pytest.raises(InputError, match=r"urban, age 5-9.*“oops”"):
        ProjectResults(open_workbook(path).study.state, []).report("expectancy")


def test_only_the_flow_that_changed_is_fitted_again(state):
    table = ProjectInputs.of(state).table
    changed = change_project(state, table=table.with_cells({(4, 6): 0.05}))
    assert [old is new for old, new in zip(state.entries, changed.entries, strict=True)] == [False, True]
    assert not change_project(state, fit_flows=False).entries


def test_a_renamed_region_keeps_its_flows_and_its_scenario(state):
    table = ProjectInputs.of(state).table.with_cells({(row, 0): "town" for row in range(15)})
    inputs = ProjectInputs.of(change_project(state, table=table))
    assert inputs.modelled == {("town", "rural"): Modelled(None, 1.0)} and inputs.scenario.fertility == [("town", 1.1)]


def test_an_estimated_schedule_gives_its_own_rates(state):
    rates = np.linspace(0.05, 0.001, 95)
    state = edits.add_schedules(state, [Schedule(range(95), rate=rates, name="guess", keys={"source": "estimated"})])
    project = ProjectResults(change_project(state, modelled={OUT: Modelled(state.refer_to("guess"))}), [])
    assert project.system.flow(*OUT) == approx(rates[:75].reshape(-1, 5).mean(axis=1))


def test_a_schedule_that_is_gone_or_has_a_rival_is_named(state):
    with refusal("sections.flow_schedule_gone") as refused:
        ProjectResults(change_project(state, modelled={OUT: Modelled(state.refer_to("lost"))}), []).report("projection")
    assert refused.value.message.arguments == {"origin": "urban", "destination": "rural", "name": "lost"}
    rivals = [Schedule([0], rate=[1], name=sex, keys={"o": "urban", "d": "rural"}) for sex in ("women", "men")]
    with refusal("sections.rival_schedules") as refused:
        flows.matched(ProjectInputs.of(state).table, rivals, "o", "d")
    assert str(refused.value.message.arguments["names"]) == "“women”, “men”"


def test_net_migration_is_neither_a_flow_nor_its_rival(state):
    keys = {"o": "urban", "d": "rural"}
    net, flow = Schedule([0], net=[1], name="net", keys=keys), Schedule([0], rate=[1], name="out", keys=keys)
    assert flows.matched(ProjectInputs.of(state).table, [net, flow], "o", "d") == {OUT: "out"}
    state = edits.add_schedules(state, [net])
    with refusal("sections.flow_schedule_is_net"):
        ProjectResults(change_project(state, modelled={OUT: Modelled(state.refer_to("net"))}), []).report("flows")


def test_a_flow_waits_for_its_best_estimate_or_says_why_it_has_none(state, tmp_path):
    state = edits.add_schedules(state, [Schedule(range(90), rate=np.zeros(90), name="nobody")])
    state = change_project(state, modelled={OUT: Modelled(state.refer_to("nobody"))}, curve="best")
    with refusal("sections.flow_estimate_pending"):
        ProjectResults(state, []).report("flows")
    with refusal("sections.flow_estimate_failed") as refused:
        ProjectResults(state, [], best_estimates([state.entries[-1].job])).report("flows")
    assert "nobody" in str(refused.value)
    save_study(tmp_path / "study.xlsx", state, {})
    assert ProjectInputs.of(open_workbook(tmp_path / "study.xlsx").study.state).curve == "best"
    assert ProjectInputs.of(open_workbook(SAMPLE).study.state).curve == "model"
