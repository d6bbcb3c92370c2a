"""Test data, and the model written out plainly so that the package can be checked against it."""

import numpy as np
import pytest

from mmsdesk import Schedule
from mmsdesk.model.errors import InputError

AGES = np.arange(90)
# Rogers and Castro 1981, Table 17.
STANDARD = {"a1": 0.02, "alpha1": 0.1, "a2": 0.06, "mu2": 20, "alpha2": 0.1, "lambda2": 0.4, "c": 0.003}


def hump(x, a, mu, alpha, lam):
    return a * np.exp(-alpha * (x - mu) - np.exp(-lam * (x - mu)))


def formula(p, x):
    """The schedule with the classic parameters `p`, at exact ages."""
    x = np.asarray(x, dtype=float)
    total = p.get("c", 0) + p.get("a1", 0) * np.exp(-p.get("alpha1", 0) * x)
    if "width4" in p:
        total += p["a4"] * np.exp(-(((x - p["mu4"]) / p["width4"]) ** 2))
    else:
        total += p.get("a4", 0) * np.exp(p.get("lambda4", 0) * x)
    for n in "235":
        if f"lambda{n}" in p:
            total += hump(x, *(p[name + n] for name in ("a", "mu", "alpha", "lambda")))
    if "width3" in p:
        total += p["a3"] * np.exp(-(((x - p["mu3"]) / p["width3"]) ** 2))
    return total


def exact_rates(p=STANDARD, name="exact", ages=AGES, offset=0.5):
    return Schedule(ages.tolist(), rate=formula(p, ages + offset), name=name)


def five_year_rates(p=STANDARD, name="grouped", end=85):
    means = formula(p, np.arange(end) + 0.5).reshape(-1, 5).mean(axis=1)
    return Schedule([f"{age}-{age + 4}" for age in range(0, end, 5)], rate=means, name=name)


def noisy_counts(p=STANDARD, name="noisy", seed=1, keys=None):
    population = np.linspace(30_000, 5_000, len(AGES)).round()
    migrants = np.random.default_rng(seed).poisson(population * formula(p, AGES + 0.5))
    return Schedule(AGES.tolist(), migrants=migrants, population=population, name=name, keys=keys)


def net_migration(name="net", keys=None):
    """Simulated: the young leave, and everybody else arrives."""
    net = (120 - 10_000 * formula(STANDARD, AGES + 0.5)).round()
    return Schedule(AGES.tolist(), net=net, name=name, keys=keys)


def tidy_rows(schedule):
    """Rows of schedule, age, migrants and population."""
    columns = zip(schedule.ages, schedule.migrants, schedule.population, strict=True)
    return [[schedule.name, age.label, int(migrants), int(population)] for age, migrants, population in columns]


def write_tidy(path, rows, heading="schedule"):
    lines = [f"{heading},age,migrants,population", *(",".join(map(str, row)) for row in rows)]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def refusal(id):
    """Expect an InputError whose message, or a message inside it, has this id."""
    return pytest.raises(InputError, check=lambda error: error.message.mentions(id))


def mentioning(id, messages):
    """The messages that have this id, or hold a message that has it."""
    return [message for message in messages if message.mentions(id)]
