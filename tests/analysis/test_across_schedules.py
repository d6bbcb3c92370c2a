"""Correlations, factors and clusters of the indicators, on simulated schedules."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize
from scipy.spatial.transform import Rotation

from mmsdesk import Schedule
from mmsdesk.analysis import clusters, correlations, factors, indicators
from mmsdesk.analysis.common import Material, Request
from tests.support import AGES, STANDARD, exact_rates, formula, mentioning, refusal

VARIABLES = list(correlations.VARIABLES)


@pytest.fixture(scope="module")
def varied():
    shapes = np.random.default_rng(3).uniform([16, 0.06, 0.2, 0.04], [26, 0.2, 0.6, 0.1], (40, 4))
    schedules = [
        exact_rates(STANDARD | dict(zip(("mu2", "alpha2", "lambda2", "a2"), shape, strict=True)), f"s{n}")
        for n, shape in enumerate(shapes)
    ]
    return tuple(replace(each, keys={"size": "few" if n < 2 else "many"}) for n, each in enumerate(schedules))


def frame(module, schedules, **request):
    return module.table(Material(tuple(schedules)), Request(**request)).table.to_frame()


def test_correlations_are_pearsons_within_each_group_that_has_enough(varied):
    analysis = correlations.table(Material(varied), Request(by=("size",)))
    found = analysis.table.to_frame()
    assert found[VARIABLES].to_numpy() == approx(frame(indicators, varied[2:])[VARIABLES].corr().to_numpy())
    assert set(found["size"]) == {"many"} and "few: " in str(*mentioning("analysis.too_few_peaks", analysis.notes))


@pytest.mark.parametrize("module", [correlations, factors, clusters])
def test_too_few_schedules_and_a_constant_column_are_named(module, varied):
    with refusal("analysis.too_few_peaks"):
        frame(module, varied[:2])
    with refusal("analysis.all_alike"):
        frame(module, [exact_rates(STANDARD | {"c": 0.001 * n}, str(n)) for n in range(1, 9)])


def test_an_unscaled_excerpt_is_not_compared_with_scaled_profiles(varied):
    analysis = correlations.table(Material((*varied, exact_rates(name="part", ages=AGES[5:41]))), Request())
    assert set(analysis.table.column("schedules")) == {40} and "part" in str(
        *mentioning("analysis.scaled_otherwise", analysis.notes)
    )


def test_a_worked_case_of_two_separate_blocks():
    # Each block of n variables correlated r is one factor, with eigenvalue 1 + (n − 1) r spread evenly.
    matrix = np.zeros((5, 5))
    matrix[:3, :3], matrix[3:, 3:] = 0.7, 0.6
    np.fill_diagonal(matrix, 1)
    expected = [[np.sqrt(2.4 / 3), 0]] * 3 + [[0, np.sqrt(1.6 / 2)]] * 2
    assert factors.extract(matrix).loadings == approx(np.array(expected), abs=1e-9)


def test_three_factors_agree_with_a_direct_search_of_the_varimax_criterion():
    random = np.random.default_rng(5)
    data = random.normal(size=(200, 3)) @ random.normal(size=(3, 9)) + random.normal(size=(200, 9))
    _, singular, axes = np.linalg.svd((data - data.mean(axis=0)) / data.std(axis=0) / np.sqrt(200))
    unrotated = (axes.T * singular)[:, singular > 1]

    def turned(vector):
        return unrotated @ Rotation.from_rotvec(vector).as_matrix()

    def criterion(vector):
        squares = turned(vector) ** 2
        return -(squares / squares.sum(axis=1, keepdims=True)).var(axis=0).sum()

    best = turned(min((minimize(criterion, x, tol=1e-10) for x in np.eye(3)), key=lambda found: found.fun).x)
    best = best[:, np.argsort(-(best**2).sum(axis=0))]
    loadings = factors.extract(np.corrcoef(data.T)).loadings
    assert loadings == approx(best * np.sign((best * loadings).sum(axis=0)), abs=1e-5)


def test_loadings_unique_variances_and_shares_account_for_everything(varied):
    analysis = factors.table(Material(varied), Request())
    found = analysis.table.to_frame().set_index("indicator")
    eigenvalues = np.linalg.eigvalsh(frame(indicators, varied)[VARIABLES].corr())[::-1]
    assert analysis.details["Eigenvalues"].column("eigenvalue") == approx(eigenvalues)
    shares = found.filter(like="factor_").loc["share_of_variance"]
    assert len(shares) == (eigenvalues > 1).sum() and shares.sum() == approx(eigenvalues[eigenvalues > 1].sum() / 6)
    assert found.unique_variance.mean() == approx(1 - shares.sum())


def test_k_means_finds_the_best_of_all_partitions():
    values = np.random.default_rng(2).normal(size=(8, 3)) * [1, 100, 0.01]
    points = values / values.std(axis=0)

    def spread(labels):
        return sum(points[labels == k].var(axis=0).sum() * (labels == k).sum() for k in set(labels))

    best = min(spread(np.array((0, *labels))) for labels in product(range(3), repeat=7))
    assert spread(clusters.k_means(values, 3)) == approx(best)


def test_clusters_do_not_depend_on_row_order_and_count_up_by_age(varied):
    found = frame(clusters, varied, clusters=6).set_index("schedule")
    shuffled = frame(clusters, [varied[n] for n in np.random.default_rng(0).permutation(40)], clusters=6)
    assert shuffled.set_index("schedule").cluster.to_dict() == found.cluster.to_dict()
    ages = found.groupby("cluster").age_at_peak.mean()
    assert ages.index.tolist() == [1, 2, 3, 4, 5, 6] and ages.is_monotonic_increasing


def test_migrants_without_a_population_are_clustered_by_their_peak_alone():
    schedules = tuple(
        Schedule(AGES, migrants=1e5 * formula(STANDARD | {"mu2": mu}, AGES), name=str(mu)) for mu in (28, 17, 29, 18)
    )
    analysis = clusters.table(Material(schedules), Request(clusters=2))
    assert analysis.table.column("cluster") == [2, 1, 2, 1] and analysis.notes[-1].id == "analysis.only_peak"
