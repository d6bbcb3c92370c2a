"""Project a table of regions, year by year or after Rogers, and print one table."""

import argparse
import sys
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from mmsdesk.assumptions.plan import YEARS_AHEAD
from mmsdesk.cli.fitting import estimate_pending, fit_with_progress
from mmsdesk.cli.importing import add_import_arguments, import_options, read_table
from mmsdesk.cli.output import add_output_arguments, emit, refuse_overwriting
from mmsdesk.cli.project_yearly import YEARLY_OPTIONS, add_yearly_arguments, first_given, run_yearly
from mmsdesk.files.cells.yearly_headings import known_columns
from mmsdesk.files.microdata.loading import load_cells
from mmsdesk.files.options import NO_OPTIONS, ImportOptions
from mmsdesk.files.progress import unwatched
from mmsdesk.files.views.regions import REGIONS, RegionsView
from mmsdesk.files.views.yearly import YEARLY, YearlyView
from mmsdesk.files.views.yearly_recognition import is_yearly
from mmsdesk.fitting.processes import usable_cores
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.names import find_name
from mmsdesk.model.schedule import key_names
from mmsdesk.projection.regions import COUNTS, EVENTS, RegionTable
from mmsdesk.projection.results import DEFAULT_YEARS, MOST_YEARS
from mmsdesk.smoothing.result import BEST
from mmsdesk.study.edits import remove_schedules
from mmsdesk.study.opening import open_file
from mmsdesk.study.sections.project import flows
from mmsdesk.study.sections.project.inputs import (
    LARGEST_FACTOR,
    Modelled,
    ProjectInputs,
    Scenario,
    change_project,
    with_yearly_table,
)
from mmsdesk.study.sections.project.results import SCENARIOS, VIEWS, ProjectResults, titled
from mmsdesk.study.sections.project.yearly_results import TABLES
from mmsdesk.study.state import Source, State, new_id
from mmsdesk.study.study import Study
from mmsdesk.study.workbook import is_study

_EVERY = "*"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = add_import_arguments(parser, REGIONS).add_argument
    add("--births", metavar="COLUMN", help="the column of births")
    add("--deaths", metavar="COLUMN", help="the column of deaths")
    add("--values", choices=["counts", "rates"], help="what births, deaths and moves are; by default the values tell")
    add = parser.add_argument_group("results").add_argument
    add("--table", choices=list(dict.fromkeys((*VIEWS, *TABLES))), default="projection", help="default: projection")
    add(
        "--years",
        type=_years,
        metavar="N",
        help=f"how far to project; default: {DEFAULT_YEARS}, or {YEARS_AHEAD} year by year",
    )
    add("--first-year", type=int, metavar="YEAR", help="the year of the population; default: the table's, or 0")
    add_yearly_arguments(parser)
    add = parser.add_argument_group("flows from schedules").add_argument
    add("--schedules", type=Path, metavar="FILE", help="fit these, and take each flow that one of them matches")
    add("--origin-key", metavar="KEY", help="the schedules' key of the origin")
    add("--destination-key", metavar="KEY", help="and of the destination")
    add("--curve", choices=["model", BEST], help="what a schedule gives a flow, also with --fitted; default: model")
    repeated: dict[str, Any] = {"type": _place_and_number, "action": "append", "default": []}
    add("--gmr", metavar="FROM:TO=GMR", help="give a flow this level", **repeated)
    add = parser.add_argument_group("scenario", "--table scenarios sets it beside the base").add_argument
    add("--fitted", action="store_true", help="replace the table's flows by their fitted schedules")
    add("--scale-flow", metavar="[FROM:TO=]FACTOR", help=f"{_EVERY} is every region", **repeated)
    add("--scale-fertility", metavar="[REGION=]FACTOR", **repeated)
    add_output_arguments(parser)
    parser.set_defaults(wrong_call=parser.error)


def run(arguments: argparse.Namespace) -> None:
    if (arguments.origin_key or arguments.destination_key) and not arguments.schedules:
        arguments.wrong_call("--origin-key and --destination-key go with --schedules")
    refuse_overwriting(arguments)
    study = _open(arguments)
    inputs = ProjectInputs.of(study.state)
    if inputs.yearly:
        run_yearly(arguments, study.state)
        return
    if (table := inputs.table) is None:
        raise InputError.of("commands.study_without_regions", name=arguments.file.name)
    only_yearly = None if arguments.table in VIEWS else f"--table {arguments.table}"
    if option := first_given(arguments, YEARLY_OPTIONS) or only_yearly:
        raise InputError.of("yearly.needs_yearly", option=option)
    if arguments.values:
        events = [at for role in EVENTS for at in table.positions(role)]
        table = table.with_columns(events, per=COUNTS if arguments.values == "counts" else arguments.rate_per or 1.0)
    scenario = Scenario(
        arguments.fitted,
        [(*_flow(table, place), factor) for place, factor in arguments.scale_flow],
        [(_region(table, place), factor) for place, factor in arguments.scale_fertility],
    )
    changes = {
        name: value for name in ("years", "first_year", "curve") if (value := getattr(arguments, name)) is not None
    }
    changes |= {"scenario": scenario, "fit_flows": inputs.fit_flows or scenario.fitted} if any(scenario) else {}
    modelled = _modelled(arguments, study, table)
    study.apply("", change_project(study.state, table=table, modelled=modelled, **changes))

    of_scenario = any(scenario) or arguments.table == SCENARIOS
    if ProjectInputs.of(study.state).curve == BEST:
        # Every schedule stays, since each best estimate learns from the rest of its set.
        estimate_pending(study)
    else:
        _fit_needed(study, of_scenario)
    project = ProjectResults(study.state, study.fits(), study.estimates().values())
    report = project.report(arguments.table, of_scenario)
    _say((*project.rates.notes, *report.warnings, *report.notes))
    emit(arguments, titled(arguments.table, report))


def _open(arguments: argparse.Namespace) -> Study:
    path, options = arguments.file, import_options(arguments)
    if options.sheet is not None or not is_study(path):
        if view := _yearly_view(arguments, options):
            return Study(with_yearly_table(State(), read_table(view, path, options), Source(path.name)))
        table = read_table(RegionsView(arguments.births, arguments.deaths), path, options)
        return Study(change_project(State(), table=table))
    if replace(options, pairs=()) != NO_OPTIONS or arguments.births or arguments.deaths:
        raise InputError.of("commands.options_of_a_study", name=path.name)
    study, notes = open_file(path)
    if options.pairs and not ProjectInputs.of(study.state).yearly:
        raise InputError.of("commands.options_of_a_study", name=path.name)
    for note in notes:
        print(note, file=sys.stderr)
    return study


def _yearly_view(arguments: argparse.Namespace, options: ImportOptions) -> YearlyView | None:
    """Return the view that reads the file for a yearly projection, or None if it is for Rogers' model."""
    names_columns = arguments.births or arguments.deaths or options.population or options.population_elsewhere
    if arguments.model == "rogers" or (names_columns and not (arguments.model or arguments.input)):
        return None
    try:
        cells = load_cells(arguments.file, options.sheet, options, unwatched)
    except InputError:
        return None  # The reader says what is wrong, with the file's name.
    if arguments.model or is_yearly(cells, options):
        return YEARLY
    if not arguments.input:
        return None
    # With the other inputs in files of their own, this one may be a population that has no heading.
    return YEARLY if any(map(known_columns, cells.grids)) else YearlyView("population")


def _modelled(arguments: argparse.Namespace, study: Study, table: RegionTable) -> dict[flows.Flow, Modelled]:
    """Return the flows that come from schedules or have a GMR. Add the schedules to the study."""
    modelled = dict(ProjectInputs.of(study.state).modelled)
    if arguments.schedules:
        other, notes = open_file(arguments.schedules)
        schedules = [entry.schedule for entry in other.state.entries]
        given = zip((arguments.origin_key, arguments.destination_key), flows.likely_keys(schedules), strict=True)
        keys = [find_name(key or likely or "origin", key_names(schedules), "key") for key, likely in given]
        names = flows.matched(table, schedules, *keys)
        # The file may be a copy of this study, whose schedules have the same ids.
        taken = {replace(entry, id=new_id()): other.fit(entry) for entry in other.state.entries}
        kept = [entry for entry in study.state.entries if entry.schedule.name not in names.values()]
        study.apply("", replace(study.state, entries=(*kept, *taken)))
        study.record({entry: fit for entry, fit in taken.items() if fit})
        modelled |= {flow: Modelled(study.state.refer_to(name)) for flow, name in names.items()}
        origin_note = Message.note("commands.flows_taken", count=len(names), name=arguments.schedules.name)
        _say((*notes, origin_note))
    for place, gmr in arguments.gmr:
        origin, destination = _flow(table, place)
        for flow in ((a, b) for a in table.regions for b in table.regions if origin in (None, a)):
            if destination in (None, flow[1]) and flow[0] != flow[1]:
                modelled[flow] = modelled.get(flow, Modelled(None))._replace(gmr=gmr)
    return modelled


def _fit_needed(study: Study, of_scenario: bool) -> None:
    inputs = ProjectInputs.of(study.state)
    used = set(map(study.state.find, inputs.schedules))
    fitted = of_scenario and inputs.scenario.fitted
    unused = [
        entry.id
        for entry in study.state.entries
        if entry not in used and not (fitted and flows.is_own(entry.schedule)) and entry.settings.pool is None
    ]
    study.apply("", remove_schedules(study.state, unused))
    fit_with_progress(study, usable_cores())
    for fit in (fit for fit in study.fits() if fit.status == "warning"):
        warnings = Message("common.sentences", sentences=fit.warnings)
        print(Message("common.at", place=fit.schedule.name, message=warnings), file=sys.stderr)


def _say(notes: Iterable[object]) -> None:
    for note in notes:
        print(note, file=sys.stderr)


def _region(table: RegionTable, name: str) -> str | None:
    return None if name == _EVERY else table.region_named(name) or find_name(name, table.regions, "region")


def _flow(table: RegionTable, place: str) -> tuple[str | None, str | None]:
    if place == _EVERY:
        return None, None
    # A name may have a colon of its own.
    splits = [(place[:at], place[at + 1 :]) for at, sign in enumerate(place) if sign == ":"]
    origin, destination = max(splits, key=lambda ends: all(map(table.region_named, ends)), default=("", ""))
    if origin == destination != _EVERY:
        raise InputError.of("commands.not_a_flow", text=place)
    return _region(table, origin), _region(table, destination)


def _place_and_number(text: str) -> tuple[str, float]:
    place, _, number = text.rpartition("=")
    try:
        if 0 <= float(number) <= LARGEST_FACTOR:
            return place or _EVERY, float(number)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"“{number}” is not a number from 0 to {LARGEST_FACTOR}")


def _years(text: str) -> int:
    if not text.isdecimal() or int(text) > MOST_YEARS:
        raise argparse.ArgumentTypeError(f"“{text}” is not a whole number from 0 to {MOST_YEARS}")
    return int(text)
