"""The populations that a study's own schedules offer to the Estimate page."""

from collections import defaultdict

import numpy as np

from mmsdesk.estimation.populations import ByAge
from mmsdesk.model.errors import InputError
from mmsdesk.model.key_words import sex_in
from mmsdesk.model.schedule import Schedule
from mmsdesk.study.state import State


def offered_populations(state: State) -> list[tuple[Schedule, ...]]:
    """Return each pair of schedules that differ only in sex, and then each schedule by itself."""
    schedules = [entry.schedule for entry in state.entries if entry.schedule.population is not None]
    pairs: dict[tuple[str, ...], dict[str, Schedule]] = defaultdict(dict)
    for schedule in schedules:
        if sex := sex_in(schedule.name):
            pairs[tuple(word for word in schedule.name.split() if not sex_in(word))][sex] = schedule
    return [*(tuple(pair.values()) for pair in pairs.values() if len(pair) == 2), *((each,) for each in schedules)]


def population_of(schedules: tuple[Schedule, ...]) -> ByAge:
    """Copy the schedules' populations, or raise an error that names an age without one."""
    areas = {}
    for schedule in schedules:
        people = schedule.population
        if people is None or schedule.ages != schedules[0].ages:
            raise InputError.of("reading.unlike_areas", name=schedule.name)
        if (lacking := ~(np.isfinite(people) & (people >= 0))).any():
            age = schedule.ages[int(lacking.argmax())].label
            raise InputError.of("estimation.population_lacking", name=schedule.name, age=age)
        areas[schedule.name] = people
    return ByAge(schedules[0].ages, areas)
