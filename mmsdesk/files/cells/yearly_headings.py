"""What the headings of a yearly projection's inputs say."""

import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mmsdesk.files.cells.headings import names_margin, names_net, quantity_of, rate_base
from mmsdesk.files.cells.region_headings import HEADER_DEPTH, column_named
from mmsdesk.files.cells.words import phrase, terms
from mmsdesk.files.formats.grid import Grid
from mmsdesk.model.key_words import direction_in
from mmsdesk.projection.yearly.kinds import KINDS, Input, Kind, kind_for

_PROBABILITY = terms("probab* prob wahrscheinlichkeit *wahrscheinlichkeit quotient quotients qx nqx")
_PROBABILITY_WORD = re.compile(r"probabilit(?:y|ies)|(?<![a-z])n?qx(?![a-z])", re.IGNORECASE)
_IN_BRACKETS = re.compile(r"(?<![a-z])(n?[qm])[(_]x\)?(?![a-z])", re.IGNORECASE)  # Such as q(x).
_DYING = terms("dying qx nqx sterbewahrscheinlichkeit morir muerte")
_ABROAD = terms("emigr* immigr* inmigracion inmigrantes abroad international overseas external")
_INTERNAL = terms("internal domestic interregional interstate interprovincial")
_MOVES = terms("move moves inmig* outmig* in_mig* out_mig* inflow* outflow*")
_NATIONAL = terms("national nation")


class Heading(NamedTuple):
    """What a column holds. Its rates are per so many people, if it says so."""

    kind: Kind
    destination: str = ""
    per: float | None = None


@lru_cache(maxsize=4096)
def heading_of(text: str, regions: frozenset[str] = frozenset()) -> Heading | None:
    """Return the input that a heading names, or None. `regions` are the names in the table."""
    text = _IN_BRACKETS.sub(r"\1x", text)
    said = phrase(text)
    if kind := KINDS.get(said.replace(" ", "_")):
        return Heading(kind)
    if names_margin(text):
        return None
    column = column_named(_PROBABILITY_WORD.sub("rate", text), regions)
    is_probability, per = bool(_PROBABILITY.search(said)), rate_base(text)
    is_rate = is_probability or bool(per or column.per) or quantity_of(text) == "rate"
    if _DYING.search(said) or column.role == "deaths":
        return Heading(KINDS["death_probability" if is_probability else "death_rate" if is_rate else "deaths"], "", per)
    input = _input_named(text, column.role)
    if input is None or (kind := kind_for(input, not is_rate)) is None:
        return None
    return Heading(kind, column.destination or "", per)


def _input_named(text: str, role: str) -> Input | None:
    said = phrase(text)
    if names_net(text):
        return "net"
    if role in ("births", "moves"):
        return "fertility" if role == "births" else "moves"
    if direction := direction_in(text):
        if names_internal(text) or (_MOVES.search(said) and not _ABROAD.search(said)):
            return "moves_in" if direction == "in" else "moves_out"
        return "immigration" if direction == "in" else "emigration"
    if role == "population":
        return "national" if _NATIONAL.search(said) else "population"
    return "moves" if quantity_of(text) == "migrants" else None


def names_internal(text: str) -> bool:
    """Tell whether a text speaks of migration within the country, and of no other."""
    return bool(_INTERNAL.search(phrase(text))) and not _ABROAD.search(phrase(text))


def is_unmistakable(text: str) -> bool:
    """Tell whether a heading can mean only one input. “Persons” and “migrants” could head several."""
    heading = heading_of(text)
    if heading is None or heading.kind.input == "moves":
        return False
    is_exact = phrase(text).replace(" ", "_") in KINDS
    return is_exact or heading.kind.input in ("fertility", "mortality", "net") or quantity_of(text) == "migrants"


def year_column(grid: Grid) -> int | None:
    """Return the position of the column `year`, in a row of headings that also has `age` or `input`."""
    for row in range(min(HEADER_DEPTH, len(grid.codes))):
        headings = {phrase(grid.text(row, at)): at for at in np.flatnonzero(grid.filled[row]).tolist()}
        if "year" in headings and ("age" in headings or "input" in headings):
            return headings["year"]
    return None


def known_columns(grid: Grid) -> dict[int, Heading]:
    """Return the columns that name inputs, by position, from the first row that names births and deaths."""
    for row in range(min(HEADER_DEPTH, len(grid.codes))):
        headings = {at: heading_of(grid.text(row, at)) for at in np.flatnonzero(grid.filled[row]).tolist()}
        known = {at: heading for at, heading in headings.items() if heading}
        if len({heading.kind.input for heading in known.values()} & {"population", "fertility", "mortality"}) > 1:
            return known
    return {}
