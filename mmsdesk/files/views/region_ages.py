"""The ages of a table of regions: its open group, and a population that has ages of its own."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from mmsdesk.files.series.overlaps import age_listing
from mmsdesk.files.series.pairing import Partners, population_of
from mmsdesk.files.series.regrouping import aligned
from mmsdesk.files.series.values_by_age import COUNTED_KEY, Series, ValuesByAge
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.messages import Message
from mmsdesk.model.names import listing
from mmsdesk.projection.regions import Column

# The column that a population from another file or sheet becomes.
POPULATION = Column("population", "population")


def with_open_groups(data: ValuesByAge, unselected: ValuesByAge) -> ValuesByAge:
    """Take an oldest age that is a bare number to mean that age and over.

    The table and a population from elsewhere each have their own oldest age.
    """
    series, notes = list[Series](), list(data.notes)
    sides = (data.flows, unselected.flows), (data.populations, unselected.populations)
    for members, everything in sides:
        last = max((each.ages[-1] for each in members), key=lambda age: age.order, default=None)
        if last is None or last.last is None or all(each.bare_last_age != last for each in everything):
            series += members
            continue
        opened = AgeGroup(last.first, None)
        for each in members:
            series.append(
                replace(each, ages=tuple(opened if age == last else age for age in each.ages)),
            )
        notes = [_ending_with(note, last, opened) for note in notes]
        notes.append(Message.note("regions.open_group", age=last.first, group=opened.label))
    return ValuesByAge(tuple(series), tuple(notes))


def _ending_with(note: Message, last: AgeGroup, opened: AgeGroup) -> Message:
    """Correct the note that lists the age groups, since their last one is now open."""
    if note.id != "cells.first_ages" or note.arguments["last"] != last.label:
        return note
    return Message(note.id, note.grade, **{**note.arguments, "last": opened.label})


def with_population_joined(
    data: ValuesByAge,
    columns: Sequence[Column],
    events_add_up: bool,
) -> ValuesByAge:
    """Give each region its population as one more column, on the same ages as the others."""
    headings = {column.heading for column in columns[1:]}
    regions: dict[object, list[Series]] = defaultdict(list)
    for series in data.flows:
        if series.heading in headings:
            regions[frozenset(series.without([COUNTED_KEY]).keys.items())].append(series)
    partners, joined, lacking = Partners(data.populations), [], []
    summed_events, summed_population, absent = set[AgeGroup](), set[AgeGroup](), set[AgeGroup]()
    for members in regions.values():
        # Births may be given for the ages of mothers alone.
        longest = max(members, key=lambda series: len(series.ages)).without([COUNTED_KEY])
        if (population := population_of(longest, partners)) is None:
            lacking.append(longest.label)
            joined += members
            continue
        quantity = "migrants" if events_add_up else "rate"
        both = aligned(replace(longest, quantity=quantity), population)
        joined.append(replace(both.population, keys=longest.keys, heading=POPULATION.heading))
        joined += [aligned(replace(each, quantity=quantity), population).flow for each in members]
        summed_events.update(both.summed_flow)
        summed_population.update(both.summed_population)
        rows = zip(both.population.ages, both.population.cells.rows, strict=True)
        absent.update(age for age, row in rows if row < 0)
    changes = {
        "regions.events_regrouped": summed_events,
        "regions.population_regrouped": summed_population,
        "series.population_lacks_ages": absent,
    }
    notes = [Message.warning(id, ages=age_listing(ages, 6)) for id, ages in changes.items() if ages]
    if lacking:
        notes.append(Message.warning("series.no_population", labels=listing(lacking, 3)))
    return data.then(joined, notes)
