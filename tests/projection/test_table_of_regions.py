"""Reading a table of regions, and what is said of a bad one."""

import numpy as np
import openpyxl
import pytest
from pytest import approx

from mmsdesk.files.options import ImportOptions
from mmsdesk.files.reading import read_file
from mmsdesk.files.views.regions import REGIONS
from mmsdesk.model.errors import InputError
from mmsdesk.projection.rates import rates_of
from mmsdesk.projection.regions import RegionTable
from mmsdesk.projection.results import Results
from mmsdesk.study.plain import to_plain
from tests.files.refusals import refusal_naming
from tests.projection.systems import SOVIET, as_csv, soviet_counts, system_of, table_of
from tests.support import refusal

HEAD, *BODY = soviet_counts()


def assert_soviet(system):
    expected = system_of(SOVIET)
    assert system.ages == expected.ages
    for name in ("fertility", "mortality", "migration"):
        assert getattr(system, name) == approx(getattr(expected, name))


def edited(row, column, value):
    rows = soviet_counts()
    rows[row][HEAD.index(column)] = value
    return rows


def without_column(name):
    return [[cell for cell, heading in zip(row, HEAD, strict=True) if heading != name] for row in soviet_counts()]


def scaled(columns, factor):
    return [[cell * factor if at in columns and cell else cell for at, cell in enumerate(row)] for row in BODY]


RATES = SOVIET.splitlines()[1:]
FORMS = {
    "counts": as_csv([HEAD, *BODY]),
    "rates under the headings of counts": "\n".join([",".join(HEAD), *RATES]),
    "counts in millions": as_csv([HEAD, *scaled(range(2, 7), 1e-6)]),
    "first ages": as_csv([HEAD, *([row[0], row[1].split("-")[0].rstrip("+"), *row[2:]] for row in BODY)]),
    "sorted by age": as_csv([HEAD, *sorted(BODY, key=lambda row: row[1])]),
    "headings in words": as_csv(
        [["Area", "Age", "Population", "Live births", "Deaths", "Moves to Urban", "to rural"], *BODY]
    ),
    "headed by regions": as_csv([[*HEAD[:5], "urban", "rural"], *BODY]),
    "numbered regions": as_csv([HEAD, *BODY]).replace("urban", "1").replace("rural", "2"),
    "a title and semicolons": "Soviet Union\n\n" + as_csv([HEAD, *BODY]).replace(",", ";").replace(".", ","),
    "a name in capitals": as_csv([HEAD, *BODY]).replace("urban,10-14", "URBAN,10-14"),
    "a total of moves": as_csv([[*HEAD, "to_total"], *([*row, 7] for row in BODY)]),
    "names that end like a unit": as_csv([HEAD, *BODY]).replace("urban", "High rate"),
    "blank births": as_csv([HEAD, *([*row[:3], row[3] or "", *row[4:]] for row in BODY)]),
    "moves within": as_csv([HEAD, *([99 if cell == "" else cell for cell in row] for row in BODY)]),
    "a total region": as_csv([HEAD, *BODY, *(["Total", *row[1:5], "", ""] for row in BODY[:15])]),
    "long": as_csv(
        [["region", "age", "variable", "value"]]
        + [[*row[:2], name, cell] for row in BODY for name, cell in zip(HEAD[2:], row[2:], strict=True)]
    ),
    "infants apart": as_csv(
        [HEAD]
        + [
            [row[0], age, *(cell and cell * share for cell in row[2:])]
            for row in BODY
            for age, share in ((("0", 0.25), ("1-4", 0.75)) if row[1] == "0-4" else ((row[1], 1),))
        ]
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_rates(form):
    assert_soviet(system_of(FORMS[form]))


def test_rates_per_thousand_are_declared_by_heading_or_by_option():
    rows = [[*row[:4], 1000 * row[4] / row[2], *row[5:]] for row in BODY]
    assert_soviet(system_of(as_csv([[*HEAD[:4], "deaths per 1000", *HEAD[5:]], *rows])))
    assert_soviet(system_of(as_csv([[*HEAD[:4], "death rate", *HEAD[5:]], *rows]), ImportOptions(rate_per=1000)))


@pytest.mark.parametrize(
    ("heading", "per"), [("to {} (%)", 100), ("% to {}", 100), ("rate to {} (‰)", 1000), ("to_{} per 1000", 1000)]
)
def test_a_heading_gives_the_unit_of_moves(heading, per):
    rows = [[*row[:5], *(cell and per * cell / row[2] for cell in row[5:])] for row in BODY]
    assert_soviet(system_of(as_csv([[*HEAD[:5], *map(heading.format, ("urban", "rural"))], *rows])))


def test_an_unlikely_level_of_moves_gets_a_warning():
    assert Results(system_of(as_csv([HEAD, *scaled([5, 6], 0.001)]))).warnings[0].id == "projection.odd_migration"


def test_a_sheet_for_each_region(tmp_path):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for region in ("urban", "rural"):
        sheet = book.create_sheet(region)
        for row in [HEAD, *(row for row in BODY if row[0] == region)]:
            sheet.append(row[1:])
    book.save(tmp_path / "regions.xlsx")
    assert_soviet(rates_of(read_file(REGIONS, tmp_path / "regions.xlsx").content).system)


def test_values_that_never_change_with_age_are_not_taken_for_codes():
    rows = [[*row[:2], 1000, *((30, 10, 0, 5) if row[0] == "urban" else (40, 20, 7, 0))] for row in BODY]
    system = system_of(as_csv([HEAD, *rows]))
    assert system.mortality[3] == approx([0.01, 0.02]) and system.flow("rural", "urban") == approx(0.007)


def test_a_further_key_is_kept_or_added_up_but_never_guessed():
    text = as_csv([["sex", *HEAD], *([sex, *row] for sex in ("female", "male") for row in BODY)])
    with refusal_naming("regions.spare_key", "sex"):
        table_of(text)
    for options, times in ((ImportOptions(where=(("sex", "male"),)), 1), (ImportOptions(sum_over=("sex",)), 2)):
        system = system_of(text, options)
        assert_soviet(system)
        assert system.population[0, 0] == times * 9_876_000
    rates = "\n".join(["sex," + ",".join(HEAD), *(f"{sex},{line}" for sex in ("female", "male") for line in RATES)])
    with refusal_naming("regions.rates_added", "births"):
        table_of(rates, ImportOptions(sum_over=("sex",)))


def test_columns_are_paired_with_regions_in_either_order():
    text = as_csv([[*HEAD[:5], "to_U", "to_R"], *BODY])
    with pytest.raises(InputError, match=r"“to_U”, “to_R”.*“urban”, “rural”"):
        system_of(text)
    assert_soviet(system_of(text, ImportOptions(pairs=(("to_U", "urban"), ("rural", "R")))))


@pytest.mark.parametrize(
    ("rows", "id", "place"),
    [
        ([HEAD, *BODY[:20], *BODY[21:]], "age_lacking", "rural.*25-29"),
        ([HEAD, *BODY[:3], BODY[2], *BODY[3:]], "age_twice", "urban.*10-14"),
        ([HEAD, *(row for row in BODY if row[1] != "30-34")], "ages_leave_gap", "25-29.*35-39"),
        ([HEAD, *(row for row in BODY if row[1] != "0-4")], "late_start", "5-9"),
        ([HEAD, *(row for row in BODY if row[1] != "70+")], "no_open_group", "urban.*65-69"),
        ([HEAD, *BODY[:15]], "unknown_destination", "to_rural"),
        (without_column("to_urban"), "flow_lacking", "rural.*urban"),
        ([[*HEAD[:4], "probability of death", *HEAD[5:]], *BODY], "column_lacking", "deaths"),
        ([[*HEAD[:6], "net to rural"], *BODY], "flow_lacking", "urban.*rural"),
        (edited(5, "region", "urbn"), "lone_row", "urbn.*20-24"),
        (without_column("births"), "column_lacking", "births"),
        (edited(5, "to_rural", ""), "missing", "urban.*20-24.*to_rural"),
        (edited(5, "births", ".."), "missing", "urban.*20-24.*births"),
        (edited(30, "deaths", 0), "no_deaths", r"rural.*70\+"),
        (edited(18, "population", 0), "no_population", "rural.*10-14.*population"),
        (edited(2, "deaths", -4), "negative", "urban.*5-9.*deaths.*-4"),
        (edited(2, "deaths", "many"), "not_a_number", "urban.*5-9.*deaths.*many"),
        ([HEAD, *scaled([2], 0.001)], "rate_too_high", "“births”"),
    ],
)
def test_a_fault_is_named_with_its_place(rows, id, place):
    with refusal(f"projection.{id}") as refused:
        Results(system_of(as_csv(rows)))
    refused.match(place)


def test_a_table_of_another_kind_is_refused():
    with pytest.raises(InputError, match="has the columns region"):
        system_of(as_csv([["age", "migrants", "population"], *([row[1], 5, 100] for row in BODY[:15])]))


def test_the_blank_table_reads_back_once_it_is_filled_in():
    blank = RegionTable.blank(["urban", "rural"], 5, 70).to_table()
    assert_soviet(
        system_of(as_csv([blank.columns, *([*row[:2], *own[2:]] for row, own in zip(blank.rows, BODY, strict=True))]))
    )


def test_columns_of_moves_follow_edits_to_the_regions():
    table = table_of(as_csv([HEAD, *BODY]))
    renamed = table.with_cells({(row, 0): "town" for row in range(15)})
    assert renamed.columns[3].heading == "to_town"
    assert np.array_equal(rates_of(renamed).system.migration, rates_of(table).system.migration)
    in_two_steps = table.with_cells({(0, 0): "town"}).with_cells({(row, 0): "town" for row in range(15)})
    assert to_plain(in_two_steps) == to_plain(renamed)
    mistyped = table.with_cells({(3, 0): "urbn"})
    assert mistyped.columns[-1].heading == "to_urbn"
    assert to_plain(mistyped.with_cells({(3, 0): "urban"})) == to_plain(table)
