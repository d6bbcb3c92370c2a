"""The inputs of a yearly projection, and the forms in which each may be given."""

from typing import Literal, NamedTuple

from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message

Input = Literal[
    "population",
    "fertility",
    "mortality",
    "immigration",
    "emigration",
    "net",
    "moves",
    "moves_out",
    "moves_in",
    "national",
]
Form = Literal["number", "rate", "probability"]
# An age is that reached by 31 December, or that completed when the event happened.
Convention = Literal["reached", "event"]

SEXES = ("female", "male")
FEMALE, MALE = 0, 1
BOYS_PER_100_GIRLS = 105.0

INPUTS: dict[Input, Message] = {
    "population": Message("yearly.population"),
    "fertility": Message("yearly.fertility"),
    "mortality": Message("yearly.mortality"),
    "immigration": Message("yearly.immigration"),
    "emigration": Message("yearly.emigration"),
    "net": Message("yearly.net"),
    "moves": Message("yearly.moves"),
    "moves_out": Message("yearly.moves_out"),
    "moves_in": Message("yearly.moves_in"),
    "national": Message("yearly.national"),
}
REQUIRED: tuple[Input, ...] = ("population", "fertility", "mortality")
MIGRATION: tuple[Input, ...] = ("immigration", "emigration", "net", "moves", "moves_out", "moves_in")
EVENTS: tuple[Input, ...] = ("fertility", "mortality", *MIGRATION)


class Kind(NamedTuple):
    """An input in one of its forms."""

    input: Input
    form: Form


# By the name that the table of inputs uses. Of two forms of one input, the earlier is preferred.
KINDS = {
    "population": Kind("population", "number"),
    "fertility": Kind("fertility", "rate"),
    "births": Kind("fertility", "number"),
    "death_probability": Kind("mortality", "probability"),
    "death_rate": Kind("mortality", "rate"),
    "deaths": Kind("mortality", "number"),
    "immigrants": Kind("immigration", "number"),
    "emigration_probability": Kind("emigration", "probability"),
    "emigrants": Kind("emigration", "number"),
    "net_migration": Kind("net", "number"),
    "move_probability": Kind("moves", "probability"),
    "moves": Kind("moves", "number"),
    "moves_out_probability": Kind("moves_out", "probability"),
    "moves_out": Kind("moves_out", "number"),
    "moves_in": Kind("moves_in", "number"),
    "national_population": Kind("national", "number"),
}
KIND_NAMES = {kind: name for name, kind in KINDS.items()}


def kind_for(input: Input, is_number: bool) -> Kind | None:
    """Return the input as numbers or as its preferred kind of rate, or None if it has no such form."""
    return next((kind for kind in KINDS.values() if kind.input == input and (kind.form == "number") == is_number), None)


def input_named(name: str) -> Input:
    """Return the input with this name, or raise an error that lists the names."""
    for input in INPUTS:
        if input == name.replace("-", "_"):
            return input
    raise InputError.of("yearly.not_an_input", name=name, names=list(INPUTS))
