"""The smooth command, and the Python function that matches it."""

import io
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import mmsdesk
from mmsdesk.cli.main import main
from tests.support import noisy_counts, tidy_rows, write_tidy

VICTORIA = Path(__file__).parents[3] / "shared" / "reference" / "ptopals_victoria.csv"


@pytest.fixture
def moves(tmp_path):
    rows = tidy_rows(noisy_counts(name="Skåne")) + tidy_rows(noisy_counts(name="Halland", seed=2))
    return write_tidy(tmp_path / "moves.csv", rows, heading="region")


@pytest.fixture
def smooth(capsys):
    def run(*words):
        try:
            status = main(["smooth", *map(str, words)])
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        return status, pd.read_csv(io.StringIO(out)) if out else None, err

    return run


def test_the_command_and_the_function_give_the_same_rates(smooth, moves):
    status, table, _ = smooth(moves, "--ages", "5-80", "--curve-to", 100, "--alone")
    assert status == 0
    assert list(table) == ["schedule", "age", "rate", "lower", "upper", "region", "extended"]
    assert table.age[table.extended == "no"].unique().tolist() == list(range(5, 81))
    pd.testing.assert_frame_equal(table, mmsdesk.smooth(mmsdesk.read(moves), ages=(5, 80), curve_to=100, alone=True))


def test_a_schedule_that_cannot_be_smoothed_is_named(smooth, tmp_path, caplog):
    rows = tidy_rows(noisy_counts()) + [["Nobody", age, 0, 100] for age in range(90)]
    status, table, err = smooth(path := write_tidy(tmp_path / "moves.csv", rows))
    assert (status, set(table.schedule)) == (0, {"noisy"}) and "Nobody" in err
    assert set(mmsdesk.smooth(mmsdesk.read(path)).schedule) == {"noisy"} and "Nobody" in caplog.text


def test_the_check_prints_scores_and_a_verdict(smooth, moves):
    status, table, err = smooth(moves, "--check", "--where", "region=Halland")
    scores = mmsdesk.smooth(mmsdesk.read(moves, where={"region": "Halland"}), check=True)
    assert status == 0 and set(table.method) == {"best", "p-topals", "p-splines", "kernel", "model", "raw"}
    assert table.deviance.tolist() == approx(scores.deviance.tolist())
    assert scores.attrs["verdict"] in " ".join(err.splitlines())


@pytest.mark.parametrize(
    "words", ["--method loess", "--penalty 5", "--check --method kernel", "--check --curve-to 90", "--family peak"]
)
def test_an_option_that_would_do_nothing_is_a_wrong_call(smooth, moves, words):
    assert smooth(moves, *words.split())[0] == 2


def test_a_standard_must_be_one_schedule_and_is_never_overwritten(smooth, moves, tmp_path):
    status, _, err = smooth(moves, "--method", "ptopals", "--standard", moves)
    assert status == 1 and "moves.csv" in err
    standard = write_tidy(tmp_path / "standard.csv", tidy_rows(noisy_counts()))
    assert smooth(moves, "--method", "ptopals", "--standard", standard, "-o", standard)[0] == 1


@pytest.mark.skipif(not VICTORIA.is_file(), reason="Osier's example is not beside this checkout")
def test_osiers_result_for_victoria_is_reproduced(smooth, tmp_path):
    osier = pd.read_csv(VICTORIA, index_col="age")
    moves, standard = tmp_path / "victoria.csv", tmp_path / "australia.csv"
    pd.DataFrame({"migrants": osier.movers_1y, "population": osier.population_1y}).to_csv(moves)
    osier.standard.rename("rate").to_csv(standard)
    settings = "--method p-topals --ages 0-90 --knot-spacing 3 --penalty 752.85"
    _, table, _ = smooth(moves, "--standard", standard, *settings.split())
    assert table.rate[:91].tolist() == approx(osier.ptopals[:91].tolist(), rel=1e-6)
