"""What is wrong with a schedule's cells."""

from typing import NamedTuple

import numpy as np

from mmsdesk.model.messages import Grade, Message
from mmsdesk.model.schedule import NET_QUANTITIES, Schedule


class Fault(NamedTuple):
    """One bad cell. A fatal one stops the fit until it is mended or its age is left out."""

    quantity: str
    row: int
    message: Message
    fatal: bool


def faults(schedule: Schedule) -> list[Fault]:
    found: list[Fault] = []

    def report(quantity: str, row: int, complaint: Message, fatal: bool = True) -> None:
        cell = schedule.places and schedule.places.name(quantity, row)
        id = "model.at_cell" if cell else "model.at_age"
        place = Message(id, name=schedule.name, age=schedule.ages[row].label, cell=cell or "")
        message = Message("common.at", Grade.ERROR if fatal else Grade.WARNING, place=place, message=complaint)
        found.append(Fault(quantity, int(row), message, fatal))

    for (quantity, row), text in schedule.unreadable.items():
        report(quantity, row, Message("model.not_a_number", text=text, quantity=quantity))
    for quantity, values in schedule.quantities.items():
        for row in np.flatnonzero(np.isinf(values)).tolist():
            report(quantity, row, Message("model.infinite", quantity=quantity))
        if quantity in NET_QUANTITIES:
            continue
        for row in np.flatnonzero((values < 0) & np.isfinite(values)).tolist():
            id = "model.negative" if quantity == "population" else "model.negative_flow"
            report(quantity, row, Message(id, value=values[row], quantity=quantity))
    if schedule.migrants is not None and schedule.population is not None:
        nobody = (schedule.population == 0) | np.isnan(schedule.population)
        for row in np.flatnonzero((schedule.migrants > 0) & nobody).tolist():
            if ("population", row) not in schedule.unreadable:
                complaint = Message("model.no_population", migrants=schedule.migrants[row])
                report("population", row, complaint, fatal=False)
    for row, other in _clashes(schedule):
        same = schedule.ages[row] == schedule.ages[other]
        report(
            "age",
            row,
            Message("model.repeated_age") if same else Message("model.overlapping_age", age=schedule.ages[other].label),
        )
    return sorted(found, key=lambda fault: fault.row)


def _clashes(schedule: Schedule) -> list[tuple[int, int]]:
    """Pairs of rows that share an age."""
    ages = schedule.ages
    pairs, widest, end = [], 0, 0
    for row in sorted(range(len(ages)), key=lambda row: ages[row].order):
        if ages[row].first < end:
            pairs.append((row, widest))
        if ages[row].end > end:
            widest, end = row, ages[row].end
    return pairs
