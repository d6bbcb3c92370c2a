"""P-TOPALS, P-splines and the kernel, against independent calculations and simulated truths."""

import numpy as np
import pytest
from pytest import approx
from scipy.interpolate import BSpline
from scipy.optimize import minimize

import mmsdesk
from mmsdesk import Schedule
from mmsdesk.smoothing.methods import MethodOptions, problems, smooth_all
from tests.smoothing.simulated import AGES, areas, error, grouped, jobs
from tests.support import STANDARD, formula, mentioning, noisy_counts, refusal

PEERS = ["p-topals", "p-splines", "kernel"]


def penalised_rates(schedule, offset, basis, order, penalty):
    """Maximise the penalised Poisson likelihood with a general optimiser."""
    y, n = schedule.migrants, schedule.population
    rough = penalty * (d := np.diff(np.eye(basis.shape[1]), order, axis=0)).T @ d

    def expected(theta):
        return n * offset * np.exp(basis @ theta)

    theta = minimize(
        lambda theta: expected(theta).sum() - y @ basis @ theta + theta @ rough @ theta / 2,
        np.full(len(rough), np.log(y.sum() / (n * offset).sum())),
        jac=lambda theta: basis.T @ (expected(theta) - y) + rough @ theta,
        hess=lambda theta: (basis.T * expected(theta)) @ basis + rough,
        method="trust-exact",
    ).x
    return expected(theta) / n


def test_p_topals_maximises_the_penalised_likelihood():
    schedule, ages = noisy_counts(), np.arange(90)
    standard = formula({**STANDARD, "mu2": 22}, ages + 0.5)
    basis = BSpline.design_matrix(ages, np.arange(-10, 101, 10), 1).toarray()
    found = mmsdesk.smooth(schedule, "p-topals", standard=Schedule(ages, rate=standard), knot_spacing=10, penalty=50)
    assert found.rate.to_numpy() == approx(penalised_rates(schedule, standard, basis, 1, 50), rel=1e-6)


def test_p_splines_are_a_penalised_cubic_spline():
    schedule, ages = noisy_counts(), np.arange(90)
    basis = BSpline.design_matrix(ages, np.arange(-7.5, 98, 2.5), 3).toarray()
    found = mmsdesk.smooth(schedule, "P_Splines").rate.to_numpy()
    candidates = (penalised_rates(schedule, 1, basis, 2, 10**power) for power in np.arange(0, 4, 0.5))
    assert any(found == approx(each, rel=1e-5) for each in candidates)


def test_p_topals_learns_from_the_set_unless_alone():
    schedules, truth = areas(20, 3000)
    together, alone = (smooth_all(jobs(schedules), "p-topals", MethodOptions(each)) for each in (False, True))
    at_11 = [np.mean([each.predict(11) for each in found]) / truth[:, 11].mean() for found in (together, alone)]
    assert at_11[0] == approx(1, abs=0.1) and at_11[1] < 0.8
    assert alone[0].rates.values == approx(smooth_all(jobs(schedules[:1]), "p-topals")[0].rates.values)


def with_gaps(schedule):
    kept = (AGES > 1) & (AGES % 9 != 4)
    return Schedule(AGES[kept], migrants=schedule.migrants[kept], population=schedule.population[kept])


@pytest.mark.parametrize("method", PEERS)
@pytest.mark.parametrize(
    "shape", [lambda each: each, grouped, with_gaps, lambda each: Schedule(AGES, rate=each.observed)]
)
def test_each_kind_of_data_gives_rates_near_the_truth(method, shape):
    schedules, truth = areas(4, 20_000)
    found = smooth_all(jobs(map(shape, schedules)), method)
    assert error([each.predict(AGES) for each in found], truth) < 0.16
    assert all((each.rates.lower is None) == (method == "kernel") for each in found)


@pytest.mark.parametrize("method", PEERS)
def test_migrants_alone_give_shares(method):
    found = mmsdesk.smooth(Schedule(range(90), migrants=noisy_counts().migrants), method)
    assert found.rate.sum() == approx(1)


@pytest.mark.parametrize("method", PEERS)
def test_five_year_probabilities_give_one_year_rates(method):
    yearly = formula(STANDARD, np.arange(90) + 0.5)
    over_five = [1 - np.prod(1 - yearly[age : age + 5]) for age in range(86)]
    found = mmsdesk.smooth(Schedule(range(86), rate=over_five), method, interval=5)
    assert found.rate[30:80].to_numpy() == approx(yearly[30:80], rel=0.02)


@pytest.mark.parametrize("method", ["p-topals", "p-splines"])
def test_the_bands_cover_the_truth(method):
    schedules, truth = areas(20, 3000, dispersion=3)
    found = smooth_all(jobs(schedules), method)
    lower, upper = np.array([(each.rates.lower[AGES], each.rates.upper[AGES]) for each in found]).swapaxes(0, 1)
    assert 0.88 < ((lower < truth) & (truth < upper)).mean() < 0.995


@pytest.mark.parametrize("method", PEERS)
def test_a_schedule_without_movers_gets_a_reason_and_disturbs_no_other(method):
    schedules, _ = areas(3, 3000)
    empty = Schedule(AGES, migrants=0 * AGES, population=100 + AGES, name="empty")
    *others, last = found = smooth_all(jobs([*schedules, empty]), method)
    assert last.rates is None and mentioning("fitting.all_zero", problems(found))
    assert others[0].rates.values == approx(smooth_all(jobs(schedules), method)[0].rates.values)


def test_a_standard_that_lacks_ages_is_named():
    standard = Schedule(range(60), rate=formula(STANDARD, np.arange(60)))
    found = smooth_all(jobs([noisy_counts()]), "p-topals", MethodOptions(standard=standard))
    assert found[0].rates and mentioning("methods.short_standard", problems(found))


@pytest.mark.parametrize(
    ("options", "id"),
    [
        ({"method": "loess"}, "methods.unknown"),
        ({"penalty": 5}, "methods.only_for_p_topals"),
        ({"method": "ptopals", "penalty": np.nan}, "methods.bad_penalty"),
        ({"method": "ptopals", "knot_spacing": 0}, "methods.bad_spacing"),
        ({"method": "ptopals", "standard": "file.csv"}, "methods.standard_not_a_schedule"),
        ({"method": "ptopals", "standard": Schedule(AGES, rate=0 * AGES)}, "methods.bad_standard"),
        ({"method": "kernel", "check": True}, "methods.not_for_a_check"),
    ],
)
def test_choices_that_cannot_be_met_are_refused(options, id):
    with refusal(id):
        mmsdesk.smooth(noisy_counts(), **options)


def test_p_splines_give_no_curve_for_a_single_mover():
    found = smooth_all(jobs([Schedule(AGES, migrants=AGES == 30, population=50 + AGES)]), "p-splines")
    assert found[0].rates is None and mentioning("methods.no_curve", problems(found))
