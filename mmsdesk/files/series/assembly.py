"""Making named schedules of series of migrants, populations and rates."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from mmsdesk.files.cells.headings import names_direction, names_net, net_subject, quantity_of, subject
from mmsdesk.files.limits import check_count
from mmsdesk.files.progress import Progress
from mmsdesk.files.series.overlaps import age_listing
from mmsdesk.files.series.pairing import Partners, identity, population_of
from mmsdesk.files.series.regrouping import aligned
from mmsdesk.files.series.units import check_outnumbered
from mmsdesk.files.series.values_by_age import COLUMN_KEY, Series, ValuesByAge
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.names import listing
from mmsdesk.model.places import Places
from mmsdesk.model.schedule import Schedule

# Up to this many schedules without any value are kept, for the user to fill in.
_FEW_BLANK = 3
# The parameters of the smallest model schedule.
_FEWEST_AGES = 7


@dataclass
class _Draft:
    """The series of one schedule, by quantity. The first gives it its ages and keys."""

    parts: dict[str, Series]

    @property
    def flow(self) -> Series:
        return next(iter(self.parts.values()))


def assemble(
    data: ValuesByAge, default_name: str, progress: Progress, population_unit: float | None = None
) -> tuple[tuple[Schedule, ...], tuple[Message, ...]]:
    """Return the schedules, and the notes of every stage of reading."""
    notes = list(data.notes)
    flows = _without_blank(data.flows, notes)
    if not flows:
        raise InputError.of("series.only_population")
    # Rates may yet turn out to restate their migrants.
    check_count(max(Counter(flow.quantity for flow in flows).values()))
    drafts = _without_restated_rates(_with_populations(flows, data.populations, notes, progress), notes)
    drafts = _with_net_rates_joined(drafts)
    check_count(len(drafts))
    most_ages = max(sum(age.last is not None for age in draft.flow.ages) for draft in drafts)
    if most_ages < _FEWEST_AGES and not all(draft.flow.is_net for draft in drafts):
        notes.append(Message.note("series.too_few_ages", count=most_ages, parameters=_FEWEST_AGES))
    schedules = []
    for index, (draft, (name, keys)) in enumerate(zip(drafts, _names(drafts, default_name), strict=True)):
        if index % 500 == 0:
            progress(0.5 + index / len(drafts) / 2)
        schedules.append(_schedule(draft, name, keys))
    # A table of named schedules was written by this program, in persons.
    may_ask = population_unit is None and most_ages >= _FEWEST_AGES and not flows[0].name
    notes += check_outnumbered(schedules, may_ask)
    return tuple(schedules), tuple(dict.fromkeys(notes))


def _rows(series: Series) -> tuple[int, int, int]:
    """Identify a series' rows, so that series which stand side by side can be found."""
    return series.table, int(series.cells.rows[0]), len(series.ages)


def _without_blank(flows: list[Series], notes: list[Message]) -> list[Series]:
    blank = {series for series in flows if series.is_blank}
    filled = {_rows(series) for series in flows if series not in blank}
    used, empty, unused = set(filled), [], set()
    for series in filter(blank.__contains__, flows):
        # Where schedules of different kinds share a table, each leaves the other's column blank.
        is_plain = quantity_of(series.heading) and not subject(series.heading)
        if _rows(series) in used and (is_plain or (names_net(series.heading) and not net_subject(series.heading))):
            unused.add(series)
        else:
            empty.append(series)
            used.add(_rows(series))
    if len(empty) > _FEW_BLANK and not filled:
        raise InputError.of("series.all_missing", labels=listing((each.label for each in empty), 4))
    dropped = empty if len(empty) > _FEW_BLANK else [series for series in empty if _rows(series) in filled]
    if dropped:
        labels = listing((series.label for series in dropped), 4)
        notes.append(Message.warning("series.blank_schedules", labels=labels))
    unused.update(dropped)
    return [series for series in flows if series not in unused]


def _with_populations(
    flows: list[Series], populations: list[Series], notes: list[Message], progress: Progress
) -> list[_Draft]:
    partners, drafts = Partners(populations), []
    summed: dict[str, set[AgeGroup]] = {"migrants": set(), "population": set()}
    for index, flow in enumerate(flows):
        if index % 500 == 0:
            progress(index / len(flows) / 2)
        if (population := population_of(flow, partners)) and not population.is_blank:
            if flow.years_added > 1:
                population = replace(population, values=population.values * flow.years_added)
            both = aligned(flow, population)
            drafts.append(_Draft({str(flow.quantity): both.flow, "population": both.population}))
            summed["migrants"].update(both.summed_flow)
            summed["population"].update(both.summed_population)
        else:
            drafts.append(_Draft({str(flow.quantity): flow}))
    if ages := summed["migrants"]:
        notes.append(Message.warning("series.migrants_regrouped", ages=age_listing(ages, 4)))
    if ages := summed["population"]:
        notes.append(Message.warning("series.population_regrouped", ages=age_listing(ages, 4)))
    notes += _population_notes(drafts, populations)
    return drafts


def _population_notes(drafts: list[_Draft], populations: list[Series]) -> Iterator[Message]:
    apart = {series.table for series in populations} - {draft.flow.table for draft in drafts}
    lacking = [draft.flow.label for draft in drafts if "population" not in draft.parts]
    if lacking and populations and (apart or not any(series.is_blank for series in populations)):
        yield Message.warning("series.no_population", labels=listing(lacking, 3))
    for draft in drafts:
        if (population := draft.parts.get("population")) and (absent := population.cells.rows < 0).any():
            ages = (age for age, gone in zip(population.ages, absent, strict=True) if gone)
            yield Message.warning("series.population_lacks_ages", ages=age_listing(ages, 6))
            return


def _without_restated_rates(drafts: list[_Draft], notes: list[Message]) -> list[_Draft]:
    """Drop or merge the rates that stand beside their own migrants."""
    counts: dict[object, list[_Draft]] = defaultdict(list)

    def place(flow: Series) -> object:
        return _rows(flow) if flow.heading else frozenset(identity(flow).items())

    for draft in drafts:
        if "migrants" in draft.parts:
            counts[place(draft.flow)].append(draft)
    kept = []
    for draft in drafts:
        rate = draft.flow
        beside = counts.get(place(rate), []) if rate.quantity == "rate" else []
        beside = [other for other in beside if other.flow.ages == rate.ages]
        if any(_agrees(rate, other) for other in beside):
            notes.append(Message.note("series.rates_restate_counts"))
        elif len(beside) == 1 and "population" not in beside[0].parts and _are_plain_pair(beside[0], rate):
            beside[0].parts["rate"] = rate
            notes.append(Message.note("series.rates_fitted"))
        else:
            if any("population" in other.parts for other in beside):
                notes.append(Message.warning("series.rates_differ"))
            kept.append(draft)
    return kept


def _with_net_rates_joined(drafts: list[_Draft]) -> list[_Draft]:
    """Make one schedule of a net count and its rate: those with the same subject, or the same rows."""

    def about(flow: Series) -> object:
        labels = {key: net_subject(label) for key, label in flow.keys.items()}
        return flow.name, frozenset(item for item in labels.items() if item[1])

    for place in (about, _rows):
        groups: dict[object, dict[str | None, list[_Draft]]] = defaultdict(lambda: defaultdict(list))
        for draft in drafts:
            if draft.flow.is_net and not {"net", "net_rate"} <= draft.parts.keys():
                groups[place(draft.flow)][draft.flow.quantity].append(draft)
        joined = set()
        for group in groups.values():
            counts, rates = group["net"], group["net_rate"]
            if len(counts) == len(rates) == 1 and _have_same_signs(counts[0].flow, rates[0].flow):
                counts[0].parts["net_rate"] = rates[0].flow
                joined.add(id(rates[0]))
        drafts = [draft for draft in drafts if id(draft) not in joined]
    return drafts


def _have_same_signs(counts: Series, rates: Series) -> bool:
    return counts.ages == rates.ages and not (np.sign(counts.values) * np.sign(rates.values) < 0).any()


def _are_plain_pair(counts: _Draft, rate: Series) -> bool:
    headings = counts.flow.heading, rate.heading
    return "rate" not in counts.parts and all(quantity_of(text) and not subject(text) for text in headings)


def _agrees(rate: Series, counts: _Draft) -> bool:
    """Whether the rates are the counts' own, perhaps per 100 or 1,000, as far as their digits go."""
    if "population" not in counts.parts:
        return False
    with np.errstate(all="ignore"):
        exact = counts.flow.values / counts.parts["population"].values
        known = np.isfinite(exact) & np.isfinite(rate.values)
        exact, given = exact[known], rate.values[known]
        shifted = np.abs(given) * 10.0 ** np.arange(8)[:, None]
        is_whole = (np.abs(shifted - shifted.round()) <= 1e-12 * shifted).all(axis=1)
        digits = int(is_whole.argmax()) if is_whole.any() else 8
        # Counts may have been rounded after the rate was taken.
        return any(
            (np.abs(exact * scale - given) <= 0.51 * 10.0**-digits + 0.005 * np.abs(given)).all()
            for scale in (1, 100, 1000, 10_000, 100_000)
        )


def _names(drafts: list[_Draft], default_name: str) -> Iterator[tuple[str, dict[str, str]]]:
    """A distinct name for each schedule, and its keys."""
    flows_in_rows = Counter(_rows(draft.flow) for draft in drafts)
    crowded = {table for (table, *_), count in flows_in_rows.items() if count > 1}
    values: dict[str, set[str]] = defaultdict(set)
    for draft in drafts:
        for key, value in draft.flow.keys.items():
            values[key].add(value)
    # A key that only told migrants from their population has done its work.
    spent = {key for key, found in values.items() if len(found) == 1 and not subject(min(found))}
    # One that the file has only to say “Emigrants” stays, though it is no part of the name.
    stated = {key for key in spent if names_direction(min(values[key])) and not key.startswith((COLUMN_KEY, "group"))}
    if any("population" in draft.parts for draft in drafts):
        stated = set()

    def tells_apart(key: str, heading: str) -> bool:
        return bool(subject(heading)) and (len(values[key]) > 1 or not key.startswith(COLUMN_KEY))

    taken: Counter[str] = Counter()
    for draft in drafts:
        flow = draft.flow
        keys = dict(flow.keys)
        column_key = next((key for key in reversed(keys) if keys[key] == flow.heading), None)
        names_column = flows_in_rows[_rows(flow)] > 1 if flow.name else flow.table in crowded
        if column_key and not names_column and (flow.name or not tells_apart(column_key, flow.heading)):
            del keys[column_key]
        if flow.name:
            name = f"{flow.name} {flow.heading}" if names_column else flow.name
        else:
            name = " ".join(value for key, value in keys.items() if key not in spent) or default_name
            keys = {key: value for key, value in keys.items() if key in stated or key not in spent}
        distinct = name
        while taken[distinct]:
            taken[name] += 1
            distinct = f"{name} ({taken[name]})"
        taken[distinct] += 1
        yield distinct, keys


def _schedule(draft: _Draft, name: str, keys: dict[str, str]) -> Schedule:
    parts = draft.parts
    return Schedule(
        draft.flow.ages,
        name=name,
        keys=keys,
        unreadable={(quantity, row): text for quantity in parts for row, text in parts[quantity].unreadable.items()},
        places=Places({"age": draft.flow.age_cells} | {quantity: part.cells for quantity, part in parts.items()}),
        **{quantity: part.values for quantity, part in parts.items()},
    )
