"""The Assume page on 30 and 300 simulated regions: time, memory, and stalls while a total is dragged."""

import resource
import time
from typing import Any

import numpy as np
from common import own_home
from scale import watch

import mmsdesk
from mmsdesk.model.curve import Curve
from mmsdesk.model.family import Family
from mmsdesk.study.edits import add_schedules
from mmsdesk.study.state import State
from mmsdesk.study.study import Study

AGES = np.arange(90)


def simulated(regions: int) -> Study:
    """Two sexes and two flows for each region, over five past years."""
    random, standard = np.random.default_rng(0), Curve.standard(Family.parse("reduced"))
    people, schedules = np.full(len(AGES), 2000), []
    for region in range(regions):
        for flow, sex in ((flow, sex) for flow in ("in", "out") for sex in ("female", "male")):
            rates = standard.with_parameters({"peak2": random.normal(23, 1.5)}).by_age(AGES)
            for year in range(2019, 2024):
                keys = {"region": f"r{region}", "flow": flow, "sex": sex, "year": str(year)}
                name, counts = " ".join(keys.values()), random.poisson(rates * people)
                schedules.append(mmsdesk.Schedule(AGES, migrants=counts, population=people, name=name, keys=keys))
    return Study(add_schedules(State(), schedules))


def measure(window: Any, regions: int) -> None:
    from mmsdesk.study.sections.assume.inputs import change_plan

    study = simulated(regions)
    study.state = change_plan(study.state, years=(2024, 2053))
    window.documents.show(study)
    window.session.cancel_fitting()
    window.show_page("assume")
    seconds, _, _ = watch(window)
    page, steps, stalls = window.page("assume"), [], []
    for level in np.linspace(0.5, 1.5, 20) * page.focus.observed.mean():
        start = time.perf_counter()
        page.editor.level_moved.emit("", 2040, level, False)
        stalls.append(watch(window)[1])
        steps.append(1000 * (time.perf_counter() - start) - 50)  # `watch` waits 50 ms after the work.
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(
        f"{regions} regions: first result in {seconds:.1f} s; a step of a drag {np.median(steps):.0f} ms, "
        f"longest stall {max(stalls):.0f} ms; {peak:.0f} MB"
    )


if __name__ == "__main__":
    with own_home():
        from mmsdesk.gui.application import Application

        application = Application()
        main = application.open_window()
        for count in (30, 300):
            measure(main, count)
        main.shut_down()
