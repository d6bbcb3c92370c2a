"""Decide which schedules are alike enough to learn from each other."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from mmsdesk.fitting.result import Job
from mmsdesk.model.arrays import ratio
from mmsdesk.model.key_words import direction_in
from mmsdesk.model.schedule import Schedule
from mmsdesk.model.sums import SUM_KEY
from mmsdesk.smoothing.observations import Observations

_STAGES_OF_LIFE = (0, 15, 30, 45, 65)
_MOST_MISPLACED = 0.35  # The share of a misfit's movers in another stage of life than is usual, beyond chance.
_FEWEST_TO_BE_REAL, _SHARE_TO_BE_REAL = 3, 0.05


def sets_of(jobs: Sequence[Job]) -> list[list[int]]:
    """Group positions in `jobs` by their kind of data, their interval and their direction.

    Each set is in order of name, so that nothing depends on the order of the file.
    """
    directions = [_direction(job.schedule) for job in jobs]
    if not {"in", "out"} <= set(directions):  # A lone “in” is more likely part of a place's name.
        directions = [None] * len(jobs)
    found: dict[Hashable, list[int]] = defaultdict(list)
    for position in sorted(range(len(jobs)), key=lambda position: jobs[position].schedule.name):
        schedule, settings = jobs[position]
        is_estimate = schedule.keys.get("source") == "estimated"
        origin = is_estimate, schedule.keys.get(SUM_KEY)  # A sum would show its parts their own data again.
        found[schedule.kind, schedule.has_rates, settings.interval, directions[position], origin].append(position)
    return list(found.values())


def misfits(members: Sequence[Observations]) -> list[int]:
    """Return the positions of the schedules whose shape is quite unlike the usual one of their set.

    Moves for health among moves for work are such a case, and so is a column of the wrong numbers.
    """
    counts, exposure = np.zeros((2, len(members), len(_STAGES_OF_LIFE)))
    for row, each in enumerate(members):
        stages = np.searchsorted(_STAGES_OF_LIFE, [group.first for group in each.groups], "right") - 1
        np.add.at(counts[row], stages, each.weights * each.counts)
        np.add.at(exposure[row], stages, each.weights * each.exposure)
    movers = counts.sum(axis=1, keepdims=True)
    shapes = np.ma.masked_invalid(ratio(counts / movers, exposure / exposure.sum(axis=1, keepdims=True)))
    expected = exposure * (np.ma.median(shapes, axis=0).filled(0) + 1e-9)
    misplaced = np.abs(counts / movers - expected / expected.sum(axis=1, keepdims=True)).sum(axis=1) / 2
    return np.flatnonzero(misplaced > _MOST_MISPLACED + 1.5 / np.sqrt(movers[:, 0])).tolist()


def with_spikes_found(members: Sequence[Observations]) -> list[Observations]:
    """Take an age that stands out in many schedules as real, as when all pupils leave for school."""
    counts = Counter(age for each in members for age in each.strays)
    many = max(_FEWEST_TO_BE_REAL, _SHARE_TO_BE_REAL * len(members))
    spikes = frozenset(age for age, count in counts.items() if count >= many)
    return [replace(each, strays=each.strays - spikes, spikes=spikes) for each in members]


def _direction(schedule: Schedule) -> str | None:
    return direction_in(" ".join([schedule.name, *schedule.keys.values()]))
