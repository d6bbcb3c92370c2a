"""Print a study's target."""

from pathlib import Path

from mmsdesk.study.sections.target.section import TargetInputs

from mmsdesk.study.workbook import open_workbook


def add_arguments(parser):
    parser.add_argument("file", type=Path)


def run(arguments):
    print(TargetInputs.of(open_workbook(arguments.file).study.state).gmr)
