"""Proposers that read headings, labels and titles."""

from collections.abc import Iterator

from mmsdesk.files.cells.headings import names_count, names_direction, names_growth
from mmsdesk.files.series.meanings.labels import said_by
from mmsdesk.files.series.meanings.measures import Measure, Table
from mmsdesk.files.series.meanings.proposals import COUNTS, NETS, RATES, Meaning, Proposal
from mmsdesk.model.messages import Message


def quantity_named(table: Table, measure: Measure) -> tuple[str | None, str]:
    """Return the quantity that a measure's labels name, and the label that names it.

    A label of its own goes before one that the whole table has: “Moved” before “Population”.
    """
    labels = measure.names
    counted = said_by(measure.heading).quantity in ("migrants", "population") and measure.is_whole
    if not counted and (rates := [each for each in labels if said_by(each).quantity == "rate"]):
        return "rate", rates[0]
    own = table.own_labels(measure)
    is_moving = any(said_by(label).moving for label in own)
    for label in sorted(labels, key=lambda label: label not in own):
        quantity = said_by(label).quantity
        if quantity == "population" and is_moving and label not in own:
            return "migrants", label
        if quantity in ("migrants", "population"):
            return quantity, label
    return measure.members[0].quantity, measure.heading


def quantities(table: Table) -> Iterator[Proposal]:
    """Words for migrants, a population or a rate, and units that only counts have."""
    for measure in table.measures:
        quantity, label = quantity_named(table, measure)
        said = [said_by(each) for each in measure.names]
        if quantity == "rate":
            base = next((each.base for each in said if each.base), None)
            yield Proposal(measure, RATES, 10, label=label, base=base)
        elif quantity == "migrants":
            yield Proposal(measure, [Meaning.MIGRANTS, Meaning.NET], 6, label=label)
            yield Proposal(measure, RATES, 2)
        elif quantity == "population":
            yield Proposal(measure, [Meaning.POPULATION], 10, label=label)
        if any(each.unit for each in said):
            yield Proposal(measure, COUNTS, 6)


def nets(table: Table) -> Iterator[Proposal]:
    """A word for net migration in a heading or label."""
    for measure in table.measures:
        if label := next((each for each in measure.names if said_by(each).net), ""):
            yield Proposal(measure, NETS, 14, Message("meanings.labelled_net"), label)


def other_things(table: Table) -> Iterator[Proposal]:
    """Words for what is no flow: margins of error, stayers, births, deaths and growth."""
    for measure in table.measures:
        found = (_other_thing(measure, label) for label in measure.names)
        yield from sorted(filter(None, found), key=lambda each: -each.weight)[:1]


def _other_thing(measure: Measure, label: str) -> Proposal | None:
    said = said_by(label)
    if said.margin:
        return Proposal(measure, [Meaning.MARGIN], 40, Message("meanings.is_margin"), label)
    if said.stayers:
        return Proposal(measure, [Meaning.STAYERS], 25, Message("meanings.is_stayers"), label)
    if said.other_event:
        return Proposal(measure, [Meaning.OTHER], 30, Message("series.is_other_event"), label)
    if said.change and not said.net and (names_growth(label) or (measure.values < 0).any()):
        return Proposal(measure, [Meaning.OTHER], 30, Message("series.is_change"), label)
    return None


def net_title(table: Table) -> Iterator[Proposal]:
    """A title that names net migration, over values whose labels name no direction.

    A title often lists all that an office's table has, of which a download holds only a part.
    """
    lines = [line for line in table.title.splitlines() if said_by(line).net]
    if not lines or any(said_by(label).net for each in table.measures for label in each.names):
        return
    is_signed = any((measure.values < 0).any() for measure in table.measures)
    if not is_signed and not any(said_by(line).moving for line in lines):
        return
    lists_flows = any(map(names_direction, lines))
    for measure in table.measures:
        if any(map(names_direction, measure.names)):
            continue
        if not lists_flows or (measure.values < 0).any():
            yield Proposal(measure, NETS, 5, Message("meanings.titled_net"))
        elif not is_signed:
            yield Proposal(measure, NETS, 1.5, Message("meanings.titled_net"))


def unit_in_title(table: Table) -> Iterator[Proposal]:
    """A title or a line of units that says that the values are rates, or counts in thousands."""
    said = [said_by(line) for line in table.title.splitlines()]
    base = next((each.base for each in said if each.base), None)
    if not any(each.quantity == "rate" for each in said):
        if any(each.unit for each in said):
            yield from (Proposal(measure, COUNTS, 4) for measure in table.measures)
        return
    # Where the title says “number and rate”, the whole numbers are the number.
    has_counts = names_count(table.title) and not any(each.base and not each.moving for each in said)
    has_counts |= any(not each.is_whole or quantity_named(table, each)[0] == "rate" for each in table.measures)
    for measure in table.measures:
        if quantity_named(table, measure)[0] == "population":
            continue
        fits = base is None or measure.values.max(initial=0) <= base
        is_count = any(map(names_count, table.own_labels(measure)))
        if fits and not is_count and (not measure.is_whole or (base and not has_counts)):
            yield Proposal(measure, RATES, 7, Message("meanings.titled_rate"), base=base)
        elif base:
            yield Proposal(measure, RATES, 0, base=base)
