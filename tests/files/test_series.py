"""What is set aside, checked and rescaled once a table has been found. All values are invented."""

import numpy as np
import pytest

from mmsdesk.files import limits
from mmsdesk.files.formats.sources import load_text
from mmsdesk.files.options import ImportOptions
from mmsdesk.files.progress import unwatched
from mmsdesk.files.reading import examine, read_text
from mmsdesk.files.views.schedules import SCHEDULES
from mmsdesk.model.faults import faults
from tests.files.refusals import refusal_naming
from tests.support import mentioning


def reading(text, **options):
    return read_text(SCHEDULES, text.replace(" / ", "\n"), ImportOptions(**options))


def notes(text, **options):
    return reading(text, **options).notes


def findings(text, **options):
    source = load_text(text.replace(" / ", "\n"), None, unwatched)
    return examine(SCHEDULES, source, "", ImportOptions(**options)).findings


@pytest.mark.parametrize(
    ("rows", "ages"),
    [
        ("0-14,6 / 0-4,1 / 5-9,2 / 10-14,3 / 15+,9 / 15-19,4 / 20+,5", "0-4 5-9 10-14 15-19 20+"),
        ("0-4,1 / 5-9,2 / 10-14,3 / 0-11,5 / 15-64,9", "0-4 5-9 10-14 15-64"),
        ("0-0,1 / 0-4,5 / 5-9,2 / 10-14,3", "0-4 5-9 10-14"),
        ("0-4,1 / 5-9,2 / 10-14, / 15-19, / 10-19,7", "0-4 5-9 10-19"),
    ],
)
def test_one_level_of_overlapping_groups_is_kept(rows, ages):
    found = reading(f"age,migrants / {rows}")
    assert [age.label for age in found.content[0].ages] == ages.split()
    assert {note.id for note in found.notes} & {"series.broad_groups", "series.partial_groups"}
    assert not found.clean


@pytest.mark.parametrize(("clash", "complaint"), [("22-26", "model.overlapping_age"), ("20-24", "model.repeated_age")])
def test_a_true_clash_stays_a_fault(clash, complaint):
    (schedule,) = reading(f"age,migrants / 10-14,4 / 15-19,1 / 20-24,2 / {clash},3").content
    assert faults(schedule)[0].message.mentions(complaint)


@pytest.mark.parametrize(
    ("rest", "is_reported"),
    [
        ("10+,33 / Total,66", False),
        ("10+,33 / Total,67", False),
        ("10+,33 / Total,76", True),
        ("10+,33 / Unknown,10 / Total,76", False),
        ("10+, / Total,76", False),
        ("10+, / Total,26", True),
    ],
)
def test_a_total_is_checked_against_its_parts(rest, is_reported):
    assert bool(mentioning("series.totals_disagree", notes(f"age,migrants / 0-4,11 / 5-9,22 / {rest}"))) == is_reported


def test_nets_and_deaths_are_set_aside_unless_asked_for():
    text = "age,in,out,net,deaths,population / 0,5,2,3,1,50 / 1,7,3,4,2,60"
    assert [schedule.name for schedule in reading(text).content] == ["in", "out"]
    assert "“net”" in str(*mentioning("series.is_net", notes(text)))
    assert reading(text, migrants="deaths").content[0].migrants.tolist() == [1, 2]


def test_a_net_is_known_by_its_values_but_a_slip_is_not_one():
    text = "age,a,b,c / 0,15,-99,-3 / 1,17,23,-6 / 2,19,12,7 / 3,11,19,-8"
    assert [schedule.name for schedule in reading(text).content] == ["a", "b"]
    assert "“c”" in str(*mentioning("series.is_often_negative", notes(text)))


def test_deaths_alone_are_read_with_a_warning():
    assert mentioning("series.no_other_flow", notes("age,deaths / 0,5 / 1,7"))


@pytest.mark.parametrize(
    ("heading", "options", "expected"),
    [("rate per 1000", {}, 0.025), ("out", {"rate_per": 100}, 0.25), ("rate per 1000", {"rate_per": 100}, 0.25)],
)
def test_rates_per_100_or_1000(heading, options, expected):
    assert reading(f"age,{heading} / 0,25 / 1,12", **options).content[0].rate[0] == expected


def test_a_key_value_can_be_the_migrants_or_the_population():
    text = "kind,age,value / left,0,1 / left,1,2 / came,0,3 / came,1,4 / lived,0,50 / lived,1,60"
    found = reading(text, migrants="Left", population="lived")
    assert [(s.migrants.tolist(), s.population.tolist()) for s in found.content] == [([1, 2], [50, 60])]
    assert {"left", "came", "lived"} <= set(findings(text, migrants="Left", population="lived").columns)


def test_a_population_among_the_measures_serves_every_flow():
    text = "measure,0-4,5-9,10-14 / Arrivals,1,2,3 / Departures,4,5,6 / Estimated resident population,70,80,90"
    assert [schedule.population.tolist() for schedule in reading(text).content] == [[70, 80, 90]] * 2


def test_many_schedules_without_values_are_dropped_with_one_note():
    rows = [f"{area},{age},{'7' if area == 'A' else ''}" for area in "ABCDEF" for age in ("0-4", "5-9")]
    found = reading(" / ".join(["area,age,migrants", *rows]))
    assert [schedule.name for schedule in found.content] == ["A"]
    assert len(mentioning("series.blank_schedules", found.notes)) == 1


def test_too_many_schedules_are_refused_unless_filtered(monkeypatch):
    monkeypatch.setattr(limits, "MOST_SCHEDULES", 2)
    text = "area,0-4,5-9,10-14 / A,1,2,3 / B,4,5,6 / C,7,8,9"
    with refusal_naming("series.too_many", "3 .* 2 "):
        reading(text)
    found = reading(text, where=(("area", "B"),))
    np.testing.assert_array_equal(found.content[0].migrants, [4, 5, 6])
    assert findings(text, where=(("area", "B"),)).keys == {"area": ("A", "B", "C")}
    assert found.clean


def test_an_examination_keeps_its_tables_when_reading_fails():
    source = load_text("age,migrants\n0,1\n1,2", None, unwatched)
    found = examine(SCHEDULES, source, "x", ImportOptions(sum_over=("sex",)))
    assert (len(found.findings.tables), found.reading) == (1, None)
    assert (found.problem.id, found.problem.arguments["name"]) == ("names.no_key", "sex")
