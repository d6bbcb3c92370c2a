"""Rates per 100 or 1,000 as rates per person, and counts in thousands as persons."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from mmsdesk.files.questions import Answer, Question
from mmsdesk.files.series.meanings.labels import said_by
from mmsdesk.files.series.meanings.proposals import COUNTS, RATES, Meaning
from mmsdesk.files.series.meanings.scoring import Verdict
from mmsdesk.files.series.values_by_age import Series
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.names import listing
from mmsdesk.model.schedule import Schedule

# Outside these bounds, movers per person suggest that only one of the two is in thousands.
_FEWEST_MOVERS, _MOST_MOVERS = 0.0003, 0.6


@dataclass
class Scaling:
    """What to multiply or divide each measure by, with the notes that say so."""

    units: dict[Verdict, float] = field(default_factory=dict)
    bases: dict[Verdict, float] = field(default_factory=dict)
    notes: list[Message] = field(default_factory=list)

    def applied(self, verdict: Verdict, series: Series) -> Series:
        if base := self.bases.get(verdict):
            return replace(series, values=series.values / base)
        unit = self.units.get(verdict)
        return in_persons(series, unit) if unit else series


def in_persons(series: Series, unit: float) -> Series:
    """Multiply counts by their unit, and round away the error of binary fractions."""
    total, unknown_age = series.total * unit, series.unknown_age * unit
    values = (series.values * unit).round(6)
    return replace(series, values=values, total=total, unknown_age=unknown_age)


def rate_scaling(verdicts: Sequence[Verdict], declared: float | None) -> Scaling:
    """Find the base of each rate: as the user says, or else its labels, title or total."""
    if declared is not None and not 0 < declared < np.inf:
        raise InputError.of("series.bad_rate_base", base=declared)
    by_base: dict[float | None, list[Verdict]] = defaultdict(list)
    for verdict in verdicts:
        if verdict.meaning in RATES:
            stated = (each.base for each in verdict.evidence if each.base)
            by_base[declared or next(stated, None)].append(verdict)
    scaling = Scaling(notes=[Message.warning("series.no_rates")] * (declared is not None and not by_base))
    for base, found in by_base.items():
        values = np.abs(np.concatenate([verdict.measure.values for verdict in found]))
        if base is None:
            if (values > 1).sum() > values.size / 2:
                scaling.notes.append(Message.warning("series.rates_above_1"))
        elif declared is None and base == 100 and not (values >= 1).any():
            # A spreadsheet shows 5% and holds 0.05.
            scaling.notes.append(Message.warning("series.percentages_below_1"))
        else:
            scaling.notes.append(Message.note("series.rates_divided", base=base))
            scaling.bases |= dict.fromkeys(found, base)
    return scaling


def count_scaling(verdicts: Sequence[Verdict], declared: float | None) -> Scaling:
    """Find the unit of each count: as the user says of the population, or else its labels or title."""
    if declared is not None and not 0 < declared < np.inf:
        raise InputError.of("series.bad_population_unit", unit=declared)
    by_table: dict[object, list[Verdict]] = defaultdict(list)
    for verdict in verdicts:
        if verdict.meaning in COUNTS:
            by_table[verdict.table].append(verdict)
    scaling = Scaling()
    for counts in by_table.values():
        own = {each: _unit_in(each.measure.names) for each in counts}
        units = own if any(own.values()) else _units_from_title(counts)
        for verdict in counts:
            is_population = verdict.meaning is Meaning.POPULATION
            unit = declared if is_population and declared else units.get(verdict)
            if unit and unit != 1:
                scaling.units[verdict] = unit
                id = "series.population_multiplied" if is_population else "series.migrants_multiplied"
                scaling.notes.append(Message.note(id, unit=unit))
    return scaling


def _unit_in(labels: Iterable[str]) -> int | None:
    return next((unit for label in labels if (unit := said_by(label).unit)), None)


def _units_from_title(counts: list[Verdict]) -> dict[Verdict, int | None]:
    """A title's unit holds for the whole table, unless that makes the movers too many or too few."""
    lines = [line for line in counts[0].table.title.splitlines() if said_by(line).unit]
    if not lines:
        return {}
    populations = [each for each in counts if each.meaning is Meaning.POPULATION]
    movers = [each for each in counts if each.meaning is not Meaning.POPULATION]
    people, moves = (max((each.measure.size for each in side), default=0) for side in (populations, movers))
    if people and moves and not _FEWEST_MOVERS < moves / people < _MOST_MOVERS:
        counts = populations if moves / people >= _MOST_MOVERS else movers
    return dict.fromkeys(counts, _unit_in(lines))


def check_outnumbered(schedules: Sequence[Schedule], may_ask: bool) -> list[Message]:
    """Warn of movers who outnumber their population, and ask if thousands would explain it."""
    counted = [
        (each.name, each.migrants, each.population)
        for each in schedules
        if each.migrants is not None and each.population is not None
    ]
    names = [name for name, movers, people in counted if (movers > people).mean() > 0.5]
    if may_ask and len(names) > len(counted) / 2:
        moves, people = (sum(np.nansum(each[side]) for each in counted) for side in (1, 2))
        if 2 * people < moves < 1000 * _MOST_MOVERS * people:
            raise Question(
                Message("series.is_in_thousands"),
                [
                    Answer(
                        Message("series.in_thousands"),
                        {"population_unit": 1000},
                        ("--population-unit", "1000"),
                    ),
                    Answer(
                        Message("series.in_persons"),
                        {"population_unit": 1},
                        ("--population-unit", "1"),
                    ),
                ],
            )
    return [Message.warning("series.outnumbered", names=listing(names, 3))] * bool(names)
