import numpy as np
import pytest
from pytest import approx
from scipy.optimize import least_squares
from scipy.special import xlogy

from mmsdesk import Schedule, fit, fit_many
from tests.support import AGES, STANDARD, exact_rates, five_year_rates, formula, hump, noisy_counts, refusal

NOISY = noisy_counts()
RATES = NOISY.migrants / NOISY.population
RESIDUALS = {
    "poisson": lambda y, m: np.sign(y - m) * np.sqrt(np.abs(2 * NOISY.population * (xlogy(y, y / m) - (y - m)))),
    "chi2": lambda y, m: (y - m) / np.sqrt(m),
    "ls": lambda y, m: y - m,
}
FULL = {**STANDARD, "a3": 0.006, "mu3": 63, "alpha3": 0.4, "lambda3": 0.5, "a4": 2e-5, "lambda4": 0.06}


def scipy_fit(weighting, weights=1.0, fixed=None):
    """The objective and parameters that SciPy reaches when started at the truth."""
    fixed = fixed or {}
    names = [name for name in STANDARD if name not in fixed]

    def parameters(multiples):
        return {**fixed, **{name: STANDARD[name] * each for name, each in zip(names, multiples, strict=True)}}

    def residuals(multiples):
        return np.sqrt(weights) * RESIDUALS[weighting](RATES, formula(parameters(multiples), AGES + 0.5))

    found = least_squares(residuals, np.ones(len(names)), bounds=(0, np.inf), xtol=1e-13, ftol=1e-13, gtol=1e-15)
    return 2 * found.cost, parameters(found.x)


def spoiled(ages, value=0.5):
    return Schedule(AGES.tolist(), rate=np.where(np.isin(AGES, ages), value, formula(STANDARD, AGES + 0.5)))


@pytest.mark.parametrize("weights", [np.ones(90), 1.0 + AGES % 4], ids=["plain", "weighted"])
@pytest.mark.parametrize("weighting", RESIDUALS)
def test_each_weighting_reaches_the_minimum_of_its_objective(weighting, weights):
    objective, parameters = scipy_fit(weighting, weights)
    found = fit(NOISY, "reduced", weighting, weights=dict(enumerate(weights)))
    assert found.objective == approx(objective, rel=1e-6)
    assert found.parameters == approx(parameters, rel=1e-3)
    assert found.e == approx(100 * np.abs(formula(parameters, AGES + 0.5) - RATES).sum() / RATES.sum(), rel=1e-3)


def test_the_default_weighting_follows_the_data():
    fits = fit_many([NOISY, exact_rates(), Schedule(NOISY.ages, migrants=NOISY.migrants)], "reduced")
    assert [each.weighting for each in fits] == ["poisson", "chi2", "poisson"]
    assert fits[0].measures["gmr"] == approx(RATES.sum())


def test_an_open_group_is_left_out_until_it_is_closed():
    closed = five_year_rates()
    last = formula(STANDARD, np.arange(85, 100) + 0.5).mean()
    right, wild = (Schedule([*closed.ages, "85+"], rate=[*closed.rate, value]) for value in (last, 0.5))
    left_out = fit(wild, "reduced")
    assert (left_out.ages_used, left_out.parameters) == (17, approx(STANDARD, rel=1e-3))
    assert left_out.measures["gmr"] == approx(5 * closed.rate.sum())
    fitted, pulled = fit_many([right, wild], "reduced", closing_age=99)
    assert (fitted.ages_used, fitted.parameters) == (18, approx(STANDARD, rel=1e-3))
    assert pulled.e > 10


@pytest.mark.parametrize(
    ("schedule", "options", "used"),
    [
        (spoiled([3, 22, 50], np.nan), {}, 87),
        (exact_rates(ages=np.delete(AGES, [0, 22, 23])), {}, 87),
        (exact_rates(ages=AGES[::-1]), {}, 90),
        (spoiled([4, 81]), {"ages": (5, 80)}, 76),
        (spoiled([30]), {"exclude": [30]}, 89),
        (spoiled([30], -1), {"exclude": [30]}, 89),
        (spoiled([30]), {"weights": {30: 0}}, 89),
        (exact_rates(offset=0), {"age_offset": 0}, 90),
        (exact_rates(offset=-2), {"age_offset": -2}, 90),
    ],
    ids=["blank", "absent", "reversed", "range", "excluded", "excluded fault", "no weight", "offset 0", "offset -2"],
)
def test_only_the_wanted_ages_are_fitted_and_at_the_right_place(schedule, options, used):
    found = fit(schedule, "reduced", **options)
    assert found.ages_used == used
    assert found.parameters == approx(STANDARD, rel=1e-4)


def test_migrants_alone_are_fitted_as_shares_per_year_of_age():
    grouped = five_year_rates()
    schedule = Schedule(grouped.ages, migrants=grouped.rate * 1e6)
    assert schedule.kind == "proportions"
    shape = formula(STANDARD, np.arange(85) + 0.5)
    assert fit(schedule, "reduced").predict(range(85)) == approx(shape / shape.sum(), rel=1e-4)


def test_a_poor_initial_value_is_only_one_more_start_unless_it_is_the_only_one():
    # Of two bells, a family with one has a local minimum at each, and the better at the taller.
    rate = 0.001 + sum(formula({"a3": a, "mu3": mu, "width3": 2}, AGES + 0.5) for a, mu in ((0.01, 55), (0.006, 75)))
    schedule, initial = Schedule(AGES.tolist(), rate=rate), {"a3": 0.005, "mu3": 74, "width3": 2, "c": 0.001}
    assert fit(schedule, "bell+constant", "ls", initial=initial).parameters["mu3"] == approx(55, abs=0.1)
    alone = fit(schedule, "bell+constant", "ls", initial=initial, only_initial=True)
    assert alone.parameters["mu3"] == approx(75, abs=0.1)


@pytest.mark.parametrize("fixed", [{"a2": 0.07}, {"mu2": 21}, {"a2": 0.05, "mu2": 19.5}, {"alpha1": 0.2}, {"c": 0.002}])
def test_the_rest_is_fitted_around_fixed_parameters(fixed):
    objective, parameters = scipy_fit("poisson", fixed=fixed)
    found = fit(NOISY, "reduced", fixed=fixed)
    assert {name: found.parameters[name] for name in fixed} == approx(fixed, rel=1e-9)
    assert found.objective == approx(objective, rel=1e-6)
    assert found.parameters == approx(parameters, rel=1e-3)


@pytest.mark.parametrize(("name", "value"), [("a3", 0.004), ("a4", 5e-5)])
def test_late_life_heights_can_be_fixed_and_bounded(name, value):
    schedule = exact_rates(FULL)
    assert fit(schedule, "full", fixed={name: FULL[name]}).parameters == approx(FULL, rel=1e-3)
    bounds = (None, value) if value < FULL[name] else (value, None)
    assert fit(schedule, "full", bounds={name: bounds}).parameters[name] == approx(value)


@pytest.mark.parametrize(
    "options",
    [{"fixed": {"peak2": 25, "height2": 0.03}}, {"bounds": {"peak2": (25, 30), "height2": (0.01, 0.03)}}],
    ids=["fixed", "bounded"],
)
def test_the_peak_itself_can_be_held(options):
    p = fit(NOISY, "reduced", **options).parameters
    x = np.arange(15, 35, 0.001)
    labour = hump(x, p["a2"], p["mu2"], p["alpha2"], p["lambda2"])
    assert (x[labour.argmax()], labour.max()) == approx((25, 0.03), rel=1e-4)


@pytest.mark.parametrize(
    ("name", "bounds", "expected"),
    [("mu2", (21, 25), 21), ("a2", (None, 0.05), 0.05), ("lambda2", (0.5, None), 0.5), ("mu2", (15, 25), 20)],
)
def test_bounds_hold_only_when_they_bind(name, bounds, expected):
    assert fit(exact_rates(), "reduced", bounds={name: bounds}).parameters[name] == approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"weighting": "median"}, "fitting.not_a_weighting"),
        ({"ages": (60, 20)}, "fitting.ages_backwards"),
        ({"weights": {20: -1}}, "fitting.bad_weight"),
        ({"fixed": {"zeta": 1}}, "fitting.not_a_parameter"),
        ({"fixed": {"a2": -1}}, "fitting.value_too_low"),
        ({"bounds": {"mu2": (25, 20)}}, "fitting.bounds_backwards"),
        ({"fixed": {"mu2": 20, "peak2": 23}}, "fitting.both_twins_limited"),
    ],
)
def test_impossible_settings_are_refused(options, complaint):
    with refusal(complaint):
        fit(NOISY, **options)
