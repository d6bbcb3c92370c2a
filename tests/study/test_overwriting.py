"""No command replaces work that the user would miss."""

import shutil

import openpyxl
import pytest

from mmsdesk.cli.main import main
from mmsdesk.study.examples import FOLDER

RATES = str(FOLDER / "soviet_union_1970.csv")
REGIONS = str(FOLDER / "soviet_regions_1970.csv")
EXPORTS = [
    ["read", RATES],
    ["compare", RATES, "--table", "summary"],
    ["estimate", "standard"],
    ["estimate", "households"],
    ["project", REGIONS],
]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("saved") / "study.xlsx"
    assert main(["fit", RATES, "-o", str(path)]) == 0
    return path


@pytest.fixture
def study(saved, tmp_path):
    return shutil.copy(saved, tmp_path / "study.xlsx")


def edit_first_rate(path):
    book = openpyxl.load_workbook(path)
    column = [cell.value for cell in book["Data"][1]].index("rate") + 1
    book["Data"].cell(2, column).value = 0.5
    book.save(path)


def assert_refused(words, target, capsys):
    before = target.read_bytes()
    assert main([*words, "-o", str(target)]) == 1
    assert target.name in capsys.readouterr().err
    assert target.read_bytes() == before


@pytest.mark.parametrize("words", EXPORTS, ids=lambda words: words[0])
def test_an_export_never_replaces_a_study(words, study, capsys):
    assert_refused(words, study, capsys)


@pytest.mark.parametrize("words", EXPORTS, ids=lambda words: words[0])
def test_an_export_replaces_an_earlier_export(words, tmp_path):
    assert [main([*words, "-o", str(tmp_path / "out.xlsx")]) for _ in range(2)] == [0, 0]


def test_a_command_can_be_run_again_over_its_own_study(study):
    assert main(["fit", RATES, "-o", str(study), "--family", "slope"]) == 0
    assert openpyxl.load_workbook(study)["Settings"]["B2"].value == "slope"


def test_edits_on_the_data_sheet_are_not_discarded(study, capsys):
    edit_first_rate(study)
    assert_refused(["fit", RATES], study, capsys)


def test_a_study_is_saved_over_itself_and_its_edits_stay_protected(study, capsys):
    edit_first_rate(study)
    assert main(["fit", str(study), "-o", str(study)]) == 0
    assert 0.5 in [cell.value for cell in openpyxl.load_workbook(study)["Data"][2]]
    assert_refused(["fit", RATES], study, capsys)


def test_a_part_of_a_study_is_not_saved_over_the_whole(study, capsys):
    name = openpyxl.load_workbook(study)["Data"]["A2"].value
    assert_refused(["fit", str(study), "--where", f"schedule={name}"], study, capsys)


def test_no_input_is_replaced(tmp_path, capsys):
    rates = shutil.copy(RATES, tmp_path / "rates.csv")
    assert_refused(["fit", str(rates)], rates, capsys)
    assert_refused(["project", REGIONS, "--schedules", str(rates)], rates, capsys)
    assert_refused(["read", RATES, "--population-file", str(rates)], rates, capsys)
