"""A population from elsewhere, matched on keys and age. All values are invented."""

import numpy as np
import pytest

from mmsdesk.files.export.tables import write_xlsx
from mmsdesk.files.formats.sources import load_text
from mmsdesk.files.options import ImportOptions
from mmsdesk.files.progress import unwatched
from mmsdesk.files.reading import examine, read_file, read_text
from mmsdesk.files.views.schedules import SCHEDULES
from mmsdesk.model.table import Table
from tests.files.refusals import refusal_naming
from tests.support import mentioning


@pytest.fixture
def joined(tmp_path):
    def joined(migrants, population, **options):
        path = tmp_path / "people.csv"
        path.write_text(population.replace(" / ", "\n"), encoding="utf-8")
        return read_text(SCHEDULES, migrants.replace(" / ", "\n"), ImportOptions(population_file=str(path), **options))

    return joined


def table(keys, *labels, first=100):
    """A row for each label, whose first value is `first`, then one more in each row."""
    rows = [f"{label},{first + row},{first + 20},{first + 10}" for row, label in enumerate(labels)]
    return " / ".join([f"{keys},0-4,5-9,10-14", *rows])


def first_populations(reading):
    return [None if s.population is None else s.population[0] for s in reading.content]


@pytest.mark.parametrize(
    ("flows", "populations", "expected"),
    [
        (("area", "From Hill", "From Vale"), ("district", "Vale", "Hill"), [101, 100]),
        (("who", "HillMaleOut", "HillMaleIn", "ValeMaleOut"), ("who", "ValeMale", "HillMale"), [101, 101, 100]),
        (("sex", "F", "M", "Persons"), ("gender", "Total", "Males", "Females"), [102, 101, 100]),
        (("sex,year", "Males,1998", "Females,1999"), ("group", "1999 Females", "1998 Males"), [101, 100]),
        (("group", "1999 Females", "1998 Males"), ("sex,year", "Males,1998", "Females,1999"), [101, 100]),
        (("destination,origin", "Hill,Vale", "Vale,Hill"), ("area", "Hill", "Vale"), [101, 100]),
        (("area,time", "Hill,2017", "Vale,2017"), ("area,time", "Vale,mid 2018", "Hill,mid 2018"), [101, 100]),
        (("area", "Hill", "Vale"), ("area,sex", "Hill,Male", "Hill,Total", "Vale,Total"), [101, 102]),
        (("area", "North East", "North West", "North"), ("area", "East", "West", "North"), [None, None, 102]),
    ],
)
def test_keys_are_matched_by_their_values(joined, flows, populations, expected):
    reading = joined(table(*flows, first=1), table(*populations))
    assert first_populations(reading) == expected
    assert not reading.clean


@pytest.mark.parametrize(
    ("flows", "populations"),
    [
        (("who", "Male Hill", "Male Vale"), ("who", "Female Hill", "Female Vale")),
        (("area,sex", "Hill,Male", "Vale,Male"), ("area,gender", "Hill,Women", "Vale,Women")),
    ],
)
def test_one_sex_never_gets_the_population_of_the_other(joined, flows, populations):
    with refusal_naming("reading.population_matches_nothing", "people"):
        joined(table(*flows), table(*populations))


def test_names_that_do_not_match_are_listed_and_can_be_paired(joined, tmp_path):
    def unmatched(**options):
        options = ImportOptions(population_file=str(tmp_path / "people.csv"), **options)
        source = load_text(files[0].replace(" / ", "\n"), None, unwatched)
        found = examine(SCHEDULES, source, "", options).findings.unmatched
        return found.labels, found.spare

    files = table("area", "Hill", "Vale", "Town", first=1), table("place", "Hill", "Vale", "City")
    reading = joined(*files)
    assert unmatched() == (("Town",), ("City",))
    assert first_populations(reading) == [100, 101, None]
    assert mentioning("series.unmatched_in_sum", joined(*files, sum_over=("area",)).notes)
    paired = joined(*files, pairs=(("Town", "City"),))
    assert first_populations(paired) == [100, 101, 102]
    assert unmatched(pairs=(("Town", "City"),)) == ((), ())


def test_a_key_that_one_side_lacks_can_be_filtered_or_summed(joined):
    flows = table("area,triangle", "Hill,lower", "Hill,upper", first=1)
    populations = table("area,year", "Hill,2001", "Hill,2002")
    (schedule,) = joined(flows, populations, sum_over=("triangle",), where=(("year", "2002"),)).content
    assert (schedule.migrants[0], schedule.population[0]) == (3, 101)


def test_the_finer_ages_of_either_side_are_added_up(joined):
    flows = "age,migrants / 0-0,1 / 1-4,2 / 5-9,3 / 10-14,4 / 15+,5"
    reading = joined(flows, "age,population / 0-4,100 / 5-7,20 / 8-9,30 / 10-12,40 / 15-19,60 / 20+,70")
    (schedule,) = reading.content
    assert [age.label for age in schedule.ages] == ["0-4", "5-9", "10-14", "15+"]
    np.testing.assert_array_equal([schedule.migrants, schedule.population], [[3, 3, 4, 5], [100, 50, np.nan, 130]])
    assert mentioning("series.migrants_regrouped", reading.notes)
    assert mentioning("series.population_regrouped", reading.notes)


def test_the_population_can_be_another_sheet(tmp_path):
    path = tmp_path / "book.xlsx"
    sheets = {"Left": [(0, 1, 2), (1, 3, 4)], "Lived": [(0, 10, 20), (1, 30, 40)]}
    write_xlsx(path, {name: Table(("age", "Hill", "Vale"), rows) for name, rows in sheets.items()})
    schedules = read_file(SCHEDULES, path, ImportOptions(population_sheet="lived")).content
    assert {s.name: s.population.tolist() for s in schedules} == {"Hill": [10, 30], "Vale": [20, 40]}
    assert schedules[1].places.name("population", 1) == "Lived!C3"
