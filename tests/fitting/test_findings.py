"""Warnings by cause, and notes. All the data here are simulated."""

from dataclasses import replace

import numpy as np
import pytest

import mmsdesk
from mmsdesk.fitting.assessment import reassessed
from mmsdesk.fitting.findings.infants import halved_infant_rates
from mmsdesk.fitting.result import Job
from mmsdesk.fitting.settings import Settings
from mmsdesk.model.messages import Grade, Message
from tests.support import AGES, STANDARD, formula, mentioning

RATES = formula(STANDARD, AGES + 0.5)
GROUPS = [f"{age}-{age + 4}" for age in range(0, 90, 5)]


def counts(rates=RATES, people=20_000, seed=0, grouped=False):
    migrants, population = np.random.default_rng(seed).poisson(people * rates), np.full(90, people)
    if grouped:
        migrants, population = (each.reshape(-1, 5).sum(axis=1) for each in (migrants, population))
    return mmsdesk.Schedule(GROUPS if grouped else AGES.tolist(), migrants=migrants, population=population)


def mistyped(schedule, row, factor=10):
    return schedule.with_values({("migrants", row): schedule.migrants[row] * factor})


def warnings_of(fit):
    return [(each.id, each.grade) for each in fit.warnings]


@pytest.mark.parametrize(("grouped", "rows"), [(False, [0, 17, 19, 21, 37, 89]), (True, [0, 3, 4, 7, 17])])
@pytest.mark.parametrize("factor", [10, 0.1])
def test_a_tenfold_typo_is_named_in_every_kind_of_data(grouped, rows, factor):
    for row in rows:
        whole = mistyped(counts(people=50_000, grouped=grouped), row, factor)
        kinds = [whole, replace(whole, population=None), mmsdesk.Schedule(whole.ages, rate=whole.observed)]
        for fit in mmsdesk.fit_many(kinds, "reduced"):
            assert fit.message.startswith(f"Age {whole.ages[row].label} ")
            assert [each.grade for each in fit.warnings].count(Grade.CHECK_DATA) == 1


def test_each_stray_age_is_named_as_labelled_when_ages_are_shifted():
    fit = mmsdesk.fit(mistyped(mistyped(counts(), 37), 60), "reduced", interval=5, age_at_end=True)
    assert [each.arguments["age"] for each in mentioning("fitting.stray_high", fit.warnings)] == ["37", "60"]


def test_a_typo_in_the_open_group_is_named():
    schedule = replace(counts(), ages=[*range(89), "89+"])
    sound, wrong = mmsdesk.fit_many([schedule, mistyped(schedule, 89)], "reduced")
    assert sound.status == "ok" and wrong.message.startswith("Age 89+ ")


def test_a_student_peak_over_two_ages_is_no_typo():
    assert not mentioning("fitting.stray_high", mmsdesk.fit(counts(RATES * (1 + 5 * np.isin(AGES, (18, 19))))).warnings)


def test_migrants_without_a_population_ask_for_a_check():
    fit = mmsdesk.fit(counts().with_values({("population", 30): 0}), "reduced")
    assert [each.grade for each in fit.warnings] == [Grade.CHECK_DATA]


def test_a_spike_inside_a_group_is_warned_of_until_the_fit_leans():
    spiky = formula({**STANDARD, "a2": 0.1, "mu2": 20, "alpha2": 0.35, "lambda2": 2.5}, AGES + 0.5)
    schedule = counts(spiky, 300, grouped=True)
    fit = mmsdesk.fit(schedule, "reduced")
    assert warnings_of(fit) == [("fitting.spike", Grade.DO_NOT_USE)]
    assert fit.warnings[0].arguments["value"] == pytest.approx(fit.predict(AGES).max())
    assert mmsdesk.fit(counts(people=300, grouped=True), "reduced", lean="published").status == "ok"


def test_a_curve_runs_away_only_within_the_reported_ages():
    schedule = counts(formula({**STANDARD, "a4": 2e-7, "lambda4": 0.12}, AGES + 0.5))
    assert mmsdesk.fit(schedule, "slope").status == "ok"
    fit = mmsdesk.fit(schedule, "slope", curve_to=110)
    assert warnings_of(fit) == [("fitting.runs_away", Grade.DO_NOT_USE)]
    assert fit.warnings[0].arguments["age"] == 110


def test_thin_data_are_warned_of_until_the_fit_leans():
    schedule = counts(people=35)
    (warning,) = mentioning("fitting.too_few_movers", mmsdesk.fit(schedule, "reduced").warnings)
    assert warning.arguments["count"] == schedule.migrants.sum()
    assert mmsdesk.fit(schedule, "reduced", lean="published").status == "ok"
    rates = mmsdesk.Schedule(schedule.ages, rate=counts(people=15).observed)
    assert mentioning("fitting.too_noisy", mmsdesk.fit(rates, "reduced").warnings)


def test_a_wide_miss_is_a_warning_only_where_counts_are_large():
    large, small = mmsdesk.fit_many([counts(), counts(people=100)], "labour+constant")
    assert warnings_of(large) == [("fitting.misses_widely", Grade.DO_NOT_USE)]
    assert "Do not use the model's curve." in large.message and small.status == "ok"


@pytest.mark.parametrize(
    ("id", "rates", "people"),
    [
        ("fitting.ages_missed", RATES * (1 + (AGES == 40)), 50_000),
        ("fitting.pattern_above", RATES + 0.003 * np.exp(-(((AGES - 65) / 6) ** 2)), 50_000),
        ("fitting.few_movers", RATES, 100),
    ],
)
def test_lesser_findings_are_notes_on_the_whole_fit(id, rates, people):
    fit = mmsdesk.fit(counts(rates, people), "reduced")
    assert fit.status == "ok" and mentioning(id, fit.notes_on(None))


def test_what_concerns_a_parameter_is_a_note_on_that_parameter():
    fit = mmsdesk.fit(counts(RATES + 0.01 * np.exp(-(((AGES - 84) / 9) ** 2)), 10**6), "peak")
    (note,) = mentioning("fitting.at_upper_limit", fit.notes_on("peak3"))
    assert fit.status == "ok" and str(note) in fit.message and "80" in str(note)
    assert note in fit.notes_on("mu3") and note not in fit.notes_on(None) + fit.notes_on("mu2")
    vague = mmsdesk.fit(counts(people=60, seed=2), "reduced")
    assert mentioning("fitting.poorly_determined", vague.notes) and vague.status == "ok"


def test_a_stored_fit_gets_todays_warnings_and_keeps_its_numbers():
    for fit in mmsdesk.fit_many([counts(people=60, seed=2), mistyped(counts(), 37)], "reduced"):
        kept = Message.verbatim("The curve is scaled.", Grade.NOTE)
        old = replace(fit, warnings=(Message.verbatim("At a limit.", Grade.WARNING),), notes=(kept,))
        new = reassessed(old)
        assert (new.warnings, new.notes, new.curve) == (fit.warnings, (*fit.notes, kept), fit.curve)


def test_halved_infant_rates_are_found_in_a_whole_set_or_a_part_of_it():
    def positions(schedules, **settings):
        found = halved_infant_rates([Job(each, Settings(**settings)) for each in schedules])
        return found and found.positions

    halved = RATES * np.where(AGES == 0, 0.5, 1)
    small = [counts(halved, 1000, seed) for seed in range(20)]
    assert positions(small) == list(range(20))
    assert positions([counts(), counts(halved), counts(seed=1)]) == [1]
    assert positions(small, age_at_end=True) is None
    assert positions([counts(people=300, seed=seed) for seed in range(20)]) is None
