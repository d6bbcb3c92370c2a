"""Finding the series that belongs with another, by the keys that they share."""

from collections import defaultdict
from collections.abc import Iterable

from mmsdesk.files.cells.headings import subject
from mmsdesk.files.series.values_by_age import Series
from mmsdesk.model.errors import InputError
from mmsdesk.model.names import folded, listing

_Identity = dict[str, str]


def identity(series: Series) -> _Identity:
    """Whom a series is about. Labels such as “population” only say what it holds, and drop out."""
    labels = {folded(key): subject(value) for key, value in series.keys.items()}
    return {key: value for key, value in (labels | {"": subject(series.name)}).items() if value}


class Partners:
    """Populations or rates, indexed so that each flow finds its own in constant time."""

    def __init__(self, candidates: Iterable[Series]) -> None:
        self._by_keys: dict[frozenset[str], list[tuple[_Identity, Series]]] = defaultdict(list)
        for series in candidates:
            who = identity(series)
            self._by_keys[frozenset(who)].append((who, series))
        self._indexes: dict[object, dict[tuple[str, ...], list[Series]]] = {}

    def matching(self, flow: Series) -> list[Series]:
        """The candidates that agree with `flow` on every key that both have, and share the most keys."""
        who = identity(flow)
        matches: dict[int, list[Series]] = defaultdict(list)
        for keys in self._by_keys:
            shared = tuple(sorted(keys & who.keys()))
            if found := self._index(keys, shared).get(tuple(who[key] for key in shared)):
                matches[len(shared)] += found
        best = matches[max(matches, default=0)]
        if len(best) > 1:
            # Rows with the very same labels settle it, as where names differ only in their case.
            beside = [s for s in best if s.table == flow.table and s.cells.rows[0] == flow.cells.rows[0]]
            return beside or best
        return best

    def _index(self, keys: frozenset[str], shared: tuple[str, ...]) -> dict[tuple[str, ...], list[Series]]:
        if (keys, shared) not in self._indexes:
            index = self._indexes[keys, shared] = defaultdict(list)
            for who, series in self._by_keys[keys]:
                index[tuple(who[key] for key in shared)].append(series)
        return self._indexes[keys, shared]


def population_of(flow: Series, populations: Partners) -> Series | None:
    found = populations.matching(flow)
    if len(found) > 1:
        fitting = listing((series.label for series in found), 4)
        raise InputError.of("series.several_populations", label=flow.label, populations=fitting)
    return found[0] if found else None
