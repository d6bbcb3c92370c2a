"""The import options that the commands share."""

import argparse
import sys
from pathlib import Path
from typing import Any

from mmsdesk.files.options import ImportOptions, expand_ages
from mmsdesk.files.reading import read_file
from mmsdesk.files.views.regions import REGIONS
from mmsdesk.files.views.schedules import SCHEDULES
from mmsdesk.files.views.view import SPECIAL_OPTIONS, Content, View
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.study.opening import open_file
from mmsdesk.study.study import Study


def add_import_arguments(
    parser: argparse.ArgumentParser,
    view: View[Any] = SCHEDULES,
) -> argparse._ArgumentGroup:
    """Add the file that a command reads, and the options for its kind of table."""
    parser.add_argument("file", type=Path, metavar="FILE")
    return add_import_options(parser, view)


def add_import_options(parser: argparse.ArgumentParser, view: View[Any]) -> argparse._ArgumentGroup:
    """Add the import options that apply to a kind of table."""
    group = parser.add_argument_group("import options")
    fields: list[str] = []
    parser.set_defaults(import_fields=fields)

    def add(flag: str, field: str, metavar: str | None, help: str, **more: Any) -> None:
        if field in view.special_options or field not in SPECIAL_OPTIONS:
            group.add_argument(flag, dest=field, metavar=metavar, help=help, default=None, **more)
            fields.append(field)

    repeated: dict[str, Any] = {"type": key_and_value, "action": "append"}
    pair = "a name in the file, and the population's for it"
    if view is REGIONS:
        pair = f"a column of moves and its region, or {pair}"
    add("--sheet", "sheet", "NAME", "read only this sheet")
    add("--age", "age", "COLUMN", "the column of ages")
    add("--population", "population", "COLUMN", "the column of population counts")
    add("--migrants", "migrants", "COLUMN", "the column of migrant counts")
    add("--rate", "rate", "COLUMN", "the column of rates")
    add("--population-file", "population_file", "FILE", "take the population from this file")
    add("--population-sheet", "population_sheet", "NAME", "take the population from this sheet")
    add("--where", "where", "KEY=VALUE", "keep only these", **repeated)
    add("--sum-over", "sum_over", "KEY", "add up over this key", action="append")
    add("--pair", "pairs", "NAME=NAME", pair, **repeated)
    add("--rate-per", "rate_per", "N", "rates are per N people, such as 1000", type=_rate_base)
    add("--dash", "dash", None, "what a dash means", choices=["zero", "missing"])
    add("--decimal", "decimal", "MARK", "the decimal mark: . or ,", choices=[".", ","])
    add("--encoding", "encoding", "NAME", "of a text file, such as cp1250")
    add("--age-labels", "typed_ages", "AGES", "for a table without: 20..29", type=_ages)
    add("--net", "net", "COLUMN", "the column of net migration")
    add("--absent", "absent", None, "what an age with no row means", choices=["zero", "missing"])
    add("--population-unit", "population_unit", "N", "the population is in units of N, such as 1000", type=_rate_base)
    add("--layout", "layout", "NAME", "choose between readings, when asked")
    add("--weight", "weight", "COLUMN", "where each row is a person: the column of weights")
    add("--moved", "moved", "COLUMN=VALUE", "where each row is a person: who moved", **repeated)
    add("--key", "keys", "COLUMN", "where each row is a person: a schedule for each value", action="append")
    return group


def import_options(arguments: argparse.Namespace) -> ImportOptions:
    """Collect the import options that were given."""
    given: dict[str, Any] = {
        name: tuple(value) if isinstance(value, list) else value
        for name, value in vars(arguments).items()
        if name in arguments.import_fields and value is not None
    }
    return ImportOptions(**given)


def read_table(
    view: View[Content],
    path: Path,
    options: ImportOptions,
    named: bool = False,
) -> Content:
    """Read a file and print its notes. With `named`, each note starts with the file's name."""
    reading = read_file(view, path, options)
    for note in reading.notes:
        print(
            Message("common.at", place=path.name, message=note) if named else note,
            file=sys.stderr,
        )
    return reading.content


def read_input(arguments: argparse.Namespace) -> Study:
    study, notes = open_file(arguments.file, import_options(arguments))
    for note in notes:
        print(note, file=sys.stderr)
    return study


def key_and_value(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not (key and equals):
        raise argparse.ArgumentTypeError(f"“{text}” needs an equals sign between its two parts")
    return key, value


def _rate_base(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"“{text}” is not a whole number above 0")
    return int(text)


def _ages(text: str) -> tuple[str, ...]:
    try:
        return expand_ages(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
