"""How many real schedules carry a warning, and how many typing errors are named.

Each set is tried as it is, as rates alone, as migrants alone, and in five-year groups.
Run it with "real" or "typos" for one part, or with nothing for both.
"""

import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from common import schedules

import mmsdesk
from mmsdesk import Schedule
from mmsdesk.fitting.findings.data import about_strays
from mmsdesk.fitting.result import Job
from mmsdesk.fitting.settings import Settings
from mmsdesk.fitting.target import make_target

SETS = ("england_wales", "us_states", "iceland", "alaska_boroughs")
SMALLEST_COUNT = 8
SCHEDULES_WITH_TYPOS = 30  # Of each set. Every age of each gets a typo in turn.


def in_groups(schedule: Schedule) -> Schedule:
    groups = np.array([age.first // 5 for age in schedule.ages])
    columns = {name: np.bincount(groups, np.nan_to_num(each)) for name, each in schedule.quantities.items()}
    labels = [f"{5 * group}-{5 * group + 4}" for group in range(schedule.ages[-1].end // 5)]
    whole = {name: each[: len(labels)] for name, each in columns.items()}
    return Schedule(labels, name=schedule.name, **whole)


FORMS = {
    "counts": lambda each: each,
    "rates": lambda each: Schedule(each.ages, rate=each.observed, name=each.name),
    "migrants": lambda each: replace(each, population=None),
}


def versions() -> Iterator[tuple[str, list[Schedule]]]:
    for name in SETS:
        found = list(schedules(name).values())
        yield name, found
        if found[0].widths[0] == 1:
            yield f"{name} in groups", [in_groups(each) for each in found]


def real() -> None:
    print("Real schedules with a warning, and the causes")
    for form, convert in FORMS.items():
        warned = total = 0
        for name, found in versions():
            fits = mmsdesk.fit_many([convert(each) for each in found])
            count = sum(fit.status == "warning" for fit in fits)
            causes = Counter(id for fit in fits for id in {each.id for each in fit.warnings})
            print(f"  {form}, {name}: {count} of {len(fits)} ({count / len(fits):.1%})", dict(causes))
            if name in SETS:
                warned, total = warned + count, total + len(fits)
        print(f"  {form}, the four sets: {warned} of {total} ({warned / total:.1%})")


def is_named(schedule: Schedule, row: int) -> bool:
    """Tell whether a fit would name this age. The warning does not depend on the curve."""
    job = Job(schedule, Settings())
    start = f"Age {schedule.ages[row].label} "
    return any(str(each).startswith(start) for each in about_strays(job, make_target(*job)))


def with_typos(found: list[Schedule], factor: float) -> Iterator[tuple[Schedule, int, list[str]]]:
    """Yield schedules with one count changed, each with its row and the places that it stands for."""
    for index in np.random.default_rng(0).permutation(len(found))[:SCHEDULES_WITH_TYPOS]:
        schedule = found[index]
        closed = np.flatnonzero(np.isfinite(schedule.widths))
        for row in closed[schedule.migrants[closed] * min(factor, 1) >= SMALLEST_COUNT].tolist():
            age = schedule.ages[row]
            places = {"all": True, "first": row == closed[0], "last": row == closed[-1]}
            places["17-21"] = age.first <= 21 and age.end > 17
            mistyped = schedule.with_values({("migrants", row): schedule.migrants[row] * factor})
            yield mistyped, row, [place for place, is_there in places.items() if is_there]


def typos() -> None:
    for factor in (10, 0.1):
        print(f"Counts multiplied by {factor} whose age is named")
        for form, convert in FORMS.items():
            for name, found in versions():
                named, tried = Counter[str](), Counter[str]()
                for schedule, row, places in with_typos(found, factor):
                    tried.update(places)
                    named.update(places if is_named(convert(schedule), row) else [])
                shares = (f"{place} {named[place] / count:.1%} of {count}" for place, count in tried.items())
                print(f"  {form}, {name}:", "; ".join(shares))


if __name__ == "__main__":
    for part in sys.argv[1:] or ["real", "typos"]:
        {"real": real, "typos": typos}[part]()
