"""Compare the schedules of a file, and print one table."""

import argparse
import math
import sys
from dataclasses import replace

from mmsdesk.analysis.common import Request
from mmsdesk.analysis.tables import COMPARISONS, analyse, check_request
from mmsdesk.cli.fitting import add_fit_arguments, estimate_pending, fit_pending, open_study
from mmsdesk.cli.importing import add_import_arguments
from mmsdesk.cli.output import add_output_arguments, emit, refuse_overwriting
from mmsdesk.model.names import find_name
from mmsdesk.model.schedule import key_names
from mmsdesk.smoothing.result import BEST, MODEL
from mmsdesk.study.names import split_names
from mmsdesk.study.sections.compare.results import material


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_import_arguments(parser)
    add_fit_arguments(parser)
    add = parser.add_argument_group("comparison").add_argument
    add("--table", required=True, choices=list(COMPARISONS))
    add("--by", metavar="KEY", action="append", default=[], help="group by this key")
    add("--cause", metavar="KEY", help="the key that splits a flow by reason")
    add("--national", metavar="NAME", help="the schedule, or key value, that stands for the nation")
    add("--bandwidth", metavar="YEARS", type=_bandwidth, default=Request.bandwidth, help="1.5; 0 for none; or cv")
    add("--clusters", metavar="K", type=int, choices=range(2, 13), default=Request.clusters, help="default: 3")
    add("--curve", choices=[MODEL, BEST], help="compare the values of the model, or of the best estimate")
    add("--measure", metavar="NAME", help="what trends and ranking compare, such as x_high, x_top, gmr or shape")
    add("--across", metavar="KEY", help="the key whose values are ranked")
    add("--split-names", metavar="KEYS", help="make these keys, with commas between, of the parts of the names")
    add_output_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    refuse_overwriting(arguments)
    study = open_study(arguments)
    if arguments.split_names:
        study.apply("Split Names", split_names(study.state, [key.strip() for key in arguments.split_names.split(",")]))
    keys = key_names(entry.schedule for entry in study.state.entries)
    request = Request(
        by=tuple(dict.fromkeys(find_name(name, keys, "key") for name in arguments.by)),
        cause=arguments.cause and find_name(arguments.cause, keys, "key"),
        national=arguments.national,
        bandwidth=arguments.bandwidth,
        ages=getattr(arguments, "ages", Request.ages),
        clusters=arguments.clusters,
        curve=arguments.curve,
        measure=arguments.measure,
        across=arguments.across and find_name(arguments.across, keys, "key"),
    )
    check_request(arguments.table, request)
    if COMPARISONS[arguments.table].needs_fits(request):
        fit_pending(study, arguments.jobs)
    if request.curve == BEST:
        estimate_pending(study)
    compared = material(study.state.entries, study.fits(), study.estimates())
    analysis = analyse(arguments.table, replace(compared, progress=_show_progress), request)
    _show_progress(0, 0, None)
    for note in analysis.notes:
        print(note, file=sys.stderr)
    emit(arguments, {arguments.table.capitalize(): analysis.table, **analysis.details})


def _show_progress(done: int, total: int, _: object) -> None:
    """Count the comparison's own fits on a terminal. A total of 0 wipes the count."""
    if sys.stderr.isatty():
        print(f"{done}/{total}".ljust(20) if total else " " * 20, end="\r", file=sys.stderr, flush=True)


def _bandwidth(text: str) -> float | None:
    try:
        if text != "cv" and not 0 <= float(text) < math.inf:
            raise ValueError(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"“{text}” is neither a number of years from 0 up, nor cv") from None
    return None if text == "cv" else float(text)
