"""Ages and numbers as people write them."""

import math

import pytest

from mmsdesk.files.cells.age_labels import age_groups, age_label
from mmsdesk.files.cells.numbers import parse_number


@pytest.mark.parametrize(
    ("cell", "label"),
    [
        (20.0, "20"),
        ("20.0", "20"),
        ("05–09", "5-9"),
        ("5 to 9 years", "5-9"),
        ("age_20", "20"),
        ("85 +", "85+"),
        ("85 and over", "85+"),
        ("Under 1 year", "0"),
    ],
)
def test_age_labels(cell, label):
    assert age_label(cell).group.label == label


@pytest.mark.parametrize("cell", ["Total", "", 2013.0, 0.5, "-3", "9-5", "131", "Region 5", "1,000", "1.000"])
def test_what_is_not_an_age(cell):
    assert age_label(cell) is None


@pytest.mark.parametrize(
    ("labels", "groups"),
    [
        ("0 5 10 15+", "0-4 5-9 10-14 15+"),
        ("0 1 5 10", "0 1-4 5-9 10-14"),
        ("0 5 15 20", "0-4 5-9 15-19 20-24"),
        ("15 20 25 35 45", "15-19 20-24 25-34 35-44 45-54"),
        ("1 2 4 5 10", "1 2 4 5 10"),
        ("0-4 5 10", "0-4 5 10"),
    ],
)
def test_first_ages_become_groups_but_absent_years_do_not(labels, groups):
    found = age_groups([age_label(label) for label in labels.split()])
    assert [group.label for group in found] == groups.split()


@pytest.mark.parametrize("cell", ["1_000", "inf", "12 people", "1,5", "1.2.3", "-"])
def test_what_is_not_a_number(cell):
    assert math.isnan(parse_number(cell, "."))
