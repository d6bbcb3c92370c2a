"""Make rates and migrants for future years, from past years and any assumed totals."""

import argparse
import sys
from pathlib import Path

from mmsdesk.assumptions.hindsight import check_on_the_past
from mmsdesk.assumptions.plan import Pattern
from mmsdesk.assumptions.tables import levels_table, tables_across, tidy_table
from mmsdesk.assumptions.year_lists import parse_span, parse_years
from mmsdesk.cli.fitting import add_data_arguments, open_study
from mmsdesk.cli.importing import add_import_arguments
from mmsdesk.cli.output import add_output_arguments, emit, is_workbook, refuse_overwriting
from mmsdesk.files.level_tables import read_levels_file
from mmsdesk.model.errors import InputError
from mmsdesk.smoothing.result import BEST
from mmsdesk.study.sections.assume.inputs import add_levels, change_plan, plan_of, set_pattern
from mmsdesk.study.sections.assume.results import assumption_of, method_table, past_of
from mmsdesk.study.state import State


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_import_arguments(parser)
    add_data_arguments(parser, of_curves=False)
    add = parser.add_argument_group("assumption", "a saved study's own choices hold where none is given").add_argument
    add("--time", metavar="KEY", help="the key of the years; by default the one that holds years")
    add("--years", metavar="FIRST-LAST", help="the future years, or one year; default: the next 25")
    add("--base", metavar="YEARS", help="such as 2015-2019 or 2015-2017,2019; default: every year")
    add("--totals", type=Path, metavar="FILE", help="keys, year, and total, gmr or net; also variant")
    add("--pattern", metavar="SOURCE", help="best (default), model, standard:NAME, series:NAME or un:NAME")
    add("--then", metavar="SOURCE", help="a second pattern to move to")
    add("--by-year", type=int, metavar="YEAR", help="when the second pattern is reached; default: the last year")
    add("--whole", action="store_true", help="round to whole persons, keeping every total")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--across", action="store_true", help="print the years across")
    add("--check", action="store_true", help="print how well this base would have predicted the last years")
    add_output_arguments(parser)
    parser.set_defaults(wrong_call=parser.error)


def run(arguments: argparse.Namespace) -> None:
    if arguments.by_year is not None and arguments.then is None:
        arguments.wrong_call("--by-year goes with --then")
    try:
        changes = _changes(arguments)
    except InputError as error:
        arguments.wrong_call(str(error))
    refuse_overwriting(arguments)
    state = _with_files_and_patterns(change_plan(open_study(arguments).state, **changes), arguments)
    assumption = assumption_of(state, plan_of(state))
    for note in assumption.notes:
        print(note, file=sys.stderr)
    if arguments.check:
        table, verdict = check_on_the_past(assumption.basis)
        print(verdict, file=sys.stderr)
        emit(arguments, {"Check": table})
        return
    sheets = tables_across(assumption) if arguments.across else {"Assumed": tidy_table(assumption)}
    if is_workbook(arguments.output):
        sheets |= {"Totals": levels_table(assumption), "Method": method_table(assumption, state.source.title)}
    emit(arguments, sheets)


def _changes(arguments: argparse.Namespace) -> dict[str, object]:
    given = {
        "time_key": arguments.time,
        "years": arguments.years and parse_span(arguments.years),
        "base": arguments.base and parse_years(arguments.base),
        "whole_persons": arguments.whole,
    }
    return {name: value for name, value in given.items() if value}


def _with_files_and_patterns(state: State, arguments: argparse.Namespace) -> State:
    if arguments.totals:
        levels = read_levels_file(arguments.totals, past_of(state, plan_of(state)))
        state = add_levels(change_plan(state, levels=(), variants=()), levels, None)
    if arguments.pattern or arguments.then:
        state = set_pattern(state, (), Pattern(arguments.pattern or BEST, arguments.then, arguments.by_year))
    return state
