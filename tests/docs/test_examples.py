"""The manual's commands and Python run as they are written."""

import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest

from mmsdesk.cli.main import main
from mmsdesk.study.examples import FOLDER, REGIONS_EXAMPLE
from tests.docs.markdown import PAGES, code_blocks

# Those two pages install and build the program, which no quick test can do.
RUN = [page for page in PAGES if page.stem not in ("installing", "building")]
COMMANDS = [
    line.strip()
    for page in RUN
    for block in code_blocks(page, "sh")
    for line in block.replace("\\\n", " ").splitlines()
    if line.split()[:1] == ["mmsdesk"]
]
PROGRAMS = [
    pytest.param(code, id=f"{page.stem}-{number}")
    for page in RUN
    for number, code in enumerate(code_blocks(page, "python"), start=1)
]


@pytest.fixture(autouse=True)
def files_that_the_manual_names(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(REGIONS_EXAMPLE.path, "regions.csv")
    shutil.copy(FOLDER / "years_simulated.csv", "years.csv")
    simulated = pd.read_csv(FOLDER / "sweden_netherlands_simulated.csv")
    moves = simulated[simulated.region.isin(["South", "West"])].drop(columns=["schedule", "country"])
    moves.to_csv("moves.csv", index=False)
    moves.groupby("age").migrants.sum().to_csv("migrants.csv")
    moves.pivot_table("population", "age", "region", aggfunc="sum").to_csv("people.csv")


def test_the_examples_are_found():
    assert {command.split()[1] for command in COMMANDS} >= {"read", "fit", "compare", "estimate", "project"}
    assert PROGRAMS


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_gives_a_table(command, capsys):
    words = shlex.split(command, comments=True)[1:]
    assert main(words) == 0
    if "-o" in words:
        output = Path(words[words.index("-o") + 1])
        assert len(pd.read_csv(output) if output.suffix == ".csv" else pd.read_excel(output, engine="calamine"))
    else:
        assert len(capsys.readouterr().out.splitlines()) > 1


@pytest.mark.parametrize("code", PROGRAMS)
def test_a_program_prints_results(code, capsys):
    exec(code, {})
    printed = capsys.readouterr().out
    assert printed and "nan" not in printed and "failed" not in printed
