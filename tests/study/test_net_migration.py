"""Net migration, from the schedule to the workbook and the commands."""

import csv
import io
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import mmsdesk
from mmsdesk import Schedule
from mmsdesk.analysis.common import Request
from mmsdesk.analysis.tables import COMPARISONS, analyse
from mmsdesk.cli.fitting import estimate_pending, fit_with_progress
from mmsdesk.cli.main import main
from mmsdesk.estimation.recipe import Evidence, Recipe, estimate
from mmsdesk.estimation.standards import published_standards
from mmsdesk.files.export.tables import write_csv
from mmsdesk.files.export.tidy import schedules_table
from mmsdesk.fitting.settings import Settings
from mmsdesk.model.faults import faults
from mmsdesk.smoothing.result import BEST, MODEL
from mmsdesk.study.rate_export import RateChoices, rate_tables, results_of
from mmsdesk.study.sections.compare.results import material
from mmsdesk.study.state import Entry, State
from mmsdesk.study.study import Study
from mmsdesk.study.workbook import additions
from mmsdesk.study.workbook.reading import open_workbook
from tests.study.workbooks import assert_same, save
from tests.support import mentioning, net_migration, noisy_counts, refusal

GROUPS = ["0-4", "5-9", "10+"]
NET = (
    net_migration("North", {"area": "North"}),
    Schedule(GROUPS, net=[10, -20, 5], population=[1000, 500, 250], name="South", keys={"area": "South"}),
    Schedule(GROUPS, net_rate=[0.01, -1 / 3, np.nan], name="East", keys={"area": "East"}),
)
FLOW = noisy_counts(name="West", keys={"area": "West"})


def study_of(*schedules):
    study = Study(State(tuple(Entry(each, Settings(family="reduced")) for each in schedules)))
    fit_with_progress(study, 1)
    estimate_pending(study)
    return study


@pytest.fixture(scope="module")
def mixed():
    return study_of(*NET, FLOW)


def run(capsys, *words):
    status = main(list(map(str, words)))
    printed, said = capsys.readouterr()
    return status, list(csv.DictReader(io.StringIO(printed))), said.splitlines()


def test_only_a_population_cannot_be_negative():
    assert not any(map(faults, NET))
    (fault,) = faults(Schedule([0, 1], net=[-1, 2], population=[-5, 5]))
    assert (fault.quantity, fault.message.mentions("model.negative")) == ("population", True)


def test_a_schedule_is_one_flow_or_net():
    with refusal("model.flow_and_net"):
        Schedule([0], migrants=[1], net=[1])


def test_observed_values_are_rates_or_else_counts_per_year_of_age():
    assert NET[1].observed.tolist() == [0.01, -0.04, 0.02]
    assert replace(NET[1], population=None).observed[:2].tolist() == [2, -4]


def test_the_model_is_not_fitted_even_where_no_value_is_negative():
    fit = mmsdesk.fit(Schedule(FLOW.ages, net=FLOW.migrants))
    assert (fit.status, [each.id for each in fit.warnings]) == ("failed", ["fitting.net_migration"])


@pytest.mark.parametrize("schedules", [NET, (*NET, FLOW), (replace(NET[0], keys={"net": "a", "Net_rate": "b"}),)])
def test_the_workbook_opens_as_it_was_saved(schedules, tmp_path):
    study = study_of(*schedules)
    path = save(study, tmp_path / "study.xlsx", estimates=study.estimates())
    opened, problems = open_workbook(path)
    assert_same(opened, study)
    assert not problems and not additions(path)


def test_keys_named_like_the_net_columns_stay_keys(tmp_path):
    study = study_of(replace(FLOW, keys={"net": "1", "net_rate": "2"}))
    assert_same(open_workbook(save(study, tmp_path / "study.xlsx")).study, study)


def test_edits_to_the_data_sheet_are_read(mixed, tmp_path):
    book = openpyxl.load_workbook(path := save(mixed, tmp_path / "study.xlsx"))
    assert [cell.value for cell in book["Data"][1]][-3:] == ["area", "net", "net_rate"]
    book["Data"]["I2"], book["Data"]["C3"] = -77, 5
    book.save(path)
    opened, problems = open_workbook(path)
    assert opened.state.entries[0].schedule == NET[0].with_values({("net", 0): -77})
    assert mentioning("workbook.flow_and_net", problems) == list(problems) and "C3" in str(*problems)


def test_net_migration_survives_the_loss_of_the_hidden_sheet(mixed, tmp_path):
    book = openpyxl.load_workbook(path := save(mixed, tmp_path / "study.xlsx"))
    del book["_mmsdesk"]
    book.save(path)
    assert [entry.schedule for entry in open_workbook(path).study.state.entries[:2]] == list(NET[:2])


def test_read_prints_net_after_the_keys(mixed, tmp_path, capsys):
    status, rows, said = run(capsys, "read", save(mixed, tmp_path / "study.xlsx"))
    assert (status, said) == (0, [])
    assert list(rows[0]) == ["schedule", "age", "migrants", "population", "rate", "area", "net", "net_rate"]
    assert list(rows[91].values()) == ["South", "5-9", "", "500", "", "South", "-20", ""]


@pytest.mark.parametrize("schedules", [NET, (*NET, FLOW), (Schedule(FLOW.ages, net=FLOW.migrants, name="up"),)])
def test_what_read_prints_reads_back(schedules, tmp_path):
    write_csv(schedules_table(schedules), tmp_path / "printed.csv")
    assert set(mmsdesk.read(tmp_path / "printed.csv")) == set(schedules)


def test_it_is_added_up_and_matched_with_a_population(tmp_path):
    nets = (f"{sex},{age},{net - age}" for sex, net in (("f", 10), ("m", 20)) for age in range(40))
    people = (f"{sex},{age},{size}" for sex, size in (("f", 600), ("m", 400)) for age in range(40))
    (tmp_path / "net.csv").write_text("\n".join(["sex,age,net migration", *nets]))
    (tmp_path / "people.csv").write_text("\n".join(["sex,age,population", *people]))
    (both,) = mmsdesk.read(tmp_path / "net.csv", population_file=tmp_path / "people.csv", sum_over=["sex"])
    assert both.net.tolist() == [30 - 2 * age for age in range(40)]
    assert both.population.tolist() == [1000] * 40


@pytest.mark.parametrize("command", [["fit"], ["smooth", "--method", "kernel"]])
def test_a_command_speaks_of_net_migration_once(mixed, command, tmp_path, capsys):
    status, rows, said = run(capsys, *command, save(mixed, tmp_path / "study.xlsx"), "--jobs", 1)
    assert (status, len(said)) == (0, 1)
    assert {row["schedule"] for row in rows if row.get("status") != "failed"} == {"West"}


@pytest.mark.parametrize("name", COMPARISONS)
def test_comparisons_refuse_net_migration_alone(mixed, name):
    with refusal("analysis.only_net"):
        analyse(name, material(mixed.state.entries[:3], mixed.fits(), mixed.estimates()), Request())


def test_a_comparison_leaves_net_migration_out(mixed):
    analysis = analyse("indicators", material(mixed.state.entries, mixed.fits(), mixed.estimates()), Request())
    assert analysis.table.column("schedule") == ["West"]
    assert mentioning("analysis.left_out_net", analysis.notes)


def test_fit_says_once_that_the_model_is_not_fitted_and_points_to_smooth(tmp_path, capsys):
    (path := tmp_path / "net.csv").write_text("age,net migration\n" + "\n".join(f"{x},{20 - x}" for x in range(40)))
    _, _, said = run(capsys, "fit", path, "--jobs", 1)
    (line,) = (each for each in said if "model" in each)
    assert "mmsdesk smooth" in line


@pytest.fixture(scope="module")
def with_open_groups():
    ages, net = [*range(70), "70+"], NET[0].net[:71]
    people = np.linspace(9000, 4000, 71)
    return study_of(
        Schedule(ages, net=net, name="Counts"),
        Schedule(ages, net=net, population=people, name="Both"),
        Schedule(ages, net_rate=net / people, name="Rates"),
        FLOW,
    )


def test_exported_net_migration_is_named_and_keeps_its_total(with_open_groups):
    results, total = results_of(with_open_groups), NET[0].net[:71].sum()
    choices = RateChoices(BEST, last_age=60, open_group=True)
    wide = rate_tables(results, choices)["Best estimate"]
    assert wide.columns == ("age", "Counts (net migrants)", "Both (net rate)", "Rates (net rate)", "West")
    counts = wide.column("Counts (net migrants)")
    assert min(counts) < 0 and sum(counts) == pytest.approx(total)
    tidy = rate_tables(results, replace(choices, tidy=True))["Best estimate"]
    assert tidy.column("measure")[::61] == ["net migrants", "net rate", "net rate", "rate"]
    nets = np.reshape(tidy.column("net"), (4, 61)).sum(axis=1)
    assert nets == pytest.approx([total, total, np.nan, np.nan], nan_ok=True)
    assert np.isnan(tidy.column("rate")[:61]).all()


def test_the_sheet_of_best_estimates_says_which_rows_are_net(with_open_groups, tmp_path):
    path = save(with_open_groups, tmp_path / "study.xlsx", estimates=with_open_groups.estimates())
    headings, *cells = openpyxl.load_workbook(path)["Best estimate"].values
    rows = [dict(zip(headings, each, strict=True)) for each in cells]
    measures = {"Counts": "net migrants", "Both": "net rate", "Rates": "net rate", "West": "rate"}
    assert {row["schedule"]: row["measure"] for row in rows} == measures
    for name in ("Counts", "Both"):
        closed = (row["net"] for row in rows if row["schedule"] == name and row["extended"] == "no")
        assert sum(closed) == pytest.approx(NET[0].net[:70].sum())
    opened, problems = open_workbook(path)
    assert not problems and opened.best(opened.state.entries[0]).rates.values.min() < 0


def test_exported_net_migration_says_when_it_covers_several_years():
    study = Study(State((Entry(NET[0], Settings(interval=5)),)))
    estimate_pending(study)
    assert mentioning("rates.net_over_interval", results_of(study)[0].warnings(BEST))


def test_exported_model_rates_leave_it_out_with_the_reason(mixed):
    rates, warnings = rate_tables(results_of(mixed), RateChoices(MODEL)).values()
    assert rates.columns == ("age", "West")
    assert warnings.column("schedule") == ["North", "South", "East"]


def test_it_cannot_be_the_rough_schedule_of_an_estimate():
    with refusal("estimation.rough_is_net"):
        estimate(Recipe(method="logit", route="regression"), Evidence(published_standards(), NET[0], None, None))
