"""Files with a row for each person. All data are simulated, and pandas gives the expected sums."""

import gzip

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import rdata

from mmsdesk.files import limits
from mmsdesk.files.formats import stata_spss
from mmsdesk.files.microdata.loading import load_cells
from mmsdesk.files.microdata.recognition import PersonsQuestion
from mmsdesk.files.options import ImportOptions
from mmsdesk.files.progress import unwatched
from mmsdesk.files.reading import examine
from mmsdesk.files.views.schedules import SCHEDULES
from mmsdesk.model.errors import Cancelled
from tests.files.refusals import refusal_naming
from tests.support import mentioning

RANDOM, COUNT = np.random.default_rng(0), 3000
PERSONS = pd.DataFrame(
    {
        "serial": np.arange(COUNT),
        "perwt": RANDOM.uniform(5, 50, COUNT).round(2),
        "educ": RANDOM.integers(1, 4, COUNT),
        "age": RANDOM.integers(0, 60, COUNT),
        "moved": (RANDOM.random(COUNT) < 0.2).astype(int),
    }
)
CHOICES = {"weight": "perwt", "moved": (("moved", "1"),)}
WRITERS = {
    "csv": lambda path: PERSONS.to_csv(path, index=False),
    "decimal commas": lambda path: PERSONS.to_csv(path, index=False, sep=";", decimal=",", encoding="utf-16"),
    "gzip": lambda path: path.write_bytes(gzip.compress(PERSONS.to_csv(index=False).encode())),
    "stata": lambda path: pyreadstat.write_dta(PERSONS, path),
    "spss": lambda path: pyreadstat.write_sav(PERSONS, path, row_compress=True),
    "r": lambda path: rdata.write_rds(path, PERSONS),
    "xlsx": lambda path: PERSONS.to_excel(path, index=False, engine="xlsxwriter"),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "persons.xlsx"  # The content decides the format.


def read(path, **choices):
    options = ImportOptions(**choices)
    return examine(SCHEDULES, load_cells(path, None, options, unwatched), "persons", options).accepted()


def asked(path):
    with pytest.raises(PersonsQuestion) as caught:
        read(path)
    return caught.value.answers[0]


@pytest.mark.parametrize("kind", WRITERS)
def test_persons_are_recognised_and_added_up(path, kind, monkeypatch):
    monkeypatch.setattr(stata_spss, "_CELLS_AT_ONCE", 4000)
    WRITERS[kind](path)
    assert asked(path).flags == ["--weight", "perwt", "--moved", "moved=1"]
    schedules = read(path, **CHOICES, keys=("educ",)).content
    assert [dict(each.keys) for each in schedules] == [{"educ": code} for code in "123"]
    for schedule, (_, own) in zip(schedules, PERSONS.groupby("educ"), strict=True):
        assert schedule.population == pytest.approx(own.perwt.groupby(own.age).sum())
        assert schedule.migrants == pytest.approx((own.perwt * own.moved).groupby(own.age).sum())


def test_the_limit_on_size_does_not_apply_and_the_work_can_be_cancelled(path, monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 1000)
    WRITERS["csv"](path)
    assert read(path, moved=(("moved", "1"),)).content[0].population.sum() == COUNT

    def cancel(share):
        if share > 0.06:
            raise Cancelled

    with pytest.raises(Cancelled):
        load_cells(path, None, ImportOptions(**CHOICES), cancel)


def test_labels_name_the_movers_and_unknown_answers_are_left_out(path):
    persons = PERSONS.copy()
    persons.loc[:2, "moved"], persons.loc[3:4, "age"], persons.loc[5, "perwt"] = 9, 99, None
    labels = {"moved": {0: "Same house", 1: "Other house", 9: "Unknown"}, "age": {99: "Refused"}}
    pyreadstat.write_sav(persons, path, variable_value_labels=labels)
    answer = asked(path)
    assert answer.changes["moved"] == (("moved", "Other house"),)
    for choices in (answer.changes, CHOICES):
        reading = read(path, **choices)
        assert reading.content[0].population.sum() == pytest.approx(persons.perwt[6:].sum())
        notes = mentioning("microdata.left_out", reading.notes)
        assert sorted((note.arguments["row"], note.arguments["count"]) for note in notes) == [(2, 3), (5, 2), (7, 1)]


def test_a_question_that_only_movers_answer(path):
    PERSONS.assign(moved=PERSONS.moved.map({0: "", 1: "North"})).to_csv(path, index=False)
    (schedule,) = read(path, moved=(("moved", "*"),)).content
    assert (schedule.migrants.sum(), schedule.population.sum()) == (PERSONS.moved.sum(), COUNT)
    with refusal_naming("microdata.no_such_value", "North"):
        read(path, moved=(("moved", "South"),))


def test_a_list_of_moves_has_no_population(path):
    PERSONS[["educ", "age"]].to_csv(path, index=False)
    (schedule,) = read(path, **asked(path).changes).content
    assert schedule.migrants.sum() == COUNT and schedule.population is None


@pytest.mark.parametrize("heading", ["movers", "n", "OBS_VALUE", "xyz"])
@pytest.mark.parametrize("order", [["educ", "age"], ["age", "educ"], ["serial"]])
@pytest.mark.parametrize("more", [{}, {"weight": np.linspace(1, 2, 180), "household": "single"}])
def test_a_table_is_not_taken_for_persons(path, heading, order, more):
    table = PERSONS.groupby(["educ", "age"], as_index=False).agg(serial=("serial", "min"), count=("moved", "sum"))
    table = table.sort_values(order).drop(columns="serial").rename(columns={"count": heading})
    table.assign(**more).to_csv(path, index=False)
    assert load_cells(path, None, ImportOptions(), unwatched).grids[0].codes.shape[0] == 1 + len(table)


@pytest.mark.parametrize("age", [None, "AGEP"])
def test_thin_groups_keep_their_keys_and_single_years(path, age):
    persons = PERSONS[:400].assign(district=PERSONS.serial % 20 + 1).rename(columns={"age": "AGEP"})
    persons.to_csv(path, index=False)
    schedules = read(path, **CHOICES, age=age, keys=("district",)).content
    assert [dict(each.keys) for each in schedules] == [{"district": str(code)} for code in range(1, 21)]
    assert {group.end - group.first for each in schedules for group in each.ages} == {1}
    totals = [np.nansum(each.population) for each in schedules]
    assert totals == pytest.approx(persons.groupby("district").perwt.sum())
