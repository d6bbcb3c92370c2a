import numpy as np
import pytest

import mmsdesk
from mmsdesk.analysis import families, summary
from mmsdesk.analysis.common import Material, Request
from mmsdesk.model import published
from tests.support import AGES, STANDARD, formula, refusal

UNITED_STATES = ("c231", "c233", "c234", "c235", "c237", "c241", "c242", "c244")


def test_appendix_b_for_the_united_states_follows_from_appendix_c():
    schedules = [published.numbers(row) for row in published.rows("rr81_appendix_c") if row["id"] in UNITED_STATES]
    compared = 0
    for row in published.rows("rr81_appendix_b"):
        if row["country"] == "United States" and all(row["measure"] in each for each in schedules):
            found = summary.statistics(np.array([each[row["measure"]] for each in schedules]))._asdict()
            for name in ("lowest", "highest", "mean", "mode", "sd"):
                assert found[name] == pytest.approx(float(row[name]), abs=2e-5), (row["measure"], name)
            assert found["sd_over_mean"] == pytest.approx(float(row["sd_over_mean"]), rel=2e-3)
            compared += 1
    assert compared == 26


@pytest.fixture(scope="module")
def material():
    """Nine like schedules at different levels, and one odd in every way."""
    shapes = [{**STANDARD, "mu2": 19.6 + n / 10} for n in range(9)]
    shapes.append({"a1": 0.005, "alpha1": 0.3, "a2": 0.12, "mu2": 26, "alpha2": 0.2, "lambda2": 0.25, "c": 0.006})
    schedules = tuple(
        mmsdesk.Schedule(AGES.tolist(), rate=(n + 1) * formula(p, AGES + 0.5), name=f"S{n}", keys={"half": str(n // 5)})
        for n, p in enumerate(shapes)
    )
    return Material(schedules, {fit.schedule.name: fit for fit in mmsdesk.fit_many(schedules, "reduced")})


def test_the_reduced_set_drops_the_odd_schedule(material):
    analysis = summary.table(material, Request())
    rows = analysis.table.to_frame().set_index(["set", "measure"])
    assert analysis.details["Dropped"].column("schedule") == ["S9"]
    assert rows.loc["full", "mu2"].highest == pytest.approx(26)
    assert rows.loc["reduced", "mu2"][["n", "mean", "median"]].tolist() == pytest.approx([9, 20, 20])
    total = formula(STANDARD, AGES + 0.5).sum()
    assert rows.loc["reduced", "a1"]["mean"] == pytest.approx(0.02 / total, rel=1e-3)
    assert rows.loc["full", "a1"].lowest_1981 <= 0.00173
    assert analysis.details["Typical curve"].column("typical")[30] == pytest.approx(
        formula(STANDARD, 30.5) / total, rel=1e-2
    )


def test_classes_are_counted_by_group(material):
    rows = families.table(material, Request(by=("half",))).table.rows
    assert ("1", "peaking", "late", 1, 20) in rows and ("0", "family", "reduced", 5, 100) in rows


@pytest.mark.parametrize("module", [summary, families])
def test_without_a_fit_they_say_what_they_need(material, module):
    with refusal("analysis.needs_a_fit"):
        module.table(Material(material.schedules), Request())
