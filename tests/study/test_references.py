"""Pages keep their schedules through renaming, splitting, reloading, undo and saving."""

from dataclasses import replace

import openpyxl
import pytest

from mmsdesk.analysis.common import Request
from mmsdesk.study import edits
from mmsdesk.study.filtering import Filter
from mmsdesk.study.names import split_names
from mmsdesk.study.opening import reloaded
from mmsdesk.study.saving import save_study
from mmsdesk.study.sections.compare import results as compare
from mmsdesk.study.sections.compare.inputs import keep
from mmsdesk.study.sections.estimate.inputs import EstimateInputs
from mmsdesk.study.sections.estimate.results import results_of
from mmsdesk.study.sections.project.inputs import ProjectInputs
from mmsdesk.study.sections.project.results import ProjectResults
from mmsdesk.study.state import Entry, ScheduleRef, State
from mmsdesk.study.study import Study, fit_entries
from mmsdesk.study.workbook import open_workbook
from tests.released.surface import STUDY
from tests.support import refusal

STANDARD, ROUGH = "North female (simulated)", "Rough (simulated)"
OBSERVED, FLOW = "East female (simulated)", "North male (simulated)"
USED = (STANDARD, ROUGH, OBSERVED, FLOW)


@pytest.fixture(scope="module")
def sample():
    """The released sample, without the schedules that are slow to fit and that no page uses."""
    study = open_workbook(STUDY).study
    state = study.state
    used = {state.find(each) for inputs in state.sections.values() for each in inputs.schedules}
    entries = tuple(entry for entry in state.entries if entry in used)
    state = replace(state, entries=entries, sections={**state.sections})
    del state.sections["compare"]
    return state, {entry: study.fit(entry) for entry in entries}


@pytest.fixture
def study(sample):
    return Study(*sample)


def outcomes(study):
    """The estimate's rates, the rates of the schedule laid over it, and those of a flow."""
    for fits in fit_entries(study.state, study.pending(), processes=1):
        study.record(fits)
    state, inputs = study.state, EstimateInputs.of(study.state)
    return [
        *results_of(inputs, state, study.fits())[None].estimate.rates,
        *state.find(inputs.observed).schedule.observed,
        *ProjectResults(state, study.fits()).system.flow("North", "South"),
    ]


def renamed(state, old, new):
    return edits.rename_schedule(state, state.refer_to(old).id, new)


def test_renaming_splitting_saving_and_undo_keep_the_estimate_and_the_flow(study, tmp_path):
    before = pytest.approx(outcomes(study), rel=1e-4)
    state = study.state
    for name in USED:
        state = renamed(state, name, f"New {name}")
    # A schedule that takes over an old name must not take over its uses.
    study.apply("Rename", renamed(state, f"New {OBSERVED}", FLOW))
    assert outcomes(study) == before
    study.apply("Split", split_names(study.state, ["area", "kind"]))
    assert outcomes(study) == before
    answers = EstimateInputs.of(study.state).answers
    assert (answers["standard"], answers["observed"]) == (f"fit:New {STANDARD}", FLOW)

    entries = study.state.entries
    save_study(tmp_path / "study.xlsx", study.state, dict(zip(entries, study.fits(), strict=True)))
    reopened, problems = open_workbook(tmp_path / "study.xlsx")
    assert [entry.id for entry in reopened.state.entries] == [entry.id for entry in entries]
    assert outcomes(reopened) == before and not problems
    study.undo()
    study.undo()
    assert EstimateInputs.of(study.state).rough.name == ROUGH and outcomes(study) == before


def test_a_rename_on_the_data_sheet_is_followed(study, sample, tmp_path):
    path = tmp_path / "study.xlsx"
    save_study(path, *sample)
    book = openpyxl.load_workbook(path)
    for cell in book["Data"]["A"]:
        cell.value = f"New {cell.value}" if cell.value in USED else cell.value
    book.save(path)
    edited = open_workbook(path).study
    assert EstimateInputs.of(edited.state).rough.name == f"New {ROUGH}"
    assert outcomes(edited) == pytest.approx(outcomes(study), rel=1e-4)


def test_reloading_keeps_the_ids(study):
    noted = (replace(each.schedule, keys={"edition": "2"}) for each in study.state.entries)
    again = reloaded(study.state, State(tuple(map(Entry, noted))))
    assert list(again.by_id) == list(study.state.by_id)


def test_a_removed_schedule_is_named_by_its_last_name_and_may_come_back(study):
    state = renamed(study.state, FLOW, "Men")
    men = state.find(ScheduleRef("Men"))
    state = edits.remove_schedules(state, [men.id])
    with refusal("sections.flow_schedule_gone") as refused:
        ProjectResults(state, study.fits()).report("flows")
    assert refused.value.message.arguments["name"] == "Men"
    state = renamed(edits.add_schedules(state, [men.schedule]), "Men", "Males")
    source = ProjectInputs.of(state).modelled["North", "South"].schedule
    assert source == ScheduleRef("Males", state.entries[-1].id)


def test_a_kept_comparison_follows_its_nation(study):
    def national_levels(state):
        return dict(compare.result_sheets(state, {}, {}))["Differentials"].column("national")

    state = keep(study.state, "differentials", Request(national=FLOW), Filter("simulated"))
    assert national_levels(renamed(state, FLOW, "Nation (simulated)")) == national_levels(state)
