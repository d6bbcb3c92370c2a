"""An estimate as tables, with the column names of a fit."""

from mmsdesk.estimation.estimate import AGES, Estimate
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.components import CLASSIC_NAMES, COMPONENT_EDITIONS, COMPONENTS
from mmsdesk.model.measures import CLASSES, MEASURES, NUMBER_EDITIONS, classes, measures
from mmsdesk.model.messages import sentences
from mmsdesk.model.schedule import Schedule
from mmsdesk.model.table import Table, Value


def summary_table(estimate: Estimate) -> Table:
    """Without parameters, only the measures that are sums over ages are filled in."""
    rates, gmr = estimate.rates, estimate.gmr
    numbers = {"gmr_model": gmr, "mean_age": float(rates @ (AGES + 0.5)) / gmr}
    shares = {"pct_0_14": rates[:15], "pct_15_64": rates[15:65], "pct_65_plus": rates[65:]}
    numbers |= {name: 100 * float(part.sum()) / gmr for name, part in shares.items()}
    if estimate.curve:
        numbers = {**estimate.curve.parameters, **measures(estimate.curve)}
    record: dict[str, Value] = {"schedule": estimate.name, "gmr": gmr, **numbers, **classes(numbers), **estimate.values}
    record["family"] = estimate.curve.family.name if estimate.curve else None
    record["message"] = str(sentences(estimate.warnings))
    columns = ("schedule", "family", *CLASSIC_NAMES, "gmr", *MEASURES, *CLASSES, "gamma", "rho", "message")
    return Table(columns, [tuple(map(record.get, columns))]).in_edition_order(NUMBER_EDITIONS)


def curve_table(estimate: Estimate, width: int = 1) -> Table:
    groups = [AgeGroup(first, min(first + width, len(AGES)) - 1) for first in range(0, len(AGES), width)]
    parts = estimate.curve.parts(AGES + 0.5) if estimate.curve else {}
    parts = {name: part * (part > 1e-15 * estimate.gmr) for name, part in parts.items()}  # Tails of 1e-300 are 0.
    columns = [
        Estimate("", parts[name]).by_group(groups).tolist() if name in parts else [None] * len(groups)
        for name in COMPONENTS
    ]
    ages = [group.first if width == 1 else group.label for group in groups]
    rows = zip(ages, estimate.by_group(groups).tolist(), *columns, strict=True)
    table = Table(("schedule", "age", "fitted", *COMPONENTS), [(estimate.name, *row) for row in rows])
    return table.in_edition_order(COMPONENT_EDITIONS)


def as_schedule(estimate: Estimate, sex: str | None = None) -> Schedule:
    keys = {**({"sex": sex} if sex else {}), "source": "estimated"}
    return Schedule(AGES.tolist(), rate=estimate.rates, name=f"{estimate.name} (estimated)", keys=keys)
