"""The sentences that describe a fit."""

import numpy as np
from pytest import approx

import mmsdesk
from mmsdesk.fitting.description import describe
from mmsdesk.fitting.verdict import verdict
from mmsdesk.model.curve import Curve
from mmsdesk.model.family import Family
from mmsdesk.model.schedule import Schedule

AGES = np.arange(85)


def fitted(family, raised=(), factor=1.0):
    rates = Curve.standard(Family.parse(family)).by_age(AGES)
    rates[list(raised)] *= factor
    return mmsdesk.fit(Schedule(AGES, migrants=np.round(1e5 * rates), population=np.full(85, 1e5)), family=family)


def test_it_gives_the_summarys_verdict_and_each_peak_with_its_height():
    fit = fitted("peak+student")
    headline, (_, peaks), _ = describe(fit, scale=2)
    assert headline.arguments["verdict"] == verdict(fit)
    found = peaks.arguments["peaks"]
    assert [each.id for each in found] == ["verdict.student_peak", "verdict.labour_peak", "verdict.retirement_peak"]
    assert found[1].arguments["age"] == fit.measures["x_high"]
    assert found[1].arguments["height"] == approx(2 * fit.curve.at([fit.measures["x_high"]])[0])


def test_it_says_where_the_model_misses_and_does_not_repeat_it_as_a_note():
    assert "most at age 40, where it is too low" in str(describe(fitted("reduced", [40], 1.1)).sentences[0])
    _, (error, _), notes = describe(fitted("reduced", range(60, 68), 1.5))
    assert "is too low at ages 60 to 67" in str(error) and not notes


def test_a_warning_takes_the_place_of_the_error():
    fit = fitted("reduced", [50], 10)
    headline, said, _ = describe(fit)
    assert str(headline) == "Check the data." and said[0] == fit.warnings[0]
