import numpy as np
import pytest

from mmsdesk.files.options import ImportOptions
from mmsdesk.files.reading import read_text
from mmsdesk.files.views.schedules import SCHEDULES
from tests.files.refusals import refusal_naming
from tests.support import mentioning, refusal

BY_SEX = "area,sex,age,migrants,population / N,f,0,1,10 / N,f,1,2,20 / N,m,0,3,30 / N,m,1,,40 / S,f,0,5,50 / W,f,0,6,60"


def test_where_takes_any_value_of_one_key_and_all_of_several(read):
    assert list(read(BY_SEX, where=((" AREA", "n "), ("area", "S"), ("sex", "F")))) == ["N f", "S f"]


def test_a_sum_is_missing_where_a_part_is(read):
    north = read(BY_SEX, sum_over=("Sex",))["N"]
    np.testing.assert_array_equal([north.migrants, north.population], [[4, np.nan], [40, 60]])


def test_a_sum_counts_neither_a_total_nor_a_shared_population_twice(read):
    text = "to,age,migrants,population / A,0,1,10 / B,0,2,10 / Total,0,3,10"
    (schedule,) = read(text, sum_over=("to",)).values()
    assert (schedule.migrants[0], schedule.population[0]) == (3, 10)


def test_columns_can_be_named(read):
    found = read("k,t,a,b,c / N,7,1,2,30 / N,8,3,4,50", age="T", migrants=" b", population="C")
    assert list(found) == ["N"]
    assert (found["N"].ages[0].first, found["N"].migrants.tolist(), found["N"].population.tolist()) == (
        7,
        [2, 4],
        [30, 50],
    )
    assert read("age,a,b / 0,12,3 / 1,14,4", rate="a")["pasted"].rate.tolist() == [12, 14]


@pytest.mark.parametrize(
    ("options", "id", "named"),
    [
        ({"age": "x"}, "layouts.no_heading", "“x”.*“age”"),
        ({"migrants": "x"}, "names.no_values", "“x”.*“migrants”"),
        ({"where": (("x", "N"),)}, "names.no_key", "“x”.*“area”, “sex”"),
        ({"where": (("area", "x"),)}, "names.no_value", "“x”.*“N”, “S”, “W”"),
        ({"where": (("area", "S"), ("sex", "m"))}, "series.none_selected", "area=S.*sex=m"),
        ({"sum_over": ("x",)}, "names.no_key", "“x”.*“area”, “sex”"),
        ({"sheet": "x"}, "formats.no_sheets", "“x”"),
    ],
)
def test_an_unknown_name_lists_the_choices(read, options, id, named):
    with refusal_naming(id, named):
        read(BY_SEX, **options)


def test_a_population_file_is_matched_on_shared_keys_and_age(read, tmp_path):
    path = tmp_path / "people.csv"
    path.write_text("Age,AREA,count\n1,n,20\n0,n,10\n0,s,30\n1,s,40\n2,s,50")
    found = read("area,to,age,count / S,A,0,1 / S,A,1,2 / N,B,0,3 / N,B,1,4", population_file=str(path))
    assert [s.population.tolist() for s in found.values()] == [[30, 40], [10, 20]]
    assert found["N B"].places.name("population", 0) == "[people.csv]!C3"
    with refusal("series.several_populations"):
        read("age,count / 0,1 / 1,2", population_file=str(path))
    with refusal_naming("reading.population_matches_nothing", "people"):
        read("area,age,count / W,0,1 / W,1,2", population_file=str(path))


def test_migrants_who_outnumber_their_population_are_remarked_on():
    text = "age,migrants,population\n" + "".join(f"{age},900,{30 + age}\n" for age in range(20))
    assert mentioning("series.outnumbered", read_text(SCHEDULES, text, ImportOptions(population_unit=1)).notes)


def test_ages_may_be_written_with_an_exponent():
    (schedule,) = read_text(
        SCHEDULES, "age,rate\n" + "".join(f"{age:.6e},{0.01 + age / 1e4:.6e}\n" for age in range(12))
    ).content
    assert [age.label for age in schedule.ages] == list(map(str, range(12)))
