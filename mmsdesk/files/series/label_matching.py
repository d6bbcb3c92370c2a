"""Which labels of the migrants and of the population mean the same, though they are spelt differently."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from functools import lru_cache

from mmsdesk.files.cells.headings import names_total, quantity_of, subject, words
from mmsdesk.model.names import folded

TOTAL = "total"
_SEX_WORDS = {
    "male": "m male males men man hombres homens hommes maschi uomini manner mannlich mannen mend menn",
    "female": "f female females women woman mujeres mulheres femmes femmine donne frauen weiblich vrouwen kvinder "
    "kvinner kvinnor",
}
SEXES = frozenset(_SEX_WORDS)
_SEX_OF_WORD = {word: sex for sex, listed in _SEX_WORDS.items() for word in listed.split()}
ORIGIN_WORDS = frozenset(words("from origin origins orig fra fran von aus herkunft origen origem origine desde из"))
DESTINATION_WORDS = frozenset(words("to destination destinations dest til till nach ziel destino destinazione naar"))
_DIRECTION_WORDS = frozenset(words("from to in out arrivals departures inflow outflow immigration emigration"))


@lru_cache(maxsize=65_536)
def terms(label: str) -> tuple[str, ...]:
    """A label's words, with one spelling for each sex and number and without those that name a quantity."""
    found = words(subject(label) if quantity_of(label) else label)
    return tuple((word.lstrip("0") or "0") if word.isdigit() else _SEX_OF_WORD.get(word, word) for word in found)


def matched_labels(
    flows: Collection[str], populations: Collection[str], pairs: Iterable[tuple[str, str]], any_order: bool
) -> dict[str, str]:
    """The population's label for each label of the migrants that has exactly one. The strictest reading wins."""
    by_folded = {folded(label): label for label in populations}
    paired = {folded(own): by_folded[folded(other)] for own, other in pairs if folded(other) in by_folded}
    matches = {label: paired[folded(label)] for label in flows if folded(label) in paired}

    def match(own_form: Callable[[str], str], other_form: Callable[[str], str]) -> None:
        if not (waiting := [label for label in flows if label not in matches]):
            return
        index = defaultdict(list)
        for label in populations:
            index[other_form(label)].append(label)
        for label in waiting:
            if (form := own_form(label)) and len(found := index.get(form, [])) == 1:
                matches[label] = found[0]

    def spelling(ignored: Collection[str]) -> Callable[[str], str]:
        def form(label: str) -> str:
            kept = [term for term in terms(label) if term not in ignored]
            return "".join(f" {term} " if term.isdigit() else term for term in (sorted(kept) if any_order else kept))

        return form

    for plain_form in (str, subject, spelling(()), _as_total):
        match(plain_form, plain_form)
    own_terms, other_terms = ({term for label in side for term in terms(label)} for side in (flows, populations))
    own_extra = (_on_all(flows) | _DIRECTION_WORDS) - other_terms
    for other_extra in (set(), _on_all(populations) - own_terms):
        match(spelling(own_extra), spelling(other_extra))
    return matches


def _as_total(label: str) -> str:
    """Return TOTAL for a bare total, but not for a narrower label such as “Total males”."""
    rest = set(terms(label)[1:]) - {"sexes", "persons", "genders"}
    return TOTAL if names_total(label) and not rest else ""


def is_total(label: str) -> bool:
    return bool(_as_total(label))


def _on_all(labels: Collection[str]) -> set[str]:
    """Words such as “From” that every label has. A sex or a number is never mere decoration."""
    if len(labels) < 2:
        return set()
    shared = set.intersection(*(set(terms(label)) for label in labels))
    return {term for term in shared - SEXES if not term.isdigit()}
