"""The inputs of the yearly projection in a study."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from mmsdesk.projection.yearly.drivers import Method
from mmsdesk.projection.yearly.kinds import INPUTS, Input
from mmsdesk.projection.yearly.table import InputTable
from mmsdesk.study.state import Source

_Way = tuple[Input, ...]
# Two ways of giving the same moves.
_RIVALS: tuple[tuple[_Way, _Way], ...] = (
    (("immigration", "emigration"), ("net",)),
    (("moves",), ("moves_out", "moves_in")),
)


class Link(NamedTuple):
    """An input that follows the Assume page."""

    part: str  # Of the assumption's series, such as “Arrivals”. Blank if they have no directions.
    variant: str | None = None  # None takes every variant.


@dataclass(frozen=True, eq=False)
class YearlyInputs:
    """The table holds every input that was read or typed, whichever file it came from."""

    table: InputTable = field(default_factory=InputTable)
    sources: Mapping[Input, Source] = field(default_factory=dict)  # Of inputs from files of their own.
    links: Mapping[Input, Link] = field(default_factory=dict)  # These take the place of the table's rows.
    unused: tuple[Input, ...] = ()
    method: Method = field(default_factory=Method)

    @property
    def used(self) -> list[Input]:
        present = {*self.table.inputs, *self.links} - {*self.unused}
        return [name for name in INPUTS if name in present]

    def with_table(self, table: InputTable) -> "YearlyInputs":
        """Take in another main table. Inputs from files of their own stay."""
        return replace(self, table=table.overlaid(self.table.only(self.sources)) if self.sources else table)

    def with_own_file(self, input: Input, table: InputTable, source: Source) -> "YearlyInputs":
        """Take one input from a file of its own."""
        chosen = self.with_choice(input, None)
        return replace(chosen, table=self.table.overlaid(table), sources={**self.sources, input: source})

    def with_choice(self, input: Input, link: Link | None, is_used: bool = True) -> "YearlyInputs":
        """Take an input from the Assume page, from the table if `link` is None, or not at all."""
        links = {name: each for name, each in self.links.items() if name != input} | ({input: link} if link else {})
        unused = tuple(name for name in self.unused if name != input) + (() if is_used else (input,))
        return replace(self, links=links, unused=unused)

    def with_links(self, links: Mapping[Input, Link]) -> "YearlyInputs":
        """Take these inputs from the Assume page, and stop using those that would count the same moves again."""
        yearly = self
        for name in (name for ways in _RIVALS for name in _displaced(ways, links) if name in self.used):
            yearly = yearly.with_choice(name, None, is_used=False)
        for name, link in links.items():
            yearly = yearly.with_choice(name, link)
        return yearly

    def with_method(self, **changes: Any) -> "YearlyInputs":
        return replace(self, method=replace(self.method, **changes))


def _displaced(ways: tuple[_Way, _Way], links: Mapping[Input, Link]) -> _Way:
    first, second = ways
    return second if links.keys() & first else first if links.keys() & second else ()
