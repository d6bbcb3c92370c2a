"""Invented tables in the habits of offices' downloads, and the questions that doubtful ones raise."""

import numpy as np
import pytest

from mmsdesk.files.formats.sources import load_text
from mmsdesk.files.options import NO_OPTIONS, ImportOptions
from mmsdesk.files.progress import unwatched
from mmsdesk.files.questions import Question
from mmsdesk.files.reading import read_text
from mmsdesk.files.series.gathering import detect_tables, gather_values
from mmsdesk.files.views.schedules import SCHEDULES
from tests.support import mentioning, refusal

MEN = [105, 70, 47, 64, 147, 159, 100, 67, 42, 31, 21, 17, 14, 12, 11, 9]
MOVES = {"Men": MEN, "Women": [count + 3 for count in MEN]}
FIRSTS = range(0, 80, 5)
AGES = [f"{first}-{first + 4}" for first in FIRSTS]


def rows(form, by_age=False):
    """A line for each sex and age."""
    cells = [(at, sex) for sex in MOVES for at in range(16)]
    return "".join(
        form.format(sex=sex, s=sex[0], age=AGES[at], a=5 * at, z=5 * at + 4, n=MOVES[sex][at], i=index + 1) + "\n"
        for index, (at, sex) in enumerate(sorted(cells) if by_age else cells)
    )


def wide(form, span=range(16)):
    """A line for each age."""
    return "".join(
        form.format(age=AGES[at], m=MEN[at], w=MEN[at] + 3, old=AGES[at - 8], om=MEN[at - 8], ow=MEN[at - 8] + 3) + "\n"
        for at in span
    )


def across(heading, cell="{}", sexes=MOVES):
    heads = ",".join(heading.format(a=first, z=first + 4) for first in FIRSTS)
    return heads, *(",".join(map(cell.format, MOVES[sex])) for sex in sexes)


def block(sex):
    return "".join(f"{age},{count}\n" for age, count in zip(AGES, MOVES[sex], strict=True))


HABITS = {
    "SDMX attributes": "DATAFLOW,LAST UPDATE,sex,age,OBS_VALUE,OBS_FLAG,DECIMALS\n"
    + rows("XX:MOVES(1.0),01/02/31 23:00:00,{sex},Y{a}-{z},{n},p,0"),
    "vectors and coordinates": "Sex,Age group,SCALAR_ID,VECTOR,COORDINATE,VALUE,STATUS,DECIMALS\n"
    + rows("{sex},{a} to {z} years,0,v10{i},1.{i},{n},,0"),
    "codes beside labels": "2_code;2_label;3_code;3_label;value;value_q\n"
    + rows("GES{s};{sex};ALT{a:03}B{z};{a} bis {z} Jahre;{n};e"),
    "remarks": "Sex,Age,Movers,Remarks\n" + rows("{sex},{age},{n},Provisional figures"),
    "a sentence in every row": "Sex,Age,Movers,Basis\n" + rows("{sex},{age},{n},As counted on the first day."),
    "first and last ages": "sex,age_from,age_to,movers\n" + rows("{sex},{a},{z},{n}"),
    "age written once": "Age,Sex,Movers\n" + wide("{age},Men,{m}\n,Women,{w}"),
    "age on a line of its own": "Age,Sex,Movers\n" + wide("{age},,\n,Men,{m}\n,Women,{w}"),
    "sexes under each age": ",Movers\n" + wide("{age},\n  Men,{m}\n  Women,{w}"),
    "a total heads each run": f"Age,Movers\nMen,{sum(MEN)}\n{block('Men')}Women,{sum(MEN) + 48}\n{block('Women')}",
    "two halves": "Age,Men,Women,,Age,Men,Women\n" + wide("{age},{m},{w},,{old},{om},{ow}", range(8)),
    "side by side": "Men,,,Women,\nAge,Movers,,Age,Movers\n" + wide("{age},{m},,{age},{w}"),
    "numbered columns": "Age,Men,Women,Notes\n1,2,3,4\n" + wide("{age},{m},{w},"),
    "flags with no heading": "Age,Men,,Women,\n" + wide("{age},{m},p,{w},"),
    "flags across": "Sex,{}\nMen,{}\nWomen,{}\n".format(*across("{a}-{z},", "{},e")),
    "footnotes": "Age group 1,Men 2,Women\n" + wide("{age},{m},{w}") + "1,At the move.\n2,With boys.\n",
    "codes of groups": "sex,{}\nMen,{}\nWomen,{}\n".format(*across("mig{a}_{z}")),
    "codes of four digits": "sex,{}\nMen,{}\nWomen,{}\n".format(*across("mig{a:02}{z:02}")),
    "paths": "sex,{}\nMen,{}\nWomen,{}\n".format(*across("Estimate!!Total:!!Movers:!!{a} to {z} years")),
    "codes over labels": "id,{}\nsex,{}\nMen,{}\nWomen,{}\n".format(
        *across("T1_{a:03}E", sexes=()), *across("{a}-{z}")
    ),
    "two halves with no heading": ",Men,Women,,Men,Women\n" + wide("{age},{m},{w},{old},{om},{ow}", range(8)),
    "sexes in the corners": "Men,Movers,,Women,Movers\n" + wide("{age},{m},,{age},{w}"),
    "ages amid codes": "{},{}\n{},{}\n".format(*across("Age_{a}_{z}_Men", sexes=()), *across("Age_{a}_{z}_Women")),
    "margins": "Age,Men,MOE,Women,MOE\n" + wide("{age},{m},±9,{w},±{m}"),
    "a total by another name": "sex,Everyone,{}\nMen,916,{}\nWomen,964,{}\n".format(*across("{a}-{z}")),
    "a total left blank": "Sex,Age,Movers\nMen,All ages,916\nWomen,All ages,\n" + rows("{sex},{age},{n}"),
    "area codes": "Zone,Sex,Age,Movers\n" + rows("0,{sex},{age},{n}"),
}


@pytest.mark.parametrize("habit", HABITS)
def test_each_habit_gives_the_same_two_schedules(habit):
    reading = read_text(SCHEDULES, HABITS[habit])
    assert len(reading.content) == 2
    for schedule, (sex, moves) in zip(reading.content, MOVES.items(), strict=True):
        assert schedule.name.removeprefix("0 ") == sex
        assert schedule.migrants.tolist() == moves
        assert [age.label for age in schedule.ages] == AGES
    assert reading.clean


def values(text):
    tables, notes = detect_tables(load_text(text, None, unwatched).grids, lambda _: NO_OPTIONS, unwatched)
    return gather_values(tables, notes, NO_OPTIONS, unwatched).series


def test_values_keep_their_cells():
    men, _ = values(HABITS["two halves"])
    assert [men.cell(row)[-2:] for row in (0, 7, 8)] == ["B2", "B9", "F2"]


def test_the_title_has_what_is_said_of_all_the_values():
    text = "Moves by age\nIn thousands\n\nSex,Age,Value,Note\n" + rows("{sex},{age},{n},Rounded")
    assert {series.title for series in values(text)} == {"Moves by age\nIn thousands\nRounded"}


def test_a_caption_is_not_the_title_of_other_blocks():
    text = f"Moves\nAge,Value\nNet\n{block('Men')}Out\n{block('Women')}"
    assert {series.title for series in values(text)} == {"Moves"}


@pytest.mark.parametrize(("heading", "start", "step"), [("Born in", 2030, -1), ("cat01_code", 201, 1)])
def test_numbers_that_follow_from_the_age_are_not_values(heading, start, step):
    lines = "".join(f"{start + step * age},{age},{MEN[age // 5]}\n" for age in range(80))
    assert [series.heading for series in values(f"{heading},Age,Movers\n{lines}")] == ["Movers"]


def test_numbered_labels_keep_their_numbers_beside_footnotes():
    text = "Age,Zone 1,Zone 2\n" + wide("{age},{m},{w}") + "1,At the move.\n2,With boys.\n"
    assert [each.name for each in read_text(SCHEDULES, text).content] == ["Zone 1", "Zone 2"]


def test_a_status_that_tells_rows_apart_is_a_key():
    text = "Status,Age,Movers\n" + rows("{sex},{age},{n}")
    assert [each.name for each in read_text(SCHEDULES, text).content] == ["Men", "Women"]


def answers(text):
    """The readings that the file's question offers, by their options."""
    with pytest.raises(Question) as asked:
        read_text(SCHEDULES, text)
    return {
        " ".join(answer.flags): read_text(SCHEDULES, text, answer.applied_to(NO_OPTIONS)).content
        for answer in asked.value.answers
    }


def test_numbered_groups_are_asked_about():
    found = answers("Age,Movers\n" + "".join(f"{at + 1},{count}\n" for at, count in enumerate(MEN)))
    assert {flags: schedule.ages[-1].label for flags, (schedule,) in found.items()} == {
        "--age Age": "16",
        "--layout five-year-groups": "75+",
    }


def crossed(value):
    return "p,q,movers\n" + "".join(f"{p},{q},{value(p, q)}\n" for p in range(45) for q in range(45))


def test_the_values_are_smooth_along_the_ages():
    sizes = np.random.default_rng(0).integers(1, 50, 45)
    first = read_text(SCHEDULES, crossed(lambda p, q: sizes[p] * (100 - q))).content[0]
    assert first.keys == {"p": "0"}


def test_two_columns_that_are_equally_like_ages_are_asked_about():
    assert answers(crossed(lambda p, q: 200 - p - q)).keys() == {"--age p", "--age q"}


def test_a_list_of_numbered_areas_is_not_taken_on_trust():
    sizes = np.random.default_rng(0).integers(200, 9000, 47)
    assert list(answers("nr,movers\n" + "".join(f"{at + 1},{size}\n" for at, size in enumerate(sizes)))) == ["--age nr"]


def test_variables_numbered_up_to_six_are_not_ages():
    names = [f"{flow}_n{kind}_{number}" for flow in ("inflow", "outflow") for kind in (1, 2) for number in range(7)]
    with refusal("layouts.no_ages"):
        read_text(SCHEDULES, f"state,{','.join(names)}\nNorth,{','.join(str(900 + 7 * at) for at in range(28))}\n")


def test_codes_are_not_taken_for_ages_that_cannot_be_read():
    lines = "".join(f"{zone},{age},{50 + zone}\n" for zone in range(30) for age in ("young", "grown", "elderly"))
    with refusal("layouts.heading_without_ages"):
        read_text(SCHEDULES, "clave,edad,movers\n" + lines)


@pytest.mark.parametrize("numbers", [range(1, 60), range(10, 24)])
def test_numbered_variables_are_not_ages(numbers):
    heads, cells = (",".join(form.format(n) for n in numbers) for form in ("v{}", "7{:03}"))
    with refusal("layouts.no_ages"):
        read_text(SCHEDULES, f"area,{heads}\nNorth,{cells}\nSouth,{cells}\n")


def test_many_unreadable_ages_are_asked_about():
    lines = [f"{age if at < 8 else age + ' xq'},{MEN[at]}\n" for at, age in enumerate(AGES)]
    ((schedule,),) = answers("Age,Movers\n" + "".join(lines)).values()
    assert len(schedule.ages) == 8


def test_numbers_outside_the_table_are_mentioned():
    text = "North,31,52\nSouth,43,64\n\nAge,Men,Women\n" + wide("{age},{m},{w}")
    assert "A1" in str(*mentioning("layouts.rows_outside", read_text(SCHEDULES, text).notes))


def test_an_unknown_reading_is_refused():
    with refusal("layouts.no_such_layout"):
        read_text(SCHEDULES, HABITS["remarks"], ImportOptions(layout="sideways"))
