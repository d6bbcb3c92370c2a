"""Make a schedule from little data, and print its parameters and measures, or its curve."""

import argparse
import math
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from mmsdesk.cli import estimate_net, households
from mmsdesk.cli.importing import add_import_options, import_options, read_table
from mmsdesk.cli.output import add_output_arguments, emit, refuse_overwriting
from mmsdesk.estimation.net import NET_METHODS
from mmsdesk.estimation.recipe import METHODS, Evidence, estimate
from mmsdesk.estimation.standards import CLASS_VALUES, published_standards
from mmsdesk.estimation.tables import curve_table, summary_table
from mmsdesk.files.options import NO_OPTIONS, ImportOptions
from mmsdesk.files.views.areas import AREAS
from mmsdesk.files.views.schedules import SCHEDULES
from mmsdesk.model.errors import InputError
from mmsdesk.study.sections.estimate.inputs import recipe_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    methods = parser.add_subparsers(dest="method", required=True, metavar="METHOD")
    purposes = ("a published schedule", "from a few facts", "a standard, bent", "from age profiles", "of four classes")
    made = {
        name: methods.add_parser(name, help=purpose, argument_default=argparse.SUPPRESS, allow_abbrev=False)
        for name, purpose in zip(METHODS, purposes, strict=True)
    }
    households.add_arguments(methods.add_parser("households", help="the family-status model", allow_abbrev=False))
    estimate_net.add_total_arguments(methods.add_parser("net", help="a net total, by age", allow_abbrev=False))
    residual = methods.add_parser("residual", help="net migration from two counts", allow_abbrev=False)
    estimate_net.add_residual_arguments(residual)
    for name in ("standard", "logit"):
        made[name].add_argument("--standard", metavar="NAME", help=f"one of: {', '.join(published_standards())}")
    add = made["regression"].add_argument
    add("--sex", required=True, choices=["male", "female"])
    add("--x-low", required=True, type=_number, metavar="AGE", help="the low point")
    add("--x-high", required=True, type=_number, metavar="AGE", help="the peak age")
    dependency = made["regression"].add_mutually_exclusive_group(required=True)
    dependency.add_argument("--delta12", type=_number, help="child dependency")
    route = made["logit"].add_mutually_exclusive_group(required=True)
    for group in (dependency, route):
        group.add_argument("--rates", nargs=2, type=_number, metavar=("AT_0_4", "AT_20_24"))
    route.add_argument("--ratio", type=_number, help="the rate at 0-4 over the rate at 20-24")
    route.add_argument("--rho", type=_number)
    route.add_argument("--rough", dest="file", type=Path, metavar="FILE", help="a file with one rough schedule")
    made["logit"].add_argument("--gamma", type=_number, help="with --rho; default: 0")
    made["profile"].add_argument("--migrants-file", dest="file", required=True, type=Path, metavar="FILE")
    for name, values in CLASS_VALUES.items():
        made["classes"].add_argument(f"--{name}", choices=list(values))
    made["classes"].add_argument("--family", help="default: reduced")
    for name, each in made.items():
        _add_shared(each, is_profile=name == "profile")


def _add_shared(parser: argparse.ArgumentParser, is_profile: bool) -> None:
    parser.set_defaults(wrong_call=parser.error)
    add = parser.add_argument
    add("--add", action="append", choices=["retirement", "elderly"], help="add this component")
    add("--add-from", metavar="NAME", help="the standard to take it from; default: typical values")
    add("--population-file", type=Path, required=is_profile, metavar="FILE", help="by age, for one or more areas")
    level = parser.add_mutually_exclusive_group(required=is_profile)
    if not is_profile:
        level.add_argument("--gmr", type=_number, help="default: 1")
    level.add_argument("--crude-rate", type=_number, help="migrants per head of the population")
    level.add_argument("--total", dest="totals", nargs="+", type=_number, metavar="N", help="migrants of each area")
    add("--curves", action="store_true", default=False, help="print the rates by age; with --total, the migrants")
    add("--width", type=int, choices=[1, 5, 10], default=1, help="years in each age group of the curve")
    add_import_options(parser, AREAS).add_argument(
        "--population-sheet", metavar="NAME", help="the sheet of the population file, in place of --sheet"
    )
    add_output_arguments(parser)
    parser.set_defaults(output=None)


def run(arguments: argparse.Namespace) -> None:
    if arguments.method == "households":
        households.run(arguments)
        return
    if arguments.method in NET_METHODS:
        estimate_net.run(arguments)
        return
    refuse_overwriting(arguments)
    given: dict[str, Any] = dict(vars(arguments))
    if "gamma" in given and "rho" not in given:
        arguments.wrong_call("--gamma goes with --rho")
    options = import_options(arguments)
    if "population_sheet" in given and "population_file" not in given:
        arguments.wrong_call("--population-sheet goes with --population-file")
    if options != NO_OPTIONS and not given.keys() & {"file", "population_file"}:
        arguments.wrong_call("the import options go with a file to read")
    if "rates" in given or "ratio" in given:
        given["child_rate"], given["adult_rate"] = given.get("rates") or (given["ratio"], 1.0)
    given["dependency"] = "rates" if "rates" in given else "delta12"
    routes = {"rho": "hand", "file": "schedule", "rates": "rates"}
    given["route"] = next((route for option, route in routes.items() if option in given), "ratio")
    given["scale"] = "total" if "totals" in given else "crude" if "crude_rate" in given else "gmr"
    result = estimate(recipe_of(given), _evidence(given, options))
    for warning in result.estimate.warnings:
        print(warning, file=sys.stderr)
    tables = {"Parameters": summary_table(result.estimate), "Rates": curve_table(result.estimate, arguments.width)}
    tables |= {"Migrants": result.migrants} if result.migrants else {}
    emit(arguments, dict(reversed(tables.items())) if arguments.curves else tables)


def _evidence(given: dict[str, Any], options: ImportOptions) -> Evidence:
    """Read the files that were named. The import options apply to each of them."""
    rough = profile = population = None
    if "file" in given and given["method"] == "logit":
        rough, *others = read_table(SCHEDULES, given["file"], options, named=True)
        if others:
            raise InputError.of("commands.several_rough_schedules", number=len(others) + 1)
    elif "file" in given:
        profile = read_table(AREAS, given["file"], options, named=True)
    if "population_file" in given:
        options = replace(options, sheet=given.get("population_sheet", options.sheet))
        population = read_table(AREAS, given["population_file"], options, named=True)
    return Evidence(published_standards(), rough, profile, population)


def _number(text: str) -> float:
    try:
        if math.isfinite(float(text)):
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"“{text}” is not a number")
