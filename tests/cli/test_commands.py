import io
import subprocess
import sys

import pandas as pd
import pytest
from pytest import approx

import mmsdesk
from mmsdesk.cli.main import main
from tests.support import AGES, STANDARD, formula, noisy_counts, tidy_rows, write_tidy

REDUCED = ("--family", "reduced")


@pytest.fixture
def moves(tmp_path):
    rows = tidy_rows(noisy_counts(name="Skåne")) + tidy_rows(noisy_counts(name="Halland", seed=2))
    return write_tidy(tmp_path / "moves.csv", rows, heading="region")


@pytest.fixture
def run(capsys):
    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def frame(outcome):
    status, out, _ = outcome
    assert status == 0
    return pd.read_csv(io.StringIO(out))


def test_read_prints_the_tidy_layout(run, moves):
    table = frame(run("read", moves))
    assert list(table) == ["schedule", "age", "migrants", "population", "rate", "region"]
    assert table.migrants[:90].tolist() == noisy_counts().migrants.tolist()
    assert set(frame(run("read", moves, "--where", "region=Halland")).region) == {"Halland"}


def test_fit_prints_a_row_per_schedule_at_full_precision(run, moves):
    table = frame(run("fit", moves, *REDUCED))
    assert list(table)[:6] == ["schedule", "family", "weighting", "status", "objective", "e"]
    assert list(table).index("region") == list(table).index("message") + 1
    assert {"gmr", "mean_age", "x_high", "peaking", "mu2_lower", "mu2_upper"} <= set(table)
    assert table.schedule.tolist() == ["Skåne", "Halland"]
    assert table.loc[0, list(STANDARD)].to_dict() == approx(STANDARD, rel=0.1)
    assert table.mu2[0] == approx(mmsdesk.fit(noisy_counts(), "reduced").parameters["mu2"], rel=1e-14)


def test_options_reach_the_fit(run, moves):
    row = frame(run("fit", moves, *REDUCED, "--weighting", "ls", "--ages", "5-80", "--age-offset", "0")).iloc[0]
    ages = AGES[5:81]
    residuals = formula(row[list(STANDARD)].to_dict(), ages) - noisy_counts().observed[ages]
    assert (row.weighting, row.ages_used, row.objective) == ("ls", 76, approx((residuals**2).sum()))


def test_curves_are_the_sum_of_their_components(run, moves):
    table = frame(run("fit", moves, *REDUCED, "--curves"))
    assert list(table)[:5] == ["schedule", "age", "fitted", "lower", "upper"]
    assert table.age.tolist() == 2 * AGES.tolist()
    assert table.fitted.to_numpy() == approx((table.child + table.labour + table.constant).to_numpy())
    assert table.fitted[:90].to_numpy() == approx(formula(STANDARD, AGES + 0.5), rel=0.1)


def test_output_files_hold_what_would_be_printed(run, moves, tmp_path):
    printed = frame(run("fit", moves, *REDUCED))
    for name in ("out.csv", "out.xlsx"):
        assert run("fit", moves, *REDUCED, "-o", tmp_path / name)[:2] == (0, "")
    sheets = pd.read_excel(tmp_path / "out.xlsx", sheet_name=None, engine="openpyxl")
    assert len(sheets["Curves"]) == 180
    for table in (pd.read_csv(tmp_path / "out.csv"), sheets["Results"]):
        assert table.schedule.tolist() == printed.schedule.tolist()
        assert table.mu2.tolist() == approx(printed.mu2.tolist(), rel=1e-12)


def test_fit_reads_what_read_prints(run, moves, tmp_path):
    tidy = tmp_path / "tidy.csv"
    tidy.write_text(run("read", moves)[1], encoding="utf-8")
    pd.testing.assert_frame_equal(frame(run("fit", tidy, *REDUCED)), frame(run("fit", moves, *REDUCED)))


def test_a_failed_schedule_is_reported_and_the_command_succeeds(run, tmp_path):
    rows = tidy_rows(noisy_counts(name="Bad")) + tidy_rows(noisy_counts(name="Good"))
    rows[0][2] = -1
    outcome = run("fit", write_tidy(tmp_path / "moves.csv", rows), *REDUCED)
    assert frame(outcome).status.tolist() == ["failed", "ok"]
    assert "Bad, age 0 (cell C2)" in outcome[2]


@pytest.mark.parametrize("content", [None, "", "just,some\nwords,here\n"], ids=["absent", "empty", "no ages"])
@pytest.mark.parametrize("command", ["read", "fit"])
def test_unusable_input_exits_with_1(run, tmp_path, command, content):
    path = tmp_path / "input.csv"
    if content is not None:
        path.write_text(content)
    status, out, err = run(command, path)
    assert (status, out) == (1, "")
    assert err.startswith("mmsdesk: ")


def test_the_input_is_never_overwritten(run, moves):
    before = moves.read_bytes()
    assert run("fit", moves, "-o", moves)[0] == 1
    assert moves.read_bytes() == before


@pytest.mark.parametrize(
    "option", ["--family=odd", "--weighting=odd", "--ages=80-5", "--jobs=0", "--output=out.txt", "--where=x", "--odd"]
)
def test_a_wrong_call_exits_with_2(run, moves, option):
    status, out, err = run("fit", moves, option)
    assert (status, out) == (2, "")
    assert option.partition("=")[0] in err


def test_the_commands_never_import_qt(moves):
    script = (
        "import sys; from mmsdesk.cli.main import main\n"
        "assert main(['read', sys.argv[1]]) == main(['fit', sys.argv[1], '--family', 'reduced']) == 0\n"
        "sys.exit(' '.join({'PySide6', 'shiboken6', 'pyqtgraph'} & set(sys.modules)) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", script, moves], capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stderr
    assert "Skåne" in done.stdout


def test_several_processes_give_the_same_results_as_one(run, tmp_path):
    rows = [row for seed in range(40) for row in tidy_rows(noisy_counts(name=f"area {seed}", seed=seed))]
    path = write_tidy(tmp_path / "many.csv", rows)
    one, two = (frame(run("fit", path, *REDUCED, "--jobs", jobs)) for jobs in (1, 2))
    assert len(one) == 40
    pd.testing.assert_frame_equal(one, two)
