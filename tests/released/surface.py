"""What a program or a script can see of MMS Desk, described as values that JSON holds.

Only `mmsdesk` itself and the command's entry point are used, so any module may move.
"""

import argparse
import csv
import inspect
import io
import json
import shlex
from contextlib import redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from unittest.mock import patch

import openpyxl

from mmsdesk.cli.main import main

HERE = Path(__file__).parent
SIMULATED = HERE / "simulated"
STUDY = HERE / "study_version_1.xlsx"


def frozen(name):
    return json.loads((HERE / f"{name}.json").read_text(encoding="utf-8"))


def run(*words):
    """The rows that a command prints, and its standard error. The command must succeed."""
    printed, said = io.StringIO(), io.StringIO()
    with redirect_stdout(printed), redirect_stderr(said):
        status = main([str(word) for word in words])
    assert status == 0, said.getvalue()
    return list(csv.reader(io.StringIO(printed.getvalue()))), said.getvalue()


def words_of(call):
    """The words of a call, in which a CSV file is one of the simulated inputs."""
    return [SIMULATED / word if word.endswith(".csv") else word for word in shlex.split(call)]


def visible_sheets(path):
    """The rows of each visible sheet, by name and in order."""
    book = openpyxl.load_workbook(path)
    return {sheet.title: list(sheet.values) for sheet in book if sheet.sheet_state == "visible"}


def sheet_headers(path):
    """Guide and Explore are not tables, so they have no header."""
    return {
        name: [] if name in ("Guide", "Explore") else [str(cell) for cell in rows[0]]
        for name, rows in visible_sheets(path).items()
    }


def parameters_of(function):
    """Each parameter's name, its kind, and the repr of its default if it has one."""
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def options_of(command):
    """The arguments of a command such as "mmsdesk estimate logit", from its help's parser."""
    catching = patch.object(argparse.ArgumentParser, "print_help", autospec=True)
    with catching as print_help, suppress(SystemExit):
        main([*command.split()[1:], "--help"])
    parser = print_help.call_args.args[0]
    positional = [action for action in parser._actions if not action.option_strings]

    def names(action):
        return action.option_strings or [f"argument {positional.index(action) + 1}"]

    groups = parser._mutually_exclusive_groups
    members = [[name for each in group._group_actions for name in names(each)] for group in groups]
    return {
        "options": {name: _option(action) for action in parser._actions for name in names(action)},
        "exclusive": members,
        "one_required": [each for each, group in zip(members, groups, strict=True) if group.required],
    }


def _option(action):
    return {
        "values": 1 if action.nargs is None else action.nargs,
        "required": action.required,
        "repeats": isinstance(action, argparse._AppendAction),
        "choices": None if action.choices is None else list(action.choices),
    }
