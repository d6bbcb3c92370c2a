"""One observed schedule: values by age, as the user gave them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from mmsdesk.model.ages import AgeGroup, widths
from mmsdesk.model.arrays import Floats, frozen, ratio
from mmsdesk.model.errors import InputError
from mmsdesk.model.places import Places

QUANTITIES = ("migrants", "population", "rate")
NET_QUANTITIES = ("net", "net_rate")
ALL_QUANTITIES = (*QUANTITIES, *NET_QUANTITIES)
Kind = Literal["counts", "rates", "proportions", "net"]


@dataclass(frozen=True, eq=False, init=False)
class Schedule:
    """Migrants and population, rates, or migrants alone, by age. NaN is a missing value.

    Net migration is a kind of its own, whose values may be negative: `net` counts, `net_rate` or
    both, with or without a population.

    Bad values are kept, so that the user can see and mend them: `model.faults` names them.
    """

    ages: tuple[AgeGroup, ...]
    migrants: Floats | None
    population: Floats | None
    rate: Floats | None
    net: Floats | None
    net_rate: Floats | None
    name: str
    keys: Mapping[str, str]
    # Text that stood where a number should, by (quantity, row).
    unreadable: Mapping[tuple[str, int], str] = field(repr=False)
    places: Places | None = field(repr=False)

    def __init__(
        self,
        ages: Iterable[AgeGroup | str | int],
        *,
        migrants: ArrayLike | None = None,
        population: ArrayLike | None = None,
        rate: ArrayLike | None = None,
        net: ArrayLike | None = None,
        net_rate: ArrayLike | None = None,
        name: str = "schedule",
        keys: Mapping[str, str] | None = None,
        unreadable: Mapping[tuple[str, int], str] | None = None,
        places: Places | None = None,
    ) -> None:
        groups = tuple(map(AgeGroup.parse, ages))
        has_flow = migrants is not None or rate is not None
        has_net = net is not None or net_rate is not None
        if has_flow == has_net:
            raise InputError.of("model.flow_and_net" if has_net else "model.no_values", name=str(name))
        state = vars(self)
        given = migrants, population, rate, net, net_rate
        for quantity, values in zip(ALL_QUANTITIES, given, strict=True):
            state[quantity] = None if values is None else _column(values, len(groups), name, quantity)
        state.update(ages=groups, name=name, keys=dict(keys or {}), unreadable=dict(unreadable or {}), places=places)

    @property
    def is_net(self) -> bool:
        return self.net is not None or self.net_rate is not None

    @property
    def has_rates(self) -> bool:
        """Whether the observed values are rates."""
        return any(each is not None for each in (self.population, self.rate, self.net_rate))

    @property
    def kind(self) -> Kind:
        if self.is_net:
            return "net"
        if self.migrants is not None and self.population is not None:
            return "counts"
        return "proportions" if self.rate is None else "rates"

    @property
    def quantities(self) -> dict[str, Floats]:
        """The columns that were given."""
        return {name: values for name in ALL_QUANTITIES if (values := getattr(self, name)) is not None}

    @cached_property
    def widths(self) -> Floats:
        return frozen(widths(self.ages))

    @cached_property
    def observed(self) -> Floats:
        """Rates, or without them the share of migrants or the net migrants per year of age."""
        return frozen(self.observed_over(self.widths))

    def observed_over(self, years: Floats) -> Floats:
        """`observed`, had the groups these widths. Rates do not depend on them."""
        if self.net_rate is not None and (self.net is None or self.population is None):
            return self.net_rate
        if self.net is not None:
            return ratio(self.net, self.exposure_over(years))
        if self.migrants is None or self.kind == "rates":
            return np.asarray(self.rate)
        return ratio(self.migrants, self.exposure_over(years))

    def exposure_over(self, years: Floats) -> Floats:
        """What turns an observed value into a count; NaN for rates that come without a population."""
        if self.population is not None:
            return self.population
        if self.migrants is not None and self.rate is None:
            return np.nansum(self.migrants) * years
        return np.full(len(self.ages), np.nan) if self.has_rates else years

    @property
    def gmr(self) -> float:
        """The observed gross migraproduction rate: value × width, summed over the closed groups."""
        return float(np.nansum(self.observed * self.widths))

    def with_values(self, cells: Mapping[tuple[str, int], float]) -> "Schedule":
        """A copy with new values at (quantity, row). A quantity left with no value at all is dropped."""
        columns = {name: values.copy() for name, values in self.quantities.items()}
        for (quantity, row), value in cells.items():
            columns.setdefault(quantity, np.full(len(self.ages), np.nan))[row] = value
        unreadable = {cell: text for cell, text in self.unreadable.items() if cell not in cells}
        emptied = "population" in columns and np.isnan(columns["population"]).all()
        changes: dict[str, object] = {**columns, **({"population": None} if emptied else {})}
        return replace(self, unreadable=unreadable, **changes)  # type: ignore[arg-type]

    def with_rows(self, rows: Sequence[int | None], ages: Sequence[AgeGroup]) -> "Schedule":
        """A copy whose rows are these of the original (None is a new, empty row), labelled `ages`."""
        source = np.array([-1 if row is None else row for row in rows], dtype=int)
        columns = {name: np.append(values, np.nan)[source] for name, values in self.quantities.items()}
        moved = {old: new for new, old in enumerate(rows)}
        unreadable = {(name, moved[row]): text for (name, row), text in self.unreadable.items() if row in moved}
        places = self.places and self.places.take(source)
        return Schedule(ages, name=self.name, keys=self.keys, unreadable=unreadable, places=places, **columns)

    @cached_property
    def _identity(self) -> tuple[object, ...]:
        # Adding zero and rewriting NaN give equal values equal bytes.
        columns = tuple(
            (name, np.where(np.isnan(values), np.nan, values + 0.0).tobytes())
            for name, values in self.quantities.items()
        )
        return self.name, frozenset(self.keys.items()), self.ages, columns, frozenset(self.unreadable.items())

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Schedule) and self._identity == other._identity)

    def __hash__(self) -> int:
        return hash((self.name, len(self.ages)))


def _column(values: ArrayLike, length: int, name: str, quantity: str) -> Floats:
    try:
        column = frozen(values)
    except (TypeError, ValueError) as error:
        raise InputError.of("model.not_numbers", name=str(name), quantity=quantity, reason=str(error)) from None
    if column.shape != (length,):
        raise InputError.of("model.wrong_length", name=str(name), ages=length, values=column.size, quantity=quantity)
    return column


def key_names(schedules: Iterable[Schedule]) -> list[str]:
    """Every key of a set, in order of first use."""
    return list(dict.fromkeys(key for schedule in schedules for key in schedule.keys))
