"""Giving a population the keys and labels of its migrants, where the two were published apart.

Keys are matched by their sets of values, since their names may differ, be missing, or cover two keys at once.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import combinations, product
from typing import NamedTuple

from mmsdesk.files.cells.headings import quantity_of, subject, words
from mmsdesk.files.options import ImportOptions
from mmsdesk.files.series.label_matching import DESTINATION_WORDS, ORIGIN_WORDS, SEXES, is_total, matched_labels, terms
from mmsdesk.files.series.pairing import Partners
from mmsdesk.files.series.values_by_age import COLUMN_KEY, COUNTED_KEY, NAME_KEY, SHEET_KEY, Series, ValuesByAge
from mmsdesk.model.messages import Grade, Message, sentences
from mmsdesk.model.names import folded, listing

# The names that the reader makes up say where a key stood, not what it is.
_MADE_UP = re.compile(rf"(column [A-Z]+|(group|table|{COLUMN_KEY}|{SHEET_KEY}))(_key)*")
_MOST_FUSED = 3
_Keys = tuple[str, ...]


def _about(series: Series) -> dict[str, str]:
    labels = series.named_keys.items()
    return {key: label for key, label in labels if key != COUNTED_KEY and subject(label)}


def _joined(labels: Mapping[str, str], keys: _Keys) -> str:
    return " ".join(labels[key] for key in keys) if all(key in labels for key in keys) else ""


class _Side:
    """The labels of the flows, or of the populations."""

    def __init__(self, members: Iterable[Series]) -> None:
        self.rows = [_about(series) for series in members]
        self.values: dict[str, dict[str, None]] = defaultdict(dict)
        for row in self.rows:
            for key, label in row.items():
                self.values[key][label] = None
        self.terms = {key: {term for label in found for term in terms(label)} for key, found in self.values.items()}

    def labels(self, keys: _Keys) -> dict[str, _Keys]:
        """Each combination of these keys' values, by its joined label."""
        if len(keys) == 1:
            return {label: (label,) for label in self.values[keys[0]]}
        return {label: tuple(row[key] for key in keys) for row in self.rows if (label := _joined(row, keys))}

    def fused_in(self, vocabulary: set[str]) -> Iterator[_Keys]:
        """The sets of keys whose words turn up in the labels of one key of the other side."""
        keys = [key for key, found in self.terms.items() if found & vocabulary][: 2 * _MOST_FUSED]
        for size in range(2, _MOST_FUSED + 1):
            yield from combinations(keys, size)


@dataclass(frozen=True)
class Link:
    """Keys of the flows and keys of the population that tell the same thing."""

    flow_keys: _Keys
    population_keys: _Keys
    flow_labels: Mapping[str, _Keys]
    population_labels: _Keys
    # The population's label for a label of the flows.
    matches: Mapping[str, str]

    @property
    def is_same_name(self) -> bool:
        own, other = " ".join(self.flow_keys), " ".join(self.population_keys)
        return folded(own) == folded(other) and not _MADE_UP.fullmatch(own)

    @property
    def spare(self) -> list[str]:
        used = set(self.matches.values())
        return [label for label in self.population_labels if label not in used]

    def unmatched(self, flows: Iterable[Series]) -> list[str]:
        labels = dict.fromkeys(_joined(series.named_keys, self.flow_keys) for series in flows)
        return [label for label in labels if label in self.flow_labels and label not in self.matches]


class Unmatched(NamedTuple):
    """Labels that found no partner, which the user may be able to pair."""

    labels: tuple[str, ...] = ()
    # The population's labels, with the likeliest partners first.
    spare: tuple[str, ...] = ()
    notes: tuple[Message, ...] = ()


def with_matched_keys(data: ValuesByAge, options: ImportOptions) -> tuple[ValuesByAge, list[Link]]:
    """Give each population the labels of its flows, and drop those that serve no flow."""
    flows, populations = data.flows, data.populations
    if not (flows and populations) or (not options.pairs and _already_match(flows, populations)):
        return data, []
    own, other = _Side(flows), _Side(populations)
    links = _best_links(own, other, options)
    notes = [_link_note(link) for link in links]
    handled = {folded(key) for key in (*options.sum_over, *(key for key, _ in options.where))}
    spent = []
    for key in [key for key in other.values if all(key not in link.population_keys for link in links)]:
        labels = list(other.values[key])
        free = [name for name in own.values if all(name not in link.flow_keys for link in links)]
        namesake = _namesake(key, other, own, free)
        varied = [name for name in free if len(own.values[name]) > 1]
        alike = next((name for name in varied if len(own.values[name]) == len(labels)), None)
        if namesake and _describes_source(list(own.values[namesake]), labels, has_other_links=bool(links)):
            notes.append(
                Message.warning(
                    "series.population_used_for",
                    population=listing(labels),
                    labels=listing(own.values[namesake], 4),
                )
            )
            spent.append(key)
        elif namesake:
            links.append(_link(own, other, (namesake,), (key,), options))
        elif folded(key) in handled:
            continue
        elif len(labels) == 1:
            notes.append(Message.warning("series.population_label_unused", labels=listing(labels)))
            spent.append(key)
        elif alike:
            # No name matches, but the user can pair them.
            links.append(_link(own, other, (alike,), (key,), options))
        elif not varied and len(totals := list(filter(is_total, labels))) == 1:
            notes.append(Message.warning("series.population_total_used", key=key, total=totals[0]))
            populations = [series for series in populations if series.keys.get(key, totals[0]) == totals[0]]
            spent.append(key)
    relabelled = _relabelled(populations, links, spent)
    return data.then([*flows, *relabelled], filter(None, notes)), links


def _namesake(key: str, other: _Side, own: _Side, free: list[str]) -> str | None:
    """The key of the flows that is plainly the population's `key`, though none of their labels match."""
    same_name = [name for name in free if folded(name) == folded(key) and not _MADE_UP.fullmatch(key)]
    both_sexes = [name for name in free if SEXES & own.terms[name] and SEXES & other.terms[key]]
    return next(iter(same_name + both_sexes), None)


def _already_match(flows: list[Series], populations: list[Series]) -> bool:
    """Tell whether each flow has exactly one population with the same labels in its own table."""
    if not {series.table for series in populations} <= {series.table for series in flows}:
        return False
    partners = Partners(populations)
    return all(len(partners.matching(flow)) == 1 for flow in flows)


def _describes_source(own: list[str], other: list[str], has_other_links: bool) -> bool:
    """Whether a key only describes each source as a whole: 2017 and June 2018, or annual and quarterly."""
    if len(other) > 1 or SEXES & set(terms(other[0])):
        return False
    if quantity_of(other[0]) == "population":
        return not any(map(str.isdigit, other[0])) or len(own) == 1
    return len(own) == 1 and (has_other_links or any(map(str.isdigit, other[0])))


def _link(own: _Side, other: _Side, flow_keys: _Keys, population_keys: _Keys, options: ImportOptions) -> Link:
    flow_labels, population_labels = own.labels(flow_keys), tuple(other.labels(population_keys))
    is_fused = len(flow_keys) != len(population_keys)
    matches = matched_labels(flow_labels, population_labels, options.pairs, any_order=is_fused)
    return Link(flow_keys, population_keys, flow_labels, population_labels, matches)


def _best_links(own: _Side, other: _Side, options: ImportOptions) -> list[Link]:
    candidates: list[tuple[_Keys, _Keys]] = [((mine,), (theirs,)) for mine in own.values for theirs in other.values]
    candidates += [(keys, (key,)) for key, found in other.terms.items() for keys in own.fused_in(found)]
    candidates += [((key,), keys) for key, found in own.terms.items() for keys in other.fused_in(found)]
    paired = {folded(label) for label, _ in options.pairs}

    def evidence(link: Link) -> int:
        # Any key can have a total.
        return len({label for label in link.matches.values() if not is_total(label)})

    def is_credible(link: Link) -> bool:
        if link.matches and (link.is_same_name or any(folded(label) in paired for label in link.matches)):
            return True
        return evidence(link) >= min(len(link.flow_labels), len(link.population_labels)) / 3 > 0

    def rank(link: Link) -> tuple[object, ...]:
        # Those at risk of moving live at the origin.
        said = {word for key in link.flow_keys for word in words(key)}
        said |= set.intersection(*(set(words(label)) for label in link.flow_labels))
        direction = bool(said & ORIGIN_WORDS) - bool(said & DESTINATION_WORDS)
        return link.is_same_name, direction, evidence(link), -len(link.flow_keys + link.population_keys)

    links: list[Link] = []
    found = (_link(own, other, mine, theirs, options) for mine, theirs in candidates)
    for link in sorted(filter(is_credible, found), key=rank, reverse=True):
        if all(
            set(link.flow_keys).isdisjoint(taken.flow_keys)
            and set(link.population_keys).isdisjoint(taken.population_keys)
            for taken in links
        ):
            links.append(link)
    return links


def _link_note(link: Link) -> Message | None:
    respelt = [(own, other) for own, other in link.matches.items() if subject(own) != subject(other)]
    if link.is_same_name and not respelt:
        return None
    migrants, population = (
        [Message("names.quoted", name=key) for key in keys] for keys in (link.flow_keys, link.population_keys)
    )
    if not respelt:
        return Message.warning("series.keys_matched", population=population, migrants=migrants)
    return Message.warning(
        "series.keys_matched_respelt",
        population=population,
        migrants=migrants,
        own=respelt[0][0],
        theirs=respelt[0][1],
    )


def unmatched_labels(data: ValuesByAge, links: list[Link], sum_over: Iterable[str]) -> Unmatched:
    """Find the labels that have no partner on either side, and warn of those of the flows."""
    unmatched, likely, notes = list[str](), list[str](), []
    summed = set(map(folded, sum_over))
    for link in links:
        if labels := link.unmatched(data.flows):
            unmatched += labels
            likely += link.spare
            is_summed = not summed.isdisjoint(map(folded, link.flow_keys))
            id = "series.unmatched_in_sum" if is_summed else "series.unmatched"
            said = [Message(id, labels=listing(labels, 6))]
            if link.spare:
                said.append(Message("series.left_over", labels=listing(link.spare, 6)))
            notes.append(sentences(said, Grade.WARNING))
    spare = dict.fromkeys([*likely, *(label for link in links for label in link.spare)])
    return Unmatched(tuple(dict.fromkeys(unmatched)), tuple(spare), tuple(notes))


def _relabelled(populations: list[Series], links: list[Link], spent: list[str]) -> Iterator[Series]:
    """Yield a copy of each population for every label of the flows that it serves."""
    served: list[dict[str, list[dict[str, str]]]] = [defaultdict(list) for _ in links]
    for link, index in zip(links, served, strict=True):
        for own, other in link.matches.items():
            index[other].append(dict(zip(link.flow_keys, link.flow_labels[own], strict=True)))
    replaced = {*spent, *(key for link in links for key in link.population_keys)}
    taken = {key for link in links for key in link.flow_keys}
    for series in populations:
        about = _about(series)
        rest = {
            f"{key} of the population" if key in taken else key: label
            for key, label in about.items()
            if key not in replaced
        }
        labels = [_joined(about, link.population_keys) for link in links]
        for choice in product(*(index[label] for label, index in zip(labels, served, strict=True) if label)):
            keys = rest | {key: label for part in choice for key, label in part.items()}
            name = keys.pop(NAME_KEY, "")
            yield replace(series, keys=keys, name=name)
