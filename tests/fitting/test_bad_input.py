"""Each fault is named by schedule and cell, and stops no other schedule."""

import pytest

from mmsdesk import fit, fit_many, read
from mmsdesk.fitting import fitter
from mmsdesk.fitting.result import Job
from mmsdesk.fitting.settings import Settings
from mmsdesk.model.errors import Cancelled
from tests.support import five_year_rates, mentioning, noisy_counts, tidy_rows, write_tidy

AGE, MIGRANTS, POPULATION = 1, 2, 3


def with_cell(column, value):
    """Age 10 is on row 12 of the file."""
    return lambda rows: [[*row[:column], value, *row[column + 1 :]] if row[AGE] == "10" else row for row in rows]


FAULTS = {
    "negative migrants": (with_cell(MIGRANTS, -4), "failed", "cell C12", "model.negative_flow"),
    "negative population": (with_cell(POPULATION, -4), "failed", "cell D12", "model.negative"),
    "text": (with_cell(MIGRANTS, "12x4"), "failed", "cell C12", "model.not_a_number"),
    "repeated age": (with_cell(AGE, 9), "failed", "cell B12", "model.repeated_age"),
    "overlap": (with_cell(AGE, "10-11"), "failed", "cell B13", "model.overlapping_age"),
    "nobody": (with_cell(POPULATION, 0), "warning", "cell D12", "model.no_population"),
    "blank population": (with_cell(POPULATION, ""), "warning", "cell D12", "model.no_population"),
    "zeros": (lambda rows: [[*row[:2], 0, row[3]] for row in rows], "failed", "C2 to C91", "fitting.all_zero"),
    "few ages": (lambda rows: rows[:5], "failed", "C2 to C6", "fitting.too_few_ages"),
}


@pytest.mark.parametrize(("spoil", "status", "cell", "complaint"), FAULTS.values(), ids=FAULTS)
def test_a_fault_is_named_and_stops_no_other(tmp_path, spoil, status, cell, complaint):
    rows = spoil(tidy_rows(noisy_counts(name="Eastmarch"))) + tidy_rows(noisy_counts(name="Westmarch"))
    bad, good = fit_many(read(write_tidy(tmp_path / "moves.csv", rows)), "reduced")
    assert (bad.status, good.status) == (status, "ok")
    (said,) = mentioning(complaint, bad.warnings)
    assert "Eastmarch" in str(said) and cell in str(said) and str(said) in bad.message


def test_fixing_parameters_lets_few_ages_be_fitted():
    short = five_year_rates(end=30)
    assert fit(short, "reduced").status == "failed"
    assert fit(short, "reduced", fixed={"c": 0.003, "alpha1": 0.1}).e < 0.01


def test_an_unexpected_error_fails_one_schedule_only(monkeypatch, caplog):
    def assess(job, *rest, original=fitter.assess):
        if job.schedule.name == "Unlucky":
            raise ZeroDivisionError("surprise")
        return original(job, *rest)

    monkeypatch.setattr(fitter, "assess", assess)
    bad, good = fit_many([noisy_counts(name="Unlucky"), noisy_counts()], "reduced")
    assert (bad.status, good.status) == ("failed", "ok")
    assert "Unlucky" in bad.message
    assert "surprise" in caplog.text


def test_cancelling_is_not_taken_for_a_failure():
    def cancel():
        raise Cancelled

    with pytest.raises(Cancelled):
        fitter.fit_jobs([Job(noisy_counts(), Settings())], {}, cancel)
