"""What the headings of a table of regions say."""

import re
from functools import lru_cache

import numpy as np

from mmsdesk.files.cells import heading_vocabulary as vocabulary
from mmsdesk.files.cells.headings import names_net, quantity_of, rate_base
from mmsdesk.files.cells.words import phrase, terms
from mmsdesk.files.formats.grid import Grid
from mmsdesk.projection.regions import EVENTS, Column

HEADER_DEPTH = 50
_BIRTHS = terms(f"{vocabulary.BIRTHS} birth asfr fx")
_DEATHS = terms(f"{vocabulary.DEATHS} death mx")
_ALWAYS_RATES = terms("fertility mortality asfr fx")
_TO = re.compile(rf"(?P<before>.*?[\s_])??(?:{'|'.join(vocabulary.TO.split())})[\s_:.-]+(?P<name>\S.*)", re.IGNORECASE)
_UNIT = re.compile(r"[\s_,]*(\([^()]*\)|[%‰]|(?<=[\s_])(rates?|(rates?[\s_])?per[\s_].*))$", re.IGNORECASE)
_PROBABILITY = terms("probability probabilities qx nqx")


@lru_cache(maxsize=4096)
def column_named(heading: str, regions: frozenset[str] = frozenset()) -> Column:
    """Return the column that a heading describes, with the role "ignored" if it is not known.

    `regions` are the names in the table, so that the end of one is not taken for a unit.
    """
    to = _TO.fullmatch(heading)
    kind = (to["before"] or "") if to else heading
    if names_net(kind) or _PROBABILITY.search(phrase(kind)):  # Neither is a count or a rate of events.
        return Column(heading, "ignored")
    if to and (quantity_of(kind) in ("migrants", "rate") or len(kind) < 5):
        name, unit = to["name"], kind
        if name not in regions and (last := _UNIT.search(name)) and last.start() and _per(last[1]):
            name, unit = name[: last.start()], last[1]
        return Column(heading, "moves", name, _per(unit))
    if _BIRTHS.search(phrase(heading)):
        return Column(heading, "births", None, _per(heading))
    if _DEATHS.search(phrase(heading)):
        return Column(heading, "deaths", None, _per(heading))
    return Column(heading, "population" if quantity_of(heading) == "population" else "ignored")


def known_columns(grid: Grid) -> dict[int, Column]:
    """Return the columns that explain themselves, by position, from the row that heads them."""
    rows = [
        {at: column_named(grid.text(row, at)) for at in np.flatnonzero(grid.filled[row]).tolist()}
        for row in range(min(HEADER_DEPTH, len(grid.codes)))
    ]
    # The second pair serves a table whose population is elsewhere.
    for needed in ({"population", "deaths"}, {"births", "deaths"}):
        for columns in rows:
            if needed <= {column.role for column in columns.values()}:
                return {at: column for at, column in columns.items() if column.role != "ignored"}
    return {}


def holds_regions(grid: Grid, with_population: bool) -> bool:
    """Tell whether the headings name births, deaths, moves and, if it is needed, a population."""
    needed = {*EVENTS, "population"} if with_population else {*EVENTS}
    return needed <= {column.role for column in known_columns(grid).values()}


def _per(text: str) -> float | None:
    is_rate = quantity_of(text) == "rate" or _ALWAYS_RATES.search(phrase(text))
    return float(rate_base(text) or 1) if is_rate or rate_base(text) else None
