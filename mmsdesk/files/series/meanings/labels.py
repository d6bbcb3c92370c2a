"""What one label says about the values under it."""

import re
from functools import lru_cache
from typing import NamedTuple

from mmsdesk.files.cells import headings

# These may name a margin of error, or a place: “SE”, “out_se”, or a code that ends in M.
SHORT_MARGIN = re.compile(r"(?:(?P<name>.+?)[ _.(]+)?(?:se|s\.e\.|cv|ci|err|error)\)?|(?P<code>\S+\d)m")


class Said(NamedTuple):
    """The kinds of word that a label has."""

    quantity: str | None
    base: int | None
    net: bool
    moving: bool
    stayers: bool
    margin: bool
    change: bool
    other_event: bool
    unit: int | None


@lru_cache(maxsize=65_536)
def said_by(label: str) -> Said:
    """Look a label up in every vocabulary. A population that moved is migrants."""
    quantity, base = headings.quantity_of(label), headings.rate_base(label)
    net, moving = headings.names_net(label), headings.names_moving(label)
    if base:
        quantity = "rate"
    elif quantity == "population" and (moving or net):
        quantity = "migrants"
    return Said(
        quantity,
        base,
        net,
        moving,
        headings.names_stayers(label),
        headings.names_margin(label),
        headings.names_change(label),
        headings.names_other_event(label),
        headings.count_unit(label),
    )
