"""Parting a table's series into measures: the sets of values that must have one meaning.

A measure is a whole column, or the rows with one label of a key such as “Indicator”. Areas, years
and sexes never part a measure, so a small district is judged together with its neighbours.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mmsdesk.files.cells.headings import names_key, year_in
from mmsdesk.files.series.meanings.labels import SHORT_MARGIN, said_by
from mmsdesk.files.series.meanings.patterns import Pool, sample
from mmsdesk.files.series.values_by_age import Series
from mmsdesk.model.arrays import Floats

# The heading is treated as one more key, under a name that no key can have.
HEADING = ""
# In a longer list, a rare word such as “Change” or “Neto” is part of a place's name.
_MOST_INDICATORS = 40
_MOST_COMPARED = 16


class Measure(Pool):
    """The series that share the labels which say what they are."""

    def __init__(self, members: list[Series], labels: Mapping[str, str], chosen: str | None) -> None:
        super().__init__(members)
        self.labels = labels  # By key, with the heading last.
        self.names = list(dict.fromkeys(list(labels.values())[::-1]))  # Each once, from the last.
        self.chosen = chosen  # The quantity that the user gave it.

    @property
    def heading(self) -> str:
        return self.members[0].heading


class Comparison(NamedTuple):
    """Measures that differ in one label, with a sample of their values side by side."""

    measures: list[Measure]
    labels: list[str]
    keys: tuple[str, ...]  # Those that tell them apart.
    values: Floats  # A row for each measure, with no missing value.


@dataclass(frozen=True, eq=False)
class Table:
    """The measures of one table, and what the rest of the file and the options add."""

    measures: list[Measure]
    title: str
    population_is_given: bool

    @cached_property
    def shared(self) -> set[str]:
        """The labels that every measure has, which therefore tell none from another."""
        return set.intersection(*(set(measure.labels.values()) for measure in self.measures))

    def own_labels(self, measure: Measure) -> list[str]:
        return [label for label in measure.labels.values() if label and label not in self.shared]

    @cached_property
    def comparisons(self) -> list[Comparison]:
        return list(self._comparisons()) if len(self.measures) > 1 else []

    def _comparisons(self) -> Iterator[Comparison]:
        fixed = self._fixed_keys()
        seen = set()
        for axis in self.measures[0].labels:
            labels = [measure.labels[axis] for measure in self.measures]
            if not 1 < len(set(labels)) <= _MOST_COMPARED:
                continue
            # A code beside its label goes with it.
            keys = tuple(key for key, found in fixed.items() if _follows(found, labels))
            if keys in seen:
                continue
            seen.add(keys)
            groups: dict[object, list[Measure]] = defaultdict(list)
            for measure in self.measures:
                rest = tuple(label for key, label in measure.labels.items() if key not in keys)
                groups[rest].append(measure)
            for group in groups.values():
                if len(group) > 1 and (values := _side_by_side(group, fixed)).size:
                    yield Comparison(group, [each.labels[axis] for each in group], keys, values)

    def _fixed_keys(self) -> dict[str, list[str]]:
        """Return each measure's label under the keys that vary within no measure."""
        samples = [sample(measure.members) for measure in self.measures]
        keys = dict.fromkeys([*(key for found in samples for key in found[0].keys), HEADING])
        return {
            key: [_label(found[0], key) for found in samples]
            for key in keys
            if all(len({_label(each, key) for each in measure.members}) == 1 for measure in self.measures)
        }


def tables_of(series: Sequence[Series], chosen: Mapping[Series, str], population_is_given: bool) -> list[Table]:
    """Part the series by table, and each table into measures."""
    by_table: dict[int, list[Series]] = defaultdict(list)
    for each in series:
        by_table[each.table].append(each)
    tables = []
    for members in by_table.values():
        keys = _telling_keys(members)
        groups: dict[tuple[tuple[str, ...], str | None, str | None], list[Series]] = defaultdict(list)
        for each in members:
            labels = tuple([_label(each, key) for key in keys])
            groups[labels, each.quantity, chosen.get(each)].append(each)
        measures = [
            Measure(found, dict(zip(keys, labels, strict=True)), choice)
            for (labels, _, choice), found in groups.items()
        ]
        tables.append(Table(measures, members[0].title, population_is_given))
    return tables


def _label(series: Series, key: str) -> str:
    return series.keys.get(key, "") if key else series.heading


def _follows(labels: list[str], others: list[str]) -> bool:
    """Tell whether the labels vary, and only together with the others."""
    return len(set(labels)) > 1 and len(set(zip(labels, others, strict=True))) == len(set(others))


def _telling_keys(members: list[Series]) -> list[str]:
    """Return the keys whose labels say what values are, by their words or by the values under them."""
    headings = {series.heading for series in members}
    # In a table of named schedules, the keys only recall the headings of an earlier file.
    if members[0].name and any(said_by(heading).quantity for heading in headings):
        return [HEADING]
    by_key: dict[str, dict[str, list[Series]]] = defaultdict(lambda: defaultdict(list))
    for series in members:
        for key, label in series.keys.items():
            by_key[key][label].append(series)
    keys = [key for key, found in by_key.items() if _has_words(list(found)) or _parts_values(key, found)]
    are_years = all(year_in(heading) and not any(map(str.isalpha, heading)) for heading in headings)
    return keys if are_years else [*keys, HEADING]


def _has_words(labels: list[str]) -> bool:
    if len(labels) <= _MOST_COMPARED and any(SHORT_MARGIN.fullmatch(label.casefold()) for label in labels):
        return True
    if len(labels) > _MOST_INDICATORS:
        found = labels[:: len(labels) // _MOST_INDICATORS]
        return sum(any(said_by(label)) for label in found) > len(found) / 10
    return any(any(said_by(label)) for label in labels)


def _parts_values(key: str, by_label: Mapping[str, list[Series]]) -> bool:
    """Tell whether the values under a key's labels are of different kinds."""
    if not 1 < len(by_label) <= _MOST_COMPARED or names_key(key) or all(map(year_in, by_label)):
        return False
    pools = [pool for found in by_label.values() if (pool := Pool(sample(found))).values.size]
    if len({(pool.is_whole, pool.has_both_signs) for pool in pools}) > 1:
        return True
    pools.sort(key=lambda pool: -pool.size)
    # The second largest may be those who stayed.
    return any(pools[0].could_be_population_of(pools[start:]) for start in (1, 2) if pools[start:])


def _side_by_side(measures: list[Measure], fixed: Mapping[str, object]) -> Floats:
    def place(series: Series) -> object:
        return series.name, tuple([item for item in series.keys.items() if item[0] not in fixed])

    indexes = [{place(series): series for series in measure.members} for measure in measures]
    blocks = [np.empty((len(measures), 0))]
    for where in sample([where for where in indexes[0] if all(where in index for index in indexes)]):
        found = [index[where] for index in indexes]
        if all(series.ages == found[0].ages for series in found):
            blocks.append(np.array([series.values for series in found]))
    values = np.hstack(blocks)
    return np.asarray(values[:, np.isfinite(values).all(axis=0) & values.any(axis=0)])
