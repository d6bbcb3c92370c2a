"""Best estimates in the study and in its workbook. The data are simulated."""

import shutil
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from mmsdesk.cli.main import main
from mmsdesk.fitting.settings import Constraint
from mmsdesk.model.ages import AgeGroup
from mmsdesk.smoothing.best import best_estimates
from mmsdesk.study import edits
from mmsdesk.study.estimates import estimate_sets
from mmsdesk.study.saving import save_study
from mmsdesk.study.state import Entry, State
from mmsdesk.study.study import Study
from mmsdesk.study.workbook import additions, open_workbook
from tests.released.surface import STUDY
from tests.support import five_year_rates, noisy_counts


@pytest.fixture(scope="module")
def estimated():
    """A set of counts, one of which is all zero, and a set of one schedule of rates."""
    counts = [noisy_counts(name=name, seed=ord(name)) for name in "ABC"]
    empty = replace(counts[0], name="Empty", migrants=0 * counts[0].migrants)
    study = Study(State(tuple(map(Entry, [*counts, empty, five_year_rates()]))))
    for each, results in estimate_sets(study.pending_sets()):
        study.record_set(each, results)
    return study.state, study.estimates()


@pytest.fixture
def study(estimated):
    return Study(estimated[0], {}, estimated[1])


@pytest.fixture
def saved(study, tmp_path):
    save_study(path := tmp_path / "study.xlsx", study.state, {}, estimates=study.estimates())
    return path


def ready(study):
    return [entry.schedule.name for entry in study.state.entries if study.best(entry)]


def change_first(study, **changes):
    first = [study.state.entries[0].id]
    study.apply("", edits.change_settings(study.state, first, lambda old: replace(old, **changes)))


def test_the_sets_give_what_the_whole_study_would(study):
    entries = study.state.entries
    for entry, expected in zip(entries, best_estimates([each.job for each in entries]), strict=True):
        np.testing.assert_array_equal(study.best(entry).predict(range(90)), expected.predict(range(90)))


def test_the_models_settings_leave_the_estimates_alone(study):
    rates = study.best(study.state.entries[0]).rates
    change_first(study, family="peak", lean="published", pool=(), curve_to=100, constraints={"mu2": Constraint(21)})
    best = study.best(study.state.entries[0])
    assert not study.pending_sets()
    assert best.rates is rates and best.job.curve_ages[-1] == 100


@pytest.mark.parametrize(
    "changes",
    [
        {"first_age": 5},
        {"last_age": 60},
        {"closing_age": 99},
        {"excluded": frozenset({AgeGroup(20, 20)})},
        {"weights": {AgeGroup(20, 20): 2}},
        {"interval": 5},
        {"age_at_end": True},
    ],
)
def test_a_change_to_the_data_outdates_its_set_until_it_is_undone(study, changes):
    change_first(study, **changes)
    assert ready(study) == ["grouped"]
    study.undo()
    assert len(ready(study)) == 5


def test_removing_a_schedule_outdates_its_set(study):
    study.apply("", edits.remove_schedules(study.state, [study.state.entries[1].id]))
    assert ready(study) == ["grouped"]


def test_the_workbook_shows_and_restores_them(study, saved):
    book = openpyxl.load_workbook(saved)
    heading, *rows = book["Best estimate"].values
    assert heading == ("schedule", "age", "rate", "lower", "upper", "extended")
    assert rows[20][:3] == ("A", 20, pytest.approx(study.best(study.state.entries[0]).predict(20)))
    assert any(term == "No best estimate" and "Empty" in text for term, text in book["Guide"].values)
    opened = open_workbook(saved)
    assert opened.problems == additions(saved) == ()
    for found, entry in zip(opened.study.state.entries, study.state.entries, strict=True):
        best, expected = opened.study.best(found), study.best(entry)
        assert (best.notes, best.observed_ages) == (expected.notes, expected.observed_ages)
        np.testing.assert_equal(best.rates and vars(best.rates), expected.rates and vars(expected.rates))


def test_an_edit_in_a_spreadsheet_outdates_only_its_set(saved):
    book = openpyxl.load_workbook(saved)
    book["Data"]["C10"] = 1
    book.save(saved)
    assert ready(open_workbook(saved).study) == ["grouped"]


def test_the_settings_sheet_takes_lean_and_interval(saved):
    book = openpyxl.load_workbook(saved)
    headings, cells = book["Settings"][1][-3:], book["Settings"][6][-3:]
    assert [each.value for each in headings] == ["lean", "interval", "age_at_end"]
    for cell, value in zip(cells, ("Published", 5, "yes"), strict=True):
        cell.value = value
    book["Settings"][2][-2].value = 0
    book.save(saved)
    study, (problem,) = open_workbook(saved)
    settings = study.state.entries[-1].settings
    assert (settings.lean, settings.interval, settings.age_at_end) == ("published", 5, True)
    assert problem.mentions("fitting.bad_interval")
    assert ready(study) == ["A", "B", "C", "Empty"]


def test_a_version_1_workbook_gets_them_when_it_is_saved_over(tmp_path):
    path = shutil.copy(STUDY, tmp_path / "old.xlsx")
    assert open_workbook(path).study.pending_sets() and additions(path) == ()
    assert main(["fit", str(path), "--jobs", "1", "-o", str(path)]) == 0
    assert not open_workbook(path).study.pending_sets() and additions(path) == ()
