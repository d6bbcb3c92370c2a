"""Labels, markers and headings in the languages of statistics offices."""

import math

import pytest

from mmsdesk.files.cells import headings, numbers
from mmsdesk.files.cells.age_labels import age_groups, age_label, special_label, split_age
from mmsdesk.files.cells.age_repair import repairs

AGES = {
    "0": "Y_LT1|In 1st year|0: Less than 1 year old|Menos de un año|unter 1 Jahr|до 1 года|أقل من سنة|1歳未満|1세 미만",
    "25": "Y25|25: 25|25 ára|25岁|۲۵ ساله|25 let|25-vuotiaat",
    "5-9": "Y5-9|Y5T9|Aged 5 to 9|5 bis unter 10|De 5 a 9 años|5 à 9 ans|5-9 lat|от 5 до 9 лет|５～９歳|\u200f٥-٩|5-9 ปี"
    "|5-9 वर्ष|5-9 tuổi|5-9 ετών|5-9¹|5-9 (1)|5~9세|5–9 éves|5-9 yaş",
    "85+": "Y_GE85|über 85|>85|85 y más|85 ans et plus|85 anni e oltre|85 jaar of ouder|85 år og derover|85-|85 a více"
    "|85 lat i więcej|85 и старше|85 ve üzeri|85 فأكثر|85 ומעלה|85岁及以上|85세 이상|85 ปีขึ้นไป|85 tuổi trở lên|85+*"
    "|85 - Above|85+1|85 years and over 4",
    "18-19": "18 and 19 years|18 y 19 años",
    "0-9": "00--09|9 - Below|9 and under|- 9|-9 år",
}


@pytest.mark.parametrize(("cell", "age"), [(cell, age) for age, cells in AGES.items() for cell in cells.split("|")])
def test_ages(cell, age):
    assert age_label(cell).group.label == age


@pytest.mark.parametrize("cell", ["Region 5", "Q1", "Table 3", "2 rooms", "Year 5", "A10", "1:01", "45 e", "Group 2"])
def test_numbered_things_are_not_ages(cell):
    assert (age_label(cell), split_age(cell)) == (None, None)


@pytest.mark.parametrize(
    ("kind", "cells"),
    [
        ("total", "TOTAL|All ages|I alt|Ogółem|総数|المجموع|Todas las edades"),
        ("unknown", "UNK|Age not stated|Unbekannt|年齢不詳|-1 year|-1 year 7|-1"),
        (None, "85+|Region not stated|Tottori|会計課"),
    ],
)
def test_totals_and_unknown_ages(kind, cells):
    assert {special_label(cell) for cell in cells.split("|")} == {kind}


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("20 years To capital area", ("20 years", "To capital area")),
        ("Males_5_9", ("5_9", "Males")),
        ("Females, 85 and over", ("85 and over", "Females")),
        ("F25", ("25", "F")),
    ],
)
def test_fused_headings(text, parts):
    assert split_age(text) == parts


@pytest.mark.parametrize(
    ("labels", "widths", "groups"),
    [
        ("0-5 5-10 10-15 15+", None, "0-4 5-9 10-14 15+"),
        ("<6 6-15 15-18 18-25 25+", None, "0-5 6-14 15-17 18-24 25+"),
        ("00-05 05-09 10-14 15-19", None, "0-4 5-9 10-14 15-19"),
        ("Y_OPEN Y78 Y79", None, "80+ 78 79"),
        ("75-79 80-84 >85", None, "75-79 80-84 85+"),
        ("75-79 80-84 >84", None, "75-79 80-84 85+"),
        ("0 1 5", [1, 4, math.nan], "0 1-4 5+"),
    ],
)
def test_groups_follow_their_neighbours(labels, widths, groups):
    assert [group.label for group in age_groups(list(map(age_label, labels.split())), widths)] == groups.split()


@pytest.mark.parametrize(
    ("cells", "repaired"),
    [
        (["0", "4-Jan", "09-May", "Oct-14", "15-19"], {1: "1-4", 2: "5-9", 3: "10-14"}),
        (["0-4", "05.09.2020", "2014-10-01", "15-19"], {1: "5-9", 2: "10-14"}),
        (["0-4", 43960.0, 41913.0, "15-19"], {1: "5-9", 2: "10-14"}),
        (["0: Less than 1 year old", "1:01", "2:02"], {1: "1", 2: "2"}),
        (["59:59", "60: 60"], {0: "59"}),
        (["2020-01-04", "2020-05-09"], {}),
        ([4.0, 43960.0, 10.0], {}),
        (["20-24", "09-May", "30-34"], {}),
    ],
)
def test_dates_and_times_are_repaired_only_where_neighbours_agree(cells, repaired):
    assert repairs(cells) == repaired


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("2799 p", 2799),
        ("123*", 123),
        ("45 (e)", 45),
        ("12 bp", 12),
        ("3373bu", 3373),
        ("3373b", 3373),
        ("12,34,567", 1234567),
        ("١٬٢٣٤٫٥", 1234.5),
        ("٥٪", 0.05),
    ],
)
def test_numbers(cell, value):
    assert numbers.parse_number(cell, ".") == value


@pytest.mark.parametrize("cell", [":", "..", "..C", "x", "NA", "#N/A", ": c", "*", "[c]", "n.p."])
def test_markers(cell):
    assert numbers.is_missing(cell)


@pytest.mark.parametrize(
    "cell", ["12o3", "abc", "5k", "5 k", "5 bn", "5bn", "2nd", "3rd", "20s", "#DIV/0!", "=A1", "F", "–"]
)
def test_neither_number_nor_marker(cell):
    assert not numbers.is_missing(cell)
    assert not numbers.is_number(cell)


@pytest.mark.parametrize(
    ("function", "label", "answer"),
    [
        (headings.quantity_of, "Численность населения", "population"),
        (headings.quantity_of, "転出者数", "migrants"),
        (headings.names_age, "आयु वर्ग", True),
        (headings.names_net, "Wanderungssaldo", True),
        (headings.names_net, "Netherlands", False),
        (headings.names_change, "Change of address", False),
        (headings.names_width, "Age group width", True),
        (headings.names_width, "n_mig", False),
        (headings.names_other_event, "Standard error", True),
        (headings.rate_base, "Moves per 1,000 people", 1000),
        (headings.rate_base, "je 100 000 Einwohner", 100_000),
        (numbers.is_dash, "—", True),
        (numbers.flag_of, "2799 p", "p"),
    ],
)
def test_what_words_name(function, label, answer):
    assert function(label) == answer
