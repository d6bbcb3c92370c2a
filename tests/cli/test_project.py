import csv
import io
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from mmsdesk.cli.main import main
from tests.projection.systems import as_csv, soviet_counts
from tests.support import STANDARD, formula

YUGOSLAVIA = Path(__file__).parents[3] / "shared" / "files" / "yugoslavia-1961" / "YU61female.csv"


@pytest.fixture
def soviet(tmp_path):
    path = tmp_path / "regions.csv"
    path.write_text(as_csv(soviet_counts()), encoding="utf-8")
    return path


@pytest.fixture
def project(capsys):
    def run(*words):
        assert main(["project", *map(str, words)]) == 0
        return list(csv.DictReader(io.StringIO(capsys.readouterr().out)))

    return run


def numbers(rows, column, **where):
    return [float(row[column]) for row in rows if where.items() <= row.items()]


def test_expectancy_is_that_of_the_paper(project, soviet):
    rows = project(soviet, "--table", "expectancy")
    assert list(rows[0]) == ["born", "urban", "rural", "total", "share_urban", "share_rural"]
    assert numbers(rows, "urban") + numbers(rows, "rural") == approx([59.51, 41.27, 10.37, 28.69], abs=0.02)


def test_years_are_counted_from_the_first_and_rounded_up_to_a_step(project, soviet):
    rows = project(soviet, "--years", 28, "--first-year", 1970)
    assert sum(numbers(rows, "population", year="2000")) == approx(313_567_000, rel=0.0025)
    assert rows[-1]["year"] == "2000"


def test_a_scenario_is_printed_in_place_of_the_base_or_beside_it(project, soviet):
    assert numbers(project(soviet, "--table", "expectancy", "--scale-flow", 0), "share_urban") == approx([1, 0])
    rows = project(soviet, "--table", "scenarios", "--scale-fertility", 2, "--scale-flow", "rural:*=0.5")
    assert numbers(rows, "scenario", measure="gmr_out") == approx([0.6975, 2.838 / 2])
    assert numbers(rows, "scenario", measure="nrr", region="All regions")[0] > 2 * 1.05
    fitted = project(soviet, "--table", "scenarios", "--fitted")
    gaps = np.divide(numbers(fitted, "difference", measure="population"), numbers(fitted, "base", measure="population"))
    assert 0 < abs(gaps).max() < 0.02


def test_a_missing_flow_comes_from_a_schedule_at_its_own_level_or_a_given_one(project, tmp_path, capsys):
    regions, schedules = tmp_path / "regions.csv", tmp_path / "flows.csv"
    regions.write_text(as_csv(row[:-1] for row in soviet_counts()), encoding="utf-8")
    rates = formula(STANDARD, np.arange(80) + 0.5)
    lines = [["from", "to", "age", "rate"], *(["Urban", "Rural", age, rate] for age, rate in enumerate(rates))]
    schedules.write_text(as_csv(lines), encoding="utf-8")
    assert main(["project", str(regions)]) == 1
    assert "no moves from urban to rural" in capsys.readouterr().err
    call = regions, "--schedules", schedules, "--table", "flows"
    assert numbers(project(*call), "gmr") == approx([rates[:70].sum(), 2.838], rel=1e-4)
    assert numbers(project(*call, "--gmr", "urban:rural=1.5"), "gmr") == approx([1.5, 2.838])


@pytest.mark.parametrize("words", [["--years", "-5"], ["--scale-flow", "x"], ["--table", "nothing"]])
def test_a_wrong_call_exits_with_2(soviet, words):
    with pytest.raises(SystemExit, match="2"):
        main(["project", str(soviet), *words])


@pytest.mark.skipif(not YUGOSLAVIA.exists(), reason="The real files do not come with the project.")
def test_yugoslavia_runs_once_its_columns_are_paired(project):
    rows = project(YUGOSLAVIA, "--pair", "to_SL=Slovenia", "--pair", "to_RYU=Yugoslavia", "--table", "life-table")
    assert numbers(rows, "probability", born="Slovenia", age="0-4") == approx([0.956084, 0.013103], abs=1e-6)


def test_best_estimates_keep_closer_to_the_observed_flows_than_the_model(project, soviet):
    def misses(*words):
        rows = project(soviet, "--table", "scenarios", "--fitted", *words)
        return np.abs(numbers(rows, "difference"))

    model, best = misses(), misses("--curve", "best")
    assert misses("--curve", "model").tolist() == model.tolist()
    assert 0 < best.sum() < model.sum()
