"""Print the best estimate of every schedule's rates, by single year of age, with 95% limits."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from mmsdesk.cli.fitting import add_data_arguments, open_study
from mmsdesk.cli.importing import add_import_arguments, read_table
from mmsdesk.cli.output import add_output_arguments, emit, refuse_overwriting
from mmsdesk.files.options import NO_OPTIONS
from mmsdesk.files.views.schedules import SCHEDULES
from mmsdesk.model.errors import InputError
from mmsdesk.model.schedule import Schedule
from mmsdesk.smoothing.checking import check_methods
from mmsdesk.smoothing.methods import METHODS, P_TOPALS, MethodOptions, method_named, problems, smooth_all
from mmsdesk.smoothing.result import BEST
from mmsdesk.smoothing.tables import smoothed_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_import_arguments(parser)
    add_data_arguments(parser)
    add = parser.add_argument_group("smoothing").add_argument
    add("--method", metavar="NAME", help=f"{', '.join(METHODS)}; default: {BEST}")
    add("--alone", action="store_true", help="let no schedule learn from the others")
    add("--check", action="store_true", help="score every method on these data, and print the scores")

    add = parser.add_argument_group("P-TOPALS").add_argument
    add("--standard", type=Path, metavar="FILE", help="one schedule; default: the sum of the set")
    add("--knot-spacing", type=float, metavar="YEARS", help="default: 2.5")
    add("--penalty", type=float, metavar="N", help="default: chosen by AIC")
    add_output_arguments(parser)
    parser.set_defaults(wrong_call=parser.error)


def run(arguments: argparse.Namespace) -> None:
    try:
        method, choices = _wanted(arguments)
    except InputError as error:
        arguments.wrong_call(str(error))
    refuse_overwriting(arguments)
    if arguments.standard:
        choices = replace(choices, standard=_read_standard(arguments.standard))
    jobs = [entry.job for entry in open_study(arguments).state.entries]
    if arguments.check:
        check = check_methods(jobs, choices, arguments.jobs)
        notes, sheets = [*check.verdict, *check.notes], check.sheets
    else:
        results = smooth_all(jobs, method, choices, arguments.jobs)
        notes, sheets = problems(results), {"Rates": smoothed_table(results)}
    for note in notes:
        print(note, file=sys.stderr)
    emit(arguments, sheets)


def _wanted(arguments: argparse.Namespace) -> tuple[str, MethodOptions]:
    """Return the method and its choices, unless an option would have no effect."""
    method = method_named(arguments.method or BEST)
    if arguments.check and (arguments.method or "curve_to" in arguments):
        raise InputError.of("methods.not_for_a_check")
    given = arguments.standard, arguments.knot_spacing, arguments.penalty
    if method != P_TOPALS and not arguments.check and given != (None, None, None):
        raise InputError.of("methods.only_for_p_topals", name=method)
    return method, MethodOptions(arguments.alone, None, arguments.knot_spacing, arguments.penalty)


def _read_standard(path: Path) -> Schedule:
    schedules = read_table(SCHEDULES, path, NO_OPTIONS, named=True)
    if len(schedules) > 1:
        raise InputError.of("methods.several_standards", name=path.name, count=len(schedules))
    return schedules[0]
