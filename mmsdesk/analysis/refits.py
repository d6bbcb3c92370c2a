"""Fits that a comparison makes for itself: in batches, and remembered while its controls change."""

from collections.abc import Sequence
from functools import lru_cache

from mmsdesk.fitting.descent import Checkpoint
from mmsdesk.fitting.result import Fit, Job
from mmsdesk.fitting.runner import stream_fits

BATCH = 20


def refit(jobs: Sequence[Job], checkpoint: Checkpoint) -> list[Fit]:
    fits: list[Fit] = []
    for start in range(0, len(jobs), BATCH):
        checkpoint()
        batch = tuple(jobs[start : start + BATCH])
        if not (known := _remembered(batch)):
            made = {index: fit for some in stream_fits(batch, checkpoint=checkpoint) for index, fit in some.items()}
            known[:] = [made[index] for index in range(len(batch))]
        fits += known
    return fits


# Room for a large comparison, since one that overflowed would fit everything again at each change of a control.
@lru_cache(maxsize=1024)
def _remembered(jobs: tuple[Job, ...]) -> list[Fit]:
    """Return the list that keeps these jobs' fits. The caller fills it, so that the fitting can be cancelled."""
    return []
