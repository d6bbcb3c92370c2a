import io
from dataclasses import replace

import numpy as np
import pandas as pd
from pytest import approx
from scipy.ndimage import gaussian_filter1d

from mmsdesk import Schedule
from mmsdesk.analysis import indicators
from mmsdesk.analysis.common import Material, Request
from mmsdesk.cli.main import main
from mmsdesk.locations import RESOURCES
from mmsdesk.smoothing.kernel import smooth
from tests.support import AGES, STANDARD, exact_rates, five_year_rates, formula, mentioning, noisy_counts, refusal


def analysed(*schedules, **request):
    analysis = indicators.table(Material(schedules), Request(**request))
    return analysis.table.to_frame().set_index("schedule"), analysis.notes


def test_table_a1_of_2014_through_the_command_line(capsys):
    example = RESOURCES / "examples/brazil_france.csv"
    assert main(["compare", str(example), "--table", "indicators", "--bandwidth", "0"]) == 0
    out, notes = capsys.readouterr()
    assert out.startswith(
        "schedule,age_at_peak,intensity_at_peak,breadth,breadth_class,murc,murc_age,mdrc,mdrc_age,asymmetry,"
    )
    found = pd.read_csv(io.StringIO(out)).to_dict("list")
    assert found["schedule"] == ["Brazil", "France"] and found["age_at_peak"] == [24, 26]
    assert found["intensity_at_peak"] == approx([0.01815, 0.03288])
    assert found["breadth"] == approx([0.19043, 0.33714]) and found["breadth_class"] == ["broad", "narrow"]
    # The paper rounds its changes apart from its intensities, so they differ by one in the last digit.
    assert found["murc"] == approx([0.00095, 0.00480], abs=1.01e-5) and found["murc_age"] == [19, 19]
    assert found["mdrc"] == approx([-0.00048, -0.00190], abs=1.01e-5)
    assert found["mdrc_age"][0] in (33, 34) and found["mdrc_age"][1] in (31, 32)
    assert found["asymmetry"] == approx([0.095 / 0.048, 0.480 / 0.190], rel=0.01)
    assert "not scaled again" in notes and "Brazil, France" in notes


def test_the_smoother_is_a_gaussian_kernel_reweighted_at_the_ends():
    schedule = noisy_counts()
    sums, weights = (gaussian_filter1d(y, 1.5, mode="constant", truncate=12) for y in (schedule.observed, np.ones(90)))
    assert smooth(schedule, 1.5).values == approx(sums / weights)
    assert smooth(schedule, 0).values == approx(schedule.observed)
    assert smooth(schedule, 1e-200).values == approx(schedule.observed)


def test_cross_validation_smooths_noisier_data_more():
    truth, noise = formula(STANDARD, AGES + 0.5), np.random.default_rng(1).uniform(-1, 1, 90)
    quiet, loud = (smooth(Schedule(AGES, rate=truth + size * (1 + noise)), None) for size in (1e-4, 1e-2))
    assert quiet.bandwidth < 1 < loud.bandwidth


def test_profiles_sum_to_one_over_the_shared_or_the_stated_ages():
    rates = formula(STANDARD, AGES + 0.5)
    schedules = exact_rates(name="long"), Schedule(range(1, 80), rate=7 * rates[1:80], name="high")
    found, notes = analysed(*schedules, bandwidth=0)
    assert found.intensity_at_peak.tolist() == approx([rates.max() / rates[1:80].sum()] * 2)
    assert "1-79" in str(*mentioning("analysis.scaled", notes))
    assert found.overall_intensity.tolist() == approx([rates[1:80].sum(), 7 * rates[1:80].sum()])
    found, _ = analysed(*schedules, bandwidth=0, ages=(5, 65))
    assert found.intensity_at_peak.tolist() == approx([rates.max() / rates[5:66].sum()] * 2)


def test_only_rates_can_be_an_excerpt_and_a_range_they_cover_scales_them():
    counts = noisy_counts(name="counts")
    short = counts.with_rows(range(15, 50), counts.ages[15:50]), exact_rates(ages=AGES[15:50])
    found, notes = analysed(*short)
    assert found.scaled_over.fillna("").tolist() == ["15-49", ""]
    assert "counts" in str(*mentioning("analysis.scaled_over_fewer", notes))
    assert analysed(*short, ages=(15, 49))[0].scaled_over.tolist() == ["15-49"] * 2


def test_the_peak_is_the_labour_peak_even_below_childhood_and_retirement():
    shape = {**STANDARD, "a1": 0.12, "alpha1": 0.15, "a3": 0.1, "mu3": 62, "width3": 3}
    rates = formula(shape, AGES + 0.5)
    assert min(rates[5], rates[61]) > rates[15:50].max()
    assert analysed(exact_rates(shape), bandwidth=0)[0].age_at_peak.item() == 15 + rates[15:50].argmax()


def test_groups_and_gaps_give_nearly_the_same_peak_and_say_so():
    gappy = replace(exact_rates().with_values({("rate", 30): np.nan}), name="gappy")
    found, notes = analysed(exact_rates(), five_year_rates(), gappy)
    assert found.age_at_peak.tolist() == approx([found.age_at_peak["exact"]] * 3, abs=1)
    assert found.breadth.tolist() == approx([found.breadth["exact"]] * 3, rel=0.03)
    assert "grouped" in str(*mentioning("analysis.graduated", notes))
    assert "gappy" in str(*mentioning("analysis.gaps_filled", notes))


def test_schedules_without_a_profile_or_a_peak_are_named():
    empty, flat = (Schedule(AGES, rate=np.full(90, rate), name=name) for name, rate in (("empty", 0), ("flat", 0.1)))
    found, notes = analysed(empty, flat, exact_rates().with_values({("rate", 3): -1}))
    assert found.index.tolist() == ["flat"] and np.isnan(found.age_at_peak.item())
    assert "empty" in str(*mentioning("analysis.no_migration", notes))
    assert "exact, age 3" in str(*mentioning("analysis.profiles_refused", notes))
    assert "flat" in str(*mentioning("analysis.no_peak", notes))
    with refusal("analysis.no_migration"):
        analysed(empty)
