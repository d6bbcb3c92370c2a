import csv
import io
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from mmsdesk import Schedule
from mmsdesk.analysis.common import Material, Request
from mmsdesk.analysis.tables import analyse
from mmsdesk.cli.main import main
from mmsdesk.fitting.result import Job
from mmsdesk.fitting.runner import fit_all
from mmsdesk.fitting.settings import Settings
from mmsdesk.smoothing.best import best_estimates
from tests.support import AGES, STANDARD, mentioning, noisy_counts, refusal, tidy_rows, write_tidy

NAMES = ["work", "housing", "family"]
PARTS = [
    noisy_counts({**STANDARD, "mu2": 18 + 2 * n}, name, seed=n, keys={"reason": name}) for n, name in enumerate(NAMES)
]
EMPTY = replace(PARTS[0], migrants=0 * AGES, name="health", keys={"reason": "health"})


@pytest.fixture(scope="module")
def material():
    jobs = [Job(each, Settings(family="reduced")) for each in (*PARTS, EMPTY)]
    fits = {each.schedule.name: each for each in fit_all(jobs) if each.curve}
    return Material((*PARTS, EMPTY), fits, estimates={each.schedule.name: each for each in best_estimates(jobs)})


@pytest.fixture(params=["model", "best"])
def chosen(request, material):
    results = material.estimates if request.param == "best" else material.fits
    return Request(curve=request.param), np.array([results[name].predict(AGES) for name in NAMES])


def test_profiles_list_the_curve_and_name_the_schedule_that_has_none(material, chosen):
    request, rates = chosen
    analysis = analyse("profiles", material, request)
    assert np.array([row[2:] for row in analysis.table.rows if row[1] != "observed"]) == approx(rates)
    lacking = "analysis.estimates_lacking" if request.curve == "best" else "analysis.fits_lacking"
    assert mentioning(lacking, analysis.notes) and "health" in str(analysis.notes[0])


def test_indicators_are_read_off_the_curve_without_more_smoothing(material, chosen):
    request, rates = chosen
    table = analyse("indicators", material, request).table
    assert table.column("age_at_peak") == rates.argmax(axis=1).tolist()
    assert table.column("intensity_at_peak") == approx(rates.max(axis=1) / rates.sum(axis=1))


def test_differentials_and_composition_sum_the_curve(material, chosen):
    request, rates = chosen
    levels = analyse("differentials", material, request).details["By schedule"].to_frame()
    assert levels.gmr[levels.ages == "0-4"].tolist() == approx(rates[:, :5].sum(axis=1))
    movers = rates * [each.population for each in PARTS]
    table, observed = (analyse("composition", material, each).table for each in (request, Request()))
    assert table.column("mean_age_migrants") == approx(movers @ (AGES + 0.5) / movers.sum(axis=1))
    assert table.column("phi1") == observed.column("phi1")


def test_causes_add_up_the_best_estimates_of_the_parts(material):
    analysis = analyse("causes", material, Request(curve="best"))
    whole = analysis.details["Sum and whole by age"]
    assert whole.column("sum_of_parts") == approx(sum(material.estimates[name].predict(AGES) for name in NAMES))
    assert whole.column("fitted") @ PARTS[0].population == approx(sum(each.migrants.sum() for each in PARTS))
    assert "mu2" not in analysis.table.columns


def test_migrants_alone_in_groups_keep_their_open_group():
    ages = [*(f"{age}-{age + 4}" for age in range(0, 85, 5)), "85+"]
    schedule = Schedule(ages, migrants=PARTS[0].migrants.reshape(-1, 5).sum(axis=1))
    alone = Material((schedule,), estimates={schedule.name: best_estimates([Job(schedule, Settings())])[0]})
    smooth, observed = (analyse("composition", alone, Request(curve=curve)).table for curve in ("best", None))
    assert smooth.column("mean_age_migrants") == approx(observed.column("mean_age_migrants"), abs=0.1)


def test_a_comparison_waits_for_every_estimate_and_parameters_have_no_choice(material):
    some = {name: material.estimates[name] for name in NAMES}
    with refusal("analysis.estimates_awaited") as refused:
        analyse("profiles", replace(material, estimates=some), Request(curve="best"))
    assert "health" in str(refused.value)
    with refusal("analysis.only_the_model"):
        analyse("summary", material, Request(curve="best"))


def test_the_command_takes_the_curve(material, tmp_path, capsys):
    path = write_tidy(tmp_path / "moves.csv", [row for each in (*PARTS, EMPTY) for row in tidy_rows(each)])
    assert main(["compare", str(path), "--table", "profiles", "--curve", "best"]) == 0
    printed = capsys.readouterr()
    row = list(csv.DictReader(io.StringIO(printed.out)))[1]
    assert row["values"] == "best estimate" and "health" in printed.err
    assert float(row["20"]) == approx(material.estimates["work"].predict(20), rel=1e-4)
