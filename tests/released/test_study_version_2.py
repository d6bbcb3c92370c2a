"""A version 2 workbook, with net migration, best estimates and an assumption, opens whole."""

import shutil

import pytest

from tests.released.surface import STUDY, run, visible_sheets
from tests.released.test_study import FREE_SHEETS, assert_extends

SAMPLE = STUDY.with_name("study_version_2.xlsx")


@pytest.fixture
def sample(tmp_path):
    return shutil.copy(SAMPLE, tmp_path / "sample.xlsx")


def test_the_read_command_reports_no_damage(sample):
    rows, said = run("read", sample)
    assert said == "" and "Simulated net" in {row[0] for row in rows}


def test_saving_again_keeps_every_sheet_and_its_values(sample):
    again = sample.with_name("again.xlsx")
    run("fit", sample, "--jobs", 1, "-o", again)
    saved, today = visible_sheets(SAMPLE), visible_sheets(again)
    assert [name for name in today if name in saved] == list(saved)
    for name in saved.keys() - {*FREE_SHEETS, "Assumed, method"}:
        assert_extends(today[name], saved[name])


def test_a_yearly_projection_gives_the_same_results_and_the_users_sheet_stays(tmp_path):
    released = SAMPLE.with_name("study_version_2_yearly.xlsx")
    sample = shutil.copy(released, tmp_path / "sample.xlsx")
    run("fit", sample, "--jobs", 1, "-o", sample)
    saved, today = visible_sheets(released), visible_sheets(sample)
    for name in ("Mine", "Projection inputs", "Projection, summary", "Projection, components"):
        assert_extends(today[name], saved[name])
