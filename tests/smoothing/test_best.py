"""The best estimate, on simulated schedules whose true rates are known."""

from dataclasses import replace

import numpy as np
import pytest

import mmsdesk
from mmsdesk import Schedule
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.rates import SURVIVORS
from mmsdesk.smoothing.best import best_estimates
from mmsdesk.smoothing.sets import sets_of
from tests.smoothing.simulated import AGES, GROUPS, areas, error, grouped, jobs, true_rates
from tests.support import mentioning


def estimates(schedules, alone=False, **settings):
    return best_estimates(jobs(schedules, **settings), alone)


def rates(results):
    return np.array([each.predict(AGES) for each in results])


def coverage(results, truth):
    lower, upper = (np.array([getattr(each.rates, end)[AGES] for each in results]) for end in ("lower", "upper"))
    return ((lower <= truth) & (truth <= upper)).mean()


def test_a_set_is_nearer_the_truth_than_the_model_and_finds_what_the_model_cannot():
    schedules, truth = areas(30, 8000)
    best = rates(estimates(schedules))
    model = [fit.predict(AGES) for fit in mmsdesk.fit_many(schedules, "reduced")]
    assert error(best, truth) < 0.9 * error(model, truth)
    assert np.mean(best[:, 11] / truth[:, 11]) == pytest.approx(1, abs=0.12)


@pytest.mark.parametrize("dispersion", [1, 5])
@pytest.mark.parametrize("alone", [False, True])
def test_bands_cover_the_truth_and_the_dispersion_is_found(dispersion, alone):
    schedules, truth = areas(20, 4000, dispersion=dispersion)
    results = estimates(schedules, alone)
    assert 0.9 <= coverage(results, truth) <= 0.985
    assert np.median([each.dispersion for each in results]) == pytest.approx(dispersion, rel=0.25)


@pytest.mark.parametrize("count", [1, 8])
@pytest.mark.parametrize("kind", ["counts", "rates", "migrants"])
@pytest.mark.parametrize("in_groups", [False, True])
def test_every_kind_of_data_keeps_its_total_and_comes_near_the_truth(count, kind, in_groups):
    schedules, truth = areas(count, 20_000)
    schedules = [grouped(each) if in_groups else each for each in schedules]
    if kind == "rates":
        schedules = [Schedule(each.ages, rate=each.observed, name=each.name) for each in schedules]
    elif kind == "migrants":
        schedules = [replace(each, population=None) for each in schedules]
        truth = truth / truth.sum(axis=1, keepdims=True)
    found = rates(estimates(schedules))
    assert found.sum(axis=1) == pytest.approx([each.gmr for each in schedules], rel=1e-9)
    assert error(found, truth) < 0.11


def test_missing_and_excluded_ages_are_filled_in_and_never_taken_for_zero():
    schedules, truth = areas(6, 20_000)
    gaps = {("migrants", age): np.nan for age in (0, 1, 30, 31, 32, 84)}
    schedules[0] = schedules[0].with_values(gaps | {("migrants", 50): 1e6})
    first = estimates(schedules, excluded=frozenset({AgeGroup(50, 50)}))[0]
    assert first.predict([0, 31, 50, 84]) == pytest.approx(truth[0, [0, 31, 50, 84]], rel=0.2)
    assert first.observed_ages == range(2, 84)


@pytest.mark.parametrize("keyed", [False, True])
def test_other_years_of_a_series_improve_each_year(keyed):
    random = np.random.default_rng(1)
    truth = np.repeat([true_rates(random) for _ in range(5)], 6, axis=0)
    undated, dated = [], []
    for row, true in enumerate(truth):
        area, year = "ABCDE"[row // 6], str(2010 + row % 6)
        one = Schedule(AGES, migrants=random.poisson(500 * true), population=np.full(85, 500), name=f"s{row}")
        undated.append(one)
        dated.append(replace(one, keys={"area": area, "time": year}) if keyed else replace(one, name=f"{area} {year}"))
    assert error(rates(estimates(dated)), truth) < 0.8 * error(rates(estimates(undated)), truth)


def test_a_typing_error_does_not_bend_the_rest_of_the_set():
    schedules, _ = areas(5, 5000)
    schedules = [replace(each, name=f"area {2010 + n}") for n, each in enumerate(schedules)] + areas(4, 5000, 1)[0]
    mistyped = [schedules[0].with_values({("migrants", 37): 100 * schedules[0].migrants[37]}), *schedules[1:]]
    assert rates(estimates(mistyped))[1:] == pytest.approx(rates(estimates(schedules))[1:], rel=0.03)


def test_a_typing_error_shows_at_its_own_age_only():
    (sound,), _ = areas(1, 5000)
    mistyped = sound.with_values({("migrants", 37): 10 * sound.migrants[37]})
    change = rates(estimates([mistyped]))[0] / rates(estimates([sound]))[0]
    assert change[37] > 7 and np.delete(change, 37) == pytest.approx(1, abs=0.05)


def test_a_schedule_of_quite_another_shape_is_kept_apart():
    schedules, _ = areas(5, 5000)
    for_health = Schedule(AGES, migrants=np.round(np.exp(0.08 * AGES)), population=np.full(85, 5000), name="a")
    together = rates(estimates([for_health, *schedules]))
    assert np.array_equal(together, rates([*estimates([for_health]), *estimates(schedules)]))


def test_a_spike_that_many_schedules_share_is_real():
    schedules, truth = areas(8, 3000)
    schedules = [each.with_values({("migrants", 15): 8 * each.migrants[15]}) for each in schedules]
    assert np.mean(rates(estimates(schedules))[:, 15] / truth[:, 15]) == pytest.approx(8, rel=0.2)


@pytest.mark.parametrize("count", [1, 6])
def test_the_weights_of_a_survey_are_not_taken_for_more_people(count):
    schedules, _ = areas(count, 2000)
    weighted = [replace(each, migrants=200 * each.migrants, population=200 * each.population) for each in schedules]
    assert rates(estimates(weighted)) == pytest.approx(rates(estimates(schedules)), rel=0.1)


def test_a_schedule_that_cannot_be_smoothed_says_why_and_disturbs_no_other():
    schedules, _ = areas(4, 5000)
    empty = Schedule(AGES, migrants=0 * AGES, population=AGES + 100, name="empty")
    short = Schedule([20, 21], migrants=[5, 7], population=[100, 100], name="short")
    *others, of_empty, of_short = estimates([*schedules, empty, short])
    assert of_empty.rates is None and "empty" in of_empty.message
    assert of_short.rates is None and mentioning("smoothing.too_few_ages", of_short.notes)
    assert np.array_equal(rates(others), rates(estimates(schedules)))


def test_the_order_of_the_schedules_does_not_matter_and_alone_means_alone():
    schedules, _ = areas(4, 1000)
    assert np.array_equal(rates(estimates(schedules[::-1]))[::-1], rates(estimates(schedules)))
    assert rates(estimates(schedules, alone=True))[2] == pytest.approx(rates(estimates(schedules[2:3]))[0], rel=1e-6)


def test_the_open_group_keeps_its_total_and_the_curve_bends_to_it_smoothly():
    (closed,), _ = areas(1, 20_000)
    closed = grouped(closed)
    columns = {"migrants": [*closed.migrants, 300], "population": [*closed.population, 50_000]}
    (best,) = estimates([Schedule([*GROUPS, "85+"], **columns)])
    assert np.average(best.rates.values[85:], weights=SURVIVORS[85:]) == pytest.approx(300 / 50_000)
    assert best.predict(85) / best.predict(84) < 1.4
    (shares,) = estimates([Schedule([*GROUPS, "85+"], migrants=columns["migrants"])])
    assert shares.rates.values[85:].sum() == pytest.approx(300 / sum(columns["migrants"]))
    assert shares.rates.values.sum() == pytest.approx(1)


def test_an_open_group_without_movers_does_not_give_rates_of_zero():
    (closed,), _ = areas(1, 2000)
    closed = grouped(closed)
    (best,) = estimates(
        [Schedule([*GROUPS, "85+"], migrants=[*closed.migrants, 0], population=[*closed.population, 40])]
    )
    assert best.predict(90) > 0.5 * best.predict(84) and mentioning("smoothing.thin_open_group", best.notes)


def test_a_rise_in_old_age_levels_off_past_the_data():
    true = true_rates(np.random.default_rng(0)) + 0.03 * np.exp(0.2 * (AGES - 84))
    (best,) = estimates([Schedule(AGES, migrants=np.round(1e5 * true), population=np.full(85, 1e5))])
    assert best.predict(84) < best.predict(90) < best.rates.values[85:].max() < 2 * best.predict(84)


@pytest.mark.parametrize("count", [1, 4])
def test_five_year_probabilities_give_one_year_rates(count):
    one_year = true_rates(np.random.default_rng(0), np.arange(89)) / np.where(np.arange(89) == 11, 1.6, 1)
    five_year = [1 - np.prod(1 - one_year[age : age + 5]) for age in AGES]
    schedules = [Schedule(AGES, rate=five_year, name=name) for name in "abcd"[:count]]
    assert rates(estimates(schedules, interval=5))[0] == pytest.approx(one_year[AGES], rel=0.02)


def test_arrivals_departures_and_unlike_data_form_separate_sets():
    (one,), _ = areas(1, 100)
    names = ["North arrivals", "South arrivals", "North departures in 2020", "South departures in 2020"]
    schedules = [*(replace(one, name=name) for name in names), replace(one, name="Arrivals", population=None)]
    assert sorted(sets_of(jobs(schedules))) == [[0, 1], [2, 3], [4]]
    assert sets_of(jobs([replace(one, name="Barrow in Furness"), one])) == [[0, 1]]
