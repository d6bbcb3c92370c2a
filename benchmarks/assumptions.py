"""How well an assumed age pattern predicts the next year, and how well net migration is smoothed."""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd
from best_estimate import trial
from common import DATA
from thinning import Thinned, thinned

import mmsdesk


def last_year(name: str, share: float) -> None:
    data = thinned(name, share)
    series, years = np.array([each.rsplit(" ", 1) for each in data.names]).T
    *earlier, last = sorted(set(years))
    in_base, names = np.isin(years, earlier[-5:]), list(dict.fromkeys(series))
    belongs = (np.array(names)[:, None] == series) & in_base
    counts, people = belongs @ data.seen, belongs @ data.people
    target = years == last
    scored = Thinned(names, data.labels, counts, (data.seen + data.hidden)[target], data.people[target])
    frame = mmsdesk.assume(data.schedules(), int(last) + 1, base=map(int, earlier[-5:]))
    ours = frame.pivot_table("rate", "schedule", "age").loc[names].to_numpy()
    ratio = scored.deviance(np.nan_to_num(ours)) / scored.deviance(trial.learnt(counts, people, data.ages))
    print(f"  {name} {share}: {ratio:.3f}")


def patterns() -> None:
    print("The last year's pattern from up to five years before it: deviance over the trial's")
    for name, share in (("england_wales", 1), ("england_wales", 0.05), ("england_wales", 0.005), ("iceland", 1)):
        last_year(name, share)


def trial_net(moves: np.ndarray, people: np.ndarray, ages: np.ndarray) -> np.ndarray:
    """Return the trial's estimate, or NaN where its search ends on a singular matrix."""
    try:
        return trial.net(moves, people, ages)
    except np.linalg.LinAlgError:
        return moves * np.nan


def net() -> None:
    print("One year's thinned net moves against the mean of the years beside it: squared error over the raw values'")
    table = pd.read_csv(DATA.parent / "files" / "ons-regions" / "englandwales_population.csv").query("age < 90")
    columns = "internal_in", "internal_out", "population"
    inward, outward, people = (
        table.pivot_table(each, ["year", "ons_region_name", "sex"], "age").to_numpy().reshape(12, 20, 90)
        for each in columns
    )
    ages, year, beside = np.arange(90), 6, [4, 5, 7, 8]
    truth, gross = (inward - outward)[beside].sum(0) / people[beside].sum(0), (inward + outward).sum(0) / people.sum(0)
    for share in (0.002, 0.01, 0.1):
        random = np.random.default_rng(0)
        seen = (
            np.subtract(*(random.binomial(each[year].round().astype(int), share) for each in (inward, outward))) * 1.0
        )

        def error(counts: np.ndarray, share: float = share) -> float:
            return float(((counts / people[year] / share - truth) ** 2 / gross * people[year]).sum())

        counted = [
            mmsdesk.Schedule(ages, net=a, population=b, name=f"s{n}")
            for n, (a, b) in enumerate(zip(seen, people[year], strict=True))
        ]
        kernels = (np.exp(-0.5 * ((ages[:, None] - ages) / width) ** 2) for width in (0.5, 0.7, 1, 1.5, 2, 3, 4, 6, 9))
        scores = {
            "best kernel": min(error(seen @ each / each.sum(0)) for each in kernels),
            "trial": error(trial_net(seen, people[year], ages)),
            "best estimate": error(mmsdesk.smooth(counted).net.to_numpy().reshape(20, 90)),
            "without populations": error(
                mmsdesk.smooth(replace(each, population=None) for each in counted).net.to_numpy().reshape(20, 90)
            ),
        }
        print(f"  {share}:", ", ".join(f"{name} {score / error(seen):.3f}" for name, score in scores.items()))


if __name__ == "__main__":
    for part in sys.argv[1:] or ["patterns", "net"]:
        {"patterns": patterns, "net": net}[part]()
