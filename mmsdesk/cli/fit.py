"""Fit every schedule in a file, and print a row of results for each."""

import argparse
import sys

from mmsdesk.cli.fitting import add_fit_arguments, estimate_pending, fit_pending, open_study
from mmsdesk.cli.importing import add_import_arguments
from mmsdesk.cli.output import add_output_arguments, emit, input_files, is_workbook, refuse_overwriting
from mmsdesk.fitting.tables import curves_table, results_table
from mmsdesk.study.overwriting import check_replaceable, same_file
from mmsdesk.study.saving import save_study
from mmsdesk.study.workbook import is_study


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_import_arguments(parser)
    add_fit_arguments(parser)
    parser.add_argument("--curves", action="store_true", help="print the fitted curves by single year of age")
    add_output_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    if is_workbook(arguments.output):
        _save_as_study(arguments)
        return
    refuse_overwriting(arguments)
    study = open_study(arguments)
    fit_pending(study, arguments.jobs)
    emit(arguments, {"": (curves_table if arguments.curves else results_table)(study.fits())})


def _save_as_study(arguments: argparse.Namespace) -> None:
    target = arguments.output
    from_study = is_study(arguments.file) and arguments.sheet is None
    # With --where, saving a study over itself would drop its other schedules.
    over_itself = from_study and same_file(arguments.file, target) and not arguments.where
    if over_itself:
        check_replaceable(target, "study")
    else:
        check_replaceable(target, "unattended study", input_files(arguments))
    study = open_study(arguments)
    fit_pending(study, arguments.jobs)
    fits = dict(zip(study.state.entries, study.fits(), strict=True))
    estimate_pending(study)
    original = arguments.file if from_study else None
    said = save_study(
        target, study.state, fits, unattended=not from_study, estimates=study.estimates(), copy_of=original
    )
    for note in said:
        print(note, file=sys.stderr)
