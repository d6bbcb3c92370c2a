"""Where a command's table and its progress go."""

import argparse
import sys
from collections.abc import Mapping
from pathlib import Path

from mmsdesk.files.export.tables import write_csv, write_xlsx
from mmsdesk.model.messages import Message
from mmsdesk.model.table import Table
from mmsdesk.study.overwriting import check_replaceable


def add_output_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        type=_output_path,
        metavar="OUT",
        help="write OUT.xlsx or OUT.csv instead of printing",
    )


def input_files(arguments: argparse.Namespace) -> list[Path]:
    """Return every file that the command line names, other than the output."""
    given = {name: value for name, value in vars(arguments).items() if name != "output"}
    named = [path for _, path in given.get("input") or ()]
    return named + [
        Path(value) for name, value in given.items() if value and (isinstance(value, Path) or name.endswith("file"))
    ]


def refuse_overwriting(arguments: argparse.Namespace) -> None:
    """Stop before the work starts if the tables could not be written afterwards."""
    if arguments.output:
        check_replaceable(arguments.output, "export", input_files(arguments))


def is_workbook(path: Path | None) -> bool:
    return path is not None and path.suffix.lower() == ".xlsx"


def emit(arguments: argparse.Namespace, sheets: Mapping[str, Table]) -> None:
    """Write the tables. A workbook takes all of them, and CSV takes the first."""
    refuse_overwriting(arguments)
    if is_workbook(arguments.output):
        write_xlsx(arguments.output, sheets)
    else:
        write_csv(next(iter(sheets.values())), arguments.output or sys.stdout)


def show_progress(done: int, total: int) -> None:
    """Redraw the progress bar in place, unless standard error goes to a file."""
    if sys.stderr.isatty():
        filled = 30 * done // total
        ending = "\n" if done == total else ""
        words = Message("commands.fitted_so_far", done=done, total=total)
        print(f"\r{words} {'█' * filled}{'░' * (30 - filled)}", end=ending, file=sys.stderr)
        sys.stderr.flush()


def _output_path(text: str) -> Path:
    if Path(text).suffix.lower() not in (".xlsx", ".csv"):
        raise argparse.ArgumentTypeError(f"“{text}” must end in .xlsx or .csv")
    return Path(text)
