"""The part of `mmsdesk project` that makes a yearly projection of two sexes."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from mmsdesk.cli.importing import key_and_value, read_table
from mmsdesk.cli.output import emit
from mmsdesk.files.options import NO_OPTIONS
from mmsdesk.files.views.yearly import YearlyView
from mmsdesk.model.errors import InputError
from mmsdesk.projection.yearly.kinds import EVENTS, INPUTS, Input, input_named
from mmsdesk.study.sections.project.inputs import ProjectInputs, change_project
from mmsdesk.study.sections.project.yearly_results import TABLES, YearlyResults, notes_of
from mmsdesk.study.state import Source, State

# The options of each model that the other has no use for.
YEARLY_OPTIONS = ("input", "variant", "age_at_event", "age_reached", "sex_ratio")
_ROGERS_OPTIONS = (
    *("births", "deaths", "values", "schedules", "curve", "gmr", "fitted", "scale_flow", "scale_fertility"),
    *("population", "population_file", "population_sheet"),
)
_ALL = "all"


def add_yearly_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("yearly projection", "for a table with both sexes").add_argument
    add("--model", choices=["yearly", "rogers"], help="by default the table tells")
    add("--input", type=_own_file, action="append", metavar="NAME=FILE", help=f"one of {', '.join(INPUTS)}")
    add("--variant", metavar="NAME", help="only this variant")
    inputs = {"nargs": "*", "choices": [*EVENTS, _ALL], "metavar": "NAME"}
    add("--age-at-event", help="these inputs, or all, are by age at the event", **inputs)  # type: ignore[arg-type]
    add("--age-reached", help="or by the age reached by 31 December, as by default", **inputs)  # type: ignore[arg-type]
    add("--sex-ratio", type=float, metavar="BOYS", help="for 100 girls at birth; default: 105")


def first_given(arguments: argparse.Namespace, names: tuple[str, ...]) -> str | None:
    """Return the first of these options that the command line has, as it is typed."""

    def is_given(name: str) -> bool:
        value = getattr(arguments, name)
        return value is not None if name.startswith("age_") else bool(value)

    return next((f"--{name.replace('_', '-')}" for name in names if is_given(name)), None)


def run_yearly(arguments: argparse.Namespace, state: State) -> None:
    """Apply the options to the study's inputs, project, and print one table."""
    table = arguments.table
    if option := first_given(arguments, _ROGERS_OPTIONS) or (None if table in TABLES else f"--table {table}"):
        raise InputError.of("yearly.wrong_model", option=option)
    yearly = ProjectInputs.of(state).yearly
    assert yearly is not None
    for input, path in arguments.input or ():
        own = read_table(YearlyView(input), path, NO_OPTIONS, named=True)
        yearly = yearly.with_own_file(input, own, Source(path.name, str(path)))

    method = replace(yearly.method, pairs={**yearly.method.pairs, **dict(arguments.pairs or ())})
    if arguments.sex_ratio is not None:
        method = replace(method, boys_per_100_girls=arguments.sex_ratio)
    wanted = {"reached": arguments.age_reached, "event": arguments.age_at_event}
    for convention, names in wanted.items():
        if names is not None and (not names or _ALL in names):
            method = replace(method, convention=convention, conventions={})  # type: ignore[arg-type]
    own_conventions = {name: each for each, names in wanted.items() for name in names or () if name != _ALL}
    method = replace(method, conventions={**method.conventions, **own_conventions})  # type: ignore[dict-item]

    changes = {name: value for name in ("years", "first_year") if (value := getattr(arguments, name)) is not None}
    results = YearlyResults(change_project(state, yearly=replace(yearly, method=method), **changes))
    runs = results.runs_for(table, arguments.variant)
    for note in notes_of(runs):
        print(note, file=sys.stderr)
    emit(arguments, {table.capitalize(): TABLES[table](runs)})


def _own_file(text: str) -> tuple[Input, Path]:
    name, path = key_and_value(text)
    try:
        return input_named(name), Path(path)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
