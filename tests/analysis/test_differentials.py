import csv
from pathlib import Path

import numpy as np
import pytest

from mmsdesk import Schedule
from mmsdesk.analysis import differentials
from mmsdesk.analysis.common import Material, Request
from tests.support import mentioning, refusal

PUBLISHED = Path(__file__).parents[3] / "shared" / "published"
GROUPS = [f"{age}-{age + 4}" for age in range(0, 80, 5)]


def flat(name, gmr, **keys):
    return Schedule(GROUPS, rate=np.full(16, gmr / 80), name=name, keys=keys)


def counted(name, migrants, population, **keys):
    return Schedule(
        [*GROUPS, "80+"], migrants=np.full(17, migrants), population=[population] * 17, name=name, keys=keys
    )


def analyse(schedules, **request):
    analysis = differentials.table(Material(tuple(schedules)), Request(**request))
    return analysis.table.to_frame(), analysis.notes


@pytest.mark.skipif(not PUBLISHED.exists(), reason="the published tables are not beside the project")
@pytest.mark.parametrize("country", ["Netherlands", "United States"])
def test_the_published_mad_rows(country):
    regions, (printed,) = (
        [row for row in csv.DictReader((PUBLISHED / name).read_text("utf-8").splitlines()) if row["country"] == country]
        for name in ("wp83_regional_gmr.csv", "wp83_table3.csv")
    )
    schedules = [flat(row["region"], float(row["gmr"])) for row in regions]
    row = analyse([*schedules, flat(country, float(printed["national"]))], national=country)[0].iloc[0]
    assert row.regions == int(printed["n_regions"])
    for name in ("national", "lowest", "highest", "mad"):
        assert row[name] == pytest.approx(float(printed[name]), abs=0.005)
    assert row.mad_pct == pytest.approx(float(printed["mad_pct"]), abs=0.05)


def test_the_nation_is_the_summed_counts_in_each_group_and_band():
    men = [counted("a", 10, 1000, sex="m"), counted("b", 90, 3000, sex="m")]
    frame, notes = analyse([*men, counted("c", 10, 1000, sex="f"), counted("d", 20, 2000, sex="f")], by=("sex",))
    rows = frame[frame.sex == "m"]
    years = np.array([80, 5, 15, 15])
    assert list(rows.ages) == ["all", "0-4", "15-29", "65+"]
    assert list(rows.national) == pytest.approx(0.025 * years)
    assert list(rows.mad) == pytest.approx(0.01 * years)
    assert list(rows.mad_pct) == pytest.approx([40] * 4)
    assert set(rows.lowest_schedule) == {"a"}
    assert list(frame[frame.sex == "f"].mad) == pytest.approx([0] * 4)
    assert mentioning("analysis.sums_without_open_group", notes)[0].arguments["last"] == 79


def test_a_total_is_the_nation_and_not_a_region():
    row = analyse([flat("a", 1), flat("b", 3), flat("Total", 1.5)])[0].iloc[0]
    assert (row.regions, row.national, row.mad) == pytest.approx((2, 1.5, 1))


def test_a_missing_age_is_not_zero_and_a_faulty_schedule_is_named():
    gap = counted("gap", 10, 1000).with_values({("migrants", 4): np.nan})
    frame, notes = analyse([gap, counted("full", 10, 1000), counted("net", -5, 1000)])
    assert list(frame.mad) == pytest.approx([0] * 4)
    assert mentioning("analysis.ages_lacking", notes)
    assert "net" in str(*mentioning("analysis.left_out_faulty", notes))


@pytest.mark.parametrize(
    ("schedules", "national", "message"),
    [
        ([flat("a", 1), flat("b", 2)], None, "analysis.rates_cannot_be_summed"),
        ([flat("a", 1), flat("b", 2)], "c", "analysis.nation_not_found"),
        ([counted("a", 1, 10)], None, "analysis.too_few_regions"),
        ([Schedule(GROUPS, migrants=[1] * 16)], None, "analysis.needs_rates"),
        ([flat("a", 1), flat("b", 1), flat("c", 1, at="N"), flat("d", 1, at="N")], "N", "analysis.several_nations"),
        ([flat("a", 1), flat("b", 1), Schedule([90], rate=[0.1], name="N")], "N", "analysis.no_common_ages"),
        ([flat("a", -1)], None, "analysis.all_faulty"),
    ],
)
def test_it_says_what_it_needs(schedules, national, message):
    with refusal(message):
        analyse(schedules, national=national)
