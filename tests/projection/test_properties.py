from dataclasses import replace

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.linalg import expm

from mmsdesk.projection import tables
from mmsdesk.projection.results import Results
from tests.projection.systems import simulated
from tests.support import refusal

seeds, regions, widths = st.integers(0, 10**6), st.integers(1, 5), st.sampled_from([1, 5])
quick = settings(max_examples=25)


def ordinary_life_table(deaths, width):
    dying = width * deaths[:-1] / (1 + width / 2 * deaths[:-1])
    alive = np.append(1, np.cumprod(1 - dying))
    return alive, np.append(width / 2 * (alive[:-1] + alive[1:]), alive[-1] / deaths[-1])


@quick
@given(seeds, regions, widths)
def test_without_migration_each_region_has_its_ordinary_life_table(seed, size, width):
    system = simulated(seed, size, width, mobility=0)
    life = Results(system).life
    for at in range(size):
        alive, years = ordinary_life_table(system.mortality[:, at], width)
        assert life.survivors[:, :, at] == approx(np.outer(alive, np.eye(size)[at]))
        assert life.person_years[:, :, at] == approx(np.outer(years, np.eye(size)[at]))


@quick
@given(seeds, regions, widths, st.sampled_from([0, 0.03]))
def test_regions_with_the_same_vital_rates_add_up_to_one_region(seed, size, width, mobility):
    one, many = simulated(seed, 1, width), simulated(seed, size, width, mobility)
    many = replace(many, fertility=np.tile(one.fertility, size), mortality=np.tile(one.mortality, size))
    whole, parts = Results(replace(one, population=many.population.sum(axis=1, keepdims=True))), Results(many)
    assert parts.life.expectancy.sum(axis=0) == approx(whole.life.expectancy.item())
    assert parts.path.sum(axis=2) == approx(whole.path[:, :, 0])
    assert parts.intrinsic_rate == approx(whole.intrinsic_rate)
    assert parts.stable.population.sum(axis=1) == approx(whole.stable.population[:, 0], rel=1e-5)


@quick
@given(seeds, regions, widths, st.sampled_from([0.01, 0.3, 1, 10]))
def test_probabilities_lie_between_0_and_1_and_sum_to_1_with_death(seed, size, width, mobility):
    system = simulated(seed, size, width, mobility)
    results = Results(system)
    life = results.life
    assert life.probabilities.min() >= 0 and life.probabilities.max() <= 1
    # The deaths by another route: the death rates times the years lived.
    deaths = np.einsum("ai,aij->aj", system.mortality, life.person_years)
    assert np.einsum("ai,aij->aj", life.dying, life.survivors) == approx(deaths)
    assert life.probabilities.sum(axis=1) + life.dying == approx(1)
    assert min(life.person_years.min(), life.survivorship.min(), results.path.min()) >= 0


@quick
@given(seeds, regions, widths, st.sampled_from([0.03, 1]))
def test_the_long_run_is_the_stable_population(seed, size, width, mobility):
    results = Results(simulated(seed, size, width, mobility), years=3000)
    *_, before, last = results.path
    assert np.log(last.sum() / before.sum()) / width == approx(results.intrinsic_rate, abs=1e-9)
    assert last == approx(results.stable.population * np.exp(3000 * results.intrinsic_rate), rel=1e-5)


@quick
@given(seeds, regions, widths, st.sampled_from([0, 0.003, 1]))
def test_zero_growth_is_where_the_projection_comes_to_rest(seed, size, width, mobility):
    system = simulated(seed, size, width, mobility)
    for factors, population in Results(system).zero_growth.values():
        adjusted = Results(replace(system, fertility=system.fertility * factors), years=5000)
        assert adjusted.intrinsic_rate == approx(0, abs=1e-12)
        if mobility:  # Without migration, a region can take far longer to dwindle.
            assert adjusted.path[-1] == approx(population, rel=1e-5)


def test_high_rates_take_the_matrix_exponential_and_say_so():
    system = simulated(1, 2, 5)
    system.migration[4] = [[0, 0.1], [0.9, 0]]
    results = Results(system)
    rates = np.diag(system.mortality[4] + [0.9, 0.1]) - system.migration[4]
    assert results.life.probabilities[4] == approx(expm(-5 * rates))
    assert results.warnings[0].id == "projection.exponential_used" and "20-24" in str(results.warnings[0])
    assert not Results(simulated(1, 2, 5)).warnings


def test_alternative_a_without_a_positive_solution_is_left_out_with_the_reason():
    system = simulated(1, 2, 5, mobility=0)
    system.migration[:3, 0, 1] = 0.1  # Most of the second region's children move to the first...
    system.mortality[:3, 0] = 0.09  # ...having missed some of its deadly childhood.
    system.mortality[0, 0] = 0.35
    report = tables.zero_growth(Results(system))
    assert np.linalg.solve(Results(system).nrr.T, [1, 1]).min() < 0
    assert set(report.table.column("alternative")) == {"B"}
    assert report.warnings[0].id == "projection.no_alternative_a"


def test_a_population_without_births_is_projected_but_has_no_stable_state():
    system = simulated(1, 2, 5)
    results = Results(replace(system, fertility=0 * system.fertility), years=100)
    assert tables.projection(results).summaries["Totals"].column("population")[-1] == 0
    with refusal("projection.no_births"):
        tables.stable(results)
