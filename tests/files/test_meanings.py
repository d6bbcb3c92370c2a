"""What values are taken to be, in the habits of several offices. All values are invented."""

import csv
import io

import numpy as np
import pytest

from mmsdesk.files.export.tidy import schedules_table
from mmsdesk.files.notes import grouped
from mmsdesk.files.options import ImportOptions
from mmsdesk.files.questions import Question
from mmsdesk.files.reading import read_text
from mmsdesk.files.views.schedules import SCHEDULES
from mmsdesk.model.faults import faults
from mmsdesk.model.messages import Message
from mmsdesk.model.schedule import Schedule
from tests.files.test_export import as_csv
from tests.support import mentioning

AGES = [f"{first}-{first + 4}" for first in range(0, 80, 5)]
PEOPLE = np.array([521, 534, 548, 553, 571, 602, 615, 598, 577, 561, 533, 497, 452, 391, 318, 236]) * 100
MOVERS = np.array([1873, 1241, 902, 1618, 4127, 3809, 2611, 1702, 1153, 871, 702, 611, 523, 387, 262, 171])
OTHERS = MOVERS // 3 + 7
STAYERS = PEOPLE - MOVERS - OTHERS
NET = np.array([31, 12, -8, -140, -322, 85, 131, 64, 22, 9, -3, -17, -26, 14, 6, 2])
PERCENT, PER_MILLE = (MOVERS / PEOPLE * 100).round(1), (MOVERS / PEOPLE * 1000).round(1)
SHARES = (MOVERS / MOVERS.sum() * 100).round(1)
ERRORS = np.sqrt(MOVERS).round() * 3


def as_text(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


def wide(columns, title=""):
    above = [[title], []] if title else []
    return as_text([*above, ["Age", *columns], *zip(AGES, *columns.values(), strict=True)])


def long(columns, title=""):
    above = [[title], []] if title else []
    rows = [
        [area, label, age, value]
        for area in ("Arnvale", "Brindmoor")
        for label, values in columns.items()
        for age, value in zip(AGES, values, strict=True)
    ]
    return as_text([*above, ["GEO", "Indicator", "Age", "OBS_VALUE"], *rows])


def read(text, **options):
    return read_text(SCHEDULES, text, ImportOptions(**options))


def check(schedules, expected):
    """Compare the schedules of the first area with the expected quantities."""
    found = [each for each in schedules if each.keys.get("GEO", "Arnvale") == "Arnvale"]
    assert [set(each.quantities) for each in found] == [set(each) for each in expected]
    for schedule, quantities in zip(found, expected, strict=True):
        for name, values in quantities.items():
            np.testing.assert_allclose(getattr(schedule, name), values)


COUNTED = {"migrants": MOVERS, "population": PEOPLE}
BOTH = [COUNTED, {"migrants": OTHERS, "population": PEOPLE}]
CASES = {
    "stayers": (
        "",
        {"Total": PEOPLE, "Same house": STAYERS, "In county": MOVERS, "Elsewhere": OTHERS},
        BOTH,
    ),
    "stayers in an unknown language": (
        "",
        {"Oll": PEOPLE, "Aros": STAYERS, "Lleol": MOVERS, "Pell": OTHERS},
        BOTH,
    ),
    "non-migrants who moved": (
        "",
        {
            "Total - Mobility": PEOPLE,
            "Non-movers": STAYERS,
            "Non-migrants": MOVERS,
            "Migrants": OTHERS,
        },
        BOTH,
    ),
    "populations that moved and stayed": (
        "",
        {
            "Población total": PEOPLE,
            "Población que no cambió de residencia": STAYERS,
            "Población que cambió de municipio": MOVERS,
            "Población que cambió de país": OTHERS,
        },
        BOTH,
    ),
    "a total without stayers": (
        "",
        {"Total": PEOPLE, "Moved within": MOVERS, "Moved in": OTHERS},
        BOTH,
    ),
    "a total of movers": (
        "",
        {"Total": MOVERS + OTHERS, "Internal": MOVERS, "Abroad": OTHERS},
        [{"migrants": MOVERS + OTHERS}, {"migrants": MOVERS}, {"migrants": OTHERS}],
    ),
    "a large flow and a small": (
        "",
        {"Big": MOVERS * 40, "Small": OTHERS},
        [{"migrants": MOVERS * 40}, {"migrants": OTHERS}],
    ),
    "at risk": ("", {"Out": MOVERS, "Population at risk of moving": PEOPLE}, [COUNTED]),
    "margins": ("", {"Estimate": MOVERS, "Marge d'erreur": ERRORS}, [{"migrants": MOVERS}]),
    "margins by an ending": ("", {"out": MOVERS, "out_se": ERRORS}, [{"migrants": MOVERS}]),
    "margins by their size": ("", {"Estimate": MOVERS, "SE": ERRORS}, [{"migrants": MOVERS}]),
    "Sweden is no margin": (
        "",
        {"DE": MOVERS, "SE": OTHERS},
        [{"migrants": MOVERS}, {"migrants": OTHERS}],
    ),
    "Moe is no margin": (
        "",
        {"Moe - Newborough": MOVERS, "Sale MOE": ERRORS},
        [{"migrants": MOVERS}],
    ),
    "shares": ("", {"Number": MOVERS, "Percent": SHARES}, [{"migrants": MOVERS}]),
    "shares alone": ("", {"Percent of movers": SHARES}, [{"migrants": SHARES}]),
    "percentages of a total": (
        "",
        {"Total": PEOPLE, "Did not move": (100 - PERCENT).round(1), "Moved": PERCENT},
        [{"rate": PERCENT / 100, "population": PEOPLE}],
    ),
    "percentages of 100": (
        "",
        {"Total": np.full(16, 100), "Non-movers": (100 - PERCENT).round(1), "Movers": PERCENT},
        [{"rate": PERCENT / 100}],
    ),
    "thousands in a heading": (
        "",
        {"Departures": MOVERS, "Population ('000)": PEOPLE / 1000},
        [COUNTED],
    ),
    "thousands in the title": (
        "Movers, and population in thousands",
        {"Movers": MOVERS, "Population": PEOPLE / 1000},
        [COUNTED],
    ),
    "all in thousands": (
        "(Numbers in thousands)",
        {"Movers": MOVERS / 1000, "Population": PEOPLE / 1000},
        [COUNTED],
    ),
    "rates by the title": (
        "Fortzüge je 1 000 Einwohner",
        {"Männer": PER_MILLE},
        [{"rate": PER_MILLE / 1000}],
    ),
    "counts under a title with rates": (
        "Number and rate per 1,000 of movers",
        {"Men": MOVERS},
        [{"migrants": MOVERS}],
    ),
    "net by its label": ("", {"Wanderungssaldo": OTHERS}, [{"net": OTHERS}]),
    "net by its title": ("Saldo migratorio por edad", {"Hombres": OTHERS}, [{"net": OTHERS}]),
    "net by its signs": ("", {"Men": NET, "Women": OTHERS}, [{"net": NET}, {"net": OTHERS}]),
    "net with a population": (
        "",
        {"Net migration": NET, "Population": PEOPLE},
        [{"net": NET, "population": PEOPLE}],
    ),
    "net with its rate": (
        "",
        {"Net migration": NET, "Net migration rate per 1,000": NET / 50},
        [{"net": NET, "net_rate": NET / 50_000}],
    ),
    "arrivals under a title with net": (
        "Immigration, emigration and net migration",
        {"Immigration": MOVERS},
        [{"migrants": MOVERS}],
    ),
    "flows and their net": (
        "Net migration",
        {"Arrivals": MOVERS + NET, "Departures": MOVERS, "Net": NET},
        [{"migrants": MOVERS + NET}, {"migrants": MOVERS}],
    ),
    "a balance that is never negative": (
        "",
        {"NOM": OTHERS, "Arrivals": MOVERS + OTHERS, "Departures": MOVERS},
        [{"migrants": MOVERS + OTHERS}, {"migrants": MOVERS}],
    ),
    "percentages by the title": (
        "Lieu de résidence un an auparavant, en %",
        {"Effectif": PEOPLE, "Même logement": (100 - PERCENT).round(1), "Autre logement": PERCENT},
        [{"rate": PERCENT / 100, "population": PEOPLE}],
    ),
    "stayers without a total": (
        "",
        {
            "Does not apply": OTHERS,
            "Address is the same as a year ago": STAYERS,
            "Migrant": MOVERS,
        },
        [{"migrants": MOVERS}],
    ),
    "growth": ("", {"Movers": MOVERS, "Population change": OTHERS}, [{"migrants": MOVERS}]),
}


@pytest.mark.parametrize("layout", [wide, long])
@pytest.mark.parametrize("case", CASES)
def test_values_get_their_meaning(case, layout):
    title, columns, expected = CASES[case]
    check(read(layout(columns, title)).content, expected)


@pytest.mark.parametrize(
    ("text", "flag", "expected"),
    [
        (wide({"m1a": MOVERS, "p1a": PEOPLE}), "--population", [COUNTED]),
        (wide({"Movers": MOVERS, "Population": PEOPLE / 1000}), "--population-unit", [COUNTED]),
        (
            wide({"Persons": OTHERS}, "Immigration, emigration and net migration"),
            "--net",
            [{"net": OTHERS}],
        ),
    ],
)
def test_a_close_call_is_a_question_that_an_answer_settles(text, flag, expected):
    with pytest.raises(Question) as asked:
        read(text)
    readings = {
        flag in answer.flags and "1" not in answer.flags: read(text, **answer.changes) for answer in asked.value.answers
    }
    check(readings[True].content, expected)


def test_a_stray_negative_is_a_fault_of_its_cell():
    (schedule,) = read(wide({"Persons": [*MOVERS[:5], -12, *MOVERS[6:]]})).content
    assert [(fault.quantity, fault.row) for fault in faults(schedule)] == [("migrants", 5)]


def test_net_can_be_chosen_and_added_up():
    text = long({"Arrivals": MOVERS + NET, "Departures": MOVERS, "Balance": NET})
    check(read(text, net="Balance", sum_over=("GEO",)).content, [{"net": 2 * NET}])


def test_net_and_gross_schedules_read_back_from_the_tidy_table():
    schedules = (
        Schedule(AGES, name="a", keys={"sex": "f"}, migrants=MOVERS, population=PEOPLE),
        Schedule(AGES, name="b", keys={"sex": "m"}, net=OTHERS, population=PEOPLE),
        Schedule(AGES, name="c", keys={"sex": "m"}, net=NET, net_rate=NET / 1024),
        Schedule(AGES, name="d", keys={"sex": "m"}, net_rate=OTHERS / 4096),
    )
    for some in (schedules, schedules[1:], schedules[1:2], schedules[3:]):
        assert read(as_csv(schedules_table(some))).content == some


def test_a_place_is_not_set_aside_for_its_name():
    places = ["Moe", "Neto", *(f"Town {number}" for number in range(50))]
    rows = [[place, age, value] for place in places for age, value in zip(AGES, MOVERS, strict=True)]
    assert len(read(as_text([["Place", "Age", "Movers"], *rows])).content) == 52


def sparse_list(least):
    counts = np.random.default_rng(1).poisson(np.repeat(MOVERS, 5) / 700, (3, 80)) * least
    rows = [[area, age, each] for area, found in zip("ABC", counts, strict=True) for age, each in enumerate(found)]
    return as_text([["Area", "Age", "Moves"], *(row for row in rows if row[2])]), counts


def test_ages_left_out_of_a_list_of_small_counts_are_zero():
    text, counts = sparse_list(1)
    found = read(text)
    assert mentioning("series.absent_are_zero", found.notes)
    assert found.content[0].migrants[:60].tolist() == counts[0, :60].tolist()
    assert read(text, absent="missing").content[0].migrants.all()


def test_ages_left_out_of_a_list_without_small_counts_raise_a_question():
    text, counts = sparse_list(20)
    with pytest.raises(Question, match="--absent zero"):
        read(text)
    assert read(text, absent="zero").content[0].migrants[:60].tolist() == counts[0, :60].tolist()


@pytest.mark.parametrize(
    ("key", "labels", "times"),
    [
        ("year", ["2030", "2031"], 2),
        ("period", ["2030Q1", "2030Q2"], 1),
        ("year of birth", ["1990", "1991"], 1),
    ],
)
def test_a_population_counts_once_for_each_year_added(tmp_path, key, labels, times):
    (path := tmp_path / "people.csv").write_text(wide({"Population": PEOPLE}))
    rows = [[label, age, value] for label in labels for age, value in zip(AGES, MOVERS, strict=True)]
    found = read(as_text([[key, "Age", "Moves"], *rows]), population_file=str(path), sum_over=(key,))
    check(found.content, [{"migrants": 2 * MOVERS, "population": times * PEOPLE}])


def test_many_notes_of_one_kind_become_one():
    alike = [Message.warning("series.uneven_sum", key=f"key {number}") for number in range(500)]
    other = Message.note("series.totals_agree")
    *first, rest, last = grouped([*alike, other])
    assert (first, last) == (alike[:3], other)
    assert (rest.arguments["count"], rest.arguments["first"], rest.grade) == (
        497,
        alike[3],
        alike[0].grade,
    )
