from mmsdesk.files.reading import read_text
from mmsdesk.files.views.schedules import SCHEDULES


def test_tables_side_by_side_with_different_ages_keep_their_own():
    rows = "".join(f"{age},{100 + age},,{age + 10},{200 + age}\n" for age in range(60))
    found = read_text(SCHEDULES, "age,men,,age,women\n" + rows).content
    assert [(each.ages[0].first, each.migrants[0]) for each in found] == [(0, 100), (10, 200)]


def test_a_blank_first_age_does_not_make_its_row_a_heading():
    rows = "".join(f"{r},{age if age or r == 'S' else ''},{100 + age},1000\n" for r in "NS" for age in range(60))
    reading = read_text(SCHEDULES, "region,age,migrants,population\n" + rows)
    assert [(each.name, each.ages[0].label) for each in reading.content] == [("N", "1"), ("S", "0")]
    assert "B2" in " ".join(map(str, reading.notes))
