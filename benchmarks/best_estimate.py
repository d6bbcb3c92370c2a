"""How well the best estimate predicts moves that it never saw, and how often its bands hold them.

The trial estimators that it is compared with lie beside the benchmark data.
Run it with the names of some parts, or with none for all.
"""

import re
import sys
from collections.abc import Sequence
from importlib import import_module

import numpy as np
from common import DATA, schedules
from thinning import Thinned, thinned

import mmsdesk
from mmsdesk.fitting.processes import usable_cores
from mmsdesk.fitting.result import Job
from mmsdesk.fitting.runner import stream_fits
from mmsdesk.fitting.settings import PUBLISHED, Settings
from mmsdesk.smoothing.best import best_estimates
from mmsdesk.smoothing.result import Smoothed

sys.path.append(str(DATA))
trial = import_module("trial")

ROWS = [("england_wales", 0.002), ("england_wales", 0.01), ("england_wales", 0.1), ("iceland", 0.5), ("us_states", 0.5)]


def best(observed: Sequence[mmsdesk.Schedule], alone: bool = False) -> list[Smoothed]:
    return best_estimates([Job(each, Settings()) for each in observed], alone, usable_cores())


def model(observed: Sequence[mmsdesk.Schedule], settings: Settings) -> list[mmsdesk.Fit]:
    deliveries = stream_fits([Job(each, settings) for each in observed], processes=usable_cores())
    fits = {position: fit for delivery in deliveries for position, fit in delivery.items()}
    return [fits[position] for position in range(len(observed))]


def rates(curves: Sequence[Smoothed | mmsdesk.Fit], ages: np.ndarray) -> np.ndarray:
    return np.array([each.predict(ages) for each in curves])


def sets() -> None:
    print("Deviance over the model's: P-TOPALS, the best trial, the best estimate, and that without years")
    for name, share in ROWS:
        data = thinned(name, share)
        arrays, series = (data.seen, data.people, data.ages), [re.sub(r"\d{4}", "", each) for each in data.names]
        trials = [
            trial.learnt(*arrays),
            *([trial.over_years(*arrays, series)] if len(set(series)) < len(series) else []),
        ]
        scores = [
            data.deviance(trial.p_topals(*arrays)),
            min(map(data.deviance, trials)),
            data.deviance(rates(best(data.schedules()), data.ages)),
            data.deviance(rates(best(data.without_years().schedules()), data.ages)),
        ]
        of_model = data.deviance(rates(model(data.schedules(), Settings()), data.ages))
        print(f"  {name} {share}:", *(f"{score / of_model:.3f}" for score in scores))


def alone() -> None:
    print("Deviance of each schedule alone, over the trial's on the same leaning model")
    for name, share in ROWS:
        data = thinned(name, share)
        leaning = rates(model(data.schedules(), Settings(lean=PUBLISHED)), data.ages)
        of_trial = data.deviance(trial.alone(data.seen, data.people, data.ages, leaning))
        print(f"  {name} {share}: {data.deviance(rates(best(data.schedules(), True), data.ages)) / of_trial:.3f}")


def groups() -> None:
    print("Single years from five-year groups, ages 5 to 79: deviance over the model's")
    for name, share in (("england_wales", 0.01), ("iceland", 0.5)):
        data = thinned(name, share).between(5, 79)
        given = data.in_groups().schedules()
        scores = [data.deviance(rates(curves, data.ages)) for curves in (best(given), model(given, Settings()))]
        print(f"  {name} {share}: {scores[0] / scores[1]:.3f}")


def leaning() -> None:
    print("The reduced family leaning on the published schedules: deviance over the plain fit's")
    for name in ("alaska_boroughs", "iceland"):
        data = thinned(name, 0.5)
        fits = [model(data.schedules(), Settings("reduced", lean=lean)) for lean in (PUBLISHED, None)]
        scores = [data.deviance([fit.curve.by_group(fit.schedule.ages) for fit in each]) for each in fits]
        print(f"  {name}: {scores[0] / scores[1]:.3f}")


def rises() -> None:
    print("The steepest one-year rise on Alaska's five-year groups")
    given = list(schedules("alaska_boroughs").values())
    for title, curves in {
        "model": model(given, Settings()),
        "leaning model": model(given, Settings(lean=PUBLISHED)),
        "leaning reduced model": model(given, Settings("reduced", lean=PUBLISHED)),
        "best estimate": best(given),
        "alone": best(given, alone=True),
    }.items():
        values = rates(curves, np.arange(85))
        print(f"  {title}: {np.nanmax(values[:, 1:] / values[:, :-1]):.2f}")


def _coverage(data: Thinned, share: float, results: Sequence[Smoothed]) -> float:
    hidden = data.hidden / data.people * share / (1 - share)
    lower, upper = (np.array([getattr(each.rates, end)[data.ages] for each in results]) for end in ("lower", "upper"))
    return float(((lower <= hidden) & (hidden <= upper)).mean())


def bands() -> None:
    print("England and Wales: hidden rates inside the 95% band, with years, without, and alone")
    for share in (0.002, 0.01):
        for dispersion in (1, 5):
            data = thinned("england_wales", share, together=dispersion)
            results = best(data.schedules()), best(data.without_years().schedules()), best(data.schedules(), True)
            print(
                f"  share {share}, dispersion {dispersion}:",
                *(f"{_coverage(data, share, each):.1%}" for each in results),
            )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (sets, alone, groups, leaning, rises, bands)}
    for chosen in sys.argv[1:] or parts:
        parts[chosen]()
