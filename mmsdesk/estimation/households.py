"""The family-status model of Castro and Rogers (1984): migrants as heads of households and their dependants."""

from dataclasses import asdict, dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import gammaincc

from mmsdesk.estimation.survivorship import LifeTable, from_life_table, with_life_expectancy
from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message, sentences
from mmsdesk.model.table import Table

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)


class Input(NamedTuple):
    label: str
    possible: tuple[float, float]
    usual: tuple[float, float]


INPUTS = {
    "growth": Input("Growth rate a year, r", (-0.2, 0.2), (-0.02, 0.05)),
    "life_expectancy": Input("Life expectancy at birth", (10, 95), (30, 90)),
    "leaving_first": Input("First age of leaving home", (0, 50), (8, 18)),
    "leaving_mean": Input("Mean age of leaving home", (5, 60), (18, 35)),
    "leaving_sd": Input("Standard deviation of that age", (0.5, 30), (1, 10)),
    "o1": Input("Mobility of dependants, o1", (0.0001, 5), (0.002, 0.3)),
    "o2": Input("Mobility of heads, o2", (0.0001, 5), (0.002, 0.3)),
}

# The paper's typology, as the inputs that each of its twelve cases sets.
TYPOLOGY = tuple(
    {"growth": growth, "o1": round(ratio * o2, 6), "o2": o2}
    for growth in (0.0, 0.03)
    for o2 in (0.08, 0.16)
    for ratio in (0.1, 0.2, 1.0)
)


@dataclass(frozen=True)
class Households:
    """The model's inputs. A life table takes the place of the life expectancy."""

    growth: float = 0.0
    life_expectancy: float = 69.0
    leaving_first: float = 12.0
    leaving_mean: float = 22.0
    leaving_sd: float = 5.0
    o1: float = 0.016
    o2: float = 0.08
    life_table: LifeTable = ()


class Composition(NamedTuple):
    """Shares in each single year of age from 0. Together they sum to 1."""

    dependants: Floats
    heads: Floats

    @property
    def total(self) -> Floats:
        return self.dependants + self.heads

    @property
    def dependency(self) -> float:
        """Dependants per head."""
        return float(self.dependants.sum() / self.heads.sum())


@dataclass(frozen=True, eq=False)
class FamilyStatus:
    inputs: Households
    life_expectancy: float  # Of the life table that was used.
    population: Composition
    migrants: Composition
    warnings: tuple[Message, ...]

    def summary(self) -> Table:
        values = asdict(self.inputs) | {"life_expectancy": round(self.life_expectancy, 6)}
        ratios = {"d_c": self.population.dependency, "d_o": self.migrants.dependency}
        return Table.from_records([{name: values[name] for name in INPUTS} | ratios])

    def curves(self) -> Table:
        columns = {}
        for name, composition in (("population", self.population), ("migrants", self.migrants)):
            columns[name] = composition.total
            columns[f"{name}_dependants"], columns[f"{name}_heads"] = composition
        rows = np.column_stack(list(columns.values())).tolist()
        return Table(("age", *columns), [(age, *row) for age, row in enumerate(rows)])


def headship(inputs: Households, ages: Floats) -> Floats:
    """G(x): Rodríguez and Trussell's density, integrated from the first age of leaving home.

    Its constant is exact here. The printed 1.2813 would take G just past 1, leaving negative dependants.
    """

    def cumulated(x: Floats | float) -> Floats:
        z = (x - inputs.leaving_mean) / inputs.leaving_sd + 0.805
        return np.asarray(gammaincc(1.145 / 1.896, np.exp(-1.896 * z)))

    return np.maximum(cumulated(ages) - cumulated(inputs.leaving_first), 0)


def family_status(inputs: Households) -> FamilyStatus:
    _check(inputs)
    life = from_life_table(inputs.life_table) if inputs.life_table else with_life_expectancy(inputs.life_expectancy)
    # The integrands bend only at whole ages and at the first age of leaving, so each piece between is smooth.
    edges = np.union1d(np.arange(life.ages[-1] + 1), inputs.leaving_first)
    starts, halves = edges[:-1], np.diff(edges)[:, None] / 2
    x = starts[:, None] + halves * (_NODES + 1)
    people = np.exp(-inputs.growth * x) * np.interp(x, *life) * halves * _WEIGHTS
    heading = headship(inputs, x)

    def composition(dependants: Floats, heads: Floats) -> Composition:
        if heads.sum() <= 1e-12 * dependants.sum():
            raise InputError.of("estimation.no_heads")
        total = dependants.sum() + heads.sum()
        return Composition(*(np.bincount(starts.astype(int), each.sum(axis=1)) / total for each in (dependants, heads)))

    dependants, heads = people * (1 - heading), people * heading
    migrants = composition(
        dependants * inputs.o1 * np.exp(-inputs.o1 * x),
        heads * inputs.o2 * np.exp(-inputs.o2 * (x - inputs.leaving_first)),
    )
    return FamilyStatus(inputs, life.life_expectancy, composition(dependants, heads), migrants, _warnings(inputs))


def _check(inputs: Households) -> None:
    for name, (label, (low, high), _) in INPUTS.items():
        if not low <= (value := getattr(inputs, name)) <= high:
            problem = Message("estimation.input_out_of_range", label=label, low=low, high=high, value=value)
            hints = [Message("estimation.percent_as_fraction")] if name == "growth" else []
            raise InputError(sentences([problem, *hints]))
    if inputs.leaving_first >= inputs.leaving_mean:
        raise InputError.of("estimation.leaving_ages_backwards", first=inputs.leaving_first, mean=inputs.leaving_mean)


def _warnings(inputs: Households) -> tuple[Message, ...]:
    staying = 1 - float(headship(inputs, np.array(np.inf)))
    if staying < 0.02:
        return ()
    return (Message.warning("estimation.never_heads", share=staying),)
