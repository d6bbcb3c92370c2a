import argparse
import csv
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

from mmsdesk.cli import households as command
from mmsdesk.estimation.households import TYPOLOGY, Households, family_status
from mmsdesk.estimation.survivorship import brass, with_life_expectancy
from mmsdesk.model.errors import InputError
from tests.support import refusal

STRAIGHT = [[0, 1000], [100, 0]]


def printed(capsys, *words):
    parser = argparse.ArgumentParser()
    command.add_arguments(parser)
    command.run(parser.parse_args(words))
    return list(csv.DictReader(capsys.readouterr().out.splitlines()))


def test_the_papers_brass_parameters_give_62_7_years():
    assert brass(-0.8, 1.75).life_expectancy == pytest.approx(62.7, abs=0.05)


@pytest.mark.parametrize("years", [10, 45, 69, 95])
def test_the_life_table_has_the_life_expectancy_asked_for(years):
    life = with_life_expectancy(years)
    assert quad(np.interp, 0, 100, args=tuple(life), points=life.ages)[0] == pytest.approx(years)


@pytest.mark.parametrize(
    "given", [Households(), Households(0.03, 50, 15.4, 20, 3, 0.16, 0.16), Households(-0.01, life_table=STRAIGHT)]
)
def test_the_integrals_agree_with_quadrature(given):
    ages, shares = ([0, 100], [1, 0]) if given.life_table else with_life_expectancy(given.life_expectancy)
    first = given.leaving_first

    def density(x):
        z = (x - given.leaving_mean) / given.leaving_sd + 0.805
        return math.exp(-1.145 * z - math.exp(-1.896 * z))

    whole = quad(density, -20, 200, points=[20])[0]
    assert given.leaving_sd / whole == pytest.approx(1.2813, rel=1e-3)

    def integral(weight, end=100):
        def integrand(x):
            heading = quad(density, first, x)[0] / whole if x > first else 0
            return math.exp(-given.growth * x) * np.interp(x, ages, shares) * weight(x, heading)

        return quad(integrand, 0, end, points=[age for age in (*ages, first) if age < end], limit=200)[0]

    def dependants(x, heading):
        return (1 - heading) * given.o1 * math.exp(-given.o1 * x)

    def heads(x, heading):
        return heading * given.o2 * math.exp(-given.o2 * (x - first))

    status = family_status(given)
    assert status.population.dependency == pytest.approx(integral(lambda _, g: 1 - g) / integral(lambda _, g: g))
    assert status.migrants.dependency == pytest.approx(integral(dependants) / integral(heads))
    young = (integral(dependants, 20) + integral(heads, 20)) / (integral(dependants) + integral(heads))
    assert status.migrants.total[:20].sum() == pytest.approx(young)


def test_migrant_dependency_rises_with_growth_and_with_the_mobility_ratio():
    ratios = np.reshape([family_status(Households(**case)).migrants.dependency for case in TYPOLOGY], (2, 2, 3))
    assert (np.diff(ratios, axis=0) > 0).all()
    assert (np.diff(ratios, axis=2) > 0).all()


def test_a_life_table_that_stops_early_is_continued():
    standard = brass(-0.5, 1)
    table = np.column_stack(standard)[standard.ages <= 70].tolist()
    assert family_status(Households(life_table=table)).life_expectancy == pytest.approx(standard.life_expectancy)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"growth": 3}, "estimation.percent_as_fraction"),
        ({"o2": 0}, "estimation.input_out_of_range"),
        ({"life_expectancy": math.nan}, "estimation.input_out_of_range"),
        ({"leaving_first": 25}, "estimation.leaving_ages_backwards"),
        ({"life_table": [[5, 1], [80, 0]]}, "estimation.life_table_start"),
        ({"life_table": [[0, 1], [5, 4], [80, 0]]}, "estimation.life_table_rises"),
        ({"life_table": [[0, 1], [40, 0.9]]}, "estimation.life_table_short"),
        ({"life_table": [[0, 1], [5, 0], [80, 0]]}, "estimation.no_heads"),
    ],
)
def test_impossible_inputs_get_the_reason(change, reason):
    with refusal(reason):
        family_status(replace(Households(), **change))


def test_a_late_first_age_of_leaving_gets_a_warning():
    assert not family_status(Households()).warnings
    assert family_status(Households(leaving_first=18)).warnings[0].id == "estimation.never_heads"


def test_the_command_prints_the_ratios_or_the_curves(capsys, tmp_path):
    path = tmp_path / "life.csv"
    path.write_text("age;lx\n0;1,0\n50;0,5\n100+;0\n")
    (summary,) = printed(capsys, "--life-table", str(path), "--growth", "0.03")
    curves = printed(capsys, "--life-table", str(path), "--growth", "0.03", "--curves")
    assert float(summary["life_expectancy"]) == 50
    assert sum(float(row["migrants"]) for row in curves) == pytest.approx(1)
    assert sum(float(row["migrants_heads"]) for row in curves) == pytest.approx(1 / (1 + float(summary["d_o"])))
    path.write_text("age,lx\n0,1\n50,half\n100,0\n")
    with pytest.raises(InputError, match=r"“half” in .*B3"):
        printed(capsys, "--life-table", str(path))
