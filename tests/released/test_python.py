"""Programs written for the released Python interface still run."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import pytest

import mmsdesk
from tests.released.surface import SIMULATED, frozen, parameters_of

RELEASED = frozen("python")
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


@pytest.fixture(scope="module")
def fits():
    return mmsdesk.fit_many(mmsdesk.read(SIMULATED / "moves.csv")[:2], "reduced")


def test_every_name_is_still_offered():
    assert set(RELEASED["names"]) <= set(mmsdesk.__all__)
    assert all(hasattr(mmsdesk, name) for name in RELEASED["names"])
    assert type(mmsdesk.__version__) is str
    assert issubclass(mmsdesk.InputError, ValueError)
    assert str(mmsdesk.InputError("why")) == "why"


@pytest.mark.parametrize("name", RELEASED["signatures"])
def test_a_signature_gains_only_parameters_with_defaults(name):
    released, today = RELEASED["signatures"][name], parameters_of(getattr(mmsdesk, name))
    known = {parameter for parameter, _, _ in released}
    assert [each for each in today if each[0] in known] == released
    positional = [each for each in released if each[1] in POSITIONAL]
    assert today[: len(positional)] == positional
    for parameter, kind, default in today:
        assert parameter in known or default is not None or kind.startswith("VAR_"), parameter


def test_fit_takes_every_keyword_of_fit_many(fits):
    keywords = {"executor": None, "ages": (5, 79), "age_offset": 0.5, "closing_age": 94}
    keywords |= {"curve_to": 90, "spline": False, "exclude": ["40-44"], "weights": {"5-9": 0.5}}
    keywords |= {"initial": {"mu2": 19}, "fixed": {"alpha1": 0.1}, "bounds": {"mu2": (15, None)}}
    keywords |= {"only_initial": False, "match_total": True, "pool": False}
    keywords |= {"bootstrap": 0, "seed": 1}
    fit = mmsdesk.fit(fits[0].schedule, "reduced", "chi2", **keywords)
    assert fit.parameters["alpha1"] == pytest.approx(0.1)


def test_the_attributes_of_a_schedule():
    given = {"migrants": [3, 2, 1], "population": [30, 20, 10], "rate": [0.1, 0.1, np.nan]}
    schedule = mmsdesk.Schedule([19, "20-24", "25+"], name="a", keys={"sex": "male"}, **given)
    ages = [(age.first, age.last, age.label) for age in schedule.ages]
    assert ages == [(19, 19, "19"), (20, 24, "20-24"), (25, None, "25+")]
    assert [type(each) for each in ages[1]] == [int, int, str]
    assert isinstance(schedule.ages, tuple)
    for name, values in given.items():
        assert isinstance(getattr(schedule, name), np.ndarray)
        np.testing.assert_array_equal(getattr(schedule, name), np.array(values, float), strict=True)
    assert type(schedule.name) is str and schedule.name == "a"
    assert isinstance(schedule.keys, Mapping) and schedule.keys == {"sex": "male"}
    for name in ("ages", *given, "name", "keys"):
        with pytest.raises(AttributeError):
            setattr(schedule, name, None)
    rates = mmsdesk.Schedule([0], rate=[0.1])
    assert rates.migrants is None and rates.population is None


def test_the_attributes_of_a_fit(fits):
    fit = fits[0]
    assert type(fits) is list and isinstance(fit, mmsdesk.Fit)
    assert isinstance(fit.schedule, mmsdesk.Schedule)
    for name in ("family", "weighting", "status", "message"):
        assert type(getattr(fit, name)) is str, name
    assert (fit.family, fit.weighting, fit.status) == ("reduced", "poisson", "ok")
    for name, keys in RELEASED["keys"].items():
        assert isinstance(getattr(fit, name), dict), name
        assert set(keys) <= set(getattr(fit, name)), name
    numbers = [fit.objective, fit.e, fit.dispersion, *fit.parameters.values()]
    numbers += [fit.measures[name] for name in RELEASED["keys"]["measures"]]
    numbers += [end for each in fit.intervals.values() for end in (each.lower, each.upper, each.se)]
    assert all(isinstance(number, float) for number in numbers)
    predicted = fit.predict(ages=[20, 21, 22])
    assert isinstance(predicted, np.ndarray)
    assert (predicted.shape, predicted.dtype) == ((3,), float)


def test_a_failed_fit_has_the_same_attributes():
    fit = mmsdesk.fit(mmsdesk.Schedule(range(20), rate=[0] * 20))
    assert fit.status == "failed" and fit.message
    for name in ("family", "weighting", "status", "message"):
        assert type(getattr(fit, name)) is str, name
    assert fit.parameters == fit.measures == fit.intervals == {}
    assert np.isnan([fit.objective, fit.e, fit.dispersion, *fit.predict([20])]).all()


@pytest.mark.parametrize("name", RELEASED["columns"])
def test_new_columns_of_a_frame_come_last(name, fits):
    released = RELEASED["columns"][name]
    for given in (fits, fits[0]):
        frame = getattr(mmsdesk, name)(given)
        assert isinstance(frame, pd.DataFrame)
        assert list(frame.columns)[: len(released)] == released
