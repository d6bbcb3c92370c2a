"""What the search promises: one answer whatever the company, and no family worse than its parts."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from pytest import approx

from mmsdesk import Schedule, fit, fit_many
from mmsdesk.fitting.settings import Settings
from mmsdesk.fitting.target import make_target
from tests.support import AGES, STANDARD, exact_rates, five_year_rates, formula, noisy_counts

STUDENT = {"a5": 0.08, "mu5": 18.6, "alpha5": 1.6, "lambda5": 2.2}
RETIREMENT = {"a3": 0.004, "mu3": 64, "alpha3": 0.4, "lambda3": 0.3}


def small_area(seed):
    """So few movers that the objective has many local minima."""
    population = np.full(len(AGES), 200)
    migrants = np.random.default_rng(seed).poisson(population * formula(STANDARD, AGES + 0.5))
    return Schedule(AGES.tolist(), migrants=migrants, population=population, name=f"small {seed}")


SCHEDULES = [
    *map(small_area, range(4)),
    noisy_counts(STANDARD | STUDENT, "student"),
    noisy_counts(STANDARD | RETIREMENT, "retirement"),
    five_year_rates(),
    five_year_rates(STANDARD | RETIREMENT, "grouped retirement"),
]


def answers(fits):
    return [[(each.curve, each.objective) for each in found.candidates] for found in fits]


@pytest.fixture(scope="module")
def together():
    return fit_many(SCHEDULES)


def test_order_changes_no_bit(together):
    assert answers(fit_many(SCHEDULES[::-1]))[::-1] == answers(together)


def test_company_changes_no_bit(together):
    assert answers(map(fit, SCHEDULES)) == answers(together)


def test_a_crowd_changes_no_bit(together):
    """Hundreds of runs are cut into blocks, and their systems padded, in other places than a few are."""
    crowd = [noisy_counts(name=f"crowd {seed}", seed=seed) for seed in range(9)] + [small_area(9)]
    assert answers(fit_many(crowd + SCHEDULES)[len(crowd) :]) == answers(together)


def test_company_changes_no_measure_or_interval(together):
    for schedule, found in zip(SCHEDULES, together, strict=True):
        alone = fit(schedule)
        np.testing.assert_equal(dict(alone.measures), dict(found.measures))
        assert alone.intervals == found.intervals


def test_both_breadths_of_search_are_tried_here():
    assert [make_target(each, Settings()).is_rough for each in SCHEDULES[3:7]] == [True, False, False, True]


def test_workers_change_no_bit(together):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        assert answers(fit_many(SCHEDULES, executor=executor)) == answers(together)


def test_a_family_is_the_same_alone_as_under_auto(together):
    for candidate in together[0].candidates:
        assert fit(SCHEDULES[0], candidate.curve.family.name).curve == candidate.curve


@pytest.mark.parametrize("weighting", ["poisson", "chi2", "ls"])
def test_no_family_fits_worse_than_its_parts(weighting):
    for found in fit_many(SCHEDULES[:6], "auto", weighting):
        assert len(found.candidates) == 8
        for whole in found.candidates:
            for part in found.candidates:
                if set(part.curve.family.names) < set(whole.curve.family.names):
                    assert whole.objective <= part.objective * (1 + 1e-9)


@pytest.mark.parametrize("position", [16.4, 18.6, 21.3])
def test_a_student_peak_is_told_from_the_labour_peak(position):
    truth = STANDARD | STUDENT | {"mu5": position}
    assert fit(exact_rates(truth), "reduced+student").parameters == approx(truth, rel=0.001)
