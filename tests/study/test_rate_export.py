"""The tables of exported rates. The data are simulated."""

from dataclasses import replace

import numpy as np
import pytest

from mmsdesk import Schedule
from mmsdesk.fitting.result import Fit, Job
from mmsdesk.fitting.runner import fit_all
from mmsdesk.fitting.settings import Settings
from mmsdesk.model.messages import Grade, Message
from mmsdesk.smoothing.best import best_estimates
from mmsdesk.smoothing.result import MODEL
from mmsdesk.study.rate_export import RateChoices, Results, rate_tables
from tests.support import STANDARD, five_year_rates, formula, refusal


@pytest.fixture(scope="module")
def schedules():
    rates = replace(five_year_rates(name="rates"), keys={"warning": "a key"})
    movers = np.append((rates.rate * 1e5).round(), 400)
    shares = Schedule([*rates.ages, "85+"], migrants=movers, name="shares")
    empty = replace(rates, name="empty", rate=0 * rates.rate)
    jobs = [Job(each, Settings("reduced")) for each in (rates, shares, empty)]
    return [Results(*each) for each in zip(jobs, fit_all(jobs), best_estimates(jobs), strict=True)]


def test_ages_down_leaves_out_and_names_a_schedule_without_rates(schedules):
    tables = rate_tables(schedules, RateChoices(last_age=100))
    rates = tables["Best estimate"]
    assert rates.columns == ("age", "rates", "shares")
    assert rates.column("age") == list(range(101))
    assert rates.column("rates") == schedules[0].best.predict(range(101)).tolist()
    assert tables["Warnings"].rows[-1][:2] == ("empty", "no")


def test_an_open_group_is_a_mean_of_rates_or_a_sum_of_shares(schedules):
    shares = rate_tables(schedules, RateChoices(open_group=True))["Best estimate"].column("shares")
    assert sum(shares) == pytest.approx(1)
    assert shares[-1] == pytest.approx(400 / schedules[1].job.schedule.migrants.sum())
    age, rate = rate_tables(schedules[:1], RateChoices(MODEL, open_group=True))["Model"].rows[-1]
    x = np.arange(85, 131) + 0.5
    expected = np.average(formula(STANDARD, x), weights=np.exp(-np.exp((x - 86) / 10)))
    assert (age, rate) == ("85+", pytest.approx(expected, rel=1e-3))


@pytest.mark.parametrize("curve", ["best", MODEL])
def test_tidy_rows_have_limits_and_keys_and_mark_extended_ages(schedules, curve):
    table, *_ = rate_tables(schedules[:1], RateChoices(curve, 90, tidy=True)).values()
    assert table.columns == ("schedule", "age", "rate", "lower", "upper", "warning_key", "extended", "warning")
    _, _, rate, lower, upper, key, *_ = table.rows[20]
    assert lower <= rate <= upper and key == "a key"
    assert table.column("extended") == ["no"] * 85 + ["yes"] * 6


def test_a_warning_goes_with_the_curves_that_it_concerns(schedules):
    data, shape = Message.verbatim("Data.", Grade.CHECK_DATA), Message.verbatim("Shape.", Grade.DO_NOT_USE)
    warned = schedules[0]._replace(fit=replace(schedules[0].fit, warnings=(data, shape)))
    for curve, expected in (("best", "Data."), (MODEL, "Data. Shape.")):
        rates, warnings = rate_tables([warned], RateChoices(curve, tidy=True)).values()
        assert set(rates.column("warning")) == {expected}
        assert warnings.rows == [("rates", "yes", expected)]
    failed = warned._replace(fit=Fit(*warned.job, warnings=(Message.verbatim("No fit.", Grade.ERROR),)))
    assert list(rate_tables([failed], RateChoices())) == ["Best estimate"]
    assert warned._replace(fit=None).warnings("best")[0].id == "rates.not_checked"


def test_bad_choices_are_refused():
    with refusal("rates.unknown_curve"):
        RateChoices("kernel")
    with refusal("fitting.age_out_of_range"):
        RateChoices(last_age=131)
