"""The meanings that values can have, and what a proposer says in favour of some of them."""

from collections.abc import Collection
from enum import Enum
from typing import TYPE_CHECKING, NamedTuple

from mmsdesk.model.messages import Message

if TYPE_CHECKING:
    from mmsdesk.files.series.meanings.measures import Measure


class Meaning(Enum):
    """What values are. The first five are the quantities of a schedule."""

    MIGRANTS = "migrants"
    POPULATION = "population"
    RATE = "rate"
    NET = "net"
    NET_RATE = "net_rate"
    SHARE = "share"
    STAYERS = "stayers"
    MARGIN = "margin"
    OTHER = "other"


GROSS = (Meaning.MIGRANTS, Meaning.RATE)
NETS = (Meaning.NET, Meaning.NET_RATE)
RATES = (Meaning.RATE, Meaning.NET_RATE)
FLOWS = (*GROSS, *NETS)
COUNTS = (Meaning.MIGRANTS, Meaning.POPULATION, Meaning.NET)


class Proposal(NamedTuple):
    """Evidence that a measure has one of some meanings, or with a negative weight that it has not.

    Weights add up. A hint from the values is worth 2 to 4, a firm pattern or a word 6 to 10, and a
    word that rules out migration 25. Half a point makes a near tie, and so a question.
    """

    measure: "Measure"
    meanings: Collection[Meaning]
    weight: float
    # The evidence, as a clause that can follow a colon in a note.
    reason: Message | None = None
    # The label that gave the evidence.
    label: str = ""
    # For rates: they are per this many people.
    base: float | None = None
    # For a population: the keys that only tell it from its movers.
    spent: tuple[str, ...] = ()
