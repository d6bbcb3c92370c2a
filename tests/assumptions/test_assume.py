"""Assumptions from simulated past years, through the Python function and the command."""

import io

import numpy as np
import pandas as pd
import pytest

import mmsdesk
from mmsdesk import Schedule
from mmsdesk.assumptions.levels import flow_difference
from mmsdesk.cli.main import main
from mmsdesk.model.published import rows
from mmsdesk.study.examples import FOLDER
from tests.support import STANDARD, formula, refusal

AGES = np.arange(60)
RATES = formula(STANDARD, AGES + 0.5)
SIZES = {("North", "female"): 1, ("North", "male"): 2, ("South", "female"): 3, ("South", "male"): 4}
EXAMPLE = FOLDER / "years_simulated.csv"


def schedule(year, name, **keys_and_values):
    values = {
        key: keys_and_values.pop(key) for key in list(keys_and_values) if not isinstance(keys_and_values[key], str)
    }
    return Schedule(AGES, name=f"{name} {year}", keys={**keys_and_values, "year": str(year)}, **values)


@pytest.fixture(scope="module")
def past():
    """Each series has 1,000, 2,000 and 3,000 migrants in 2020 to 2022, times its size."""
    return [
        schedule(
            year,
            f"{region} {sex}",
            region=region,
            sex=sex,
            migrants=1000 * size * (year - 2019) * RATES / RATES.sum(),
            population=np.full(60, 10_000.0 * size),
        )
        for (region, sex), size in SIZES.items()
        for year in (2020, 2021, 2022)
    ]


def totals(*lines, columns=("region", "sex", "year", "total")):
    return pd.DataFrame(lines, columns=columns)


def sums(frame, *keys):
    return frame.groupby(list(keys)).migrants.sum()


def test_by_default_each_series_keeps_its_base_mean_and_its_pattern(past):
    frame = mmsdesk.assume(past, range(2030, 2032), base=[2020, 2021])
    assert list(frame) == ["region", "sex", "year", "age", "rate", "migrants"]
    assert sums(frame, "region", "sex", "year").tolist() == pytest.approx(np.repeat([1500, 3000, 4500, 6000], 2))
    first = frame[:60]
    assert first.rate.to_numpy() == pytest.approx(0.15 * RATES / RATES.sum(), rel=0.01)
    assert first.migrants.to_numpy() == pytest.approx(10_000 * first.rate.to_numpy())
    assert "2020–2021" in frame.attrs["method"]


def test_a_national_total_is_interpolated_held_and_shared_as_in_the_base(past):
    frame = mmsdesk.assume(past, range(2023, 2028), totals=totals(("", "", 2024, 30_000), ("All", "", 2026, 10_000)))
    assert sums(frame, "year").tolist() == pytest.approx([25_000, 30_000, 20_000, 10_000, 10_000])
    assert sums(frame[frame.year == 2024], "region", "sex").tolist() == pytest.approx([3000, 6000, 9000, 12_000])


def test_a_part_keeps_its_own_total_and_the_rest_make_up_the_whole(past):
    frame = mmsdesk.assume(past, 2030, totals=totals(("", "", 2030, 20_000), ("north", "male", 2030, 12_000)))
    assert sums(frame, "region", "sex").tolist() == pytest.approx([1000, 12_000, 3000, 4000])


def test_totals_by_region_and_by_sex_both_hold_in_whole_persons(past):
    given = totals(
        ("North", "", 2030, 1001), ("South", "", 2030, 2002), ("", "female", 2030, 1234), ("", "male", 2030, 1769)
    )
    frame = mmsdesk.assume(past, 2030, totals=given, whole=True)
    assert (frame.migrants % 1 == 0).all()
    assert (sums(frame, "region").tolist(), sums(frame, "sex").tolist()) == ([1001, 2002], [1234, 1769])
    assert (frame.migrants - mmsdesk.assume(past, 2030, totals=given).migrants).abs().max() < 1.1


def test_a_gmr_and_variants(past):
    given = totals(
        ("North", 2030, 0.5, "low"), ("North", 2030, 2.0, "high"), columns=("region", "year", "gmr", "variant")
    )
    frame = mmsdesk.assume(past, 2030, totals=given)
    gmrs = frame.groupby(["variant", "region", "sex"]).rate.sum()
    assert gmrs["low"].tolist() == pytest.approx([0.5, 0.5, 0.2, 0.2]) and gmrs[
        "high", "North", "male"
    ] == pytest.approx(2)


def test_a_pattern_moves_linearly_to_another(past):
    frame = mmsdesk.assume(
        past, range(2023, 2028), pattern="model", then="standard:un-1992-old-labour-force-entry-male", by_year=2026
    )
    by_year = frame.query("region == 'North' and sex == 'male'").migrants.to_numpy().reshape(5, 60)
    start = 4000 * RATES / RATES.sum()
    assert by_year[1] == pytest.approx((start + by_year[3]) / 2, rel=1e-3) and by_year[4] == pytest.approx(by_year[3])
    assert by_year[3].argmax() > start.argmax() and by_year.sum(axis=1) == pytest.approx(4000)


@pytest.mark.parametrize(
    ("options", "id"),
    [
        ({"base": [2019, 2020]}, "assumptions.absent_base"),
        ({"time": "region"}, "assumptions.not_years"),
        ({"time": "when"}, "names.no_key"),
        ({"totals": totals(("East", "", 2030, 5), ("North", "", 2030, 5))}, "names.no_value"),
        ({"totals": totals(("North", "", 2030, -5))}, "assumptions.negative_total"),
        ({"totals": totals(("North", "", 2030, "many"))}, "levels.not_a_number"),
        ({"totals": totals(("North", "", 2030, 5), ("North", "", 2030, 6))}, "assumptions.two_levels"),
        ({"totals": totals(("North", "", 2030, 50), ("", "", 2030, 40))}, "assumptions.contradiction"),
        (
            {"totals": totals(("North", "", 2030, 5), ("South", "", 2030, 5), ("", "", 2030, 11))},
            "assumptions.contradiction",
        ),
        ({"totals": totals((2030, 5), columns=("year", "net"))}, "assumptions.net_needs_flows"),
        ({"pattern": "un:family"}, "assumptions.net_pattern_for_gross"),
    ],
)
def test_bad_input_is_named(past, options, id):
    with refusal(id):
        mmsdesk.assume(past, 2030, **options)


def test_schedules_without_years_are_refused():
    with refusal("assumptions.no_time_key"):
        mmsdesk.assume([Schedule(AGES, rate=RATES, name="North")], 2030)


def test_groups_and_an_open_group_with_years_only_in_the_names():
    labels = [*(f"{age}-{age + 4}" for age in range(0, 60, 5)), "60+"]
    movers = [*(5000 * RATES).reshape(-1, 5).sum(axis=1), 90]
    years = [Schedule(labels, migrants=movers, population=[25_000] * 13, name=f"Town {year}") for year in (2020, 2021)]
    frame = mmsdesk.assume(years, 2030, time="year")
    assert frame.age.tolist() == [*range(60), "60+"] and set(frame.schedule) == {"Town"}
    assert frame.migrants.tolist() == pytest.approx([*(5000 * RATES), 90], rel=0.05)


def test_flow_difference_keeps_the_base_and_never_gives_a_negative_flow():
    arrivals, departures = flow_difference(np.array([100.0, 0, -5000, 5000]), 750, 650)
    assert (arrivals.tolist(), departures.tolist()) == ([750, 700, 70, 5070], [650, 700, 5070, 70])


def test_a_net_total_passes_smoothly_through_zero(tmp_path, capsys):
    (tmp_path / "net.csv").write_text("year;net\n2024;1.000\n2028;-1.000\n")
    assert (
        main(["assume", str(EXAMPLE), "--time", "year", "--years", "2024-2028", "--totals", str(tmp_path / "net.csv")])
        == 0
    )
    flows = pd.read_csv(io.StringIO(capsys.readouterr().out)).pivot_table("migrants", ["year", "age"], "flow", "sum")
    net = (flows.arrivals - flows.departures).unstack().to_numpy()
    assert net.sum(axis=1) == pytest.approx([1000, 500, 0, -500, -1000], abs=1e-6)
    assert np.diff(net, 2, axis=0) == pytest.approx(0, abs=1e-6) and np.abs(net[2]).max() > 20


def test_net_data_keep_their_own_pattern_and_change_by_a_un_pattern():
    net = 2000 * RATES * np.where((AGES > 17) & (AGES < 24), -1, 0.4)
    years = [schedule(year, "male", sex="male", net=net) for year in (2020, 2021)]
    given = totals((2030, net.sum()), (2031, net.sum() + 500), columns=("year", "total"))
    same, more = mmsdesk.assume(years, [2030, 2031], totals=given).migrants.to_numpy().reshape(2, 60)
    un = np.array([float(row["male"]) for row in rows("un_net_families_1y") if row["family"] == "Family"][:60])
    assert same == pytest.approx(net, abs=6) and more - same == pytest.approx(500 * un / un.sum())
    alone = mmsdesk.assume(years, 2030, totals=totals((2030, 100), columns=("year", "total")), pattern="un:family")
    assert alone.migrants.to_numpy() == pytest.approx(100 * un / un.sum())


def test_the_check_on_the_past_compares_with_the_years_after_the_base(capsys):
    assert main(["assume", str(EXAMPLE), "--base", "2017-19", "--check"]) == 0
    check = pd.read_csv(io.StringIO(capsys.readouterr().out))
    by_year = pd.read_csv(EXAMPLE).groupby("year").migrants.sum()
    assert check.year.tolist() == [2020, 2021, 2022, 2023]
    assert check.observed.tolist() == by_year[check.year].tolist()
    assert check.predicted.tolist() == pytest.approx([by_year[[2017, 2018, 2019]].mean()] * 4)
    assert check.total_error_pct.idxmax() == 0
