"""Giving each series its quantity, or setting it aside for a stated reason."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from mmsdesk.files.options import ImportOptions
from mmsdesk.files.series.choices import Choices, choices_in
from mmsdesk.files.series.meanings.measures import tables_of
from mmsdesk.files.series.meanings.proposals import FLOWS, GROSS, NETS, RATES, Meaning
from mmsdesk.files.series.meanings.scoring import OF_POPULATIONS, Verdict, doubts, judged
from mmsdesk.files.series.units import Scaling, count_scaling, rate_scaling
from mmsdesk.files.series.values_by_age import Series, ValuesByAge
from mmsdesk.model.messages import Message
from mmsdesk.model.names import folded, listing

_USABLE = (*FLOWS, Meaning.POPULATION)
# The notes on a guess, for values without and with headings.
_GUESSES = {
    Meaning.MIGRANTS: ("series.taken_as_migrants", "series.columns_taken_as_migrants"),
    Meaning.RATE: ("series.taken_as_rates", "series.columns_taken_as_rates"),
}


def with_quantities(data: ValuesByAge, options: ImportOptions) -> ValuesByAge:
    """Return the series that are flows or populations, in persons or per person."""
    choices = choices_in(data, options)
    population_is_given = options.population_elsewhere or "population" in choices.quantities.values()
    verdicts = list(judged(tables_of(data.series, choices.quantities, population_is_given)))
    if options.rate_per is not None:
        verdicts = [each.among(RATES) if _is_guessed_flow(each) else each for each in verdicts]
    verdicts, notes = _without_unchosen(verdicts, choices)
    used, aside = _sorted_out(verdicts, options)
    notes += [*aside, *doubts(used), *_assumptions(used)]
    scalings = rate_scaling(used, options.rate_per), count_scaling(used, options.population_unit)
    return _applied(data, used, choices, scalings, notes)


def as_populations(data: ValuesByAge, options: ImportOptions) -> ValuesByAge:
    """The series of a population file: those chosen or labelled as a population, else all counts."""
    choices = choices_in(data, ImportOptions(population=options.population))
    verdicts = list(judged(tables_of(data.series, choices.quantities, True), OF_POPULATIONS))
    kept = (
        [each for each in verdicts if each.measure.chosen]
        or [each for each in verdicts if each.meaning is Meaning.POPULATION]
        or [each for each in verdicts if each.meaning in GROSS]
        or verdicts
    )
    notes = [] if choices.named else _aside_notes([each for each in verdicts if each not in kept])
    used = [each.among([Meaning.POPULATION]) for each in kept]
    return _applied(data, used, choices, [count_scaling(used, options.population_unit)], notes)


def _is_guessed_flow(verdict: Verdict) -> bool:
    """Tell whether a flow's quantity is known from neither the user nor a label."""
    is_named = any(each.label and not each.reason for each in verdict.evidence)
    return verdict.meaning in FLOWS and not verdict.measure.chosen and not is_named


def _without_unchosen(verdicts: list[Verdict], choices: Choices) -> tuple[list[Verdict], list[Message]]:
    """Leave out whatever could have played the part that the user gave to another series."""
    kept, left = [], []
    for verdict in verdicts:
        is_population = verdict.meaning is Meaning.POPULATION
        is_taken = "population" in choices.named if is_population else choices.named - {"population"}
        if is_taken and verdict.measure.members[0] not in choices.spent:
            left.append(verdict)
        else:
            kept.append(verdict)
    return kept, [Message.note("series.not_chosen", count=sum(len(each.measure.members) for each in left))] * bool(left)


def _sorted_out(verdicts: list[Verdict], options: ImportOptions) -> tuple[list[Verdict], list[Message]]:
    """Return what is used, and notes on the rest. With no gross flow, the next best thing is read."""
    asked = {folded(value) for _, value in options.where}

    def is_asked(verdict: Verdict) -> bool:
        is_own_net = verdict.meaning in NETS and verdict.measure.members[0].name
        return bool(verdict.measure.chosen or is_own_net) or folded(verdict.label) in asked

    filled = {each.meaning for each in verdicts if not all(s.is_blank for s in each.measure.members)}
    present = filled if filled - {Meaning.POPULATION} else {each.meaning for each in verdicts}
    tiers = GROSS, NETS, (Meaning.SHARE,), (Meaning.OTHER, Meaning.STAYERS, Meaning.MARGIN)
    wanted = {Meaning.POPULATION, *next((tier for tier in tiers if present & set(tier)), ())}
    used, aside, notes = [], [], list[Message]()
    for verdict in verdicts:
        if verdict.meaning not in wanted and not is_asked(verdict):
            aside.append(verdict)
        elif verdict.meaning in _USABLE:
            used.append(verdict)
        else:
            used.append(verdict.among(FLOWS))
            if not notes and not is_asked(verdict):
                id = "series.no_other_flow" if verdict.label else "series.no_other_values"
                notes.append(Message.warning(id, label=verdict.label, reason=_why_aside(verdict)))
    return used, [*_aside_notes(aside), *notes]


def _why_aside(verdict: Verdict) -> Message:
    if verdict.meaning in NETS:
        only_signs = verdict.reason == Message("meanings.has_both_signs")
        return Message("series.is_often_negative" if only_signs else "series.is_net")
    return verdict.reason or Message("series.is_no_population")


def _aside_notes(verdicts: list[Verdict]) -> list[Message]:
    by_reason: dict[Message, list[Verdict]] = defaultdict(list)
    for verdict in verdicts:
        if not all(series.is_blank for series in verdict.measure.members):
            by_reason[_why_aside(verdict)].append(verdict)
    return [
        Message.warning(
            "series.set_aside",
            labels=listing((each.label or each.measure.members[0].label for each in found), 6),
            count=sum(len(each.measure.members) for each in found),
            cell=found[0].measure.members[0].cell(0) or "",
            reason=reason,
        )
        for reason, found in by_reason.items()
    ]


def _assumptions(used: list[Verdict]) -> Iterator[Message]:
    """Yield one note for each kind of meaning that neither the user nor a plain heading gave."""
    free = [each for each in used if not each.measure.chosen]
    for meaning, (unheaded, headed) in _GUESSES.items():
        guessed = [each for each in free if each.meaning is meaning and _is_guessed_flow(each)]
        if columns := [series.heading for each in guessed for series in each.measure.members]:
            yield Message.note(headed if any(columns) else unheaded, headings=listing(columns, 6))
    inferred: dict[Message, list[str]] = defaultdict(list)
    labelled = []
    for verdict in free:
        if verdict.meaning is Meaning.POPULATION and verdict.reason:
            inferred[verdict.reason].append(verdict.label)
        elif verdict.meaning is Meaning.POPULATION and not verdict.measure.members[0].quantity:
            labelled.append(verdict.evidence[0].label)
    if labelled:
        yield Message.note("series.taken_as_population", labels=listing(labelled))
    for reason, labels in inferred.items():
        yield Message.warning("series.inferred_population", labels=listing(labels, 4), reason=reason)
    if reasons := [each.reason for each in free if each.meaning in NETS and each.reason]:
        yield Message.note("series.taken_as_net", reason=reasons[0])


def _applied(
    data: ValuesByAge,
    used: list[Verdict],
    choices: Choices,
    scalings: Sequence[Scaling],
    notes: list[Message],
) -> ValuesByAge:
    """Return the series that are used, in the order of the file, with their quantities and units."""
    results: dict[Series, Series] = {}
    for verdict in used:
        quantity = verdict.meaning.value
        spent = [key for each in verdict.evidence for key in each.spent]
        for series in verdict.measure.members:
            result = series if series.quantity == quantity else replace(series, quantity=quantity)
            if keys := [*spent, *choices.spent.get(series, ())]:
                result = result.without(keys)
            for scaling in scalings:
                result = scaling.applied(verdict, result)
            results[series] = result
    notes = [*notes, *(note for scaling in scalings for note in scaling.notes)]
    return data.then((results[series] for series in data.series if series in results), notes)
