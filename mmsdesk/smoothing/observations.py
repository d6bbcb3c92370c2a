"""Every kind of data as counts and exposures by age group, which is what the smoothers work on."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from mmsdesk.fitting.result import Job
from mmsdesk.fitting.stray_values import stray_values
from mmsdesk.fitting.target import make_target
from mmsdesk.model.ages import OLDEST_AGE, AgeGroup, averaging
from mmsdesk.model.arrays import Floats, frozen
from mmsdesk.model.errors import InputError
from mmsdesk.model.intervals import HIGHEST_PROBABILITY
from mmsdesk.model.rates import SURVIVORS

FEWEST_AGES = 4
# Rates alone are given a population that yields this many movers at a typical age. Only the start
# depends on it, since their dispersion is then estimated freely.
_NOMINAL_MOVERS = 100


@dataclass(frozen=True, eq=False)
class Observations:
    """The closed age groups of a schedule that its settings leave in, in order of age."""

    groups: tuple[AgeGroup, ...]
    counts: Floats
    exposure: Floats
    weights: Floats  # The user's.
    counted: bool  # False for rates alone, whose counts and exposures are nominal.
    interval: int = 1  # The years over which the moves were observed.
    strays: frozenset[AgeGroup] = frozenset()  # They look like typing errors.
    spikes: frozenset[AgeGroup] = frozenset()  # They stand out in many schedules of the set, so are real.
    signed: bool = False  # Net migration.

    @property
    def rates(self) -> Floats:
        return self.counts / self.exposure

    @property
    def by_single_year(self) -> bool:
        """Whether each count belongs to one year of age."""
        return self.interval == 1 and all(group.first == group.last for group in self.groups)

    @property
    def ages(self) -> range:
        """The single years of age at which the observed moves could have been made."""
        end = max(group.end for group in self.groups) + self.interval - 1
        return range(self.groups[0].first, min(end, OLDEST_AGE + 1))

    @property
    def screened(self) -> "Observations":
        """A copy in which the stray values have no weight. It is all that other schedules see."""
        is_sound = [group not in self.strays for group in self.groups]
        return replace(self, weights=self.weights * is_sound, strays=frozenset())


def observe(job: Job) -> Observations:
    """Return what a schedule has to be smoothed, or raise an error that says why it cannot be."""
    if job.schedule.is_net:
        raise InputError.of("smoothing.net_migration")
    target = make_target(*job)
    if len(target.groups) < FEWEST_AGES:
        raise InputError.of(
            "smoothing.too_few_ages", name=job.schedule.name, count=len(target.groups), fewest=FEWEST_AGES
        )
    exposure = target.exposure
    if exposure is None:
        ages, means = averaging(target.groups)
        # The floor keeps the oldest ages of a long table from counting for nothing.
        people = np.maximum(SURVIVORS[ages.astype(int)], 0.01) @ (means > 0)
        exposure = people * _NOMINAL_MOVERS * len(ages) / (people @ target.y)
    counted = target.exposure is not None
    strays = frozenset(target.groups[each.row] for each in stray_values(target))
    return Observations(
        target.groups, target.y * exposure, exposure, target.user_weights, counted, target.interval, strays
    )


def summed(members: Sequence[Observations]) -> Observations:
    """Add schedules up, each at its own level, so that a missing age does not bend the sum."""
    levels = np.array([(each.weights @ each.counts) / (each.weights @ each.exposure) for each in members])
    totals: dict[AgeGroup, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for each, level in zip(members, levels / levels.mean(), strict=True):
        columns = (each.weights * each.counts).tolist(), (each.weights * each.exposure * level).tolist()
        for group, count, exposure in zip(each.groups, *columns, strict=True):
            totals[group][0] += count
            totals[group][1] += exposure
    groups = tuple(sorted((group for group in totals if totals[group][1] > 0), key=lambda group: group.order))
    counts, exposures = np.array([totals[group] for group in groups]).T
    return replace(members[0], groups=groups, counts=counts, exposure=exposures, weights=np.ones(len(groups)))


@lru_cache(maxsize=64)
def spans(groups: tuple[AgeGroup, ...], interval: int, ages: int) -> Floats:
    """Return the (groups × ages) matrix that turns one-year hazards into each group's observed one.

    A group's value is the mean of its ages, and over a longer interval the hazards add up.
    """
    matrix = np.zeros((len(groups), ages))
    for row, group in enumerate(groups):
        for year in range(interval):
            passed = np.minimum(np.arange(group.first, group.end) + year, ages - 1)
            np.add.at(matrix[row], passed, 1 / len(passed))
    return frozen(matrix)


def to_hazard(values: Floats, interval: int) -> Floats:
    """Turn probabilities into hazards, which add up over years. One-year data are used as they are."""
    return values if interval == 1 else -np.log1p(-np.minimum(values, HIGHEST_PROBABILITY))


def from_hazard(hazards: Floats, interval: int) -> Floats:
    """Reverse `to_hazard`."""
    return hazards if interval == 1 else -np.expm1(-hazards)
