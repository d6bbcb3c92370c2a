"""The invented inputs, read through the command line. inputs/README.md describes them."""

import csv
import io
import math
import re
import tomllib
from pathlib import Path

import pytest

from mmsdesk.cli.main import main

FOLDER = Path(__file__).with_name("inputs")
NAMES = sorted(path.name.removesuffix(".expected.csv") for path in FOLDER.glob("*.expected.csv"))
# The heading of each quantity in an expected file, and in the output.
VALUES = {"movers": "migrants"} | {name: name for name in ("population", "rate", "net", "net_rate")}
MOST_NOTES = 6


def input_file(name):
    others = (".expected.csv", ".population.csv", ".toml")
    (path,) = (path for path in FOLDER.glob(f"{name}.*") if not path.name.endswith(others))
    return path.name


def grouped(rows, columns):
    groups = {}
    for row in rows:
        groups.setdefault(tuple(row[column] for column in columns), []).append(row)
    return groups


def age_label(row):
    first, width = int(row["age"]), row.get("width", "1")
    if not width:
        return f"{first}+"
    return str(first) if width == "1" else f"{first}-{first + int(width) - 1}"


def numbers(rows, column):
    return [float(row[column]) if row.get(column) else math.nan for row in rows]


def matching_keys(found, expected):
    """Pair each expected key with the key in the output that has the same labels."""
    spare = [column for column in found[0] if column not in ("schedule", "age", *VALUES.values())]
    labels = {column: {row[column] for row in found} for column in spare}
    pairs = {}
    for key in (column for column in expected[0] if column not in ("age", "width", *VALUES)):
        wanted = {row[key] for row in expected}
        same = [column for column in spare if labels[column] == wanted]
        assert same, f"No key has the labels {wanted}: {labels}"
        pairs[key] = next((column for column in same if column.casefold() == key.casefold()), same[0])
        spare.remove(pairs[key])
    assert not {column: labels[column] for column in spare if len(labels[column]) > 1}
    return pairs


def check_values(found, expected):
    keys = matching_keys(found, expected)
    wanted, given = grouped(expected, keys), grouped(found, keys.values())
    assert given.keys() == wanted.keys()
    assert len(grouped(found, ["schedule"])) == len(wanted)
    for labels, rows in wanted.items():
        assert [row["age"] for row in given[labels]] == [age_label(row) for row in rows]
        for heading, column in VALUES.items():
            if heading == "rate" and heading not in rows[0] and {"movers", "population"} <= rows[0].keys():
                continue  # The output has the rates that follow from the counts.
            values = pytest.approx(numbers(rows, heading), rel=1e-9, abs=1e-8, nan_ok=True)
            assert numbers(given[labels], column) == values, (labels, column)


def test_every_input_is_there():
    assert len(NAMES) == 40


@pytest.mark.parametrize("name", NAMES)
def test_input_is_read_rightly(name, capsys, monkeypatch):
    monkeypatch.chdir(FOLDER)
    details = Path(f"{name}.toml")
    case = tomllib.loads(details.read_text("utf-8")) if details.exists() else {}
    command = ["read", input_file(name), *case.get("options", [])]
    if answer := case.get("answer", []):
        assert main(command) == 1
        printed, question = capsys.readouterr()
        assert not printed
        assert answer[0] in question
        assert len(question.splitlines()) <= 8

    status = main([*command, *answer])
    printed, said = capsys.readouterr()
    assert status == 0, said
    found = list(csv.DictReader(io.StringIO(printed)))
    check_values(found, list(csv.DictReader(io.StringIO(Path(f"{name}.expected.csv").read_text("utf-8")))))

    words = {word for row in found for word in row["schedule"].split()}
    assert not words & set(case.get("not_in_names", []))
    notes = said.splitlines()
    assert len(notes) <= MOST_NOTES, said
    for pattern in case.get("notes", []):
        assert sum(bool(re.search(pattern, note, re.IGNORECASE)) for note in notes) == 1, (pattern, said)
    for pattern in case.get("no_notes", []):
        assert not re.search(pattern, said, re.IGNORECASE)
