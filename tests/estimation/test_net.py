"""Net migration from a total and from two counts, against published figures and sums by hand."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mmsdesk
from mmsdesk.cli.main import main
from tests.support import refusal

REFERENCE = Path(__file__).parents[3] / "shared" / "reference"
needs_reference = pytest.mark.skipif(not REFERENCE.exists(), reason="the reference tables are not here")
AGES = ["0-9", "10-19", "20-29", "30-39", "40-49", "50+"]
FIRST, SECOND = [100, 200, 300, 400, 500, 600], [90, 110, 250, 280, 400, 900]
# The cohorts of the second count, as they were at the first.
COHORTS = np.array([100, 200, 300, 400, 1100])


def table(**more):
    return pd.DataFrame({"age": AGES, "2011": FIRST, "2021": SECOND, **more})


@needs_reference
@pytest.mark.parametrize(
    ("pattern", "family"), [("family", "Family"), ("male-labour", "Male Labor"), ("female-labour", "Female Labor")]
)
def test_five_year_groups_are_the_uns_table(pattern, family, capsys):
    assert main(["estimate", "net", "--pattern", pattern, "--total", "100000", "--width", "5"]) == 0
    printed = pd.read_csv(io.StringIO(capsys.readouterr().out))
    published = pd.read_csv(REFERENCE / "un_net_families_5y.csv").query("family == @family")
    assert list(printed.columns) == ["sex", "age", "net"]
    assert printed.net.tolist() == pytest.approx([*published.male, *published.female], abs=1)


@pytest.mark.parametrize("total", [-730, 0, 12.5])
@pytest.mark.parametrize("width", [1, 5, 10])
def test_a_total_of_either_sign_is_kept(total, width):
    net = mmsdesk.estimate_net(total, "male-labour", width=width).net
    assert net.sum() == pytest.approx(total) and (net * total >= 0).all()


@needs_reference
def test_bombay_manila_and_alabama_are_reproduced():
    path = REFERENCE / "residual_survival.csv"
    published = pd.read_csv(path)
    forward, average = (mmsdesk.estimate_residual(path, each, by_cohort=True).net for each in ("forward", "average"))
    children = published.pop_start.isna()
    assert forward[~children].tolist() == pytest.approx(published.forward[~children].tolist(), abs=0.501)
    assert forward[children].tolist() == pytest.approx([-235.3, -8934.7], abs=0.06)
    assert (average - published.average).abs().max() <= 2


def test_bombays_first_cohort():
    """United Nations (1970) gives 62,777 for those aged 10-14 in 1951."""
    ages = ["10-14", "15-19", "20-24", "25+"]
    counts = {"start": [77135, 900, 800, 700], "end": [132870, 950, 750, 600], "survival": [0.9087, 0.9, 0.9, 0.5]}
    found = mmsdesk.estimate_residual(pd.DataFrame({"age": ages, **counts}), by_cohort=True)
    assert round(found.net[0]) == 62777


def test_the_three_survival_methods():
    survival = np.array([0.99, 0.98, 0.97, 0.9, 0.6])
    forward = SECOND[1:] - survival * COHORTS
    expected = {"forward": forward, "reverse": forward / survival, "average": forward * (1 + 1 / survival) / 2}
    for method, net in expected.items():
        found = mmsdesk.estimate_residual(table(survival=[None, *survival]), method)
        assert found.net[1:].tolist() == pytest.approx(net.tolist())


def test_vital_statistics_with_births():
    found = mmsdesk.estimate_residual(table(deaths=[2, 1, 3, 4, 20, 300], births=[95, *[None] * 5]))
    assert found.net.tolist() == [-3, 11, 53, -16, 20, 100]


def test_ratios_from_the_nation_and_from_a_life_table():
    nation = {"nation 2011": [1000] * 6, "nation 2021": [900, 1010, 990, 980, 950, 1400]}
    assert mmsdesk.estimate_residual(table(**nation)).survival[1:].tolist() == [1.01, 0.99, 0.98, 0.95, 0.7]
    lived = table(Lx=[1000, 990, 980, 950, 900, 2100])
    assert mmsdesk.estimate_residual(lived).survival[1:].tolist() == [0.99, 980 / 990, 950 / 980, 900 / 950, 0.7]


def test_a_longer_life_means_that_more_have_left():
    short, long = (mmsdesk.estimate_residual(table(), life_expectancy=years) for years in (50, 80))
    assert (short.survival[1:] < long.survival[1:]).all() and long.survival.max() < 1
    assert long.net.sum() < short.net.sum()


def test_boys_move_with_the_women():
    rows = pd.concat([table(sex="female"), table(sex="male").assign(**{"2021": [80, 100, 200, 300, 400, 1100]})])
    found = mmsdesk.estimate_residual(rows.assign(survival=1.0)).set_index(["schedule", "age"]).net
    # The groups that start at 20, 30 and 40 gained 50, lost 20 and stayed level.
    assert found["male", "0-9"] == pytest.approx(0.5 * 80 * 30 / 930)


@pytest.mark.parametrize(
    ("counts", "options", "reason"),
    [
        (table(), {}, "no_survival"),
        (table(survival=0.9), {"method": "vital"}, "no_deaths"),
        (table(survival=0.9), {"years": 7}, "groups_do_not_fit"),
        (table(survival=98.5), {}, "bad_survival"),
        (table(survival=[0.9, 0.9, None, 0.9, 0.9, 0.9]), {}, "value_lacking"),
        (table(survival=0.9).rename(columns={"2011": "start", "2021": "end"}), {}, "no_interval"),
        (table(**{"2001": FIRST}), {}, "many_years"),
        (table().drop(columns="2011"), {}, "no_counts"),
        (table(deaths=[1, 2, -3, 4, 5, 6]), {}, "bad_cell"),
    ],
)
def test_bad_input_is_named(counts, options, reason):
    with refusal(f"residual.{reason}"):
        mmsdesk.estimate_residual(counts, **options)
