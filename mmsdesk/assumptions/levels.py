"""Each series' level in each year, from the base and from totals that may be for coarser keys."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mmsdesk.assumptions.basis import Basis
from mmsdesk.assumptions.past import Past
from mmsdesk.assumptions.plan import Level, Measure, Scope
from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError
from mmsdesk.model.key_words import direction_in
from mmsdesk.model.messages import Message

_MOST_ROUNDS, _TOLERANCE = 2000, 1e-11
# The share of a change in net migration that falls on arrivals, and the least that either flow can
# be, as a share of their mean in the base years (Ševčíková, Raymer and Raftery 2024).
_SHARE_OF_ARRIVALS, _LEAST_FLOW = 0.5, 0.1


@dataclass(frozen=True)
class Path:
    """What some series must add up to, year by year."""

    scope: Scope
    measure: Measure
    members: list[int]
    totals: Floats
    is_given: np.ndarray  # In the other years the total is only interpolated or held.


class Levels(NamedTuple):
    values: Floats  # Series × years: totals, or GMRs for rates alone.
    paths: list[Path]


def find_levels(
    basis: Basis, given: Iterable[Level], years: range, migrants_at_unit_gmr: Callable[[int], Floats]
) -> Levels:
    """Interpolate the given levels, and share each among its series as in the base years."""
    paths = [
        path
        for (scope, measure), points in _by_scope(basis.past, given).items()
        for path in _paths(basis, scope, measure, points, years, migrants_at_unit_gmr)
    ]
    values = np.repeat(basis.levels[:, None], len(years), axis=1)
    layers = _layers(paths)
    # First every path counts. Where they disagree, the totals that were given for the year prevail.
    if not _adjust(values, basis, layers, given_only=False) and not _adjust(values, basis, layers, given_only=True):
        raise _contradiction(values, paths, years)
    return Levels(values, paths)


def scope_name(scope: Scope) -> Message:
    return Message.verbatim(" ".join(value for _, value in scope)) if scope else Message("assumptions.all_series")


def interpolated(points: dict[int, float], base_level: float, last_observed: int, years: Sequence[int]) -> Floats:
    """Run straight from the base level at the last observed year through the points, and hold the last."""
    start = {last_observed: base_level} if last_observed < min(points) else {}
    known = sorted({**start, **points}.items())
    return np.interp(years, [year for year, _ in known], [level for _, level in known])


def flow_difference(net: Floats, arrivals: float, departures: float) -> tuple[Floats, Floats]:
    """Return the arrivals and departures that give these net totals, from the base years' flows."""
    middle = arrivals - _SHARE_OF_ARRIVALS * (arrivals - departures)
    least = _LEAST_FLOW * middle
    inward = np.maximum(middle + _SHARE_OF_ARRIVALS * net, np.maximum(least, net + least))
    return inward, inward - net


def flows_of(past: Past, members: Sequence[int]) -> tuple[list[int], list[int]]:
    """Return the arrivals and the departures among these series."""
    key = past.direction_key or ""
    directions = [direction_in(past.series[at].keys.get(key, "")) for at in members]
    arrivals, departures = (
        [at for at, own in zip(members, directions, strict=True) if own == way] for way in ("in", "out")
    )
    return arrivals, departures


def _by_scope(past: Past, given: Iterable[Level]) -> dict[tuple[Scope, Measure], dict[int, float]]:
    points: dict[tuple[Scope, Measure], dict[int, float]] = defaultdict(dict)
    for level in given:
        scope, name = past.resolved(level.scope), scope_name(level.scope)
        if not np.isfinite(level.value):
            raise InputError.of("assumptions.not_a_level", scope=name, year=level.year)
        if (other := points[scope, level.measure].setdefault(level.year, level.value)) != level.value:
            raise InputError.of("assumptions.two_levels", scope=name, year=level.year, first=other, second=level.value)
    return points


def _paths(
    basis: Basis,
    scope: Scope,
    measure: Measure,
    points: dict[int, float],
    years: range,
    migrants_at_unit_gmr: Callable[[int], Floats],
) -> Iterator[Path]:
    past, name = basis.past, scope_name(scope)
    members, is_given = past.members(scope), np.isin(years, list(points))
    if not members:
        raise InputError.of("assumptions.no_such_series", scope=name)
    nets = [at for at in members if past.series[at].is_net]
    if 0 < len(nets) < len(members):
        raise InputError.of("assumptions.net_and_gross", scope=name)
    if not nets and measure != "net" and (negative := [year for year in points if points[year] < 0]):
        raise InputError.of("assumptions.negative_total", scope=name, year=negative[0], value=points[negative[0]])
    if measure != "gmr" and (uncounted := [at for at in members if not past.series[at].is_counted]):
        raise InputError.of("assumptions.total_for_rates", name=past.series[uncounted[0]].name)

    def through_points(base_level: float) -> Floats:
        return interpolated(points, base_level, past.years[-1], years)

    if measure == "gmr":  # Rates do not add up, so each series takes the GMR itself.
        for at in members:
            people = migrants_at_unit_gmr(at)
            yield Path(scope, measure, [at], through_points(basis.levels[at] / people[0]) * people, is_given)
    elif measure == "net" and not nets:
        flows = flows_of(past, members)
        if not all(flows):
            raise InputError.of("assumptions.net_needs_flows", scope=name)
        arrivals, departures = (float(basis.levels[each].sum()) for each in flows)
        totals = flow_difference(through_points(arrivals - departures), arrivals, departures)
        yield from (Path(scope, measure, each, total, is_given) for each, total in zip(flows, totals, strict=True))
    else:
        yield Path(scope, measure, members, through_points(basis.levels[members].sum()), is_given)


class _Layer(NamedTuple):
    """Paths that share no series, as arrays."""

    members: np.ndarray
    owners: np.ndarray  # The path of each member.
    starts: np.ndarray  # Where each path's members begin.
    totals: Floats
    is_given: np.ndarray


def _layers(paths: Sequence[Path]) -> list[_Layer]:
    """Sort the paths into layers, with the coarsest last."""
    groups: list[tuple[set[int], list[Path]]] = []
    for path in sorted(paths, key=lambda each: len(each.members)):
        group = next((each for each in groups if each[0].isdisjoint(path.members)), None)
        if group is None:
            groups.append(group := (set(), []))
        group[0].update(path.members)
        group[1].append(path)
    layers = []
    for _, own in groups:
        sizes = [len(path.members) for path in own]
        members, owners = np.concatenate([path.members for path in own]), np.repeat(np.arange(len(own)), sizes)
        totals, is_given = np.array([path.totals for path in own]), np.array([path.is_given for path in own])
        layers.append(_Layer(members, owners, np.cumsum([0, *sizes[:-1]]), totals, is_given))
    return layers


def _adjust(values: Floats, basis: Basis, layers: Sequence[_Layer], given_only: bool) -> bool:
    """Bring `values` to the paths by iterative proportional fitting. Tell whether all are met.

    A change in net migration is added in shares, and never applied as a factor.
    """
    is_net = np.array([each.is_net for each in basis.past.series])
    sizes = np.array([1.0 if each.population is None else max(each.population.sum(), 1) for each in basis.frames])
    for _ in range(_MOST_ROUNDS):
        before, worst = values.copy(), 0.0
        for members, owners, starts, totals, is_given in layers:
            own = values[members]
            sums = np.add.reduceat(own, starts)
            gaps = np.where(is_given | (not given_only), totals - sums, 0)
            worst = max(worst, float((np.abs(gaps) / np.maximum(np.abs(totals), 1)).max()))
            by_size = is_net[members, None] | (sums[owners] == 0)
            weights = np.where(by_size, sizes[members, None], own)
            values[members] = own + gaps[owners] * weights / np.add.reduceat(weights, starts)[owners]
        if worst < _TOLERANCE:
            return True
        if np.allclose(values, before, rtol=1e-14, atol=0):  # It goes round in a circle.
            return False
    return worst < 1e-7


def _contradiction(values: Floats, paths: Sequence[Path], years: range) -> InputError:
    """Name the total that is missed most, and the widest other that shares its series."""
    gaps = [np.abs(values[each.members].sum(axis=0) - each.totals) * each.is_given for each in paths]
    row, column = divmod(int(np.argmax(gaps)), len(years))
    missed = paths[row]
    rivals = [
        each
        for each in paths
        if each is not missed and each.is_given[column] and set(each.members) & set(missed.members)
    ]
    rival = max(rivals, key=lambda each: len(each.members), default=missed)
    return InputError.of(
        "assumptions.contradiction",
        year=years[column],
        first=scope_name(missed.scope),
        first_total=missed.totals[column],
        second=scope_name(rival.scope),
        second_total=rival.totals[column],
    )
