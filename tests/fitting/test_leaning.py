"""Fits that lean on the published schedules."""

import numpy as np
import pytest

import mmsdesk
from mmsdesk import Schedule
from mmsdesk.fitting.published_prior import published_moments
from tests.support import AGES, STANDARD, formula

TRUE = formula(STANDARD, AGES + 0.5)


def sample(people, seed=0):
    migrants = np.random.default_rng(seed).poisson(people * TRUE)
    return Schedule(AGES, migrants=migrants, population=np.full(len(AGES), people), name=f"sample {seed}")


def test_the_prior_is_that_of_appendix_c():
    mean, covariance, count = published_moments()
    assert count == 265
    assert mean == pytest.approx([-0.72, -2.18, 22.56, -2.05, -1.16, -2.45], abs=0.005)
    assert np.sqrt(np.diag(covariance)) == pytest.approx([0.74, 0.57, 2.23, 0.39, 0.53, 0.72], abs=0.005)


def test_thin_data_come_nearer_the_truth_and_ample_data_keep_their_shape():
    thin = [sample(60, seed) for seed in range(12)]
    errors = [
        sum(np.abs(fit.predict(AGES) - TRUE).sum() for fit in mmsdesk.fit_many(thin, "reduced", lean=lean))
        for lean in ("published", None)
    ]
    assert errors[0] < 0.9 * errors[1]
    ample = mmsdesk.fit(sample(10**6), "reduced", lean="published")
    assert ample.parameters == pytest.approx(STANDARD, rel=0.02)
    assert ample.pooling < 0.01 < mmsdesk.fit(thin[0], "reduced", lean="published").pooling


def test_one_high_age_group_makes_no_spike():
    movers = [12, 11, 6, 8, 21, 9, 8, 9, 7, 5, 9, 9, 8, 3, 2, 1]
    people = [70, 65, 70, 55, 45, 60, 65, 65, 70, 75, 85, 80, 60, 45, 25, 10]
    thin = Schedule([f"{age}-{age + 4}" for age in range(0, 80, 5)], migrants=movers, population=people)
    leaning, free = (mmsdesk.fit(thin, lean=lean).predict(range(80)) for lean in ("published", None))
    assert (leaning[1:] / leaning[:-1]).max() < 2 < (free[1:] / free[:-1]).max()


def test_fixed_values_hold_few_groups_suffice_and_the_bootstrap_leans_too():
    fit = mmsdesk.fit(sample(100), "reduced", lean="published", fixed={"mu2": 21, "c": 0}, bootstrap=40)
    assert (fit.parameters["mu2"], fit.parameters["c"]) == (21, 0)
    assert 0.03 < fit.intervals["lambda2"].lower < fit.intervals["lambda2"].upper < 2
    broad = Schedule(["0-14", "15-24", "25-34", "35-44", "45-64"], rate=[0.013, 0.024, 0.026, 0.012, 0.005])
    assert mmsdesk.fit(broad).status == "failed" and mmsdesk.fit(broad, lean="published").e < 10
