"""The best estimate's time beside the fit's, and how its time and memory grow. Linux only."""

import resource
import time
from collections.abc import Callable, Sequence

from common import schedules
from scale import resampled

import mmsdesk
from mmsdesk.fitting.result import Job
from mmsdesk.fitting.settings import Settings
from mmsdesk.smoothing.best import best_estimates


def smooth(observed: Sequence[mmsdesk.Schedule]) -> object:
    return best_estimates([Job(each, Settings()) for each in observed])


def seconds(work: Callable[[Sequence[mmsdesk.Schedule]], object], observed: Sequence[mmsdesk.Schedule]) -> float:
    """Return the processor time, on one core."""
    start = time.process_time()
    work(observed)
    return time.process_time() - start


if __name__ == "__main__":
    mmsdesk.fit(next(iter(schedules("iceland").values())))  # So that no timing includes an import.
    for name in ("england_wales", "iceland", "us_states", "alaska_boroughs"):
        observed = list(schedules(name).values())
        print(f"{name}: {seconds(smooth, observed) / seconds(mmsdesk.fit_many, observed):.2f} of the fit's time")
    many = [mmsdesk.Schedule(each.ages, name=each.name, **each.quantities) for each in resampled(42)[:10_000]]
    few, all_of_them = seconds(smooth, many[:1000]), seconds(smooth, many)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"1,000 schedules: {few:.1f} s. 10,000: {all_of_them:.1f} s ({all_of_them / few:.1f} times), {peak:.0f} MB")
