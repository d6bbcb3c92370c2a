"""Simulated schedules, published with random habits, are read rightly or asked about.

Set EXAMPLES to try more than the usual number.
"""

import math
import os

import pytest

from mmsdesk.files.options import NO_OPTIONS
from mmsdesk.files.questions import Question
from mmsdesk.files.reading import read_file
from mmsdesk.files.views.schedules import SCHEDULES
from mmsdesk.model.errors import InputError
from tests.files.publishing import Habits, Publication, random_habits

EXAMPLES = int(os.environ.get("EXAMPLES", "120"))
RIGHT, ASKED = "right", "asked"
# Habits that are hard in combination, and too rare to leave to the draw.
HARD_CASES = [
    Habits(seed=586, keys=("region",), across=("age", "measure"), code_column=True, title=True),
    Habits(seed=295, across=("age", "measure"), width=1, flags="column"),
    Habits(seed=1, keys=("year",), age_first=True, written_once=True),
    Habits(seed=95, flags="column", marker="x"),
    Habits(seed=382, across=("measure", "age"), flags="column", marker="N"),
    Habits(seed=278, measures=("migrants", "population"), across=("age", "measure"), written_once=True, flags="column"),
]


def agrees(schedule, keys, values, ages):
    """Tell whether a schedule has these labels, ages and numbers."""
    labels = " ".join(schedule.keys.values())
    if list(schedule.ages) != ages or not all(f" {key} " in f" {labels} " for key in keys):
        return False
    if (schedule.population is not None) != ("population" in values):
        return False
    for measure, by_age in values.items():
        found, base = getattr(schedule, measure), 1000 if measure == "rate" else 1
        if found is None or not all(
            math.isnan(number) if by_age[age] is None else math.isclose(number * base, by_age[age])
            for number, age in zip(found, ages, strict=True)
        ):
            return False
    return not schedule.unreadable


def judged(table, path, options):
    """Return RIGHT, or what is wrong. Totals over both sexes may be kept or set aside."""
    try:
        left = list(read_file(SCHEDULES, path, options).content)
    except Question as question:
        choices = {answer.applied_to(options) for answer in question.answers} - {options}
        if any(judged(table, path, each) in (RIGHT, ASKED) for each in choices):
            return ASKED
        return f"no answer is right: {question}"
    except InputError as error:
        return f"refused: {error}"
    for keys, values in (table.schedules | table.totals).items():
        match = next((each for each in left if agrees(each, keys, values, table.ages)), None)
        if match is not None:
            left.remove(match)
        elif keys in table.schedules:
            return f"misread: {keys} is not among {[each.name for each in left[:4]]}"
    return f"invented: {[each.name for each in left[:4]]}" if left else RIGHT


def outcome(habits, folder):
    table = Publication(habits)
    return judged(table, table.save(folder), NO_OPTIONS)


def smallest(habits, folder):
    """Drop every habit that the fault does not need."""
    for simpler in habits.simpler():
        if outcome(simpler, folder) not in (RIGHT, ASKED):
            return smallest(simpler, folder)
    return habits


def test_published_tables_are_read_rightly_or_asked_about(tmp_path):
    asked = []
    for habits in map(random_habits, range(EXAMPLES)):
        found = outcome(habits, tmp_path)
        assert found in (RIGHT, ASKED), (small := smallest(habits, tmp_path), outcome(small, tmp_path))
        asked += [habits] * (found == ASKED)
    assert len(asked) <= EXAMPLES / 50, asked


@pytest.mark.parametrize("habits", HARD_CASES, ids=repr)
def test_hard_combinations(habits, tmp_path):
    assert outcome(habits, tmp_path) in (RIGHT, ASKED)
