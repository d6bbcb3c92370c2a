"""Downloads from statistics offices, against values that were read from them by eye."""

import csv
import io
from functools import cache
from pathlib import Path

import pytest

from mmsdesk.cli.main import main
from mmsdesk.files.formats.sources import load_file
from mmsdesk.files.options import ImportOptions
from mmsdesk.files.progress import unwatched
from mmsdesk.files.reading import examine, read_file
from mmsdesk.files.views.schedules import SCHEDULES
from tests.support import mentioning, refusal

FILES = Path(__file__).parents[3] / "shared" / "files"
pytestmark = pytest.mark.skipif(not FILES.is_dir(), reason="the real files are not beside this checkout")

ICELAND = "iceland-pxweb/MAN01001.csv"
DENMARK = "denmark-statbank/f_20-29.csv"


@cache
def reading(name, population_file=None, **options):
    return read_file(
        SCHEDULES,
        FILES / name,
        ImportOptions(population_file=population_file and str(FILES / population_file), **options),
    )


def unmatched(name, population_file, **options):
    """The labels that found no population, and the population's that are left over."""
    options = ImportOptions(population_file=str(FILES / population_file), **options)
    return examine(SCHEDULES, load_file(FILES / name, None, unwatched), "", options).findings.unmatched


def at(found, age, *labels):
    """The migrants and population at an age, in the one schedule that has these labels."""
    (schedule,) = [s for s in found.content if set(labels) <= set(s.keys.values())]
    row = [group.label for group in schedule.ages].index(age)
    return schedule.migrants[row], None if schedule.population is None else schedule.population[row]


@pytest.fixture
def command(capsys):
    """The rows that `mmsdesk read` prints."""

    def command(name, *options):
        assert not main(["read", str(FILES / name), *map(str, options)])
        return list(csv.DictReader(io.StringIO(capsys.readouterr().out)))

    return command


def printed(rows, age, *labels):
    def has_labels(row):
        return set(labels) <= {row["schedule"], *list(row.values())[5:]}

    (row,) = [row for row in rows if row["age"] == age and has_labels(row)]
    return tuple(float(row[name]) for name in ("migrants", "population") if row[name]) or float(row["rate"])


def count(rows):
    return len({row["schedule"] for row in rows})


def test_alaska_single_years(command):
    rows = command("alaska-single-years/SPMMSData_AKExample.csv")
    assert (count(rows), printed(rows, "0", "AK2015")) == (6, 0.072326166)


def test_small_teaching(command):
    assert printed(command("small-teaching/CAN_mig_age.csv"), "25-29") == (66_785,)
    assert printed(command("small-teaching/rc_example.csv"), "0") == 0.1014


def test_us_states(command):
    rows = command("us-acs-states/us_state_mig.csv")
    assert (count(rows), printed(rows, "65", "florida")) == (51, (166, 7_056))


def test_ons_regions(command):
    rows = command("ons-regions/englandwales_population.csv", "--migrants", "internal_out")
    assert (count(rows), printed(rows, "19", "London", "female", "2013")) == (240, (11_251, 44_023))


def test_ons_regions_has_four_flows():
    found = reading("ons-regions/englandwales_population.csv")
    assert len(found.content) == 4 * 240
    assert at(found, "19", "London", "female", "2013", "internal_out") == (11_251, 44_023)
    assert all(name in " ".join(map(str, found.notes)) for name in ("internal_net", "international_net", "deaths"))


def test_alaska_boroughs():
    found = reading(
        "alaska-boroughs/PFDOutMigrationByAgeBySexBCA_2010to2015.csv", "alaska-boroughs/PopByAgeBySexBCA_072012.csv"
    )
    assert at(found, "20-24", "AlaskaFemaleOut") == (2_455, 25_720)
    assert not mentioning("series.unmatched", found.notes)


def test_new_zealand(command):
    population = FILES / "statsnz-infoshare/DPE403905_20240719_034147_54.csv"
    rows = command("statsnz-infoshare/ITM552114_20240719_034522_81.csv", "--population-file", population)
    assert printed(rows, "25", "Departures", "2019", "Female") == (1_894, 34_500)
    assert len(printed(rows, "90+", "Departures", "2019", "Female")) == 2


def test_eurostat_poland(command):
    rows = command("eurostat-emi2/migr_emi2.tsv", "--where", "geo=PL")
    assert printed(rows, "25", "2015", "COMPLET", "M", "PL") == (2_799,)


def test_eurostat_whole():
    assert at(reading("eurostat-emi2/migr_emi2.tsv"), "25", "2015", "COMPLET", "F", "SE") == (1_010, None)


def test_iceland(command):
    assert printed(command(ICELAND), "20", "Males", "1998", "From Westfjords", "To capital area") == (9,)


def test_iceland_with_its_population():
    found = reading(ICELAND, "iceland-pxweb/MAN02005.csv")
    assert at(found, "20", "Males", "1998", "From Westfjords", "To capital area") == (9, 71)
    left = unmatched(ICELAND, "iceland-pxweb/MAN02005.csv")
    assert left.labels == ("From capital area", "From Southwest", "From within country unknown")
    assert left.spare[:2] == ("Capital region", "Suðurnes")
    pairs = tuple(zip(left.labels[:2], left.spare[:2], strict=True))
    paired = reading(ICELAND, "iceland-pxweb/MAN02005.csv", pairs=pairs)
    assert at(paired, "0", "Males", "1998", "From capital area", "To Southwest") == (7, 1_298)


@pytest.mark.parametrize("migrants", [None, "NIM Departures"])
def test_australia(migrants):
    found = reading("abs-stat/AUS_interstate_mig.csv", "abs-stat/AUS_state_pop.csv", migrants=migrants)
    assert at(found, "20-24", "Tasmania", "Females", "NIM Departures") == (870, 15_108)
    assert at(found, "75+", "Tasmania", "Females", "NIM Departures")[1] > 0
    assert not any("NET" in schedule.name for schedule in found.content)


def test_greenland(command):
    population = FILES / "greenland/reg_popn.csv"
    rows = command("greenland/reg_emigration.csv", "--population-file", population, "--sum-over", "triangle")
    assert printed(rows, "20", "Female", "2015") == (51, 417)


def test_italy(command):
    rows = command("istat-italy/italy_data.xls", "--sheet", "migage1970-2000")
    # The sheet has ratios under the same labels further down.
    counts = [row for row in rows if row["Origin"] == "Northwest" and row.get("table", "1") == "1"]
    assert printed(counts, "0-4", "Northeast", "1970-1971") == (2_448,)


def test_florida():
    found = reading(
        "ipums-sda-florida/FLMoversByAgeAndSex_2013to2017ACSviaIPUMS.xlsx",
        migrants="Moved between states",
        population="TOTAL",
    )
    men, _, _ = found.content
    assert "Male" in men.name
    assert [age.first for age in men.ages[:66]] == list(range(66))
    assert (men.migrants[65], men.population[65]) == (4_309, 118_072)


def test_yugoslavia():
    assert at(reading("yugoslavia-1961/YU61female.csv"), "20-24", "Slovenia", "to_RYU") == (451, 62_900)


def test_denmark_has_no_ages_until_they_are_typed():
    with refusal("layouts.no_ages"):
        reading(DENMARK)
    found = reading(DENMARK, typed_ages=tuple(map(str, range(20, 30))))
    (schedule,) = [s for s in found.content if s.name.endswith("Til København Fra Frederiksberg")]
    assert (schedule.ages[1].label, schedule.migrants[1]) == ("21", 167)


def test_nomis_has_too_few_ages():
    assert mentioning("series.too_few_ages", reading("ons-nomis/nomis_2019_10_04_160309.xlsx").notes)
