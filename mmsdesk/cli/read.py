"""Print the schedules that a file holds, a row for each age."""

import argparse
import sys

from mmsdesk.cli.importing import add_import_arguments, read_input
from mmsdesk.cli.output import add_output_arguments, emit, refuse_overwriting
from mmsdesk.files.export.tidy import schedules_table
from mmsdesk.model.faults import faults


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_import_arguments(parser)
    add_output_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    refuse_overwriting(arguments)
    schedules = [entry.schedule for entry in read_input(arguments).state.entries]
    for schedule in schedules:
        for fault in faults(schedule):
            print(fault.message, file=sys.stderr)
    emit(arguments, {"Data": schedules_table(schedules)})
