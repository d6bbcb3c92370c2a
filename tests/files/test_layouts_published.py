"""One small table for each way in which statistics offices lay theirs out."""

import pytest

from mmsdesk.files.options import ImportOptions, RoleChoice
from mmsdesk.files.reading import read_text
from mmsdesk.files.views.schedules import SCHEDULES
from tests.support import mentioning, refusal


def notes(text, **options):
    return read_text(SCHEDULES, text.replace(" / ", "\n"), ImportOptions(**options)).notes


def by_keys(found):
    return {tuple(sorted(s.keys.items())): s.migrants.tolist() for s in found.values()}


@pytest.mark.parametrize(
    "text",
    [
        "Title /  / ,Males,Females / 0-4,11,44 / 5-9,22,55 / 10+,33,66 /  / Source: us",
        "age,n / Males / 0-4,11 / 5-9,22 / 10+,33 / Females / 0-4,44 / 5-9,55 / 10+,66",
        "T1 / Males / age,n / 0-4,11 / 5-9,22 / 10+,33 / Note /  / Females / age,n / 0-4,44 / 5-9,55 / 10+,66 / Note",
        "age,Males / 0-4,11 / 5-9,22 / 10+,33 /  / age,Females / 0-4,44 / 5-9,55 / 10+,66",
        "0-4 Males,0-4 Females,5-9 Males,5-9 Females,10+ Males,10+ Females / 11,44,22,55,33,66",
        "Males,,,Females,, / 0-4,5-9,10+,0-4,5-9,10+ / 11,22,33,44,55,66",
        "0-4,,5-9,,10+, / Males,Females,Males,Females,Males,Females / 11,44,22,55,33,66",
        "age,sex\\time\tn / Y0-4,Males\t11 / Y5-9,Males\t22 / Y_GE10,Males\t33 / "
        "Y0-4,Females\t44 / Y5-9,Females\t55 / Y_GE10,Females\t66",
        "SEX,sex,AGE,Age,n / 1,Males,1,0-4,11 / 1,Males,2,5-9,22 / 1,Males,3,10+,33 / "
        "2,Females,1,0-4,44 / 2,Females,2,5-9,55 / 2,Females,3,10+,66",
        ",,n / Males,0-4,11 / ,5-9,22 / ,10+,33 / Females,0-4,44 / ,5-9,55 / ,10+,66 / Updated: / "
        "0-4: May / 5-9: May / 10+: May",
        "x,n,Males,Females / 0,5,11,44 / 5,5,22,55 / 10,Inf,33,66",
        ",,n / Males,Total,66 / ,0-4,11 / ,5-9,22 / ,10+,33 / Females,Total,165 / ,0-4,44 / ,5-9,55 / ,10+,66",
    ],
)
def test_each_layout_gives_the_same_two_schedules(read, text):
    found = read(text).values()
    assert {s.keys["sex"]: s.migrants.tolist() for s in found} == {"Males": [11, 22, 33], "Females": [44, 55, 66]}
    assert [[age.label for age in s.ages] for s in found] == [["0-4", "5-9", "10+"]] * 2


def test_each_header_row_is_a_key_and_a_row_can_name_the_next(read):
    found = read(",2001,,2002, / ,Destination,,Destination, / age,N,S,N,S / 0-4,1,2,3,4 / 5+,5,6,7,8")
    assert by_keys(found)[("Destination", "N"), ("year", "2002")] == [3, 7]
    assert len(found) == 4


def test_ages_that_start_again_begin_another_table(read):
    found = read("age,n / 0-4,1 / 5-9,2 / 10+,3 /  / 0-4,4 / 5-9,5 / 10+,6")
    assert by_keys(found) == {(("table", "1"),): [1, 2, 3], (("table", "2"),): [4, 5, 6]}


def test_ages_named_above_each_block(read):
    block = "date,2011 / age,Aged {} /  / to,N,S / N,{},200 / S,300,400 /  / "
    found = read(block.format("0-15", 150) + block.format("16+", 160))
    assert by_keys(found)[("series", "N"), ("to", "N")] == [150, 160]


def test_ages_that_became_dates_are_repaired_and_shown():
    (note,) = mentioning("cells.repaired", notes("age,rate / 0-4,0.1 / 9-May,0.2 / 10-14,0.1"))
    assert all(named in str(note) for named in ("9-May", "5-9", "A3"))


@pytest.mark.parametrize(
    ("last", "dash", "said"),
    [(3, None, "dash_guessed_zero"), (0, None, "dash_guessed_missing"), (0, "zero", "dash_zero")],
)
def test_how_a_dash_was_read_is_stated(read, last, dash, said):
    text = f"age,n / 0-4,7 / 5-9,- / 10+,{last}"
    assert mentioning(f"cells.{said}", notes(text, dash=dash))
    (schedule,) = read(text, dash=dash).values()
    assert (schedule.migrants[1] == 0) == said.endswith("zero")


def test_flags_and_formulas_are_noted():
    found = notes("age,n / 0-4,7 p / 5-9,=A1 / 10+,3")
    assert "“p”" in str(*mentioning("cells.flags", found))
    assert "B3" in str(*mentioning("cells.formulas", found))


@pytest.mark.parametrize("text", ["N,2024,310,120,230 / S,2024,440,550,160", "N,S / 310,440 / 120,550 / 230,160"])
def test_ages_can_be_typed_for_a_table_that_has_none(read, text):
    with refusal("layouts.no_ages"):
        read(text)
    found = read(text, typed_ages=("20", "21", "22"))
    assert [s.migrants.tolist() for s in found.values()] == [[310, 120, 230], [440, 550, 160]]
    with refusal("layouts.typed_wrong_count"):
        read(text, typed_ages=tuple("12345"))


def test_the_roles_that_a_user_chooses_replace_the_guesses(read):
    found = read(
        "age,other,a,b,c / 0,20,1,10,7 / 1,21,2,20,8 / 2,22,3,30,9",
        column_roles=tuple(
            RoleChoice("", at, role) for at, role in enumerate(["ignored", "age", "migrants", "population", "ignored"])
        ),
        row_roles=(RoleChoice("", 3, "ignored"),),
    )
    (schedule,) = found.values()
    assert [age.first for age in schedule.ages] == [20, 21]
    assert (schedule.migrants.tolist(), schedule.population.tolist()) == ([1, 2], [10, 20])
