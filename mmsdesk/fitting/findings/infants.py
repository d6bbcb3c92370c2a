"""Notice when schedules have about half the expected rate at age 0."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mmsdesk.fitting.result import Job
from mmsdesk.fitting.target import is_wanted
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.arrays import Floats
from mmsdesk.model.messages import Message

_YOUNGEST = tuple(AgeGroup(age, age) for age in range(3))
# The rate at age 0 over that at age 1. Infants usually move a little more, so half is about 0.55.
_LOWEST, _HIGHEST = 0.35, 0.7
_HIGHEST_OVER_AGE_2 = 0.8  # Otherwise it is age 1 that is odd.
_SCORE = 4  # Standard deviations below an equal rate.


class HalvedInfantRates(NamedTuple):
    """The schedules in which age seems to have been recorded at the end of the year."""

    positions: list[int]  # Among the jobs.
    note: Message


def halved_infant_rates(jobs: Sequence[Job]) -> HalvedInfantRates | None:
    """Judge the schedules together, or failing that one by one, as a source can change its method."""
    found = {at: each for at, each in enumerate(map(_youngest, jobs)) if each is not None}
    if found and not _halved_share(list(found.values())):
        # Without counts, one schedule's low rate cannot be told from chance.
        found = {at: each for at, each in found.items() if np.isfinite(each).all() and _halved_share([each])}
    if not (found and (share := _halved_share(list(found.values())))):
        return None
    return HalvedInfantRates(list(found), Message.note("fitting.halved_infant_rate", share=share, count=len(found)))


def _halved_share(schedules: list[Floats]) -> float | None:
    """Return the joint rate at age 0 over that at age 1, if it is near a half."""
    rates, people = np.moveaxis(np.array(schedules), 1, 0)
    counted = bool(np.isfinite(people).all())
    # The infants that would have moved at the rates of ages 0, 1 and 2.
    at_0, at_1, at_2 = (rates * people[:, :1] if counted else rates).sum(axis=0).tolist()
    if not (_LOWEST * at_1 < at_0 < min(_HIGHEST * at_1, _HIGHEST_OVER_AGE_2 * at_2)):
        return None
    return None if counted and at_1 - at_0 < _SCORE * math.sqrt(at_0 + at_1) else at_0 / at_1


def _youngest(job: Job) -> Floats | None:
    """Return the values and the exposures at ages 0 to 2, if all three are fitted as they stand."""
    schedule, settings = job
    if schedule.is_net or settings.age_at_end or settings.interval > 1:
        return None
    if not all(age in schedule.ages and is_wanted(age, settings) for age in _YOUNGEST):
        return None
    rows = [schedule.ages.index(age) for age in _YOUNGEST]
    found = np.array([schedule.observed[rows], schedule.exposure_over(schedule.widths)[rows]])
    return found if np.isfinite(found[0]).all() else None
