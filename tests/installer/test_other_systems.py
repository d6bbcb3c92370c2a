"""What the program does about the ways of Windows, imitated here."""

import io
import sys
from pathlib import Path

import pytest

from mmsdesk.cli.main import main
from mmsdesk.files.export import replacing
from mmsdesk.model.errors import InputError
from tests.support import noisy_counts, tidy_rows, write_tidy


def test_piped_csv_is_utf8_with_plain_line_ends(tmp_path, monkeypatch):
    moves = write_tidy(tmp_path / "moves.csv", tidy_rows(noisy_counts(name="Łódź")))
    piped = io.BytesIO()
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(piped, "cp1252", newline="\r\n"))
    assert main(["read", str(moves)]) == 0
    assert "Łódź".encode() in piped.getvalue() and b"\r" not in piped.getvalue()


@pytest.mark.parametrize(("refusals", "left"), [(3, "new"), (99, "old")])
def test_saving_outlasts_a_brief_lock_but_not_a_long_one(tmp_path, monkeypatch, refusals, left):
    (path := tmp_path / "a.csv").write_text("old")
    locks, replace = iter(range(refusals)), Path.replace

    def scanned(source, target):
        if next(locks, None) is not None:
            raise PermissionError
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", scanned)
    monkeypatch.setattr(replacing, "_RETRY_SECONDS", (0,) * 5)
    try:
        with replacing.replacing(path) as temporary:
            temporary.write_text("new")
    except InputError as error:
        assert "open in another program" in str(error)
    assert path.read_text() == left and list(tmp_path.iterdir()) == [path]
