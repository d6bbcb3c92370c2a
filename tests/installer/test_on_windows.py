"""What only Windows does: real locks, and its rules for names. test_other_systems.py imitates some of it."""

import os
import stat
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from mmsdesk.cli.main import main
from mmsdesk.files.export.replacing import replacing
from mmsdesk.model.errors import InputError
from tests.support import noisy_counts, refusal, tidy_rows, write_tidy

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows")


@pytest.fixture
def old(tmp_path):
    (path := tmp_path / "Łódź 東京.csv").write_text("old")
    return path


@pytest.fixture
def moves(tmp_path):
    (folder := tmp_path / "Łódź 東京").mkdir()
    return write_tidy(folder / "déjà vu.csv", tidy_rows(noisy_counts(name="Łódź 東京")))


def write(path, text="new"):
    with replacing(path) as temporary:
        temporary.write_text(text)


def test_a_file_that_another_program_holds_open_stays_whole(old):
    with old.open(), pytest.raises(InputError, match="open in another program"):
        write(old)
    assert old.read_text() == "old" and list(old.parent.iterdir()) == [old]


def test_saving_waits_for_a_program_that_soon_lets_go(old):
    with old.open() as held, replacing(old) as temporary:
        temporary.write_text("new")
        letting_go = threading.Timer(0.2, os.close, [os.dup(held.fileno())])
        held.close()
        letting_go.start()
    letting_go.join()
    assert old.read_text() == "new"


def test_a_read_only_file_stays_whole(old):
    old.chmod(stat.S_IREAD)
    with refusal("export.read_only"):
        write(old)
    assert old.read_text() == "old" and list(old.parent.iterdir()) == [old]


def test_an_abandoned_temporary_file_goes_and_one_in_use_stays(old):
    abandoned = old.with_name(".mmsdesk-0123abcd.tmp")
    with replacing(old) as in_use:
        in_use.write_text("first")
        abandoned.touch()
        write(old.with_name("other.csv"))
        assert not abandoned.exists()
    assert old.read_text() == "first"


@pytest.mark.parametrize("name", ["what?.csv", "a|b.csv"])
def test_a_name_that_windows_forbids_gets_a_sentence(moves, name, capsys):
    assert main(["read", str(moves), "-o", str(moves.with_name(name))]) == 1
    assert name in capsys.readouterr().err
    assert list(moves.parent.iterdir()) == [moves]


@pytest.mark.parametrize("respell", [str.upper, lambda path: Path(path).as_posix()], ids=["capitals", "slashes"])
def test_the_input_is_not_replaced_under_another_spelling(moves, respell):
    before = moves.read_bytes()
    assert main(["read", str(moves), "-o", respell(str(moves))]) == 1
    assert moves.read_bytes() == before


def test_a_pipe_gets_utf8_whatever_the_code_page(moves):
    done = subprocess.run([sys.executable, "-m", "mmsdesk", "read", moves], capture_output=True, check=True)
    assert "Łódź 東京".encode() in done.stdout and b"\r" not in done.stdout


def test_a_pipe_that_is_closed_early_is_no_error(moves):
    command = [sys.executable, "-m", "mmsdesk", "read", moves]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert b"Error" not in process.stderr.read()
    assert process.returncode == 0
