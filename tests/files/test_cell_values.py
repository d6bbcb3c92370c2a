"""Numbers, markers and ages whose meaning depends on the cells around them."""

import numpy as np
import pytest

from mmsdesk.files.formats.grid import make_grid
from mmsdesk.files.options import ImportOptions
from mmsdesk.files.questions import Question
from mmsdesk.files.series.cell_values import read_values
from tests.support import mentioning


def values_of(columns, separator, title="", **options):
    rows = [[title], list(columns), *zip(*columns.values(), strict=True)]
    grid = make_grid(rows, lambda cell: cell, separator=separator)
    return read_values(grid, np.arange(2, len(rows)), np.arange(len(columns)), ImportOptions(**options))


@pytest.mark.parametrize(
    ("heading", "cells", "separator", "numbers"),
    [
        ("", ["20,110", "703"], ",", [20110, 703]),
        ("", ["1,234", "0,5"], ";", [1.234, 0.5]),
        ("", ["1.234", "703"], ";", [1234, 703]),
        ("", ["1.234", "703"], ",", [1234, 703]),
        ("", ["1.234", "7.031"], ",", [1.234, 7.031]),
        ("", ["1.234", "2"], ",", [1.234, 2]),
        ("", ["1.234,5", "1 000"], ";", [1234.5, 1000]),
        ("", ["2.5%", "1e-3", "−4"], "\t", [0.025, 0.001, -4]),
        ("", ["6.590", 703.0], "", [6590, 703]),
        ("", ["6.590", 7.03], "", [6.59, 7.03]),
        ("", ["12.345", "9876"], ";", [12345, 9876]),
        ("", ["20,110", "18,576"], "\t", [20110, 18576]),
        ("rate per 1000", ["18,576", "9,120"], ",", [18.576, 9.12]),
        ("rate per 1000", ["18.576", "9.120"], ";", [18.576, 9.12]),
        ("rate per 100,000", ["1,857", "912"], ",", [1857, 912]),
        ("migrants", ["6.590", "60.000"], "\t", [6590, 60000]),
        ("migrants", ["6.590", "60.000"], "", [6590, 60000]),
        ("population (thousands)", ["6.590", "60.000"], ",", [6.59, 60]),
    ],
)
def test_the_decimal_mark_suits_the_whole_column(heading, cells, separator, numbers):
    assert values_of({heading: cells}, separator).numbers[:, 0].tolist() == numbers


def test_columns_of_one_table_may_differ():
    columns = {"migrants": ["1,204", "703"], "rate per 1000": ["18,576", "1,204"]}
    assert values_of(columns, ",").numbers.tolist() == [[1204, 18.576], [703, 1.204]]


def test_the_label_of_a_row_can_settle_the_mark(read):
    (schedule,) = read("what;age;value / Rate per 1000;0;18.576 / Rate per 1000;1;9.120").values()
    assert schedule.rate.tolist() == pytest.approx([0.018576, 0.00912])


def test_a_population_is_larger_than_its_migrants():
    columns = {"migrants": ["120", "703"], "population": ["6.590", "60.000"]}
    assert values_of(columns, ",").numbers[:, 1].tolist() == [6590, 60000]


def test_a_mark_that_nothing_settles_is_asked_about():
    columns = {"2020": ["6.590", "60.000"]}
    with pytest.raises(Question, match="A3") as asked:
        values_of(columns, "\t")
    answered = [values_of(columns, "\t", **answer.changes) for answer in asked.value.answers]
    assert [each.numbers[0, 0] for each in answered] == [6.59, 6590]
    assert values_of(columns, "\t", title="Migrants by age").numbers[0, 0] == 6590


@pytest.mark.parametrize("marker", ["N", "(X)", "<5", "-666666666", -999999999.0, "-999"])
def test_withheld_values_are_missing(marker):
    values = values_of({"migrants": ["12", marker]}, ",")
    assert np.isnan(values.numbers[1, 0])
    assert not values.unreadable.any()
    assert mentioning("cells.missing", values.notes)


def test_nines_among_other_negative_values_are_numbers():
    assert values_of({"net": ["-12", "-999"]}, ",").numbers[:, 0].tolist() == [-12, -999]
