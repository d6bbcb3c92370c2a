"""The one scorer: it adds up the proposals for each measure, and asks when the best two are close."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from mmsdesk.files.questions import Answer, Question
from mmsdesk.files.series.meanings import from_relations, from_values, from_words
from mmsdesk.files.series.meanings.measures import Measure, Table
from mmsdesk.files.series.meanings.proposals import FLOWS, NETS, Meaning, Proposal
from mmsdesk.model.messages import Message
from mmsdesk.model.names import listing

Proposer = Callable[[Table], Iterable[Proposal]]

# A file of populations is not searched for movers, so it needs only these.
OF_POPULATIONS: tuple[Proposer, ...] = (
    from_words.quantities,
    from_words.nets,
    from_words.other_things,
    from_values.shares_of_all_ages,
)
PROPOSERS: tuple[Proposer, ...] = (
    *OF_POPULATIONS,
    from_words.net_title,
    from_words.unit_in_title,
    from_values.whole_or_fractions,
    from_values.totals_that_are_no_sums,
    from_values.ratios,
    from_values.signs,
    from_values.net_like_the_rest,
    from_relations.balances,
    from_relations.margins_beside_estimates,
    from_relations.stayers_and_their_total,
    from_relations.population_by_size,
    from_relations.percentages_of_a_total,
    from_relations.shares_of_each_age,
)
# With no evidence, values are migrants. Every other meaning starts this far behind.
_HANDICAPS = dict.fromkeys(Meaning, 2) | {
    Meaning.MIGRANTS: 0,
    Meaning.RATE: 1,
    Meaning.NET_RATE: 3,
}
_CLOSE = 1
# The option that gives each meaning, and how an answer puts it.
_ANSWERS = {
    Meaning.MIGRANTS: ("migrants", Message("meanings.as_migrants")),
    Meaning.POPULATION: ("population", Message("meanings.as_population")),
    Meaning.RATE: ("rate", Message("meanings.as_rate")),
    Meaning.NET: ("net", Message("meanings.as_net")),
    Meaning.NET_RATE: ("net", Message("meanings.as_net")),
}


@dataclass(frozen=True, eq=False)
class Verdict:
    """A measure with all the evidence about it, and the meanings that are open to it."""

    table: Table
    measure: Measure
    proposals: Sequence[Proposal]
    allowed: Collection[Meaning]

    @cached_property
    def ranking(self) -> list[tuple[Meaning, float]]:
        scores: dict[Meaning, float] = {meaning: -_HANDICAPS[meaning] for meaning in self.allowed}
        for proposal in self.proposals:
            for meaning in proposal.meanings:
                if meaning in scores:
                    scores[meaning] += proposal.weight
        return sorted(scores.items(), key=lambda item: -item[1])

    @property
    def meaning(self) -> Meaning:
        return self.ranking[0][0]

    @property
    def rival(self) -> Meaning | None:
        """The second-best meaning, if it is nearly as likely and the user could choose it."""
        if len(self.ranking) < 2 or self.measure.chosen:
            return None
        (best, score), (second, other) = self.ranking[:2]
        return second if score - other < _CLOSE and {best, second} <= _ANSWERS.keys() else None

    @cached_property
    def evidence(self) -> list[Proposal]:
        """The proposals in favour of the best meaning, from the strongest."""
        found = (each for each in self.proposals if self.meaning in each.meanings and each.weight >= 0)
        return sorted(found, key=lambda each: -each.weight)

    @property
    def reason(self) -> Message | None:
        return next((each.reason for each in self.evidence if each.reason), None)

    @property
    def label(self) -> str:
        """The label by which a note or an option names the measure."""
        named = [each.label for each in self.evidence if each.reason]
        own = self.table.own_labels(self.measure)
        return next(filter(None, [*named[:1], *reversed(own), *self.measure.names]), "")

    def among(self, meanings: Collection[Meaning]) -> "Verdict":
        return replace(self, allowed=meanings)


def judged(tables: Iterable[Table], proposers: Sequence[Proposer] = PROPOSERS) -> Iterator[Verdict]:
    """Yield a verdict on each measure. What the user chose is not open to doubt."""
    for table in tables:
        proposals: dict[Measure, list[Proposal]] = defaultdict(list)
        for proposer in proposers:
            for proposal in proposer(table):
                proposals[proposal.measure].append(proposal)
        for measure in table.measures:
            chosen = measure.chosen
            allowed = tuple(Meaning) if not chosen else NETS if chosen == "net" else [Meaning(chosen)]
            yield Verdict(table, measure, proposals[measure], allowed)


def doubts(verdicts: Sequence[Verdict]) -> list[Message]:
    """Ask about a close call. Only warn of it where no option could settle it without loss."""
    close = [(verdict, rival) for verdict in verdicts if (rival := verdict.rival)]
    if not close:
        return []
    first, rival = close[0]
    label, meanings = first.label, (first.meaning, rival)
    # Naming one flow leaves out the others.
    others = [each for each in verdicts if each.meaning in FLOWS and each.label != label]
    if label and (Meaning.POPULATION in meanings or not others):
        movers = {each.label if each.meaning is Meaning.MIGRANTS else "" for each in others}
        answers = [_answer(meaning, label, movers) for meaning in meanings]
        raise Question(Message("meanings.which", label=label), answers)
    labels = listing((verdict.label or verdict.measure.members[0].label for verdict, _ in close), 4)
    taken, other = (_ANSWERS[meaning][1] for meaning in meanings)
    return [Message.warning("meanings.in_doubt", labels=labels, taken=taken, other=other)]


def _answer(meaning: Meaning, label: str, flows: set[str]) -> Answer:
    name, words = _ANSWERS[meaning]
    changes = {name: label}
    if meaning is Meaning.POPULATION and len(flows) == 1 and (movers := min(flows)):
        changes, words = (
            {"migrants": movers} | changes,
            Message("meanings.as_population_of", movers=movers),
        )
    return Answer(words, changes, [word for name, value in changes.items() for word in (f"--{name}", value)])
