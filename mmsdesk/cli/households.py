"""The family-status model: dependants per head in a stable population (d_c) and among its migrants (d_o)."""

import argparse
import sys
from pathlib import Path

from mmsdesk.cli.importing import add_import_options, import_options, read_table
from mmsdesk.cli.output import add_output_arguments, emit, refuse_overwriting
from mmsdesk.estimation.households import INPUTS, Households, family_status
from mmsdesk.files.options import NO_OPTIONS
from mmsdesk.files.views.life_tables import LIFE_TABLE


def add_arguments(parser: argparse.ArgumentParser) -> None:
    mortality = parser.add_mutually_exclusive_group()
    for name, each in INPUTS.items():
        (mortality if name == "life_expectancy" else parser).add_argument(
            f"--{name.replace('_', '-')}",
            type=float,
            default=getattr(Households, name),
            metavar="N",
            help=f"{each.label.lower()} (default %(default)g)",
        )
    mortality.add_argument(
        "--life-table", dest="file", type=Path, metavar="FILE", help="your own survivors l(x), by age"
    )
    parser.add_argument("--curves", action="store_true", help="print the age compositions by single year")
    add_import_options(parser, LIFE_TABLE)
    add_output_arguments(parser)
    parser.set_defaults(wrong_call=parser.error)


def run(arguments: argparse.Namespace) -> None:
    refuse_overwriting(arguments)
    options = import_options(arguments)
    if options != NO_OPTIONS and not arguments.file:
        arguments.wrong_call("the import options go with --life-table")
    life_table = read_table(LIFE_TABLE, arguments.file, options) if arguments.file else ()
    status = family_status(Households(life_table=life_table, **{name: getattr(arguments, name) for name in INPUTS}))
    for warning in status.warnings:
        print(f"mmsdesk: {warning}", file=sys.stderr)
    sheets = [("Summary", status.summary()), ("Curves", status.curves())]
    emit(arguments, dict(reversed(sheets) if arguments.curves else sheets))
