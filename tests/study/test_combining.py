"""Sums of schedules count each mover once, and each person once a year."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from mmsdesk.assumptions.past import find_past
from mmsdesk.model.schedule import Schedule
from mmsdesk.model.sums import People
from mmsdesk.smoothing.sets import sets_of
from mmsdesk.study import edits
from mmsdesk.study.combining import Request, add_sums, combine, values_by_key
from mmsdesk.study.state import State

AGES = ["0-4", "5-9", "10+"]
SIZES = {"female": 100, "male": 300}


def study(*schedules):
    return edits.add_schedules(State(), schedules)


def flows():
    """Ten movers at each age. Reasons share a population, which is the same in both years."""
    keys = [{"sex": s, "reason": r, "year": y} for s, r, y in product(SIZES, ("work", "study"), ("2019", "2020"))]
    return study(
        *(
            Schedule(AGES, migrants=[10] * 3, population=[SIZES[k["sex"]]] * 3, name=" ".join(k.values()), keys=k)
            for k in keys
        )
    )


def over(state, key, **choices):
    return combine(state, state.entries, Request(key, tuple(values_by_key(state.entries)[key]), **choices))


def sum_of(*schedules, **choices):
    state = study(*(replace(each, name=f"Area {at}") for at, each in enumerate(schedules)))
    return combine(state, state.entries, Request(**choices))[0]


def ids(combined):
    return [note.id.removeprefix("combining.") for note in combined.notes]


@pytest.mark.parametrize(
    ("key", "name", "population"),
    [
        ("year", "female work 2019–2020", 200),
        ("sex", "both sexes work 2019", 400),
        ("reason", "female work + study 2019", 100),
    ],
)
def test_over_a_key(key, name, population):
    sums = over(flows(), key)
    first = sums[0].entry.schedule
    assert (len(sums), first.name, first.migrants[0], first.population[0]) == (4, name, 20, population)


def test_one_sum_of_everything_equals_the_sums_made_key_by_key():
    state = flows()
    whole = combine(state, state.entries, Request())[0].entry.schedule
    for key in ("reason", "year", "sex"):
        state = add_sums(state, over(state, key), replacing=True)
    assert (whole.migrants[0], whole.population[0]) == (80, 800)
    assert [replace(entry.schedule, keys=whole.keys) for entry in state.entries] == [whole]


def test_sums_are_never_counted_with_their_parts():
    state = add_sums(flows(), over(flows(), "sex"))
    jobs = [entry.job for entry in state.entries]
    assert [len(each.parts) for each in over(state, "sex")] == [2] * 4
    assert sorted(map(len, sets_of(jobs))) == [4, 8]
    assert len(find_past(jobs).series) == 4


def test_the_user_can_say_whose_moves_they_are():
    assert over(flows(), "reason", people=People.DIFFERENT)[0].entry.schedule.population[0] == 200
    assert ids(over(flows(), "sex", people=People.SAME)[0]) == ["populations_differ"]


def test_rates_are_weighted_by_their_populations_or_else_need_an_answer():
    low, high = Schedule(AGES, rate=[0.1] * 3), Schedule(AGES, rate=[0.3] * 3)
    weighted = sum_of(replace(low, population=[300] * 3), replace(high, population=[100] * 3))
    assert weighted.entry.schedule.rate[0] == pytest.approx(0.15)
    assert ids(sum_of(low, high)) == ["whose_rates"]
    assert sum_of(low, high, people=People.SAME).entry.schedule.rate[0] == pytest.approx(0.4)
    years = study(replace(low, name="Oslo 2019"), replace(high, name="Oslo 2020"))
    mean = combine(years, years.entries, Request())[0].entry.schedule
    assert (mean.name, mean.rate[0]) == ("Oslo 2019–2020", pytest.approx(0.2))


def test_net_migration_adds_only_to_its_like():
    net = Schedule(AGES, net=[-5, 2, 0])
    assert sum_of(net, net).entry.schedule.net.tolist() == [-10, 4, 0]
    assert ids(sum_of(net, Schedule(AGES, migrants=[1, 2, 3]))) == ["unlike_kinds"]


def test_unlike_ages_are_joined_and_gaps_stay_missing():
    fine = Schedule(["0", "1-4", "5-8", "10-14", "15+"], migrants=[1, 2, 3, 4, 5])
    total = sum_of(fine, Schedule(AGES, migrants=[10, 20, 30]))
    assert [age.label for age in total.entry.schedule.ages] == AGES and ids(total) == ["regrouped", "missing"]
    np.testing.assert_array_equal(total.entry.schedule.migrants, [13, np.nan, 39])
    rates = Schedule(fine.ages, rate=[0.1] * 5), Schedule(AGES, rate=[0.1] * 3)
    assert ids(sum_of(*rates, people=People.SAME)) == ["rates_of_unlike_ages"]


def test_a_bad_cell_stops_only_its_own_sum_until_its_age_is_left_out():
    state = flows()
    first = state.entries[0].id
    state = edits.set_cells(state, first, {("migrants", 1): -1})
    assert [each.entry is None for each in over(state, "year")] == [True, False, False, False]
    state = edits.set_cells(state, first, {("use", 1): False})
    assert [age.label for age in over(state, "year")[0].entry.settings.excluded] == ["5-9"]
