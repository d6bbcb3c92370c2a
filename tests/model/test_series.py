"""Finding the schedules that are one series over time."""

import pytest

from mmsdesk import Schedule
from mmsdesk.model.series import series_over_time, time_key


def schedule(name="x", **keys):
    return Schedule([0], rate=[0.1], name=name, keys=keys)


@pytest.mark.parametrize("times", [("2011", "2010"), ("2011/12", "2010/11"), ("2015-2020", "2010-2015")])
def test_a_key_of_years_or_periods_is_the_time(times):
    schedules = [schedule(sex=sex, when=time) for sex in "fm" for time in times]
    assert time_key(schedules) == "when"
    assert [list(each.values()) for each in series_over_time(schedules)] == [[1, 0], [3, 2]]


def test_without_keys_a_year_in_the_name_is_the_time():
    schedules = [schedule(name) for name in ("North 2011 f", "North 2010 f", "North 2010 m", "South")]
    assert series_over_time(schedules) == [{"2010": 1, "2011": 0}, {"2010": 2}, {"": 3}]


@pytest.mark.parametrize("codes", [["0114", "1904", "2021"], [f"202{n} {name}" for n, name in enumerate("ABCDE")]])
def test_area_codes_are_not_years(codes):
    assert time_key([schedule(area=code) for code in codes]) is None
