"""Turn the given inputs of one variant into the arrays that drive a projection."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mmsdesk.model.ages import AgeGroup, single_years
from mmsdesk.model.arrays import Floats, ratio
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.projection.yearly.by_year import ByYear
from mmsdesk.projection.yearly.given import Given, Row, place_of
from mmsdesk.projection.yearly.kinds import BOYS_PER_100_GIRLS, EVENTS, INPUTS, REQUIRED, SEXES, Convention, Input
from mmsdesk.projection.yearly.places import Places
from mmsdesk.projection.yearly.plausibility import doubts
from mmsdesk.projection.yearly.single_years import by_age_reached, by_single_year, moved_up
from mmsdesk.projection.yearly.start import National, national_totals, natural_first_year, starting_population

if TYPE_CHECKING:
    from scipy.sparse import csr_array

MOST_YEARS = 500
_MOST_CELLS = 100_000_000
# Given as numbers, these become rates of the starting population. The others stay numbers.
_ALWAYS_RATES = ("fertility", "mortality", "moves", "moves_out")


@dataclass(frozen=True)
class Method:
    """The choices that are no data. They are stored in the workbook, so their names are fixed."""

    convention: Convention = "reached"
    conventions: Mapping[Input, Convention] = field(default_factory=dict)  # Where an input differs.
    boys_per_100_girls: float = BOYS_PER_100_GIRLS
    pairs: Mapping[str, str] = field(default_factory=dict)  # The region that another name means.

    def convention_of(self, input: Input) -> Convention:
        return self.conventions.get(input, self.convention)


class Flows(NamedTuple):
    """Moves by origin and destination."""

    origins: list[int]
    arriving: "csr_array"  # Regions × flows: 1 where the flow ends.
    probabilities: ByYear  # Flows × sexes × ages.


@dataclass(frozen=True, eq=False)
class Drivers:
    """Arrays are (regions × sexes × ages), by the age reached in the year. None means none."""

    regions: tuple[str, ...]
    years: range  # Those in which events happen.
    population: Floats  # On the first 1 January, by completed age.
    fertility: ByYear  # For women only.
    mortality: ByYear
    share_of_girls: float
    immigrants: ByYear | None = None
    emigration: ByYear | None = None  # Probabilities.
    emigrants: ByYear | None = None  # Numbers.
    net: ByYear | None = None
    moves_out: ByYear | None = None  # Probabilities of moving to any other region.
    flows: Flows | None = None
    pool_shares: ByYear | None = None  # Each region's share of all who move.
    moves_in: ByYear | None = None  # Numbers, for a region that is projected by itself.
    national: National | None = None
    notes: Sequence[Message] = ()

    @property
    def ages(self) -> tuple[AgeGroup, ...]:
        last = self.population.shape[-1] - 1
        return (*single_years(0, last - 1), AgeGroup(last, None))


def drivers_of(
    inputs: Mapping[Input, Given],
    years: int,
    first_year: int = 0,
    method: Method | None = None,
    variant: str = "",
    checkpoint: Callable[[], None] = lambda: None,
) -> Drivers:
    """Check the inputs and arrange them. A first year of 0 is taken from the population."""
    method = method or Method()
    if lacking := [INPUTS[name] for name in REQUIRED if name not in inputs]:
        raise InputError.of("yearly.inputs_lacking", inputs=lacking)
    if not 1 <= years <= MOST_YEARS:
        raise InputError.of("yearly.bad_years", most=MOST_YEARS)
    if not 50 <= method.boys_per_100_girls <= 200:
        raise InputError.of("yearly.bad_sex_ratio", value=method.boys_per_100_girls)
    inputs = {name: given.in_variant(variant) for name, given in inputs.items()}
    for given in inputs.values():
        given.check_values()

    notes: list[Message] = []
    first_year = first_year or natural_first_year(inputs["population"], inputs.values())
    regions, population = starting_population(inputs["population"], first_year, notes)
    if population.size * years > _MOST_CELLS:
        raise InputError.of("yearly.too_many_years", most=_MOST_CELLS // population.size)
    shares = np.nan_to_num(ratio(population.sum(axis=(1, 2)), population.sum()))
    places = Places(regions, shares, range(first_year, first_year + years), method.pairs)
    arranger, arrays = _Arranger(places, population, method, notes), {}
    for name in EVENTS:
        checkpoint()
        if name in inputs and (found := arranger.arrange(inputs[name])) is not None:
            arrays[name] = found

    is_counted = "emigration" in inputs and inputs["emigration"].kind.form == "number"
    drivers = Drivers(
        regions,
        places.years,
        population,
        arrays["fertility"],
        arrays["mortality"],
        share_of_girls=100 / (100 + method.boys_per_100_girls),
        immigrants=arrays.get("immigration"),
        emigration=None if is_counted else arrays.get("emigration"),
        emigrants=arrays["emigration"] if is_counted else None,
        net=arrays.get("net"),
        national=national_totals(inputs["national"], population, places.years, notes) if "national" in inputs else None,
    )
    drivers = _with_moves(drivers, arrays, arranger.flows, notes)
    _check_leaving(drivers)
    notes += doubts(population, drivers.fertility, drivers.mortality, drivers.national)
    if "net" in arrays and arrays.keys() & {"immigration", "emigration"}:
        notes.append(Message.warning("yearly.net_and_gross"))
    if (drivers.mortality.values[..., -1] == 1).all():
        notes.append(Message.warning("yearly.open_group_dies", age=drivers.ages[-1].label))
    return replace(drivers, notes=list(dict.fromkeys(notes)))


class _Arranger:
    """Brings each input to (places × sexes × ages) by year, in the form that the projection uses."""

    def __init__(self, places: Places, population: Floats, method: Method, notes: list[Message]) -> None:
        self._places, self._population, self._method, self._notes = places, population, method, notes
        self.flows: list[tuple[int, int]] = []  # The origin and destination of each flow.

    def arrange(self, given: Given) -> ByYear | None:
        (input, form), regions = given.kind, self._places.regions
        given = self._places.named_alike(given, self._notes)
        places = [(region, "") for region in regions]
        if input == "fertility":
            given = self._of_women(given)
        elif input == "moves":
            given = given.only([at for at, row in enumerate(given.rows) if row.region != row.destination])
            if not given.rows:
                return None
            places = list(dict.fromkeys((row.region, row.destination) for row in given.rows))
            index = {region: at for at, region in enumerate(regions)}
            self.flows = [(index[origin], index[destination]) for origin, destination in places]

        single = by_single_year(given, self._population.shape[-1] - 1, self._notes)
        years, values = self._places.arranged(given, single, places, self._notes)
        by_event, is_number = self._method.convention_of(input) == "event", form == "number"
        if is_number and input in _ALWAYS_RATES:
            values, is_number = self._as_rates(given, values, by_event), False
        if input == "mortality" and (form == "rate" or (form == "number" and by_event)):
            values = np.minimum(values / (1 + values / 2), 1)
        if by_event:
            values = by_age_reached(values, is_number, input == "mortality")
        return ByYear(years, values if is_number else np.minimum(values, 1))

    def _of_women(self, given: Given) -> Given:
        men = [at for at, row in enumerate(given.rows) if row.sex == "male"]
        if len(men) == len(given.rows):
            raise given.refuse(given.rows[0]._replace(sex="female"), Message("yearly.sex_lacking"))
        if np.nansum(given.values[men]) > 0:
            self._notes.append(Message.warning("yearly.fertility_of_men"))
        return given.only([at for at, row in enumerate(given.rows) if row.sex != "male"])

    def _as_rates(self, given: Given, numbers: Floats, by_event: bool) -> Floats:
        """Divide by the starting population. An age without people takes the rate of all regions."""
        people = self._population
        if not by_event:
            people = moved_up(people)
            people[..., 0] = self._population[..., 0]  # Last year's births stand in for this year's.
        is_flows = given.kind.input == "moves"
        people = people[[origin for origin, _ in self.flows]] if is_flows else people[:, : numbers.shape[2]]
        pooled = ratio(numbers.sum(axis=1, keepdims=True), people.sum(axis=0))
        if given.kind.input == "mortality":
            for age in range(1, pooled.shape[-1]):
                pooled[..., age] = np.where(np.isnan(pooled[..., age]), pooled[..., age - 1], pooled[..., age])
        rates = np.nan_to_num(np.where(people > 0, ratio(numbers, people), 0 if is_flows else pooled))
        self._notes.append(Message.note("yearly.numbers_to_rates", input=given.label))
        if (rates > 1).any():
            _, at, sex, age = np.argwhere(rates > 1)[0]
            row = Row(self._places.regions[self.flows[at][0] if is_flows else at], sex=SEXES[sex])
            place = place_of(given.kind.input, row, AgeGroup(age, age))
            self._notes.append(Message.warning("yearly.more_than_people", place=place))
        return rates


def _with_moves(
    drivers: Drivers, arrays: Mapping[Input, ByYear], flows: Sequence[tuple[int, int]], notes: list[Message]
) -> Drivers:
    """Add the moves between regions: by origin and destination where those are known, or else through a pool."""
    leaving, arriving = arrays.get("moves_out"), arrays.get("moves_in")
    if moves := arrays.get("moves"):
        if leaving or arriving:
            notes.append(Message.warning("yearly.pool_not_used"))
        origins, destinations = map(list, zip(*flows, strict=True))
        starting, ending = (_incidence(each, len(drivers.regions)) for each in (origins, destinations))
        out = np.array([summed_by_region(starting, each) for each in moves.values])
        return replace(drivers, moves_out=ByYear(moves.years, out), flows=Flows(origins, ending, moves))
    if len(drivers.regions) == 1 or not (leaving or arriving):
        return replace(drivers, moves_out=leaving, moves_in=arriving)
    if not (leaving and arriving):
        raise InputError.of("yearly.half_a_pool", input=INPUTS["moves_in" if leaving else "moves_out"])
    numbers = arriving.values
    totals = numbers.sum(axis=(2, 3), keepdims=True)
    if not totals.sum(axis=1).all():
        raise InputError.of("yearly.empty_pool")
    # Where nobody of an age arrived, those who leave go where people of all ages went.
    weights = np.where(numbers.sum(axis=1, keepdims=True) > 0, numbers, totals)
    notes.append(Message.note("yearly.pool"))
    shares = ByYear(arriving.years, weights / weights.sum(axis=1, keepdims=True))
    return replace(drivers, moves_out=leaving, pool_shares=shares)


def _incidence(regions: Sequence[int], count: int) -> "csr_array":
    from scipy.sparse import csr_array  # Slow to import, and seldom needed.

    return csr_array((np.ones(len(regions)), (regions, np.arange(len(regions)))), shape=(count, len(regions)))


def summed_by_region(incidence: "csr_array", by_flow: Floats) -> Floats:
    """Add up (flows × sexes × ages) values into (regions × sexes × ages)."""
    return (incidence @ by_flow.reshape(len(by_flow), -1)).reshape(-1, *by_flow.shape[1:])


def _check_leaving(drivers: Drivers) -> None:
    """The probabilities of all ways of leaving may not pass 1 together."""
    ways = [each for each in (drivers.emigration, drivers.moves_out) if each]
    for year in sorted({year for each in ways for year in each.years}):
        total = np.sum([each.at(year) for each in ways], axis=0)
        if (is_over := total > 1 + 1e-9).any():
            region, sex, age = np.argwhere(is_over)[0]
            place = place_of(None, Row(drivers.regions[region], "", SEXES[sex], year), drivers.ages[age])
            problem = Message("yearly.leaving_above_one", value=total[region, sex, age])
            raise InputError.of("common.at", place=place, message=problem)
