"""Warnings that the data should be checked. They do not depend on any fitted curve."""

from collections.abc import Iterator
from dataclasses import replace

from mmsdesk.fitting.result import Job
from mmsdesk.fitting.stray_values import stray_values
from mmsdesk.fitting.target import Target, make_target
from mmsdesk.model.ages import OLDEST_AGE
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Grade, Message


def about_strays(job: Job, target: Target) -> Iterator[Message]:
    """Name each age whose value looks like a typing error, as the user labelled it."""
    ratios = {target.rows[each.row]: each.ratio for each in stray_values(target)}
    for row, ratio in {**ratios, **_stray_open_group(job, target)}.items():
        id = "fitting.stray_high" if ratio > 1 else "fitting.stray_low"
        yield Message(id, Grade.CHECK_DATA, age=job.schedule.ages[row].label, ratio=ratio)


def _stray_open_group(job: Job, target: Target) -> dict[int, float]:
    """Judge the open group as one more closed group. The model ignores it, but projections do not."""
    schedule, settings = job
    last = schedule.ages[target.rows[-1]]
    following = [age for age in schedule.ages if age.last is None and age.first == last.end]
    if not following or schedule.kind == "proportions":  # A share depends on the group's width.
        return {}
    closing_age = min(2 * last.end - last.first - 1, OLDEST_AGE)
    try:
        longer = make_target(schedule, replace(settings, closing_age=closing_age))
    except InputError:
        return {}  # A bad cell there does not stop the fit, and the data grid marks it.
    found = {longer.rows[each.row]: each.ratio for each in stray_values(longer)}
    return {row: ratio for row, ratio in found.items() if row not in target.rows}
