from dataclasses import replace

import pytest

from mmsdesk.analysis.common import Material, Request
from mmsdesk.analysis.tables import analyse
from mmsdesk.cli.main import main
from mmsdesk.fitting.result import Job
from mmsdesk.fitting.runner import fit_all
from mmsdesk.fitting.settings import Settings
from tests.support import STANDARD, noisy_counts, tidy_rows, write_tidy


@pytest.fixture(scope="module")
def fits():
    """An early, a usual and a late peak."""
    return fit_all([Job(noisy_counts({**STANDARD, "mu2": mu2}), Settings(family="reduced")) for mu2 in (17, 20, 26)])


def material(fits, *rows):
    """Each row is the position of a fit, an area and a year."""
    made = {}
    for index, area, year in rows:
        schedule = replace(fits[index].schedule, name=f"{area} {year}", keys={"area": area, "year": year})
        made[schedule.name] = replace(fits[index], schedule=schedule)
    return Material(tuple(fit.schedule for fit in made.values()), made)


def test_a_region_that_lacks_a_year_is_compared_in_the_years_that_it_has(fits):
    rows = [(0, area, "2001") for area in "ab"] + [(2, area, "2002") for area in ("a", "b", "c")]
    table = analyse("ranking", material(fits, *rows, (1, "Total", "2002")), Request()).table
    assert table.column("area") == ["a", "b", "c"]
    assert table.column("dissimilarity_pct") == pytest.approx([0, 0, 0], abs=1e-9)


def test_the_odd_one_out_leads_by_shape_and_by_measure(fits):
    compared = material(fits, (1, "a", "2001"), (1, "b", "2001"), (0, "c", "2001"))
    shape = analyse("ranking", compared, Request()).table
    first, *rest = shape.column("dissimilarity_pct")
    assert shape.column("area")[0] == "c" and rest == pytest.approx([first / 2] * 2)
    differences = analyse("ranking", compared, Request(measure="mu2")).table.column("difference")
    assert differences == pytest.approx([-2, 1, 1], abs=0.4)


def test_periods_of_one_year_stay_apart_and_in_order(fits):
    compared = material(fits, (2, "a", "2002 M1"), (1, "a", "2001 M10"), (0, "a", "2001 M9"))
    table = analyse("trends", compared, Request(measure="x_top")).table
    assert table.columns == ("change", "2001 M9", "2001 M10", "2002 M1")
    assert table.rows[0][1:] == pytest.approx([fit.measures["x_high"] for fit in fits], abs=0.06)


def test_the_command_splits_names(tmp_path, capsys):
    rows = [row for year in (2001, 2002) for row in tidy_rows(noisy_counts(STANDARD, f"Far North {year}", seed=year))]
    path = str(write_tidy(tmp_path / "moves.csv", rows))
    assert main(["compare", path, "--table", "trends", "--split-names", "area,year", "--jobs", "1"]) == 0
    assert capsys.readouterr().out.startswith("change,2001,2002")
