"""Systems to project: the Soviet one of 1970, and simulated ones."""

import numpy as np

from mmsdesk.files.reading import read_text
from mmsdesk.files.views.regions import REGIONS
from mmsdesk.model.ages import AgeGroup
from mmsdesk.projection.rates import rates_of
from mmsdesk.projection.system import System
from mmsdesk.study.examples import REGIONS_EXAMPLE

SOVIET = REGIONS_EXAMPLE.path.read_text(encoding="utf-8")


def table_of(text, *options):
    return read_text(REGIONS, text, *options).content


def system_of(text, *options):
    return rates_of(table_of(text, *options)).system


def soviet_counts():
    """The rows of the example as counts, with plain headings."""
    rows = [["region", "age", "population", "births", "deaths", "to_urban", "to_rural"]]
    for region, age, thousands, *rates in (line.split(",") for line in SOVIET.splitlines()[1:]):
        people = 1000 * int(thousands)
        rows.append([region, age, people, *(round(people * float(rate), 4) if rate else "" for rate in rates)])
    return rows


def as_csv(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def simulated(seed, regions, width, mobility=0.03):
    random, x = np.random.default_rng(seed), np.arange(0, 86, width)[:, None]
    ages = (*(AgeGroup(age, age + width - 1) for age in range(0, 85, width)), AgeGroup(85, None))
    fertility = random.uniform(0.02, 0.05, regions) * ((x >= 15) & (x < 45))
    mortality = random.uniform(0.5, 1.5, regions) * (0.001 + 0.00003 * np.exp(0.1 * x))
    migration = random.uniform(0, mobility, (len(x), regions, regions)) * (1 - np.eye(regions))
    population = random.uniform(100, 1000, (len(x), regions))
    return System(tuple(f"r{n}" for n in range(regions)), ages, population, fertility, mortality, migration)
