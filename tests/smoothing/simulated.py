"""Simulated schedules whose true rates are known, and have features that the model lacks."""

import numpy as np

from mmsdesk import Schedule
from mmsdesk.fitting.result import Job
from mmsdesk.fitting.settings import Settings
from tests.support import hump

AGES = np.arange(85)
GROUPS = [f"{age}-{age + 4}" for age in range(0, 85, 5)]


def true_rates(random, ages=AGES):
    """A model schedule with random parameters, a slight wave, and a change of school at 11."""
    x = ages + 0.5
    child, adult, constant, descent, level = np.exp(random.normal(0, 0.2, 5))
    labour = hump(x, 0.06, random.normal(20, 1), 0.1 * descent, 0.4 * adult)
    wave = 1 + 0.06 * np.sin(x / 3 + random.uniform(0, 2 * np.pi))
    return level * wave * (0.02 * child * np.exp(-0.1 * x) + labour + 0.003 * constant) * np.where(ages == 11, 1.6, 1)


def counts(random, expected, dispersion=1):
    if dispersion == 1:
        return random.poisson(expected)
    return random.negative_binomial(expected / (dispersion - 1), 1 / dispersion)


def areas(count, people, seed=0, dispersion=1):
    """Returns schedules of counts, and their true rates."""
    random = np.random.default_rng(seed)
    truth = np.array([true_rates(random) for _ in range(count)])
    population = np.full(len(AGES), people)
    schedules = [
        Schedule(AGES, migrants=counts(random, rates * people, dispersion), population=population, name=f"area {n}")
        for n, rates in enumerate(truth)
    ]
    return schedules, truth


def grouped(schedule):
    columns = {name: values.reshape(-1, 5).sum(axis=1) for name, values in schedule.quantities.items()}
    return Schedule(GROUPS, name=schedule.name, **columns)


def jobs(schedules, **settings):
    return [Job(schedule, Settings(**settings)) for schedule in schedules]


def error(rates, truth):
    """The root mean square of the relative errors."""
    return float(np.sqrt(np.mean((np.asarray(rates) / truth - 1) ** 2)))
