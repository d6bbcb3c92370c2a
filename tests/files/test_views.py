"""Populations by age, life tables and tables of regions, through the one reader. Values are invented."""

import pytest

from mmsdesk.files.export.worksheets import write_xlsx
from mmsdesk.files.options import ImportOptions
from mmsdesk.files.reading import read_file, read_text
from mmsdesk.files.views.areas import AREAS
from mmsdesk.files.views.life_tables import LIFE_TABLE
from mmsdesk.files.views.regions import REGIONS
from mmsdesk.model.table import Table
from tests.files.refusals import refusal_naming
from tests.support import mentioning, refusal


def read(view, text, **options):
    return read_text(view, text.replace(" / ", "\n"), ImportOptions(**options))


def areas(reading):
    return {name: values.tolist() for name, values in reading.content.areas.items()}


BY_SEX = "area,sex,0-4,5-9,10+ / N,f,1,2,3 / N,m,10,20,30 / S,f,4,5,6 / S,m,4,5,6"


def test_areas_are_kept_or_added_up_by_key():
    assert areas(read(AREAS, BY_SEX, where=(("sex", "m"),))) == {"N m": [10, 20, 30], "S m": [4, 5, 6]}
    assert areas(read(AREAS, BY_SEX, sum_over=("sex",))) == {"N": [11, 22, 33], "S": [8, 10, 12]}


def test_areas_take_typed_ages_and_a_decimal_mark():
    reading = read(AREAS, "N;1.500;2.250 / S;3.000;4.000", typed_ages=("0-49", "50+"), decimal=",")
    assert [age.label for age in reading.content.ages] == ["0-49", "50+"]
    assert areas(reading) == {"N": [1500, 2250], "S": [3000, 4000]}


def test_areas_come_from_one_sheet_and_the_others_are_named(tmp_path):
    path = tmp_path / "people.xlsx"
    sheets = {name: Table(("age", "N"), [("0-4", n), ("5+", 2 * n)]) for name, n in (("old", 1), ("new", 7))}
    write_xlsx(path, sheets)
    first = read_file(AREAS, path)
    assert areas(first) == {"N": [1, 2]} and not first.clean
    assert "“new”" in str(*mentioning("reading.one_sheet", first.notes))
    assert areas(read_file(AREAS, path, ImportOptions(sheet="new"))) == {"N": [7, 14]}


@pytest.mark.parametrize("view", [AREAS, LIFE_TABLE])
@pytest.mark.parametrize("cell", ["many", ".."])
def test_a_bad_value_is_refused_with_its_cell(view, cell):
    with pytest.raises(ValueError, match="B3"):
        read(view, f"age,lx / 0,100 / 40,{cell} / 80,10")


@pytest.mark.parametrize(
    "text",
    [
        "0,100 / 1,97 / 70,60",
        "x,2020 / 0,100 / 1,97 / 70,60",
        "Life table /  / Age,Survivors / Under 1,100 / 1-69,97 / 70+,60",
        "Age,qx,lx,Lx / 0,0.03,100,98 / 1-69,0.38,97,5400 / 70+,1,60,700",
        "Age,0,1-69,70+ / l(x),100,97,60 / e(x),62,63,12",
    ],
)
def test_a_life_table_is_found_in_any_layout(text):
    reading = read(LIFE_TABLE, text)
    assert reading.content == ((0, 100), (1, 97), (70, 60))
    assert reading.clean


def test_one_of_several_life_tables_must_be_chosen():
    text = "sex,age,lx / f,0,100 / f,1-69,97 / f,70+,60 / m,0,100 / m,1-69,95 / m,70+,50"
    with refusal("reading.several_life_tables"):
        read(LIFE_TABLE, text)
    assert read(LIFE_TABLE, text, where=(("sex", "m"),)).content == ((0, 100), (1, 95), (70, 50))


EVENTS = (
    "region,age,births,deaths,to_Hill,to_Vale / Hill,0-4,0,1,,5 / Hill,5-9,7,2,,6 / Hill,10+,9,3,,7 / "
    "Vale,0-4,0,4,8, / Vale,5-9,11,5,9, / Vale,10+,12,6,10,"
)
HILL, VALE = [100, 200, 300], [400, 500, 600]


@pytest.fixture
def joined(tmp_path):
    def joined(population, events=EVENTS, **options):
        path = tmp_path / "people.csv"
        path.write_text(population.replace(" / ", "\n"), encoding="utf-8")
        return read(REGIONS, events, population_file=str(path), **options)

    return joined


def column(reading, heading):
    return list(reading.content.to_table().column(heading))


@pytest.mark.parametrize(
    ("population", "options"),
    [
        ("age,Vale,Hill / 0-4,400,100 / 5-9,500,200 / 10+,600,300", {}),
        ("place,0,5,10 / HILL,100,200,300 / VALE,400,500,600", {}),
        ("place,0,1-4,5-9,10-14,15+ / Hill,20,80,200,120,180 / Vale,90,310,500,250,350", {}),
        ("place,0-4,5-9,10+ / Hill,100,200,300 / Dale,400,500,600", {"pairs": (("Vale", "Dale"),)}),
        (
            "place,sex,0-4,5-9,10+ / Hill,f,60,90,170 / Hill,m,40,110,130 / Vale,f,1,2,3 / Vale,m,399,498,597",
            {"sum_over": ("sex",)},
        ),
    ],
)
def test_regions_take_their_population_from_another_file(joined, population, options):
    reading = joined(population, **options)
    assert column(reading, "age") == ["0-4", "5-9", "10+"] * 2
    assert column(reading, "population") == HILL + VALE
    assert column(reading, "deaths") == [1, 2, 3, 4, 5, 6]


def test_that_population_replaces_the_tables_own(tmp_path):
    head, *rows = (line.split(",") for line in EVENTS.split(" / "))
    people = [(age, *each) for age, *each in zip(("0-4", "5-9", "10+"), HILL, VALE, strict=True)]
    sheets = {
        "Events": Table((*head, "population"), [(*row, 99) for row in rows]),
        "People": Table(("age", "Hill", "Vale"), people),
    }
    write_xlsx(tmp_path / "both.xlsx", sheets)
    reading = read_file(REGIONS, tmp_path / "both.xlsx", ImportOptions(population_sheet="People"))
    assert column(reading, "population") == HILL + VALE
    assert len(reading.content.positions("population")) == 1


def test_counts_are_added_up_to_a_coarser_population_but_rates_are_not(joined):
    coarse = "age,Hill,Vale / 0-9,300,900 / 10+,300,600"
    counts = joined(coarse)
    assert (column(counts, "deaths"), column(counts, "population")) == ([3, 3, 9, 6], [300, 300, 900, 600])
    rates = joined(coarse, EVENTS.replace("deaths", "deaths per 1000"))
    assert column(rates, "population") == [None, None, 300, None, None, 600]
    assert mentioning("series.population_lacks_ages", rates.notes)


def test_a_region_never_gets_the_population_of_another(joined):
    reading = joined("place,0-4,5-9,10+ / Hill,100,200,300 / Dale,400,500,600")
    assert column(reading, "population") == [*HILL, None, None, None]
    assert "“Vale”" in str(*mentioning("series.unmatched", reading.notes))
    with refusal_naming("reading.population_matches_nothing", "people.csv"):
        joined("place,0-4,5-9,10+ / Fen,100,200,300 / Dale,400,500,600")


def test_regions_without_a_population_ask_for_one_and_a_bad_cell_is_named():
    reading = read(REGIONS, EVENTS.replace("Vale,5-9,11", "Vale,5-9,many"))
    assert mentioning("regions.lacks_population", reading.notes) and not reading.clean
    assert "C6" in str(*mentioning("cells.not_a_number", reading.notes))
