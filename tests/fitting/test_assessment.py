"""Family choice, intervals and scaling to the total."""

import numpy as np
import pytest
from scipy import stats

import mmsdesk
from tests.support import AGES, STANDARD, exact_rates, five_year_rates, formula, mentioning, noisy_counts

RETIREMENT = {"a3": 0.01, "mu3": 66, "alpha3": 0.5, "lambda3": 0.3}
STUDENT = {"a5": 0.1, "mu5": 19, "alpha5": 1.2, "lambda5": 1.5}


def counts(rates, people, seed=0):
    migrants = np.random.default_rng(seed).poisson(people * rates)
    return mmsdesk.Schedule(AGES.tolist(), migrants=migrants, population=np.full(len(AGES), people))


def test_auto_finds_the_family_that_made_the_data():
    extras = {"reduced": {}, "slope": {"a4": 2e-5, "lambda4": 0.07}, "peak": RETIREMENT, "reduced+student": STUDENT}
    fits = mmsdesk.fit_many([noisy_counts({**STANDARD, **extra}) for extra in extras.values()])
    assert [fit.family for fit in fits] == list(extras)
    assert [len(fit.candidates) for fit in fits] == [8] * 4


def test_auto_offers_only_what_the_ages_can_show():
    fits = mmsdesk.fit_many([five_year_rates(), exact_rates(ages=np.arange(5, 41))])
    tried = [[each.curve.family.name for each in fit.candidates] for fit in fits]
    assert tried == [["reduced", "slope", "peak", "full"], ["reduced", "reduced+student"]]
    assert [fit.family for fit in fits] == ["reduced", "reduced"]


def test_a_constants_interval_is_the_textbook_one():
    schedule = noisy_counts()
    rate = schedule.migrants.sum() / schedule.population.sum()
    expected = rate * schedule.population
    dispersion = ((schedule.migrants - expected) ** 2 / expected).sum() / 89
    se = np.sqrt(dispersion * rate / schedule.population.sum())
    reach = stats.t.ppf(0.975, 89) * se
    assert mmsdesk.fit(schedule, "constant").intervals["c"] == pytest.approx((rate - reach, rate + reach, se), rel=1e-4)


@pytest.mark.parametrize("weighting", ["poisson", "chi2", "ls"])
def test_standard_errors_match_the_spread_over_samples(weighting):
    fits = mmsdesk.fit_many([noisy_counts(seed=seed) for seed in range(80)], "reduced", weighting)
    for name in ("mu2", "lambda2", "mean_age", "x_high"):
        spread = np.std([{**fit.parameters, **fit.measures}[name] for fit in fits])
        assert np.mean([fit.intervals[name].se for fit in fits]) == pytest.approx(spread, rel=0.25)


@pytest.mark.parametrize("options", [{}, {"weighting": "chi2"}, {"pool": True}])
def test_the_bootstrap_is_seeded_and_agrees_where_the_delta_method_is_good(options):
    schedules = [noisy_counts(seed=seed, name=str(seed)) for seed in range(3)]
    delta, first, again, other = (
        mmsdesk.fit_many(schedules, "reduced", **options, **more)[0]
        for more in ({}, {"bootstrap": 200}, {"bootstrap": 200}, {"bootstrap": 200, "seed": 1})
    )
    assert first.intervals == again.intervals != other.intervals
    assert first.intervals["mu2"].se == pytest.approx(delta.intervals["mu2"].se, rel=0.25)
    assert first.band == pytest.approx(delta.band, rel=0.05)


def test_a_good_fit_has_no_warning():
    assert {fit.status for fit in mmsdesk.fit_many([noisy_counts(seed=seed) for seed in range(20)], "reduced")} == {
        "ok"
    }


@pytest.mark.parametrize("weighting", ["chi2", "ls"])
def test_a_matched_curve_gives_the_observed_total(weighting):
    schedule = noisy_counts({**STANDARD, **STUDENT})
    plain, matched = (mmsdesk.fit(schedule, "reduced", weighting, match_total=match) for match in (False, True))
    assert plain.predict(AGES) @ schedule.population != pytest.approx(schedule.migrants.sum(), rel=1e-4)
    assert matched.predict(AGES) @ schedule.population == pytest.approx(schedule.migrants.sum(), rel=1e-12)
    assert matched.measures["gmr_model"] == pytest.approx(matched.predict(np.arange(95)).sum())
    assert matched.parameters["mu2"] == plain.parameters["mu2"]


def test_chance_runs_of_zeros_among_few_movers_are_not_a_pattern():
    schedules = [counts(formula(STANDARD, AGES + 0.5), 150, seed) for seed in range(20)]
    notes = [each for fit in mmsdesk.fit_many(schedules, "reduced") for each in fit.notes]
    assert not mentioning("fitting.pattern_above", notes) + mentioning("fitting.pattern_below", notes)
