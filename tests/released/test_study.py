"""A version 1 workbook, saved by the released window with inputs on every page, opens whole."""

import logging
import re
import shutil

import numpy as np
import pytest

import mmsdesk
from tests.released.surface import SIMULATED, STUDY, frozen, run, visible_sheets

SAVED = visible_sheets(STUDY)
# Sheets of prose or formulas, of which only the name is fixed.
FREE_SHEETS = ("Guide", "Explore", "Projection, notes")
# Columns that keep their place, but whose wording or values may be corrected.
FREE_COLUMNS = re.compile(r"message|status|(x_low|x_shift|jump|parental_shift)(_lower|_upper|_se)?")


def plain(cell):
    """A printed or stored cell as a number, as text, or as None if it is blank."""
    try:
        return float(cell)
    except (TypeError, ValueError):
        return cell or None


def columns_of(rows):
    return [(str(heading), [*map(plain, cells)]) for heading, *cells in zip(*rows, strict=True)]


def nearly(cell):
    return pytest.approx(cell, rel=1e-7, abs=1e-12) if isinstance(cell, float) else cell


def assert_same_values(heading, today, released):
    if not FREE_COLUMNS.fullmatch(heading):
        assert today == [*map(nearly, released)], heading


def assert_extends(today, released):
    """The table has the released one's columns first, with the same values."""
    assert list(today[0][: len(released[0])]) == list(released[0])
    for (heading, old), (_, new) in zip(columns_of(released), columns_of(today), strict=False):
        assert_same_values(heading, new, old)


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    return shutil.copy(STUDY, tmp_path_factory.mktemp("released") / "sample.xlsx")


@pytest.fixture(scope="module")
def saved_again(sample):
    again = sample.with_name("again.xlsx")
    run("fit", sample, "--jobs", 1, "-o", again)
    return again


@pytest.fixture(scope="module")
def sheets_again(saved_again):
    return visible_sheets(saved_again)


def test_its_schedules_are_read_without_complaint(sample, caplog):
    with caplog.at_level(logging.WARNING, "mmsdesk"):
        schedules = mmsdesk.read(sample)
    assert not caplog.records
    assert [each.name for each in schedules] == [row[0] for row in SAVED["Settings"][1:]]
    for saved, imported in zip(schedules, mmsdesk.read(SIMULATED / "moves.csv"), strict=False):
        assert (saved.name, saved.keys, saved.ages) == (imported.name, imported.keys, imported.ages)
        np.testing.assert_array_equal(saved.migrants, imported.migrants)
        np.testing.assert_array_equal(saved.population, imported.population)


def test_the_read_command_reports_no_damage(sample):
    _, said = run("read", sample)
    assert said == ""


def test_fit_prints_the_saved_results(sample):
    rows, said = run("fit", sample, "--jobs", 1)
    printed = dict(columns_of(rows))
    for heading, saved in columns_of(SAVED["Results"]):
        assert_same_values(heading, printed[heading], saved)
    # Warnings and notes survive, in whatever words.
    messages = zip(dict(columns_of(SAVED["Results"]))["message"], printed["message"], strict=True)
    assert all(now for before, now in messages if before)
    # Only the schedule that has no fit, and the count of warnings, are mentioned.
    assert [line for line in said.splitlines() if not re.search(r"No moves|\d+ of \d+", line)] == []


def test_fit_prints_the_saved_curves(sample):
    rows, _ = run("fit", sample, "--jobs", 1, "--curves")
    assert_extends(rows, SAVED["Curves"])


def test_the_scenario_gives_the_released_numbers(sample, saved_again):
    for study in (sample, saved_again):
        rows, _ = run("project", study, "--table", "scenarios")
        assert_extends(rows, frozen("study_version_1_scenarios"))


def test_saving_again_keeps_every_sheet_in_order(sheets_again):
    assert [name for name in sheets_again if name in SAVED] == list(SAVED)


@pytest.mark.parametrize("name", [name for name in SAVED if name not in FREE_SHEETS])
def test_saving_again_keeps_the_values(name, sheets_again):
    assert_extends(sheets_again[name], SAVED[name])
