import numpy as np
import pytest
from pytest import approx

from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.curve import Curve
from mmsdesk.model.family import Family
from mmsdesk.model.graduation import graduate
from mmsdesk.model.measures import classes, measures
from tests.support import AGES, STANDARD, formula, hump, refusal

EXTRA = {"a3": 0.002, "mu3": 65, "a4": 2e-5, "lambda4": 0.06, "a5": 0.05, "mu5": 19, "alpha5": 1.2, "lambda5": 1.5}
FIVES = tuple(AgeGroup(age, age + 4) for age in range(0, 40, 5))


@pytest.mark.parametrize(
    ("family", "shape"),
    [("full+student", {"alpha3": 0.6, "lambda3": 0.2}), ("reduced+bell+elderly+student", {"width3": 5})],
)
def test_every_component_follows_its_formula(family, shape):
    p = {**STANDARD, **EXTRA, **shape}
    curve = Curve.of(family, p)
    assert curve.by_age(AGES) == approx(formula(p, AGES + 0.5))
    assert curve.by_group(FIVES) == approx(formula(p, np.arange(40) + 0.5).reshape(-1, 5).mean(axis=1))
    assert Curve.from_search(curve.family, list(curve.search_parameters.values())).parameters == approx(p)


def test_search_parameters_are_the_top_of_the_hump():
    x = np.arange(15, 35, 0.0005)
    values = hump(x, 0.06, 20, 0.1, 0.4)
    search = Curve.of("reduced", STANDARD).search_parameters
    assert search["peak2"] == approx(x[values.argmax()], abs=0.001)
    assert search["height2"] == approx(values.max())


@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("reduced", 7),
        ("slope", 9),
        ("peak", 11),
        ("full", 13),
        ("reduced+bell+elderly+student", 16),
        ("elderly+constant", 3),
    ],
)
def test_families_keep_their_names_and_sizes(name, size):
    family = Family.parse(name)
    assert (family.name, len(family.classic)) == (name, size)


@pytest.mark.parametrize(
    ("name", "complaint"),
    [
        ("peak+bell", "model.rival_components"),
        ("slope+elderly-bell", "model.rival_components"),
        ("pensioner", "model.not_a_family"),
    ],
)
def test_impossible_families_are_refused(name, complaint):
    with refusal(complaint):
        Family.parse(name)


@pytest.mark.parametrize("label", ["24-20", "-3", "2.5", "200", "old"])
def test_impossible_ages_are_refused(label):
    with refusal("model.not_an_age"):
        AgeGroup.parse(label)


def test_a_student_peak_does_not_move_the_labour_peak():
    plain = measures(Curve.of("reduced", STANDARD))
    with_students = measures(Curve.of("reduced+student", {**STANDARD, **EXTRA}))
    assert with_students["x_high"] == approx(plain["x_high"])


@pytest.mark.parametrize("offset", [0.5, 0, 0.3, -2])
@pytest.mark.parametrize(("mu2", "mu5", "lambda5"), [(20, 18, 0.4), (26, 18, 2.5), (27, 17, 1), (18, 23, 2)])
def test_the_low_point_is_the_lowest_of_the_whole_curve_before_its_first_peak(offset, mu2, mu5, lambda5):
    student = {"a5": 0.1, "mu5": mu5, "alpha5": 1.0, "lambda5": lambda5}
    curve = Curve.of("reduced+student", {**STANDARD, "mu2": mu2, **student}, offset)
    found, ages = measures(curve), np.arange(0, 95, 0.001)
    whole, high = curve.at(ages), found["x_high"]
    low = ages[whole[ages < min(high, ages[curve.parts(ages)["student"].argmax()])].argmin()]
    assert found["x_low"] == approx(low, abs=0.001)
    assert found["x_shift"] == approx(high - low, abs=0.001)
    assert found["jump"] == approx(np.diff(curve.at([low, high]))[0] / curve.gmr, rel=1e-5)
    children = np.arange(1, min(15, int(low + 1e-6)) + 1)
    matches = {age: ages[(ages > high) & (whole <= curve.at([age]))] for age in children}
    gaps = [older[0] - age for age, older in matches.items() if len(older) and older[0] > high + 0.01]
    assert len(gaps) == len(children)
    assert found["parental_shift"] == approx(np.mean(gaps), abs=0.01)


def test_the_low_point_is_found_at_the_foot_of_a_very_steep_rise():
    curve = Curve.of("reduced", {**STANDARD, "mu2": 19.1, "lambda2": 3, "alpha2": 0.3})
    ages = np.arange(0, 19, 0.0001)
    assert measures(curve)["x_low"] == approx(ages[curve.at(ages).argmin()], abs=0.0001)


def test_a_student_component_too_small_to_see_leaves_the_low_point_alone():
    late = {**STANDARD, "mu2": 27}
    student = {"a5": 1e-9, "mu5": 16, "alpha5": 2, "lambda5": 2}
    plain = measures(Curve.of("reduced", late))["x_low"]
    assert plain > 18
    assert measures(Curve.of("reduced+student", {**late, **student}))["x_low"] == approx(plain)


def test_turning_points_are_blank_where_there_are_none():
    found = measures(Curve.of("elderly+constant", {**STANDARD, **EXTRA}))
    assert np.isnan([found[name] for name in ("x_low", "x_high", "x_ret", "jump", "parental_shift")]).all()
    assert set(classes(found).values()) == {None}


@pytest.mark.parametrize(
    ("name", "measure", "expected"),
    [
        ("peaking", "mu2", {18.99: "early", 19: "average", 22: "average", 22.01: "late"}),
        ("dominance", "delta12", {0.2: "labour dominant", 0.201: "average", 0.4: "average", 0.401: "child dependent"}),
        ("asymmetry", "sigma2", {1.99: "symmetric", 2: "average", 4.99: "average", 5: "asymmetric"}),
        ("regularity", "beta12", {0.799: "irregular", 0.8: "regular", 1.2: "regular", 1.201: "irregular"}),
    ],
)
def test_classes_at_their_thresholds(name, measure, expected):
    assert {value: classes({measure: value})[name] for value in expected} == expected


@pytest.mark.parametrize("means", [[9, 5, 3, 20, 45, 25, 12, 7], [0, 0, 0, 100, 0, 0, 1, 0]])
def test_the_spline_keeps_group_totals_and_is_never_negative(means):
    ages, values = graduate(FIVES, np.array(means, dtype=float))
    assert ages.tolist() == list(range(40))
    assert values.reshape(-1, 5).mean(axis=1) == approx(means)
    assert values.min() >= 0


def test_the_spline_does_not_fill_a_gap():
    ages, _ = graduate(FIVES[:3] + FIVES[4:], np.arange(1.0, 8))
    assert ages.tolist() == [*range(15), *range(20, 40)]
