"""Comparing the methods on simulated data."""

from dataclasses import replace

import numpy as np
from pytest import approx

from mmsdesk import Schedule
from mmsdesk.model.ages import single_years
from mmsdesk.smoothing.checking import check_methods
from mmsdesk.smoothing.holding_out import plan_check
from mmsdesk.smoothing.verdict import Scored, judge
from tests.smoothing.simulated import AGES, areas, grouped, jobs
from tests.support import mentioning, refusal


def scores(check):
    return dict(zip(check.table.column("method"), check.table.column("deviance"), strict=True))


def test_halves_show_that_smoothing_beats_thin_raw_rates_whatever_the_order():
    schedules, _ = areas(3, 400)
    check = check_methods(jobs(schedules, family="reduced"))
    assert check.table.rows[-1][0] == "raw" and check.table.rows[-1][-1] == "yes"
    assert check.table.column("ratio")[0] == 1 and sum(check.table.column("wins")) == 3
    assert mentioning("checking.by_halves", check.notes) and mentioning("checking.floor", check.notes)
    assert scores(check_methods(jobs(schedules[::-1], family="reduced"))) == approx(scores(check))


def test_years_are_predicted_from_the_others_by_the_deviance_of_the_pattern():
    years = [replace(each, name=f"North {2020 + n}") for n, each in enumerate(areas(2, 50_000)[0])]
    check = check_methods(jobs(years, family="reduced"))
    deviance = 0
    for seen, hidden in (years, years[::-1]):
        expected = seen.migrants * hidden.migrants.sum() / seen.migrants.sum()
        deviance += 2 * hidden.migrants @ np.log(hidden.migrants / expected)
    assert scores(check)["raw"] == approx(deviance) and mentioning("checking.by_years", check.notes)


def test_halves_add_up_and_leave_out_what_the_user_left_out():
    schedule = areas(1, 4000)[0][0]
    weighted = replace(schedule, migrants=schedule.migrants * 1.37)
    (case,), _ = plan_check(jobs([weighted], first_age=5)).rounds
    assert case.job.schedule.migrants + case.hidden.counts == approx(weighted.migrants[5:])


def test_rates_alone_are_checked_by_hiding_ages():
    schedule = Schedule(AGES, rate=areas(1, 4000)[0][0].observed)
    cases = [case for each in plan_check(jobs([schedule])).rounds for case in each]
    assert sorted(group.first for case in cases for group in case.hidden.groups) == list(range(1, 84))
    assert all(set(case.hidden.groups).isdisjoint(case.job.schedule.ages) for case in cases)
    check = check_methods(jobs([schedule], family="reduced"))
    assert len(scores(check)) == 6 and mentioning("checking.by_ages", check.notes)


def test_a_method_that_cannot_run_is_named_and_the_rest_are_scored():
    check = check_methods(jobs([grouped(areas(1, 4000)[0][0])], last_age=24))
    assert "model" not in scores(check) and mentioning("checking.not_scored", check.notes)


def test_a_large_study_is_sampled():
    plan = plan_check(jobs(areas(200, 400)[0]))
    assert [len(each) for each in plan.rounds] == [150, 150] and mentioning("checking.some_schedules", plan.notes)


def test_data_that_cannot_be_checked_get_a_reason():
    with refusal("checking.no_schedules"):
        check_methods(jobs([Schedule(AGES, rate=0 * AGES)]))
    with refusal("checking.too_thin"):
        check_methods(jobs([Schedule(AGES, migrants=AGES == 30, population=50 + AGES)], family="reduced"))
    with refusal("checking.too_few_ages"):
        check_methods(jobs([Schedule(range(7), rate=[0.1] * 7)]))


def test_a_lead_within_chance_is_called_too_small():
    uneven = 10 + np.tile([3, -2.9], 10)
    table, verdict = judge(
        [Scored(0, single_years(0, 19), {"raw": np.full(20, 11.0), "kernel": uneven, "best": np.full(20, 10.0)})]
    )
    assert [(row[0], row[2], row[4]) for row in table.rows] == [
        ("best", 1, "no"),
        ("kernel", approx(1.005), "no"),
        ("raw", approx(1.1), "yes"),
    ]
    assert verdict[0].id == "checking.narrow_win" and verdict[0].mentions("checking.kernel")
    assert verdict[1].mentions("checking.raw")
