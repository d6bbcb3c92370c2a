from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from mmsdesk.fitting.runner import fit_all
from mmsdesk.fitting.settings import Settings
from mmsdesk.model.ages import AgeGroup
from mmsdesk.study import edits
from mmsdesk.study.examples import EXAMPLES, YEARLY_EXAMPLE
from mmsdesk.study.filtering import Filter
from mmsdesk.study.opening import open_example
from mmsdesk.study.state import State
from mmsdesk.study.study import Study
from tests.support import noisy_counts, refusal


def refit(study):
    pending = study.pending()
    study.record(dict(zip(pending, fit_all([entry.job for entry in pending]), strict=True)))


@pytest.fixture(scope="module")
def fitted():
    schedules = [noisy_counts(name="North male"), noisy_counts(name="North female", seed=2)]
    study = Study(edits.add_schedules(State(), schedules, Settings(family="reduced")))
    refit(study)
    return study


@pytest.fixture
def study(fitted):
    return Study(fitted.state, {entry: fitted.fit(entry) for entry in fitted.state.entries})


@pytest.fixture
def first(study):
    return study.state.entries[0].id


EDITS = {
    "cell": lambda state, id: edits.set_cells(state, id, {("migrants", 20): 5.0}),
    "weight": lambda state, id: edits.set_cells(state, id, {("weight", 20): 3.0}),
    "use": lambda state, id: edits.set_cells(state, id, {("use", 20): False}),
    "delete rows": lambda state, id: edits.delete_rows(state, id, {0, 1}),
    "settings": lambda state, id: edits.change_settings(state, [id], lambda old: replace(old, weighting="ls")),
}


@pytest.mark.parametrize("edit", EDITS.values(), ids=EDITS)
def test_undo_and_redo_bring_fits_back_without_refitting(study, first, edit):
    before = study.fits()
    assert study.apply("Edit", edit(study.state, first))
    assert [entry.id for entry in study.pending()] == [first]
    refit(study)
    after = study.fits()
    assert after[0].objective != before[0].objective
    assert after[1] is before[1]
    study.undo()
    assert (study.fits(), study.undo_label, study.redo_label) == (before, None, "Edit")
    study.redo()
    assert (study.fits(), study.undo_label, study.redo_label) == (after, "Edit", None)


def test_a_fit_of_data_that_have_since_changed_is_not_shown(study, first):
    study.apply("One", EDITS["cell"](study.state, first))
    (stale,) = study.pending()
    study.apply("Two", EDITS["use"](study.state, first))
    study.record({stale: fit_all([stale.job])[0]})
    assert study.fit(study.state.by_id[first]) is None


def test_a_new_edit_ends_redo_and_an_empty_one_is_no_step(study, first):
    same = study.state.by_id[first].schedule.migrants[20]
    assert not study.apply("Nothing", edits.set_cells(study.state, first, {("migrants", 20): same}))
    study.apply("One", EDITS["cell"](study.state, first))
    study.undo()
    study.apply("Two", EDITS["use"](study.state, first))
    assert (study.undo_label, study.redo_label) == ("Two", None)


def test_new_rows_continue_the_ages(study, first):
    pasted = edits.set_cells(study.state, first, {("migrants", 91): 7.0})
    schedule = edits.insert_row(pasted, first, 91).by_id[first].schedule
    assert [age.label for age in schedule.ages[-3:]] == ["90", "91", "92"]
    np.testing.assert_array_equal(schedule.migrants[-3:], [np.nan, 7, np.nan])


def test_copied_settings_leave_excluded_ages_with_their_own_schedule(study, first):
    state = EDITS["settings"](EDITS["use"](study.state, first), first)
    source, other = edits.copy_settings(state, first, state.by_id).entries
    assert source.settings.excluded == {AgeGroup(20, 20)}
    assert other.settings == Settings(family="reduced", weighting="ls")


def test_own_values_start_from_the_current_fit(study, first):
    before = study.fits()[0]
    settings = edits.start_from_own_values(study, [first]).by_id[first].settings
    assert settings.only_initial
    assert settings.initial_values == approx(before.parameters)


def test_names_stay_distinct(study, first):
    added = edits.add_schedules(study.state, [noisy_counts(name="North male")])
    assert added.entries[-1].schedule.name == "North male (2)"
    with refusal("study.name_taken"):
        edits.rename_schedule(study.state, first, "North female")


def test_a_removed_schedule_comes_back_with_its_fit(study, first):
    before = study.fits()
    study.apply("Remove", edits.remove_schedules(study.state, [first]))
    assert study.fits() == before[1:]
    study.undo()
    assert study.fits() == before


def test_the_last_row_cannot_be_deleted(study, first):
    with refusal("study.needs_an_age"):
        edits.delete_rows(study.state, first, range(90))


def test_filters(study, first):
    assert [entry.id for entry in Filter("male").apply(study)] == [first]
    assert Filter(needing_a_look=True).apply(study) == []
    study.apply("Spoil", edits.set_cells(study.state, first, {("migrants", 3): -1.0}))
    refit(study)
    assert [entry.id for entry in Filter(needing_a_look=True).apply(study)] == [first]


@pytest.mark.parametrize(
    "example", [each for each in EXAMPLES if each is not YEARLY_EXAMPLE], ids=lambda example: example.name
)
def test_examples_open_and_fit(example):
    entries = open_example(example).state.entries
    fits = fit_all([entry.job for entry in entries[:2]])
    assert [each.e < 15 for each in fits] == [True, True]
    assert {"simulated" in entry.schedule.name for entry in entries} == {"simulated" in example.name}
