"""Simulated samples from a hidden published curve, for fitting by hand."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from mmsdesk.fitting.objectives import fit_index
from mmsdesk.model import published
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.curve import Curve
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.schedule import Schedule

GROUP_YEARS = (1, 5, 10)
LAST_NUMBER = 999_999
FEWEST_PEOPLE, MOST_PEOPLE = 1_000, 1_000_000_000
_AGES = np.arange(90)
# A population that thins out with age, so that the old ages are the noisiest, as they are in real data.
_PYRAMID = 1_000_000 - _AGES**3
_SOURCES = {"male": "estimation.source_males", "female": "estimation.source_females"}


@dataclass(frozen=True)
class Sample:
    schedule: Schedule
    truth: Curve  # At unit GMR.
    source: Message

    def e(self, curve: Curve) -> float:
        return fit_index(self.schedule.observed, curve.by_group(self.schedule.ages))

    def e_from_truth(self, curve: Curve) -> float:
        """E against the hidden curve's single years, which hold no noise."""
        return fit_index(self.truth.by_age(_AGES), curve.by_age(_AGES))


def draw_sample(number: int, people: int, group_years: int = 1) -> Sample:
    """The number alone chooses the curve. Wider groups pool the very same migrants."""
    if not 1 <= number <= LAST_NUMBER:
        raise InputError.of("estimation.bad_sample_number", last=LAST_NUMBER, number=number)
    if not FEWEST_PEOPLE <= people <= MOST_PEOPLE:
        raise InputError.of("estimation.bad_sample_size", fewest=FEWEST_PEOPLE, most=MOST_PEOPLE, people=people)
    if group_years not in GROUP_YEARS:
        raise InputError.of("estimation.bad_group_width", years=group_years)
    # NumPy promises that this older generator, unlike its default one, gives the same draws in every release.
    random = np.random.RandomState(number)
    rows = _hidden_rows()
    row = rows[int(random.random_sample() * len(rows))]
    truth = published.curve(row).at_gmr()
    population = np.diff(people * _PYRAMID.cumsum(dtype=np.int64) // _PYRAMID.sum(dtype=np.int64), prepend=0)
    migrants = random.poisson(population * truth.by_age(_AGES))
    schedule = Schedule(
        [AgeGroup(first, first + group_years - 1) for first in range(0, len(_AGES), group_years)],
        migrants=migrants.reshape(-1, group_years).sum(axis=1),
        population=population.reshape(-1, group_years).sum(axis=1),
        name=f"Simulated sample {number}",
    )
    source = _SOURCES.get(row["sex"], "estimation.source_both_sexes")
    return Sample(schedule, truth, Message(source, country=row["country"]))


@cache
def _hidden_rows() -> list[published.Row]:
    """Schedules whose shape the sliders reach easily. Changing this list changes every class's samples."""
    return [row for row in published.rows("rr81_appendix_c") if _is_typical(published.numbers(row))]


def _is_typical(values: dict[str, float]) -> bool:
    ranges = {"mu2": (14, 28), "alpha1": (0.03, 0.3), "alpha2": (0.04, 0.3), "lambda2": (0.1, 0.9), "x_low": (8, 20)}
    return all(low <= values.get(name, np.nan) <= high for name, (low, high) in ranges.items())
