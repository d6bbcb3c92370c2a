"""The fit options that the commands share, and fitting with a progress bar."""

import argparse
import re
import sys
from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any

from mmsdesk.cli.importing import read_input
from mmsdesk.cli.output import show_progress
from mmsdesk.fitting.findings.infants import halved_infant_rates
from mmsdesk.fitting.objectives import WEIGHTINGS
from mmsdesk.fitting.processes import usable_cores
from mmsdesk.fitting.settings import PUBLISHED, Settings
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.names import find_name
from mmsdesk.model.schedule import key_names
from mmsdesk.study.edits import change_settings
from mmsdesk.study.estimates import estimate_sets
from mmsdesk.study.study import Study, fit_entries


def add_data_arguments(parser: argparse.ArgumentParser, of_curves: bool = True) -> None:
    """Add the options that the model and the smoothers share."""
    # An option that is not given leaves its setting alone.
    add = parser.add_argument_group("data options", argument_default=argparse.SUPPRESS).add_argument
    add("--ages", type=_age_range, metavar="FIRST-LAST", help="use only these ages, such as 5-80")
    add("--closing-age", type=_setting("closing_age", int), metavar="AGE", help="end the open group here")
    add("--interval", type=_setting("interval", int), metavar="YEARS", help="the moves cover this many years")
    add("--age-at-end", action="store_true", help="age was recorded at the end of the interval")
    if of_curves:
        add("--curve-to", type=_setting("curve_to", int), metavar="AGE", help="the last age of the curves")
        add(
            "--jobs", type=_count, default=usable_cores(), metavar="N", help="processes; default: one per core, up to 8"
        )


def add_fit_arguments(parser: argparse.ArgumentParser) -> None:
    add_data_arguments(parser)
    group = parser.add_argument_group("fit options", argument_default=argparse.SUPPRESS)
    add = group.add_argument
    add("--family", type=_setting("family", str), help="auto (default), reduced, slope, peak, full+student, …")
    add("--weighting", choices=list(WEIGHTINGS), help="default: poisson for counts, chi2 for rates")
    add("--age-offset", type=_setting("age_offset", float), metavar="YEARS", help="default: 0.5")
    add("--spline", action="store_true", help="turn groups into single years first, as in 1981")
    add("--pool", action="store_const", const=(), help="let small schedules lean on the common curve of all")
    add("--pool-within", action="append", metavar="KEY", help="pool those that share this key, such as sex")
    add("--lean", choices=[PUBLISHED], help="let thin or grouped data lean on the schedules of 1981")
    add("--match-total", action="store_true", help="scale each curve to the observed total of migrants")
    add("--bootstrap", type=_setting("bootstrap", int), metavar="N", help="intervals from N resamples")
    add("--seed", type=_setting("seed", int), metavar="N", help="of the bootstrap; default: 0")


def open_study(arguments: argparse.Namespace) -> Study:
    """Open the file's schedules, with the settings that the options ask for."""
    study = read_input(arguments)
    given = vars(arguments)
    changes = {each.name: given[each.name] for each in fields(Settings) if each.name in given}
    if "ages" in given:
        changes["first_age"], changes["last_age"] = arguments.ages
    if "pool_within" in given:
        keys = key_names(entry.schedule for entry in study.state.entries)
        changes["pool"] = tuple(find_name(name, keys, "key") for name in arguments.pool_within)
    study.apply("", change_settings(study.state, study.state.by_id, lambda old: replace(old, **changes)))
    return study


def fit_with_progress(study: Study, processes: int) -> None:
    pending = study.pending()
    done = 0
    for delivery in fit_entries(study.state, pending, processes):
        study.record(delivery)
        done += len(delivery)
        show_progress(done, len(pending))


def estimate_pending(study: Study) -> None:
    """Make the best estimates that the study lacks."""
    for delivery in estimate_sets(study.pending_sets()):
        study.record_set(*delivery)


def fit_pending(study: Study, processes: int) -> None:
    fit_with_progress(study, processes)
    fits = study.fits()
    for fit in fits:
        if fit.outcome == "failed":
            print(fit.message, file=sys.stderr)
    if net := study.statuses()["net"]:
        print(Message.note("commands.net_not_fitted", count=net), file=sys.stderr)
    if flagged := sum(fit.status == "warning" for fit in fits):
        print(Message.warning("commands.fits_with_warnings", flagged=flagged, total=len(fits)), file=sys.stderr)
    if infants := halved_infant_rates([entry.job for entry in study.state.entries]):
        print(infants.note, Message("fitting.allow_for_infants"), file=sys.stderr)


def _setting(name: str, convert: Callable[[str], Any]) -> Callable[[str], Any]:
    """Make an argument type that accepts what Settings accepts."""

    def checked(text: str) -> Any:
        try:
            return getattr(Settings(**{name: convert(text)}), name)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None
        except ValueError:
            raise argparse.ArgumentTypeError(f"“{text}” is not a number of the right kind") from None

    return checked


def _age_range(text: str) -> tuple[int | None, int | None]:
    match = re.fullmatch(r"(\d*)[-–](\d*)", text.strip())
    if not match:
        raise argparse.ArgumentTypeError(f"“{text}” is not a range such as 5-80")
    first, last = (int(age) if age else None for age in match.groups())
    try:
        Settings(first_age=first, last_age=last)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    return first, last


def _count(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 60:  # Windows allows no more processes in a pool.
        raise argparse.ArgumentTypeError(f"“{text}” is not a whole number from 1 to 60")
    return int(text)
