"""The two methods of `estimate` that give net migration."""

import argparse
import sys
from pathlib import Path

from mmsdesk.cli.importing import add_import_options, import_options, read_table
from mmsdesk.cli.output import add_output_arguments, emit, refuse_overwriting
from mmsdesk.estimation.net import from_counts, from_total
from mmsdesk.estimation.residual import BY_COHORT, RESIDUAL_METHODS
from mmsdesk.files.views.counts import COUNTS
from mmsdesk.model.net_patterns import DEFAULT_NET_PATTERN, NET_PATTERNS


def add_total_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--pattern", choices=list(NET_PATTERNS), default=DEFAULT_NET_PATTERN, help="default: %(default)s")
    add("--total", required=True, type=float, metavar="N", help="net migrants of both sexes, of either sign")
    add("--width", type=int, choices=[1, 5, 10], default=1, help="years in each age group")
    add_output_arguments(parser)


def add_residual_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="two counts by age, with deaths or survival")
    add("--method", dest="residual", choices=RESIDUAL_METHODS, help="default: vital if there are deaths, or forward")
    rows = parser.add_mutually_exclusive_group()
    rows.add_argument("--years", type=int, metavar="N", help="between the counts; default: from their headings")
    rows.add_argument("--by-cohort", dest="years", action="store_const", const=BY_COHORT, help="a row is one cohort")
    add("--life-expectancy", type=float, metavar="YEARS", help="where the file says nothing of deaths")
    add_import_options(parser, COUNTS)
    add_output_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    refuse_overwriting(arguments)
    if arguments.method == "net":
        found = from_total(arguments.pattern, arguments.total, arguments.width)
    else:
        counts = read_table(COUNTS, arguments.file, import_options(arguments))
        found = from_counts(counts, arguments.residual, arguments.years, arguments.life_expectancy)
    for note in found.notes:
        print(note, file=sys.stderr)
    emit(arguments, {"Net migration": found.table})
