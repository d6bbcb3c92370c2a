import csv
from pathlib import Path

import numpy as np
import pytest

from mmsdesk import Schedule
from mmsdesk.analysis import composition
from mmsdesk.analysis.common import Material, Request
from mmsdesk.model import published
from mmsdesk.model.curve import Curve
from tests.support import AGES, STANDARD, exact_rates, formula, hump, mentioning, noisy_counts, refusal

PUBLISHED = Path(__file__).parents[3] / "shared" / "published"


def analyse(*schedules):
    analysis = composition.table(Material(schedules), Request())
    return analysis.table.to_frame(), analysis.notes


@pytest.mark.skipif(not PUBLISHED.exists(), reason="the published tables are not beside the project")
def test_table_4_of_1984_follows_from_its_table_3():
    fits, printed = (
        list(csv.DictReader((PUBLISHED / f"rr84_table{n}.csv").read_text("utf-8").splitlines())) for n in "34"
    )
    parameters = {(row["place"], row["sex"]): published.numbers(row) for row in fits}
    assert len(printed) == 11
    for row in printed:
        found = composition.dependency_indices(
            Curve.of("child+labour", parameters[row["place"], row["table3_sex"]]), 85
        )
        ours = {
            "pct_dependants": 100 * found["phi1"],
            "pct_adults": 100 * found["phi2"],
            "migrants_per_adult": found["migrants_per_adult"],
            "child_adult_ratio": found["dependants_per_adult"],
            "delta21": found["labour_dominance"],
        }
        # Table 3 is rounded, which leaves gaps of up to 2.2% as rounded in turn.
        assert ours == pytest.approx({name: float(row[name]) for name in ours}, rel=0.0225)


def test_the_indices_are_the_areas_under_a_fitted_profile():
    counts = 1e6 * formula(STANDARD, AGES + 0.5)
    frame, notes = analyse(Schedule(AGES.tolist(), migrants=counts))
    x, total = np.arange(0.005, 300, 0.01), counts.sum() / 1e6
    areas = (0.02 * np.exp(-0.1 * x)).sum() / 100, hump(x, 0.06, 20, 0.1, 0.4).sum() / 100, 0.003 * 90
    assert list(frame.loc[0, ["phi1", "phi2", "phi_c"]]) == pytest.approx(np.divide(areas, total), rel=1e-3)
    assert frame.intensity.isna().all() and mentioning("analysis.populations_lacking", notes)


def test_gmr_is_intensity_times_pattern():
    uneven = Schedule(["0", "1-4", "5-9", "10-14", "15+"], migrants=[2, 4, 5, 10, 9], population=[100] * 5, name="u")
    frame, notes = analyse(uneven, noisy_counts())
    assert list(frame.intensity * frame.pattern) == pytest.approx(list(frame.gmr))
    assert (frame.gmr[0], frame.intensity[0]) == pytest.approx((0.02 + 0.16 + 0.25 + 0.5, 5 * 30 / 500))
    assert ": u" in str(*mentioning("analysis.left_out_of_indices", notes))


def test_the_classes_compare_a_schedule_with_the_average():
    ages = ["0-9", "10-19"]
    frame, _ = analyse(
        Schedule(ages, migrants=[30, 10], population=[100, 300], name="a"),
        Schedule(ages, rate=[0.01, 0.09], population=[300, 100], name="b"),
    )
    assert list(frame.mean_age_migrants) == pytest.approx([7.5, 12.5])
    assert list(frame.age_class) == ["young migrants, old population", "old migrants, young population"]
    assert list(frame.level_class) == ["high, young", "low, old"]


def test_rates_alone_need_a_population():
    with refusal("analysis.needs_migrants"):
        analyse(exact_rates())
    notes = analyse(exact_rates(), noisy_counts())[1]
    assert "exact" in str(*mentioning("analysis.left_out_without_migrants", notes))
