"""The yearly projection, against sums done by hand and against what must hold for any inputs."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mmsdesk.model.errors import Cancelled, InputError
from mmsdesk.projection.yearly import tables
from mmsdesk.projection.yearly.drivers import Method, drivers_of
from mmsdesk.projection.yearly.given import variants_of
from mmsdesk.projection.yearly.kinds import SEXES
from mmsdesk.projection.yearly.run import COMPONENTS, project
from mmsdesk.projection.yearly.table import InputTable

AGES = ("0", "1", "2", "3+")


def line(kind, values, region=None, sex=None, year=None, variant=None, to=None):
    return [kind, region, to, sex, year and str(year), variant, *values]


def closed(*regions):
    people = [line("population", [100, 200, 300, 400], region, sex, 2020) for region in regions for sex in SEXES]
    return [*people, line("fertility", [0, 0, 0.5, 0]), line("death_probability", [0.03, 0, 0, 0.1])]


def run(rows, years=1, ages=AGES, variant="", first_year=0, **method):
    return project(drivers_of(InputTable(ages, rows).given, years, first_year, Method(**method), variant))


def said(result):
    return " ".join(map(str, result.notes))


def test_a_year_done_by_hand():
    moves = [line("emigration_probability", [0.1, 0.2, 0, 0.5]), line("immigrants", [12, 20, 40, 60])]
    result = run([*closed("A"), *moves])
    # Each sex starts with 100, 200 and 700 at ages 1, 2 and 3+, and gets half of the immigrants.
    older = [100 - 20 + 10, 200 + 20, 700 - 320 - 0.1 * (700 - 160)]
    births = 0.5 * (200 + 220) / 2
    for sex, born in enumerate((births * 100 / 205, births * 105 / 205)):
        net = 6 - 0.1 * born
        assert result.population[1, 0, sex] == pytest.approx([born + net - 0.03 * (born + net * 2 / 3), *older])
    assert list(result.dates) == [2020, 2021]


def test_years_between_given_ones_are_interpolated_and_the_last_is_held():
    arrivals = [line("immigrants", [0, count, 0, 0], year=year) for year, count in ((2018, 0), (2022, 40), (2024, 0))]
    result = run([*closed("A"), *arrivals], years=7)
    assert result.components["immigrants"].sum(axis=(1, 2)) == pytest.approx([20, 30, 40, 20, 0, 0, 0])


def test_ages_at_the_event_are_shared_between_two_cohorts():
    rows = [*closed("A"), line("immigrants", [20, 40, 0, 80])]
    by_event = drivers_of(InputTable(AGES, rows).given, 1, method=Method("event"))
    assert by_event.immigrants.at(2020)[0].sum(axis=0) == pytest.approx([10, 30, 20, 80])
    assert by_event.mortality.at(2020)[0, 0] == pytest.approx([0.027, 0.003, 0, 0.1])
    one_input = drivers_of(InputTable(AGES, rows).given, 1, method=Method(conventions={"immigration": "event"}))
    assert one_input.mortality.at(2020)[0, 0] == pytest.approx([0.03, 0, 0, 0.1])
    assert one_input.immigrants.at(2020)[0].sum(axis=0) == pytest.approx([10, 30, 20, 80])


def test_moves_go_to_their_destination_or_through_the_pool():
    flows = run([*closed("A", "B", "C"), line("move_probability", [0, 0.1, 0, 0], "A", to="C")])
    assert flows.population[1, :, 0, 1] == pytest.approx([90, 100, 110])
    leaving = [
        line("moves_out_probability", [0, share, 0, 0], name) for name, share in (("A", 0.4), ("B", 0), ("C", 0))
    ]
    arriving = [line("moves_in", [0, count, 0, 0], name) for name, count in (("A", 0), ("B", 1), ("C", 3))]
    assert run([*closed("A", "B", "C"), *leaving, *arriving]).population[1, :, 0, 1] == pytest.approx([60, 110, 130])


def test_departures_are_cut_to_the_people_who_are_there_and_the_place_is_named():
    result = run([*closed("A"), line("net_migration", [0, -260, 0, 0])])
    assert result.population[1, 0, :, 1] == pytest.approx(0)
    assert result.components["net_given"].sum() == pytest.approx(-200)
    assert "A, females, 2020, age 1: 30.0 more people were to leave" in said(result)
    assert tables.shortfall_table({"": result}).rows == [(2020, "A", sex, "1", pytest.approx(30)) for sex in SEXES]


def test_age_groups_become_single_years_and_keep_their_totals():
    ages = ("0", "1-4", "5-9", "10+")
    rows = [line("population", [50, 400, 450, 900], "A", sex) for sex in SEXES]
    rows += [line("fertility", [None, None, 0.1, None]), line("death_probability", [0.02, 0.04, 0.05, 0.3])]
    drivers = drivers_of(InputTable(ages, [*rows, line("net_migration", [0, -40, 100, 6])]).given, 1)
    assert np.add.reduceat(drivers.population[0, 0], [0, 1, 5, 10]) == pytest.approx([50, 400, 450, 900])
    assert np.add.reduceat(drivers.net.at(0)[0].sum(axis=0), [0, 1, 5, 10]) == pytest.approx([0, -40, 100, 6])
    assert 1 - np.prod(1 - drivers.mortality.at(0)[0, 0, 1:5]) == pytest.approx(0.04)


def test_variants_share_the_rows_that_name_none():
    rows = [*closed("A"), line("immigrants", [0, 10, 0, 0], year=2020)]
    rows += [line("immigrants", [0, 30, 0, 0], year=2022, variant="High")]
    assert variants_of(list(InputTable(AGES, rows).given.values())) == ["base", "High"]
    for variant, expected in (("base", [10, 10, 10]), ("high", [10, 20, 30])):
        assert run(rows, 3, variant=variant).components["immigrants"].sum(axis=(1, 2)) == pytest.approx(expected)


def test_the_summary_of_an_even_population():
    ages = (*map(str, range(80)), "80+")
    rows = [line("population", [10] * 80 + [0], "A", sex) for sex in SEXES]
    result = run([*rows, line("fertility", [0] * 81), line("death_probability", [0] * 81)], ages=ages)
    first = {name: values[0, 0] for name, values in tables.summary(result).items()}
    assert [first[name] for name in ("population", "aged_0_14", "aged_15_64", "aged_65_plus")] == [1600, 300, 1000, 300]
    assert (first["median_age"], first["old_dependency"], first["total_dependency"]) == (40, 30, 60)


def test_progress_can_stop_the_work():
    def stop(share):
        if share >= 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        project(drivers_of(InputTable(AGES, closed("A")).given, 4), stop)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (closed("A", "B")[1:], "Population, A, females, 2020: there are no values"),
        ([*closed("A"), line("immigrants", [1] * 4, sex="male")], "Immigration, A, females: there are no values"),
        ([*closed("A"), line("immigrants", [1, None, 1, 1], "A", "male", 2020)], "A, males, 2020, age 1: the value is"),
        (
            [*closed("A"), line("emigrants", [1] * 4, sex="male"), line("emigrants", [1, 1, 1, None], sex="female")],
            "Emigration, females, age 3+: the value is missing",
        ),
        ([*closed("A"), line("immigrants", [1] * 4, year=2023)], "there are no values for 2020"),
        ([*closed("A"), line("emigration_probability", [0, 0, 1.2, 0], "A")], "A, age 2: the probability 1.2 is above"),
        (
            [*closed("A"), line("emigration_probability", [0.6] * 4), line("moves_out_probability", [0, 0.5, 0, 0])],
            "A, females, 2020, age 1: the probabilities of leaving add up to 1.1",
        ),
        ([*closed("A", "B"), *(line("immigrants", [1] * 4, name) for name in ("A", "Bee"))], "names “Bee”, which the"),
        ([*closed("A", "B"), line("immigrants", [1] * 4, "A")], "Immigration, B: there are no values"),
        ([*closed("A"), line("immigrants", [1, "n/a", 1, 1], "A")], "Immigration, A, age 1: “n/a” is not a number"),
        ([*closed("A"), line("immigrants", [1, -1, 1, 1])], "age 1: -1 is negative"),
        ([*closed("A"), line("fertility", [0] * 4)], "Fertility: it is given twice"),
        ([*closed("A", "B"), line("moves_out_probability", [0.1] * 4)], "Missing: Moves in"),
        (closed("A")[:-1], "also needs: Mortality"),
    ],
)
def test_a_fault_is_named_with_its_place(rows, message):
    with pytest.raises(InputError) as caught:
        run(rows)
    assert message in str(caught.value)


def test_a_year_that_one_place_lacks_is_named_and_names_can_be_paired():
    arrivals = [line("immigrants", [1] * 4, name, year=year) for name, year in (("a", 2020), ("a", 2021), ("Be", 2020))]
    result = run([*closed("A", "B"), *arrivals], 2, pairs={"Be": "B"})
    assert "Immigration has no values for B, females, 2021" in said(result)
    assert result.components["immigrants"].sum() == pytest.approx(16)


@st.composite
def any_inputs(draw):
    """Small populations with heavy migration, so that shortfalls and empty cells are common."""
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    regions = "ABCD"[: draw(st.integers(2, 4))]
    internal, abroad = draw(st.sampled_from(["flows", "pool", "none"])), draw(st.booleans())

    def lines(kind, low, high, years=(2020, 2023), to=None):
        return [
            line(kind, (random.uniform(low, high, 4) * (random.random(4) > 0.2)).tolist(), region, sex, year, to=to)
            for region in regions
            for sex in SEXES
            for year in years
        ]

    rows = [*lines("population", 0, 100, [2020]), *lines("fertility", 0, 1), *lines("death_probability", 0, 1)]
    if abroad:
        leaving = lines("emigrants", 0, 50) if draw(st.booleans()) else lines("emigration_probability", 0, 0.4)
        rows += [*lines("immigrants", 0, 30), *lines("net_migration", -80, 40), *leaving]
    if internal == "flows":
        rows += [each for region in regions for each in lines("move_probability", 0, 0.2, to=region)]
    elif internal == "pool":
        rows += [*lines("moves_out_probability", 0, 0.6), *lines("moves_in", 1, 9)]
    return rows


@settings(max_examples=40)
@given(any_inputs(), st.sampled_from(["reached", "event"]))
def test_people_are_conserved_moves_cancel_and_nobody_is_negative(rows, convention):
    result = run(rows, 6, convention=convention)
    totals, parts = result.population.sum(axis=-1), result.components
    assert totals[:-1] + sum(sign * parts[name] for name, sign in COMPONENTS.items()) == pytest.approx(totals[1:])
    assert parts["moves_in"].sum(axis=1) == pytest.approx(parts["moves_out"].sum(axis=1))
    assert result.population.min() >= 0
    assert min(parts[name].min() for name in ("births", "deaths", "emigrants")) > -1e-9


@settings(max_examples=20)
@given(any_inputs())
def test_regions_add_up_to_national_totals(rows):
    national = {"female": [50, 60, 70, 80], "male": [10, 20, 30, 0]}
    result = run([*rows, *(line("national_population", national[sex], sex=sex, year=2022) for sex in SEXES)], 2)
    nation, totals = result.population.sum(axis=1), result.population.sum(axis=-1)
    assert nation[2] == pytest.approx(np.array(list(national.values())))
    assert nation[1] == pytest.approx((nation[0] + nation[2]) / 2)
    change = sum(sign * result.components[name] for name, sign in COMPONENTS.items())
    assert totals[:-1] + change == pytest.approx(totals[1:])


def test_regions_with_the_same_rates_add_up_to_one_region():
    flows = [line("move_probability", [0.1, 0.3, 0.2, 0], "A", to="B")]
    doubled = [line("population", [200, 400, 600, 800], "A", sex, 2020) for sex in SEXES]
    whole = run([*doubled, *closed()], 9).population[:, 0]
    assert run([*closed("A", "B"), *flows], 9).population.sum(axis=1) == pytest.approx(whole)
