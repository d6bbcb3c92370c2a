import numpy as np
import pytest

from mmsdesk.files.reading import read_text
from mmsdesk.files.views.schedules import SCHEDULES
from mmsdesk.model.faults import faults
from mmsdesk.model.schedule import Schedule
from tests.support import mentioning


def test_tidy_rows_are_grouped_by_keys_and_sorted_by_age(read):
    found = read("land,year,age,migrants,population / NA,2013,1,4,40 / NA,2013,0,3,30 / NA,2014,0,5,50")
    keys = {"land": "NA", "year": "2013"}
    assert found["NA 2013"] == Schedule([0, 1], migrants=[3, 4], population=[30, 40], name="NA 2013", keys=keys)
    assert list(found) == ["NA 2013", "NA 2014"]


def test_ages_and_numeric_keys_are_found_whatever_their_headings(read):
    rows = [f"{year},{age},{age * 7 % 3}" for year in (2001, 2002) for age in range(60)]
    found = read(" / ".join(["ár,aldur,fjöldi", *rows]))
    assert list(found) == ["2001", "2002"]
    assert found["2002"].migrants.tolist() == [age * 7 % 3 for age in range(60)]


def test_small_counts_are_not_mistaken_for_keys(read):
    random = np.random.default_rng(1)
    rows = [f"{age},{year},{random.poisson(1)},{random.poisson(1)}" for year in range(2000, 2020) for age in range(30)]
    assert len(read(" / ".join(["age,jaro,arrivals,departures", *rows]))) == 40


@pytest.mark.parametrize(
    "text",
    [
        "age,North,South / 0-4,0.1,0.3 / 5-9,0.2,0.4 / 10+,0.05,0.06",
        "Table 1 /  / ,North,South / Total,1,1 / 0-4,0.1,0.3 /  / 5-9,0.2,0.4 / 10+,0.05,0.06 / Source: us",
        ",age,North,South / 1,0,0.1,0.3 / 2,5,0.2,0.4 / 3,10+,0.05,0.06",
        "region,0-4,5-9,10+ / North,0.1,0.2,0.05 / South,0.3,0.4,0.06",
        "region;Total;0;5;10+ / North;9;0,1;0,2;0,05 / South;9;0,3;0,4;0,06",
        "region,age,rate,remark / North,0-4,.1, / North,5-9,.2,revised / North,10+,.05, / South,0-4,.3, / "
        "South,5-9,.4, / South,10+,.06,",
        "region,age,rate / North,0-4,.1 / ,5-9,.2 / ,10+,.05 / South,0-4,.3 / ,5-9,.4 / ,10+,.06",
    ],
)
def test_every_layout_gives_the_same_rates(read, text):
    found = read(text)
    assert {name: s.rate.tolist() for name, s in found.items()} == {
        "North": [0.1, 0.2, 0.05],
        "South": [0.3, 0.4, 0.06],
    }
    assert [age.label for age in found["South"].ages] == ["0-4", "5-9", "10+"]


@pytest.mark.parametrize(
    "text",
    [
        "age,North migrants,North population,South migrants,South population / 0,1,10,3,30 / 1,2,20,4,40",
        "area,measure,0,1,2+ / N,migrants,1,2, / N,population,10,20, / S,migrants,3,4, / S,population,30,40,",
        "area,age,n_mig,pop,rate / N,0,1,10,0.1 / N,1,2,20,0.1 / S,0,3,30,0.1 / S,1,4,40,0.1",
    ],
)
def test_migrants_find_their_own_population(read, text):
    found = read(text).values()
    assert [(s.migrants[1], s.population[1], s.rate) for s in found] == [(2, 20, None), (4, 40, None)]


def test_each_possible_flow_is_a_schedule_of_its_own(read):
    found = read("area,age,in,out,population / N,0,1,2,10 / N,1,3,4,20")
    assert {name: s.observed.tolist() for name, s in found.items()} == {
        "N in": [0.1, 0.15],
        "N out": [0.2, 0.2],
    }


def test_a_rate_that_disagrees_with_the_counts_is_kept_apart(read):
    found = read("age,migrants,population,rate / 0,1,10,0.5 / 1,2,20,0.7")
    assert {name: s.kind for name, s in found.items()} == {"migrants": "counts", "rate": "rates"}


def test_rows_with_the_same_label_get_distinct_names(read):
    assert list(read("area,0-4,5-9,10-14 / N,1,2,3 / N,4,5,6")) == ["N", "N (2)"]


def test_bad_cells_are_kept_and_named(read):
    (schedule,) = read("age,migrants,population / 2,-1,9 / 0,many,9 / 1,,9 / 2,3,9").values()
    assert np.isnan(schedule.migrants[:2]).all()
    assert schedule.unreadable == {("migrants", 0): "many"}
    assert [str(fault.message).split("cell ")[1][:2] for fault in faults(schedule)] == ["B3", "B2", "A5"]


def test_a_row_without_an_age_is_reported():
    (note,) = mentioning("layouts.ageless_rows", read_text(SCHEDULES, "age,rate\n0-4,0.1\nkids,0.2\n10-14,0.1").notes)
    assert "“kids”" in str(note) and "A3" in str(note)


def test_a_column_of_zeros_is_a_schedule_and_not_a_key(read):
    assert list(read("age,North,South,population / 0,1,0,10 / 1,2,0,10")) == ["North", "South"]


def test_values_that_equal_the_ages_are_not_a_repeated_header(read):
    assert list(read("area,0,5,10 / N,0,5,10 / area,0,5,10 / S,1,2,3")) == ["N", "S"]
